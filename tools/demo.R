# Fits the sparse t-copula CAPM to ten years of the shipped industry returns, and writes its plots.

library(corbayes)

# The edge probabilities of 30 variables need long chains, and longer still with more months.
recent <- tail(industries, 120)
fit <- fit_capm(
  recent[-(1:3)], recent$market, prior_hciw(graph = graph_bernoulli(0.2)),
  risk_free = recent$risk_free, thin = 10, seed = 1, progress = TRUE
)
print(summary(fit))

dir.create("demo-output", showWarnings = FALSE)
for (type in c("inclusion", "cor", "pcor", "network", "trace")) {
  path <- file.path("demo-output", paste0(type, ".png"))
  ggplot2::ggsave(path, plot(fit, type), width = 8, height = 6.5, dpi = 110)
  cat("Wrote", path, "\n")
}
