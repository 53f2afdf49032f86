# Quadratic programmes in a portfolio's weights, by the dual method of Goldfarb and Idnani (1983) as
# the package quadprog has it. `limits` are as in R/risk-limits.R.

# The inequalities are loosened by this, as the solver refuses a problem with one feasible point.
limit_slack <- 1e-9
# Of a trade's cost over the largest gain from it. A higher cost changes no answer, but loses
# digits.
most_relative_cost <- 1e4
# Under such a cost, a smaller change of a weight may be no more than the solver's rounding.
least_trade <- 2e-7

# The w with the least w'A w / 2 + b'w, plus any `trading` costs: a list of the `previous` weights
# and the `cost` of each. The solver works in units in which A has a unit diagonal.
least_quadratic <- function(a, b, limits, trading = NULL) {
  size <- mean(diag(a))
  sd <- sqrt(diag(a) / size)
  is_inequality <- seq_along(limits$bound) > limits$equalities
  problem <- list(
    a = stats::cov2cor(a), b = b / (size * sd), matrix = limits$matrix / sd,
    bound = limits$bound - limit_slack * is_inequality, equalities = limits$equalities
  )
  if (!any(trading$cost > 0)) {
    return(solve_programme(problem) / sd)
  }
  trades <- solve_programme(in_trades(problem, trading$previous * sd, trading$cost / (size * sd)))
  change <- drop(matrix(trades, ncol = 2) %*% c(1, -1)) / sd
  trading$previous + change * (abs(change) > least_trade)
}

# The same `problem` in the purchases u and the sales v that lead from `previous`. Adding a multiple
# of u'v makes its matrix positive definite, and changes nothing: at the optimum, no asset is both
# bought and sold.
in_trades <- function(problem, previous, cost) {
  count <- length(previous)
  gradient <- drop(problem$a %*% previous) + problem$b
  cost <- pmin(cost, most_relative_cost * (1 + max(abs(gradient))))
  least <- min(eigen(problem$a, symmetric = TRUE, only.values = TRUE)$values)
  across <- diag(least, count) - problem$a
  list(
    a = rbind(cbind(problem$a, across), cbind(across, problem$a)),
    b = c(cost + gradient, cost - gradient),
    matrix = cbind(rbind(problem$matrix, -problem$matrix), diag(2 * count)),
    bound = c(problem$bound - drop(previous %*% problem$matrix), numeric(2 * count)),
    equalities = problem$equalities
  )
}

solve_programme <- function(problem) {
  has_inequalities <- length(problem$bound) > problem$equalities
  if (has_inequalities) require_package("quadprog", "A limit or a cost on the weights")
  tryCatch(
    if (has_inequalities) {
      quadprog::solve.QP(
        problem$a, -problem$b, problem$matrix, problem$bound, problem$equalities
      )$solution
    } else {
      free <- solve(problem$a, -problem$b, tol = 0)
      directions <- solve(problem$a, problem$matrix, tol = 0)
      shortfalls <- problem$bound - drop(free %*% problem$matrix)
      free + drop(directions %*% solve(crossprod(problem$matrix, directions), shortfalls))
    },
    error = function(error) abort_numerical("No weights were found: ", conditionMessage(error))
  )
}

most_descent_steps <- 200L

# Sequential quadratic programming from the feasible `weights`. `objective(w)` gives its `value`,
# and a function whose `expansion` there is a `gradient` and a positive definite `curvature`.
descend <- function(objective, weights, limits, trading) {
  total <- function(at, weights) at$value + sum(trading$cost * abs(weights - trading$previous))
  at <- objective(weights)
  for (step in seq_len(most_descent_steps)) {
    local <- at$expansion()
    linear <- local$gradient - drop(local$curvature %*% weights)
    change <- least_quadratic(local$curvature, linear, limits, trading) - weights
    for (halving in 0:12) {
      moved <- weights + change / 2^halving
      proposed <- objective(moved)
      is_better <- isTRUE(total(proposed, moved) < total(at, weights))
      if (is_better) break
    }
    if (!is_better) break
    weights <- moved
    at <- proposed
    if (max(abs(weights)) > 1e6) {
      abort_input(
        "The objective has no least value, as the means are so large that a leveraged portfolio ",
        "gains even in its worst cases. Give limits on the weights."
      )
    }
  }
  weights
}
