determined <- "determine each other"

test_that("a total or a mean beside its items is named, whatever the margins", {
  total <- cbind(rated_items, total = rowSums(rated_items))
  named <- paste("`X1`, `X2`, `X3`, `total` of `y`", determined)
  expect_warned(brief_network(total), "separation", named)
  expect_warned(brief(fit_probit, total), "separation", named)
  expect_warned(brief(fit_copula, total, margins = "rank"), "separation", named)
  rating <- cbind(rated_items, total = round(rowMeans(rated_items)))
  expect_warned(brief_network(rating), "separation", named)
  diagnosis <- data.frame(score = rowSums(rated_items), ill = rowSums(rated_items) > 10)
  expect_warned(brief_network(diagnosis), "separation", "`score`, `ill`.*order of one")
})

test_that("so is one that holds only within rounding", {
  rounded <- cbind(swiss[1:3], mean = round(rowMeans(swiss[1:3]), 1))
  expect_warned(brief(fit_gaussian, rounded), "separation", "`mean` of `y`.*within its rounding")
  shares <- withr::with_seed(1, round(100 * prop.table(matrix(rgamma(400, 3), 100), 1)))
  expect_warned(brief(fit_student, shares), "separation", determined)
})

test_that("so is one in the rows that have all its variables", {
  copied <- cbind(swiss[1:3], copy = replace(swiss$Fertility, 1:5, NA))
  expect_refused(fit_gaussian(copied), "`Fertility`, `copy` of `y` are collinear")
  withr::local_seed(1)
  wide <- normal_rows(200, ar_matrix(30, 0.3))
  wide[, 30] <- wide[, 1] + wide[, 2]
  wide[runif(length(wide)) < 0.2] <- NA
  expect_refused(fit_gaussian(wide), "`V1`, `V2`, `V30` of `y` are collinear")
  expect_refused(fit_risk(wide), "`V1`, `V2`, `V30` of `returns` are collinear")
})

test_that("a visit that copies each patient's last is named", {
  weeks <- transform(antidepressant, visit = c(1, 2, 4, 6)[visit])
  latest <- weeks[order(-weeks$visit), ]
  end <- transform(latest[!duplicated(latest$patient), ], visit = 99)
  expect_refused(
    brief_mmrm(rbind(weeks, end), change ~ factor(visit) * therapy), "`6`, `99`.*Drop the rows"
  )
})

test_that("a baseline visit without change, and a single visit, are refused in a trial's words", {
  visits <- transform(antidepressant, visit = as.character(visit))
  baseline <- transform(visits[!duplicated(visits$patient), ], visit = "week 0", change = 0)
  expect_silent(expect_refused(brief_mmrm(rbind(baseline, visits)), "`week 0`. Drop the rows"))
  last <- subset(antidepressant, visit == "week 6")
  expect_refused(brief_mmrm(last, change ~ baseline + therapy), "only the time `week 6`.*`lm")
})

test_that("strong relations that are not exact draw nothing", {
  withr::local_seed(1)
  expect_silent(brief(fit_gaussian, normal_rows(300, ar_matrix(5, 0.999))))
  expect_silent(brief(fit_gaussian, round(normal_rows(300, ar_matrix(5, 0.99)), 2)))
  expect_silent(brief_network(normal_rows(300, ar_matrix(5, 0.95)) > 0))
})

test_that("a matrix that is barely positive definite draws a warning, and is not advised", {
  skip_if_not_installed("Matrix")
  pairwise <- function(share) {
    withr::local_seed(1)
    y <- matrix(rnorm(1000), 100)
    cor(replace(y, runif(1000) < share, NA), use = "pairwise")
  }
  refusal <- expect_refused(fit_network(pairwise(0.55), n = 100), "not positive definite")
  expect_no_match(conditionMessage(refusal), "nearPD")
  inflates <- "inflates every partial correlation"
  smoothed <- Matrix::nearPD(pairwise(0.55), corr = TRUE)
  for (matrix in list(smoothed, smoothed$mat, pairwise(0.5))) {
    expect_warned(brief_network(matrix, n = 100), "data", inflates)
  }
  expect_warned(brief(fit_gaussian, scatter_stats(99 * smoothed$mat, 99)), "data", inflates)
  expect_same_draws(
    brief_network(Matrix::Matrix(cor(swiss)), n = 47), brief_network(cor(swiss), n = 47)
  )
  expect_same_draws(
    brief(fit_gaussian, Matrix::Matrix(as.matrix(swiss))), brief(fit_gaussian, swiss)
  )
})

test_that("a matrix of weights or edges is refused, whatever its diagonal", {
  weights <- cor(mtcars)
  for (diagonal in list(0, NA, -1, 1:11 / 100)) {
    diag(weights) <- diagonal
    expect_refused(fit_network(weights), "not rows of data")
    expect_refused(fit_gaussian(as.data.frame(weights)), "not rows of data")
  }
  edges <- abs(cor(mtcars)) > 0.6 & diag(11) == 0
  expect_refused(fit_probit(edges), "weights or edges")
  expect_refused(fit_network(edges * 1), "weights or edges")
  nameless <- unname(cor(mtcars) - diag(11))
  expect_match(warnings_of(brief(fit_gaussian, nameless)), "symmetric, with no diagonal")
})

test_that("a table on its side draws a hint", {
  wide <- withr::with_seed(1, matrix(rnorm(2500), 10))
  expect_warned(
    brief(fit_gaussian, wide, prior_independent(), warmup = 1, draws = 1), "data", "t\\(\\)"
  )
})
