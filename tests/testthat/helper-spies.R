# Replaces an internal function, for the package's own calls, until `env` ends.
local_replaced <- function(name, replacement, env = parent.frame()) {
  namespace <- asNamespace("corbayes")
  set <- function(value) {
    unlockBinding(name, namespace)
    assign(name, value, namespace)
    lockBinding(name, namespace)
  }
  original <- namespace[[name]]
  set(replacement)
  withr::defer(set(original), env)
}

# For each of the internal functions `names`, the named arguments of its calls during `expr`.
recorded_calls <- function(names, expr) {
  calls <- list()
  frame <- environment()
  lapply(names, function(name) {
    original <- asNamespace("corbayes")[[name]]
    local_replaced(name, env = frame, function(...) {
      given <- as.list(match.call(original, as.call(c(original, list(...)))))[-1]
      calls[[name]] <<- c(calls[[name]], list(given))
      original(...)
    })
  })
  force(expr)
  calls
}

kernel_paths <- c("avx512", "avx2", "portable")

# The best kernels that the operating system says this processor can run, or NULL if it does not.
processor_kernels <- function() {
  if (R.version$arch != "x86_64" || .Platform$OS.type == "windows") {
    return("portable")
  }
  if (!file.exists("/proc/cpuinfo")) {
    return(NULL)
  }
  flags <- strsplit(grep("^flags", readLines("/proc/cpuinfo"), value = TRUE)[1], " ")[[1]]
  has <- function(...) all(c("avx2", "fma", ...) %in% flags)
  kernel_paths[c(has("avx512dq", "avx512vl"), has(), TRUE)][1]
}

# Limits the kernels to `path` until `env` ends, and checks that they, or the processor's best, run.
local_kernels <- function(path, env = parent.frame()) {
  running <- function() cpp_normal_scores(0, 5)$kernels
  best <- processor_kernels() %||% withr::with_envvar(c(CORBAYES_KERNELS = NA), running())
  withr::local_envvar(CORBAYES_KERNELS = path, .local_envir = env)
  expect_identical(running(), kernel_paths[max(match(c(path, best), kernel_paths))])
}
