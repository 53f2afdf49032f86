# Fits the sparse t-copula CAPM to the shipped industry returns, and writes its plots.

library(corbayes)

fit <- fit_capm(
  industries[-(1:3)], industries$market, prior_hciw(graph = graph_bernoulli(0.2)),
  risk_free = industries$risk_free, seed = 1
)
print(summary(fit))

dir.create("demo-output", showWarnings = FALSE)
for (type in c("inclusion", "cor", "pcor", "network", "trace")) {
  path <- file.path("demo-output", paste0(type, ".png"))
  ggplot2::ggsave(path, plot(fit, type), width = 8, height = 6.5, dpi = 110)
}
cat("\nThe plots are in demo-output/.\n")
