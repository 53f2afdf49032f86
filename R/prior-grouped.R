#' Common and grouped correlation priors
#'
#' The correlations fall into classes. Each is normal about the mean of its class, subject to the
#' matrix being positive definite. A class has a mean `mu` with a normal prior and a variance
#' `sigma2` with an inverse-gamma prior.
#'
#' * `prior_common()` has one class.
#' * `prior_grouped_correlations()` puts each pair of variables in a group, which is its class.
#' * `prior_grouped_variables()` puts each variable in a group. There is a class within each group
#'   and one between each two.
#'
#' Read the groups with [group_probs()], and see them with `plot(fit, "groups")`.
#'
#' @section The prior:
#' With \eqn{c(i, j)} the class of a pair, model (1) of Liechty, Liechty and Müller (2004) is
#' \deqn{p(R \mid \mu, \sigma^2) \propto \prod_{i<j} N(r_{ij}; \mu_{c(i,j)}, \sigma^2_{c(i,j)})}{
#' p(R | mu, sigma2) = const prod N(r[i, j]; mu[c(i, j)], sigma2[c(i, j)])}
#' on the positive definite matrices. Its normalising constant depends on \eqn{\mu} and
#' \eqn{\sigma^2} and has no closed form, so `normalizer` chooses how to treat it.
#'
#' @section Defaults:
#' Each \eqn{\mu} is normal with mean 0 and standard deviation 0.5. Each \eqn{\sigma^2} is inverse
#' gamma with the shape 3 and the scale 0.05, which spreads a class's correlations by about 0.15.
#' There are two equally likely groups, and `normalizer` is `"shadow"`, which the next section
#' explains.
#'
#' @section The normalising constant:
#' * `"exact"` targets model (1) of the paper. The law of the matrix is normalised for each value of
#'   the hyperparameters, which keep their stated priors.
#' * `"importance"` is an **approximation** to that model, with each constant estimated from 2,000
#'   fixed draws. A proposal under which none is positive definite is refused, and the printed fit
#'   says how many were.
#' * `"shadow"` is the paper's shadow prior, in which each correlation is normal about a latent one,
#'   with the ratio of normalising constants set to one. It adds `shadow_sd^2` to each class's
#'   variance, and imposes positive definiteness on the matrix and the hyperparameters jointly. This
#'   is a proper model, sampled exactly, but only an **approximation** to model (1): it favours
#'   means and variances that make the matrix positive definite.
#'
#' `"shadow"` serves any number of variables. The other two need positive definite draws from the
#' unconstrained prior, which grow rare beyond 10 to 20 variables; the fit then stops with an error,
#' and [last_fit()] has any draws.
#'
#' @section The number of groups:
#' Given several numbers of groups, the prior is uniform over them, and [group_count_probs()] is the
#' posterior. Groups may be empty. Under `"shadow"` the prior is uniform *after* the restriction to
#' positive definite matrices. That needs each number's probability of positive definiteness, an
#' **approximation** from a simulation of a few seconds whose error the printed fit states.
#'
#' @param mean_sd A positive number: the standard deviation of the normal prior on each class's
#'   mean.
#' @param mean A number between -1 and 1: the mean of that prior.
#' @param between A string. `"zero"` makes variables in different groups uncorrelated, and so the
#'   matrix block diagonal; `"free"` gives each two groups a class.
#' @param variance Two positive numbers: the shape and scale of the inverse-gamma prior on each
#'   class's variance.
#' @param normalizer A string: `"shadow"`, `"importance"` or `"exact"`.
#' @param shadow_sd A number, zero or more, used by `"shadow"` alone.
#' @param groups A whole number of groups, or a vector of the numbers to weigh. They include the
#'   group of `zero_group`.
#' @param ... The arguments of `prior_common()`.
#' @param zero_group `TRUE` to fix the last group at zero, or `FALSE`. A pair in it has a
#'   correlation of exactly zero, and a variable in it is uncorrelated with all others.
#' @param probs The prior probabilities of the groups: `NULL` for equal ones; a numeric vector with
#'   one per group; or a matrix with a column per group and a row per variable or pair. Pairs run in
#'   the order of [upper.tri()] and are named as `"a:b"`. Named rows are matched by name, and any
#'   that are left out have equal probabilities.
#' @return A prior, for any model and for [sample_prior()].
#' @references Liechty, J. C., Liechty, M. W. and Müller, P. (2004). Bayesian correlation
#'   estimation. *Biometrika* 91, 1-14.
#' @family priors
#' @examples
#' returns <- scatter_stats(73 * enron, 73)
#' known <- rbind(Exxon = c(1, 0), Citibank = c(0, 1))
#' fit <- fit_gaussian(returns, prior_grouped_variables(2, probs = known), sd = 1, seed = 1)
#' round(group_probs(fit), 2)
#' @export
prior_common <- function(mean_sd = 0.5, variance = c(3, 0.05),
                         normalizer = c("shadow", "importance", "exact"), shadow_sd = 0.01,
                         mean = 0) {
  normalizer <- check_choice(normalizer, c("shadow", "importance", "exact"), "normalizer")
  if (!is_numbers(shadow_sd) || shadow_sd < 0 || shadow_sd == Inf) {
    abort_value("shadow_sd", "a finite number of zero or more", shadow_sd)
  }
  if (!is_numbers(mean) || abs(mean) >= 1) abort_value("mean", "a number between -1 and 1", mean)
  prior <- new_prior(
    "grouped", "Common correlation", "correlation",
    mean_sd = check_positive(mean_sd, "mean_sd"),
    variance = check_positive(variance, "variance", lengths = 2L), normalizer = normalizer,
    shadow_sd = shadow_sd * (normalizer == "shadow"), groups = 1L, of_variables = TRUE,
    zero_group = FALSE
  )
  if (mean != 0) prior$mean_centre <- mean
  prior
}

#' @rdname prior_common
#' @export
prior_grouped_correlations <- function(groups = 2, ..., zero_group = FALSE, probs = NULL) {
  new_grouped_prior("correlations", groups, zero_group, probs, list(...))
}

#' @rdname prior_common
#' @export
prior_grouped_variables <- function(groups = 2, ..., zero_group = FALSE, probs = NULL,
                                    between = c("free", "zero")) {
  prior <- new_grouped_prior("variables", groups, zero_group, probs, list(...))
  if (check_choice(between, c("free", "zero"), "between") == "zero") {
    prior$in_blocks <- TRUE
    prior$label <- sub(")", ", block diagonal)", prior$label, fixed = TRUE)
  }
  prior
}

has_zero_cors <- function(prior) {
  isTRUE(prior$zero_group) || isTRUE(prior$in_blocks)
}

# Whether there is a class between each two groups, besides that within each.
has_between_classes <- function(prior) {
  prior$of_variables && is.null(prior$in_blocks)
}

new_grouped_prior <- function(items, groups, zero_group, probs, common) {
  known <- c(names(formals(prior_common)), "zero_group", "probs")
  if ("between" %in% names(common)) abort_input("`between` is for `prior_grouped_variables()`.")
  rlang::exec(check_no_dots, !!!common[!rlang::names2(common) %in% c(known, "")], known = known)
  prior <- do.call(prior_common, common)
  prior$zero_group <- check_flag(zero_group, "zero_group")
  if (!is.numeric(groups) || length(groups) == 0) abort_value("groups", "whole numbers", groups)
  prior$groups <- sort(unique(vapply(groups, check_count, integer(1), "groups", 1L + zero_group)))
  prior$of_variables <- items == "variables"
  prior$probs <- check_group_probs(probs, prior$groups)
  counts <- paste(prior$groups, collapse = " or ")
  prior$label <- paste0(
    "Grouped ", items, " (", counts, " groups", if (zero_group) ", one at zero", ")"
  )
  prior
}

check_group_probs <- function(probs, groups) {
  if (is.null(probs)) {
    return(NULL)
  }
  if (length(groups) > 1) abort_input("`probs` needs one number of `groups`, not several.")
  rows <- if (is.null(dim(probs))) t(probs) else as.matrix(probs)
  if (!is.numeric(rows) || ncol(rows) != groups || anyNA(rows) || any(rows < 0)) {
    abort_value("probs", paste("probabilities for", groups, "groups, a column each"), probs)
  }
  if (any(abs(rowSums(rows) - 1) > 1e-6)) abort_input("Each row of `probs` must sum to 1.")
  rows
}

group_items <- function(prior, variables) {
  names <- variables$names
  if (prior$of_variables) {
    names
  } else {
    outer(names, names, paste, sep = ":")[upper.tri(diag(variables$p))]
  }
}

# The prior probabilities, with a row per item and a column per group; NULL if they are equal.
membership_prior <- function(prior, variables) {
  probs <- prior$probs
  if (is.null(probs)) {
    return(NULL)
  }
  items <- group_items(prior, variables)
  kind <- if (prior$of_variables) "variable" else "pair"
  if (is.null(rownames(probs))) {
    if (!nrow(probs) %in% c(1, length(items))) {
      abort_input(
        "`probs` has ", nrow(probs), " rows, but there are ", length(items), " ", kind, "s."
      )
    }
    return(probs[rep_len(seq_len(nrow(probs)), length(items)), , drop = FALSE])
  }
  places <- match(rownames(probs), items)
  if (anyNA(places)) {
    abort_input(
      "`probs` has ", quote_names(rownames(probs)[is.na(places)]), ": no such ", kind, "."
    )
  }
  whole <- matrix(1 / ncol(probs), length(items), ncol(probs))
  whole[places, ] <- probs
  whole
}

#' @export
prepare_prior.corbayes_grouped <- function(prior, variables) {
  probs <- membership_prior(prior, variables)
  spec <- utils::modifyList(list(mean_centre = 0, in_blocks = FALSE), unclass(prior))
  # The core has the zero group first.
  if (prior$zero_group && !is.null(probs)) {
    probs <- probs[, c(ncol(probs), seq_len(ncol(probs) - 1)), drop = FALSE]
  }
  spec$log_probs <- if (is.null(probs)) diag(0) else t(log(probs))
  spec$log_count_weights <- 0 * prior$groups
  notes <- paste("Normalising constant:", switch(prior$normalizer,
    shadow = paste0("shadow prior (sd ", prior$shadow_sd, "), an approximation to the exact model"),
    importance = "approximate, by importance sampling",
    exact = "exact, by the exchange algorithm"
  ))
  if (length(prior$groups) > 1 && prior$normalizer == "shadow") {
    definite <- vapply(prior$groups, log_definite_probability, numeric(2), spec, variables$p)
    spec$log_count_weights <- -definite[1, ]
    notes <- c(notes, sprintf(
      "Prior on the number of groups: approximately uniform, with errors of %.2f in its logs",
      max(definite[2, ])
    ))
  }
  list(
    handle = cpp_grouped_prior(spec), notes = notes,
    init = if (!has_zero_cors(prior)) list(cor = function(cor) check_initial_cor(cor, variables)),
    relabel = function(draws) relabel_draws(draws, prior, variables),
    width = 2 * max(prior$groups)^2 + length(group_items(prior, variables))
  )
}

# The estimate and its standard error. It depends on no seed of the user's, and is remembered.
log_definite_probability <- function(groups, spec, p) {
  spec <- c(
    spec[c("of_variables", "zero_group", "in_blocks", "mean_centre", "mean_sd", "variance")],
    spec[c("shadow_sd", "log_probs")],
    list(groups = groups, log_count_weights = 0)
  )
  key <- rlang::hash(list(spec, p))
  if (is.null(process$definite[[key]])) {
    sweeps <- pmin(2000, pmax(4, 1e5 / (p * seq_len(p - 1)^1.5)))
    chances <- with_core_errors(cpp_definite_chances(spec, sweeps))
    means <- colMeans(chances)
    variance <- sum(apply(chances, 2, stats::var) / (nrow(chances) * means^2))
    process$definite[[key]] <- c(sum(log(means)), sqrt(variance))
  }
  process$definite[[key]]
}
