# The limits on memory, which the help page of chain_settings() states.

# The peak is about three times what is stored, so that may have a quarter of what is free.
memory_limit <- function() {
  given <- getOption("corbayes.max_bytes")
  if (is.null(given)) {
    min(4e9, free_bytes() / 4)
  } else {
    check_positive(given, "corbayes.max_bytes", infinite = TRUE)
  }
}

# What this process may still take, under `ulimit -v` and any limit of its container or its job.
# Only Linux tells.
free_bytes <- function() {
  number <- function(path, pattern, unit = 1) {
    lines <- if (file.exists(path)) grep(pattern, readLines(path, warn = FALSE), value = TRUE)
    unit * as.numeric(c(regmatches(lines, regexpr("[0-9]+", lines)), NA)[1])
  }
  status <- function(name) number("/proc/self/status", paste0("^", name), 1024)
  min(
    number("/proc/self/limits", "^Max address space +[0-9]") - status("VmSize"),
    number("/sys/fs/cgroup/memory.max", "^[0-9]") - status("VmRSS"), Inf,
    na.rm = TRUE
  )
}

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), units = "auto", standard = "SI")
}

# Refuses a result of `count` numbers before any is computed. `subject` names it.
require_memory <- function(count, subject, advice) {
  # Small results are not worth reading the limits for.
  if (count > 1e6 && 8 * count > memory_limit()) {
    abort_input(
      subject, " would take about ", format_bytes(8 * count), ", above the limit of ",
      format_bytes(memory_limit()), ". ", advice, ", or raise `options(corbayes.max_bytes = )`."
    )
  }
}

# As check_count(), for a number of draws of which each has `size` values.
check_ndraws <- function(ndraws, size, arg = "ndraws", least = 1L) {
  ndraws <- check_count(ndraws, arg, least)
  require_memory(
    as.double(ndraws) * size, paste(ndraws, "draws of", as_whole(size), "values"),
    paste0("Give a smaller `", arg, "`, or fewer rows or days")
  )
  ndraws
}

as_whole <- function(count) {
  format(count, scientific = FALSE, big.mark = ",", decimal.mark = ".")
}

# Refuses a forecast of `steps` operations that would take hours. `cause` names what to reduce.
require_work <- function(steps, cause) {
  if (steps > 2e10) {
    abort_input(
      "This forecast would take ", format(steps, digits = 2), " steps, which is hours of work. ",
      "Give a smaller ", cause, "."
    )
  }
}
