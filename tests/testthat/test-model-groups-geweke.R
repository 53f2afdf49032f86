# Each way of sharing, in each sampler, with the groups' own coefficients and with common ones.
normal <- rep("normal", 3)
level <- rep("level", 3)
lkj <- list(prior_lkj(), graph_statistics(1, 1 / 4))
# On three variables every graph is decomposable.
hiw <- list(prior_hiw(4, diag(1:3), graph_bernoulli(0.7)), graph_statistics(0.7, 1 / 5))
hciw <- list(prior_hciw(3), graph_statistics(0.5, 1 / 4))
mixed <- c("t", "ordinal", "negative_binomial")

cases <- list(
  "Gaussian groups with a formula" = list(hciw, normal, common = TRUE),
  "Gaussian groups with one correlation matrix" = list(hciw, normal, share = "correlation"),
  "long t groups with one correlation matrix" = list(
    lkj, normal, "student", shared = TRUE, common = TRUE, share = "correlation"
  ),
  "t groups with one correlation matrix under HIW" = list(
    hiw, normal, "student", common = TRUE, share = "correlation"
  ),
  "probit groups with common cutpoints" = list(lkj, level, "probit", levels = 2:4, common = TRUE),
  "probit groups under an expanded HIW each" = list(hiw, level, "probit", levels = 2:4),
  "probit groups under one expanded HIW" = list(
    hiw, level, "probit", levels = 2:4, common = TRUE, share = "correlation"
  ),
  "networks with one correlation matrix" = list(
    hiw, c("normal", "ordinal", "adjusted_rank"), "network", levels = 4, share = "correlation"
  ),
  "copula groups with a formula" = list(lkj, mixed, "copula", levels = 4, common = TRUE),
  "copula groups with one correlation matrix" = list(
    hciw, mixed, "copula", levels = 4, share = "correlation"
  )
)

for (name in names(cases)) {
  test_long(paste(name, "keep the joint law"), {
    prior <- cases[[name]][[1]]
    sizes <- if (grepl("Gaussian", name)) c(4, 3, 6) else c(5, 3)
    case <- rlang::exec(regression_case, prior[[1]], !!!cases[[name]][-1], n = sizes, missing = 3)
    expect_joint_law(case, prior[[2]])
  })
}
