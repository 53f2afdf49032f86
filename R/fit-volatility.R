#' Fit a model of changing volatility and correlation
#'
#' Daily returns whose variances move, by stochastic volatility or GARCH, with any prior on their
#' matrix. [cov_matrix()] estimates that matrix, and [forecast_cov()] the covariance of the coming
#' days. For the best forecasts, use [fit_risk()].
#'
#' @section Model:
#' By default the returns \eqn{y_t} of day \eqn{t} share one log volatility \eqn{x_t}, which starts
#' from \eqn{x_0 = 0} (Cheng and Lenkoski 2012):
#' \deqn{y_t \sim N(0, e^{x_t} \Sigma), \quad x_t \sim N(\phi x_{t-1}, 1 / \tau).}{
#' y[t] ~ N(0, exp(x[t]) Sigma),  x[t] ~ N(phi x[t - 1], 1 / tau).}
#' The sections below give the other dynamics, and the means.
#'
#' @section Defaults:
#' \eqn{\Sigma} has the sparse prior [prior_gwishart()]. \eqn{\phi} is standard normal within (-1,
#' 1), and \eqn{\tau} is Gamma(3, 1). [volatility_prior()] changes those, and has the priors of the
#' other dynamics.
#'
#' @section Dynamics:
#' | `dynamics` | Each variance is multiplied by | The draws |
#' | --- | --- | --- |
#' | `"common"` | `exp(x[t])` | `phi`, `tau`, `volatility[t]` |
#' | `"each"` | its own `exp(h[t])` | `asset_phi`, `asset_tau`, `asset_volatility` |
#' | `"both"` | `exp(x[t] + h[t])` | those of both rows above |
#' | `"garch"` | a GARCH(1, 1) variance `v[t]` | `alpha`, `beta`, `next_variance` |
#'
#' Each asset's `h` is an autoregression like `x`. `v` starts at one, and
#' `v[t + 1] = 1 - alpha - beta + alpha * y[t]^2 / var(y) + beta * v[t]`, with `v[t]` in place of a
#' missing `y[t]^2 / var(y)`. In all but the default model, `var(y)` and the priors' default scales
#' are computed with each return clipped at ten times the 90% quantile of its asset's absolute
#' returns.
#'
#' An asset's draws keep only the last day of its path; [volatilities()] has the rest. With t
#' errors, each day's returns are multivariate t with `df` degrees of freedom and the scale `Sigma`.
#'
#' @section Means:
#' `mean = "constant"` gives each asset a mean `c`, and `"lagged"` makes it `c + A y[t - 1]`, with
#' zero for a missing return. Use lags for markets that close at different hours: the earlier one
#' follows the later a day behind, so their returns over a week are more correlated than over a day.
#'
#' In units of the assets' standard deviations, each entry of `c` is standard normal, and each of
#' `A` is normal with mean zero and a learned standard deviation `coef_sd`. Its prior is half-normal
#' with the scale `0.5 / sqrt(p)` for `p` assets, so `A` shrinks to nothing where the data show no
#' lags. [coef()] gives them all. GARCH variances follow the returns themselves, and not the
#' residuals.
#'
#' @section Correlations that change:
#' * `regimes` gives each state of a hidden Markov chain its own `Sigma`, under the same prior. The
#'   regimes are numbered in each draw by the variance of a portfolio with equal risk in each asset.
#'   Read one with `by`, as in `cor_matrix(fit, by = 2)`. A regime's draws of `transition` are its
#'   chances of moving to each.
#' * `half_life` reports and forecasts with a matrix in whose likelihood a day `h` days old has the
#'   weight `0.5^(h / half_life)`. The volatilities are still those of the model without weights.
#'   This is a cut posterior, and **approximate** unless the volatility is fixed and the errors
#'   normal.
#' * `correlation = "dynamic"` forecasts with a recursion like that of the dynamic conditional
#'   correlation model (DCC; Engle 2002). It reverts to the correlations of each draw's `Sigma`, and
#'   gives outlying days less weight. [fit_risk()] has the equation.
#'
#' @section The second stage:
#' `tails = "components"` fits t errors. Its forecasts then give each component of the decorrelated
#' returns a t law and a moving scale of its own, so that one asset can jump alone. The first
#' principal component, which stands for the market, gets a heavier tail.
#'
#' These component tails and the dynamic correlations are a second stage, estimated after the MCMC,
#' and so are **approximate** in the way that DCC is. Their few parameters are posterior modes,
#' given the returns divided by their estimated scales. They act on forecasts alone, and need GARCH
#' margins or fixed volatility, one regime and no `half_life`. `vignette("methods")` has the
#' recursions.
#'
#' @section Missing returns:
#' An asset that lists late or delists is `NA` there, and is used where it exists. A return that
#' [as_returns()] marks as spanning `k` days is the sum of `k` latent ones, each correlated with its
#' own day's other returns. A GARCH variance takes in its square over `k`, and the second stage
#' takes it as missing.
#'
#' The zeros of a closed market are taken as missing, since their likelihood would otherwise grow
#' without bound as the volatility falls. A market is closed on a day when half the returns, and at
#' least two, are exactly zero and the rest are under a twentieth of their usual size; or when two
#' thirds are zero, and at least three. Prices, gross returns, a likely stock split and many zeros
#' in one series draw a [warning][corbayes_inputs].
#'
#' @section Cost:
#' With `n` days and `p` assets, an iteration's time grows as `n p^2` and its memory as `n p`. Each
#' draw also stores any common path, of `n` numbers. [chain_settings()] has the cost of the prior
#' and the size of the draws.
#'
#' @param returns A numeric matrix, data frame or time series, with a row per day in time order and
#'   a column per asset. `NA` is missing at random. Dates carry through to forecasts and plots. They
#'   may be a zoo, xts or `ts` index, one column of a data frame, or [row names][corbayes_inputs].
#' @param prior A prior on `Sigma`, such as [prior_gwishart()]; or on its correlation matrix, such
#'   as [prior_hciw()].
#' @param stochastic `TRUE`, or `FALSE` to fix the log volatility at zero.
#' @param dynamics A string, from the table.
#' @param tails A string: `"normal"` or `"t"` errors, or `"components"`.
#' @param regimes A whole number of regimes.
#' @param half_life A positive number of days, or `Inf`.
#' @param correlation A string: `"constant"` or `"dynamic"`.
#' @param mean A string: `"zero"`, `"constant"` or `"lagged"`.
#' @param volatility_prior The result of [volatility_prior()], or `NULL` for its defaults.
#' @param margin_prior Under a correlation prior, the result of [margin_prior()], of which the prior
#'   on the variances is used; or `NULL` for its defaults, or with `regimes` or a `half_life` for
#'   `variance = c(3, 2)`.
#' @inheritParams fit_gaussian
#' @return A [fit][corbayes_fit], for [predict()][predict.corbayes_volatility],
#'   [portfolio_weights()], [portfolio_risk()], [add_days()] and [rolling_forecast()].
#' @references Cheng, Y. and Lenkoski, A. (2012). A multivariate graphical stochastic volatility
#'   model. arXiv 1205.2746.
#'
#'   Engle, R. (2002). Dynamic conditional correlation. *Journal of Business and Economic
#'   Statistics* 20, 339-350.
#' @family models
#' @examples
#' fit <- fit_volatility(tail(stocks, 500)[1:6], seed = 1)
#' fit
#' plot(fit, "volatility")
#' @export
fit_volatility <- function(returns, prior = prior_gwishart(), stochastic = TRUE,
                           volatility_prior = NULL, ..., margin_prior = NULL,
                           dynamics = c("common", "each", "both", "garch"),
                           tails = c("normal", "t", "components"), regimes = 1, half_life = Inf,
                           correlation = c("constant", "dynamic"),
                           mean = c("zero", "constant", "lagged")) {
  begin_fit(...names())
  if (!check_flag(stochastic, "stochastic") && !missing(dynamics)) {
    abort_input("`dynamics` has no use when `stochastic` is FALSE. Drop one of them.")
  }
  design <- check_volatility_design(
    stochastic, dynamics, tails, regimes, half_life, correlation, mean
  )
  spec <- volatility_spec(match.call(), returns, prior, design, volatility_prior, margin_prior)
  sample_fit(spec, chain_settings(...))
}

check_volatility_design <- function(stochastic, dynamics, tails, regimes, half_life, correlation,
                                    mean) {
  dynamics <- check_choice(dynamics, c("common", "each", "both", "garch"), "dynamics")
  design <- list(
    dynamics = if (stochastic) dynamics else "fixed",
    tails = check_choice(tails, c("normal", "t", "components"), "tails"),
    regimes = check_count(regimes, "regimes"),
    half_life = check_positive(half_life, "half_life", infinite = TRUE),
    correlation = check_choice(correlation, c("constant", "dynamic"), "correlation"),
    mean = check_choice(mean, c("zero", "constant", "lagged"), "mean")
  )
  if (has_filters(design) && !takes_filters(design)) {
    abort_input(
      "Dynamic correlations and component tails need `dynamics = \"garch\"` or `stochastic = ",
      "FALSE`, one regime and no `half_life`."
    )
  }
  design
}

volatility_spec <- function(call, returns, prior, design, volatility_prior, margin_prior) {
  check_prior(prior)
  is_fixed <- design$dynamics == "fixed" && design$tails == "normal" && design$regimes == 1
  if (is_fixed && !is.null(volatility_prior)) {
    abort_input("`volatility_prior` has no use when `stochastic` is FALSE. Drop one of them.")
  }
  data <- volatility_rows(intake_returns(returns, "returns", spanning = TRUE), "returns")
  data <- with_mean_design(data, design$mean)
  if (design$regimes > max(1, nrow(data$y) / 10)) {
    abort_value("regimes", "at most a tenth of the number of days", design$regimes)
  }
  smooth <- design$dynamics != "common" || design$tails != "normal"
  # A regime, or the recent days, may be so few that the variances need a prior with a mean.
  if (design$regimes > 1 || is.finite(design$half_life)) {
    margin_prior <- margin_prior %||% margin_prior(variance = c(3, 2))
  }
  spec <- new_spec(
    "volatility", volatility_label(design), call, prior,
    data = data, margins = rep("normal", ncol(data$y)),
    margin_prior = check_margin_prior(margin_prior), row_scale = "volatility",
    volatility_prior = if (!is_fixed) check_volatility_prior(volatility_prior, smooth)
  )
  if (is_fixed) design$dynamics <- plain_design$dynamics
  changed <- design[!mapply(identical, design, plain_design)]
  if (length(changed) > 0) spec$design <- changed
  spec <- with_return_variables(spec)
  check_not_determined(data$y, NULL, rep(TRUE, ncol(data$y)), "returns")
  if (design$regimes > 1) {
    spec$by <- list(levels = as.character(seq_len(design$regimes)), share = "nothing")
  }
  spec
}

volatility_label <- function(design) {
  label <- switch(design$dynamics,
    fixed = "Fixed volatility model",
    common = "Stochastic volatility model",
    each = "Stochastic volatility model with a path per asset",
    both = "Stochastic volatility model with a common path and one per asset",
    garch = "GARCH(1, 1) model"
  )
  parts <- c(
    if (design$tails != "normal") "t errors",
    if (design$regimes > 1) paste(design$regimes, "regimes"),
    if (design$mean != "zero") paste(design$mean, "means")
  )
  paste0(label, if (length(parts) > 0) paste0(" (", toString(parts), ")"))
}
