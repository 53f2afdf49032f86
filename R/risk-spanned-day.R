# The forecast of a day on which some returns also span the closed days before it.
#
# What an asset did on a closed day is taken as normal, given that day's other returns, with the
# covariance of the coming day. The forecast of one day's returns is then shifted and stretched to
# the mean and covariance of the sum, which is an approximation.

# `y` and `spans` are the day's, and `moments` those of its forecast. The observed returns are
# `shift` plus `stretch` times one day's. Assets that are not observed are left as they are.
spanned_day <- function(fit, y, spans, moments) {
  p <- length(y)
  day <- list(shift = numeric(p), stretch = diag(p))
  if (all(spans == 1)) {
    return(day)
  }
  cov <- moments$cov
  closed <- list(mean = numeric(p), cov = matrix(0, p, p))
  means <- fitted_return_means(fit)
  for (back in seq_len(max(spans) - 1)) {
    own <- which(spans > back)
    row <- fit$n + 1 - back
    # The table may lack the day, as when its rows with an NA were dropped.
    is_in_table <- row >= 1 && all(is.na(fit$data$y[row, own]))
    seen <- if (is_in_table) {
      which(!is.na(fit$data$y[row, ]) & (fit$data[["spans"]][row, ] %||% 1) == 1)
    }
    slopes <- if (length(seen) > 0) solve(cov[seen, seen], cov[seen, own, drop = FALSE])
    closed$cov[own, own] <- closed$cov[own, own] + cov[own, own]
    closed$mean[own] <- closed$mean[own] + if (is_in_table) means[row, own] else 0
    if (is.null(slopes)) next
    errors <- fit$data$y[row, seen] - means[row, seen]
    closed$mean[own] <- closed$mean[own] + drop(errors %*% slopes)
    closed$cov[own, own] <- closed$cov[own, own] - cov[own, seen, drop = FALSE] %*% slopes
  }
  # The roots are of correlations, so that the map does not depend on the assets' units.
  seen <- which(!is.na(y))
  sd <- sqrt(diag(cov))[seen]
  root <- function(a) symmetric_root(a[seen, seen, drop = FALSE] / tcrossprod(sd))
  day$stretch[seen, seen] <- root(cov + closed$cov) %*% solve(root(cov)) * outer(sd, sd, "/")
  day$shift <- closed$mean + moments$mean - drop(day$stretch %*% moments$mean)
  day
}

symmetric_root <- function(a) {
  spectrum <- eigen(a, symmetric = TRUE)
  spectrum$vectors %*% (sqrt(spectrum$values) * t(spectrum$vectors))
}

# From draws of one day's returns, with a row for each.
spanned_draws <- function(day, draws) {
  sweep(tcrossprod(draws, day$stretch), 2, day$shift, "+")
}

# The one day's returns that give `y`, and the `log_jacobian` of that map.
unspanned_returns <- function(day, y) {
  seen <- which(!is.na(y))
  if (length(seen) == 0) {
    return(list(y = y, log_jacobian = 0))
  }
  stretch <- day$stretch[seen, seen, drop = FALSE]
  y[seen] <- solve(stretch, (y - day$shift)[seen], tol = 0)
  list(y = y, log_jacobian = -c(determinant(stretch)$modulus))
}
