# The G-Wishart's approximate constants against the exact ones, from long runs on 17 items. The gaps
# are in edge probabilities, and the errors are those of the gaps, from eight chains on each side.
function(folder) {
  y <- if (is.null(folder)) corbayes::industries[4:17] else user_tables(folder)$wenchuan
  y <- stats::na.omit(y)
  run <- function(normalizer) {
    seconds <- processor_seconds(fit <- fit_gaussian(
      y, prior_gwishart(normalizer = normalizer),
      chains = 8, warmup = 200, draws = 6000, keep = 1000, threads = 1, seed = 1
    ))
    by_chain <- apply(fit$sums$edge / 6000, 2, function(mean) {
      mean <- matrix(mean, ncol(y))
      (mean + t(mean))[upper.tri(mean)] / 2
    })
    list(seconds = seconds, mean = rowMeans(by_chain), variance = apply(by_chain, 1, var) / 8)
  }
  exact <- run("exact")
  approximate <- run("approximate")
  gaps <- approximate$mean - exact$mean
  errors <- sqrt(approximate$variance + exact$variance)
  data.frame(
    exact_seconds = exact$seconds, approximate_seconds = approximate$seconds,
    largest_gap = max(abs(gaps)), its_error = errors[which.max(abs(gaps))],
    rms_gap = sqrt(mean(gaps^2)), rms_error = sqrt(mean(errors^2))
  )
}
