# Mixtures of normals as the priors of named coefficients. Each is a data frame of `weight`, `mean`
# and `sd`, with a row for each component.

check_mixtures <- function(mixtures) {
  is_named_list <- rlang::is_bare_list(mixtures) && rlang::is_named(mixtures)
  if (!is_named_list || anyDuplicated(names(mixtures))) {
    abort_value("coef_mixture", "a list of mixtures, named by their coefficients", mixtures)
  }
  Map(check_mixture, mixtures, paste0("coef_mixture$", names(mixtures)))
}

check_mixture <- function(mixture, arg) {
  if (inherits(mixture, "mix")) mixture <- from_rbest(mixture, arg)
  if (is.matrix(mixture)) mixture <- as.data.frame(mixture)
  columns <- if (is.list(mixture)) as.list(mixture)[c("weight", "mean", "sd")]
  count <- length(columns$weight)
  is_column <- function(x) is_numbers(x, count) && all(is.finite(x))
  if (count == 0 || !all(vapply(columns, is_column, NA))) {
    abort_input(
      "`", arg, "` must be a table with finite numbers in the columns `weight`, `mean` and `sd`, ",
      "or a normal mixture of the package RBesT."
    )
  }
  if (any(columns$sd <= 0)) abort_value(paste0(arg, "$sd"), "positive", columns$sd)
  if (any(columns$weight < 0) || abs(sum(columns$weight) - 1) > 0.01) {
    abort_value(paste0(arg, "$weight"), "probabilities that sum to one", columns$weight)
  }
  columns$weight <- columns$weight / sum(columns$weight)
  labels <- if (is.data.frame(mixture)) rownames(mixture)
  data.frame(lapply(columns, as.double), row.names = labels %||% seq_len(count))
}

# RBesT keeps a mixture as a matrix, with a column for each component.
from_rbest <- function(mixture, arg) {
  if (!inherits(mixture, "normMix")) {
    abort_input(
      "`", arg, "` is a mixture of class ", class(mixture)[1], ", and a coefficient needs one of ",
      "normals, on the scale of the link."
    )
  }
  table <- unclass(mixture)
  data.frame(
    weight = table["w", ], mean = table["m", ], sd = table["s", ],
    row.names = make.unique(colnames(table) %||% as.character(seq_len(ncol(table))))
  )
}

# The mean over the `draws` of a coefficient of each component's conditional probability.
component_probs <- function(mixture, draws) {
  logs <- outer(draws, seq_len(nrow(mixture)), function(value, k) {
    log(mixture$weight[k]) + stats::dnorm(value, mixture$mean[k], mixture$sd[k], log = TRUE)
  })
  stats::setNames(colMeans(exp(logs - apply(logs, 1, log_sum_exp))), rownames(mixture))
}

format_mixture <- function(mixture) {
  components <- sprintf("%.3g normal(%.4g, sd = %.4g)", mixture$weight, mixture$mean, mixture$sd)
  paste(components, collapse = " + ")
}
