quiet_network <- function(...) suppressMessages(unchecked(fit_network(..., seed = 1)))

# A chain of five variables in each group. The last group lacks the first edge, and has another.
# The groups' means and scales differ too.
differing_rows <- function(n, groups = 2) {
  withr::local_seed(1)
  chain <- graph_of(5, 1:2, 2:3, 3:4, 4:5)
  graphs <- c(rep(list(chain), groups - 1), list(chain + graph_of(5, c(1, 5)) - graph_of(5, 1:2)))
  y <- do.call(rbind, Map(graphs, seq_len(groups), f = function(graph, g) {
    normal_rows(n, solve(diag(5) - 0.4 * graph)) %*% diag(c(g, 1, 1 / g, 1, 2)) + g
  }))
  data.frame(`colnames<-`(y, letters[1:5]), group = rep(LETTERS[seq_len(groups)], each = n))
}
changed <- c("a b", "a e")
pair_names <- function(table) paste(table$from, table$to)

test_that("planted differences are different, and the other edges equal, in any two groups", {
  fit <- quiet_network(differing_rows(3000, 3), by = "group", share = "edges", draws = 500)
  table <- edge_differences(fit, fdr = 0.01)
  expect_named(table, c(
    "from", "to", "group1", "group2", "difference", "lower", "upper", "prob_positive",
    "prob_negative", "prob_different", "prior_different", "bayes_factor", "mcse", "verdict",
    "bound", "selected"
  ))
  differs <- pair_names(table) %in% changed & table$group2 == "C"
  expect_identical(table$verdict == "different", differs)
  expect_identical(table$selected, differs)
  expect_gt(mean(table$verdict[!differs] == "equal"), 0.8)
  expect_equal(table$prob_different, table$prob_positive + table$prob_negative)
  expect_near(abs(table$difference[differs]), 0.4, 0.1)
  expect_lt(inclusion_probs(fit, by = "C")["a", "b"], 0.5)
  expect_output(print(fit), "common network.*Differences: at a share")
  expect_identical(levels(edge_table(fit)$by), c("A", "B", "C"))
})

test_that("other means and thresholds make no difference in the edges", {
  rows <- differing_rows(700, 3)
  rows <- rows[rows$group != "C", ]
  rows$age <- sin(seq_len(nrow(rows)))
  rated <- rows
  rated[1:4] <- lapply(rows[1:4], findInterval, c(0.5, 1.5, 2.5))
  # The second group answers with other words.
  rated$b[rated$group == "B"] <- findInterval(rows$b[rows$group == "B"], c(0.2, 2.8, 3.2))
  short <- list(data = rows, by = "group", share = "edges", chains = 2, warmup = 200, draws = 300)
  fits <- list(
    rlang::exec(quiet_network, ~age, !!!short),
    rlang::exec(quiet_network, ~ age + group, !!!replace(short, "data", list(rated))),
    unchecked(rlang::exec(fit_gaussian, cbind(a, b, c) ~ age, !!!short, seed = 1))
  )
  for (fit in fits) {
    expect_false(has_common_mean(fit))
    expect_lt(max(difference_rows(fit, 0.95, "pcor", 10)$prob_different), 0.5)
  }
  expect_refused(
    fit_probit(cbind(a, b) ~ group, data = rated, by = "group", share = "edges"), "Drop `group`"
  )
})

test_that("plain correlations have their differences too", {
  rows <- differing_rows(100)
  for (share in c("nothing", "edges")) {
    fit <- quiet_network(rows, by = "group", share = share, warmup = 100, draws = 100)
    table <- edge_differences(fit, 0.8, scale = "cor")
    draws <- lapply(c("A", "B"), function(level) as.matrix(fit, "cor", by = level))
    expect_equal(table$difference, unname(colMeans(draws[[1]] - draws[[2]])))
    expect_equal(table$lower, unname(apply(draws[[1]] - draws[[2]], 2, quantile, 0.1)))
    expect_null(table$verdict)
    expect_refused(edge_differences(fit, scale = "cor", fdr = 0.1), "needs the partial")
  }
})

test_that("groups that share edges resume, predict, refit and take every model", {
  rows <- differing_rows(30)[c("a", "b", "c", "group")]
  joint <- function(fitter, y = rows, ...) {
    suppressMessages(brief(fitter, y, by = "group", share = "edges", ...))
  }
  fit <- joint(fit_network)
  expect_identical(unchecked(resume(fit, draws = 50))$parts, joint(fit_network, draws = 100)$parts)
  expect_true(all(is.finite(suppressWarnings(log_score(fit, rows)))))
  expect_setequal(unchecked(prior_sensitivity(fit))$prior, c("narrower", "fitted", "wider"))
  rows$site <- rep(1:6, 10)
  others <- list(
    joint(fit_student, rows[1:4]), joint(fit_copula, rows[1:4]),
    joint(fit_probit, data.frame(rows[1:3] > 1.5, rows["group"])),
    joint(fit_gaussian, rows[1:4], sd = 1:3), joint(fit_network, rows[1:4], block_prior()),
    joint(fit_network, ~ (1 | site), data = rows),
    joint(fit_network, rows[1:4], prior_adaptive(0, 0.3, graph_fixed(graph_of(3, 1:2, 2:3))))
  )
  for (other in others) expect_length(difference_rows(other, 0.9, "pcor", 10)$verdict, 3)
  # A pair that no group may have is equal in them all.
  expect_identical(difference_rows(others[[7]], 0.9, "pcor", 10)$verdict[2], "equal")
})

test_that("a joint prior that cannot be had is refused", {
  rows <- differing_rows(10)
  joint <- function(...) fit_gaussian(rows, ..., by = "group", share = "edges")
  expect_refused(joint(prior_gwishart()), "needs `prior_adaptive\\(factors = 0\\)`")
  expect_refused(joint(prior_adaptive()), "Leave `prior` out")
  expect_refused(joint(prior_adaptive(0, graph = graph_uniform(2))), "no `max_clique`")
  expect_refused(
    fit_gaussian(example_rows(260), by = rep(1:65, 4), share = "edges"),
    "64 groups, and `by` has 65"
  )
  expect_refused(fit_gaussian(rows[1:5], share = "edges"), "Give their labels as `by`")
  passed_on <- brief(fit_gaussian, rows, by = "group", share = c("nothing", "correlation"))
  expect_identical(passed_on$by$share, "nothing")
})
