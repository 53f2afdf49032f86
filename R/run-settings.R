#' Settings of the chains
#'
#' Every `fit_*()` function takes these arguments by name. The samplers tune themselves during
#' warm-up and have no other settings.
#'
#' @section The length of a run:
#' If you give none of `warmup`, `draws` and `thin`, the length is automatic. The fit runs until it
#' passes its [checks][convergence], and thins as it goes, so that it returns 1,000 draws a chain.
#' While that is cheap, it runs on to a Monte Carlo error of 0.016 on each edge and about 0.0035 on
#' each correlation. Chains that still disagree widely go back to warm-up.
#'
#' The run stops at a cap, with a warning that gives the call to continue it. The cap is on the work
#' of the whole run, with its warm-up, which is counted from the size of the problem and never read
#' from the clock. Four chains reach it in two to four minutes on two cores, times `effort`.
#'
#' A run begins with 500 iterations of warm-up and 1,000 draws. If those would pass the cap, it has
#' fewer, down to 150 of warm-up and 1,000 draws in all. If even that would, a message of class
#' `corbayes_long_run` gives the expected time at the start. A G-Wishart fit of complete normal rows
#' tunes nothing, and its warm-up may be as short as 100. That of a default [fit_network()] may be
#' as short as 200.
#'
#' If you give any of the three, the run has that fixed length, and the others have their defaults.
#'
#' @section Memory:
#' A stored draw takes 8 bytes for each coefficient, scale and day of volatility, and 8 to 12 for
#' each variable and edge: `4 p^2` bytes under a dense prior. The peak is about three times that.
#'
#' A request for more than the limit is refused at once, and so is a larger result, such as
#' [log_lik()] or predictive draws. A search over graphs that outgrows the limit stops, and
#' [last_fit()] has its draws. The limit is the option `corbayes.max_bytes`. By default it is 4 GB,
#' or on Linux a quarter of what `ulimit -v` or a container leaves, if that is less.
#'
#' With `keep`, running summaries stand in for most of the draws. The matrix estimates and edge
#' probabilities then use all the draws, except for the `"quadratic"` estimate; other results use
#' those that were stored. The summaries take `56 p^2` bytes for each chain.
#'
#' @section Time:
#' With `n` rows and `p` variables, an iteration is one update of the prior's matrix and one of the
#' model, whose own help page gives its cost. The prior's update never depends on `n`.
#'
#' | Prior | An update grows as |
#' | --- | --- |
#' | LKJ, inverse Wishart, reference, grouped, exchangeable, Toeplitz | `p^3` |
#' | adaptive, G-Wishart, covariance selection | `p^3`, plus `p^2` times a node's degree squared |
#' | HCIW, HCW, HIW | `p^2` to `p^3` on a sparse graph, and up to `p^4` on a dense one |
#' | reference, where the model has only correlations | `p^4` |
#' | PAC priors, with `k` lags | `p k^3`, and so `p^4` without `max_lag` |
#'
#' @param ... Must be empty: a misspelt argument is an error.
#' @param chains A whole number of chains.
#' @param warmup A whole number: the iterations of each chain that tune it and are then dropped.
#' @param draws A whole number: the draws kept from each chain.
#' @param thin A whole number: the iterations run for each kept draw.
#' @param seed A whole number, or `NULL` to draw one from R's generator. A seed gives the same draws
#'   on any number of threads. Processors with other vector instructions round differently, and so
#'   give other draws from the same posterior.
#' @param threads A whole number: how many chains run at once, at most one to a core. `NULL` is the
#'   number of cores that [parallelly::availableCores()] allows, which heeds the option `mc.cores`,
#'   a container and a scheduler. It is also at most the number given to
#'   [RcppParallel::setThreadOptions()], two under `R CMD check`, and one in a cluster's worker.
#'   Spare threads share the rows of a large probit model. In a forked process, as under
#'   [parallel::mclapply()], chains run one at a time. A [future plan][parallel_runs] takes
#'   precedence.
#' @param progress `TRUE` to show a progress bar, or `FALSE`.
#' @param init `NULL` for dispersed random starts with sparse graphs; a named list of starting
#'   values for all chains; or a list of such lists, one per chain. The names are `graph`, `cor`,
#'   `coef`, `sd` and `df`, as far as the model and prior have them, and any may be left out.
#' @param checkpoint `NULL`, or a string: the file of a [checkpoint][resume].
#' @param keep `NULL` to store every kept draw, or a whole number: how many of each chain's to
#'   store, at most, evenly spaced.
#' @param effort A positive number, which multiplies the cap on an automatic run.
#' @return A list of the checked settings.
#' @examples
#' fit <- fit_gaussian(swiss, chains = 2, draws = 500, thin = 2, init = list(graph = diag(6)))
#' @export
chain_settings <- function(..., chains = 4, warmup = 1000, draws = 1000, thin = 1, seed = NULL,
                           threads = NULL, progress = interactive(), init = NULL, checkpoint = NULL,
                           keep = NULL, effort = 1) {
  check_no_dots(..., known = names(formals(chain_settings)))
  automatic <- missing(warmup) && missing(draws) && missing(thin)
  if (check_positive(effort, "effort") != 1 && !automatic) {
    abort_input(
      "`effort` is for a run of automatic length, and `warmup`, `draws` or `thin` has fixed it. ",
      "Leave out one or the other."
    )
  }
  settings <- list(
    chains = check_count(chains, "chains"),
    warmup = check_count(warmup, "warmup", least = 0L),
    draws = check_count(draws, "draws"),
    thin = check_count(thin, "thin"),
    threads = check_count(threads %||% default_threads(), "threads"),
    progress = check_flag(progress, "progress"),
    init = check_init(init, chains),
    checkpoint = check_checkpoint_path(checkpoint),
    seeded = !is.null(seed),
    seed = check_seed(seed),
    automatic = automatic,
    effort = effort
  )
  settings$stride <- as.integer(ceiling(draws / check_count(keep %||% draws, "keep")))
  with_lengths(settings, settings$warmup, settings$thin)
}

check_init <- function(init, chains) {
  is_start <- function(x) rlang::is_bare_list(x) && (length(x) == 0 || rlang::is_named(x))
  if (is.null(init) || is_start(init)) {
    return(rep(list(init), chains))
  }
  if (!is.list(init) || length(init) != chains || !all(vapply(init, is_start, logical(1)))) {
    abort_value("init", paste("a named list, or", chains, "of them, one per chain"), init)
  }
  init
}

# `converters` holds a checking function for each initial value that the model and prior take.
initial_state <- function(init, converters, number = 1L) {
  unknown <- setdiff(names(init), names(converters))
  if (length(unknown) > 0) {
    abort_input(
      "`init` has ", quote_names(unknown), ", but this model and prior take ",
      if (length(converters) > 0) paste("only", quote_names(names(converters))) else "none", "."
    )
  }
  fields <- unlist(lapply(names(init), function(name) {
    value <- converters[[name]](init[[name]])
    if (is.list(value)) value else stats::setNames(list(value), name)
  }), recursive = FALSE)
  list(fields = lapply(fields, as.double), stream = "", iteration = 0, number = number)
}

# The settings for a refit: those of `fit`, but for any in `...`.
like_settings <- function(fit, ...) {
  own <- fit$settings
  lengths <- if (!isTRUE(own$automatic) && !"effort" %in% ...names()) {
    list(warmup = own$warmup, draws = own$draws * own$stride, thin = own$thin, keep = own$draws)
  }
  do.call(chain_settings, utils::modifyList(c(own[c("chains", "seed")], lengths), list(...)))
}
