# From draws under missingness at random to those of a strategy, with no further random numbers.
#
# Let W whiten a patient's errors e under the own arm's matrix, and be lower triangular. The
# innovations u = W e after the last visit are independent of all before it. So a strategy keeps u,
# and rebuilds the later visits from it in turn, by its own mean and matrix. In the t model u holds
# the patient's weight too. Strategies then differ by their assumptions, and not by chance.
#
# Only a patient with values that the fit left out is drawn afresh, given those.

# `draws` is from draws_at_random(). For each group, its fit and what its chosen draws give.
group_laws <- function(draws) {
  lapply(unname(group_fits(draws$fit)), function(own) {
    covariances <- whole_matrices(own, "cov")[draws$chosen, , , drop = FALSE]
    list(
      fit = own, arguments = function(rows) margin_arguments(own, rows, draws$chosen),
      sd = all_scales(own)[draws$chosen, , drop = FALSE], whitening = whitenings(covariances)
    )
  })
}

# For an array of draws by variables by variables.
whitenings <- function(covariances) {
  identity <- diag(ncol(covariances))
  each <- apply(covariances, 1, function(own) t(backsolve(chol(own), identity)))
  array(t(each), dim(covariances))
}

# The `units` in blocks that are treated alike, and that have one value of `alike`. A block has its
# `units`, their `last` variable before the strategy, the `own` law and the `law` of the later
# variables. By variable it has lists of the margins' `arguments` under the strategy, the own arm's
# `own_arguments`, and the `gaps` between their predictors. It may be `at_random`.
patient_blocks <- function(fit, design, plan, laws, units, alike) {
  groups <- unit_group_numbers(design)
  borrows <- strategies_have(plan$strategy, "borrows")
  lenders <- groups
  reference <- design$rows
  if (any(borrows)) {
    lenders[borrows] <- arm_groups(design, design$references[design$arms])[borrows]
    reference <- reference_rows(fit, design)
  }
  kinds <- paste(groups, lenders, plan$strategy, plan$last, alike)
  variables <- seq_len(ncol(plan$y))
  lapply(unname(split(units, kinds[units])), function(units) {
    first <- units[1]
    strategy <- strategies[[plan$strategy[first]]]
    last <- plan$last[first]
    own <- laws[[groups[first]]]
    law <- laws[[lenders[first]]]
    own_arguments <- lapply(variables, own$arguments(unit_rows(design$rows, units)))
    arguments <- lapply(variables, law$arguments(unit_rows(reference, units)))
    own_means <- lapply(own_arguments, `[[`, "predictor")
    means <- lapply(variables, function(j) {
      if (j <= last && !strategy$restates) {
        return(own_means[[j]])
      }
      strategy$mean(
        own = own_means, reference = lapply(arguments, `[[`, "predictor"), j = j,
        last = last - length(design$outcomes) + design$outcome[j], first = design$outcome[j]
      )
    })
    list(
      units = units, last = last, own = own, law = law, at_random = strategy$is_at_random,
      arguments = Map(replace, arguments, "predictor", lapply(means, list)),
      own_arguments = own_arguments, gaps = Map(`-`, own_means, means)
    )
  })
}

# The errors about the strategy's mean, from the `errors` about the own.
rebuilt_errors <- function(errors, block) {
  whitened <- function(values, whitening, j, variables) {
    Reduce(`+`, lapply(variables, function(k) whitening[, j, k] * values[[k]]), 0)
  }
  rebuilt <- Map(`+`, errors, block$gaps)
  for (j in setdiff(seq_along(errors), seq_len(block$last))) {
    innovation <- whitened(errors, block$own$whitening, j, seq_len(j))
    rebuilt[[j]] <- (innovation - whitened(rebuilt, block$law$whitening, j, seq_len(j - 1))) /
      block$law$whitening[, j, j]
  }
  rebuilt
}

# The joint law of a block's variables: the own arm's up to the last, and the strategy's after it.
# By variable it has the margins' `arguments`, the `centres` of the errors about those, and their
# `sd`. Their `precision` is an array of draws by variables by variables.
block_law <- function(block) {
  p <- length(block$gaps)
  before <- seq_len(block$last)
  whitening <- block$law$whitening
  whitening[, before, ] <- block$own$whitening[, before, ]
  centres <- rebuilt_errors(lapply(block$gaps, `*`, 0), block)
  sd <- block$law$sd
  sd[, before] <- block$own$sd[, before]
  product <- function(a, b) rowSums(matrix(whitening[, , a] * whitening[, , b], ncol = p))
  list(
    arguments = replace(block$arguments, before, block$own_arguments[before]),
    centres = replace(centres, before, lapply(centres[before], `*`, 0)), sd = sd,
    precision = array(mapply(product, rep(1:p, p), rep(1:p, each = p)), dim(whitening))
  )
}

# Each block gains the normal `scores` of its variables, of which those after `kept` replace the
# draws at random. A block that is at random and has no values of its own matters only to a shift.
dropout_blocks <- function(draws, design, plan, laws) {
  has_later <- rowSums(!is.na(plan$y) & is.na(design$rows$y)) > 0
  units <- which(plan$last < ncol(plan$y) & !has_later | has_later & rowSums(is.na(plan$y)) > 0)
  lapply(patient_blocks(draws$fit, design, plan, laws, units, has_later), function(block) {
    if (has_later[block$units[1]]) {
      return(with_redrawn_scores(block, draws, plan))
    }
    variables <- seq_along(block$gaps)
    errors <- rebuilt_errors(block = block, lapply(variables, function(j) {
      variable_slice(draws$scores, j, block$units) * block$own$sd[, j]
    }))
    block$scores <- lapply(variables, function(j) errors[[j]] / block$law$sd[, j])
    c(block, kept = block$last)
  })
}

with_redrawn_scores <- function(block, draws, plan) {
  law <- block_law(block)
  count <- length(draws$chosen)
  p <- length(law$centres)
  by_cell <- function(values) values[rep(seq_len(count), length(block$units)), , drop = FALSE]
  sd <- by_cell(law$sd)
  centres <- matrix(unlist(law$centres), ncol = p)
  # The core takes errors over their standard deviations under the joint law.
  spread <- by_cell(sqrt(t(apply(law$precision, 1, function(own) diag(invert(own))))))
  y <- decoded(draws$fit, plan$y[block$units, , drop = FALSE])
  limits <- lapply(score_limits(block$own$fit, y, law$arguments), function(scores) {
    (scores * sd - centres) / spread
  })
  upper <- which(upper.tri(diag(p), diag = TRUE))
  matrices <- list(
    encoding = "precision", order = p, size = rep(length(upper), count), index = integer(),
    value = c(t(matrix(law$precision, count)[, upper]))
  )
  drawn <- with_core_errors(cpp_bounded_scores(
    matrices, seq_len(count), row_df(block$own$fit, draws$chosen), limits$lower, limits$upper,
    bitwXor(draws$fit$settings$seed, block$units[1])
  ))
  scores <- (drawn$value * spread + centres) / sd
  block$scores <- lapply(seq_len(p), function(j) matrix(scores[, j], count))
  c(replace(block, c("arguments", "at_random"), list(law$arguments, FALSE)), kept = 0)
}

# The values of variable j, with a row per draw. `shifts` is from delta_shifts().
imputed_variable <- function(draws, blocks, shifts, j) {
  values <- variable_slice(draws$values, j)
  for (block in Filter(function(block) j > block$kept, blocks)) {
    shift <- shifts[block$units, j] * (j > block$last)
    if (block$at_random && all(shift == 0)) next
    given <- block$arguments[[j]]
    given$predictor <- given$predictor + rep(shift, each = nrow(values))
    from_scores <- margin_of(block$law$fit, j)$from_scores
    values[, block$units] <- do.call(from_scores, c(block$scores[j], unname(given)))
  }
  values
}

# Those `values`, with the ones that the `plan` keeps or carries in their places.
with_known_values <- function(values, fit, plan, j) {
  known <- ifelse(is.na(plan$carried[, j]), decoded(fit, plan$y)[, j], plan$carried[, j])
  values[, !is.na(known)] <- rep(known[!is.na(known)], each = nrow(values))
  values
}

# Whether a `plan` does anything but fill the fitted table at random.
departs_from_fit <- function(plan, design) {
  !all(strategies_have(plan$strategy, "is_at_random")) ||
    !identical(is.na(plan$y), is.na(design$rows$y)) || any(plan$failed, !is.na(plan$carried))
}

# For each of the `plans`, a function of the `shifts` and a variable's number, which gives its
# completed values with a row per draw. They all start from the same draws, which are the attribute
# "draws". Unless those are `wanted`, a complete table needs none.
imputers <- function(fit, design, plans, ndraws, seed, shifted, wanted = FALSE) {
  if (!anyNA(design$rows$y) && !wanted) {
    return(lapply(plans, function(plan) {
      function(shifts, j) with_known_values(matrix(0, ndraws, nrow(plan$y)), fit, plan, j)
    }))
  }
  draws <- draws_at_random(fit, design$rows, ndraws, seed)
  departs <- shifted | vapply(plans, departs_from_fit, NA, design)
  laws <- if (any(departs)) group_laws(draws)
  structure(draws = draws, Map(function(plan, departs) {
    blocks <- if (departs) dropout_blocks(draws, design, plan, laws)
    function(shifts, j) with_known_values(imputed_variable(draws, blocks, shifts, j), fit, plan, j)
  }, plans, departs))
}
