# Returns whose scales, and perhaps correlations, change over time.

# What a specification's `design` holds. It has only the entries that differ from these.
plain_design <- list(
  dynamics = "common", tails = "normal", regimes = 1L, half_life = Inf, correlation = "constant",
  mean = "zero"
)

# The `dynamics` of a fit that is not stochastic are "fixed".
volatility_design <- function(spec) {
  design <- utils::modifyList(plain_design, as.list(spec$design))
  if (is.null(spec$volatility_prior)) design$dynamics <- "fixed"
  design
}

# Whether the likelihood has anything that changes over time or is latent, beyond missing values.
is_dynamic <- function(fit) {
  !is.null(fit$volatility_prior) || !is.null(fit$design)
}

has_filters <- function(design) {
  design$correlation == "dynamic" || design$tails == "components"
}

# The second stage needs scales that the earlier returns determine, and one matrix.
takes_filters <- function(design) {
  design$dynamics %in% c("garch", "fixed") && design$regimes == 1 && design$half_life == Inf
}

return_variables <- function(y) {
  variables <- check_responses(y, leveled = FALSE, "returns")
  whole <- y[stats::complete.cases(y), , drop = FALSE]
  check_not_collinear(crossprod(whole), nrow(whole), variables, "returns")
  c(variables, freedom = sum(rowSums(!is.na(y)) > 0))
}

with_return_variables <- function(spec) {
  returns <- daily_returns(spec$data)
  spec$variables <- return_variables(returns)
  if (!is.null(spec$design)) spec$variables$spread <- apply(returns, 2, clipped_sd)
  spec
}

# One outlying return would otherwise set the scale of the priors, and through them the tails.
clipped_sd <- function(y) {
  limit <- 10 * stats::quantile(abs(y[y != 0]), 0.9, na.rm = TRUE, names = FALSE)
  stats::sd(pmin(pmax(y, -limit), limit), na.rm = TRUE)
}

#' @export
build_model.corbayes_volatility <- function(spec) {
  design <- volatility_design(spec)
  model <- volatility_model(spec, volatility_matrix_prior(spec), spec$data)
  model$notes <- c(model$notes, volatility_notes(spec))
  days <- nrow(spec$data$y)
  model$width <- sum(
    model$width, has_common_path(design) * days, (3 + ncol(spec$data$x)) * spec$variables$p
  )
  c(model, list(variables = spec$variables, n = days))
}

volatility_notes <- function(spec) {
  design <- volatility_design(spec)
  c(
    if (spec$data$closed > 0) paste("Days of zero returns taken as missing:", spec$data$closed),
    if (!is.null(spec$data[["spans"]])) {
      paste("Returns that span closed days:", sum(spec$data$spans > 1))
    },
    if (is.finite(design$half_life)) {
      sprintf(
        "The matrix discounts days with a half-life of %g: approximate, as it feeds nothing back",
        design$half_life
      )
    }
  )
}

has_common_path <- function(design) {
  design$dynamics %in% c("common", "both")
}

# A regime, or the recent days, may have fewer days than there are assets.
volatility_matrix_prior <- function(spec) {
  design <- volatility_design(spec)
  if (isTRUE(spec$prior$improper) && (design$regimes > 1 || is.finite(design$half_life))) {
    abort_input(
      "`regimes` and `half_life` need a proper prior, which ", spec$prior$label, " is not. Use ",
      "`prior_inverse_wishart()` instead."
    )
  }
  with_scales(prepare_prior(spec$prior, spec$variables), spec, spec$variables)
}

# The core's `parts` have a prior for each of the `common` path, the paths of `each` asset, `garch`
# margins and the `df` of t errors that the model has. They say whether it has `means`, and for
# lagged ones give the scale of the half-normal prior on the coefficients' standard deviation. That
# keeps the variance that the lags explain free of the number of assets.
volatility_model <- function(spec, model, rows, recorded_days = nrow(rows$y)) {
  within_table <- spans_within_table(rows)
  y <- within_table$y
  design <- volatility_design(spec)
  prior <- with_volatility_defaults(spec$volatility_prior)
  parts <- list(
    common = if (has_common_path(design)) prior,
    each = if (design$dynamics %in% c("each", "both")) prior,
    garch = if (design$dynamics == "garch") prior,
    df = if (design$tails != "normal") range(prior$df),
    discounts = if (is.finite(design$half_life)) 0.5^(rev(seq_len(nrow(y)) - 1) / design$half_life),
    regimes = design$regimes, switching = prior$switching, units = garch_units(spec),
    recorded_days = recorded_days, summarised = !is.null(spec$design), spans = within_table$spans,
    means = if (design$mean != "zero") TRUE,
    lag_scale = if (design$mean == "lagged") 0.5 / sqrt(ncol(y))
  )
  scale <- cpp_volatility_scale(model$handle, nrow(y), Filter(Negate(is.null), parts))
  model$handle <- cpp_model(list(return_table(y)), FALSE, list(), scale)
  c(model, group_count = design$regimes)
}

# The `rows` with the design of their `mean`: a constant, and any returns of the day before.
with_mean_design <- function(rows, mean) {
  days <- nrow(rows$y)
  x <- if (mean == "zero") matrix(0, days, 0) else intercept_design(days)
  if (mean == "lagged") {
    lags <- rbind(0, reported_returns(rows)[-days, , drop = FALSE])
    colnames(lags) <- sprintf("lag(%s)", new_variables(ncol(lags), colnames(rows$y))$names)
    x <- cbind(x, lags)
  }
  rownames(x) <- rownames(rows$y)
  replace(rows, "x", list(x))
}

# What a lagged mean sees of each day, which is nothing of a market that was closed.
reported_returns <- function(rows) {
  y <- spans_within_table(rows)$y
  replace(y, is.na(y), 0)
}

# Returns as the core's table. The scale draws their means and their missing cells.
return_table <- function(y) {
  list(
    y = y, n = nrow(y), x = matrix(0, nrow(y), 0), shared = FALSE, coef_precision = numeric(),
    least_squares = numeric()
  )
}

# Each asset's variance over the fitted days.
garch_units <- function(spec) {
  rep_len(spec$variables$spread^2, spec$variables$p)
}

# The families of draws that have a member for each asset.
asset_families <- c("asset_phi", "asset_tau", "asset_volatility", "alpha", "beta", "next_variance")
