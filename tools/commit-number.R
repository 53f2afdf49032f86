# The lines that git prints, or none outside a repository.
git <- function(...) suppressWarnings(system2("git", c(...), stdout = TRUE, stderr = FALSE))

# A number from the last commit's hash, by which CI chooses among the checks that are too many.
commit_number <- function() {
  strtoi(substr(c(git("rev-parse", "HEAD"), "1")[1], 1, 7), 16L)
}
