# Draws of a symmetric matrix of order `p`, in the core's layout: a list of each draw's `size`, and
# the `index` and `value` of its stored entries, one draw's after another's. Other parts of the list
# are left as they are.

packed_fields <- c("size", "index", "value")

# A draw that has its whole triangle has no indices.
index_counts <- function(packed, p) {
  packed$size * (packed$size != choose(p + 1, 2))
}

bind_packed <- function(runs) {
  if (length(runs) == 1) {
    return(runs[[1]])
  }
  joined <- lapply(packed_fields, function(field) {
    unlist(lapply(runs, `[[`, field), use.names = FALSE)
  })
  replace(runs[[1]], packed_fields, joined)
}

# `kept` has a flag for each draw.
filter_packed <- function(packed, kept, p) {
  part <- function(x, sizes) {
    before <- cumsum(as.double(sizes)) - sizes
    x[rep(before[kept], sizes[kept]) + sequence(sizes[kept])]
  }
  replace(packed, packed_fields, list(
    packed$size[kept], part(packed$index, index_counts(packed, p)), part(packed$value, packed$size)
  ))
}

# The `count` draws that follow the first `skip`.
slice_packed <- function(packed, skip, count, p) {
  rows <- skip + seq_len(count)
  part <- function(x, sizes) {
    x[sum(as.double(sizes[seq_len(skip)])) + seq_len(sum(as.double(sizes[rows])))]
  }
  replace(packed, packed_fields, list(
    packed$size[rows], part(packed$index, index_counts(packed, p)), part(packed$value, packed$size)
  ))
}

packed_bytes <- function(packed) {
  8 * length(packed$value) + 4 * length(packed$index)
}
