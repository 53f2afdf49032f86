#' Replicate the data, or fill in what is missing
#'
#' `simulate()` draws new responses for the fitted rows, each table under one posterior draw. In a
#' volatility model they follow that draw's own path.
#'
#' `imputations()` completes the fitted table with posterior draws of its missing values, given all
#' that was observed. It gets them by continuing the chains, and leaves the fit as it was. Long data
#' have an imputation where they have a row with its covariates and an `NA` response, so add such
#' rows for the visits that you want filled in. Other cells stay `NA`.
#'
#' Both give levels by the numbers that [predict()][predict.corbayes_probit] uses.
#'
#' @param object,fit A [fit][corbayes_fit] to rows of data.
#' @param nsim,ndraws A whole number of tables.
#' @param seed A whole number, or `NULL`: for `simulate()`, to draw one from R's generator, and for
#'   `imputations()`, to continue the fit's own random streams.
#' @param ... Must be empty.
#' @return `simulate()` returns a list of matrices of units by variables. `imputations()` returns an
#'   array of draws by units by variables.
#' @references Rubin, D. B. (1987). *Multiple Imputation for Nonresponse in Surveys*. Wiley.
#' @examples
#' fit <- fit_copula(airquality[1:4], margins = "rank", seed = 1)
#' sapply(simulate(fit, 5, seed = 1), function(table) cor(table)[1, 4])
#' completed <- imputations(fit, 200)
#' head(apply(completed, 2:3, median))
#' @importFrom stats simulate
#' @export
simulate.corbayes_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(..., known = c("nsim", "seed"))
  rows <- c(require_rows(object, "simulate"), fitted = TRUE)
  nsim <- check_count(nsim, "nsim")
  seed <- check_seed(seed)
  chosen <- sort(with_r_seed(seed, sample.int(draw_count(object), nsim, nsim > draw_count(object))))
  draws <- with_offset(predictive_draws(object, rows, nsim, seed, chosen), rows)
  tables <- lapply(seq_len(nsim), function(k) {
    array(draws[k, , ], dim(draws)[-1], dimnames(draws)[-1])
  })
  structure(tables, names = paste0("sim_", seq_len(nsim)), seed = seed)
}

#' @rdname simulate.corbayes_fit
#' @export
imputations <- function(fit, ndraws = 100, seed = NULL) {
  rows <- c(require_rows(fit, "imputations"), fitted = TRUE)
  ndraws <- check_count(ndraws, "ndraws")
  observed <- decoded(fit, rows$y)
  completed <- array(rep(observed, each = ndraws), c(ndraws, dim(observed)))
  if (anyNA(observed)) {
    more <- draws_with_errors(check_continuable(fit), ndraws, seed)
    chosen <- evenly_spaced(seq_len(draw_count(more)), ndraws)
    if (rows$shared) rows$x[rows$unseen$cells, ] <- rows$unseen$x
    # The sampler has no latent cell in a row with nothing observed, which is simply predicted.
    drawn <- predictive_draws(more, rows, ndraws, bitwNot(more$settings$seed), chosen)
    latent <- by_unit(more, rows, function(own, rows, number) latent_responses(own, rows, chosen))
    latent <- as_draws_by_unit(latent, fit, rows)
    drawn[!is.na(latent)] <- latent[!is.na(latent)]
    completed[is.na(completed)] <- drawn[is.na(completed)]
  }
  dimnames(completed) <- list(NULL, unit_names(rows), fit$variables$names)
  with_offset(completed, rows)
}

draws_with_errors <- function(fit, ndraws, seed) {
  per_chain <- ceiling(ndraws / fit$settings$chains)
  settings <- chain_settings(
    warmup = fit$settings$warmup, thin = max(5 * given_thin(fit), fit$settings$thin),
    seed = seed %||% fit$settings$seed
  )
  done <- max(vapply(fit$states, `[[`, numeric(1), "iteration"))
  settings[c("keep_after", "iterations", "with_errors")] <- list(
    done, done + per_chain * settings$thin, TRUE
  )
  states <- lapply(fit$states, function(state) {
    replace(state, c("iteration", "stream"), list(done, if (is.null(seed)) state$stream else ""))
  })
  model <- build_model(without_draws(fit))
  fit$settings$seed <- settings$seed
  with_draws(fit, require_whole(run_model(model, states, settings)), model)
}

# The responses that the sampler's latent cells stand for, as from responses_from_scores(). Its
# table has the rows with something observed, or all; the others are NA here.
latent_responses <- function(fit, rows, chosen) {
  p <- fit$variables$p
  seen <- rowSums(!is.na(rows$y)) > 0
  if (!anyNA(rows$y[seen, ])) {
    return(matrix(NA_real_, length(seen), p * length(chosen)))
  }
  scores <- array(0, c(length(chosen), length(seen), p))
  scores[, seen | ncol(fit$draws$errors) == length(seen) * p, ] <- fit$draws$errors[chosen, ]
  if (matrix_has_scales(fit)) {
    scores <- sweep(scores, c(1, 3), all_scales(fit)[chosen, , drop = FALSE], "/")
  }
  values <- responses_from_scores(fit, rows, scores, chosen, !is.na(rows$y))
  values[!seen, ] <- NA
  values
}
