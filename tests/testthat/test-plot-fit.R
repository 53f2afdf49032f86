# Every plot is drawn, without a word, on fits that leave it little to show.
y <- example_rows(30, 3)

expect_drawn <- function(plot) {
  withr::local_pdf(NULL)
  expect_silent(print(plot))
}

test_long("degenerate fits have every plot", {
  negative <- cbind(a = y[, 1], b = -y[, 2])
  fits <- list(
    brief(fit_gaussian, y, prior_independent()),
    brief(fit_gaussian, y, prior_hiw(graph = graph_fixed(diag(3)))),
    brief(fit_gaussian, scatter_stats(diag(9, 2), 9), prior_independent(), sd = 1),
    brief(fit_gaussian, negative, prior_lkj()),
    brief(fit_gaussian, y, chains = 1, draws = 1),
    brief(fit_gaussian, y, prior_ar1(), draws = 2),
    brief(fit_gaussian, y, prior_grouped_variables(1:3)),
    brief(fit_probit, y > 0, prior_independent()),
    brief(fit_copula, y, prior_independent(), margins = "rank"),
    brief(sample_prior, prior_pac_selection(), 2)
  )
  for (fit in fits) {
    for (type in c("cor", "pcor", "inclusion", "network", "trace", "pac")) {
      expect_drawn(plot(fit, type))
    }
    for (threshold in 0:1) expect_drawn(plot(fit, "network", threshold = threshold))
    expect_drawn(plot(fit, absolute = TRUE))
  }
})

test_that("groups are drawn when there is one, or nothing but the zero group", {
  zero <- function(make, items) make(2, zero_group = TRUE, probs = cbind(rep(0, items), 1))
  priors <- list(
    prior_common(), prior_grouped_variables(1), prior_grouped_correlations(5),
    zero(prior_grouped_variables, 3), zero(prior_grouped_correlations, 3)
  )
  for (prior in priors) {
    fit <- brief(fit_gaussian, y, prior, draws = 5)
    for (type in c("groups", "network", "trace")) expect_drawn(plot(fit, type))
  }
})

test_that("a volatility of one draw, and a forecast of one day, are drawn", {
  expect_drawn(plot(brief(fit_volatility, y, chains = 1, draws = 1), "volatility"))
  fit <- brief(fit_volatility, y[1:28, ])
  for (days in list(29, 29:30)) {
    forecast <- rolling_forecast(fit, y[days, , drop = FALSE])
    expect_drawn(plot(forecast))
    expect_drawn(plot(forecast, forecast))
  }
})
