# The draws of chains, apart and joined in a fit. A chain is a list of
# - families: a matrix for each, with a row per stored draw;
# - size, index, value: its stored matrices, as R/store-packed.R describes;
# - named: any further matrices by name, each such a list with its `order`;
# - sums: what the core sums over its `kept` draws;
# - state, and `error`, which is "" unless it failed.
# Where the model has several matrices, the draws and sums are in its `parts`: such a list, with the
# matrix's `order`, for each group of rows and then for each term of group effects.

new_chain <- function(state) {
  list(
    families = list(), size = integer(), index = integer(), value = numeric(), sums = list(),
    kept = 0, state = state, error = ""
  )
}

# Of a chain or a fit. A fit has those of its group effects apart, as `term_parts`.
parts_of <- function(x) {
  c(x$parts %||% list(x), unname(x[["term_parts"]]))
}

# The chain with use(part, number) in place of each part.
map_parts <- function(chain, use) {
  if (is.null(chain$parts)) {
    return(use(chain, 1L))
  }
  chain$parts <- Map(use, chain$parts, seq_along(chain$parts))
  replace(chain, "kept", chain$parts[[1]]$kept)
}

# `rest` has what belongs to the chain as a whole.
chain_of_parts <- function(parts, rest) {
  c(if (length(parts) == 1) parts[[1]] else list(parts = parts, kept = parts[[1]]$kept), rest)
}

stored_count <- function(chain) {
  min(vapply(parts_of(chain), function(part) length(part$size), integer(1)))
}

draw_fields <- c("families", "size", "index", "value", "named")

bind_draws <- function(parts) {
  by_name <- function(field, bind) {
    each <- lapply(parts, `[[`, field)
    names <- rlang::set_names(unique(c(character(), unlist(lapply(each, names)))))
    lapply(names, function(name) bind(lapply(each, `[[`, name)))
  }
  c(
    list(families = by_name("families", function(values) do.call(rbind, values))),
    bind_packed(parts)[packed_fields],
    list(named = by_name("named", function(runs) bind_packed(Filter(length, runs))))
  )
}

# The `count` draws that follow the first `skip`, where the model's matrices have the order `p`.
slice_draws <- function(draws, skip, count, p) {
  p <- draws[["order"]] %||% p
  draws <- draws[intersect(draw_fields, names(draws))]
  if (count == stored_count(draws)) {
    return(draws)
  }
  rows <- skip + seq_len(count)
  draws$families <- lapply(draws$families, function(values) values[rows, , drop = FALSE])
  draws$named <- lapply(draws$named, function(own) slice_packed(own, skip, count, own$order))
  slice_packed(draws, skip, count, p)
}

# The chain as if it had been thinned `factor` times as much. Its sums keep the precision they had.
thin_chain <- function(chain, factor, p) {
  map_parts(chain, function(part, number) thin_draws(part, factor, part[["order"]] %||% p))
}

thin_draws <- function(chain, factor, p) {
  rows <- seq_len(stored_count(chain)) %% factor == 0
  chain$families <- lapply(chain$families, function(values) values[rows, , drop = FALSE])
  chain$named <- lapply(chain$named, function(own) filter_packed(own, rows, own$order))
  chain <- filter_packed(chain, rows, p)
  kept <- chain$kept %/% factor
  chain$sums <- lapply(chain$sums, `*`, kept / max(chain$kept, 1))
  replace(chain, "kept", kept)
}

extend_chain <- function(chain, more) {
  if (chain$kept == 0) {
    return(more)
  }
  map_parts(more, function(part, number) {
    before <- parts_of(chain)[[number]]
    part$order <- if (part$kept == 0) before[["order"]] else part$order
    part[draw_fields] <- bind_draws(list(before, part))
    part$sums <- if (part$kept == 0) before$sums else Map(`+`, before$sums, part$sums)
    replace(part, "kept", before$kept + part$kept)
  })
}

# Puts `count` draws of each chain in a fit, in place of any that it had. What a chain has beyond
# those, after an interrupt, is set aside for resume().
with_draws <- function(fit, chains, model, count = stored_count(chains[[1]])) {
  fit$settings[c("chains", "draws")] <- list(length(chains), count)
  fit$kept <- vapply(chains, function(chain) as.double(chain$kept), numeric(1))
  fit$states <- lapply(chains, `[[`, "state")
  parts <- Map(seq_along(parts_of(chains[[1]])), part_models(model), f = function(number, own) {
    join_chains(
      lapply(chains, function(chain) parts_of(chain)[[number]]), own, count, fit$variables$p
    )
  })
  of_terms <- seq_along(parts) > length(parts) - length(model$terms)
  if (any(of_terms)) fit$term_parts <- stats::setNames(parts[of_terms], names(model$terms))
  parts <- parts[!of_terms]
  if (length(parts) > 1) {
    return(replace(fit, "parts", list(parts)))
  }
  for (name in names(parts[[1]])) fit[[name]] <- parts[[1]][[name]]
  fit
}

# For each part of a chain, the prepared prior that says how it is stored.
part_models <- function(model) {
  c(rep(list(model), model$group_count %||% 1), unname(model$terms))
}

join_chains <- function(chains, model, count, p) {
  p <- chains[[1]][["order"]] %||% p
  joined <- bind_draws(lapply(chains, slice_draws, 0, count, p))
  layout <- list(encoding = model$encoding %||% "precision", order = p)
  list(
    draws = (model$relabel %||% identity)(joined$families),
    matrices = c(layout, joined[packed_fields]),
    named_matrices = if (length(joined$named) > 0) joined$named,
    sums = lapply(own_names(chains[[1]]$sums), function(family) {
      do.call(cbind, lapply(chains, function(chain) chain$sums[[family]]))
    }),
    surplus = if (any(vapply(chains, stored_count, integer(1)) > count)) {
      lapply(chains, function(chain) slice_draws(chain, count, stored_count(chain) - count, p))
    }
  )
}

# The inverse of with_draws().
split_chains <- function(fit) {
  count <- fit$settings$draws
  lapply(seq_along(fit$states), function(k) {
    parts <- lapply(parts_of(fit), function(part) {
      joined <- c(list(families = part$draws, named = part$named_matrices), part$matrices)
      own <- slice_draws(joined, (k - 1) * count, count, fit$variables$p)
      c(
        bind_draws(c(list(own), part$surplus[k])),
        list(sums = lapply(part$sums, function(sums) sums[, k]), kept = fit$kept[k]),
        part$matrices["order"]
      )
    })
    chain_of_parts(parts, list(state = fit$states[[k]], error = ""))
  })
}

# A fit without groups, with `count` evenly spaced draws from those `among`. They are in no chains.
with_spaced_draws <- function(fit, count, among = seq_len(draw_count(fit))) {
  kept <- seq_len(draw_count(fit)) %in% evenly_spaced(among, count)
  filtered <- function(part) {
    part$draws <- lapply(part$draws, function(values) values[kept, , drop = FALSE])
    part$named_matrices <- lapply(part$named_matrices, function(own) {
      filter_packed(own, kept, own$order)
    })
    replace(part, "matrices", list(filter_packed(part$matrices, kept, part$matrices$order)))
  }
  if (!is.null(fit[["term_parts"]])) fit$term_parts <- lapply(fit$term_parts, filtered)
  filtered(fit)
}
