# From draws under missingness at random to those of a strategy, with no further random numbers.
#
# Let W whiten a patient's errors e under the own arm's matrix, and be lower triangular. The
# innovations u = W e after the last visit are independent of all before it. So a strategy keeps u,
# and rebuilds the later visits from it in turn, by its own mean and matrix. In the t model u holds
# the patient's weight too. Strategies then differ by their assumptions, and not by chance.

# `draws` is from draws_at_random(). For each group, its fit and what its chosen draws give.
group_laws <- function(draws) {
  lapply(unname(group_fits(draws$fit)), function(own) {
    p <- own$variables$p
    covariances <- family_draws(own, "cov")[draws$chosen, , drop = FALSE]
    whitening <- apply(covariances, 1, function(upper) {
      t(backsolve(chol(replace(diag(p), upper.tri(diag(p), diag = TRUE), upper)), diag(p)))
    })
    list(
      fit = own, arguments = function(rows, j) margin_arguments(own, rows, draws$chosen)(j),
      sd = all_scales(own)[draws$chosen, , drop = FALSE],
      whitening = array(t(whitening), c(length(draws$chosen), p, p))
    )
  })
}

# The units that leave, in blocks that are treated alike. A block has its `units`, their `last`
# visit, the `law` of the later ones, and lists by visit of the normal `scores` and of the margin's
# other `arguments`. It may be `at_random`, and then matters only to a shift.
dropout_blocks <- function(draws, design, plan, laws) {
  groups <- as.integer(design$rows$group %||% rep(1, length(design$ids)))
  borrows <- vapply(strategies, `[[`, NA, "borrows")[plan$strategy]
  lenders <- if (any(borrows)) ifelse(borrows, reference_groups(design), groups) else groups
  reference <- if (any(borrows)) reference_rows(draws$fit, design) else design$rows
  leaving <- which(plan$last < ncol(design$rows$y))
  kinds <- paste(groups, lenders, plan$strategy, plan$last)
  lapply(unname(split(leaving, kinds[leaving])), function(units) {
    first <- units[1]
    visits <- seq_len(ncol(design$rows$y))
    own <- laws[[groups[first]]]
    law <- laws[[lenders[first]]]
    own_arguments <- lapply(visits, own$arguments, rows = unit_rows(design$rows, units))
    arguments <- lapply(visits, law$arguments, rows = unit_rows(reference, units))
    own_means <- lapply(own_arguments, `[[`, "predictor")
    means <- lapply(
      visits, strategies[[plan$strategy[first]]]$mean,
      own = own_means, reference = lapply(arguments, `[[`, "predictor"), last = plan$last[first]
    )
    errors <- lapply(visits, function(j) variable_slice(draws$scores, j, units) * own$sd[, j])
    errors <- rebuilt_errors(errors, Map(`-`, own_means, means), plan$last[first], own, law)
    list(
      units = units, last = plan$last[first], law = law, at_random = plan$strategy[first] == "MAR",
      scores = lapply(visits, function(j) errors[[j]] / law$sd[, j]),
      arguments = Map(replace, arguments, "predictor", lapply(means, list))
    )
  })
}

# The errors about the strategy's mean, which is `gaps` below the own.
rebuilt_errors <- function(errors, gaps, last, own, law) {
  whitened <- function(values, whitening, j, visits) {
    Reduce(`+`, lapply(visits, function(k) whitening[, j, k] * values[[k]]), 0)
  }
  rebuilt <- Map(`+`, errors, gaps)
  for (j in seq(last + 1, length(errors))) {
    innovation <- whitened(errors, own$whitening, j, seq_len(j))
    rebuilt[[j]] <- (innovation - whitened(rebuilt, law$whitening, j, seq_len(j - 1))) /
      law$whitening[, j, j]
  }
  rebuilt
}

# The completed values of visit j, with a row per draw. `shifts` is from delta_shifts().
completed_visit <- function(draws, blocks, shifts, j) {
  values <- variable_slice(draws$values, j)
  for (block in Filter(function(block) j > block$last, blocks)) {
    if (block$at_random && all(shifts[block$units, j] == 0)) next
    given <- block$arguments[[j]]
    given$predictor <- given$predictor + rep(shifts[block$units, j], each = nrow(values))
    from_scores <- margin_of(block$law$fit, j)$from_scores
    values[, block$units] <- do.call(from_scores, c(block$scores[j], unname(given)))
  }
  values
}

# For each of the `plans`, a function of the `shifts` and a visit that gives completed_visit(). They
# all start from the same draws.
imputers <- function(fit, design, plans, ndraws, seed, shifted) {
  rows <- design$rows
  if (!anyNA(rows$y)) {
    observed <- decoded(fit, rows$y)
    complete <- function(shifts, j) matrix(observed[, j], ndraws, nrow(observed), byrow = TRUE)
    return(lapply(plans, function(plan) complete))
  }
  draws <- draws_at_random(fit, rows, ndraws, seed)
  departs <- shifted | vapply(plans, function(plan) any(plan$strategy != "MAR"), NA)
  laws <- if (any(departs)) group_laws(draws)
  Map(function(plan, departs) {
    blocks <- if (departs) dropout_blocks(draws, design, plan, laws)
    function(shifts, j) completed_visit(draws, blocks, shifts, j)
  }, plans, departs)
}
