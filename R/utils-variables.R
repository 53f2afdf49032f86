# What a prior may know of the variables: their names, whether the user gave those names, and a
# typical size of each, from which default scales are set. Data add `freedom`, their residual
# degrees of freedom.
new_variables <- function(p, names = NULL, spread = rep(1, p)) {
  list(p = p, names = names %||% paste0("V", seq_len(p)), named = !is.null(names), spread = spread)
}

# The order that brings `count` items with optional `names` into line with the variables: by name
# where both sides have names, else by position.
variable_order <- function(names, count, variables, arg) {
  if (count != variables$p) {
    abort_input("`", arg, "` is for ", count, " variables, but there are ", variables$p, ".")
  }
  if (is.null(names) || !variables$named) {
    return(seq_len(count))
  }
  absent <- setdiff(variables$names, names)
  if (length(absent) > 0) {
    abort_input("`", arg, "` has names, but none for ", quote_names(absent), ".")
  }
  match(variables$names, names)
}

align_matrix <- function(x, variables, arg) {
  order <- variable_order(colnames(x) %||% rownames(x), nrow(x), variables, arg)
  unname(x[order, order, drop = FALSE])
}

# One unnamed value stands for all the variables.
align_vector <- function(x, variables, arg) {
  if (length(x) == 1 && is.null(names(x))) {
    return(rep(x, variables$p))
  }
  unname(x[variable_order(names(x), length(x), variables, arg)])
}

# From a user's count of variables, or their names.
check_variables <- function(p) {
  names <- if (is.character(p)) distinct_names(p, "p")
  new_variables(check_count(if (is.character(p)) length(p) else p, "p", 2L), names)
}

some_variables <- function(variables, kept) {
  variables[c("p", "names", "spread")] <- list(
    sum(kept), variables$names[kept], variables$spread[kept]
  )
  variables
}

distinct_names <- function(names, arg) {
  blank <- is.na(names) | !nzchar(names)
  if (all(blank)) {
    return(NULL)
  }
  names <- replace(as_utf8(names), blank, paste0("V", which(blank)))
  if (anyDuplicated(names)) {
    abort_input(
      "`", arg, "` has more than one column named ", quote_names(unique(names[duplicated(names)])),
      ". Give each its own name."
    )
  }
  names
}

# Text that is not valid UTF-8 was read from a file in another encoding, most likely Latin-1.
as_utf8 <- function(text) {
  text <- ifelse(Encoding(text) == "latin1", enc2utf8(text), text)
  invalid <- which(!validUTF8(as.character(text)))
  replace(as.character(text), invalid, iconv(text[invalid], "latin1", "UTF-8"))
}

# The names of `x`, named by themselves, so that lapply() over them gives a named list.
own_names <- function(x) {
  rlang::set_names(as.character(names(x)))
}

# A factor, which is NA for a variable in no group.
node_groups <- function(groups, variables) {
  if (is.null(groups)) {
    return(NULL)
  }
  if (!is.list(groups)) {
    labels <- align_vector(groups, variables, "groups")
    return(if (is.factor(labels)) droplevels(labels) else factor(labels, unique(labels)))
  }
  members <- lapply(groups, function(own) {
    match(own, if (is.numeric(own)) seq_len(variables$p) else variables$names)
  })
  strange <- unlist(groups)[is.na(unlist(members)) | duplicated(unlist(members))]
  if (length(strange) > 0) {
    abort_input("`groups` has ", quote_names(strange), ", which is no variable or is there twice.")
  }
  names <- names(groups) %||% seq_along(groups)
  factor(rep(names, lengths(members))[match(seq_len(variables$p), unlist(members))], unique(names))
}

# The same, where every variable must be in a group.
whole_node_groups <- function(groups, variables) {
  labels <- node_groups(groups, variables)
  if (anyNA(labels)) {
    abort_input(
      "`groups` leaves out ", quote_names(variables$names[is.na(labels)]), ". Put each variable ",
      "in a group, if only one of its own."
    )
  }
  labels
}
