# Bias, coverage, type I error and power of each method at the last of four visits, beside mmrm's.
# The variable CORBAYES_BENCH_REPLICATES may hold the number of trials without an effect, and
# CORBAYES_BENCH_OUTCOMES some of the outcomes. mmrm runs in the current R of tools/current-r.sh.
function(folder) {
  source("bench/known-networks.R", local = TRUE)
  visits <- 4
  correlation <- 0.3 + 0.7 * 0.5^abs(outer(1:visits, 1:visits, "-"))
  # Each outcome is made from its `mean` on the scale of the link and a standard normal `error`. The
  # effect has this `size`, in standard errors of a difference in the mean error. There are so many
  # `trials` without the effect, and half as many with it.
  outcomes <- list(
    continuous = list(
      observe = function(mean, error) mean + error, fit = fit_gaussian, size = 2.8,
      measure = "difference", trials = 1000, truth = identity
    ),
    binary = list(
      observe = function(mean, error) as.integer(mean + error > 0.3), fit = fit_probit, size = 3.6,
      measure = "difference", trials = 600,
      truth = function(effect) diff(pnorm((c(0, effect) - 0.3) / sqrt(1 + 0.5^2)))
    ),
    count = list(
      observe = function(mean, error) qnbinom(pnorm(error), size = 3, mu = exp(0.7 + mean)),
      fit = function(...) fit_copula(..., margins = "negative_binomial"), size = 2.6,
      measure = "rate_ratio", trials = 400, truth = exp
    )
  )
  # A patient leaves after a visit more often if its value was high. About a quarter leave.
  simulate <- function(outcome, n, effect) {
    arm <- rep(c("control", "treated"), each = n)
    baseline <- rnorm(2 * n)
    mean <- 0.5 * baseline + outer(arm == "treated", effect * 1:visits / visits)
    errors <- matrix(rnorm(2 * n * visits), 2 * n) %*% chol(correlation)
    y <- matrix(outcome$observe(mean, errors), 2 * n)
    leaves <- runif(length(y)) < plogis(-2.6 + 0.8 * (y - mean(y)) / sd(y))
    is_seen <- t(apply(leaves, 1, function(own) cumsum(own) - own == 0))
    rows <- data.frame(
      id = factor(seq_len(2 * n)), arm = factor(arm), baseline,
      visit = factor(rep(1:visits, each = 2 * n)), y = c(y)
    )
    rows[c(is_seen), ]
  }
  analyse <- function(outcome, rows, strategies, seed) {
    fit <- suppressMessages(outcome$fit(
      y ~ visit * (arm + baseline), prior_lkj(),
      data = rows, id = "id", time = "visit", chains = 1, warmup = 200, draws = 1000, seed = seed
    ))
    do.call(rbind, lapply(c("rubin", "posterior", "jackknife"), function(method) {
      table <- treatment_effect(
        fit, "arm", "control",
        strategy = strategies, adjust = ~baseline, measure = outcome$measure, method = method,
        time = visits, ndraws = if (method == "rubin") 100 else 500
      )
      data.frame(method, strategy = strategies, table[c("estimate", "lower", "upper")])
    }))
  }
  # The linear model is mmrm's only one, so it tests a difference whatever the outcome.
  peer_rejects <- function(trials) {
    files <- c(asked = tempfile(), found = tempfile())
    on.exit(unlink(files))
    saveRDS(trials, files[["asked"]])
    if (system2("tools/current-r.sh", c("bench/trial-mmrm.R", files)) != 0) stop("mmrm failed.")
    readRDS(files[["found"]])
  }

  chosen <- strsplit(Sys.getenv("CORBAYES_BENCH_OUTCOMES", toString(names(outcomes))), ", *")[[1]]
  kinds <- expand.grid(
    has_effect = c(FALSE, TRUE), n = c(30, 150), outcome = names(outcomes), stringsAsFactors = FALSE
  )
  do.call(rbind, lapply(which(kinds$outcome %in% chosen), function(number) {
    kind <- kinds[number, ]
    outcome <- outcomes[[kind$outcome]]
    effect <- kind$has_effect * outcome$size * sqrt(2 / kind$n)
    set.seed(number)
    truths <- c(MAR = outcome$truth(effect))
    if (kind$outcome == "continuous") {
      # Under jump to reference only those who finish keep the effect.
      many <- simulate(outcome, 1e5, effect)
      truths[["JR"]] <- effect * sum(many$visit == visits & many$arm == "treated") / 1e5
    }
    count <- replicate_count(outcome$trials) %/% (1 + kind$has_effect)
    trials <- replicate(count, simulate(outcome, kind$n, effect), simplify = FALSE)
    tables <- do.call(rbind, parallel::mclapply(seq_along(trials), function(seed) {
      suppressWarnings(analyse(outcome, trials[[seed]], names(truths), seed))
    }))
    peer <- mean(peer_rejects(trials), na.rm = TRUE)
    on_scale <- if (outcome$measure == "rate_ratio") log else identity
    found <- lapply(split(tables, tables[c("method", "strategy")]), function(own) {
      truth <- truths[[own$strategy[1]]]
      covers <- function(value) mean(own$lower <= value & value <= own$upper, na.rm = TRUE)
      errors <- on_scale(own$estimate) - on_scale(truth)
      data.frame(
        kind[c("outcome", "n")], own[1, c("strategy", "method")], truth,
        bias = mean(errors, na.rm = TRUE), sd = sd(errors, na.rm = TRUE), coverage = covers(truth),
        rejects = 1 - covers(outcome$truth(0)), mmrm = if (own$strategy[1] == "MAR") peer else NA,
        trials = count, failed = sum(is.na(errors))
      )
    })
    found <- do.call(rbind, found)
    message(paste(utils::capture.output(print(found, digits = 3)), collapse = "\n"))
    found
  }))
}
