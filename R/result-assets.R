# Values that the user gives for each asset.

asset_places <- function(names, fit, arg) {
  places <- match(names, fit$variables$names)
  if (anyNA(places)) {
    abort_input(
      "`", arg, "` names ", quote_names(names[is.na(places)]), ", which the fit does not have. ",
      "Its assets are ", quote_names(fit$variables$names, 10L), "."
    )
  }
  places
}

# A number for each asset, by name or in order. Those that names leave out have `rest`.
asset_values <- function(values, fit, arg, rest) {
  values <- as_named_numbers(values, arg)
  if (!is.numeric(values) || !is.null(dim(values)) || !all(is.finite(values))) {
    abort_value(arg, "a vector of finite numbers", values)
  }
  p <- fit$variables$p
  places <- if (!is.null(names(values))) asset_places(names(values), fit, arg)
  if (anyDuplicated(places)) abort_input("`", arg, "` names an asset twice.")
  if (length(values) != p && is.null(places)) {
    abort_input("`", arg, "` has ", length(values), " values, and the fit has ", p, " assets.")
  }
  replace(rep(rest, p), places %||% seq_len(p), values)
}

# From a table or tapply()'s result, a list, one row or column of a table, or a column of names
# beside one of numbers.
as_named_numbers <- function(values, arg) {
  if (rlang::is_bare_list(values) && all(lengths(values) == 1)) values <- unlist(values)
  if (is.data.frame(values)) {
    values <- split_dates(values, arg)$table
    is_number <- vapply(values, is.numeric, NA)
    if (identical(sort(unname(is_number)), c(FALSE, TRUE))) {
      return(stats::setNames(values[[which(is_number)]], values[[which(!is_number)]]))
    }
    values <- as.matrix(values)
  }
  if (!is.array(values) || sum(dim(values) > 1) > 1) {
    return(values)
  }
  # A single number is named by its column, if that has a name.
  along <- if (length(values) > 1) which.max(dim(values)) else length(dim(values))
  names <- dimnames(values)[[along]] %||% if (length(values) == 1) rownames(values)
  stats::setNames(as.vector(unclass(values)), names)
}
