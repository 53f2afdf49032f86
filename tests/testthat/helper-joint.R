# The prior of `share = "edges"`, written from ?corbayes_groups and drawn by rejection. A set of
# symmetric matrices is an array of draws by variables by variables.

# Each matrix's inverse and log determinant, by sweeping. The latter is NaN unless it is definite.
plain_inverses <- function(matrices) {
  p <- dim(matrices)[2]
  log_det <- 0
  for (k in seq_len(p)) {
    pivot <- matrices[, k, k]
    column <- matrices[, , k]
    log_det <- log_det + suppressWarnings(log(pivot))
    matrices <- matrices - c(column[, rep(1:p, p)] * column[, rep(1:p, each = p)] / pivot)
    matrices[, , k] <- matrices[, k, ] <- column / pivot
    matrices[, k, k] <- -1 / pivot
  }
  list(inverse = -matrices, log_det = log_det)
}

# The identity less some `partials`, which have a column for each pair.
unit_precisions <- function(partials, p) {
  places <- from_upper(seq_len(ncol(partials)) + 1, p)
  array(cbind(1, -partials)[, places], c(nrow(partials), p, p))
}

diagonals_of <- function(matrices) {
  p <- dim(matrices)[2]
  matrix(matrices, ncol = p^2)[, seq(1, p^2, p + 1)]
}

# Of a slab whose `scale` has a value for each draw, with a column for each pair.
slab_sampler <- function(scale, positive, pairs) {
  count <- length(scale)
  separation <- runif(count, 0.86, 0.99)
  strong <- rbeta(count, 1, 19)
  outlying <- rbeta(count, 1, 99)
  function() {
    cells <- count * pairs
    sign <- ifelse(runif(cells) < positive, 1, -1)
    typical <- rnorm(cells, separation, sqrt(1 - separation^2))
    value <- sign * scale * ifelse(runif(cells) < strong, rnorm(cells, 2), typical)
    matrix(ifelse(runif(cells) < outlying, rnorm(cells, 0, 0.5), value), count)
  }
}

# `edge_prob` has each pair's probability of a common edge, where 1 requires it and 0 forbids the
# pair; or it is NULL for the beta-binomial. `shift_shapes` are those of the shifts' scale. Any
# `blocks` are from plain_block_draws(). A single group has the common network.
plain_joint_draws <- function(count, p, groups, edge_prob = NULL, shift_shapes = c(7, 35),
                              blocks = NULL) {
  pairs <- choose(p, 2)
  prob <- blocks$prob %||% if (is.null(edge_prob)) runif(count) else rep(edge_prob, each = count)
  parameters <- cbind(
    edge_scale = rbeta(count, 7, 7), difference_prob = rbeta(count, 1, 2),
    difference_scale = rbeta(count, shift_shapes[1], shift_shapes[2]), blocks$features
  )
  common <- (runif(count * pairs) < prob) * (blocks$size %||% 1) *
    slab_sampler(parameters[, "edge_scale"], runif(count), pairs)()
  shifts <- slab_sampler(parameters[, "difference_scale"], 0.5, pairs)
  partials <- replicate(groups, simplify = FALSE, {
    differs <- runif(count * pairs) < parameters[, "difference_prob"] & prob > 0 & groups > 1
    lacks <- common != 0 & prob < 1 & runif(count * pairs) < 0.5
    ifelse(differs & lacks, 0, common + differs * shifts())
  })
  solved <- lapply(partials, function(own) plain_inverses(unit_precisions(own, p)))
  definite <- !is.na(Reduce(`+`, lapply(solved, `[[`, "log_det")))
  list(
    p = p, parameters = parameters[definite, ],
    partials = lapply(partials, function(own) own[definite, ]),
    log_dets = lapply(solved, function(own) own$log_det[definite]),
    inflations = lapply(solved, function(own) diagonals_of(own$inverse)[definite, ])
  )
}

# The draws' log importance weights, given each group's scatter of `n` rows. The variances are one
# if `standardised`. Otherwise the diagonal of the precision is as under proper_adaptive(), and is
# proposed to suit the data.
plain_joint_log_weights <- function(draws, scatters, n, standardised) {
  count <- nrow(draws$parameters)
  ends <- which(upper.tri(diag(draws$p)), arr.ind = TRUE)
  Reduce(`+`, Map(scatters, seq_along(scatters), f = function(scatter, g) {
    diagonal <- draws$inflations[[g]]
    log_weight <- 0
    if (!standardised) {
      variances <- rep(diag(scatter) / n, each = count)
      rate <- variances * (n / 3 / diagonal + 2)
      diagonal[] <- rgamma(length(diagonal), n / 3 + 8 / 3, rate)
      log_weight <- rowSums(
        dgamma(diagonal, 4, 3 * variances, log = TRUE) -
          dgamma(diagonal, n / 3 + 8 / 3, rate, log = TRUE)
      )
    }
    entries <- draws$partials[[g]] * sqrt(diagonal[, ends[, 1]] * diagonal[, ends[, 2]])
    log_weight + n / 2 * (draws$log_dets[[g]] + rowSums(log(diagonal))) +
      drop(entries %*% upper(scatter) - diagonal %*% diag(scatter) / 2)
  }))
}

# Whether the first two groups differ at each pair comes first.
joint_features <- function(partials, parameters) {
  values <- do.call(cbind, partials)
  cbind(abs(partials[[1]] - partials[[2]]) > 1e-10, values, values^2, values != 0, parameters)
}

fitted_joint_features <- function(fit) {
  partials <- lapply(group_fits(fit), draws_of, "pcor")
  names <- c("edge_scale", "difference_prob", "difference_scale")
  joint_features(partials, draws_of(group_fits(fit)[[1]], names))
}

# A fit without means to groups of `n` rows that have these `scatters` exactly.
fit_joint_scatters <- function(scatters, n, prior, ...) {
  p <- nrow(scatters[[1]])
  basis <- qr.Q(qr(matrix(sin(seq_len(n * p)^2), n)))
  y <- do.call(rbind, lapply(scatters, function(scatter) basis %*% chol(scatter)))
  group <- rep(seq_along(scatters), each = n)
  unchecked(fit_gaussian(y ~ 0, prior, by = group, share = "edges", ..., seed = 1))
}
