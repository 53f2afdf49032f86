# Binary and ordinal outcomes: the interval between cutpoints in which a normal variable falls. The
# first cutpoint is zero.

# A row for each draw.
level_boundaries <- function(parameters, draws) {
  cbind(numeric(draws), parameters$cutpoint)
}

# For each boundary, the probability of being above it.
exceedances <- function(predictor, parameters, spread = 1) {
  apply(level_boundaries(parameters, nrow(predictor)), 2, simplify = FALSE, function(boundary) {
    stats::pnorm((predictor - boundary) / spread)
  })
}

level_mean <- function(predictor, parameters, support, spread = drop(parameters$spread %||% 1)) {
  Reduce(`+`, Map(`*`, diff(support), exceedances(predictor, parameters, spread)), support[1])
}

# Each boundary that an outcome has gives a row, with the free cutpoints after the coefficients.
level_separation <- function(x, y, levels) {
  at <- function(boundary) cbind(x, -outer(boundary, seq_len(levels - 2) + 1, "=="))
  rbind(at(y)[y > 0, , drop = FALSE], -at(y + 1)[y < levels - 1, , drop = FALSE])
}

ordinal_margin <- function(learn_coding = learn_level_coding, ...) {
  new_margin(
    "ordinal", "probit",
    observation = "level", learn_coding = learn_coding, numbered = TRUE,
    terms = function(levels) {
      cuts <- paste(utils::head(levels, -1), levels[-1], sep = "|")[-1]
      stats::setNames(cuts, rep("cutpoint", length(cuts)))
    },
    settings = function(prior, column) list(levels = column$levels, precision = prior$coef_sd^-2),
    working = function(y) 0 * y, separation = level_separation,
    from_scores = function(scores, predictor, parameters, support) {
      boundaries <- asplit(level_boundaries(parameters, nrow(scores)), 2)
      support[Reduce(function(code, cut) code + (predictor + scores > c(cut)), boundaries, 1)]
    },
    to_scores = function(y, predictor, parameters, support) {
      boundaries <- cbind(-Inf, level_boundaries(parameters, nrow(y)), Inf)
      lapply(c(lower = 0, upper = 1), function(step) {
        boundaries[cbind(c(row(y)), match(y, support) + step)] - predictor
      })
    },
    mean = level_mean,
    conditional_mean = function(scores, predictor, parameters, support) {
      level_mean(predictor + scores$centre, parameters, support, scores$spread)
    },
    ...
  )
}

learn_binary_coding <- function(columns, labels, arg) {
  for (j in which(vapply(columns, function(x) length(unique(x[!is.na(x)])), integer(1)) > 2)) {
    abort_column(
      labels[j], arg, "has more than two values, so its margin cannot be \"binary\". Use ",
      "\"ordinal\" for ordered levels, or \"poisson\" or \"negative_binomial\" for counts."
    )
  }
  learn_level_coding(columns, labels, arg)
}

register_margin("ordinal", ordinal_margin())
register_margin("binary", ordinal_margin(learn_binary_coding, success = TRUE))
# The outcomes of fit_probit(), under the name that saved fits have.
register_margin("level", ordinal_margin(), offered = FALSE)
