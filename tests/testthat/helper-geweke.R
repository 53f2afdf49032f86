# Geweke's (2004) joint-distribution test of the production samplers. Drawing data given the
# parameters, then updating the parameters given the data, leaves the prior invariant only if the
# update is right. Tuning happens once, before the test, and is then frozen.
#
# `build(y)` gives the core's model, `simulate(draw)` new data, and `measure(draw, y)` statistics.
geweke_chain <- function(first, build, simulate, measure, steps) {
  state <- initial_state(NULL, list())
  warmup <- 100L
  y <- first
  values <- vector("list", steps)
  for (step in seq_len(steps)) {
    settings <- list(
      warmup = warmup, thin = 2L, iterations = warmup + 2L * step, seed = step, threads = 1L,
      progress = FALSE
    )
    chain <- run_chains(build(y), list(state), settings)[[1]]
    state <- replace(chain$state, "stream", "")
    draw <- c(chain$families, unpack_draw(chain, ncol(y)))
    values[[step]] <- measure(draw, y)
    y <- simulate(draw)
  }
  do.call(rbind, values)[-seq_len(steps / 20), ]
}

unpack_draw <- function(chain, p) {
  cells <- which(upper.tri(diag(p), diag = TRUE))
  if (length(chain$index) > 0) cells <- cells[chain$index + 1]
  precision <- replace(matrix(0, p, p), cells, chain$value)
  precision <- precision + t(precision) - diag(diag(precision))
  list(precision = precision, matrix = solve(precision), edge = upper(precision) != 0)
}

geweke_steps <- function() if (identical(Sys.getenv("NOT_CRAN"), "true")) 20000 else 2000
