# The layout of the draws of a vector autoregression, which R/term-lags.R describes.

lag_families <- c("lag", "lag_sd")

# The numbers of the variables `from` and `to` of each coefficient, and its `lag`.
lag_edges <- function(fit) {
  p <- fit$variables$p
  grid <- expand.grid(to = seq_len(p), from = seq_len(p), lag = seq_len(fit$data$terms$.lags$order))
  data.frame(grid[c("from", "to", "lag")])
}
