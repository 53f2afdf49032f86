# Default fits against maximum likelihood. A coefficient may differ by a fraction of its standard
# error. The posterior allows for the uncertain variances, so its intervals are a little wider.
expect_like_peer <- function(ours, estimates, covariance, widest = 1.3) {
  errors <- sqrt(diag(as.matrix(covariance)))
  terms <- names(estimates)
  expect_true(is_converged(ours))
  expect_near((coef(ours)[terms] - estimates) / errors[terms], 0, 0.35)
  ratios <- sqrt(diag(vcov(ours)))[terms] / errors[terms]
  expect_gt(min(ratios), 0.93)
  expect_lt(max(ratios), widest)
}

# Each of the peer's standard deviations is within the central half of our posterior.
expect_central <- function(ours, sds) {
  for (name in names(sds)) {
    expect_near(mean(as.matrix(ours, "sd", of = name) < sds[[name]]), 0.5, 0.25)
  }
}
peer_sds <- function(theirs) sqrt(unlist(lme4::VarCorr(theirs)))

test_that("nested and crossed factors agree with lmer()", {
  skip_if_not_installed("lme4")
  cases <- list(
    list(yield ~ nitro + (1 | Block / Variety), as.data.frame(nlme::Oats)),
    list(diameter ~ (1 | plate) + (1 | sample), lme4::Penicillin)
  )
  for (case in cases) {
    ours <- fit_mixed(case[[1]], case[[2]], seed = 1)
    theirs <- lme4::lmer(case[[1]], case[[2]])
    expect_like_peer(ours, lme4::fixef(theirs), vcov(theirs))
    expect_central(ours, peer_sds(theirs))
    expect_near((fitted(ours) - fitted(theirs)) / sigma(theirs), 0, 0.2)
  }
})

test_long("counts with an offset agree with glmer()", {
  skip_if_not_installed("lme4")
  skip_if_not_installed("mlmRev")
  formula <- deaths ~ uvb + offset(log(expected)) + (1 | region)
  ours <- fit_mixed(formula, mlmRev::Mmmec, margin = "poisson", seed = 1)
  theirs <- lme4::glmer(formula, mlmRev::Mmmec, poisson)
  expect_like_peer(ours, lme4::fixef(theirs), vcov(theirs))
  expect_central(ours, peer_sds(theirs))
  expect_near(fitted(ours) / fitted(theirs), 1, 0.05)
})

test_long("a binary outcome agrees with glmer()", {
  skip_if_not_installed("lme4")
  skip_if_not_installed("mice")
  formula <- outcome ~ treatment * month + (1 | ID)
  ours <- fit_mixed(formula, mice::toenail, margin = "binary", seed = 1)
  theirs <- lme4::glmer(formula, mice::toenail, binomial("probit"), nAGQ = 25)
  expect_like_peer(ours, lme4::fixef(theirs), vcov(theirs))
  expect_central(ours, peer_sds(theirs))
})

test_long("ratings agree with clmm()", {
  skip_if_not_installed("ordinal")
  formula <- SURENESS ~ PROD + DAY + (1 | RESP)
  ours <- fit_mixed(formula, ordinal::soup, margin = "ordinal", seed = 1)
  theirs <- ordinal::clmm(formula, data = ordinal::soup, link = "probit")
  expect_like_peer(ours, theirs$beta, vcov(theirs))
  expect_central(ours, list(RESP = theirs$ST[[1]][1]))
})
