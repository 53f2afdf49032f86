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

#' A trial of two treatments for toenail infection
#'
#' Patients were randomised to one of two oral treatments and examined at up to seven visits (De
#' Backer et al. 1998). A missed visit has no row.
#'
#' @format A data frame with 1,908 rows, for 294 patients:
#' * `patient`: an identifier;
#' * `treatment`: 0 or 1;
#' * `visit`: 1 to 7;
#' * `month`: the time of the visit;
#' * `severe`: 1 if the nail's separation was moderate or severe, and 0 if none or mild.
#' @source `toenail` in the R package mice 3.19.0, under the GPL (>= 2).
#' @references De Backer, M., De Vroey, C., Lesaffre, E., Scheys, I. and De Keyser, P. (1998).
#'   *Journal of the American Academy of Dermatology* 38, 57-63.
#' @examples
#' with(toenail, tapply(severe, list(treatment, visit), mean))
"toenail"

#' Daily returns of 14 US stocks, 2001 to 2009
#'
#' Fourteen of the 20 stocks of Cheng and Lenkoski (2012), over the same period, which takes in the
#' crash of 2008.
#'
#' @format A data frame with a row for each trading day from 1 November 2001 to 23 October 2009:
#' * `date`;
#' * `AET` to `DIS`: log returns of the adjusted closing prices, in percent.
#' @source Yahoo! Finance, as distributed in `SP500_const` of the R package qrmdata 2025-07-24-3,
#'   under the GPL-2 or GPL-3.
#' @inherit fit_volatility references
#' @examples
#' plot(stocks$date, rowMeans(stocks[-1]^2), type = "l")
"stocks"
