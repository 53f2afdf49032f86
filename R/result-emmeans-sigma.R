# emmeans takes one error standard deviation for a whole grid, and here each visit, variable and
# group has its own. So they are applied by hooks, for bias adjustments and prediction intervals.

# A row for each variable in each group, with its `sigma` and the grid's factors that name it.
# Discrete outcomes have their means on the response scale already, and so a `sigma` of zero.
error_sd_table <- function(fit) {
  fits <- group_fits(fit)
  table <- data.frame(sigma = unlist(use.names = FALSE, lapply(fits, function(own) {
    colMeans(all_scales(own)) * margins_have(own, "is_continuous")
  })))
  table[[fit$data$formula$time %||% "rep.meas"]] <- rep(fit$variables$names, length(fits))
  if (!is.null(fit$by)) table[[group_factor(fit)]] <- rep(names(fits), each = fit$variables$p)
  table
}

# The error variance of each row of a `grid`: the mean over those that the row averages.
grid_variances <- function(grid, table) {
  matches <- matrix(TRUE, nrow(grid), nrow(table))
  for (name in intersect(setdiff(names(table), "sigma"), names(grid))) {
    labels <- unique(table[[name]])
    own <- labels[match_labels(grid[[name]], labels)]
    matches <- matches & (is.na(own) | outer(own, table[[name]], "=="))
  }
  drop(matches %*% table$sigma^2) / rowSums(matches)
}

# The hook that ref_grid() calls on its result. It leaves alone a `sigma` that the user gave.
own_sigma_hook <- function(fit) {
  fetched <- tryCatch(stats::sigma(fit), corbayes_error = function(error) NULL)
  table <- error_sd_table(fit)
  function(grid, ...) {
    if (!identical(grid@misc$sigma, fetched)) {
      return(grid)
    }
    adjusts <- isTRUE(list(...)$bias.adjust %||% emmeans::get_emm_option("back.bias.adj"))
    if (adjusts && !is.null(grid@misc$tran)) {
      grid <- with_bias_adjustment(grid, grid_variances(grid@grid, table))
      # A change of scale that ref_grid() makes next would adjust it again.
      if (!eval(quote(missing(regrid)), parent.frame())) grid <- on_response_scale(grid)
    }
    grid@misc$sigma <- structure(0, adjusted = adjusts, class = "corbayes_own_sigma")
    grid@misc$error_sd_table <- table
    grid@misc$estHook <- estimates_with_own_sigma
    grid
  }
}

on_response_scale <- function(grid) {
  emmeans::regrid(grid, "response", bias.adjust = FALSE)
}

# With h the inverse transformation, emmeans adjusts a mean to h(eta) + h''(eta) sigma^2 / 2. Each
# draw of eta moves, by Newton's method, to where h itself gives that.
with_bias_adjustment <- function(grid, variances) {
  eta <- grid@post.beta %*% t(grid@linfct)
  grid@linfct <- diag(ncol(eta))
  with_draws_of <- function(eta) {
    grid@post.beta <- eta
    grid@bhat <- colMeans(eta)
    grid@V <- stats::cov(eta)
    grid
  }
  inverse <- function(eta) on_response_scale(with_draws_of(eta))@post.beta
  step <- 1e-4 * max(abs(eta))
  curvature <- (inverse(eta + step) - 2 * inverse(eta) + inverse(eta - step)) / step^2
  target <- inverse(eta) + curvature * rep(variances, each = nrow(eta)) / 2
  for (iteration in 1:30) {
    value <- inverse(eta)
    move <- (target - value) * step / (inverse(eta + step) - value)
    eta <- eta + replace(move, !is.finite(move), 0)
    if (max(abs(move), 0, na.rm = TRUE) < 1e-4 * step) break
  }
  with_draws_of(eta)
}

# The estimates, standard errors and degrees of freedom of a frequentist summary. For a prediction
# interval, each row's error variance is added.
estimates_with_own_sigma <- function(grid, ...) {
  variances <- rowSums((grid@linfct %*% grid@V) * grid@linfct)
  if (!is.null(grid@misc$.predFlag) && inherits(grid@misc$sigma, "corbayes_own_sigma")) {
    variances <- variances + grid_variances(grid@grid, grid@misc$error_sd_table)
  }
  estimates <- drop(grid@linfct %*% grid@bhat) + (grid@grid[[".offset."]] %||% 0)
  df <- grid@misc[["df"]] %||% Inf
  cbind(estimates, sqrt(pmax(variances, 0)), df)[grid@misc[["display"]] %||% TRUE, , drop = FALSE]
}

# emmeans itself is to add no error variance. It rounds `sigma` for its notes, and takes the first
# entry to see whether a bias adjustment is possible: one that is asked for later is not.
#' @export
round.corbayes_own_sigma <- function(x, ...) {
  "each outcome's own"
}

#' @export
`[.corbayes_own_sigma` <- function(x, ...) {
  if (attr(x, "adjusted")) 0 else NA
}
