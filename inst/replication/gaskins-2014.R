# Gaskins, Daniels and Marcus (2014), Sparsity inducing prior distributions for correlation matrices
# of longitudinal data: its tables and figures.
#
#   Rscript gaskins-2014.R [--quick] [--data=FOLDER]
#
# It writes gaskins-2014-*.csv and *.png in the working folder, and continues if it is run again
# after an interruption. FOLDER has the Commit to Quit trial as ctq.csv, from the GitHub repository
# mjdaniels/Short_Course. vignette("pac-priors") discusses the results.

library(corbayes)
library(ggplot2)
source(system.file("papers", "replication.R", package = "corbayes"))
run <- start_replication("gaskins-2014")
trial <- binary_trial(run$folder)
replicates <- if (run$quick) 5 else 100

## ---- priors
priors <- list(
  Shrinkage = prior_pac_shrinkage(),
  "Selection (2,1)" = prior_pac_selection(slab = c(2, 1)),
  "Selection (1,1)" = prior_pac_selection(slab = c(1, 1)),
  "Flat R" = prior_lkj(1),
  "Flat PAC" = prior_pac(c(1, 1)),
  Triangular = prior_pac(c(2, 1)),
  Naive = prior_pac_shrinkage(gamma = 0)
)
losses <- function(prior, y, pacs) {
  fit <- fit_in(
    run, fit_gaussian, scatter_stats(crossprod(y), nrow(y)), prior,
    sd = 1, chains = 1, warmup = 200, draws = 1000
  )
  data.frame(loss = 1:2, value = c(
    stein_loss(cor_matrix(fit, "stein"), pac_to_cor(pacs)),
    sum((pac_matrix(fit) - pacs)[upper.tri(pacs)]^2)
  ))
}

## ---- table-2
true_pacs <- function(name, p) {
  lag <- abs(outer(1:p, 1:p, "-"))
  sparse <- matrix(0, 11, 11)
  sparse[cbind(c(1, 1, 2, 2, 2, 3, 3, 4, 4, 5), c(2, 3, 3, 4, 5, 4, 5, 5, 6, 6))] <-
    c(0.9, 0.3, 0.8, 0.4, 0.1, 0.6, 0.2, 0.8, 0.3, 0.7)
  sparse[6:10, 6:10] <- sparse[2:6, 2:6]
  switch(name,
    A = 0.7 * (lag == 1),
    B = 0 * lag,
    C = ifelse(lag == 1, 0.7, 0.4^(lag - 1)),
    D = sparse[1:p, 1:p]
  )
}
table_2 <- pac_to_cor(true_pacs("D", 10))
# The paper's correlations, along the rows of its lower triangle.
paper_cors <- c(
  90, 80, 80, 62, 67, 60, 58, 63, 58, 80, 46, 50, 45, 69, 70, 37, 40, 36, 55, 56, 80, 31, 34, 30,
  46, 47, 67, 60, 29, 32, 29, 43, 44, 63, 58, 80, 23, 25, 23, 34, 35, 50, 45, 69, 70
) / 100
cor_gap <- max(abs(table_2[upper.tri(table_2)] - paper_cors))
table_2[upper.tri(table_2)] <- true_pacs("D", 10)[upper.tri(table_2)]
save_table(run, "table-2", as.data.frame(unname(table_2)))

## ---- tables-1-and-3
simulate_losses <- function(cell, priors) {
  pacs <- true_pacs(cell$truth, cell$p)
  y <- matrix(rnorm(cell$n * cell$p), cell$n) %*% chol(pac_to_cor(pacs))
  data.frame(
    prior = factor(rep(names(priors), each = 2), names(priors)),
    do.call(rbind, lapply(priors, losses, y, pacs))
  )
}
risks_of <- function(results) {
  by_cell <- results[c("prior", "n", "truth", "loss", "p")]
  data.frame(
    aggregate(list(risk = results$value), by_cell, mean),
    se = aggregate(results$value, by_cell, sd)$x / sqrt(replicates)
  )
}
cells <- rbind(
  expand.grid(n = c(20, 50, 200), truth = c("A", "B", "C", "D"), p = 6, stringsAsFactors = FALSE),
  expand.grid(n = c(50, 200), truth = c("C", "D"), p = 10, stringsAsFactors = FALSE)
)
results <- saved_simulation(run, "The simulation", cells, replicates, function(cell) {
  simulate_losses(cell, priors)
})
# The paper's risks have the order of risks_of(), and a column for each prior.
printed <- scan(what = "", quiet = TRUE, comment.char = "#", text = "
  0.54  0.36   0.40   0.91  0.75  0.70  0.84   # Six variables, loss 1, A, N = 20
  0.24  0.13   0.15   0.37  0.32  0.32  0.35
  0.055 0.025  0.025  0.074 0.072 0.071 0.073
  0.087 0.031  0.029  0.49  0.56  0.54  0.100  # B
  0.038 0.015  0.014  0.231 0.250 0.249 0.039
  0.008 0.002  0.002  0.064 0.065 0.065 0.009
  0.73  0.79   0.93   1.10  0.87  0.76  0.73   # C
  0.28  0.34   0.37   0.38  0.33  0.31  0.35
  0.066 0.082  0.084  0.073 0.070 0.070 0.069
  0.62  0.61   0.68   1.13  0.83  0.75  0.90   # D
  0.28  0.30   0.32   0.40  0.34  0.33  0.35
  0.063 0.064  0.066  0.073 0.071 0.070 0.071
  0.26  0.13   0.14   0.52  0.46  0.44  0.48   # Loss 2, A
  0.13  0.039  0.045  0.23  0.21  0.20  0.22
  0.035 0.0057 0.0059 0.052 0.051 0.051 0.051
  0.070 0.019  0.017  0.41  0.47  0.45  0.077  # B
  0.034 0.012  0.011  0.210 0.227 0.227 0.035
  0.008 0.002  0.002  0.063 0.064 0.063 0.008
  0.39  0.44   0.51   0.65  0.52  0.44  0.42   # C
  0.15  0.20   0.22   0.22  0.19  0.18  0.20
  0.040 0.055  0.057  0.044 0.044 0.043 0.043
  0.30  0.29   0.32   0.56  0.47  0.42  0.47   # D
  0.15  0.17   0.18   0.22  0.20  0.19  0.20
  0.037 0.037  0.039  0.044 0.043 0.043 0.044
  0.63  0.77   0.83   1.33  1.00  0.94  1.12   # Ten variables, loss 1, C, N = 50
  0.165 0.215  0.221  0.254 0.232 0.229 0.238
  0.49  0.54   0.59   1.26  0.97  0.93  1.03   # D
  0.134 0.130  0.133  0.250 0.230 0.227 0.235
  0.38  0.48   0.51   0.88  0.72  0.67  0.75   # Loss 2, C
  0.110 0.155  0.159  0.184 0.174 0.171 0.174
  0.27  0.31   0.34   0.77  0.69  0.66  0.69   # D
  0.085 0.080  0.082  0.184 0.178 0.175 0.178
")
risks <- data.frame(risks_of(results), paper = as.numeric(printed), digits = nchar(printed) - 2)
# The paper's error is taken to be ours at 100 data sets, and it has that of rounding too.
risks$z <- with(risks, (risk - paper) / sqrt(se^2 * (1 + replicates / 100) + 100^-digits / 12))
save_table(run, "table-1", subset(risks, p == 6))
save_table(run, "table-3", subset(risks, p == 10))

## ---- figures
loss_boxes <- function(variables) {
  ggplot(subset(results, loss == 1 & p == variables), aes(prior, value)) +
    geom_boxplot(outlier.size = 0.3, colour = "#003F6B") +
    facet_grid(n ~ truth, scales = "free_y", labeller = label_both) +
    labs(x = NULL, y = "Stein's loss") +
    theme_minimal() +
    theme(axis.text.x = element_text(angle = 90, hjust = 1, vjust = 0.5))
}
save_figure(run, "figure-1", loss_boxes(6), 7, 6)
save_figure(run, "figure-2", loss_boxes(10), 5.5, 4.5)

## ---- variants
variants <- list(
  "Shrinkage" = prior_pac_shrinkage(),
  "Shrinkage, capped" = prior_pac_shrinkage(decay = "capped"),
  "Shrinkage, floor" = prior_pac_shrinkage(decay = "floor"),
  "Shrinkage, free" = prior_pac_shrinkage(decay = "free"),
  "Shrinkage, 1 / lag" = prior_pac_shrinkage(gamma = 1),
  "Shrinkage, three lags" = prior_pac_shrinkage(max_lag = 3),
  "Selection (2,1)" = prior_pac_selection(),
  "Selection, estimated slab" = prior_pac_selection("estimated")
)

## ---- variants-results
varied <- saved_simulation(
  run, "Other decays and slabs", subset(cells, p == 10 & n == 50), replicates,
  function(cell) simulate_losses(cell, variants)
)
save_table(run, "variants", risks_of(varied))

## ---- trial
priors$AR <- prior_ar1()
means <- list(Constant = success ~ 0 + arm, Varying = success ~ 0 + arm:factor(time))
fit_trial <- function(mean, prior) {
  fit_in(
    run, fit_probit, means[[mean]], priors[[prior]],
    data = trial, id = "id", time = "time", margin_prior = margin_prior(coef_sd = Inf)
  )
}

## ---- table-4
models <- expand.grid(prior = names(priors), mean = names(means), stringsAsFactors = FALSE)
table_4 <- data.frame(
  models,
  do.call(rbind, Map(models$mean, models$prior, f = function(mean, prior) {
    saved_step(run, paste0("The trial: ", tolower(mean), " mean, ", prior), {
      fit <- fit_trial(mean, prior)
      data.frame(dic(fit), stein_dic = dic(fit, "stein")$dic, converged = is_converged(fit))
    })
  })),
  paper_deviance = c(
    1031, 1042, 1044, 1043, 1029, 1029, 1033, 1071, 1022, 1033, 1036, 1034, 1019, 1017, 1023, 1068
  ),
  paper_p_d = c(14, 12, 12, 21, 20, 20, 20, 3, 25, 22, 22, 31, 30, 30, 31, 13),
  paper_dic = c(
    1060, 1066, 1068, 1086, 1069, 1068, 1074, 1078, 1071, 1077, 1080, 1097, 1080, 1077, 1085, 1093
  )
)
save_table(run, "table-4", table_4)

## ---- treatment
fit <- saved_step(run, "The treatment comparison", fit_trial("Constant", "Shrinkage"))
control <- as.matrix(fit, "coef")[, 1]
treated <- as.matrix(fit, "coef")[, 2]
quantities <- cbind(
  "Coefficient, control" = control, "Coefficient, treated" = treated,
  "Success, control" = pnorm(control), "Success, treated" = pnorm(treated),
  eps0 = as.vector(as.matrix(fit, "eps0")), gamma = as.vector(as.matrix(fit, "gamma"))
)
estimates <- data.frame(
  quantity = colnames(quantities), mean = colMeans(quantities),
  lower = apply(quantities, 2, quantile, 0.025), upper = apply(quantities, 2, quantile, 0.975),
  paper_mean = c(-0.504, -0.295, 0.307, 0.384, 0.406, 2.44),
  paper_lower = c(NA, NA, 0.24, 0.32, 0.25, 1.6), paper_upper = c(NA, NA, 0.37, 0.45, 0.6, 3.4)
)
save_table(run, "estimates", estimates)
save_figure(run, "by-lag", plot(fit, "pac"), 6.5, 3.8)

## ---- agreement
risk_row <- function(item, variables) {
  z <- risks$z[risks$p == variables]
  agreement(
    item, paste(length(z), "risks"), paste(sum(abs(z) <= 3), "are within three standard errors"),
    "its design", all(abs(z) <= 3), "reproduced"
  )
}
# The median loss under the best of the sparse priors, over that under the best of the flat ones.
median_ratios <- function(variables) {
  medians <- with(
    subset(results, loss == 1 & p == variables), tapply(value, list(paste(truth, n), prior), median)
  )
  flat <- medians[, c("Flat R", "Flat PAC", "Triangular")]
  apply(medians[, 1:3], 1, min) / apply(flat, 1, min)
}
figure_row <- function(item, variables) {
  ratios <- median_ratios(variables)
  agreement(
    item, "the sparse priors have the least losses",
    paste("their best median is", span(ratios), "of the flat"),
    "its design", all(ratios < 1)
  )
}
outcomes <- if (is.null(run$folder)) "the toenail trial" else "its trial, but another outcome file"
best <- table_4[which.min(table_4$dic), ]
success <- estimates[c("Success, control", "Success, treated"), ]
finish_replication(
  run,
  risk_row("Table 1", 6),
  agreement(
    "Table 2", "45 correlations", paste("all within", number(cor_gap, 3)), "its matrix",
    cor_gap <= 0.005, "reproduced"
  ),
  risk_row("Table 3", 10), figure_row("Figure 1", 6), figure_row("Figure 2", 10),
  agreement(
    "Table 4, best model", "constant mean, shrinkage",
    paste0(
      tolower(paste(best$mean, "mean,", best$prior)), "; the DICs' rank correlation is ",
      number(cor(table_4$dic, table_4$paper_dic, method = "spearman"), 2)
    ),
    outcomes, on_papers_data(run, best$mean == "Constant" && best$prior == "Shrinkage")
  ),
  agreement(
    "Table 4, DIC of that model", "1,060", number(table_4$dic[1]), outcomes,
    on_papers_data(run, abs(table_4$dic[1] - 1060) < 10)
  ),
  agreement(
    "Section 6, success rates", "0.307 and 0.384; P(control is as good) = 0.06",
    paste0(
      paste(number(success$mean, 3), collapse = " and "), "; ", number(mean(control >= treated), 2)
    ),
    outcomes, on_papers_data(run, with(success, all(lower < paper_mean & paper_mean < upper)))
  )
)
