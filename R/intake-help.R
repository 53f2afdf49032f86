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
#' | a matrix of one column, as from `scale()` | that column |
#' | blank text | `NA`; so in an arm, a unit or a time it is an error |
#'
#' Value labels name the levels of binary and ordinal outcomes. As a covariate, a labelled column is
#' a number unless the formula has `factor()` or `haven::as_factor()`.
#'
#' Units, times and groups are matched by value: `3e5`, `300000L` and `"300000"` are one unit, and
#' so are `7` and `"007"`. Whole numbers keep all their digits. A table may be of the Matrix
#' package.
#'
#' @section Dates:
#' Returns may have one column of dates, or dates as row names, which must rise. They may be of a
#' date class, or be spelt in any way that has one reading: `2008-10-31`, `20081031`, `10/31/2008`,
#' `31.10.2008`, `31-Oct-2008` or `Oct 31, 2008`, with or without a time of day; or `200810`,
#' `Oct 2008` or `2008Q4`. A year of two digits, a spreadsheet's count of days, or days and months
#' that could change places must be converted first. Times of long data may be spelt so too, and
#' `Day -7` is read as minus seven.
#'
#' @section Formulas:
#' Every response and covariate of `newdata` comes from `newdata`. If the left side is a matrix `Y`,
#' `newdata` may have that matrix's columns in its place. A transformation on either side keeps the
#' constants of the fitted data, as do `scale(a)`, `poly(x, 2)` and `I(x - mean(x))`. As in [lm()],
#' those are found before `subset` is applied. A bare `|` outside a [term of random
#' effects][corbayes_effects] such as `(1 | g)` is an error, and so is a `lag()` that leaves its
#' column unchanged. A fit keeps only those local variables of the formula's environment that it
#' names.
#'
#' @section Warnings:
#' | Class | Cause |
#' | --- | --- |
#' | `corbayes_order_warning` | levels or row names out of order; row names that are unclear dates |
#' | `corbayes_formula_warning` | a term that `newdata` cannot give row by row, such as `rank(x)` |
#' | `corbayes_data_warning` | a code for a missing value, such as -99.99 or "Don't know" |
#' | | a table that may be a covariance, weights, transposed, or hold dates |
#' | | a correlation matrix that is barely positive definite |
#' | `corbayes_label_warning` | labels that differ only by spaces or capitals |
#' | `corbayes_prices_warning` | prices or gross returns; a series or a rate in another unit |
#' | `corbayes_split_warning` | a lone return of the size that an unadjusted stock split gives |
#' | `corbayes_zeros_warning` | in a continuous series, ten zeros running, or a quarter of it zero |
#' | `corbayes_tails_warning` | component tails so heavy that the variances mean little |
#' | `corbayes_gap_warning` | new days that skip some; a hole in the dates of prices |
#' | `corbayes_stale_warning` | prices that do not change, in [as_returns()] |
#' | `corbayes_spans_warning` | a table whose returns across closed days cannot be found again |
#' | `corbayes_dates_warning` | days without dates that [add_days()] gives to a fit with them |
#' | `corbayes_stress_warning` | a stress test far beyond what the model allows |
#' | `corbayes_separation_warning` | a variable that others determine, as items do their total |
#' | | terms that predict a discrete outcome perfectly |
#' | `corbayes_unknown_visit_warning` | a missed visit whose covariates [imputations()] lacks |
#' | `corbayes_strategy_warning` | a strategy or a shift for a time before a patient's last visit |
#' | `corbayes_arm_warning` | a [treatment_effect()] from a formula without the arm |
#' | `corbayes_prior_warning` | a [treatment_effect()] from an informative prior on the arms |
#'
#' Continuous variables with an exact linear relation, in the rows that have them all, are an error.
#' So is a symmetric table whose rows are named as its columns. Give a correlation or covariance
#' matrix as [scatter_stats()], or to [fit_network()] with `n`. The printed fit notes pairs that
#' were never observed together, levels and times in alphabetical order, and unequal gaps under a
#' prior that counts lags.
#' @name corbayes_inputs
NULL
