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

test_that("a narrow figure gets smaller type and shorter names, and keeps the user's layers", {
  many <- example_rows(100, 50)
  colnames(many) <- paste("A rather long name for item", 1:50)
  fit <- brief(fit_gaussian, many, prior_gwishart(), draws = 20)
  built_at <- function(plot, width, height) {
    withr::local_pdf(NULL, width = width, height = height)
    expect_silent(print(plot))
    ggplot2::ggplot_build(plot)
  }
  key_of <- function(built) built$plot$scales$get_scales("shape")$get_limits()
  plot <- plot(fit, "network") + ggplot2::annotate("text", x = 0, y = 0, label = "mine")
  wide <- built_at(plot, 7, 7)
  narrow <- built_at(plot, 3.3, 4.3)
  expect_identical(key_of(wide), paste0(1:50, ": ", colnames(many)))
  expect_lte(max(nchar(key_of(narrow))), 30)
  expect_true(all(endsWith(key_of(narrow), as.character(1:50))))
  texts <- function(built) Filter(function(layer) !is.null(layer$label), built$data)
  expect_setequal(unlist(lapply(texts(narrow), `[[`, "label")), c(1:50, "mine"))
  expect_gte(min(unlist(lapply(texts(narrow), `[[`, "size"))) * ggplot2::.pt, 5 - 1e-9)
  for (type in c("evidence", "centrality", "node_differences", "pcor")) {
    labels <- built_at(plot(fit, type), 3.3, 4.3)$layout$panel_params[[1]]$y$get_labels()
    expect_lte(max(nchar(labels), na.rm = TRUE), 28)
  }
})

test_that("groups of nodes, verdicts and signs differ in grey", {
  lightness <- function(colours) convertColor(t(col2rgb(colours)) / 255, "sRGB", "Lab")[, 1]
  for (count in 2:6) expect_gt(min(-diff(lightness(node_colours(count)))), 8)
  verdicts <- plot(grouped, "evidence")$scales$get_scales("fill")$palette(4)
  expect_gt(min(diff(lightness(verdicts))), 8)
  fit <- brief(fit_gaussian, sweep(y[, 1:3], 2, c(-1, 1, 1), "*"), prior_lkj())
  dashes <- do.call(rbind, layers_of(plot(fit, "cor"), "GeomSegment"))
  expect_identical(nrow(dashes), 4L)
})

test_that("many comparisons wrap, each with its own clearest differences, on one axis", {
  five <- brief(fit_gaussian, example_rows(150, 6), by = rep(1:5, 30), share = "edges")
  plot <- plot(five, "differences")
  panels <- ggplot2::ggplot_build(plot)$layout$layout
  expect_identical(c(max(panels$ROW), max(panels$COL), max(panels$SCALE_X)), c(5L, 2L, 1L))
  table <- difference_rows(five, 0.95, "pcor", 10)
  first <- subset(layers_of(plot, "GeomPoint")[[1]], PANEL == 1)
  expect_true(table$difference[which.max(table$prob_different[1:15])] %in% first$x)
  expect_identical(nrow(layers_of(plot(five, "equality", by = 1), "GeomTile")[[1]]), 60L)
  expect_length(layers_of(plot(five, "differences", scale = "cor", by = 1:2), "GeomPoint"), 1)
  expect_error(plot(grouped, "equality"), "share = \"edges\"")
})

test_that("communities colour the network, and have plots of their own", {
  labels <- rep(1:3, 4)
  fit <- brief(fit_gaussian, community_rows(800, labels), block_prior(), draws = 100)
  discs <- layers_of(plot(fit, "network"), "GeomPolygon")[[3]]
  expect_identical(discs$fill[!duplicated(discs$group)], node_colours(3)[labels])
  expect_identical(nrow(layers_of(plot(fit, "groups"), "GeomRect")[[2]]), 3L)
  ranges <- layers_of(plot(fit, "centrality", groups = "blocks"), "GeomLinerange")[[1]]
  expect_setequal(ranges$xmax, node_table(fit, groups = "blocks")$upper)
  tiles <- layers_of(plot(fit, "node_differences", level = 0.5), "GeomTile")[[1]]
  clear <- with(node_differences(fit, level = 0.5), lower > 0 | upper < 0)
  expect_identical(tiles$fill != "#E3E3E3", clear)
  expect_refused(plot(grouped, "network", groups = "blocks"), "graph_blocks")
})
