#' Priors on partial autocorrelations, for ordered variables
#'
#' The partial autocorrelation (PAC) of two variables is their correlation given the variables
#' between them. The PACs are free to take any values in (-1, 1), and in longitudinal data they fade
#' with the lag. The lag of columns `i` and `j` is `abs(i - j)`, whatever the time between them, and
#' the printed fit says so if the variables' names show unequal gaps.
#'
#' @section The priors:
#' The PACs \eqn{\pi} are independent given any hyperparameters (Gaskins, Daniels and Marcus 2014).
#' A stretched beta law, SBeta\eqn{(a, b)}, has the density
#' \deqn{p(\pi) \propto (1 + \pi)^{a - 1} (1 - \pi)^{b - 1}.}{
#' p(pi) = const (1 + pi)^(a - 1) (1 - pi)^(b - 1).}
#' At the lag \eqn{l}, let \eqn{\xi = \epsilon_0 l^{-\gamma}}{xi = eps0 l^-gamma}.
#'
#' * `prior_pac_shrinkage()`: a PAC is SBeta with both shapes \eqn{(1 / \xi - 1) / 2}, and so has
#'   mean zero and the variance \eqn{\xi}. `gamma = 0` shrinks all lags alike, which the paper calls
#'   naive shrinkage.
#' * `prior_pac_selection()`: a PAC is SBeta(`slab`) with the probability \eqn{\xi}, and otherwise
#'   exactly zero. [inclusion_probs()] gives the posterior probability that it is not zero.
#' * `prior_pac()`: a PAC is SBeta(`shape`). `c(1, 1)` is flat, and `c(2, 1)` triangular.
#'
#' @section Defaults:
#' As in the paper, `eps0` is uniform, and `gamma` is Gamma(5, 5), whose mean is 1. Under selection,
#' a PAC that is not zero is SBeta(2, 1), which favours positive values. No lag is fixed at zero.
#'
#' @section Other decays:
#' `decay` changes how \eqn{\xi} depends on the lag, as in section 7 of the paper. The other forms
#' keep it away from zero at long lags.
#'
#' | `decay` | Variance or probability |
#' | --- | --- |
#' | `"power"` | `eps0 * lag^-gamma` |
#' | `"capped"` | `eps0 * min(lag, cap)^-gamma` |
#' | `"floor"` | `eps0 + eps1 * lag^-gamma` |
#' | `"free"` | an independent `eps0` for each lag |
#'
#' A PAC within about 1e-12 of -1 or 1 is numerically singular: posteriors give such values no mass,
#' and [sample_prior()] rounds to that distance. Variances below 1e-100 are taken as 1e-100.
#'
#' @param eps0 Two positive numbers, the shapes of a beta prior; or one number between 0 and 1 that
#'   fixes it. Under selection it may be fixed at 1.
#' @param gamma Two positive numbers, the shape and rate of a gamma prior; or one number, zero or
#'   more, that fixes it.
#' @param max_lag A whole number, or `Inf`: PACs at greater lags are zero. With complete Gaussian
#'   data, an iteration then takes time in proportion to the number of variables.
#' @param slab,shape Two positive numbers: the shapes of the beta law. `slab` may be `"estimated"`.
#' @param slab_prior Two positive numbers: the shape and rate of the gamma prior on each shape of an
#'   estimated slab.
#' @param decay A string from the table.
#' @param cap A whole number: the lag beyond which a `"capped"` decay is constant.
#' @param eps1 For a `"floor"`, two positive numbers, the shapes of a beta prior on
#'   `eps1 / (1 - eps0)`; or, if `eps0` is fixed, one number below `1 - eps0` that fixes it.
#' @return A prior, for any model and for [sample_prior()].
#' @references Gaskins, J. T., Daniels, M. J. and Marcus, B. H. (2014). Sparsity inducing prior
#'   distributions for correlation matrices of longitudinal data. *Journal of Computational and
#'   Graphical Statistics* 23, 966-984.
#' @family priors
#' @examples
#' fit <- fit_gaussian(
#'   weight ~ Diet * factor(Time), prior_pac_selection(),
#'   data = subset(ChickWeight, Time %in% c(4, 8, 12, 16, 20)),
#'   id = "Chick", time = "Time", seed = 1
#' )
#' round(pac_matrix(fit), 2)
#' round(inclusion_probs(fit), 2)
#' plot(fit, "pac")
#' @export
prior_pac_shrinkage <- function(eps0 = c(1, 1), gamma = c(5, 5), max_lag = Inf,
                                decay = c("power", "capped", "floor", "free"), cap = 3,
                                eps1 = c(1, 1)) {
  decay <- check_decay(eps0, gamma, decay, cap, eps1, names(match.call()))
  if (identical(decay$eps0, 1)) abort_value("eps0", "below 1, as a PAC's variance is", eps0)
  new_pac_prior("pac_shrinkage", "PAC shrinkage", decay, max_lag)
}

#' @rdname prior_pac_shrinkage
#' @export
prior_pac_selection <- function(slab = c(2, 1), eps0 = c(1, 1), gamma = c(5, 5), max_lag = Inf,
                                decay = c("power", "capped", "floor", "free"), cap = 3,
                                eps1 = c(1, 1), slab_prior = c(2, 1)) {
  slab <- if (is.character(slab)) {
    list(
      slab = check_choice(slab, "estimated", "slab"),
      slab_prior = check_positive(slab_prior, "slab_prior", 2L)
    )
  } else {
    if (!missing(slab_prior)) abort_input("`slab_prior` is for `slab = \"estimated\"`.")
    list(slab = check_positive(slab, "slab", 2L))
  }
  parameters <- c(slab, check_decay(eps0, gamma, decay, cap, eps1, names(match.call())))
  new_pac_prior("pac_selection", "PAC selection", parameters, max_lag, selects = TRUE)
}

#' @rdname prior_pac_shrinkage
#' @export
prior_pac <- function(shape = c(1, 1), max_lag = Inf) {
  new_pac_prior("pac_beta", "PAC beta", list(shape = check_positive(shape, "shape", 2L)), max_lag)
}

# `given` names the arguments that the user gave. The default decay leaves no field of its own.
check_decay <- function(eps0, gamma, decay, cap, eps1, given) {
  eps0 <- check_positive(eps0, "eps0", 1:2)
  if (length(eps0) == 1 && eps0 > 1) abort_value("eps0", "at most 1 when it is fixed", eps0)
  naive <- is_numbers(gamma) && gamma == 0
  if (!naive && (!is_numbers(gamma, 1:2) || any(gamma <= 0 | gamma == Inf))) {
    abort_value("gamma", "a finite number of zero or more, or two positive numbers", gamma)
  }
  decay <- check_choice(decay, c("power", "capped", "floor", "free"), "decay")
  parameters <- c(list(eps0 = eps0), switch(decay,
    power = list(gamma = as.double(gamma)),
    capped = list(gamma = as.double(gamma), decay = decay, cap = check_count(cap, "cap")),
    floor = list(gamma = as.double(gamma), decay = decay, eps1 = check_eps1(eps1, eps0)),
    free = list(decay = decay)
  ))
  unused <- setdiff(intersect(given, c("gamma", "cap", "eps1")), names(parameters))
  if (length(unused) > 0) {
    abort_input(quote_names(unused), " has no part in `decay = \"", decay, "\"`.")
  }
  parameters
}

check_eps1 <- function(eps1, eps0) {
  eps1 <- check_positive(eps1, "eps1", 1:2)
  if (length(eps1) == 1 && (length(eps0) == 2 || eps0 + eps1 >= 1)) {
    abort_input("A fixed `eps1` needs a fixed `eps0`, and their sum must be below 1.")
  }
  eps1
}

# As the core's DecayPrior.
core_decay <- function(prior, bandwidth) {
  share <- if (length(prior$eps1) == 1) prior$eps1 / (1 - prior$eps0) else prior$eps1
  list(
    eps0 = prior$eps0, gamma = prior$gamma %||% 0, share = as.double(share),
    cap = as.integer(prior$cap %||% bandwidth),
    levels = if (identical(prior$decay, "free")) as.integer(bandwidth) else 1L
  )
}

new_pac_prior <- function(class, name, parameters, max_lag, ...) {
  if (!identical(max_lag, Inf)) max_lag <- check_count(max_lag, "max_lag")
  shown <- c(parameters, if (is.finite(max_lag)) list(max_lag = max_lag))
  label <- call_label(name, toString(paste(names(shown), "=", vapply(shown, describe, ""))))
  rlang::exec(new_prior, class, label, "correlation", !!!parameters, max_lag = max_lag, ...)
}

# `make_handle` takes the bandwidth.
prepare_pac <- function(prior, variables, make_handle, notes = spacing_note(variables$names)) {
  p <- variables$p
  bandwidth <- min(prior$max_lag, p - 1)
  initial_band <- function(cor) {
    pac <- cor_to_pac(check_initial_cor(cor, variables))
    vapply(seq_len(bandwidth), function(lag) {
      c(atanh(pac[row(pac) + lag == col(pac)]), rep(0, lag))
    }, numeric(p))
  }
  list(
    handle = make_handle(bandwidth), encoding = "pac", notes = notes,
    init = list(cor = function(cor) list(fisher_z = initial_band(cor)))
  )
}

#' @export
prepare_prior.corbayes_pac_shrinkage <- function(prior, variables) {
  prepare_pac(prior, variables, function(bandwidth) {
    cpp_pac_shrinkage_prior(core_decay(prior, bandwidth), bandwidth)
  })
}

#' @export
prepare_prior.corbayes_pac_selection <- function(prior, variables) {
  prepare_pac(prior, variables, function(bandwidth) {
    shapes <- prior$slab_prior %||% prior$slab
    decay <- core_decay(prior, bandwidth)
    cpp_pac_selection_prior(shapes, is.character(prior$slab), decay, bandwidth)
  })
}

#' @export
prepare_prior.corbayes_pac_beta <- function(prior, variables) {
  prepare_pac(prior, variables, function(bandwidth) cpp_pac_beta_prior(prior$shape, bandwidth))
}
