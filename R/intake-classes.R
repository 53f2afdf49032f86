# Columns of other packages' classes, as the numbers or levels that they stand for.

# Any value labels stay, as the attribute "labels".
plain_column <- function(column) {
  column <- with_declared_missing(column)
  if (inherits(column, "integer64")) {
    require_package("bit64", "A column of class integer64")
    return(with_shape_of(column, suppressWarnings(as.double(column))))
  }
  if (!inherits(column, c("units", "difftime", "haven_labelled"))) {
    return(column)
  }
  structure(with_shape_of(column, as.vector(unclass(column))), labels = value_labels(column))
}

with_shape_of <- function(column, values) {
  kept <- intersect(names(attributes(column)), c("dim", "dimnames", "names"))
  `attributes<-`(values, attributes(column)[kept])
}

value_labels <- function(column) {
  attr(column, "labels", exact = TRUE)
}

# SPSS declares some values, or a range of them, to mean that the answer is missing.
with_declared_missing <- function(column) {
  codes <- attr(column, "na_values", exact = TRUE)
  range <- attr(column, "na_range", exact = TRUE)
  if (is.null(codes) && is.null(range)) {
    return(column)
  }
  is_declared <- function(x) {
    x %in% codes | if (is.null(range)) FALSE else (x >= range[1] & x <= range[2]) %in% TRUE
  }
  values <- unclass(column)
  values[is_declared(as.vector(values))] <- NA
  labels <- value_labels(column)
  structure(
    values,
    labels = labels[!is_declared(labels)], na_values = NULL, na_range = NULL,
    class = oldClass(column)
  )
}

take_rows <- function(x, rows) {
  if (is.null(dim(x))) structure(x[rows], labels = value_labels(x)) else x[rows, , drop = FALSE]
}

# The class and unit of each column that has one, in which new data must be read too.
column_measures <- function(columns) {
  measured <- Filter(
    function(column) inherits(column, c("units", "difftime", "Date", "POSIXct")), as.list(columns)
  )
  lapply(measured, function(column) list(class = class(column)[1], unit = attr(column, "units")))
}

# Plain numbers are taken to be in the fitted unit.
in_fitted_units <- function(newdata, measures) {
  for (name in intersect(names(measures), names(newdata))) {
    measure <- measures[[name]]
    refuse <- function(...) {
      abort_column(
        name, "newdata", "is not measured as it was in the fit. Convert it to ",
        if (is.null(measure$unit)) measure$class else as.character(measure$unit), "."
      )
    }
    if (measure$class == "units") require_package("units", "A column of class units")
    if (is.null(measure$unit)) {
      if (!inherits(newdata[[name]], measure$class)) refuse()
    } else if (inherits(newdata[[name]], c("units", "difftime"))) {
      newdata[[name]] <- tryCatch(`units<-`(newdata[[name]], measure$unit), error = refuse)
    }
  }
  newdata
}
