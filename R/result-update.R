#' Refit with another formula or other arguments
#'
#' @param object,x A [fit][corbayes_fit].
#' @param formula. A formula in which `.` stands for what the fit had, as in [update.formula()].
#' @param ... For `update()`, named arguments of the fit's function to change, or with `NULL` to
#'   drop. A changed fit has no `checkpoint` unless it is given one. `formula()` ignores them.
#' @param evaluate `TRUE` for the new fit, or `FALSE` for its call.
#' @return `update()` returns a fit, and `formula()` the fit's formula.
#' @examples
#' fit <- fit_gaussian(cbind(mpg, qsec) ~ wt, data = mtcars, seed = 1)
#' larger <- update(fit, . ~ . + hp, prior = prior_lkj())
#' formula(larger)
#' @importFrom stats update
#' @export
update.corbayes_fit <- function(object, formula., ..., # nolint: object_name_linter.
                                evaluate = TRUE) {
  object <- check_fit(object)
  call <- object$call
  changes <- as.list(match.call(expand.dots = FALSE)$...)
  if (!missing(formula.)) {
    if (!inherits(formula., "formula")) abort_value("formula.", "a formula", formula.)
    old <- stats::formula(object)
    # A dot in the old formula stood for the columns of its data.
    if ("." %in% all.vars(old[[3]])) {
      fixed <- stats::formula(object$data$formula$terms)[[2]]
      old[[3]] <- Reduce(function(a, b) call("+", a, b), split_summands(old[[3]])$special, fixed)
    }
    # The fit kept only the variables that it used, and new terms may name others.
    call[[2]] <- stats::update.formula(old, formula.)
    kept <- environment(old)
    if (!identical(kept, topenv(kept))) kept <- as.list(kept, all.names = TRUE) else kept <- list()
    environment(call[[2]]) <- list2env(kept, parent = environment(formula.))
  }
  # Another run must not claim the checkpoint of this one.
  if (!missing(formula.) || !all(names(changes) %in% c("effort", "threads", "progress"))) {
    call$checkpoint <- NULL
  }
  given <- rlang::names2(changes) %in% names(call)
  for (name in names(changes)[given]) call[[name]] <- changes[[name]]
  call <- as.call(c(as.list(call), Filter(Negate(is.null), changes[!given])))
  if (check_flag(evaluate, "evaluate")) eval(call, parent.frame()) else call
}

#' @rdname update.corbayes_fit
#' @importFrom stats formula
#' @export
formula.corbayes_fit <- function(x, ...) {
  recipe <- check_fit(x)$data$formula
  recipe$whole %||% recipe$formula %||% abort_undefined("This fit was not made from a formula.")
}
