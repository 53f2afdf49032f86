# Default fits of three real studies, from two seeds, on two cores. The gaps are the largest between
# the seeds in an edge's probability and in its weight, over all the networks.
function(folder) {
  if (is.null(folder)) stop("This case needs the folder of data.", call. = FALSE)
  study <- function(name) utils::read.csv(data_file(folder, sprintf("^esm_%s[.]csv$", name)))
  students <- study("students")
  students <- students[!duplicated(students[c("subj_id", "dayvar", "beepvar")]), ]
  patient <- study("one_patient")
  moods <- seq(match("Relaxed", names(patient)), match("Strong", names(patient)))
  studies <- list(
    depression = list(
      cbind(cheerful, event, worry, fear, sad, relaxed) ~ 1,
      data = study("depression"), id = "subjno", day = c("st_period", "dayno"), time = "beepno"
    ),
    students = list(students, id = "subj_id", day = "dayvar", time = "beepvar"),
    "one patient" = list(cbind(patient[c("dayno", "beepno")], patient[moods]), day = "dayno", time = "beepno")
  )
  do.call(rbind, Map(names(studies), studies, f = function(name, arguments) {
    runs <- lapply(1:2, function(seed) {
      seconds <- system.time(
        fit <- suppressMessages(do.call(fit_temporal, c(arguments, seed = seed)))
      )[["elapsed"]]
      message(name, ": ", round(seconds), " s, converged ", is_converged(fit))
      networks <- c("temporal", "contemporaneous", if (!is.null(arguments$id)) "between")
      edges <- lapply(networks, function(of) edge_table(fit, of = of))
      list(
        seconds = seconds, converged = is_converged(fit),
        inclusion = unlist(lapply(edges, `[[`, "inclusion")),
        weight = unlist(lapply(edges, function(own) c(own$estimate, own$pcor)))
      )
    })
    gap <- function(field) max(abs(runs[[1]][[field]] - runs[[2]][[field]]))
    data.frame(
      study = name, seconds = toString(round(sapply(runs, `[[`, "seconds"))),
      converged = sum(sapply(runs, `[[`, "converged")), edge_gap = gap("inclusion"),
      weight_gap = gap("weight")
    )
  }))
}
