#' How data are read
#'
#' Every model reads its data alike, and so do the functions that take `newdata`. A mistake is an
#' error of class `corbayes_input_error`.
#'
#' @section Columns:
#' | Column | Is read as |
#' | --- | --- |
#' | labelled, from haven | its codes, with declared missing values as `NA` |
#' | `integer64` | plain numbers |
#' | `units`, `difftime` | plain numbers; `newdata` is converted to the fitted unit |
#'
#' Value labels name the levels of binary and ordinal outcomes. As a covariate, a labelled column is
#' a number unless the formula has `factor()` or `haven::as_factor()`.
#'
#' @section Formulas:
#' Every response and covariate of `newdata` comes from `newdata`. For `Y ~ x` it may have the
#' columns of `Y` in place of `Y`. A transformation on either side keeps the constants of the fitted
#' data, as do `scale(a)`, `poly(x, 2)` and `I(x - mean(x))`. As in [lm()], those are found before
#' `subset` is applied. The bar of a random effect is an error.
#'
#' @section Warnings:
#' | Class | Cause |
#' | --- | --- |
#' | `corbayes_order_warning` | levels out of the order of their numbers; row names out of step |
#' | `corbayes_formula_warning` | a term that `newdata` cannot give row by row, such as `rank(x)` |
#' | `corbayes_data_warning` | a square table that could be a covariance matrix |
#' | `corbayes_prices_warning` | prices or gross returns in place of returns |
#' | `corbayes_split_warning` | a lone return of the size that an unadjusted stock split gives |
#' | `corbayes_zeros_warning` | ten or more zeros running, in an otherwise continuous series |
#' | `corbayes_separation_warning` | outcomes that others, or the covariates, predict perfectly |
#' | `corbayes_unknown_visit_warning` | a missed visit whose covariates [imputations()] lacks |
#' | `corbayes_strategy_warning` | a strategy that would start before a patient's last visit |
#' | `corbayes_arm_warning` | a [treatment_effect()] from a formula without the arm |
#'
#' A correlation matrix, or a covariance matrix with its names, is an error: give it as
#' [scatter_stats()]. The printed fit notes pairs that were never observed together, levels and
#' times in alphabetical order, and unequal gaps under a prior that counts lags.
#' @name corbayes_inputs
NULL
