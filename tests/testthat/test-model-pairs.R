# One joint-distribution test over every supported pair of prior and model. The priors' moments come
# from long runs of sample_prior(). The CAPM is the Gaussian model or the copula, with one
# covariate.

gaps <- c(3, 12, 16)
models <- list(
  gaussian = function(prior) regression_case(prior, rep("normal", 4)),
  student = function(prior) regression_case(prior, rep("normal", 4), "student", missing = gaps),
  t_copula = function(prior) {
    regression_case(prior, c("t", "normal", "t", "t"), "copula", missing = gaps)
  },
  rank_copula = function(prior) regression_case(prior, rep("rank", 4), "copula", missing = gaps),
  mixed_copula = function(prior) {
    regression_case(prior, c("rank", "t", "normal", "rank"), "copula", missing = gaps)
  },
  probit = function(prior) {
    regression_case(prior, rep("level", 4), "probit", missing = gaps, levels = c(2, 2, 4, 3))
  },
  mixed = function(prior) mixed_case(prior, 4),
  volatility = function(prior) volatility_case(prior, 4, 5, missing = 3)
)

# The reference prior itself is improper in these, and its proper form is not tried.
is_supported <- function(model, name) {
  name != "reference" || !model %in% c("rank_copula", "probit")
}

# `cor` has the upper triangle in each row.
matrix_features <- function(cor, edges, variances) {
  cbind(
    cor = rowMeans(cor), square = rowMeans(cor^2), first = cor[, 1]^2,
    triple = cor[, 1] * cor[, 2] * cor[, 3], edges = edges, size = rowMeans(log(variances))
  )
}

# What must vary is said here, and is never found from the draws, which a frozen sampler would pass.
varying_features <- function(name, prior, model) {
  own_scales <- grepl("copula|probit", model) || (model == "mixed" && isTRUE(prior$free_of_scale))
  c(
    if (name != "independent") c("cor", "square", "first", "triple"),
    if (name %in% selecting_priors) "edges", if (prior$on == "covariance" && !own_scales) "size"
  )
}
selecting_priors <- c(
  "hciw", "hcw", "pac_selection", "grouped_correlations", "blocks", "gwishart", "hiw",
  "covariance_selection", "adaptive", "adaptive_graph"
)

# With about two thousand comparisons, each is allowed a chance of 1e-5. The errors are those of 20
# batch means. A batch must be far longer than the autocorrelation time, which is 20 steps or more
# under a shrinkage prior, so the quick form has fewer chains and not shorter ones.
batch_errors <- function(values) {
  batches <- rowsum(values, cut(seq_len(nrow(values)), 20), reorder = TRUE) / (nrow(values) / 20)
  apply(batches, 2, sd) / sqrt(20)
}
t_limit <- qt(1e-5 / 2, 19, lower.tail = FALSE)

# A row for each statistic of each model: its `z` score, and its effective `size`.
pair_scores <- function(name, prior, tried) {
  steps <- 6000
  alone <- unchecked(sample_prior(prior, 4, draws = 8 * steps, seed = 1))
  variances <- draws_of(alone, "cov")[, c(1, 3, 6, 10)]
  known <- matrix_features(draws_of(alone, "cor"), edge_counts(alone), variances)
  tried <- Filter(function(model) is_supported(model, name), tried)
  do.call(rbind, lapply(tried, function(model) {
    used <- known[, varying_features(name, prior, model), drop = FALSE]
    centred <- function(draws) {
      ours <- matrix_features(draws$cor, rowSums(draws$edge), draws$variance)
      sweep(ours[, colnames(used), drop = FALSE], 2, colMeans(used))
    }
    case <- models[[model]](prior)
    # These statistics are multiples of a correlation.
    if (name == "independent") case$constant <- c("pair_fit", "pair_order")
    values <- geweke_chain(case, centred, if (model == "probit") steps / 3 else steps)
    errors <- batch_errors(values)
    known_errors <- c(numeric(ncol(values) - ncol(used)), if (ncol(used) > 0) batch_errors(used))
    data.frame(
      statistic = paste(name, model, colnames(values)),
      z = colMeans(values) / sqrt(errors^2 + known_errors^2),
      size = apply(values, 2, var) / errors^2
    )
  }))
}

test_long("every model keeps the joint law under every prior", {
  priors <- every_prior(4)
  in_turn <- setNames(rep_len(names(models), length(priors)), names(priors))
  scores <- do.call(rbind, on_two_cores(names(priors), function(name) {
    pair_scores(name, priors[[name]], if (is_full_run()) names(models) else in_turn[[name]])
  }))
  expect_gt(nrow(scores), 8 * length(priors) * if (is_full_run()) length(models) else 1)
  expect_z(setNames(scores$z, scores$statistic), t_limit)
  expect_sizes(setNames(scores$size, scores$statistic), 50)
})

test_long("that test fails for a frozen sampler, and for one that ignores its data", {
  skip_on_cran()
  prepare <- prepare_prior
  for (frozen in c(TRUE, FALSE)) {
    local_replaced("prepare_prior", function(...) {
      model <- prepare(...)
      replace(model, "handle", list(test_faulty_prior(model$handle, frozen)))
    })
    for (model in names(models)) {
      # A chain that is not invariant may also drift until its arithmetic fails.
      z <- tryCatch(
        pair_scores("pac", prior_pac(c(4, 3)), model)$z,
        `std::runtime_error` = function(error) if (frozen) stop(error) else Inf
      )
      expect_failure(expect_z(z, t_limit))
    }
  }
})

test_that("only improper pairs are refused, with the alternative named", {
  y <- example_rows()
  long <- data.frame(y = as.vector(y), id = 1:60, time = rep(1:4, each = 60))
  improper <- "improper posterior.*Use `prior_lkj\\(\\)` instead"
  expect_refused(fit_probit(y > 0, prior_reference()), improper)
  expect_refused(fit_probit(y > 0 ~ 1, prior_reference(), long, "id", "time"), improper)
  expect_refused(fit_copula(y, prior_reference(), "rank"), improper)
  expect_refused(fit_copula(y, prior_reference(), c("rank", "t", "t", "normal")), improper)
  expect_refused(fit_mixed(y ~ (time | id), prior_reference(), long), improper)
})
