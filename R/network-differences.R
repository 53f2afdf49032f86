#' Compare the networks of groups
#'
#' Gives the posterior of the difference in each partial correlation between each two groups, and
#' one answer to whether the networks differ at all.
#'
#' That answer asks whether "no difference in any edge" is outside a joint credible region for all
#' the differences. One region is a ball about their posterior mean, which finds many small
#' differences. The other is a band in units of each one's standard deviation, which finds a few
#' large ones. The `tail` probability is the posterior mass beyond the first region to reach zero
#' difference, doubled because there are two. It is not the probability that the networks are equal,
#' and a large one may mean only that the groups are small. To weigh equal against separate networks
#' by how well they predict, refit with `share = "correlation"` and use [compare_fits()].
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
#'   Its attribute `"overall"`, which is printed below it, is a data frame of one row: the `tail`
#'   probability, and `differ`, which is `TRUE` if that is below `1 - level`.
#' @family network results
#' @examples
#' differences <- edge_differences(fit_network(iris, by = "Species", seed = 1))
#' differences
#' attr(differences, "overall")
#' @export
edge_differences <- function(fit, level = 0.95) {
  if (is.null(check_fit(fit)$by)) {
    abort_undefined("`edge_differences()` needs groups. Refit with their labels as `by`.")
  }
  if (fit$by$share == "correlation") {
    abort_undefined("These groups share one network. Refit with `share = \"nothing\"`.")
  }
  level <- check_probability(level, "level")
  fits <- group_fits(fit)
  pairs <- all_pairs(fit)
  parts <- unlist(recursive = FALSE, utils::combn(names(fits), 2, simplify = FALSE, function(two) {
    in_batches(fit, pairs$cell, function(cells) {
      values <- Reduce(`-`, lapply(fits[two], cell_draws, "pcor", cells))
      list(distances = distances_from_mean(values), table = data.frame(
        pairs[match(cells, pairs$cell), c("from", "to")],
        group1 = two[1], group2 = two[2], difference = colMeans(values),
        central_limits(values, level), prob_positive = colMeans(values > 0),
        prob_negative = colMeans(values < 0)
      ))
    })
  }))
  table <- `rownames<-`(do.call(rbind, lapply(parts, `[[`, "table")), NULL)
  tail <- zero_tail(lapply(parts, `[[`, "distances"))
  structure(
    table,
    overall = data.frame(tail, differ = tail < 1 - level, level, draws = draw_count(fit)),
    class = c("corbayes_differences", "data.frame")
  )
}

# How far zero, in the first row, and each draw are from the mean: as a sum of squares, and as the
# largest standard score. A difference that is mostly zero has a small standard deviation and long
# tails, so each is given at least that of the typical non-zero one.
distances_from_mean <- function(values) {
  mean <- colMeans(values)
  centred <- sweep(rbind(0, values), 2, mean)
  squares <- colSums(centred[-1, , drop = FALSE]^2)
  sd <- sqrt(pmax(squares / nrow(values), sum(squares) / max(1, sum(values != 0)), 1e-24))
  scores <- abs(sweep(centred, 2, sd, "/"))
  cbind(rowSums(centred^2), scores[cbind(seq_len(nrow(scores)), max.col(scores, "first"))])
}

zero_tail <- function(distances) {
  joined <- Reduce(function(a, b) cbind(a[, 1] + b[, 1], pmax(a[, 2], b[, 2])), distances)
  min(1, 2 * rowMeans(t(joined) >= joined[1, ]))
}

#' @export
print.corbayes_differences <- function(x, ...) {
  NextMethod()
  overall <- attr(x, "overall")
  if (!is.null(overall)) writeLines(c("", strwrap(format_overall(overall), 100)))
  invisible(x)
}

format_overall <- function(overall) {
  bounded <- overall$tail < 6 / overall$draws
  sprintf(
    "Overall: %s. Equal networks are %s the joint %g%% credible region (tail probability %s%s).",
    if (overall$differ) "the networks differ" else "no clear difference",
    if (overall$differ) "outside" else "inside", 100 * overall$level,
    if (bounded) "< " else "",
    format(signif(max(overall$tail, 6 / overall$draws), 2), scientific = FALSE)
  )
}
