# Exact zeros that stand for values that are unknown.

least_zero_run <- 10L
# Weekends are two days in seven. Cheap or thinly traded stocks are unchanged on up to a sixth.
least_zero_share <- 0.25

# Rounding errors in prices that did not move leave returns that are zero but for their last digits.
is_zero <- function(y) {
  abs(y) <= 1e-10 * rep(apply(abs(y), 2, max, 0, na.rm = TRUE), each = nrow(y))
}

# In the variables that are otherwise continuous and take both signs, as returns and changes do.
warn_if_zeros <- function(y, arg, returns = FALSE) {
  zero <- is_zero(y)
  suspects <- Filter(x = which(colSums(zero, na.rm = TRUE) >= least_zero_run), function(j) {
    others <- y[which(!zero[, j]), j]
    any(others < 0) && any(others > 0) && length(unique(others)) >= 20
  })
  names <- new_variables(ncol(y), colnames(y))$names
  cure <- if (returns) {
    "If there was no new price, as on a holiday or before a listing, use NA."
  } else {
    "If those values were not recorded, make them NA."
  }
  for (j in suspects) {
    run <- unlikely_run(zero[, j])
    if (!is.null(run)) {
      return(warn_input(
        "zeros", "Column ", quote_names(names[j]), " of `", arg, "` is exactly zero in ", run$count,
        " rows running, from ", run$first, " to ", run$last, ", which shrinks its variance and ",
        "its correlations. ", cure
      ))
    }
  }
  shares <- colMeans(zero, na.rm = TRUE)
  # Rounded values are often zero, but then nearly as often one step from it.
  frequent <- Filter(x = suspects, function(j) {
    commonest <- max(tabulate(match(y[which(!zero[, j]), j], y[, j])))
    shares[j] >= least_zero_share && sum(zero[, j], na.rm = TRUE) > 5 * commonest
  })
  if (length(frequent) > 0) {
    warn_input(
      "zeros", "Column ", quote_names(names[frequent]), " of `", arg, "` is exactly zero in ",
      toString(sprintf("%.0f%%", 100 * utils::head(shares[frequent], 5))), " of its rows, which ",
      "distorts the variances and correlations. ", cure,
      if (returns) " A return that covers several periods should be NA too."
    )
  }
}

least_stale_run <- 5L

# New days may come one at a time, so a run of zeros that reaches the last is counted from its
# start.
warn_if_still_zero <- function(new, fitted, names) {
  zero <- is_zero(rbind(fitted, new))
  for (j in which(colSums(zero[-seq_len(nrow(fitted)), , drop = FALSE], na.rm = TRUE) > 0)) {
    seen <- stats::na.omit(zero[, j])
    count <- sum(cumprod(rev(seen)))
    if (count >= least_stale_run && mean(utils::head(seen, -count))^count < 1e-5) {
      return(warn_input(
        "zeros", "The return of ", quote_names(names[j]), " has been exactly zero for ", count,
        " days, so its forecast variance is falling to nothing. If there was no new price, use NA."
      ))
    }
  }
}

# The longest run of TRUE in `zero`, if it is long and the other rows make it very unlikely.
unlikely_run <- function(zero, least = least_zero_run) {
  seen <- which(!is.na(zero))
  runs <- rle(zero[seen])
  longest <- which.max(runs$lengths * runs$values)
  count <- runs$lengths[longest] * runs$values[longest]
  elsewhere <- (sum(zero[seen]) - count) / max(length(seen) - count, 1)
  if (length(seen) > 0 && count >= least && length(seen) * elsewhere^count < 0.001) {
    last <- sum(runs$lengths[seq_len(longest)])
    list(count = count, first = seen[last - count + 1], last = seen[last])
  }
}

# The cells of the returns `y` that come from a closed market: on a day when most assets are
# unchanged, those and any that moved by a mere tick. `usual` has returns that show each asset's
# size. Two assets can be unchanged by chance, so it takes three, unless nothing else moved.
closed_cells <- function(y, usual = y) {
  zero <- is_zero(y) & !is.na(y)
  sizes <- apply(abs(usual), 2, function(own) stats::median(own[own > 0], na.rm = TRUE))
  still <- zero | (abs(y) < 0.05 * rep(sizes, each = nrow(y))) %in% TRUE
  seen <- rowSums(!is.na(y))
  unchanged <- rowSums(zero)
  all_still <- rowSums(still) == seen & unchanged >= pmin(seen, pmax(2, seen / 2))
  closed <- all_still | unchanged >= pmax(3, 2 / 3 * seen)
  still & closed
}
