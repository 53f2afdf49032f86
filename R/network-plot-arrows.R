# The directed edges of a network: bent arrows, so that those in both directions show, and loops.

path_points <- 24L

# A list of the `paths` of the `edges`, which have the places of their ends, and of the polygons of
# their `heads`. Each has the number of its `edge`. A head is longer with the edge's `share` of the
# largest weight.
arrow_shapes <- function(edges, radius, share) {
  shapes <- lapply(seq_len(nrow(edges)), function(k) {
    from <- complex(real = edges$x[k], imaginary = edges$y[k])
    to <- complex(real = edges$xend[k], imaginary = edges$yend[k])
    size <- radius * (0.75 + 0.3 * share[k])
    lag <- edges$lag[k]
    curve <- if (from == to) loop_curve(from, radius, lag) else bent_curve(from, to, lag)
    curve <- curve[Mod(curve - from) > radius & Mod(curve - to) > 1.05 * radius]
    if (length(curve) < 2) curve <- from + (to - from) * c(0.45, 0.55)
    tip <- curve[length(curve)]
    shaft <- curve[seq_len(max(2, which(Mod(curve - tip) > 0.85 * size)))]
    back <- size * exp(1i * Arg(shaft[length(shaft)] - tip))
    list(paths = evenly_spaced(shaft, path_points), heads = tip + back * c(0, 1 + 0.4i, 1 - 0.4i))
  })
  lapply(c(paths = "paths", heads = "heads"), function(part) {
    points <- lapply(shapes, `[[`, part)
    data.frame(
      edge = rep(seq_along(points), lengths(points)), x = Re(unlist(points)), y = Im(unlist(points))
    )
  })
}

# A quadratic Bezier curve between two points of the complex plane. A later lag bends further.
bent_curve <- function(from, to, lag) {
  along <- seq(0, 1, length.out = 200)
  control <- (from + to) / 2 + 0.14i * lag * (to - from)
  (1 - along)^2 * from + 2 * along * (1 - along) * control + along^2 * to
}

# A circle through the node, on its side away from the middle of the layout.
loop_curve <- function(node, radius, lag) {
  outward <- radius * (0.55 + 0.35 * lag) * exp(1i * Arg(node))
  node + outward * (1.4 - exp(2i * pi * seq(0, 1, length.out = 200)))
}

arrow_layers <- function(edges, radius, largest) {
  if (nrow(edges) == 0) {
    return(NULL)
  }
  shapes <- lapply(arrow_shapes(edges, radius, abs(edges$weight) / largest), function(points) {
    data.frame(points, edges[points$edge, setdiff(names(edges), c("x", "y"))], row.names = NULL)
  })
  heads <- lapply(split(shapes$heads, shapes$heads$sign, drop = TRUE), function(own) {
    ggplot2::geom_polygon(
      ggplot2::aes(group = .data$edge, alpha = .data$opacity), own,
      fill = sign_colours[[as.character(own$sign[1])]]
    )
  })
  lines <- ggplot2::aes(
    group = .data$edge, colour = .data$sign, linetype = .data$sign,
    linewidth = abs(.data$weight), alpha = .data$opacity
  )
  c(list(ggplot2::geom_path(lines, shapes$paths)), unname(heads))
}
