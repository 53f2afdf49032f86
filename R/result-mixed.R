# A mixed model has one response, so its results lack the dimension of the variables.

#' @rdname predict.corbayes_fit
#' @export
predict.corbayes_mixed <- function(object, newdata = NULL,
                                   type = c("mean", "interval", "draws", "levels"), ...) {
  object <- check_fit(object)
  type <- check_choice(type, c("mean", "interval", "draws", "levels"), "type")
  if (type == "levels") {
    if (!margin_of(object, 1)$has_levels) {
      abort_input("This `type` needs a binary or ordinal response.")
    }
    return(level_probabilities(object, predicted_rows(object, newdata, NULL, ...)))
  }
  values <- predict.corbayes_fit(object, newdata, type, ...)
  if (type == "draws") array(values, dim(values)[1:2], dimnames(values)[1:2]) else values
}

#' @export
simulate.corbayes_mixed <- function(object, nsim = 1, seed = NULL, ...) {
  tables <- NextMethod()
  structure(as.data.frame(lapply(tables, drop)), seed = attr(tables, "seed"))
}

#' @export
sigma.corbayes_mixed <- function(object, ...) {
  unname(NextMethod())
}

#' @export
format_sizes.corbayes_mixed <- function(fit) {
  terms <- effects_fits(fit)
  effects <- sum(vapply(terms, function(own) own$variables$p, 0))
  levels <- vapply(fit$data$terms[names(terms)], function(term) {
    paste(term$count, "levels of", deparse1(term$factor))
  }, "")
  c(
    paste(effects, ngettext(effects, "random effect", "random effects")), unique(levels),
    paste(as_whole(fit$n), "rows")
  )
}
