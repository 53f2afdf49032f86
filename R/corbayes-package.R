#' @details
#' Choose a prior, such as [prior_adaptive()], and a model: [fit_gaussian()], [fit_student()],
#' [fit_copula()], [fit_probit()], [fit_mixed()], [fit_capm()] or [fit_volatility()]. Read the fit
#' with [summary()][summary.corbayes_fit], [cor_matrix()],
#' [inclusion_probs()] and [plot()][plot.corbayes_fit], and compare fits with [compare_fits()].
#' Rows can be [in groups][corbayes_groups]. `vignette("corbayes")` is the place to start. The
#' vignettes `"networks"`, `"temporal"`, `"trials"` and `"risk"` lead to [edge_table()],
#' [fit_temporal()], [treatment_effect()] and [portfolio_risk()].
#' @keywords internal
#' @useDynLib corbayes, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @importFrom RcppParallel defaultNumThreads
#' @importFrom rlang %||% .data
"_PACKAGE"
