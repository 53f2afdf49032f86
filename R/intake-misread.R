# Tables that read.csv() has misread: in one piece, or with numbers or dates turned to text by a
# stray cell. Each error names the cause, as advice on the column's class would mislead.

# A file with another separator is read as one column, whose every value has the separator.
refuse_unsplit_table <- function(x, arg) {
  if (!is.data.frame(x) || ncol(x) != 1 || nrow(x) == 0 || !is_text(x[[1]])) {
    return(invisible())
  }
  readers <- c(";" = "read.csv2()", "\t" = "read.delim()", "|" = "read.csv(sep = \"|\")")
  for (separator in names(readers)) {
    if (all(grepl(separator, x[[1]], fixed = TRUE, useBytes = TRUE))) {
      abort_input(
        "`", arg, "` has only one column, with ", encodeString(separator, quote = "\""), " in ",
        "each value, so its file has another separator than the comma. Read it with `",
        readers[[separator]], "`."
      )
    }
  }
}

is_text <- function(column) {
  is.character(column) || (is.factor(column) && !is.ordered(column))
}

# Text of which most is numbers, or is meant as numbers, as "(1.5)" and "1 200" are.
refuse_stray_text <- function(columns, arg) {
  names <- new_variables(length(columns), names(columns))$names
  for (j in which(vapply(columns, is_text, NA))) {
    text <- as_utf8(as.character(without_blanks(columns[[j]])))
    stray <- which(!is.na(text) & is.na(suppressWarnings(as.numeric(chartr(",", ".", text)))))
    numeric_share <- mean(grepl("^[^[:alpha:]]*[0-9][^[:alpha:]]*$", stats::na.omit(text)))
    if (length(stray) > 0 && length(unique(stats::na.omit(text))) > 2 && numeric_share > 0.7 &&
      !looks_like_dates(text)) {
      abort_column(
        names[j], arg, "was read as text, because ", quote_names(text[stray[1]]), " in row ",
        stray[1], " is not a plain number. Mend such cells or make them NA, with `na.strings` as ",
        "the file is read; a title above the header needs `skip`. If they are levels, make the ",
        "column an ordered factor."
      )
    }
  }
}

# A title, a header or a total among the dates of a `column`.
refuse_stray_dates <- function(column, name, arg) {
  text <- as.character(column)
  stray <- which(!is.na(text) & !grepl("[0-9].*[0-9]", text))[1]
  if (!is.na(stray)) {
    abort_column(
      name, arg, "has ", quote_names(text[stray]), " in row ", stray, ", among its dates. Drop ",
      "that row; a title above the header needs `skip` as the file is read."
    )
  }
}

# A covariate of numbers with a stray cell would silently become a factor with a level for each.
warn_if_numbers_as_levels <- function(frame) {
  for (name in names(frame)[vapply(frame, is.character, NA)]) {
    labels <- as_utf8(unique(frame[[name]]))
    stray <- labels[is.na(suppressWarnings(as.numeric(labels)))]
    if (length(labels) >= 10 && length(stray) %in% seq_len(length(labels) / 5)) {
      warn_input(
        "data", "The covariate ", quote_names(name), " is text, because of ", quote_names(stray),
        ", and is taken as a factor with ", length(labels), " levels. If it is a number, mend ",
        "those cells and convert it."
      )
    }
  }
}
