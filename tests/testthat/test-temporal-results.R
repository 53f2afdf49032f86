rows <- series_rows(people = 12, prompts = 10)
rows$b <- 10 * rows$b
fit <- brief_temporal(rows, draws = 200)
varying <- brief_temporal(rows, random = "lags", lags = 2)

test_long("a small case agrees with Stan", {
  stan <- reference("temporal-stan.json")
  fit <- suppressMessages(fit_temporal(
    as.data.frame(stan$rows), prior_lkj(1),
    id = "id", day = "day", time = "time", effects_prior = prior_lkj(1),
    margin_prior = margin_prior(coef_sd = 5, variance = c(2, 1), autoscale = FALSE),
    chains = 1, warmup = 500, draws = if (is_full_run()) 60000 else 4000, seed = 1
  ))
  draws <- as.matrix(fit, stan$variable)[, stan$variable]
  expect_means(cbind(draws, draws^2, draws[, 1:4] != 0), stan$mean, stan$mcse)
})

test_that("temporal edges are directed, and standardised within people", {
  edges <- edge_table(fit, level = 0.9, of = "temporal")
  expect_equal(paste(edges$from, edges$to, edges$lag), c("a a 1", "a b 1", "b a 1", "b b 1"))
  expect_near((edges$estimate - c(0.4, 0.3, 0, 0.2)) / (edges$upper - edges$lower + 0.05), 0, 1)
  expect_equal(edges$verdict[1:2], c("present", "present"))
  draws <- as.matrix(fit, c("lag", "within_sd"))
  weights <- draws[, "lag[2]"] * draws[, "within_sd[1]"] / draws[, "within_sd[2]"]
  expect_equal(edges$estimate[2], mean(weights))
  expect_equal(edges$upper[2], quantile(weights, 0.95, names = FALSE))
  expect_equal(edges$bayes_factor[3], mean(draws[, 3] != 0) / mean(draws[, 3] == 0))
  expect_equal(tidy(fit, "lag")$label[2], "lag1:a(b)")
  expect_near(colMeans(draws[, 5:6]) / sapply(rows[4:5], \(y) sd(y - ave(y, rows$id))), 1, 0.1)

  nodes <- node_table(fit, of = "temporal")
  of_measure <- function(measure) nodes$estimate[nodes$measure == measure]
  expect_equal(of_measure("out_strength")[1], mean(abs(weights)))
  expect_equal(of_measure("in_strength"), rev(of_measure("out_strength")))
  expect_equal(of_measure("in_influence")[2], mean(weights))

  graph <- igraph::as.igraph(fit, 0.9, of = "temporal")
  expect_true(igraph::is_directed(graph))
  expect_equal(igraph::E(graph)$estimate, edges$estimate[edges$inclusion >= 0.9])
})

test_that("`of` and `unit` name the network", {
  expect_equal(edge_table(fit), edge_table(fit, of = "contemporaneous", unit = 3))
  expect_equal(edge_table(fit, of = "between")$pcor, pcor_matrix(fit, of = "between")[1, 2])
  expect_false(igraph::is_directed(igraph::as.igraph(fit, of = "between")))
  expect_equal(edge_table(fit, of = "temporal", unit = 3), edge_table(fit, of = "temporal"))
  expect_refused(edge_table(fit, of = "between", unit = 3), "no one person")
  expect_refused(edge_table(fit, of = "lagged"), "\"temporal\", \"contemporaneous\"")
  expect_refused(node_table(fit, of = "temporal", unit = 13), "among the people")
  expect_refused(cor_matrix(fit, of = "temporal"), "directed")
  expect_refused(edge_table(brief(fit_gaussian, rows[4:5]), unit = 1), "fit_temporal")
  for (use in list(dic, log_lik, imputations)) expect_refused(use(fit), "in series")
  one <- brief_temporal(rows[rows$id == 2, ])
  expect_refused(edge_table(one, of = "between"), "\"contemporaneous\"")
  expect_match(format(one)[1], "1 person,")
})

test_that("a person's own coefficients follow their series, and have a spread", {
  strong <- series_rows(people = 6, days = 1, prompts = 200, lag = diag(c(0.6, 0)))
  weak <- transform(series_rows(people = 6, days = 1, prompts = 200, lag = diag(0, 2)), id = id + 6)
  weak[4:5] <- weak[5:4]
  fit <- brief_temporal(rbind(strong, weak), random = "lags", draws = 100)
  own <- sapply(1:12, function(id) edge_table(fit, of = "temporal", unit = id)$estimate[1])
  expect_near(own, rep(c(0.6, 0), each = 6), 0.2)
  spreads <- edge_table(fit, of = "temporal")$sd
  expect_near(spreads[1], 0.3, 0.1)
  expect_lt(max(spreads[-1]), 0.12)
  drawn <- igraph::as.igraph(fit, 0.999, of = "temporal", unit = 1)
  expect_equal(igraph::E(drawn)$estimate[1], own[1])
  expect_equal(summary(fit)$unit_stationary, setNames(rep(1, 12), 1:12))
})

test_that("stationarity is judged by the companion matrix", {
  second_order <- function(first, second) c(diag(first, 2), diag(second, 2))
  draws <- rbind(second_order(1.2, -0.5), second_order(0.6, 0.5), second_order(0.5, 0.4))
  expect_equal(stationary_share(draws, 2), 2 / 3)
  growing <- series_rows(people = 1, days = 1, prompts = 80, lag = diag(c(1.06, 0.2)))
  expect_lt(summary(brief_temporal(growing, draws = 200))$stationary, 0.5)
  expect_equal(summary(fit)$stationary, 1)
  expect_output(print(summary(varying)), "Strongest temporal edges.*people are stationary")
})

test_that("the plots have arrows and loops, and one layout", {
  layers <- function(plot, geom) {
    own <- which(vapply(plot$layers, function(layer) inherits(layer$geom, geom), NA))
    lapply(own, ggplot2::layer_data, plot = plot)
  }
  wider <- brief_temporal(series_rows(lag = diag(0.4, 5)))
  discs <- lapply(c("temporal", "contemporaneous", "between"), function(of) {
    tail(layers(plot(wider, of = of), "GeomPolygon"), 1)[[1]][c("x", "y")]
  })
  expect_equal(discs[[1]], discs[[2]])
  expect_equal(discs[[1]], discs[[3]])
  paths <- layers(plot(fit, of = "temporal", threshold = 0.9), "GeomPath")[[1]]
  expect_length(unique(paths$group), igraph::ecount(igraph::as.igraph(fit, 0.9, of = "temporal")))
  together <- plot(varying, of = c("temporal", "contemporaneous", "between"), unit = 2)
  expect_equal(nrow(ggplot2::ggplot_build(together)$layout$layout), 3)
  expect_equal(nrow(ggplot2::layer_data(plot(varying, "evidence", of = "temporal"))), 8)
  expect_equal(nrow(ggplot2::layer_data(plot(fit, "centrality", of = "temporal"))), 10)
})

test_that("an arrow's head is at the node that is predicted", {
  edges <- data.frame(x = c(-1, 1), y = 0, xend = 1, yend = 0, lag = 1)
  shapes <- arrow_shapes(edges, radius = 0.1, share = c(1, 1))
  tips <- shapes$heads[!duplicated(shapes$heads$edge), ]
  expect_near(sqrt((tips$x - 1)^2 + tips$y^2), 0.11, 0.01)
  expect_gt(min(shapes$paths$x[shapes$paths$edge == 2]), 1)
})
