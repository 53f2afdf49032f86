# Gaskins (2019), Hyper Markov laws for correlation matrices: its tables and figures.
#
#   Rscript gaskins-2019.R [--quick] [--data=FOLDER]
#
# It writes gaskins-2019-*.csv and *.png in the working folder, and continues if it is run again
# after an interruption. FOLDER has "30 Industry Portfolios" and "Fama/French 3 Factors" from
# Kenneth French's data library. vignette("hyper-markov") discusses the results.

library(corbayes)
library(ggplot2)
source(system.file("papers", "replication.R", package = "corbayes"))
run <- start_replication("gaskins-2019")
periods <- industry_periods(run$folder)
train <- periods$train
test <- if (run$quick) head(periods$test, 3) else periods$test

## ---- models
fit_industries <- function(prior, margins = "t", ...) {
  fit_in(
    run, fit_capm, train[-(1:3)], train$market, prior,
    risk_free = train$risk_free, margins = margins,
    margin_prior = margin_prior(autoscale = FALSE), ...
  )
}
sparse <- graph_beta_binomial(max_edges = 300)
models <- list(
  "t, HCIW(2)" = list(prior_hciw(2, sparse)),
  "t, HCIW(1)" = list(prior_hciw(1, sparse)),
  "t, complete" = list(prior_lkj(1)),
  "t, HCW(10)" = list(prior_hcw(10)),
  "t, independent" = list(prior_independent()),
  "normal, complete" = list(prior_inverse_wishart(2, diag(30)), "normal"),
  "normal, sparse" = list(prior_hiw(2, diag(30), sparse), "normal"),
  "normal, independent" = list(prior_independent(), "normal")
)

## ---- table-3
other_models <- list(
  "t, HCIW(2), no limit" = list(prior_hciw(2)),
  "t, HIW(2)" = list(prior_hiw(2, graph = sparse)),
  "t, G-Wishart" = list(prior_gwishart()),
  "t, covariance selection" = list(prior_covariance_selection()),
  "t, reference" = list(prior_reference())
)
all_models <- c(models, other_models)
fits <- Map(names(all_models), all_models, f = function(name, model) {
  saved_step(run, paste("Fitting", name), do.call(fit_industries, model))
})
edge_counts <- function(fit) as.vector(as.matrix(fit, "n_edges"))
measured <- do.call(rbind, Map(names(fits), fits, f = function(name, fit) {
  saved_step(run, paste("Scoring", name), {
    scores <- log_score(fit, test, market = test$market, risk_free = test$risk_free, mcse = TRUE)
    data.frame(
      model = name, log_score = sum(scores), log_score_se = sqrt(sum(attr(scores, "mcse")^2)),
      dic(fit), edges = mean(edge_counts(fit)), converged = is_converged(fit)
    )
  })
}))
table_3 <- data.frame(
  measured[names(models), ],
  paper_log_score = c(-6738, -6744, -6767, -6794, -6968, -7153, -7248, -7369),
  paper_deviance = c(88300, 88305, 87973, 88526, 92753, 88829, 89952, 93637),
  paper_p_d = c(354, 350, 523, 322, 78, 480, 183, 60),
  paper_dic = c(89008, 89005, 89019, 89169, 92910, 89790, 90317, 93758)
)
save_table(run, "table-3", table_3)
save_table(run, "other-priors", measured[c("t, HCIW(2)", names(other_models)), ])

# The log density of each test month under each of `count` draws, from the copula's formula.
test_log_densities <- function(fit, count) {
  excess <- as.matrix(test[-(1:3)]) - test$risk_free
  coef <- as.matrix(fit, "coef")
  sd <- as.matrix(fit, "sd")
  cor <- as.matrix(fit, "cor")
  df <- if ("df[1]" %in% posterior::variables(posterior::as_draws(fit))) as.matrix(fit, "df")
  t(matrix(nrow = nrow(test), sapply(sample(nrow(coef), min(count, nrow(coef))), function(draw) {
    errors <- t(excess - outer(test$market - test$risk_free, coef[draw, ])) / sd[draw, ]
    own_df <- if (is.null(df)) Inf else df[draw, ]
    normals <- -sign(errors) * qnorm(pt(-abs(errors), own_df, log.p = TRUE), log.p = TRUE)
    upper <- diag(30)
    upper[upper.tri(upper)] <- cor[draw, ]
    root <- chol(upper)
    whitened <- backsolve(root, normals, transpose = TRUE)
    colSums(dt(errors, own_df, log = TRUE) + (normals^2 - whitened^2) / 2) -
      sum(log(sd[draw, ] * diag(root)))
  })))
}

# The log of the mean density over `count` draws, summed over the months. It is averaged over as
# many sets of that size as there are.
plain_score <- function(count, log_densities) {
  sets <- split(seq_len(nrow(log_densities)), ceiling(seq_len(nrow(log_densities)) / count))
  log_mean <- function(x) max(x) + log(mean(exp(x - max(x))))
  mean(sapply(sets, function(set) sum(apply(log_densities[set, , drop = FALSE], 2, log_mean))))
}
by_draws <- saved_step(run, "Scoring by the plain mean over draws", {
  t(sapply(fits[names(models)], function(fit) {
    counts <- c(draws_10 = 10, draws_100 = 100, draws_2000 = 2000)
    sapply(counts, plain_score, test_log_densities(fit, 2000))
  }))
})
save_table(run, "score-by-draws", cbind(
  table_3["model"], by_draws, table_3[c("log_score", "paper_log_score")]
))

# With a warm-up of under 100 iterations, the search is by single edges alone, as the paper's is.
single <- saved_simulation(
  run, "Single chains", data.frame(model = c("t, HCW(10)", "normal, sparse")),
  if (run$quick) 1 else 6, function(cell) {
    lengths <- list(chains = 1, warmup = 90, draws = 1000)
    fit <- do.call(fit_industries, c(models[[cell$model]], lengths))
    data.frame(dic(fit), edges = mean(edge_counts(fit)))
  }
)
save_table(run, "single-chains", single[order(single$model), ])

## ---- figure-2
best <- fits[["t, HCIW(2)"]]
panels <- list(
  "figure-2a" = plot(best, "inclusion") + ggtitle("(a) Edge probabilities"),
  "figure-2b" = plot(best, "cor", absolute = TRUE) + ggtitle("(b) Correlations"),
  "figure-2c" = plot(best, "pcor", absolute = TRUE) + ggtitle("(c) Partial correlations")
)
for (name in names(panels)) save_figure(run, name, panels[[name]], 6.5, 5.2)
degrees <- sort(rowSums(inclusion_probs(best)) - 1, decreasing = TRUE)
save_table(run, "degrees", data.frame(industry = names(degrees), edges = degrees))
hubs <- c("Txtls", "Steel", "FabPr", "Oil", "BusEq", "Whlsl")
leaves <- c("Smoke", "ElcEq", "Coal", "Carry")

## ---- modes
counts <- saved_step(run, "The posterior of the number of edges", {
  dense <- fits[["t, HCIW(2), no limit"]]
  if (run$quick) {
    edge_count_posterior(dense, from = 420, warmup = 20, draws = 50)
  } else {
    edge_count_posterior(dense, from = min(edge_counts(best)))
  }
})
save_table(run, "edge-counts", counts)
curves <- data.frame(
  edges = counts$n_edges, log_prob = c(counts$from_sparse, counts$from_dense) / log(10),
  side = rep(c("Sparse starts", "Complete start"), each = nrow(counts))
)
modes <- ggplot(curves[is.finite(curves$log_prob), ], aes(edges, log_prob, colour = side)) +
  geom_line() +
  scale_colour_manual(values = c("#E69F00", "#0072B2")) +
  labs(x = "Number of edges", y = "log10 posterior probability", colour = NULL) +
  theme_minimal()
save_figure(run, "edge-counts", modes, 6.5, 3.5)

## ---- graphs
band <- function(p, width) abs(outer(1:p, 1:p, "-")) <= width
arms <- list(band(4, 3), band(4, 3), band(4, 1), band(4, 1), band(4, 1), band(4, 1))
arms[[3]][1:3, 1:3] <- arms[[4]][1:3, 1:3] <- TRUE
hub <- diag(25)
for (arm in 1:6) hub[4 * arm - 2:-1, 4 * arm - 2:-1] <- ifelse(arms[[arm]], 0.5, 0)
hub[1, 4 * 1:6 - 2] <- hub[4 * 1:6 - 2, 1] <- 0.8
blocks <- diag(25)
for (clique in list(1:7, 6:12, 11:17, 16:22, 21:25)) blocks[clique, clique] <- 0.7
on_edges <- list(A = 0.7 * band(25, 1), B = hub, C1 = 0.7 * band(25, 4), C2 = blocks)
truths <- lapply(on_edges, function(cor) {
  diag(cor) <- 1
  list(graph = cor != 0, cor = complete_cor(cor, cor != 0))
})
save_figure(run, "figure-1", images(lapply(truths, function(truth) truth$graph * 1)), 7, 2.1)

## ---- simulation
most_edges <- 180
limited <- graph_beta_binomial(max_edges = most_edges)
priors <- list(
  "HCIW(2)" = prior_hciw(2, limited), "HCIW(1)" = prior_hciw(1, limited),
  "HCW(25)" = prior_hcw(25, limited), "HCW(10)" = prior_hcw(10, limited),
  Flat = prior_lkj(1), Independent = prior_independent(), "HCIW(2), no limit" = prior_hciw(2)
)
losses <- function(prior, y, truth) {
  fit <- fit_in(
    run, fit_copula, y, prior,
    margin_prior = margin_prior(coef_sd = 100, autoscale = FALSE),
    chains = 1, warmup = 300, draws = 500
  )
  ratio <- cor_matrix(fit, "stein") %*% solve(truth$cor)
  errors <- (inclusion_probs(fit) - truth$graph)[upper.tri(ratio)]
  scales <- colMeans(as.matrix(fit, "sd"))
  data.frame(
    location = sum((coef(fit) - 1:25)^2), scale = sum((scales - 1)^2),
    cor = sum(diag(ratio)) - log(det(ratio)) - 25,
    false = sum(errors[errors > 0]), missed = -sum(errors[errors < 0]),
    scale_bias = mean(scales - 1), df = mean(as.matrix(fit, "df")),
    dense = mean(edge_counts(fit) > most_edges - 10)
  )
}

## ---- simulation-results
cells <- expand.grid(n = c(100, 500), graph = names(truths), stringsAsFactors = FALSE)
replicates <- if (run$quick) 2 else 20
results <- saved_simulation(run, "The simulation", cells, replicates, function(cell) {
  truth <- truths[[cell$graph]]
  normals <- matrix(rnorm(cell$n * 25), cell$n) %*% chol(truth$cor)
  y <- qt(pnorm(normals), 5) + rep(1:25, each = cell$n)
  data.frame(
    prior = factor(names(priors), names(priors)), do.call(rbind, lapply(priors, losses, y, truth))
  )
})
measures <- c("location", "scale", "cor", "false", "missed", "scale_bias", "df", "dense")
by_cell <- results[c("prior", "n", "graph")]
risks <- aggregate(results[measures], by_cell, mean)
risks[paste0(measures, "_se")] <- aggregate(results[measures], by_cell, sd)[measures] /
  sqrt(replicates)
save_table(run, "simulation", data.frame(risks, replicates))

## ---- agreement
ranked <- function(loss, among) names(sort(tapply(loss, results$prior, mean)[among]))
by_scale <- ranked(results$scale, names(priors)[1:6])
by_cor <- ranked(results$cor, names(priors)[1:5])
by_graph <- ranked(results$false + results$missed, names(priors)[1:4])
by_false <- ranked(results$false, names(priors)[1:4])
is_hciw <- function(names) all(startsWith(names, "HCIW"))
hard <- subset(risks, graph %in% c("C1", "C2") & n == 100 & prior == "HCIW(2)")
series <- if (is.null(run$folder)) "the shipped months" else "the paper's, revised since"
design <- "its design; our graphs B and C"
edges <- quantile(edge_counts(best), c(0.025, 0.975))
score_order <- with(table_3, cor(log_score, paper_log_score, method = "spearman"))
dic_gap <- with(table_3, max(abs(dic - paper_dic)))
score_gaps <- with(table_3, range(log_score - paper_log_score))
finish_replication(
  run,
  agreement(
    "Tables 1 and 2", "two algorithms, with no result", "other samplers of the same posterior",
    "none", met = "not reproduced"
  ),
  agreement(
    "Figure 1", "graphs of 24, 32 and 90 edges",
    toString(sapply(truths, function(truth) (sum(truth$graph) - 25) / 2)), design
  ),
  agreement(
    "Section 5, scales", "HCIW is best; flat and HCW(25) are worst", toString(by_scale), design,
    is_hciw(by_scale[1:2])
  ),
  agreement(
    "Section 5, correlations", "HCIW, HCW(10), HCW(25), flat", toString(by_cor), design,
    identical(by_cor[3:5], c("HCW(10)", "HCW(25)", "Flat"))
  ),
  agreement(
    "Section 5, graphs", "HCIW is best; HCW(25) has the most false edges",
    paste0(toString(by_graph), "; ", tail(by_false, 1)), design,
    is_hciw(by_graph[1:2]) && tail(by_false, 1) == "HCW(25)"
  ),
  agreement(
    "Section 5, graph C at N = 100", "about 6 false and 35 missed edges",
    paste(number(hard$false), "and", number(hard$missed), "on", hard$graph, collapse = "; "),
    design, any(abs(hard$false - 6) < 5 & abs(hard$missed - 35) < 5), "agrees on one graph"
  ),
  agreement(
    "Table 3, DIC", "89,008 for HCIW(2)",
    paste0(number(table_3$dic[1]), "; all eight within ", number(dic_gap)), series,
    on_papers_data(run, dic_gap < 100)
  ),
  agreement(
    "Table 3, order of log-scores", "HCIW is best, and normal margins worst",
    paste("rank correlation", number(score_order, 2)), series,
    on_papers_data(run, score_order > 0.9)
  ),
  agreement(
    "Table 3, log-scores", "-6,738 for HCIW(2)",
    paste0(number(table_3$log_score[1]), "; the eight are higher by ", span(score_gaps, 0)),
    series, on_papers_data(run, max(abs(score_gaps)) < 10)
  ),
  agreement(
    "Section 6.2, edges under HCIW(2)", "167 (150, 187)",
    paste0(number(table_3$edges[1]), " (", toString(number(edges)), ") in the sparse mode"), series,
    on_papers_data(run, edges[1] <= 167 && 167 <= edges[2])
  ),
  agreement(
    "Section 6.2, edges under HIW", "55 (52, 58)", number(table_3["normal, sparse", "edges"]),
    series, on_papers_data(run, table_3["normal, sparse", "edges"] <= 58)
  ),
  agreement(
    "Figure 2", "six industries have over 20 edges, and four under 5",
    paste("those six have", span(degrees[hubs], 0), "and those four", span(degrees[leaves], 0)),
    series, on_papers_data(run, min(degrees[hubs]) > 18 && max(degrees[leaves]) < 7)
  )
)
