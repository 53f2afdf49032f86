# Geweke's (2004) joint-distribution test of the production samplers. Drawing data given the
# parameters, then updating the parameters given the data, leaves the prior invariant only if the
# update is right. Tuning happens once, before the test, and is then frozen.
#
# `build(y)` gives the core's model, and `measure(draw, y)` statistics. `simulate(draw)` gives new
# data, with the latent variables that belong to them as the attribute "latent".
geweke_chain <- function(first, build, simulate, measure, steps, encoding) {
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
    draw <- c(chain$families, unpack_draw(chain, ncol(y), encoding))
    values[[step]] <- measure(draw, y)
    y <- simulate(draw)
    state$fields$latent <- attr(y, "latent")
  }
  do.call(rbind, values)[-seq_len(steps / 20), ]
}

unpack_draw <- function(chain, p, encoding) {
  cells <- which(upper.tri(diag(p), diag = TRUE))
  if (length(chain$index) > 0) cells <- cells[chain$index + 1]
  stored <- replace(matrix(0, p, p), cells, chain$value)
  stored <- stored + t(stored) - diag(diag(stored))
  matrix <- if (encoding == "pac") cpp_pac_to_correlation(stored) else solve(stored)
  list(
    matrix = matrix, edge = upper(stored) != 0,
    free = upper(if (encoding == "pac") stored else cov2cor(matrix))
  )
}

geweke_steps <- function() if (is_full_run()) 12000 else 2000
