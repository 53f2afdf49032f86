# Shared by the scripts and vignettes that repeat the papers' analyses.

# Where the text reports convergence in a table, the warnings would only repeat it.
quietly <- function(expr) {
  withCallingHandlers(expr, corbayes_convergence_warning = function(warning) {
    invokeRestart("muffleWarning")
  })
}

# Runs `job` on each row of `grid`, as a seeded replicate, and binds the results. It uses all the
# cores where the package future can fork.
run_grid <- function(grid, job, seed = 1) {
  if (requireNamespace("future.apply", quietly = TRUE) && future::supportsMulticore()) {
    plan <- future::plan("multicore")
    on.exit(future::plan(plan))
  }
  do.call(rbind, corbayes::run_replicates(nrow(grid), seed = seed, function(i) {
    data.frame(grid[i, , drop = FALSE], job(grid[i, , drop = FALSE]), row.names = NULL)
  }))
}

number <- function(x, digits = 0) formatC(x, format = "f", digits = digits, big.mark = ",")

mean_and_se <- function(x, digits = 2) {
  paste0(number(mean(x), digits), " (", number(sd(x) / sqrt(length(x)), digits), ")")
}

# Named matrices side by side, each scaled so that its largest size off the diagonal is one.
images <- function(matrices) {
  cells <- do.call(rbind, Map(function(x, name) {
    diag(x) <- NA
    size <- as.vector(abs(x) / max(abs(x), 1e-300, na.rm = TRUE))
    data.frame(name, row = as.vector(row(x)), column = as.vector(col(x)), size)
  }, matrices, factor(names(matrices), names(matrices))))
  ggplot2::ggplot(cells, ggplot2::aes(column, row, fill = size)) +
    ggplot2::geom_raster() +
    ggplot2::facet_wrap(ggplot2::vars(name), nrow = 1) +
    ggplot2::scale_fill_gradient(
      low = "white", high = "#003F6B", na.value = "grey80", guide = "none"
    ) +
    ggplot2::scale_y_reverse() +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::theme_void() +
    ggplot2::theme(
      panel.border = ggplot2::element_rect(fill = NA, colour = "grey60"),
      strip.text = ggplot2::element_text(margin = ggplot2::margin(4, 0, 4, 0))
    )
}

# The function double_metropolis() of the file that it is named after, which this compiles.
compiled_double_metropolis <- function() {
  compiled <- new.env()
  # Some versions of Eigen draw pages of harmless warnings.
  withr::local_envvar(PKG_CXXFLAGS = "-w")
  path <- system.file("papers", "double-metropolis.cpp", package = "corbayes")
  Rcpp::sourceCpp(path, env = compiled)
  compiled$double_metropolis
}
