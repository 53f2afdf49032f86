# Screens every parameter of a fit. R/run-convergence.R judges the result.

# With more variables, inverting every draw would cost more than sampling it.
most_inverted <- 128L
most_screened_values <- 2e7
# Above this share of equal draws, ranks say little, and a quantity is judged as a probability.
mostly_tied <- 0.9

# `model` has the `support` of the prior on graphs, and so has each of its `terms`.
diagnose <- function(fit, model, threads = 1L) {
  fit$diagnostics <- NULL
  groups <- lapply(group_fits(fit), diagnose_group, model$support, threads)
  terms <- Map(diagnose_group, effects_fits(fit), lapply(model$terms, `[[`, "support"), threads)
  modes <- lapply(c(groups, terms), `[[`, "modes")
  alarm <- vapply(modes, function(own) sum(2 * length(own$missed), own$dense_share), numeric(1))
  table <- bind_groups(lapply(groups, `[[`, "table"))
  if (length(terms) > 0) table$of <- rep("residual", nrow(table))
  for (name in names(terms)) {
    own <- terms[[name]]$table
    own$variable <- sprintf("%s%s", draw_prefix(fit, name), own$variable)
    own$of <- rep(name, nrow(own))
    if (!is.null(fit$by)) own$by <- rep(NA, nrow(own))
    table <- rbind(table, own)
  }
  list(table = table, modes = modes[[which.max(alarm)]])
}

diagnose_group <- function(fit, support, threads) {
  # A draw too near a singular matrix to be inverted must not cost the user the fit.
  table <- tryCatch(
    screen_parameters(fit, screened_members(fit), threads),
    corbayes_numerical_error = function(error) {
      screen_parameters(fit, screened_members(fit, invert = FALSE), threads)
    }
  )
  list(table = table, modes = describe_modes(fit, support))
}

# A fit of format 1 was saved with the diagnostics of only a few parameters.
fit_diagnostics <- function(fit) {
  fit <- check_fit(fit)
  if (!is.null(fit$diagnostics$table)) {
    return(fit$diagnostics)
  }
  diagnose(fit, prepare_prior(fit$prior, fit$variables))
}

# The members of each family, which between them determine every draw.
screened_members <- function(fit, invert = fit$variables$p <= most_inverted) {
  p <- fit$variables$p
  families <- rlang::set_names(c(default_families(fit), intersect("group", names(fit$draws))))
  members <- lapply(families[invert | families != "cor"], family_members, fit = fit)
  pairs <- which(upper.tri(diag(p)))
  drawn <- stored_mean(fit, "edge")[pairs]
  # The Monte Carlo error of a probability is hardly above the probability itself.
  rare <- if (invert) 0 else 0.01
  if (fit$matrices$encoding == "pac") members$pac <- pac_members(fit)
  if (!invert) {
    if (is.null(members$pac)) members$pcor <- name_cells("pcor", pairs[drawn > rare], p)
    if (!is.null(members$sd) && is.null(fit$draws$sd)) {
      members$sd <- NULL
      members$precision <- name_cells("precision", seq(1L, p * p, p + 1L), p)
    }
  }
  members$edge <- name_cells("edge", pairs[drawn > rare & drawn < 1 - rare], p)
  if (!is.null(fit$draws[["block"]]) && invert) {
    members$same_block <- name_cells("same_block", pairs, p)
  }
  members
}

# A list of use(cells) for batches of the `cells`.
in_batches <- function(fit, cells, use) {
  size <- max(1, most_screened_values %/% draw_count(fit))
  lapply(unname(split(cells, (seq_along(cells) - 1) %/% size)), use)
}

screen_parameters <- function(fit, members, threads) {
  tables <- Map(function(family, members) {
    in_batches(fit, members, function(own) screen_family(own, fit, family, usable_threads(threads)))
  }, names(members), members)
  table <- do.call(rbind, unname(unlist(tables, recursive = FALSE)))
  rownames(table) <- NULL
  table
}

# A row for each member that varies or is frozen. Besides the columns of convergence(), it has
# - probability_error: for an indicator its `mcse`, and for any other quantity that is mostly tied,
#   the error that its effective size implies for the probability of the tie;
# - frozen: whether a chain held it still, though it is continuous.
screen_family <- function(members, fit, family, threads) {
  values <- bare_family_draws(fit, family, members, threads)
  # That of the identity is zero only to a rounding error, which drifts.
  if (family == "log_det") values[abs(values) < 1e-9] <- 0
  if (family == "group") {
    values[] <- apply(values + 1, 2, function(label) label == which.max(tabulate(label)))
  }
  indicator <- family %in% c("edge", "group", "same_block", "last_regime")
  found <- as.data.frame(t(cpp_diagnostics(values, fit$settings$chains, threads, !indicator)))
  names(found) <- c("rhat", "ess_bulk", "ess_tail", "mcse", "sd", "tied", "frozen")
  found[is.na(found)] <- NA
  varies <- found$sd > 0 & !is.na(found$sd)
  continuous <- !indicator && !family %in% c("n_edges", "n_groups")
  # Other families have members that the model fixes.
  frozen <- continuous & found$frozen > 0 & (varies | family %in% matrix_families)
  as_probability <- indicator | (found$tied > mostly_tied & !frozen)
  found[as_probability, c("rhat", "ess_bulk", "ess_tail")] <- NA
  scale <- if (indicator) 1 else sqrt(found$tied * (1 - found$tied)) / found$sd
  data.frame(
    variable = names(members), found[1:4], family = family,
    probability_error = ifelse(as_probability, found$mcse * scale, NA), frozen = frozen
  )[varies | frozen, ]
}

# The columns of summary()'s `diagnostics`.
brief_diagnostics <- function(fit) {
  table <- fit$diagnostics$table
  brief <- data.frame(variable = table$variable, rhat = table$rhat, ess = table$ess_bulk)
  brief$by <- table$by
  fit$diagnostics$monitored %||% brief
}
