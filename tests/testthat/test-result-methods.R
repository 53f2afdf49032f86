# What the users of other packages expect of a fit.
y <- example_rows()

test_that("loo_compare() notices fits to different data, and only those", {
  skip_if_not_installed("loo")
  criterion <- function(fitter, data) suppressWarnings(loo::loo(brief(fitter, data)))
  first <- criterion(fit_gaussian, y)
  expect_no_warning(loo::loo_compare(first, criterion(fit_student, y[, 4:1])))
  expect_warning(loo::loo_compare(first, criterion(fit_gaussian, 2 * y)), "same y variable")
  expect_warning(loo::loo_compare(first, criterion(fit_gaussian, y[, 1:3])), "same y variable")
})

test_that("loo() takes each draw to its own chain, in thinned and resumed fits", {
  skip_if_not_installed("loo")
  fit <- function(...) brief(fit_gaussian, y, chains = 3, ...)
  fits <- list(
    fit(draws = 200, thin = 3), unchecked(resume(fit(draws = 120), 80)),
    unchecked(resume(fit(draws = 200, keep = 100), 200))
  )
  for (fit in fits) {
    # Built apart from log_lik(), as draws by chains by rows.
    draws <- as.array(fit, c("coef", "cov"))
    values <- aperm(apply(draws, 1:2, function(draw) {
      half <- replace(diag(4), upper.tri(diag(4), diag = TRUE), draw[-(1:4)])
      plain_normal_log_density(sweep(y, 2, draw[1:4]), half + t(half) - diag(diag(half)))
    }), c(2, 3, 1))
    expected <- suppressWarnings(loo::loo(values, r_eff = loo::relative_eff(exp(values))))
    result <- suppressWarnings(loo::loo(fit))
    expect_equal(result$diagnostics, expected$diagnostics, ignore_attr = TRUE)
    expect_equal(result$pointwise, expected$pointwise, ignore_attr = TRUE)
  }
})

test_that("random variables of the posterior package are whole matrices", {
  fit <- brief(fit_gaussian, y)
  expect_equal(mean(posterior::as_draws_rvars(fit)$cor), cor_matrix(fit))
  rvars <- posterior::as_draws_rvars(fit, c("pcor", "pac", "edge", "cov", "precision"))
  extractors <- list(pcor = pcor_matrix, pac = pac_matrix, edge = inclusion_probs, cov = cov_matrix)
  for (family in names(extractors)) expect_equal(mean(rvars[[family]]), extractors[[family]](fit))
  draws <- lapply(rvars, posterior::draws_of)
  expect_equal(draws$precision[77, , ], solve(draws$cov[77, , ]))
  expect_equal(posterior::nchains(rvars), 2)
  by_chain <- as.array(fit, "cov[1,2]")[, , 1]
  expect_equal(posterior::rhat(rvars$cov[2, 1])[[1]], posterior::rhat(by_chain))
})

test_that("coda's diagnostics are finite under every prior", {
  skip_if_not_installed("coda")
  fixed <- list(prior_hciw(graph = graph_fixed(diag(4))), prior_grouped_variables(1:3))
  for (prior in c(every_prior(4), fixed)) {
    chains <- coda::as.mcmc.list(brief(fit_gaussian, y, prior, draws = 300))
    result <- coda::gelman.diag(chains)
    expect_true(all(is.finite(c(result$psrf, result$mpsrf))))
    expect_true(all(coda::effectiveSize(chains) > 0))
  }
  ar1 <- brief(fit_gaussian, y, prior_ar1())
  asked <- c("cor[1,2]", "cor[2,3]")
  expect_identical(coda::varnames(coda::as.mcmc.list(ar1, asked)), asked)
})

test_that("a default fit obeys the limit of setThreadOptions()", {
  withr::local_envvar(RCPP_PARALLEL_NUM_THREADS = NA, RCPP_PARALLEL_STACK_SIZE = NA)
  withr::local_options(mc.cores = NULL)
  RcppParallel::setThreadOptions(1)
  calls <- recorded_calls(
    c("cpp_advance_chains", "cpp_diagnostics"), unchecked(resume(brief(fit_gaussian, y)))
  )
  expect_length(calls, 2)
  for (call in unlist(calls, FALSE)) expect_equal(call$threads, 1)
  RcppParallel::setThreadOptions("auto")
  expect_gte(chain_settings()$threads, min(available_cores(), 2))
})

test_that("the default is every core, but for a check, an option, a scheduler or a worker", {
  withr::local_envvar(RCPP_PARALLEL_NUM_THREADS = NA, "_R_CHECK_PACKAGE_NAME_" = NA)
  withr::local_options(mc.cores = NULL)
  withr::defer(process$cores <- NULL)
  process$cores <- 16
  expect_equal(default_threads(), 16)
  expect_equal(withr::with_options(list(mc.cores = 3), default_threads()), 3)
  expect_equal(withr::with_envvar(c("_R_CHECK_PACKAGE_NAME_" = "other"), default_threads()), 2)
  process$cores <- NULL
  expect_equal(withr::with_envvar(c(SLURM_CPUS_PER_TASK = 1), default_threads()), 1)
  cluster <- parallel::makePSOCKcluster(1)
  withr::defer(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  expect_equal(parallel::clusterEvalQ(cluster, corbayes::chain_settings()$threads)[[1]], 1)
})

test_that("Makevars.win says in its own text what R looks for there, and every file is listed", {
  source <- Find(dir.exists, test_path("..", "..", c("src", "00_pkg_src/corbayes/src")))
  skip_if(is.null(source), "The source is not beside the tests.")
  windows <- readLines(file.path(source, "Makevars.win"))
  expect_match(windows, "^OBJECTS *=", all = FALSE)
  expect_match(windows, "^CXX_STD *= *CXX17", all = FALSE)
  words <- scan(file.path(source, "Makevars"), "", quote = "", quiet = TRUE)
  files <- list.files(source, "\\.(cpp|h)$", recursive = TRUE)
  code <- unlist(lapply(file.path(source, files), readLines))
  compiled <- c(
    sub("o$", "cpp", grep("\\.o$", words, value = TRUE)),
    sub('.*"(.*)"', "\\1", grep('^#include ".*cpp"$', code, value = TRUE))
  )
  expect_equal(sort(compiled), sort(grep("cpp$", files, value = TRUE)))
  expect_no_match(code, "pragma +(GCC|clang) +(system_header|diagnostic +ignored)")
})
