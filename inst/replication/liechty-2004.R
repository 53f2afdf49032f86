# Liechty, Liechty and Mueller (2004), Bayesian correlation estimation: its tables.
#
#   Rscript liechty-2004.R [--quick]
#
# It writes liechty-2004-*.csv and *.png in the working folder, and continues if it is run again
# after an interruption. It needs only shipped data, so --data changes nothing.
# vignette("grouped-priors") discusses the results.

library(corbayes)
source(system.file("papers", "replication.R", package = "corbayes"))
run <- start_replication("liechty-2004")
fit_step <- function(label, fitter, ...) saved_step(run, label, fit_in(run, fitter, ...))
matrix_table <- function(x) data.frame(variable = rownames(x), x, check.names = FALSE)

## ---- table-2
# The true groups of the paper's Table 2, along the rows of its upper triangle.
groups <- matrix(0, 8, 8)
groups[lower.tri(groups)] <- c(
  1, 1, 2, 2, 2, 2, 2, 2, 1, 2, 1, 2, 1, 2, 2, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1, 1, 2, 1
)
pairs <- which(upper.tri(groups), arr.ind = TRUE)
true_group <- t(groups)[pairs]

# The end of a Metropolis sampler of model (6), whose correlations are normal within their classes.
draw_cor <- function(classes, means, variances, sweeps = 500) {
  cor <- diag(8)
  for (pair in rep(1:28, sweeps)) {
    proposal <- cor
    proposal[rbind(pairs[pair, ], pairs[pair, 2:1])] <-
      rnorm(1, means[classes[pair]], sqrt(variances[classes[pair]]))
    if (min(eigen(proposal, TRUE, TRUE)$values) > 0) cor <- proposal
  }
  cor
}
draw_rows <- function(cor) matrix(rnorm(500 * 8), 500) %*% chol(cor)
set.seed(1)
true_cor <- draw_cor(true_group, c(-0.54, 0.37), c(0.05, 0.08))
y <- draw_rows(true_cor)
simulated <- fit_step("Two groups", fit_gaussian, y, prior_grouped_correlations(2), sd = 1)
table_2 <- data.frame(
  pairs, true_group, true_cor = true_cor[pairs], first_group = group_probs(simulated)[, 1]
)
save_table(run, "table-2", table_2)
placed <- sum((table_2$first_group > 0.5) == (true_group == 1))

## ---- section-5-1
halves <- rep(1:2, each = 4)
by_variable <- ifelse(halves[pairs[, 1]] == halves[pairs[, 2]], halves[pairs[, 1]], 3)
designs <- list(
  "Pairs, Table 2" = list(true_group, c(-0.54, 0.37), c(0.05, 0.08)),
  "Pairs, small variances" = list(true_group, c(-0.25, 0.25), c(0.005, 0.005)),
  "Pairs, closer means" = list(true_group, c(-0.1, 0.1), c(0.005, 0.005)),
  "Pairs, large variances" = list(true_group, c(-0.25, 0.25), c(0.1, 0.1)),
  "Variables, small variances" = list(by_variable, c(0.6, 0.4, 0), rep(0.005, 3)),
  "Variables, large variances" = list(by_variable, c(0.6, 0.4, 0), rep(0.2, 3)),
  "Pairs, one true group" = list(rep(1, 28), 0.3, 0.005)
)
cells <- data.frame(design = factor(names(designs), names(designs)))
found <- saved_simulation(run, "Other designs", cells, if (run$quick) 2 else 20, function(cell) {
  design <- designs[[cell$design]]
  y <- draw_rows(do.call(draw_cor, c(design, sweeps = 100)))
  of_pairs <- startsWith(as.character(cell$design), "Pairs")
  prior <- if (of_pairs) prior_grouped_correlations(2) else prior_grouped_variables(2)
  fit <- fit_in(run, fit_gaussian, y, prior, sd = 1, chains = 2, warmup = 300)
  labels <- if (of_pairs) design[[1]] else halves
  together <- coclustering(fit)
  right <- ifelse(outer(labels, labels, "=="), together, 1 - together)
  means <- as.matrix(fit, "mu")
  uses_both <- apply(as.matrix(fit, "group"), 1, function(own) length(unique(own)) > 1)
  data.frame(
    agreement = mean(right[upper.tri(right)]), both_used = mean(uses_both),
    gap = mean(abs(means[uses_both, 1] - means[uses_both, ncol(means)])),
    all_placed = all(right > 0.5)
  )
})
others <- aggregate(
  found[c("agreement", "all_placed", "both_used", "gap")], found["design"], mean,
  na.rm = TRUE
)
rownames(others) <- others$design
save_table(run, "section-5-1", others)

## ---- enron
returns <- scatter_stats(73 * enron, 73)
priors <- list(
  "Two groups" = prior_grouped_variables(2),
  "One to three groups" = prior_grouped_variables(1:3),
  "Two blocks" = prior_grouped_variables(2, between = "zero", mean = 0.3),
  "Common correlation" = prior_common(mean = 0.3),
  Uniform = prior_lkj(1)
)
firms <- Map(names(priors), priors, f = function(name, prior) {
  fit_step(paste("Enron:", name), fit_gaussian, returns, prior)
})

## ---- table-3
save_table(run, "table-1", matrix_table(enron))
energy <- group_probs(firms[["Two groups"]])[, 1]
paper_energy <- c(0.99, 1, 1, 1, 0.99, 0.01, 0, 0, 0.02)
# Table 3 of the paper, along the rows of its upper triangle.
paper_cors <- c(
  32, 18, 33, 43, 13, 16, 16, 11, 66, 50, 49, 26, 17, 10, 32, 51, 40, 13, 20, 8, 16, 29, 30, 9, 17,
  16, 11, 15, 4, 11, 63, 66, 62, 72, 56, 46
) / 100
# Ours are left above the diagonal, and the paper's go below it.
cors <- cor_matrix(firms[["Two groups"]])
cor_gaps <- abs(cors[lower.tri(cors)] - paper_cors)
cors[lower.tri(cors)] <- paper_cors
save_table(run, "table-3", cbind(matrix_table(cors), energy, paper_energy))
save_figure(run, "enron", plot(firms[["Two groups"]], "groups"), 5.5, 4.5)
means <- group_means(firms[["Two groups"]])[rbind(c(1, 2), c(1, 1), c(2, 2))]
counts <- group_count_probs(firms[["One to three groups"]])
save_table(run, "enron-priors", data.frame(
  prior = names(firms), do.call(rbind, lapply(firms, function(fit) data.frame(dic(fit))))
))

## ---- extensions
growth <- fit_step(
  "Random effects", fit_mixed, weight ~ treatment * poly(day, 3) + (poly(day, 3) | animal),
  prior_grouped_correlations(2),
  data = cattle
)
garch <- fit_step(
  "GARCH margins", fit_volatility, stocks, prior_grouped_variables(2),
  dynamics = "garch", tails = "t"
)
traits <- as.matrix(skulls[-(1:2)])
mice <- fit_step(
  "Traits", fit_gaussian, traits ~ sex + line, prior_grouped_variables(2),
  data = skulls, effort = 4
)

## ---- table-4
group_table <- function(fit) {
  probs <- group_probs(fit)
  data.frame(variable = rownames(probs), first_group = probs[, 1], second_group = probs[, 2])
}
save_table(run, "section-4-1", matrix_table(cor_matrix(growth)))
save_table(run, "section-4-2", group_table(garch))
save_table(run, "table-4", group_table(mice))
save_figure(run, "traits", plot(mice, "groups"), 6.5, 5.8)

## ---- agreement
fits <- c(list(simulated = simulated), firms, list(growth = growth, garch = garch, mice = mice))
save_convergence(run, fits)
two_groups <- function(fit) {
  sizes <- tabulate(max.col(group_probs(fit), "first"), 2)
  means <- group_means(fit)
  paste0(
    "groups of ", sizes[1], " and ", sizes[2], ", with means ", listed(diag(means)), " and ",
    number(means[1, 2], 2), " between"
  )
}
overlap <- others[c("Pairs, small variances", "Pairs, large variances"), "agreement"]
null_gap <- others["Pairs, one true group", "gap"]
finish_replication(
  run,
  agreement("Table 1", "the sample correlations of nine firms", "taken as the data", "the paper's"),
  agreement(
    "Table 2", "all 28 pairs are in their true groups", paste(placed, "of 28"),
    "a new matrix, by its design", placed == 28
  ),
  agreement(
    "Section 5.1", "overlapping groups are less sure; one true group gives close means",
    sprintf("agreement falls from %.2f to %.2f; a gap of %.2f", overlap[1], overlap[2], null_gap),
    "our settings", overlap[2] < overlap[1] && null_gap < 0.1
  ),
  agreement(
    "Table 3, groups", "Enron is an energy firm, with probability 0.99", listed(energy[["Enron"]]),
    "the paper's", max(abs(energy - paper_energy)) < 0.05
  ),
  agreement(
    "Table 3, correlations", "36 estimates",
    paste("within", number(mean(cor_gaps), 3), "on average, and", listed(max(cor_gaps)), "at most"),
    "the paper's", max(cor_gaps) < 0.1
  ),
  agreement(
    "Section 5.2, means", "0.15, 0.41, 0.61", listed(means), "the paper's",
    max(abs(means - c(0.15, 0.41, 0.61))) < 0.05
  ),
  agreement(
    "Section 5.2, one to three groups", "two are likeliest: 0.07, 0.62, 0.31", listed(counts),
    "the paper's", which.max(counts) == 2
  ),
  agreement(
    "Table 4", "groups of 8 and 3 traits of 40 plants", two_groups(mice), "35 traits of 329 mice",
    met = "not reproduced"
  ),
  agreement(
    "Section 4.2, GARCH", "a model, with no result", two_groups(garch), "the 14 shipped stocks",
    met = "built"
  ),
  agreement(
    "Section 4.2, moving means", "a suggestion, with no model or result", "none", "none",
    met = "not reproduced"
  )
)
