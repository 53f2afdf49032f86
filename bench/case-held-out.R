# Held-out log scores of fit_gaussian(y, prior_adaptive()), beside the standard estimates. They are
# in nats a row above the better peer, over two random splits. The prior's predictions were tuned on
# other tables.
function(folder) {
  if (is.null(folder)) stop("This case needs the folder of data.", call. = FALSE)
  source("bench/covariance-peers.R", local = TRUE)
  data <- user_tables(folder)
  table <- function(name) utils::read.csv(data_file(folder, paste0("^", name, "[.]csv")))
  london <- 100 * diff(log(as.matrix(table("ftse_prices")[2:25])))
  weights <- matrix(cattle$weight[order(cattle$day, cattle$animal)], 60)
  tables <- list(
    "S&P stocks" = list(y = data$all_stocks[, 201:230], n = 15),
    "Wenchuan items" = list(y = data$wenchuan, n = 17),
    "London stocks" = list(y = london, n = 48),
    "students' moods" = list(y = table("esm_students")[2:19], n = 54),
    "calves' weights" = list(y = weights, n = 40),
    "currencies" = list(y = data$currencies, n = 105),
    "alexithymia items" = list(y = data$alexithymia, n = 200),
    "boredom items" = list(y = data$boredom, n = 120)
  )
  peers <- list(
    nonlinear = in_standard_units(nonlinear_shrinkage), raw_nonlinear = nonlinear_shrinkage,
    lasso = in_standard_units(cross_validated_lasso)
  )
  split_scores <- function(seed, y, n) {
    set.seed(seed)
    y <- y[sample.int(nrow(y)), ]
    fitted <- y[1:n, ]
    new <- head(y[-(1:n), ], 150)
    at <- function(covariance) mean(normal_scores(new, colMeans(fitted), covariance))
    fit <- suppressWarnings(fit_gaussian(fitted, prior_adaptive(), seed = 1))
    c(
      vapply(peers, function(peer) at(peer(scale(fitted, scale = FALSE))), numeric(1)),
      predictive = mean(suppressWarnings(log_score(fit, new))), at_estimate = at(cov_matrix(fit)),
      seconds = fit$seconds, converged = is_converged(fit)
    )
  }
  do.call(rbind, Map(function(name, case) {
    y <- na.omit(as.matrix(case$y))
    means <- rowMeans(vapply(1:2, split_scores, numeric(7), y, case$n))
    scores <- means[1:5] - max(means[names(peers)])
    message(name, ": ", toString(round(c(scores, means[6:7]), 2)))
    data.frame(data = name, p = ncol(y), n = case$n, t(scores), t(means[6:7]))
  }, names(tables), tables))
}
