y <- example_rows(80, 6)
grouped <- brief(fit_gaussian, y, prior_gwishart(), by = rep(c("a", "b"), 40))

layers_of <- function(plot, geom) {
  withr::local_pdf(NULL)
  expect_silent(print(plot))
  built <- ggplot2::ggplot_build(plot)$data
  built[vapply(plot$layers, function(layer) inherits(layer$geom, geom), NA)]
}

labels_of <- function(plot) layers_of(plot, "GeomText")[[1]][c("x", "y", "label")]

test_that("the layout is the same on each call and in each group, and spares R's generator", {
  withr::local_seed(1)
  before <- .Random.seed
  first <- labels_of(plot(grouped, "network", by = "a"))
  expect_identical(.Random.seed, before)
  runif(1)
  expect_identical(labels_of(plot(grouped, "network", by = "b")), first)
  expect_equal(first$label, colnames(y))
  distance <- as.matrix(dist(first[1:2]))
  expect_lt(mean(distance[cbind(1:5, 2:6)]), mean(upper(distance)))
  expect_equal(nrow(labels_of(plot(grouped, "network"))), 2 * ncol(y))
})

test_that("edges, colours and rings show the fit", {
  fit <- brief(fit_gaussian, sweep(y, 2, c(-1, 1, 1, 1, 1, 1), "*"))
  plot <- plot(fit, "network", groups = list(first = c("x1", "x2"), rest = 3:5))
  edges <- layers_of(plot, "GeomSegment")[[1]]
  table <- subset(edge_table(fit), inclusion >= 0.5)
  expect_equal(edges$colour == "#D55E00", table$pcor[order(abs(table$pcor))] < 0)
  expect_false(is.unsorted(edges$linewidth))
  polygons <- layers_of(plot, "GeomPolygon")
  area <- function(layer) {
    sapply(split(layer, layer$group), with, sum(x * c(y[-1], y[1]) - y * c(x[-1], x[1])))
  }
  expect_near(area(polygons[[2]]) / area(polygons[[1]]), node_table(fit)$estimate[13:18], 0.01)
  expect_equal(c(sort(table(polygons[[3]]$fill))), 41 * 1:3, ignore_attr = TRUE)
  expect_refused(plot(fit, "network", groups = list(a = "x9")), "`x9`")
  expect_refused(plot(fit, "network", groups = 1:4), "6")
  expect_refused(plot(fit, "network", layout = diag(3)), "layout")
})

test_that("fifty nodes with long names stay apart, and get a key", {
  many <- example_rows(100, 50)
  colnames(many) <- paste("A rather long name for item", 1:50)
  fit <- brief(fit_gaussian, many, prior_gwishart(), draws = 20)
  labels <- labels_of(plot(fit, "network"))
  expect_equal(labels$label, as.character(1:50))
  expect_gt(min(dist(labels[1:2])), 2 * node_radius(50))
  expect_equal(labels_of(plot(fit, "network", labels = "names"))$label, colnames(many))
})

test_that("the tables are drawn for one group and for several", {
  for (by in list("a", c("a", "b"))) {
    tiles <- layers_of(plot(grouped, "evidence", by = by), "GeomTile")[[1]]
    expect_equal(nrow(tiles), 15 * length(by))
    ranges <- layers_of(plot(grouped, "centrality", by = by), "GeomLinerange")[[1]]
    expect_setequal(ranges$xmax, node_table(grouped)$upper[seq_len(18 * length(by))])
    expect_length(layers_of(plot(grouped, "network", by = by, layout = "circle"), "GeomText"), 1)
  }
  points <- layers_of(plot(grouped, "differences"), "GeomPoint")[[1]]
  expect_setequal(points$x, edge_differences(grouped)$difference)
  fixed <- brief(fit_gaussian, y, prior_hiw(graph = graph_fixed(diag(6))))
  expect_equal(unique(layers_of(plot(fixed, "evidence"), "GeomTile")[[1]]$fill), "#FDF0C8")
  expect_equal(unique(layers_of(plot(fixed, "centrality"), "GeomPoint")[[1]]$x), 0)
})
