# The covariates of visits that were missed, and of patients as if they were in another arm.

covariate_names <- function(fit, design) {
  recipe <- fit$data$formula
  intersect(c(all.vars(recipe$terms), all.vars(recipe$whole[[3]])), names(design$frame))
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
  design <- with_usual_exposures(design, fit)
  cells <- frame_cells(design)
  missed <- which(rowSums(matrix(is.na(design$rows$y)[c(cells)], nrow(cells))) > 0)
  gaps <- lapply(design$frame[covariates], function(column) {
    missed[!stats::complete.cases(column)[missed]]
  })
  design$unknown <- Filter(length, gaps)
  known <- setdiff(missed, unlist(gaps))
  if (length(known) > 0 && ncol(design$rows$x) > 0) {
    covariates <- visit_covariates(fit, design$frame[known, , drop = FALSE])
    design$rows$x[c(cells[known, ]), ] <- covariates$x
  }
  if (length(design$unknown) == 0 && !is.null(fit$data[["terms"]])) {
    design$rows$terms <- with_covariates(design, fit, design$frame)$terms
  }
  design
}

# A number that only the offset uses, and that is unknown at a visit, is that visit's median.
with_usual_exposures <- function(design, fit) {
  exposures <- all.vars(fit$data$terms$.offset$recipe$terms)
  covariates <- all.vars(fit$data$formula$terms)
  for (name in setdiff(intersect(exposures, names(design$frame)), covariates)) {
    column <- design$frame[[name]]
    if (!is.numeric(column) || !is.null(dim(column))) next
    usual <- stats::ave(column, design$time, FUN = function(own) stats::median(own, na.rm = TRUE))
    design$frame[[name]] <- ifelse(is.na(column), usual, column)
  }
  design
}

# The line of the design for each row of the frame, with a column for each outcome.
frame_cells <- function(design) {
  count <- length(design$outcomes)
  units <- length(design$ids)
  outer(design$unit + units * count * (design$time - 1), units * (seq_len(count) - 1), "+")
}

# The design's rows, with the covariates and terms of another `frame` like its own.
with_covariates <- function(design, fit, frame) {
  rows <- design$rows
  found <- visit_covariates(fit, frame)
  lines <- order(frame_cells(design))
  rows$x[] <- found$x[lines, ]
  rows$terms <- term_lines(found$terms, lines)
  rows
}

visit_covariates <- function(fit, frame) {
  recipe <- fit$data$formula
  found <- tryCatch(
    list(x = new_design(recipe, frame), terms = new_terms(fit, frame)),
    corbayes_input_error = function(error) {
      abort_input(
        "The covariates of a missed visit cannot be used. ",
        gsub("`newdata`", "`data`", conditionMessage(error), fixed = TRUE),
        ". If only patients with no response have such a value, refit without them."
      )
    }
  )
  stacked_covariates(found, recipe[["outcomes"]])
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

# The rows with each unit in the arm of that number. A covariate that the time determines in those
# arms follows them, such as a dose, or a product with an arm's indicator. The attribute "moved"
# names such covariates.
arm_rows <- function(fit, design, arms) {
  key <- arm_time_key(design)
  moved <- arm_time_key(design, arms)
  frame <- design$frame
  names <- Filter(x = covariate_names(fit, design), function(name) {
    !any(differs_from_donor(frame[[name]], donor_rows(frame[[name]], key))[key %in% moved])
  })
  frame[names] <- lapply(frame[names], take_rows, match(moved, key))
  has_design <- !is.null(fit$data$formula) && ncol(design$rows$x) > 0
  structure(if (has_design) with_covariates(design, fit, frame) else design$rows, moved = names)
}

# Without a reference, the first arm serves.
reference_rows <- function(fit, design) {
  arm_rows(fit, design, design$references[design$arms] %||% rep(1L, length(design$ids)))
}

# Whether the model lets the arms have different means.
models_arms <- function(fit, design) {
  own_means <- !is.null(fit$by) && !has_common_mean(fit)
  own_means || !isTRUE(all.equal(reference_rows(fit, design)$x, design$rows$x, tolerance = 1e-12))
}

# The same, allowing for terms that hold the arm and cannot be moved, as one of arm by sex does.
spans_arms <- function(fit, design) {
  in_first <- rep_len(as.integer(design$arms) == 1, nrow(design$rows$x))
  nlevels(design$arms) == 1 || models_arms(fit, design) ||
    max(abs(qr.resid(qr(design$rows$x), in_first * 1))) < 1e-8
}

# For each unit, the number of the group of `by` that it would be in, were it in the arm of that
# number.
arm_groups <- function(design, arms) {
  own <- unit_group_numbers(design)
  groups <- own
  for (arm in unique(arms)) {
    offered <- unique(own[as.integer(design$arms) == arm])
    if (length(offered) == 1) groups[arms == arm] <- offered
    if (!all(groups[arms == arm] %in% offered)) {
      abort_input(
        "The arm ", quote_names(levels(design$arms)[arm]), " has several groups of `by` to ",
        "itself, so its matrix is not defined. Refit with `by` as the arm, or as a factor whose ",
        "levels are in every arm."
      )
    }
  }
  groups
}
