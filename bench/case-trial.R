# A whole sensitivity analysis beside rbmi's, by the same method and on one core: a fit, and the
# effects under four strategies. rbmi runs in the current R of tools/current-r.sh.
function(folder) {
  trial <- antidepressant[c("patient", "therapy", "baseline", "visit", "change")]
  trial$patient <- factor(trial$patient)
  events_after <- function(last) {
    data.frame(patient = names(last), visit = levels(trial$visit)[last + 1], strategy = "JR")
  }
  last <- tapply(as.integer(trial$visit), trial$patient, max)
  dropouts <- list(
    trial = trial, events = events_after(last[last < 4]), strategies = c("MAR", "JR", "CR", "CIR")
  )
  # Here the events come one visit before each dropout, and every tenth completer has one too. The
  # values that are seen after an event are two points worse.
  earlier <- pmax(last[last < 4 | seq_along(last) %% 10 == 0] - 1, 1)
  is_after <- (as.integer(trial$visit) > earlier[as.character(trial$patient)]) %in% TRUE
  followed <- list(
    trial = transform(trial, change = change + 2 * is_after), events = events_after(earlier),
    strategies = c("JR", "CR", "CIR", "LMCF")
  )
  analyses <- list(
    "Rubin's rules" = c(dropouts, method = "rubin", ndraws = 200),
    "jackknife" = c(dropouts, method = "jackknife"),
    "jackknife, a matrix per arm" = c(dropouts, method = "jackknife", by = "therapy"),
    "jackknife, values after events" = c(followed, method = "jackknife")
  )
  ours <- function(analysis) {
    seconds <- processor_seconds({
      fit <- fit_gaussian(
        change ~ visit * (baseline + therapy),
        data = analysis$trial, id = "patient", time = "visit", by = analysis$by,
        events = analysis$events, threads = 1, seed = 1
      )
      effects <- do.call(treatment_effect, c(
        list(fit, "therapy", "placebo", strategy = analysis$strategies, adjust = ~baseline),
        analysis[intersect(c("method", "ndraws"), names(analysis))]
      ))
    })
    data.frame(effects[effects$time == "week 6", c("strategy", "estimate", "se")], seconds)
  }
  files <- c(asked = tempfile(), found = tempfile())
  on.exit(unlink(files))
  saveRDS(analyses, files[["asked"]])
  status <- system2("tools/current-r.sh", c("bench/trial-peer.R", files))
  if (status != 0) stop("rbmi's side failed.", call. = FALSE)
  peers <- readRDS(files[["found"]])
  do.call(rbind, Map(names(analyses), analyses, peers, f = function(name, analysis, peer) {
    own <- ours(analysis)
    data.frame(analysis = name, own, peer = peer, ratio = peer$seconds / own$seconds)
  }))
}
