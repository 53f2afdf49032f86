# The processor time to a converged default network, beside release 2 and turn about, from two
# seeds. The variable CORBAYES_BENCH_FITS may hold a pattern of the tables to run.
function(folder) {
  if (is.null(folder)) stop("This case needs the folder of data.", call. = FALSE)
  names <- c("wenchuan", "adhd", "boredom", "alexithymia", "big_five", "genes", "more_stocks")
  tables <- user_tables(folder)[grep(Sys.getenv("CORBAYES_BENCH_FITS"), names, value = TRUE)]
  run <- function(y, seed) {
    seconds <- system.time(fit <- suppressMessages(suppressWarnings(fit_network(y, seed = seed))))
    list(
      seconds = sum(seconds[c("user.self", "sys.self")]), elapsed = seconds[["elapsed"]],
      converged = is_converged(fit), probs = inclusion_probs(fit), cor = cor_matrix(fit)
    )
  }
  do.call(rbind, Map(function(name, y) {
    runs <- lapply(1:2, function(seed) {
      list(old = in_process(run, y, seed, library = release_library(2)), new = run(y, seed))
    })
    of <- function(side, field) sapply(runs, function(both) both[[side]][[field]])
    gap <- function(field) max(abs(of("new", field) %*% c(1, -1)))
    shown <- function(side, field) toString(round(of(side, field)))
    message(name, ": ", shown("new", "seconds"), " against ", shown("old", "seconds"))
    data.frame(
      data = name, elapsed = shown("new", "elapsed"), seconds = shown("new", "seconds"),
      release_2 = shown("old", "seconds"),
      ratio = sum(of("new", "seconds")) / sum(of("old", "seconds")),
      converged = sum(of("new", "converged")), converged_2 = sum(of("old", "converged")),
      edges = (sum(of("new", "probs")) / 2 - ncol(y)) / 2,
      edge_gap = gap("probs"), cor_gap = gap("cor")
    )
  }, names(tables), tables))
}
