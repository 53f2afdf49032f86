# The covariates of visits that were missed, and of patients as if they were in the reference arm.

covariate_names <- function(fit, design) {
  intersect(all.vars(fit$data$formula$terms), names(design$frame))
}

# The keys on which a covariate may depend, and so be known at a visit that has no row.
visit_keys <- function(design) {
  c(list(design$unit, design$time), if (!is.null(design$arms)) list(arm_time_key(design)))
}

arm_time_key <- function(design, arms = design$arms) {
  as.integer(arms)[design$unit] + nlevels(design$arms) * design$time
}

# Fills the `wanted` rows of `column` from those with the same key, if some key determines it.
carried_over <- function(column, wanted, keys) {
  for (key in keys) {
    donors <- donor_rows(column, key)
    if (!any(differs_from_donor(column, donors))) {
      return(take_rows(column, ifelse(wanted, donors, seq_along(key))))
    }
  }
  column
}

# The same for a column outside the model, whose NA may mean that it does not apply. A key
# determines it only if it is on all the rows of most keys that have it on any, and it then fills
# the `absent` rows of those alone.
carried_if_recorded <- function(column, absent, keys) {
  recorded <- stats::complete.cases(column)
  for (key in keys) {
    shares <- tapply(recorded[!absent], key[!absent], mean)
    telling <- shares > 0 & tapply(recorded[!absent], key[!absent], length) > 1
    donors <- donor_rows(column, key)
    if (isTRUE(mean(shares[telling] == 1) > 0.5) && !any(differs_from_donor(column, donors))) {
      whole <- key %in% sort(unique(key[!absent]))[shares == 1]
      return(take_rows(column, ifelse(absent & whole, donors, seq_along(key))))
    }
  }
  column
}

# The design of a cell whose covariates stay unknown is NA, and `unknown` names them.
with_absent_visits <- function(design, fit) {
  recipe <- fit$data$formula
  covariates <- covariate_names(fit, design)
  keys <- visit_keys(design)
  for (name in setdiff(names(design$frame), setdiff(all.vars(recipe$formula[[2]]), covariates))) {
    design$frame[[name]] <- if (name %in% c(covariates, design$arm)) {
      carried_over(design$frame[[name]], design$absent | name %in% covariates, keys)
    } else {
      carried_if_recorded(design$frame[[name]], design$absent, keys)
    }
  }
  missed <- which(is.na(design$rows$y))
  gaps <- lapply(design$frame[covariates], function(column) {
    missed[!stats::complete.cases(column)[missed]]
  })
  design$unknown <- Filter(length, gaps)
  known <- setdiff(missed, unlist(gaps))
  if (length(known) > 0 && ncol(design$rows$x) > 0) {
    design$rows$x[known, ] <- visit_covariates(recipe, design$frame[known, , drop = FALSE])
  }
  design
}

visit_covariates <- function(recipe, frame) {
  tryCatch(new_design(recipe, frame), corbayes_input_error = function(error) {
    abort_input(
      "The covariates of a missed visit cannot be used. ",
      gsub("`newdata`", "`data`", conditionMessage(error), fixed = TRUE),
      ". If only patients with no response have such a value, refit without them."
    )
  })
}

describe_unknown <- function(design) {
  cell <- design$unknown[[1]][1]
  paste0(
    "The covariate ", quote_names(names(design$unknown)), " is unknown at a missed visit, as for ",
    "the patient ", quote_names(design$ids[design$unit[cell]]), " at the time ",
    quote_names(design$times[design$time[cell]]), ". Only a covariate that is constant for each ",
    "patient, or for each time, is carried over. Give its values in rows with an NA response, ",
    "or refit without the covariate or the patient."
  )
}

require_known_visits <- function(design) {
  if (length(design$unknown) > 0) abort_input(describe_unknown(design))
  design
}

# The rows with every unit in the reference arm. A covariate that the time determines in that arm
# follows it, such as a dose, or a product with the arm's indicator.
reference_rows <- function(fit, design) {
  rows <- design$rows
  key <- arm_time_key(design)
  moved <- arm_time_key(design, rep(match(design$reference, levels(design$arms)), nrow(rows$y)))
  frame <- design$frame
  for (name in covariate_names(fit, design)) {
    varies <- differs_from_donor(frame[[name]], donor_rows(frame[[name]], key))
    if (!any(varies[key == moved])) {
      frame[[name]] <- take_rows(frame[[name]], match(moved, key))
    }
  }
  if (!is.null(fit$data$formula) && ncol(rows$x) > 0) {
    rows$x[] <- visit_covariates(fit$data$formula, frame)
  }
  rows
}

# Whether the model lets the arms have different means.
models_arms <- function(fit, design) {
  own_means <- !is.null(fit$by) && !has_common_mean(fit)
  own_means || !isTRUE(all.equal(reference_rows(fit, design)$x, design$rows$x, tolerance = 1e-12))
}

# The same, allowing for terms that hold the arm and cannot be moved, as one of arm by sex does.
spans_arms <- function(fit, design) {
  in_reference <- (design$arms == design$reference)[design$unit]
  models_arms(fit, design) || max(abs(qr.resid(qr(design$rows$x), in_reference * 1))) < 1e-8
}

# For each unit, the number of the group of `by` that it would be in, were it in the reference arm.
reference_groups <- function(design) {
  groups <- as.integer(design$rows$group %||% rep(1, length(design$ids)))
  offered <- unique(groups[design$arms == design$reference])
  if (length(offered) == 1) {
    return(rep(offered, length(groups)))
  }
  if (!all(groups %in% offered)) {
    abort_input(
      "The reference arm has several groups of `by` to itself, so its matrix is not defined. ",
      "Refit with `by` as the arm, or as a factor whose levels are all in the reference arm."
    )
  }
  groups
}
