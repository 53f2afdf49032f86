# Cheng and Lenkoski (2012), A multivariate graphical stochastic volatility model: its table and
# figures.
#
#   Rscript cheng-2012.R [--quick] [--data=FOLDER]
#
# It writes cheng-2012-*.csv and *.png in the working folder, and continues if it is run again after
# an interruption. FOLDER has the prices of the paper's stocks, as vignette("volatility") describes.
# The paper's two samplers are in ../papers/double-metropolis.cpp, and need a C++ compiler.

library(corbayes)
library(ggplot2)
source(system.file("papers", "replication.R", package = "corbayes"))
run <- start_replication("cheng-2012")
periods <- stock_periods(run$folder)
train <- periods$train
test <- if (run$quick) head(periods$test, 20) else periods$test

## ---- six
cycle <- diag(6) + 0.5 * igraph::as_adjacency_matrix(igraph::make_ring(6), sparse = FALSE)
cycle[1, 6] <- cycle[6, 1] <- 0.4
scatter <- 18 * solve(cycle)
lengths <- if (run$quick) c(warmup = 200, draws = 1000) else c(warmup = 10000, draws = 50000)
ours <- function(normalizer) {
  inclusion_probs(quietly(fit_gaussian(
    scatter_stats(scatter, 18), prior_gwishart(3, diag(6), graph_uniform(), normalizer),
    chains = 1, warmup = lengths[["warmup"]], draws = lengths[["draws"]]
  )))
}

## ---- table-1
message("Compiling the paper's samplers")
double_metropolis <- compiled_double_metropolis()
theirs <- function(name, steps = 1) {
  double_metropolis(name, scatter, 18, lengths[["warmup"]], lengths[["draws"]], steps)
}
samplers <- list(
  CL = function() theirs("CL"), WL = function() theirs("WL"),
  "CL, ten steps" = function() theirs("CL", 10),
  "corbayes, exact" = function() ours("exact"),
  "corbayes, approximate" = function() ours("approximate")
)
above <- upper.tri(cycle)
edges <- outer(1:6, 1:6, paste, sep = "-")[above]
# The paper prints 0.0098 once for the 0.098 of edge 3-5.
published <- c(
  0.969, 0.106, 0.98, 0.085, 0.098, 0.982, 0.113, 0.081, 0.098, 0.98, 0.85, 0.115, 0.086, 0.106,
  0.97
)
cells <- data.frame(sampler = factor(names(samplers), names(samplers)))
runs <- saved_simulation(run, "Six variables", cells, if (run$quick) 2 else 100, function(cell) {
  seconds <- system.time(found <- samplers[[cell$sampler]]()[above])[["user.self"]]
  data.frame(seconds, error = sum((found - published)^2), rbind(setNames(found, edges)))
})
means <- aggregate(runs[c("seconds", "error", make.names(edges))], runs["sampler"], mean)
sds <- aggregate(runs[c("seconds", "error")], runs["sampler"], sd)
table_1 <- data.frame(
  means[c("sampler", "seconds", "error")],
  seconds_sd = sds$seconds, error_sd = sds$error, runs = max(runs$replicate),
  paper_seconds = c(182.5, 818.4, NA, NA, NA), paper_error = c(0.0088, 0.0349, NA, NA, NA),
  row.names = names(samplers)
)
save_table(run, "table-1", table_1)
probabilities <- data.frame(edge = edges, published)
probabilities[names(samplers)] <- as.data.frame(t(means[make.names(edges)]))
save_table(run, "edge-probabilities", probabilities)

## ---- figure-1
days <- rbind(train, periods$test)
sizes <- data.frame(date = days$date, size = rowMeans(days[-1]^2, na.rm = TRUE))
figure_1 <- ggplot(sizes, aes(date, size)) +
  geom_line(colour = "#003F6B", linewidth = 0.3) +
  geom_vline(xintercept = test$date[1], colour = "#E69F00") +
  labs(x = NULL, y = "Mean squared return") +
  theme_minimal()
save_figure(run, "figure-1", figure_1, 6.5, 3)

## ---- forecasts
prior <- prior_gwishart(3, diag(ncol(train) - 1), graph_uniform())
fit_days <- function(days, ...) fit_in(run, fit_volatility, days, prior, ...)
moving <- saved_step(run, "Stochastic volatility", fit_days(train))
fixed <- saved_step(run, "Fixed volatility", fit_days(train, stochastic = FALSE))
forecast <- saved_step(run, "Its forecasts, if stochastic", rolling_forecast(moving, test))
constant <- saved_step(run, "Its forecasts, if fixed", rolling_forecast(fixed, test))

## ---- figures-2-and-3
save_table(run, "parameters", generics::tidy(moving, c("phi", "tau", "n_edges")))
save_figure(run, "path", plot(moving, "volatility"), 6.5, 3)
save_figure(run, "figure-2", plot(forecast) + ylab("Log volatility, with 95% band"), 6.5, 3.6)
save_figure(run, "figure-3", plot(forecast, constant), 6.5, 3)
period <- cut(
  test$date, as.Date(c("2008-05-01", "2008-09-01", "2009-06-01", "2009-11-01")),
  c("May to August 2008", "September 2008 to May 2009", "June to October 2009")
)
by_period <- aggregate(
  data.frame(
    volatility = forecast$volatility, energy_gap = forecast$energy_score - constant$energy_score,
    days_better = forecast$energy_score < constant$energy_score,
    log_score_gap = forecast$log_score - constant$log_score
  ),
  list(period = period), mean
)
save_table(run, "by-period", by_period)

## ---- refits
compared <- c("volatility", "energy_score", "log_score")
checked <- ceiling(nrow(test) * if (run$quick) 1 else c(0.28, 0.6, 1))
refits <- do.call(rbind, lapply(checked, function(day) {
  saved_step(run, paste("A refit for", test$date[day]), {
    refit <- fit_days(rbind(train, test[seq_len(day - 1), ]))
    fresh <- rolling_forecast(refit, test[day, ], ndraws = 10000)
    recent <- tail(seq_len(day), 5)
    earlier <- fit_days(rbind(train, test[seq_len(recent[1] - 1), ]))
    repeats <- replicate(10, unlist(tail(rolling_forecast(earlier, test[recent, ])[compared], 1)))
    data.frame(
      date = test$date[day], quantity = compared, rolling = unlist(forecast[day, compared]),
      refit = unlist(fresh[compared]), error = apply(repeats, 1, sd)
    )
  })
}))
save_table(run, "refits", refits)

## ---- agreement
fits <- list(stochastic = moving, fixed = fixed)
save_convergence(run, fits)
largest_gap <- max(abs(probabilities[["corbayes, exact"]] - published))
time_ratio <- table_1["WL", "seconds"] / table_1["CL", "seconds"]
returns <- if (is.null(run$folder)) "14 of its stocks" else "the paper's"
peak <- sizes$date[which.max(sizes$size)]
calm <- by_period$period != "September 2008 to May 2009"
finish_replication(
  run,
  agreement(
    "Section 3, edge probabilities", "15 of them", paste("all within", number(largest_gap, 3)),
    "the paper's", largest_gap < 0.005, "reproduced"
  ),
  agreement(
    "Table 1, time", "WL takes 4.5 times as long as CL", paste(number(time_ratio, 1), "times"),
    "the paper's", time_ratio > 3
  ),
  agreement(
    "Table 1, error", "0.0088 for CL and 0.0349 for WL",
    paste(number(table_1[c("CL", "WL"), "error"], 4), collapse = " and "), "the paper's",
    table_1["CL", "error"] < table_1["WL", "error"]
  ),
  agreement(
    "Figure 1", "the returns are largest after September 2008", paste("the largest is on", peak),
    returns, peak >= "2008-09-01" && peak < "2009-01-01"
  ),
  agreement(
    "Figure 2", "the log volatility rises in the crash, and falls again",
    paste("means of", listed(by_period$volatility), "before, in and after it"), returns,
    all(by_period$volatility[!calm] > by_period$volatility[calm])
  ),
  agreement(
    "Figure 3", "stochastic volatility wins in the crash, and ties otherwise",
    paste("mean gaps in energy score of", listed(by_period$energy_gap)), returns,
    all(by_period$energy_gap[!calm] < -2 * abs(by_period$energy_gap[calm]))
  )
)
