# The draws of chains, apart and joined in a fit. A chain is a list of
# - families: a matrix for each, with a row per stored draw;
# - size, index, value: its stored matrices, in the core's layout;
# - sums: what the core sums over its `kept` draws;
# - state, and `error`, which is "" unless it failed.

new_chain <- function(state) {
  list(
    families = list(), size = integer(), index = integer(), value = numeric(), sums = list(),
    kept = 0, state = state, error = ""
  )
}

stored_count <- function(chain) {
  length(chain$size)
}

# A draw that has its whole triangle has no indices.
index_counts <- function(draws, p) {
  draws$size * (draws$size != choose(p + 1, 2))
}

bind_draws <- function(parts) {
  gather <- function(name) unlist(lapply(parts, `[[`, name), use.names = FALSE)
  families <- lapply(parts, `[[`, "families")
  names <- rlang::set_names(unique(c(character(), unlist(lapply(families, names)))))
  list(
    families = lapply(names, function(name) do.call(rbind, lapply(families, `[[`, name))),
    size = gather("size"), index = gather("index"), value = gather("value")
  )
}

# The `count` draws that follow the first `skip`, of matrices of order `p`.
slice_draws <- function(draws, skip, count, p) {
  if (count == stored_count(draws)) {
    return(draws[c("families", "size", "index", "value")])
  }
  rows <- skip + seq_len(count)
  part <- function(x, sizes) {
    x[sum(as.double(sizes[seq_len(skip)])) + seq_len(sum(as.double(sizes[rows])))]
  }
  list(
    families = lapply(draws$families, function(values) values[rows, , drop = FALSE]),
    size = draws$size[rows], value = part(draws$value, draws$size),
    index = part(draws$index, index_counts(draws, p))
  )
}

# The chain as if it had been thinned `factor` times as much. Its sums keep the precision they had.
thin_chain <- function(chain, factor, p) {
  rows <- seq_len(stored_count(chain)) %% factor == 0
  chain$families <- lapply(chain$families, function(values) values[rows, , drop = FALSE])
  chain$value <- chain$value[rep(rows, chain$size)]
  chain$index <- chain$index[rep(rows, index_counts(chain, p))]
  chain$size <- chain$size[rows]
  kept <- chain$kept %/% factor
  chain$sums <- lapply(chain$sums, `*`, kept / max(chain$kept, 1))
  replace(chain, "kept", kept)
}

extend_chain <- function(chain, more) {
  if (chain$kept == 0) {
    return(more)
  }
  more[c("families", "size", "index", "value")] <- bind_draws(list(chain, more))
  more$sums <- if (more$kept == 0) chain$sums else Map(`+`, chain$sums, more$sums)
  more$kept <- chain$kept + more$kept
  more
}

# Puts `count` draws of each chain in a fit, in place of any that it had. What a chain has beyond
# those, after an interrupt, is set aside for resume().
with_draws <- function(fit, chains, model, count = stored_count(chains[[1]])) {
  p <- fit$variables$p
  joined <- bind_draws(lapply(chains, slice_draws, 0, count, p))
  fit$settings[c("chains", "draws")] <- list(length(chains), count)
  fit$draws <- (model$relabel %||% identity)(joined$families)
  fit$matrices <- c(list(encoding = model$encoding %||% "precision", order = p), joined[-1])
  fit$kept <- vapply(chains, function(chain) as.double(chain$kept), numeric(1))
  fit$sums <- lapply(rlang::set_names(names(chains[[1]]$sums) %||% character()), function(family) {
    do.call(cbind, lapply(chains, function(chain) chain$sums[[family]]))
  })
  fit$states <- lapply(chains, `[[`, "state")
  fit$surplus <- if (any(vapply(chains, stored_count, integer(1)) > count)) {
    lapply(chains, function(chain) slice_draws(chain, count, stored_count(chain) - count, p))
  }
  fit
}

# The inverse of with_draws().
split_chains <- function(fit) {
  count <- fit$settings$draws
  joined <- c(list(families = fit$draws), fit$matrices)
  lapply(seq_along(fit$states), function(k) {
    own <- slice_draws(joined, (k - 1) * count, count, fit$variables$p)
    c(bind_draws(c(list(own), fit$surplus[k])), list(
      sums = lapply(fit$sums, function(sums) sums[, k]), kept = fit$kept[k],
      state = fit$states[[k]], error = ""
    ))
  })
}
