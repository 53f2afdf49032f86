# The small tables on which the tests of users' inputs run.

crisis_days <- subset(stocks, date >= "2007-06-01" & date <= "2008-10-31")[1:5]
crisis_returns <- as.matrix(crisis_days[-1])

rated_items <- withr::with_seed(1, {
  data.frame(apply(normal_rows(400, ar_matrix(3, 0.7)), 2, findInterval, c(-Inf, -1, -0.3, 0.3, 1)))
})

brief_mmrm <- function(data = antidepressant, formula = change ~ visit * (baseline + therapy),
                       fitter = fit_gaussian, ...) {
  brief(fitter, formula, prior_lkj(), data = data, id = "patient", time = "visit", ...)
}

brief_network <- function(...) suppressMessages(brief(fit_network, ...))

brief_chicks <- function(data = ChickWeight, formula = weight ~ Time + (Time | Chick), ...) {
  brief(fit_mixed, formula, data = data, ...)
}

expect_warned <- function(expr, kind, message = NULL) {
  expect_warning(expr, message, class = paste0("corbayes_", kind, "_warning"))
}

# The package's warnings during `expr`, as their messages named by their classes.
warnings_of <- function(expr) {
  found <- character()
  withCallingHandlers(expr, warning = function(warning) {
    found <<- c(found, setNames(conditionMessage(warning), class(warning)[1]))
    invokeRestart("muffleWarning")
  })
  found
}
