#' Monthly returns of 30 US industries, 1974 to 2017
#'
#' Value-weighted returns of the 30 industry portfolios of Fama and French, with the market and the
#' risk-free rate. All are in percent, and none has had the risk-free rate subtracted.
#'
#' @format A data frame with a row for each month from January 1974 to October 2017:
#' * `date`: the first day of the month;
#' * `market`: the return of the value-weighted market;
#' * `risk_free`: the return of a one-month Treasury bill;
#' * `Food` to `Other`: the 30 industries.
#' @source Kenneth R. French's data library, as distributed in `he2023_ff30vw` and `he2023_ff5` of
#'   the R package sdim 0.1.0, copyright 2026 Gabriel Cabrera, under the MIT licence. Its notice is
#'   in this package's file `COPYRIGHTS`.
#' @examples
#' summary(industries[1:5])
"industries"
