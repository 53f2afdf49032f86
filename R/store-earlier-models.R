# Formats 1 and 2 had a class of sampler for each model. These convert what they saved.

# A fit whose class said which parts it had.
with_named_parts <- function(fit) {
  if (inherits(fit, "corbayes_student")) fit$row_scale <- "t"
  if (inherits(fit, "corbayes_volatility")) fit$row_scale <- "volatility"
  if (inherits(fit, "corbayes_network") && !matrix_has_scales(fit)) fit$latent_units <- TRUE
  if (inherits(fit, "corbayes_mixed")) mixed_fit_in_parts(fit) else fit
}

# The variables and the matrix of a mixed model were its random effects'.
mixed_fit_in_parts <- function(fit) {
  old <- fit$data
  name <- deparse1(old$random$unit)
  term <- list(
    kind = "effects", recipe = old$random, factor = old$random$unit, labels = levels(old$unit),
    count = nlevels(old$unit), by_line = list(z = old$z, level = as.integer(old$unit))
  )
  fit$data[c("z", "random")] <- NULL
  fit$data <- as_single_response(c(fit$data, list(terms = stats::setNames(list(term), name))))
  fit$data$formula$whole <- old$random$whole

  stored <- intersect(c("draws", "matrices", "sums", "surplus"), names(fit))
  part <- c(fit[stored], fit["variables"])
  is_own <- names(fit$draws) %in% response_families
  part$draws <- fit$draws[!is_own]
  fit[c("draws", "matrices", "sums")] <- list(
    fit$draws[is_own], c(list(encoding = "precision"), unit_matrices(draw_count(fit))), list()
  )
  if (!is.null(fit$surplus)) {
    halves <- lapply(fit$surplus, mixed_draws_in_parts, fit$variables$p)
    fit$surplus <- lapply(halves, `[[`, "response")
    part$surplus <- lapply(halves, `[[`, "effects")
  }
  by_term <- function(value) stats::setNames(list(value), name)
  fit[c("term_parts", "effects_prior", "term_notes", "main_term")] <- list(
    by_term(part), by_term(fit$prior), by_term(fit$notes), name
  )
  fit[c("prior", "margins", "variables", "n", "arg")] <- list(
    prior_single(), "normal", new_variables(1L, colnames(old$y)), nrow(old$y), "data"
  )
  fit$notes <- NULL
  of_response <- fit$diagnostics$table$family %in% response_families
  fit$diagnostics$table$of <- ifelse(of_response, "residual", name)
  fit
}

response_families <- c("coef", "sigma")

# So many draws of the matrix of a single variable.
unit_matrices <- function(count) {
  list(order = 1L, size = rep(1L, count), index = integer(), value = rep(1, count))
}

mixed_draws_in_parts <- function(draws, order) {
  is_own <- names(draws$families) %in% response_families
  list(
    response = c(list(families = draws$families[is_own]), unit_matrices(length(draws$size))),
    effects = replace(draws, c("families", "order"), list(draws$families[!is_own], order))
  )
}

mixed_chain_in_parts <- function(chain, order) {
  of_chain <- c("state", "error", "numerical")
  parts <- mixed_draws_in_parts(chain[setdiff(names(chain), of_chain)], order)
  parts$response[c("sums", "kept")] <- list(list(), chain$kept)
  chain_of_parts(unname(parts), chain[intersect(of_chain, names(chain))])
}

# What a checkpoint knew of a mixed model.
as_earlier_mixed_spec <- function(spec) {
  effects <- spec$scales$terms[[1]]
  replace(spec, c("prior", "margins", "variables", "n"), list(
    spec$effects_prior[[1]], rep("normal", effects$p), effects, spec$data$terms[[1]]$count
  ))
}

# A state with the fields that `model` has. Their conversion needs its designs.
in_present_layout <- function(state, model, plan) {
  if (!isTRUE(state$has_earlier_layout)) {
    return(state)
  }
  state$has_earlier_layout <- NULL
  fields <- state$fields
  fields <- if (!is.null(fields$error_variance)) {
    mixed_fields(fields, model$regressions[[1]])
  } else if (any(endsWith(names(fields), "margin_position"))) {
    copula_fields(fields, model$regressions)
  }
  if (is.null(fields)) {
    return(state)
  }
  # A chain that is started from these fields keeps its own start for those that they lack.
  start <- list(fields = fields, stream = "", iteration = 0, number = state$number)
  chains <- with_core_errors(cpp_start_chains(model$handle, list(start), plan))
  on.exit(cpp_release_chains(chains))
  replace(state, "fields", list(cpp_collect_chains(chains)[[1]]$state$fields))
}

# The coefficients were not state, as each draw of them had the effects integrated out. Least
# squares given the effects stands in for the last one.
mixed_fields <- function(fields, rows) {
  own <- rows$terms[[1]]$by_line
  effects <- matrix(fields$latent, ncol = ncol(own$z), byrow = TRUE)
  left <- rows$y - rowSums(own$z * effects[own$level, , drop = FALSE])
  of_chain <- c("divergences", "warmup_repeats", "repeats", "cost")
  c(
    stats::setNames(fields, paste0("effects1_", names(fields))), fields[of_chain],
    list(
      effects1_effects = as.vector(effects), sd = sqrt(fields$error_variance),
      coef = as.vector(crossprod(rows$x, left)) / colSums(rows$x^2)
    )
  )
}

# Every column was sampled by its score, in one Hamiltonian step. Those that shift now have their
# predictor in their latent value, and have left that step. It is NULL if there are none.
copula_fields <- function(fields, groups) {
  kinds <- vapply(groups[[1]]$margins, `[[`, "", "name")
  has_step <- !all(kinds %in% c("normal", "ordinal", "rank"))
  shifted <- which(kinds == "ordinal" | (kinds == "normal" & !has_step))
  if (length(shifted) == 0) {
    return(NULL)
  }
  prefixes <- group_fields("", groups)
  of_group <- function(name, g) fields[[paste0(prefixes[g], name)]] %||% fields[[name]]
  for (g in seq_along(groups)) {
    rows <- groups[[g]]
    latent <- matrix(of_group("latent", g), nrow(rows$y))
    predictor <- widened(rows$x %*% matrix(of_group("coef", g), ncol(rows$x)), rows$regressed, 0)
    sd <- replace(rep(1, length(kinds)), kinds %in% c("normal", "t"), of_group("sd", g) %||% 1)
    latent[, shifted] <- (predictor + sweep(latent, 2, sd, "*"))[, shifted]
    exact <- col(latent) %in% shifted & kinds[col(latent)] == "normal" & !is.na(rows$y)
    fields[[paste0(prefixes[g], "latent")]] <- as.vector(replace(latent, exact, rows$y[exact]))
  }
  fields$cutpoint <- of_group("cutpoint", 1)
  fields[!grepl("margin_(position|score_gram|own_information)$", names(fields))]
}
