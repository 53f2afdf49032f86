exact <- reference("exact-p4.json")

test_that("advance() has the exact posterior", {
  sampler <- new_sampler(prior_hciw(2), 4, seed = 1)
  draws <- t(replicate(6000, upper(advance(sampler, exact$scatter, exact$n)$matrix)))[-(1:200), ]
  expect_means(draws, exact$posteriors[[2]]$cor, 0.003)
})

test_that("with data redrawn at each step, advance() keeps the prior and its variances", {
  withr::local_seed(1)
  sampler <- new_sampler(prior_lkj(2), c("a", "b", "c"), variance = c(4, 3))
  sigma <- diag(3)
  values <- t(replicate(6000, {
    sigma <<- advance(sampler, unname(crossprod(normal_rows(3, sigma))), 3)$matrix
    c(1 / diag(sigma), upper(cov2cor(sigma))^2)
  }))
  expect_means(values[-(1:200), ], rep(c(4 / 3, 1 / 6), each = 3))
})

test_that("every prior gives a matrix and its inverse", {
  for (prior in every_prior(4)) {
    draw <- advance(new_sampler(prior, 4, seed = 1), exact$scatter, exact$n)
    expect_equal(draw$matrix %*% draw$precision, diag(4))
  }
})

test_that("bad input is refused, and so is a sampler from elsewhere", {
  sampler <- new_sampler(prior_hiw(), 2, seed = 1)
  expect_refused(advance(sampler, diag(3), 5), "for 3 variables")
  expect_refused(advance(sampler, from_upper(2, 2), 5), "semi-definite")
  expect_refused(advance(sampler, diag(2), -1), "`n`")
  expect_identical(
    advance(sampler, diag(2), 5), advance(new_sampler(prior_hiw(), 2, seed = 1), diag(2), 5)
  )
  expect_refused(advance(unserialize(serialize(sampler, NULL)), diag(2), 5), "another R process")
  expect_refused(advance(new_sampler(prior_reference(), 2), diag(2), 1), "at least 2")
})

test_that("a client package gets the exact posterior through the C++ interface", {
  skip_on_cran()
  library <- withr::local_tempdir()
  file.copy(test_path("client"), library, recursive = TRUE)
  source <- file.path(library, "client")
  callr::rcmd("INSTALL", c("-l", library, source), fail_on_status = TRUE)
  name <- read.dcf(file.path(source, "DESCRIPTION"), "Package")[1]
  client <- loadNamespace(name, library)
  withr::defer(unloadNamespace(name))
  draws <- client$chain(new_sampler(prior_lkj(), 4, seed = 1), exact$scatter, exact$n, 20000L)
  expect_means(t(draws[upper.tri(diag(4)), -(1:200)]), exact$posteriors[[1]]$cor, 0.003)
  expect_error(client$chain(list(1), exact$scatter, 1, 1L), "not a sampler")
  expect_error(client$chain(new_sampler(prior_lkj(), 4), -exact$scatter, 1, 1L), "semi-definite")
})
