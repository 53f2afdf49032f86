# A formula keeps the environment in which it was written, and saveRDS() saves all of that. A fit
# keeps only what its formula uses.

# The formula, or function, in an environment with just the local variables that it names, less the
# columns of `data`. A local function among them is cut down alike, unless it is already `seen`.
with_used_variables <- function(code, data = NULL, seen = character()) {
  env <- environment(code)
  if (is.null(env) || identical(env, topenv(env))) {
    return(code)
  }
  kept <- new.env(parent = topenv(env))
  used <- if (is.function(code)) {
    setdiff(unlist(lapply(c(formals(code), body(code)), mentioned_names)), names(formals(code)))
  } else {
    called <- setdiff(all.names(code), all.vars(code))
    c(called, setdiff(mentioned_names(code), names(data)))
  }
  for (name in setdiff(used, c("", "..."))) {
    value <- local_value(name, env)
    if (length(value) == 0) next
    kept[[name]] <- value[[1]]
    if (is.function(value[[1]]) && !name %in% seen) {
      kept[[name]] <- with_used_variables(value[[1]], NULL, c(seen, name))
    }
  }
  `environment<-`(code, kept)
}

# Strings count too, for the sake of get().
mentioned_names <- function(expr) {
  if (is.call(expr) || is.pairlist(expr)) {
    unlist(lapply(as.list(expr), mentioned_names))
  } else if (is.symbol(expr) || rlang::is_string(expr)) {
    as.character(expr)
  }
}

# A list of the variable `name` in `env` or its parents below the top level, or NULL if none has it.
local_value <- function(name, env) {
  top <- topenv(env)
  while (!identical(env, top) && !identical(env, emptyenv())) {
    if (exists(name, env, inherits = FALSE)) {
      return(tryCatch(list(get(name, env)), error = function(error) NULL))
    }
    env <- parent.env(env)
  }
}

# A call from do.call() or update() holds formulas themselves, and the function, in place of names.
slim_call <- function(call, data) {
  for (k in seq_along(call)[-1]) {
    if (inherits(call[[k]], "formula")) {
      call[[k]] <- with_used_variables(call[[k]], data$source$frame)
    }
  }
  call
}
