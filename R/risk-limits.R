# The limits on a portfolio's weights w. Each is a column a of a `matrix`, with a'w at least its
# `bound`; the first `equalities` of them hold exactly. `labels` name the inequalities to the user.

# `own` has the `least` and `most` of any asset, from `long_only` and `max_weight`.
portfolio_limits <- function(fit, held, own, lower, upper, groups) {
  members <- group_members(groups, fit)
  sets <- cbind(diag(fit$variables$p), members)
  names <- c(fit$variables$names, colnames(members))
  lower <- limit_values(lower, "lower", -Inf, fit, names)
  upper <- limit_values(upper, "upper", Inf, fit, names)
  is_asset <- seq_along(names) <= fit$variables$p
  idle <- is_asset & !seq_along(names) %in% held
  needed <- idle & lower > 0 & isTRUE(attr(lower, "by_name"))
  if (any(needed)) {
    abort_input(
      "`lower` asks for some of ", quote_names(names[needed]), ", which cannot be held: it is not ",
      "among `assets`, or has no return on the last five days and so is taken as delisted."
    )
  }
  side <- function(given, arg, common, common_arg, sign) {
    is_common <- is_asset & sign * common > sign * given
    values <- ifelse(is_common, common, given)
    # A limit on every asset is on those that can be held.
    used <- which(is.finite(values) & !(idle & (is_common | !isTRUE(attr(given, "by_name")))))
    list(
      matrix = sign * sets[held, used, drop = FALSE], bound = sign * values[used],
      labels = data.frame(
        arg = ifelse(is_common, common_arg, arg), name = names, value = values
      )[used, ]
    )
  }
  sides <- list(
    side(lower, "lower", own$least, own$least_arg, 1),
    side(upper, "upper", own$most, "max_weight", -1)
  )
  joined <- function(part, join) do.call(join, lapply(sides, `[[`, part))
  limits <- list(
    matrix = cbind(rep(1, length(held)), joined("matrix", cbind)), bound = c(1, joined("bound", c)),
    equalities = 1, labels = joined("labels", rbind)
  )
  require_feasible(limits)
  limits
}

# A matrix of assets by groups, with a one for each member. Groups in a list may overlap.
group_members <- function(groups, fit) {
  names <- fit$variables$names
  if (is.null(groups)) {
    return(matrix(0, length(names), 0))
  }
  if (!is.list(groups)) {
    if (is.null(names(groups)) && length(groups) != length(names)) {
      abort_input(
        "`groups` has ", length(groups), " values, and the fit has ", length(names), " assets."
      )
    }
    groups <- split(names(groups) %||% names, as.character(groups))
  }
  if (!rlang::is_named(groups) || anyDuplicated(c(names, names(groups)))) {
    abort_input("Each of `groups` needs a name of its own, which no asset has.")
  }
  places <- lapply(groups, function(own) asset_places(as.character(own), fit, "groups"))
  do.call(cbind, lapply(places, function(own) 1 * (seq_along(names) %in% own)))
}

# A value for each of `names`, which are the assets and then the groups.
limit_values <- function(values, arg, none, fit, names) {
  all <- rep(none, length(names))
  if (is.null(values)) {
    return(all)
  }
  values <- as_named_numbers(values, arg)
  p <- fit$variables$p
  if (!is.numeric(values) || anyNA(values) || any(values == -none)) {
    abort_value(arg, "a vector of numbers", values)
  }
  if (is.null(names(values))) {
    if (!length(values) %in% c(1, p)) {
      abort_input(
        "`", arg, "` has ", length(values), " values, and the fit has ", p, " assets. Name them ",
        "by asset or by group."
      )
    }
    return(replace(all, seq_len(p), values))
  }
  places <- match(names(values), names)
  if (anyNA(places)) {
    abort_input(
      "`", arg, "` names ", quote_names(names(values)[is.na(places)]), ", which is neither an ",
      "asset of the fit nor one of `groups`."
    )
  }
  if (anyDuplicated(places)) abort_input("`", arg, "` names an asset or a group twice.")
  structure(replace(all, places, values), by_name = TRUE)
}

some_limits <- function(limits, inequalities) {
  kept <- c(seq_len(limits$equalities), limits$equalities + inequalities)
  limits$matrix <- limits$matrix[, kept, drop = FALSE]
  limits$bound <- limits$bound[kept]
  limits
}

is_feasible <- function(limits) {
  count <- nrow(limits$matrix)
  tryCatch(
    is.numeric(least_quadratic(diag(count), numeric(count), limits)),
    corbayes_numerical_error = function(error) FALSE
  )
}

# Limits are dropped in turn while the rest still conflict, so each that is named is to blame.
require_feasible <- function(limits) {
  if (is_feasible(limits)) {
    return(invisible())
  }
  blamed <- seq_len(nrow(limits$labels))
  for (k in blamed) {
    if (!is_feasible(some_limits(limits, setdiff(blamed, k)))) blamed <- setdiff(blamed, k)
  }
  labels <- limits$labels[blamed, ]
  lines <- vapply(split(labels, paste(labels$arg, labels$value)), function(own) {
    side <- if (own$arg[1] %in% c("upper", "max_weight")) "most" else "least"
    sprintf("  `%s`: at %s %g in %s", own$arg[1], side, own$value[1], quote_names(own$name, 10L))
  }, "")
  abort_input(
    "No weights that sum to one keep all of these limits:\n", paste(lines, collapse = "\n")
  )
}

# The limits, with the portfolio's mean at the `target`.
with_target <- function(limits, target, means) {
  check_number(target, "target")
  size <- max(abs(means - target))
  if (size <= 1e-10 * max(abs(means))) {
    return(limits)
  }
  aimed <- limits
  aimed$matrix <- cbind((means - target) / size, limits$matrix)
  aimed$bound <- c(0, limits$bound)
  aimed$equalities <- limits$equalities + 1
  if (max(means) > min(means) && is_feasible(aimed)) {
    return(aimed)
  }
  abort_input("The `target` of ", target, " cannot be reached. ", if (all(means == 0)) {
    "Every asset's mean is zero in this model, so give their expected returns as `mean`."
  } else {
    sprintf(
      "These portfolios have means from %.4g to %.4g.",
      -highest_mean(-means, limits), highest_mean(means, limits)
    )
  })
}

# A small penalty on the weights makes the linear programme a quadratic one.
highest_mean <- function(means, limits) {
  weights <- least_quadratic(diag(length(means)), -1e6 * means / max(abs(means)), limits)
  if (max(abs(weights)) > 1e3) Inf else sum(weights * means)
}
