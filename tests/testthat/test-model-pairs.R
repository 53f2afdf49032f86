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

# `cor` has the upper triangle in each row, and `log_size` is the mean log variance.
matrix_features <- function(cor, edges, log_size) {
  cbind(
    cor = rowMeans(cor), square = rowMeans(cor^2), first = cor[, 1]^2,
    triple = cor[, 1] * cor[, 2] * cor[, 3],
    edges = edges, size = log_size
  )
}

# With about a thousand comparisons, each is allowed a chance of 1e-5. The errors are those of 20
# batch means, which hold for the short chains of the quick form too.
batch_errors <- function(values) {
  batches <- rowsum(values, cut(seq_len(nrow(values)), 20), reorder = TRUE) / (nrow(values) / 20)
  apply(batches, 2, sd) / sqrt(20)
}
t_limit <- qt(1e-5 / 2, 19, lower.tail = FALSE)

pair_scores <- function(name, prior) {
  alone <- unchecked(sample_prior(prior, 4, draws = if (is_full_run()) 40000 else 4000, seed = 1))
  variances <- draws_of(alone, "cov")[, c(1, 3, 6, 10)]
  known <- matrix_features(draws_of(alone, "cor"), edge_counts(alone), rowMeans(log(variances)))
  truth <- colMeans(known)
  supported <- Filter(function(model) is_supported(model, name), names(models))
  unlist(sapply(supported, simplify = FALSE, function(model) {
    used <- apply(known, 2, sd) > 1e-8
    own_scales <- grepl("copula|probit", model) || (model == "mixed" && isTRUE(prior$free_of_scale))
    used["size"] <- used["size"] && !own_scales
    centred <- function(draw) {
      cor <- t(upper(cov2cor(draw$matrix)))
      ours <- matrix_features(cor, sum(draw$edge), mean(log(diag(draw$matrix))))
      (ours[1, ] - truth)[used]
    }
    values <- geweke_chain(models[[model]](prior), centred, if (is_full_run()) 2400 else 400)
    truth_se <- c(numeric(ncol(values) - sum(used)), batch_errors(known)[used])
    (colMeans(values) / sqrt(batch_errors(values)^2 + truth_se^2))[apply(values, 2, sd) > 1e-8]
  }))
}

test_long("every model keeps the joint law under every prior", {
  priors <- every_prior(4)
  scores <- unlist(on_two_cores(names(priors), function(name) pair_scores(name, priors[[name]])))
  expect_z(scores, t_limit)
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
