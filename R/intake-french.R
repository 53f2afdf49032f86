#' Read a file of Kenneth French's data library
#'
#' Reads the library's CSV files as downloaded, zipped or not, and as a spreadsheet saves them: in
#' UTF-8, UTF-16 or Latin-1, with commas, tabs, or semicolons and decimal commas. The library's
#' codes for a missing value, -99.99 and -999, become `NA`.
#'
#' @param path A string: the name of the file.
#' @param table Which of the file's stacked tables to read: a whole number, or a string that is part
#'   of exactly one title. A title may run over several lines.
#' @return A data frame with `date`, the first day of each month or year or the day itself, and the
#'   table's numeric columns under their own names. Returns are in percent.
#' @source <https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/data_library.html>
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Made-up returns", "",
#'   "  Monthly", ",Food ,Beer", "200001, 1.50, -99.99", "200002, -0.25, 2.00", "",
#'   "  Annual", ",Food ,Beer", "2000, 7.10, 3.20"
#' ), path)
#' read_french(path)
#' read_french(path, table = "Annual")
#' @export
read_french <- function(path, table = 1) {
  lines <- read_text_lines(path)
  tables <- locate_tables(lines)
  if (nrow(tables) == 0) {
    abort_input(
      quote_names(path), " has no table in the library's CSV layout: a header, and then rows ",
      "that start with a date such as 192607."
    )
  }
  chosen <- tables[choose_table(table, tables$title), ]
  numbers <- seq(chosen$header + 1, chosen$last)
  numbers <- numbers[!is_blank_line(lines[numbers])]
  parse_table(lines[chosen$header], lines[numbers], numbers)
}

is_blank_line <- function(lines) {
  !grepl("[^][:space:]\u00a0,;|\"]", lines)
}

# A table is a run of dated lines under a header. It goes on across blank lines and across a
# damaged row, so that the damage is reported and does not silently cut the table short.
locate_tables <- function(lines) {
  filled <- which(!is_blank_line(lines))
  text <- gsub("[\"\u00a0]", "", lines[filled])
  dated <- grepl("^\\s*[0-9][-0-9./ ]{3,}[,;\t|]\\s*[^[:alpha:] ]", text)
  is_row <- dated | grepl("[,;\t|]\\s*-?[0-9]+[.,][0-9]+\\s*([,;\t|]|$)", text)
  # In a table of whole numbers, a row whose date is spoilt shows itself by where it stands.
  adjacent <- c(FALSE, diff(filled) == 1)
  after_table <- c(FALSE, utils::head(is_row | grepl("^\\s*[,;\t|]", text), -1))
  is_row <- is_row | (adjacent & after_table & grepl("^[^,;\t|]*([,;\t|]\\s*-?[0-9]+\\s*)+$", text))
  runs <- rle(is_row)
  last <- cumsum(runs$lengths)[runs$values]
  header <- last - runs$lengths[runs$values]
  kept <- header > 0 & (cumsum(dated)[last] > cumsum(dated)[pmax(header, 1)] |
    grepl("^\\s*[,;\t|]", text[pmax(header, 1)]))
  words <- trimws(text, whitespace = "[[:space:],;|]")
  titles <- vapply(header[kept], function(line) {
    paste(words[title_lines(line, is_row, adjacent)], collapse = " ")
  }, character(1))
  data.frame(header = filled[header[kept]], last = filled[last[kept]], title = titles)
}

# The paragraph above a header. `adjacent` says which lines have no blank one before them.
title_lines <- function(header, is_row, adjacent) {
  first <- header
  while (first > 1 && !is_row[first - 1] && (first == header || adjacent[first])) first <- first - 1
  seq(first, length.out = header - first)
}

choose_table <- function(table, titles) {
  found <- if (rlang::is_string(table)) {
    grep(tolower(table), tolower(titles), fixed = TRUE)
  } else {
    intersect(check_count(table, "table"), seq_along(titles))
  }
  if (length(found) != 1) {
    abort_input(
      "`table` must pick one of the file's tables, and ", describe(table), " picks ", length(found),
      ". They are:\n", paste0(seq_along(titles), ". ", titles, collapse = "\n")
    )
  }
  found
}

# `numbers` are the rows' line numbers in the file.
parse_table <- function(header, rows, numbers) {
  separator <- names(which.max(table(sub("^[^,;\t|]*(.).*$", "\\1", rows))))
  names <- split_fields(header, separator, NULL)[-1]
  names <- names[seq_len(max(0, which(nzchar(names))))]
  if (length(names) == 0 || !all(nzchar(names))) {
    abort_input("The header above line ", numbers[1], " does not name every column.")
  }
  cells <- vapply(seq_along(rows), function(i) {
    fields <- split_fields(rows[i], separator, numbers[i])
    if (length(fields) <= length(names) || any(nzchar(fields[-seq_len(length(names) + 1)]))) {
      abort_input(
        "Line ", numbers[i], " has ", length(fields) - 1, " values, but the header has ",
        length(names), " columns."
      )
    }
    fields[seq_len(length(names) + 1)]
  }, character(length(names) + 1))
  values <- lapply(seq_along(names), function(j) parse_numbers(cells[j + 1, ], numbers, names[j]))
  data.frame(
    date = parse_dates(cells[1, ], numbers), stats::setNames(values, names),
    check.names = FALSE
  )
}

split_fields <- function(line, separator, number) {
  fields <- if (grepl("\"", line, fixed = TRUE)) {
    tryCatch(
      scan(text = line, what = "", sep = separator, quote = "\"", quiet = TRUE, na.strings = NULL),
      warning = function(warning) abort_input("Line ", number, " has an unclosed quotation mark.")
    )
  } else {
    strsplit(paste0(line, separator), separator, fixed = TRUE)[[1]]
  }
  trimws(fields, whitespace = "[[:space:]\u00a0]")
}

# The library groups no digits, so a comma within a number is a decimal mark.
parse_numbers <- function(text, numbers, name) {
  values <- suppressWarnings(as.numeric(chartr(",\u2212", ".-", text)))
  bad <- which(!is.finite(values) & !text %in% c("", "NA"))[1]
  if (!is.na(bad)) {
    abort_input(
      "Line ", numbers[bad], " has ", quote_names(text[bad]), " in column ", quote_names(name),
      ", which is not a plain number."
    )
  }
  replace(values, values %in% c(-99.99, -999), NA)
}

parse_dates <- function(text, numbers) {
  digits <- sub("^([0-9]{4})-([0-9]{2})(-([0-9]{2}))?$", "\\1\\2\\4", text)
  dates <- as.Date(substr(paste0(digits, "0101"), 1, 8), "%Y%m%d")
  # The odd one out is the one to blame, even in the first row.
  widths <- nchar(digits[grepl("^[0-9]{4}([0-9]{2}){0,2}$", digits)])
  usual <- if (length(widths) > 0) widths[which.max(tabulate(widths)[widths])] else 0
  readable <- grepl("^[0-9]{4}([0-9]{2}){0,2}$", digits) & nchar(digits) == usual
  bad <- which(is.na(dates) | !readable)[1]
  if (!is.na(bad)) {
    abort_input(
      "Line ", numbers[bad], " starts with ", quote_names(text[bad]), ". A table's dates must all ",
      "be written alike, as 1926, 192607 or 19260701."
    )
  }
  dates
}
