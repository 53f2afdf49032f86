# The memory that stored draws take.

memory_advice <- "Store fewer with `keep` or `draws`, or raise `options(corbayes.max_bytes = )`."

# A search over graphs is reckoned at four edges a variable, and checked again as it runs.
check_memory <- function(model, spec, settings) {
  p <- spec$variables$p
  pairs <- choose(p, 2)
  entries <- if (is.null(model$support)) {
    min(pairs, p * (spec$prior$max_lag %||% Inf))
  } else {
    min(model$support$max_edges, max(sum(model$support$required) / 2, 4 * p))
  }
  per_draw <- (entries + p) * (if (entries == pairs) 8 else 12) + 8 * sum(model$width, 2 * p)
  per_draw <- per_draw * max(1, length(spec$by$levels)) + 8 * sum(model$term_width)
  bytes <- per_draw * settings$chains * (settings$draws %/% settings$stride)
  if (bytes > memory_limit()) {
    abort_input(
      "The draws would take about ", format_bytes(bytes), ", above the limit of ",
      format_bytes(memory_limit()), ". ", memory_advice
    )
  }
}

chain_bytes <- function(chain) {
  sum(vapply(parts_of(chain), function(part) {
    sum(8 * lengths(part$families), packed_bytes(part), vapply(part$named, packed_bytes, 0))
  }, numeric(1)))
}

abort_memory_reached <- function() {
  abort_input("The draws have reached the limit on memory; `last_fit()` has them. ", memory_advice)
}
