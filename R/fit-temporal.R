#' Fit networks over time, for one person or many
#'
#' Fits a vector autoregression about each person's latent mean, to the answers that people give at
#' repeated occasions, or prompts. It gives three networks (Epskamp et al. 2018): the **temporal**
#' one, of what predicts what at the next prompt; the **contemporaneous** one, of what goes together
#' at a prompt given the last; and the one **between** people, of their means. Read them with
#' [edge_table()], [node_table()], [as.igraph()][as.igraph.corbayes_fit] and
#' [plot()][plot.corbayes_fit], which take `of` and `unit`. [predict()][predict.corbayes_temporal]
#' forecasts, and [kfold()][kfold.corbayes_fit] compares lag orders.
#'
#' @section Model:
#' Person \eqn{i} has at prompt \eqn{t} the latent variables
#' \deqn{z_{it} = B'x_{it} + \mu_i + e_{it}, \quad e_{it} = \sum_{l=1}^L A_l e_{i,t-l} + u_{it},}
#' with \eqn{u_{it} \sim N(0, \Sigma)} and \eqn{\mu_i \sim N(0, \Omega)} (Asparouhov, Hamaker and
#' Muthén 2018). Here \eqn{x_{it}} has any covariates, \eqn{\mu_i} is the person's latent mean, and
#' \eqn{A_l} has the temporal network at lag \eqn{l}. Each answer is a function of its latent
#' variable, according to its [type][fit_network], and a discrete item's innovation \eqn{u} has a
#' variance of one. The `prior` is on \eqn{\Sigma}, and `effects_prior` on \eqn{\Omega}. As the lags
#' act on the distance from the latent mean, and not from the mean of the answers, their
#' coefficients avoid the bias of short series (Nickell 1981).
#'
#' Each entry of \eqn{A_l} has a spike-and-slab prior: it is \eqn{N(0, v)} with the probability
#' \eqn{\pi}, and otherwise zero. At each lag the diagonal entries, or self-loops, have one
#' \eqn{\pi} and \eqn{v}, and the other entries another. Each \eqn{\pi} is uniform. For standardised
#' variables, \eqn{v} is inverse gamma with the shape 2 and the scale 0.18 for self-loops or 0.02
#' for the others: typical sizes of 0.3 and 0.1. With `random = "lags"`, each person's entries are
#' independent normals about those of \eqn{A_l}, and each entry's standard deviation is half-normal
#' with the scale 0.15. \eqn{\Sigma} is the same for all. The prior does not impose stationarity,
#' and the printed fit gives the posterior probability of stationarity.
#'
#' @section Defaults:
#' There is one lag, whose coefficients are the same for all people. \eqn{\Sigma} and \eqn{\Omega}
#' each have [prior_adaptive()] without factors, and \eqn{B} has the weak g-prior of
#' [margin_prior()].
#'
#' @section Series:
#' A series is one person's prompts of one day, from the first answer to the last. A prompt between
#' them that is absent or `NA` is missing at random, and is drawn with the rest. No lag crosses a
#' day. The first `lags` prompts of a series have a law of their own: each is regressed on those
#' before it, and its covariance has an inverse Wishart prior about the identity, for standardised
#' variables. So they inform the means, but not \eqn{\Sigma}.
#'
#' An answer with no day or time is a series alone. As an **approximation**, a series also starts
#' afresh after more than `max_gap` missed prompts, which ignores any dependence over so long a gap.
#'
#' @section Cost:
#' With `n` prompts and `p` items, an iteration's time grows as `n p^2 lags`. Discrete items take
#' about ten times as long as continuous ones, and their automatic run may spend four times the
#' usual [effort][chain_settings] to pass its checks. With `random = "lags"` a draw has `p^2 lags`
#' numbers for each person, so an automatic run may keep only 1,000 draws.
#'
#' @inheritParams fit_network
#' @param y The data, with a row for each prompt, in any order: a data frame or matrix whose columns
#'   other than `id`, `day` and `time` are the nodes; or a formula, as in [fit_network()], which
#'   adjusts each node for covariates and trends.
#' @param prior A prior on the contemporaneous network, as in [fit_network()].
#' @param id `NULL` for one person, or a string: the column that names the people.
#' @param day `NULL`, or a character vector: the columns that together name a day, such as a period
#'   and a day within it.
#' @param time A string: the column that counts the occasions within each day, in whole numbers or
#'   as a `Date`. With `NULL`, each person's rows of a day are consecutive in the order given.
#' @param lags A whole number: the order of the autoregression.
#' @param random A string: `"means"` gives each person their own means, and `"lags"` their own
#'   temporal network too.
#' @param effects_prior `NULL` for `prior_adaptive(factors = 0)`, or the prior on the network
#'   between people.
#' @param max_gap A whole number: the most missed prompts that a lag may span.
#' @inherit fit_gaussian return
#' @references Asparouhov, T., Hamaker, E. L. and Muthén, B. (2018). Dynamic structural equation
#'   models. *Structural Equation Modeling* 25, 359-388.
#'
#'   Epskamp, S., Waldorp, L. J., Mõttus, R. and Borsboom, D. (2018). The Gaussian graphical model
#'   in cross-sectional and time-series data. *Multivariate Behavioral Research* 53, 453-480.
#'
#'   Nickell, S. (1981). Biases in dynamic models with fixed effects. *Econometrica* 49, 1417-1426.
#' @family models
#' @examples
#' weather <- fit_temporal(
#'   cbind(ozone = log(Ozone), Wind, Temp) ~ factor(Month), airquality, seed = 1
#' )
#' weather
#' edge_table(weather, of = "temporal")
#' plot(weather, of = c("temporal", "contemporaneous"))
#' @export
fit_temporal <- function(y, prior = prior_adaptive(factors = 0), data = NULL, ..., id = NULL,
                         day = NULL, time = NULL, lags = 1, types = NULL,
                         random = c("means", "lags"), subset = NULL, margin_prior = NULL,
                         effects_prior = NULL, max_gap = 10) {
  begin_fit(...names())
  call <- with_data_in_place(match.call())
  check_prior(prior)
  settings <- chain_settings(...)
  lags <- check_count(lags, "lags")
  varies <- check_choice(random, c("means", "lags"), "random") == "lags"
  max_gap <- check_count(max_gap, "max_gap", 0L)
  keys <- list(id = id, day = day, time = time)
  rows <- temporal_data(y, data, keys, types, rlang::enquo(subset))
  spec <- network_spec(call, with_lags(rows, keys, lags, varies, max_gap), prior, margin_prior)
  class(spec) <- c("corbayes_temporal", class(spec))
  spec[c("label", "residual_name")] <- list("Vector autoregression", "contemporaneous")
  require_proper_prior(prior, "A network over time")
  if (!is.null(effects_prior) && is.null(rows$terms$between)) {
    abort_input("`effects_prior` needs several people, named by `id`.")
  }
  spec <- with_effects_priors(spec, effects_prior, default = prior_adaptive(factors = 0))
  inform_of_types(spec)
  # Items that seldom leave one level say little of their latent values, and their edges mix slowly.
  if (!matrix_has_scales(spec)) spec$cap_factor <- 4
  sample_fit(spec, settings)
}

temporal_data <- function(y, data, keys, types, subset) {
  if (!inherits(y, "formula")) {
    refuse_scatter(y, "A network over time")
    if (!is.null(data)) abort_input("`data` is used only when `y` is a formula.")
    data <- as_base_matrix(y)
    y <- stats::as.formula(call("~", 1), baseenv())
  }
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.data.frame(data)) {
    abort_value("data", "a data frame with a row for each prompt", data)
  }
  refuse_unsplit_table(data, "data")
  names(data) <- distinct_names(names(data), "data") %||% paste0("V", seq_along(data))
  check_series_keys(keys, data)
  nodes <- with_nodes(y, data[setdiff(names(data), unlist(keys))], rlang::quo(NULL))
  intake_series(nodes, data, keys, type_learner(types), subset)
}

#' @export
format_sizes.corbayes_temporal <- function(fit) {
  term <- fit$data$terms$.lags
  layout <- series_layout(term$by_line, term$max_gap)
  counted <- function(count, one, many) paste(as_whole(count), ngettext(count, one, many))
  c(
    paste(fit$variables$p, "variables"),
    counted(nlevels(term$by_line$person), "person", "people"),
    paste0(
      as_whole(fit$n), " answered prompts",
      if (any(layout$is_missed)) paste(" and", as_whole(sum(layout$is_missed)), "missed between")
    ),
    counted(consecutive_answers(layout), "usable pair", "usable pairs")
  )
}
