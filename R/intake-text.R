# The lines of a text file, or of the one file in a zip archive, in UTF-8.
read_text_lines <- function(path) {
  if (!rlang::is_string(path)) abort_value("path", "the name of one file", path)
  if (!utils::file_test("-f", path)) abort_input("There is no file ", quote_names(path), ".")
  bytes <- readBin(path, "raw", file.size(path))
  if (starts_with_bytes(bytes, c(0x50, 0x4b, 3, 4))) bytes <- unzipped_bytes(path)
  text <- decode_text(bytes)
  if (is.na(text)) abort_input(quote_names(path), " is not a text file. Save it as CSV.")
  strsplit(gsub("\r\n?", "\n", sub("^\ufeff", "", text)), "\n", fixed = TRUE)[[1]]
}

starts_with_bytes <- function(bytes, prefix) {
  identical(bytes[seq_along(prefix)], as.raw(prefix))
}

unzipped_bytes <- function(path) {
  listing <- tryCatch(utils::unzip(path, list = TRUE), error = function(error) {
    abort_input(quote_names(path), " is a damaged zip archive. Download it again.")
  })
  wanted <- grepl("\\.(csv|txt)$", listing$Name, ignore.case = TRUE) &
    !startsWith(listing$Name, "__MACOSX/")
  if (sum(wanted) != 1) {
    abort_input(
      quote_names(path), " holds ", sum(wanted), " CSV or text files, not one. ",
      "Unzip it, or save the workbook as CSV, and give that file."
    )
  }
  connection <- unz(path, listing$Name[wanted], "rb")
  on.exit(close(connection))
  readBin(connection, "raw", listing$Length[wanted])
}

# Zero bytes mark UTF-16, and their side its byte order. Other text that is not UTF-8 is taken to
# be Latin-1; numbers read the same in every such code page. NA for bytes that are not text.
decode_text <- function(bytes) {
  zeros <- which(bytes == 0)
  if (length(zeros) == 0) {
    text <- rawToChar(bytes)
    return(iconv(text, if (validUTF8(text)) "UTF-8" else "latin1", "UTF-8"))
  }
  encoding <- if (mean(zeros %% 2 == 0) > 0.5) "UTF-16LE" else "UTF-16BE"
  tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(error) NA_character_)
}
