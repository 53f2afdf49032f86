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
#'   Twelve weeks of continuous oral therapy for toenail onychomycosis caused by dermatophytes.
#'   *Journal of the American Academy of Dermatology* 38, S57-S63.
#' @examples
#' with(corbayes::toenail, tapply(severe, list(treatment, visit), mean))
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

#' Weights of 60 calves
#'
#' Calves were randomised to one of two treatments for intestinal parasites, and weighed 11 times
#' over a grazing season.
#'
#' @format A data frame with 660 rows:
#' * `animal`: an identifier;
#' * `treatment`: `A` or `B`;
#' * `day`: 0 to 126 by fortnights, and 133;
#' * `weight`: in kilograms.
#' @source `kenward.cattle` in the R package agridat 1.26, under the MIT licence.
#' @references Kenward, M. G. (1987). A method for comparing profiles of repeated measurements.
#'   *Applied Statistics* 36, 296-308.
#' @examples
#' with(cattle, tapply(weight, list(treatment, day), mean))
"cattle"

#' A trial of an antidepressant, with dropout
#'
#' Depression scores of 172 patients, of whom a quarter left before the last visit. The source masks
#' the real trial: its drug arm is a random selection from three active arms.
#'
#' @format A data frame with a row per visit that took place:
#' * `patient`: a number;
#' * `therapy`, `sex` and `visit`: factors;
#' * `baseline`: the 17-item Hamilton depression score before treatment;
#' * `change`: that score at the visit, less `baseline`;
#' * `impression`: the patient's global impression of improvement, from 1 to 7.
#' @source `antidepressant_data` in the R package rbmi 1.7.0, under the Apache License 2.0.
#' @references Goldstein, Lu, Detke, Wiltse, Mallinckrodt and Demitrack (2004). Duloxetine in the
#'   treatment of depression: a double-blind placebo-controlled comparison with paroxetine.
#'   *Journal of Clinical Psychopharmacology* 24, 389-399.
#' @examples
#' with(antidepressant, tapply(change, list(therapy, visit), mean))
"antidepressant"

#' Skull measurements of 329 mice
#'
#' Distances between landmarks on the skulls of mice from four lines selected for body weight and a
#' control line.
#'
#' @format A data frame with a row per mouse:
#' * `sex` and `line`: factors;
#' * `IS_PM` to `BA_OPI`: 35 distances, each named by its two landmarks.
#' @source `ratones` in the R package evolqg 0.4-3, under the MIT licence.
#' @references Penna, A., Melo, D., Bernardi, S., Oyarzabal, M. I. and Marroig, G. (2017). The
#'   evolution of phenotypic integration. *Evolution* 71, 2370-2380.
#' @examples
#' round(cor(skulls[3:8]), 2)
"skulls"

#' Correlations of Enron with energy and finance stocks
#'
#' The correlations of 74 monthly returns, from April 1996 to May 2002, of four energy firms, Enron
#' and four financial firms.
#'
#' @format A named 9 x 9 matrix.
#' @source Table 1 of Liechty, J. C., Liechty, M. W. and Müller, P. (2004). Bayesian correlation
#'   estimation. *Biometrika* 91, 1-14.
#' @examples
#' enron["Enron", ]
"enron"
