# Stan's side of a comparison, by CmdStan.

# Returns the path of the program.
compile_stan <- function(name) {
  log <- tempfile()
  if (system2("tools/cmdstan.sh", name, stdout = log, stderr = log) != 0) {
    stop(paste(c("Stan's program did not build.", readLines(log)), collapse = "\n"), call. = FALSE)
  }
  file.path("build", "stan", name)
}

stan_version <- function() {
  stated <- system2("build/cmdstan/bin/cmdstan/bin/stanc", "--version", stdout = TRUE)
  paste("CmdStan", regmatches(stated, regexpr("[0-9]+[.][0-9.]+", stated)))
}

# A number is a scalar unless it is an array.
stan_json <- function(values) {
  file <- tempfile(fileext = ".json")
  jsonlite::write_json(lapply(values, unname), file, auto_unbox = TRUE, digits = NA)
  file
}

# One chain. `init` is a list of values, or the half-width of the random ones. The draws have a
# column for each member of the `parameters`, and of `cor` those above the diagonal. `seconds` is
# the processor's, and `sampling` is the part of it after warm-up. `options` are the sampler's.
run_stan <- function(program, data, parameters, warmup, draws, init, seed, options = character()) {
  output <- tempfile(fileext = ".csv")
  on.exit(unlink(output))
  arguments <- c(
    "sample", paste0("num_warmup=", warmup), paste0("num_samples=", draws), options,
    "data", paste0("file=", stan_json(data)),
    paste0("init=", if (is.list(init)) stan_json(init) else init),
    "random", paste0("seed=", seed), "output", paste0("file=", output), "refresh=0"
  )
  # R's own libraries must not hide those that the program was built with.
  times <- system.time(
    status <- system2(program, arguments, FALSE, FALSE, env = "LD_LIBRARY_PATH=")
  )
  if (status != 0) stop("Stan's run failed.", call. = FALSE)
  lines <- readLines(output)
  table <- utils::read.csv(text = lines, comment.char = "#", colClasses = "numeric")
  cells <- utils::strcapture("^cor[.](\\d+)[.](\\d+)$", names(table), list(i = 0, j = 0))
  kept <- sub("[.].*", "", names(table)) %in% parameters & (is.na(cells$i) | cells$i < cells$j)
  sampling <- grep("seconds (Sampling)", lines, fixed = TRUE, value = TRUE)
  list(
    draws = as.matrix(table[kept]), divergences = sum(table$divergent__),
    seconds = sum(times[c("user.child", "sys.child")]),
    sampling = as.numeric(gsub("[^0-9.]", "", sampling))
  )
}

# A row for each seed.
measure_stan <- function(program, data, parameters, warmup, draws, init = 2, seeds = 1:3) {
  force(program)
  do.call(rbind, lapply(seeds, function(seed) {
    run <- run_stan(program, data, parameters, warmup, draws, init, seed)
    ess <- min(suppressWarnings(apply(run$draws, 2, posterior::ess_bulk)))
    data.frame(seconds = run$seconds, ess = ess, sampling = run$sampling)
  }))
}
