# The means of a volatility model's returns.

# The posterior mean of each fitted day's means, as a matrix of days by assets.
fitted_return_means <- function(fit) {
  own <- regime_fits(fit)[[1]]
  if (is.null(own$draws[["coef"]])) {
    return(array(0, dim(fit$data$y)))
  }
  fit$data$x %*% matrix(colMeans(own$draws[["coef"]]), ncol = fit$variables$p)
}

# The returns less their means, where one that spans several days is less the means of them all.
return_residuals <- function(fit) {
  means <- fitted_return_means(fit)
  spans <- spans_within_table(fit$data)$spans
  for (cell in which(spans > 1)) {
    means[cell] <- mean(means[cell - seq_len(spans[cell]) + 1]) * fit$data$spans[cell]
  }
  fit$data$y - means
}

# The predictive means of the coming days, as a matrix of days by assets.
coming_means <- function(outlooks, horizon) {
  p <- length(outlooks$units)
  means <- matrix(0, horizon, p)
  coefficients <- outlooks[["coefficients"]]
  if (is.null(coefficients)) {
    return(means)
  }
  # Each of these has a column per draw.
  terms <- matrix(c(1, outlooks$last_returns), nrow(coefficients) / p, ncol(coefficients))
  of_asset <- split(seq_len(nrow(coefficients)), rep(seq_len(p), each = nrow(terms)))
  for (day in seq_len(horizon)) {
    by_draw <- do.call(rbind, lapply(of_asset, function(own) {
      colSums(coefficients[own, , drop = FALSE] * terms)
    }))
    means[day, ] <- rowMeans(by_draw)
    if (nrow(terms) > 1) terms[-1, ] <- by_draw
  }
  means
}

#' @rdname fitted.corbayes_fit
#' @param type For [fit_risk()] or [fit_volatility()], a string. `"standardised"` residuals are
#'   over their days' [volatilities()], so in a model that fits they have a variance near one and no
#'   clusters of large values. `"response"` leaves them in the unit of the returns.
#' @export
residuals.corbayes_volatility <- function(object, ..., by = NULL,
                                          type = c("response", "standardised")) {
  check_no_dots(..., known = c("by", "type"))
  object <- check_fit(object)
  if (!is.null(by)) check_level(object, by)
  if (identical(type, "standardized")) type <- "standardised"
  residuals <- return_residuals(object)
  if (check_choice(type, c("response", "standardised"), "type") == "standardised") {
    residuals <- residuals / (volatilities(object)$volatility * sqrt(object$data[["spans"]] %||% 1))
  }
  structure(residuals, dimnames = list(unit_names(object$data), object$variables$names))
}
