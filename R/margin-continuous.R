# Location and scale margins: the t, and the normal, which is the t with infinite `df`.

continuous_margin <- function(core, df_limits, size, quantile, score, ...) {
  new_margin(
    core, "identity",
    terms = function(levels) c(sd = "sd", df = "df"),
    settings = function(prior, column) {
      variance <- variance_prior(prior, column)
      count <- length(column$residuals)
      squares <- count * size(column$residuals)^2
      c(variance, list(
        least_df = df_limits(prior)[1], most_df = df_limits(prior)[2],
        sd = sqrt((squares + 2 * variance$rate) / (count + 2 * variance$shape))
      ))
    },
    from_scores = function(scores, predictor, parameters, support) {
      predictor + drop(parameters$sd) * quantile(scores, drop(parameters$df))
    },
    to_scores = function(y, predictor, parameters, support) {
      scores <- score((y - predictor) / drop(parameters$sd), drop(parameters$df))
      list(lower = scores, upper = scores)
    },
    mean = function(predictor, parameters, support) predictor,
    ...
  )
}

# Through the nearer tail, which keeps its precision.
t_from_score <- function(score, df) {
  -sign(score) * stats::qt(stats::pnorm(-abs(score)), df)
}

score_from_t <- function(x, df) {
  -sign(x) * stats::qnorm(stats::pt(-abs(x), df, log.p = TRUE), log.p = TRUE)
}

register_margin("normal", continuous_margin(
  "normal",
  df_limits = function(prior) c(Inf, Inf),
  size = function(residuals) sqrt(mean(residuals^2, na.rm = TRUE)),
  quantile = function(scores, df) scores, score = function(x, df) x,
  observation = "value", fixed = c(df = Inf)
))

# Its scale starts from the median absolute residual, which outliers do not inflate.
register_margin("t", continuous_margin(
  "t",
  df_limits = function(prior) prior$df,
  size = function(residuals) stats::mad(residuals, center = 0, na.rm = TRUE),
  quantile = t_from_score, score = score_from_t
))
