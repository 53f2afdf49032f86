# Default fits of real studies with groups or with learned blocks, on two cores.
function(folder) {
  table <- function(name) utils::read.csv(data_file(folder, paste0("^", name, "[.]csv")))
  blocks <- prior_adaptive(factors = 0, graph = graph_blocks())
  joint <- function(y, by, ...) fit_network(y, by = by, share = "edges", ..., seed = 1)
  fits <- if (is.null(folder)) {
    list("iris by species" = function() joint(iris, "Species"))
  } else {
    list(
      "ADHD symptoms by group" = function() joint(table("adhd_symptoms"), "group"),
      "boredom items by language" = function() joint(table("boredom_items"), "language"),
      "alexithymia items by gender" = function() joint(table("alexithymia_items"), "gender"),
      "big five, learned blocks" = function() {
        fit_network(table("big_five_items")[1:25], blocks, seed = 1)
      },
      "Wenchuan items, learned blocks" = function() {
        fit_network(table("wenchuan_ptsd"), blocks, seed = 1)
      }
    )
  }
  do.call(rbind, Map(names(fits), fits, f = function(name, make) {
    fit <- suppressMessages(make())
    found <- if (is.null(fit$by)) {
      counts <- group_count_probs(fit)
      sprintf("%d blocks with probability %.2f", which.max(counts), max(counts))
    } else {
      counts <- base::table(edge_differences(fit)$verdict)
      toString(paste(counts, names(counts)))
    }
    data.frame(study = name, seconds = fit$seconds, converged = is_converged(fit), found)
  }))
}
