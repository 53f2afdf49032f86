#' Compare the networks of groups
#'
#' Gives the posterior of the difference in each partial correlation between each two groups, and
#' one answer to whether the networks differ at all. Each interval is for its edge alone. Among many
#' edges of separate networks, a few will exclude zero by chance.
#'
#' @section Evidence for equality:
#' An interval can never say that two groups are equal. For that, fit them with
#' [`share = "edges"`][corbayes_groups], under which a partial correlation is exactly the same in
#' two groups unless one of them differs from the common network there. Each edge then has a Bayes
#' factor for a difference against none, and a verdict.
#'
#' As in [edge_table()], the Bayes factor is the posterior odds over the prior odds. The prior odds
#' are an **approximation**, from a simulation with a fixed seed, whose error is in `mcse`. The
#' prior learns how common differences are. So networks that are alike elsewhere count against a
#' difference at each edge, and no correction for the number of edges is needed. `"equal"` means
#' that there is no difference of about the typical size, which the fit prints.
#'
#' @section The overall answer:
#' Whether the networks differ at all is judged by a predictive check. Tables are simulated in which
#' the groups keep their own margins and missing values, but have the mean of their correlation
#' matrices. The `p_value` is the share of those in which the groups' samples are as far apart as in
#' the data. It combines two distances between correlations of normal scores: a likelihood ratio,
#' which finds many small differences, and the largest gap in a partial correlation, which finds one
#' large one. The `p_value` is not the probability that the networks are equal, and a large one may
#' mean only that the groups are small. To weigh equal against separate networks by how well they
#' predict, refit with `share = "correlation"` and use [compare_fits()].
#'
#' @param fit A [fit][corbayes_fit] with `by`, whose groups each have their own matrix.
#' @param scale A string: `"pcor"` for partial correlations, or `"cor"` for plain ones, which have
#'   no Bayes factors.
#' @param evidence A number of at least 1. Two groups are different at an edge if its Bayes factor
#'   is at least this, and equal if it is at most the inverse.
#' @param fdr `NULL`, or for `share = "edges"` a number between 0 and 1: a false discovery rate, as
#'   in [edge_table()], for all the differences together.
#' @inheritParams edge_table
#' @return A data frame with a row for each pair of variables and each two groups:
#'   * `from`, `to`, `group1`, `group2`: their names;
#'   * `difference`, `lower`, `upper`: the posterior mean of the value in `group1` less that in
#'     `group2`, and its credible interval;
#'   * `prob_positive`, `prob_negative`: the probabilities of its signs. The rest is the probability
#'     that there is no difference, which under separate priors means that neither has the edge.
#'
#'   With `share = "edges"`, partial correlations also have
#'   * `prob_different`, `prior_different`: the posterior and prior probabilities of a difference;
#'   * `bayes_factor`, `mcse`, `bound`: the evidence for one, as in [edge_table()];
#'   * `verdict`: `"different"`, `"equal"` or `"undecided"`;
#'   * with `fdr`, whether the difference is `selected`.
#'
#'   Its attribute `"overall"`, which is printed below it, is a data frame of one row: `differ`,
#'   which is `TRUE` if the `p_value` is at most `1 - level`, and the number of `replicates`.
#' @family network results
#' @examples
#' fit <- fit_network(iris, by = "Species", share = "edges", seed = 1)
#' differences <- edge_differences(fit)
#' differences[c("from", "to", "group1", "group2", "difference", "bayes_factor", "verdict")]
#' attr(differences, "overall")
#' @export
edge_differences <- function(fit, level = 0.95, scale = c("pcor", "cor"), evidence = 10,
                             fdr = NULL) {
  table <- difference_rows(fit, level, scale, evidence)
  if (!is.null(fdr)) {
    if (is.null(table$verdict)) {
      abort_input("`fdr` needs the partial correlations of a fit with `share = \"edges\"`.")
    }
    table$selected <- selected_at_fdr(table$prob_different, table$difference, fdr)
  }
  structure(
    table,
    overall = overall_difference(check_fit(fit), level),
    class = c("corbayes_differences", "data.frame")
  )
}

difference_rows <- function(fit, level, scale, evidence) {
  fit <- check_fit(fit)
  if (is.null(fit$by)) {
    abort_undefined("`edge_differences()` needs groups. Refit with their labels as `by`.")
  }
  if (fit$by$share == "correlation") {
    abort_undefined("These groups share one network. Refit with `share = \"edges\"`.")
  }
  level <- check_probability(level, "level")
  scale <- check_choice(scale, c("pcor", "cor"), "scale")
  evidence <- check_evidence(evidence)
  fits <- group_fits(fit)
  pairs <- all_pairs(fit)
  prior <- if (fit$by$share == "edges" && scale == "pcor") prior_inclusion(fits[[1]])$difference
  tables <- utils::combn(names(fits), 2, simplify = FALSE, function(two) {
    in_batches(fit, pairs$cell, function(cells) {
      values <- without_rounding(Reduce(`-`, lapply(fits[two], cell_draws, scale, cells)))
      table <- data.frame(
        pairs[match(cells, pairs$cell), c("from", "to")],
        group1 = two[1], group2 = two[2], difference = colMeans(values),
        central_limits(values, level), prob_positive = colMeans(values > 0),
        prob_negative = colMeans(values < 0)
      )
      if (is.null(prior)) {
        return(table)
      }
      cbind(table, difference_evidence(values, fit, lapply(prior, `[`, cells), evidence))
    })
  })
  `rownames<-`(do.call(rbind, unlist(tables, recursive = FALSE)), NULL)
}

difference_evidence <- function(values, fit, prior, evidence) {
  found <- indicator_evidence((values != 0) * 1, fit$settings$chains, prior, evidence)
  verdicts <- c(present = "different", absent = "equal", undecided = "undecided")
  data.frame(
    prob_different = found$inclusion, prior_different = found$prior_inclusion,
    found[c("bayes_factor", "mcse")], verdict = unname(verdicts[found$verdict]), found["bound"]
  )
}

overall_difference <- function(fit, level) {
  replicates <- min(max(400, round(10 / (1 - level))), 10000) - 1
  p_value <- equality_p_value(group_fits(fit), replicates)
  data.frame(differ = p_value <= 1 - level, p_value, replicates)
}

#' @export
print.corbayes_differences <- function(x, ...) {
  NextMethod()
  overall <- attr(x, "overall")
  if (!is.null(overall)) writeLines(c("", strwrap(format_overall(overall), 100)))
  invisible(x)
}

format_overall <- function(overall) {
  sprintf(
    "Overall: %s. Equal networks gave samples this far apart in %d of %d simulations (p %s %s).",
    if (overall$differ) "the networks differ" else "no clear difference",
    round(overall$p_value * (overall$replicates + 1)) - 1, overall$replicates,
    if (overall$p_value * overall$replicates < 1) "<=" else "=",
    format(signif(overall$p_value, 2), scientific = FALSE)
  )
}
