# Shared by the vignettes' sources, which also see `folder` (the papers' data, or NULL) and `quick`.

# Chain settings and replicate counts: as given, or tiny in a quick run.
chain_lengths <- function(...) {
  if (quick) list(warmup = 20, draws = 20) else list(...)
}

replicate_count <- function(count) if (quick) 2 else count

# Where the text reports convergence in a table, the warnings would only repeat it.
quietly <- function(expr) {
  withCallingHandlers(expr, corbayes_convergence_warning = function(warning) {
    invokeRestart("muffleWarning")
  })
}

# Runs `job` on each row of `grid`, on two cores where R can fork, and binds the results.
run_grid <- function(grid, job) {
  cores <- if (.Platform$OS.type == "unix") 2 else 1
  results <- parallel::mclapply(seq_len(nrow(grid)), function(i) {
    set.seed(i)
    data.frame(grid[i, , drop = FALSE], job(grid[i, , drop = FALSE]), row.names = NULL)
  }, mc.cores = cores)
  failed <- Filter(function(result) !is.data.frame(result), results)
  if (length(failed) > 0) stop(failed[[1]])
  do.call(rbind, results)
}

number <- function(x, digits = 0) formatC(x, format = "f", digits = digits, big.mark = ",")

mean_and_se <- function(x, digits = 2) {
  paste0(number(mean(x), digits), " (", number(sd(x) / sqrt(length(x)), digits), ")")
}
