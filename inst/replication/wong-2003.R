# Wong, Carter and Kohn (2003), Efficient estimation of covariance selection models: its figures.
#
#   Rscript wong-2003.R [--quick] [--data=FOLDER]
#
# It writes wong-2003-*.csv and *.png in the working folder, and continues if it is run again after
# an interruption. The paper's firms are not public. FOLDER has 81 others, in the two files that
# vignette("covariance-selection") describes. It discusses the results too.

library(corbayes)
library(ggplot2)
source(system.file("papers", "replication.R", package = "corbayes"))
run <- start_replication("wong-2003")
stocks <- monthly_stocks(run$folder)

## ---- estimates
selection <- prior_covariance_selection(precision = c(1e-10, 1e-8))
fit_rows <- function(y, prior, ...) {
  fit_in(run, fit_gaussian, scatter_stats(crossprod(y), nrow(y)), prior, ...)
}
estimates <- function(y) {
  priors <- list(ES = selection, YB = prior_reference())
  fits <- lapply(priors, fit_rows, y = y, chains = 1, warmup = 200, draws = 1000)
  kinds <- c(L1 = "stein", L2 = "quadratic", PM = "mean")
  by_prior <- lapply(fits, function(fit) lapply(kinds, cov_matrix, fit = fit))
  c(unlist(by_prior, recursive = FALSE), list(ML = crossprod(y) / nrow(y)))
}

## ---- figure-1
draw_rows <- function(precision) {
  t(backsolve(chol(precision), matrix(rnorm(100 * ncol(precision)), ncol = 100)))
}
wishart <- function(p) rWishart(1, 10, diag(p))[, , 1] / 10
set.seed(1)
repeat {
  full <- wishart(10)
  tridiagonal <- loop <- full * (abs(row(full) - col(full)) <= 1)
  loop[1, 10] <- loop[10, 1] <- 0.3
  block <- overlap <- matrix(0, 10, 10)
  block[1:4, 1:4] <- wishart(4)
  block[5:10, 5:10] <- wishart(6)
  overlap[1:5, 1:5] <- wishart(5)
  overlap[5:10, 5:10] <- overlap[5:10, 5:10] + wishart(6)
  overlap[5, 5] <- overlap[5, 5] / 2
  truths <- list(
    identity = diag(10), tridiagonal = tridiagonal, loop = loop, block = block, overlap = overlap,
    full = full
  )
  if (all(sapply(truths, function(x) min(eigen(x)$values)) > 0)) break
}
vectors <- eigen(wishart(10))$vectors
spectra <- list(
  identity = diag(10), diagonal = diag(2^-(1:10)),
  spiked = solve(vectors %*% (c(9, rep(1, 9)) * t(vectors))), full = wishart(10)
)
save_figure(run, "figure-1", images(truths), 7, 1.6)

## ---- figure-2
cells_of <- function(truths) data.frame(truth = factor(names(truths), names(truths)))
boxes <- function(results, mapping, level, rows, label) {
  ggplot(results, mapping) +
    geom_hline(yintercept = level, colour = "#E69F00") +
    geom_boxplot(outlier.size = 0.3, colour = "#003F6B") +
    facet_grid(reformulate("truth", rows)) +
    labs(x = NULL, y = label) +
    theme_minimal() +
    theme(axis.text.x = element_text(angle = 90, vjust = 0.5))
}
replicates <- if (run$quick) 10 else 100
losses <- saved_simulation(run, "Losses", cells_of(truths), replicates, function(cell) {
  precision <- truths[[cell$truth]]
  found <- estimates(draw_rows(precision))
  stein <- log(sapply(found, function(x) stein_loss(unname(x), solve(precision))))
  quadratic <- log(sapply(found, function(x) {
    error <- x %*% precision - diag(10)
    sum(error * t(error))
  }))
  data.frame(
    loss = rep(c("L1", "L2"), each = 7), estimate = names(found),
    excess = c(stein - stein[["ES.L1"]], quadratic - quadratic[["ES.L2"]])
  )
})
shown <- subset(losses, estimate != paste0("ES.", loss) & estimate != "YB.PM")
figure_2 <- boxes(shown, aes(estimate, excess), 0, "loss", "Excess log loss")
save_figure(run, "figure-2", figure_2, 7, 5)
rivals <- subset(losses, estimate == "ML" | estimate == paste0("YB.", loss))
rivals <- aggregate(excess ~ truth + estimate + loss, rivals, median)
save_table(run, "figure-2", rivals)

## ---- figure-3
extremes <- saved_simulation(run, "Eigenvalues", cells_of(spectra), replicates / 2, function(cell) {
  precision <- spectra[[cell$truth]]
  ends <- sapply(estimates(draw_rows(precision)), function(x) range(eigen(x)$values))
  data.frame(
    end = c("Smallest", "Largest"), estimate = rep(colnames(ends), each = 2),
    ratio = as.vector(ends / range(1 / eigen(precision)$values))
  )
})
figure_3 <- boxes(extremes, aes(estimate, ratio), 1, "end", "Estimated over true eigenvalue")
save_figure(run, "figure-3", figure_3, 7, 4.5)
ratios <- aggregate(ratio ~ estimate + end + truth, extremes, median)
save_table(run, "figure-3", ratios)

## ---- figure-4
three_images <- function(fit, residuals) {
  images(list(
    "Edge probability" = inclusion_probs(fit), "Precision, ES.L1" = solve(cov_matrix(fit, "stein")),
    "Precision, ML" = solve(crossprod(residuals))
  ))
}
flat <- margin_prior(coef_sd = Inf)
capm <- saved_step(run, "The CAPM", fit_in(
  run, fit_capm, stocks$returns, stocks$market, selection,
  margins = "normal", margin_prior = flat
))
capm_residuals <- residuals(lm(as.matrix(stocks$returns) ~ 0 + stocks$market))
save_figure(run, "figure-4", three_images(capm, capm_residuals), 7, 2.7)
edge_share <- mean(as.matrix(capm, "n_edges")) / choose(ncol(stocks$returns), 2)

## ---- cattle
growth <- weight ~ treatment:day + treatment:I(day^2)
fit_calves <- function(formula, data = cattle) {
  fit_in(
    run, fit_gaussian, formula, selection,
    data = data, id = "animal", time = "day", margin_prior = flat
  )
}

## ---- figure-5
calves <- saved_step(run, "The cattle", fit_calves(growth))
by_calf <- function(values) tapply(values, cattle[c("animal", "day")], c)
save_figure(run, "figure-5", three_images(calves, by_calf(cattle$weight - predict(calves))), 7, 2.7)
probs <- inclusion_probs(calves)
by_lag <- tapply(probs, abs(row(probs) - col(probs)), mean)[-1]
save_table(run, "figure-5", data.frame(lag = seq_along(by_lag), probability = by_lag))

## ---- figure-6
trend <- aggregate(weight ~ treatment + day, cattle, mean)
is_b <- trend$treatment == "B"
design <- model.matrix(growth, trend)
draws <- as.matrix(calves, "coef") %*% t(design)
trend$fitted <- colMeans(draws)
trend$sd <- apply(draws, 2, sd)
figure_6a <- ggplot(trend, aes(day, fitted, colour = treatment, fill = treatment)) +
  geom_ribbon(aes(ymin = fitted - 2 * sd, ymax = fitted + 2 * sd), alpha = 0.2, colour = NA) +
  geom_line() +
  geom_point(aes(y = weight)) +
  scale_colour_manual(values = c("#0072B2", "#E69F00"), aesthetics = c("colour", "fill")) +
  labs(x = "Day", y = "Mean weight (kg), within two sd") +
  theme_minimal()
save_figure(run, "figure-6a", figure_6a, 6, 3.5)

# B less A on each day, from the mean and covariance of the coefficients of `design`.
differences <- function(method, design, mean, covariance) {
  contrast <- design[is_b, ] - design[!is_b, ]
  data.frame(
    method, day = trend$day[is_b], difference = drop(contrast %*% mean),
    sd = sqrt(rowSums(contrast %*% covariance * contrast))
  )
}
posterior_differences <- function(method, fit, design) {
  differences(method, design, coef(fit), cov(as.matrix(fit, "coef")))
}
# Maximum likelihood with a free covariance, by iterated generalised least squares. It uses nothing
# of corbayes.
likeliest_differences <- function(method) {
  weights <- by_calf(cattle$weight)
  calf_is_b <- by_calf(cattle$treatment == "B")[, 1]
  designs <- lapply(calf_is_b, function(own) design[is_b == own, ])
  covariance <- diag(ncol(weights))
  for (step in 1:100) {
    root <- chol(solve(covariance))
    whitened <- qr(do.call(rbind, lapply(designs, function(own) root %*% own)))
    coefficients <- qr.coef(whitened, as.vector(root %*% t(weights)))
    covariance <- tcrossprod(t(weights) - sapply(designs, `%*%`, coefficients)) / nrow(weights)
  }
  differences(method, design, coefficients, chol2inv(qr.R(whitened)))
}
evenly <- function(data) transform(data, day = match(day, sort(unique(day))) - 1)
even <- saved_step(run, "The cattle, evenly spaced", fit_calves(growth, evenly(cattle)))
free <- weight ~ 0 + treatment:factor(day)
unstructured <- saved_step(run, "The cattle, with free means", fit_calves(free))
gaps <- rbind(
  posterior_differences("The paper's model", calves, design),
  likeliest_differences("Its maximum likelihood"),
  posterior_differences("Evenly spaced weighings", even, model.matrix(growth, evenly(trend))),
  posterior_differences("A free mean for each day", unstructured, model.matrix(free, trend))
)
gaps$method <- factor(gaps$method, unique(gaps$method))
save_table(run, "figure-6b", gaps)
figure_6b <- ggplot(gaps, aes(day, difference)) +
  geom_hline(yintercept = 0, colour = "grey60") +
  geom_ribbon(
    aes(ymin = difference - 2 * sd, ymax = difference + 2 * sd),
    fill = "#56B4E9", alpha = 0.4
  ) +
  geom_line(colour = "#003F6B") +
  facet_wrap(vars(method)) +
  labs(x = "Day", y = "B less A (kg), within two sd") +
  theme_minimal()
save_figure(run, "figure-6b", figure_6b, 6.5, 4.5)

## ---- figure-7
lattice <- igraph::as_adjacency_matrix(igraph::make_lattice(c(9, 9)), sparse = FALSE)
set.seed(1)
y <- draw_rows(diag(81) + 0.2 * lattice)
field <- saved_step(run, "The Markov random field", fit_rows(y, selection))
save_figure(run, "figure-7", three_images(field, y), 7, 2.7)
above <- upper.tri(lattice)
by_truth <- split(inclusion_probs(field)[above], ifelse(lattice[above] == 1, "present", "absent"))
area_under_roc <- mean(outer(by_truth$present, by_truth$absent, ">"))

## ---- agreement
fits <- list(
  CAPM = capm, cattle = calves, "cattle, evenly spaced" = even, "cattle, free means" = unstructured,
  field = field
)
save_convergence(run, fits)
excess <- split(rivals$excess, ifelse(rivals$truth == "full", "full", "sparse"))
spread <- with(subset(ratios, truth == "identity"), split(ratio, end))
misses <- with(
  subset(extremes, truth == "diagonal"), tapply(abs(log(ratio)), substr(estimate, 1, 2), mean)
)
last_gap <- subset(gaps, method == "The paper's model" & day == max(day))
recipe <- "new matrices, by its recipe"
finish_replication(
  run,
  agreement("Figure 1", "six precision matrices", "six of the same patterns", recipe),
  agreement(
    "Figure 2", "selection beats its rivals if the precision is sparse, and is like them if full",
    paste("their median excess log loss is", span(excess$sparse), "and", span(excess$full)), recipe,
    all(excess$sparse > 0) && all(abs(excess$full) < 0.2)
  ),
  agreement(
    "Figure 3, identity", "all estimates spread the eigenvalues",
    paste("the smallest is", span(spread$Smallest), "and the largest", span(spread$Largest)),
    recipe, all(spread$Smallest < 1, spread$Largest > 1)
  ),
  agreement(
    "Figure 3, diagonal", "selection beats the reference prior",
    paste("mean log error", number(misses[["ES"]], 3), "against", number(misses[["YB"]], 3)),
    recipe, misses[["ES"]] < misses[["YB"]]
  ),
  agreement(
    "Figure 4", "a sparse precision, with 4.46% of the edges",
    paste0(number(100 * edge_share, 1), "%"),
    if (is.null(run$folder)) "the 30 shipped industries" else "81 other stocks",
    on_papers_data(run, abs(edge_share - 0.0446) < 0.02)
  ),
  agreement(
    "Figure 5", "two bands on each side of the diagonal",
    paste0(
      "edge probabilities of ", listed(by_lag[1:2]), ", and then at most ",
      number(max(by_lag[-(1:2)]), 2)
    ),
    "the paper's", by_lag[2] > 2 * max(by_lag[-(1:2)])
  ),
  agreement(
    "Figure 6", "no difference between the diets",
    paste0(number(last_gap$difference), " kg at the end (sd ", number(last_gap$sd), ")"),
    "the paper's", abs(last_gap$difference) < 2 * last_gap$sd
  ),
  agreement(
    "Figure 7", "the edge probabilities show the lattice",
    paste0(
      "mean ", number(mean(by_truth$present), 2), " on it and ", number(mean(by_truth$absent), 2),
      " off it; area under the ROC curve ", number(area_under_roc, 2)
    ),
    "new rows, by its design", area_under_roc > 0.8
  )
)
