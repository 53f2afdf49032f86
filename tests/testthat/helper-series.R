# Prompts of `people` on several days, from a first-order autoregression about their own means.
series_rows <- function(people = 8, days = 3, prompts = 6, lag = matrix(c(0.4, 0.3, 0, 0.2), 2)) {
  withr::local_seed(1)
  p <- nrow(lag)
  rows <- expand.grid(time = seq_len(prompts), day = seq_len(days), id = seq_len(people))[3:1]
  errors <- normal_rows(nrow(rows), ar_matrix(p, 0.4))
  for (i in which(rows$time > 1)) errors[i, ] <- errors[i, ] + lag %*% errors[i - 1, ]
  y <- errors + normal_rows(people, diag(p))[rows$id, , drop = FALSE]
  data.frame(rows, `colnames<-`(y, letters[seq_len(p)]))
}

brief_temporal <- function(y, ..., id = "id", day = "day", time = "time") {
  suppressMessages(brief(fit_temporal, y, ..., id = id, day = day, time = time))
}
