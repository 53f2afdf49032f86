#' Compare the networks of groups
#'
#' Gives the posterior of the difference in each partial correlation between each two groups, and
#' one answer to whether the networks differ at all.
#'
#' That answer is a predictive check. Tables are simulated in which the groups keep their own
#' margins and missing values, but have the mean of their correlation matrices. The `p_value` is the
#' share of those in which the groups' samples are as far apart as in the data. It combines two
#' distances between correlations of normal scores: a likelihood ratio, which finds many small
#' differences, and the largest gap in a partial correlation, which finds one large one. It is not
#' the probability that the networks are equal, and a large one may mean only that the groups are
#' small. To weigh equal against separate networks by how well they predict, refit with
#' `share = "correlation"` and use [compare_fits()].
#'
#' Each interval is for its edge alone. Among many edges, a few will exclude zero by chance.
#'
#' @param fit A [fit][corbayes_fit] with `by`, whose groups each have their own matrix.
#' @inheritParams edge_table
#' @return A data frame with a row for each pair of variables and each two groups:
#'   * `from`, `to`, `group1`, `group2`: their names;
#'   * `difference`, `lower`, `upper`: the posterior mean of the partial correlation in `group1`
#'     less that in `group2`, and its credible interval;
#'   * `prob_positive`, `prob_negative`: the probabilities of its signs. The rest is the probability
#'     that neither group has the edge.
#'
#'   Its attribute `"overall"`, which is printed below it, is a data frame of one row: `differ`,
#'   which is `TRUE` if the `p_value` is at most `1 - level`, and the number of `replicates`.
#' @family network results
#' @examples
#' differences <- edge_differences(fit_network(iris, by = "Species", seed = 1))
#' differences
#' attr(differences, "overall")
#' @export
edge_differences <- function(fit, level = 0.95) {
  fit <- check_fit(fit)
  if (is.null(fit$by)) {
    abort_undefined("`edge_differences()` needs groups. Refit with their labels as `by`.")
  }
  if (fit$by$share == "correlation") {
    abort_undefined("These groups share one network. Refit with `share = \"nothing\"`.")
  }
  level <- check_probability(level, "level")
  fits <- group_fits(fit)
  pairs <- all_pairs(fit)
  tables <- utils::combn(names(fits), 2, simplify = FALSE, function(two) {
    in_batches(fit, pairs$cell, function(cells) {
      values <- Reduce(`-`, lapply(fits[two], cell_draws, "pcor", cells))
      data.frame(
        pairs[match(cells, pairs$cell), c("from", "to")],
        group1 = two[1], group2 = two[2], difference = colMeans(values),
        central_limits(values, level), prob_positive = colMeans(values > 0),
        prob_negative = colMeans(values < 0)
      )
    })
  })
  replicates <- min(max(400, round(10 / (1 - level))), 10000) - 1
  p_value <- equality_p_value(fits, replicates)
  structure(
    `rownames<-`(do.call(rbind, unlist(tables, recursive = FALSE)), NULL),
    overall = data.frame(differ = p_value <= 1 - level, p_value, replicates),
    class = c("corbayes_differences", "data.frame")
  )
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
