# fit_temporal() and mlVAR on six items of 60 people, at six prompts on each of ten days, of which a
# third are missed. Each row is the mean of six data sets, each with its own networks.
function(folder) {
  source("bench/series.R", local = TRUE)
  p <- 6
  pairs <- upper.tri(diag(p))
  signed <- function(count, least, most) {
    runif(count, least, most) * sample(c(1, 1, -1), count, TRUE)
  }
  # The partial correlations of a graph with six edges, and its correlation matrix.
  undirected <- function() {
    repeat {
      pcor <- matrix(0, p, p)
      pcor[sample(which(pairs), 6)] <- signed(6, 0.15, 0.4)
      precision <- diag(p) - pcor - t(pcor)
      if (min(eigen(precision)$values) > 0.15) {
        return(list(weights = pcor[pairs], cor = cov2cor(solve(precision))))
      }
    }
  }
  # Floor effects, as in ratings of symptoms, are in every other item.
  five_point <- function(values, j) {
    1 + findInterval(values, if (j %% 2 == 0) c(0, 1, 2, 2.8) else c(-2, -0.7, 0.7, 2))
  }

  ours <- function(rows, varies, seed) {
    fit <- suppressMessages(fit_temporal(
      rows, id = "id", day = "day", time = "time", random = if (varies) "lags" else "means",
      threads = 1, seed = seed
    ))
    lapply(rlang::set_names(c("temporal", "contemporaneous", "between")), function(of) {
      edges <- edge_table(fit, of = of)
      list(weights = list(edges$estimate %||% edges$pcor), found = edges$verdict == "present")
    })
  }
  # Its weights are given as they are, and pruned of those that are not significant. A fixed
  # contemporaneous network would have no p-values.
  peer <- function(rows, varies, seed) {
    items <- names(rows)[-(1:3)]
    fit <- suppressMessages(suppressWarnings(mlVAR::mlVAR(
      rows, items, "id", dayvar = "day", beepvar = "time", scale = FALSE, verbose = FALSE,
      temporal = if (varies) "orthogonal" else "fixed", contemporaneous = "orthogonal"
    )))
    sd <- sapply(rows[items], function(values) sd(values - ave(values, rows$id)))
    lapply(rlang::set_names(c("temporal", "contemporaneous", "between")), function(of) {
      weights <- lapply(c("show", "hide"), function(nonsig) {
        network <- suppressWarnings(mlVAR::getNet(fit, of, nonsig = nonsig, rule = "and"))
        if (of == "temporal") as.vector(t(network * outer(sd, sd, "/"))) else network[pairs]
      })
      list(weights = weights, found = weights[[2]] != 0)
    })
  }
  `%||%` <- rlang::`%||%`

  one_set <- function(seed, is_ordinal, varies) {
    set.seed(1000 + seed)
    lag <- diag(runif(p, 0.2, 0.45))
    lag[sample(which(lag == 0), 8)] <- signed(8, 0.08, 0.2)
    within <- undirected()
    between <- undirected()
    rows <- simulated_prompts(60, 10, 6, lag, within$cor, between$cor, 1 / 3, 0.1 * varies)
    if (is_ordinal) rows[-(1:3)] <- Map(five_point, rows[-(1:3)], seq_len(p))
    sd <- sqrt(diag(stationary_covariance(lag, within$cor)))
    truth <- list(
      temporal = as.vector(lag / outer(sd, sd, "/")), contemporaneous = within$weights,
      between = between$weights
    )
    methods <- list(corbayes = ours, mlVAR = peer)
    do.call(rbind, Map(names(methods), methods, f = function(method, fitter) {
      seconds <- processor_seconds(networks <- fitter(rows, varies, seed))
      do.call(rbind, Map(names(truth), truth, networks, f = function(network, true, own) {
        errors <- vapply(own$weights, function(weights) sqrt(mean((weights - true)^2)), 0)
        data.frame(
          network, method, error = errors[1], pruned_error = errors[length(errors)],
          found = mean(own$found[true != 0]), false = mean(own$found[true == 0]), seconds
        )
      }))
    }))
  }

  cat("mlVAR is", format(packageVersion("mlVAR")), "\n")
  cases <- expand.grid(is_ordinal = c(FALSE, TRUE), varies = c(FALSE, TRUE))
  do.call(rbind, Map(cases$is_ordinal, cases$varies, f = function(is_ordinal, varies) {
    found <- do.call(rbind, parallel::mclapply(1:6, one_set, is_ordinal, varies, mc.cores = 2))
    table <- data.frame(
      items = if (is_ordinal) "five-point" else "continuous",
      lags = if (varies) "each person's" else "common",
      aggregate(found[-(1:2)], found[c("method", "network")], mean)
    )
    message(table$items[1], ", with ", table$lags[1], " lags, is done.")
    table
  }))
}
