# Rows in groups. A fit without groups is built as one group.

grouping_spec <- function(data, share) {
  share <- check_share(share)
  if (!is.null(data$group)) {
    return(list(levels = levels(data$group), share = share))
  }
  if (share != "nothing") abort_input("`share` is for rows in groups. Give their labels as `by`.")
}

# A caller may pass on the first two choices as its own default.
check_share <- function(share) {
  if (identical(share, c("nothing", "correlation"))) share <- "nothing"
  check_choice(share, c("nothing", "correlation", "edges"), "share")
}

has_group_in_formula <- function(data) {
  any(data$by_column %in% all.vars(data$formula$terms))
}

# Groups that share edges have their own means and cutpoints, or a difference in those would pass
# for one in the edges. In long data, the formula must say how the means differ.
with_joint_networks <- function(spec) {
  if (is.null(spec$call[["prior"]])) spec$prior <- prior_adaptive(factors = 0)
  check_joint_prior(spec$prior, length(spec$by$levels))
  if (!has_common_mean(spec) || spec$data$shared) {
    return(spec)
  }
  if (!has_group_in_formula(spec$data)) {
    spec$data$own_means <- TRUE
  } else if (any(lengths(spec$data$coding) > 2)) {
    abort_input(
      "With `share = \"edges\"`, each group has its own coefficients and cutpoints. Drop ",
      quote_names(spec$data$by_column), " from the formula."
    )
  }
  spec
}

# Otherwise each group has its own coefficients and cutpoints.
has_common_mean <- function(spec) {
  !is.null(spec$by) && !is.null(spec$data$formula) && is.null(spec$data$own_means)
}

# The names that the core's state has for a field of each of `groups`.
group_fields <- function(name, groups) {
  if (length(groups) == 1) name else paste0(seq_along(groups), ":", name)
}

# A list of use(g) for each group's number. Its errors and warnings name the group.
for_each_group <- function(spec, use) {
  if (is.null(spec$by)) {
    return(list(use(1L)))
  }
  sizes <- tabulate(spec$data$group, length(spec$by$levels))
  lapply(seq_along(spec$by$levels), function(g) {
    size <- sizes[g]
    where <- paste0(
      "In the group ", quote_names(spec$by$levels[g]), " of `by`, with ", size,
      if (spec$data$shared) " unit" else " row", if (size != 1) "s", ": "
    )
    withCallingHandlers(
      use(g),
      corbayes_input_error = function(error) abort_input(where, conditionMessage(error)),
      corbayes_separation_warning = function(warning) {
        warn_input("separation", where, conditionMessage(warning))
        invokeRestart("muffleWarning")
      }
    )
  })
}

# `units` has the numbers of each group's units. Finding them once keeps the work linear in the
# rows.
group_spec <- function(spec, g, units = group_units(spec$data$group)) {
  # The days of regimes have no labels, and each regime has them all.
  if (!is.null(spec$data$group)) {
    spec$data <- unit_rows(spec$data, units[[g]])
    if (!has_common_mean(spec)) spec$data <- with_own_levels(spec$data)
  }
  if (!is.null(spec$scales)) {
    spec$scales <- list(whole = spec$scales$groups[[g]], terms = spec$scales$terms)
  }
  # A group's prior odds depend on how many it was fitted with.
  if (identical(spec$by$share, "edges")) spec$joint_groups <- length(spec$by$levels)
  spec$by <- NULL
  spec
}

group_units <- function(group) {
  if (!is.null(group)) split(seq_along(group), group)
}

group_regressions <- function(spec, whole) {
  if (is.null(spec$by)) {
    return(list(whole))
  }
  units <- group_units(spec$data$group)
  fitted_units <- group_units(whole$group)
  for_each_group(spec, function(g) {
    own <- group_spec(spec, g, units)
    if (sum(rowSums(!is.na(own$data$y)) > 0) < 2) {
      abort_input("It is too small, as every prior needs two. Merge it with another, or drop it.")
    }
    if (!has_common_mean(spec)) {
      return(prepare_regression(own))
    }
    regression_rows(whole, fitted_units[[g]], own, own$scales$whole$spread)
  })
}

# As prepare_prior(), for the matrices of all the groups.
group_priors <- function(spec, groups) {
  if (identical(spec$by$share, "correlation")) {
    return(shared_prior(spec, groups))
  }
  if (identical(spec$by$share, "edges")) {
    return(joint_networks_prior(spec, groups))
  }
  priors <- for_each_group(spec, function(g) matrix_prior(spec, groups[[g]]$variables))
  added <- spec$added_row
  if (!is.null(added)) {
    priors[[added$group]]$handle <- cpp_with_added_row(priors[[added$group]]$handle, added)
  }
  model <- priors[[1]]
  if (length(priors) > 1) model$handle <- cpp_separate_matrices(lapply(priors, `[[`, "handle"))
  model
}

# The prior is prepared for the geometric mean of the groups' scales.
shared_prior <- function(spec, groups) {
  each <- lapply(groups, `[[`, "variables")
  sizes <- vapply(groups, function(regression) as.double(regression$n), numeric(1))
  spreads <- vapply(each, `[[`, each[[1]]$spread, "spread")
  variables <- replace(each[[1]], c("spread", "freedom"), list(
    exp(drop(log(spreads) %*% sizes) / sum(sizes)), sum(vapply(each, `[[`, numeric(1), "freedom"))
  ))
  if (!matrix_has_scales(spec) || !is.null(spec$fixed_sd)) {
    model <- matrix_prior(spec, variables)
    return(replace(model, "handle", list(cpp_shared_matrix(model$handle))))
  }
  model <- prepare_prior(spec$prior, variables)
  variance <- variance_prior(spec$margin_prior, list(spread = spreads))
  model$handle <- cpp_shared_correlation(
    model$handle, spec$prior$on == "covariance", variance$shape, variance$rate
  )
  if (spec$prior$on == "correlation") {
    model$init$sd <- function(sd) check_sd(sd, variables, "init$sd")
  }
  model
}

joint_networks_prior <- function(spec, groups) {
  variables <- lapply(groups, `[[`, "variables")
  prior <- joint_prior(spec$prior, variables)
  scales <- if (stores_covariance(spec)) {
    "free"
  } else if (is_expandable(spec)) {
    "expanded"
  } else {
    "fixed"
  }
  sd <- if (!is.null(spec$fixed_sd)) check_sd(spec$fixed_sd, variables[[1]], "sd")
  list(
    handle = cpp_joint_matrices(prior, scales, as.double(sd)), support = prior$graph, init = list()
  )
}
