# Default fits of three real studies, on two cores.
function(folder) {
  if (is.null(folder)) stop("This case needs the folder of data.", call. = FALSE)
  study <- function(name) utils::read.csv(data_file(folder, sprintf("^esm_%s[.]csv$", name)))
  students <- study("students")
  students <- students[!duplicated(students[c("subj_id", "dayvar", "beepvar")]), ]
  patient <- study("one_patient")
  moods <- seq(match("Relaxed", names(patient)), match("Strong", names(patient)))
  patient <- cbind(patient[c("dayno", "beepno")], patient[moods])
  studies <- list(
    depression = list(
      cbind(cheerful, event, worry, fear, sad, relaxed) ~ 1,
      data = study("depression"), id = "subjno", day = c("st_period", "dayno"), time = "beepno"
    ),
    students = list(students, id = "subj_id", day = "dayvar", time = "beepvar"),
    "one patient" = list(patient, day = "dayno", time = "beepno")
  )
  do.call(rbind, Map(names(studies), studies, f = function(name, arguments) {
    seconds <- system.time(fit <- do.call(fit_temporal, c(arguments, seed = 1)))[["elapsed"]]
    print(fit)
    data.frame(study = name, seconds, converged = is_converged(fit))
  }))
}
