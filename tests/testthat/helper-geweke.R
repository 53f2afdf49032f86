# Geweke's (2004) joint-distribution test of the production samplers. Drawing data given the
# parameters, then updating the parameters given the data, leaves the prior invariant only if the
# update is right. Tuning happens once, before the test, and is then frozen.
#
# A case has `build(tables)`, which gives the core's model from each group's data;
# `simulate(draw, group)`, which gives new data, with the latent variables that belong to them as
# the attribute "fields"; and `measure(draw, y, group)`, which gives statistics that have mean zero
# under the joint law. It may have a number of `groups`, statistics `across(draws)` them, and
# `fields` of the state to start with. `gather(draws, fields)` makes one draw of several `regimes`.
# The result has the last state's as its attribute "fields".
geweke_chain <- function(case, prior_statistics, steps) {
  withr::local_seed(1)
  groups <- seq_len(case$groups %||% 1)
  state <- initial_state(NULL, list())
  state$fields <- as.list(case$fields)
  tables <- lapply(groups, case$simulate, draw = case$first)
  values <- vector("list", steps)
  for (step in seq_len(steps)) {
    chain <- short_run(case$build(tables), state, step)
    state <- c(replace(chain$state, "stream", ""), number = 1L)
    draws <- lapply(chain$parts, function(part) {
      c(part$families, unpack_draw(part, ncol(tables[[1]]), case$encoding), part["sums"])
    })
    if (!is.null(case$gather)) draws <- list(case$gather(draws, state$fields))
    for (g in groups) {
      field <- function(name) group_fields(name, groups)[g]
      draws[[g]] <- draw <- c(
        draws[[g]],
        list(latent = state$fields[[field("latent")]], weights = state$fields[[field("weights")]])
      )
      of_prior <- Reduce(`+`, lapply(draw$regimes %||% list(draw), prior_statistics))
      measured <- c(case$measure(draw, tables[[g]], g), of_prior)
      values[[step]] <- c(values[[step]], measured)
      tables[[g]] <- case$simulate(draw, g)
      latent <- attr(tables[[g]], "fields")
      for (name in names(latent)) state$fields[[field(name)]] <- latent[[name]]
    }
    if (length(groups) > 1) values[[step]] <- c(values[[step]], case$across(draws))
  }
  structure(do.call(rbind, values)[-seq_len(steps / 20), , drop = FALSE], fields = state$fields)
}

# Two more iterations of one chain, after 100 of warm-up at the first step.
short_run <- function(model, state, step) {
  running <- cpp_start_chains(model, list(state), list(
    warmup = 100L, keep_after = 100L, thin = 2L, iterations = 100L + 2L * step, seed = step,
    stride = 1L, encoding = "precision", with_errors = FALSE
  ))
  cpp_advance_chains(running, 1L, 600)
  chain <- cpp_collect_chains(running)[[1]]
  cpp_release_chains(running)
  if (nzchar(chain$error)) stop(chain$error)
  chain
}

unpack_draw <- function(chain, p, encoding) {
  cells <- which(upper.tri(diag(p), diag = TRUE))
  if (length(chain$index) > 0) cells <- cells[chain$index + 1]
  stored <- replace(matrix(0, p, p), cells, chain$value)
  stored <- stored + t(stored) - diag(diag(stored))
  graph <- chain$named$graph
  is_pac <- identical(encoding, "pac")
  matrix <- if (is_pac) cpp_pac_to_correlation(stored) else solve(stored, tol = 0)
  list(
    matrix = matrix,
    edge = if (is.null(graph)) upper(stored) != 0 else unpack_draw(graph, p, "precision")$edge,
    free = upper(if (is_pac) stored else cov2cor(matrix))
  )
}

# Long joint-distribution tests, against moments of the priors that are known in closed form. Short
# chains misjudge their own errors, so the quick form is left to test-model-pairs.R, which allows
# for that.
expect_joint_law <- function(case, prior_statistics, steps = 12000) {
  skip_on_cran()
  expect_means(geweke_chain(case, prior_statistics, steps), 0)
}

run_geweke <- function(prior, margins, prior_statistics, ...) {
  expect_joint_law(regression_case(prior, margins, ...), prior_statistics)
}

# `edge_prob` is the prior probability of an edge, and `variance` that of the correlation on one.
graph_statistics <- function(edge_prob, variance) {
  function(draw) {
    c(
      edge = if (edge_prob < 1) mean(draw$edge) - edge_prob,
      cor = mean(draw$free), cor_square = mean(draw$edge * (draw$free^2 - variance))
    )
  }
}
