#' Replicate the data
#'
#' Draws new responses for the fitted rows, each table under one posterior draw. In a volatility
#' model they follow that draw's own path. Levels are given by the numbers that
#' [predict()][predict.corbayes_probit] uses.
#'
#' @param object A [fit][corbayes_fit] to rows of data.
#' @param nsim A whole number of tables.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @param ... Must be empty.
#' @return A list of matrices of units by variables.
#'   Long data have `NA` where they have no response.
#' @seealso [imputations()], to fill in what is missing.
#' @examples
#' fit <- fit_copula(airquality[1:4], margins = "rank", seed = 1)
#' sapply(simulate(fit, 5, seed = 1), function(table) cor(table)[1, 4])
#' @importFrom stats simulate
#' @export
simulate.corbayes_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(..., known = c("nsim", "seed"))
  object <- check_fit(object)
  rows <- c(require_rows(object, "simulate"), fitted = TRUE)
  seed <- check_seed(seed)
  chosen <- random_draws(object, nsim, seed)
  draws <- with_offset(predictive_draws(object, rows, nsim, seed, chosen), rows)
  tables <- lapply(seq_len(nsim), function(k) {
    array(draws[k, , ], dim(draws)[-1], dimnames(draws)[-1])
  })
  structure(tables, names = paste0("sim_", seq_len(nsim)), seed = seed)
}

random_draws <- function(fit, nsim, seed) {
  nsim <- check_ndraws(nsim, length(fit$data$y), "nsim")
  sort(with_r_seed(seed, sample.int(draw_count(fit), nsim, nsim > draw_count(fit))))
}
