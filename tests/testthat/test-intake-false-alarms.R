# Clean tables draw no warning. The variable CORBAYES_DATA may name a folder with further ones.

# The warnings of each call, up to where its chains would start. A refusal counts as one, unless it
# is for one of the `reasons`.
alarms <- function(calls, reasons = "^$") {
  local_replaced("sample_fit", function(spec, settings) build_model(spec))
  unlist(lapply(calls, function(call) {
    tryCatch(warnings_of(suppressMessages(call())), corbayes_input_error = function(error) {
      grep(reasons, conditionMessage(error), value = TRUE, invert = TRUE)
    })
  })) %||% character()
}

table_calls <- function(table) {
  force(table)
  list(gaussian = function() fit_gaussian(table), network = function() fit_network(table))
}

return_calls <- function(returns) {
  force(returns)
  list(
    risk = function() fit_risk(returns),
    student = function() fit_student(Filter(is.numeric, returns))
  )
}

trial_call <- function(formula, data, id, time, fitter = fit_gaussian) {
  function() fitter(formula, prior_lkj(), data = data, id = id, time = time)
}

test_that("R's own data sets draw none", {
  sets <- Filter(
    function(x) is.data.frame(x) || is.matrix(x), as.list(as.environment("package:datasets"))
  )
  tables <- lapply(sets, function(x) Filter(is.numeric, as.data.frame(unclass(x))))
  tables <- Filter(function(table) ncol(table) >= 2, tables)
  expect_gt(length(tables), 40)
  reasons <- "identifier|is constant|are collinear"
  expect_identical(alarms(unlist(lapply(tables, table_calls)), reasons), character())
})

test_that("the correlation matrices of R's data sets draw none", {
  matrices <- list(Harman23.cor, Harman74.cor, ability.cov)
  tables <- list(swiss, mtcars, attitude, state.x77, LifeCycleSavings, USJudgeRatings, quakes)
  for (table in tables) {
    matrices <- c(matrices, list(list(cov = cor(table), n.obs = nrow(table))))
  }
  calls <- lapply(matrices, function(given) function() fit_network(given$cov, n = given$n.obs))
  expect_identical(alarms(calls), character())
})

test_that("the shipped data draw none", {
  mood <- read.csv(system.file("extdata", "mood.csv", package = "corbayes"))
  assets <- setdiff(names(industries), c("date", "market", "risk_free"))
  found <- alarms(unlist(list(
    mood = table_calls(mood[-(1:2)]), skulls = table_calls(Filter(is.numeric, skulls)),
    stocks = return_calls(stocks), industries = return_calls(industries[assets]),
    capm = function() {
      fit_capm(industries[assets], industries$market, risk_free = industries$risk_free)
    },
    trial = trial_call(
      change ~ sex + visit * (baseline + therapy), antidepressant, "patient", "visit"
    ),
    toenail = trial_call(severe ~ visit * treatment, toenail, "patient", "visit", fit_probit),
    cattle = trial_call(weight ~ factor(day), cattle, "animal", "day"),
    chicks = function() fit_mixed(weight ~ Time * Diet + (Time | Chick), data = ChickWeight)
  )))
  expect_identical(found, character())
})

folder <- Sys.getenv("CORBAYES_DATA")
if (nzchar(folder)) {
  test_that("the clean tables in the folder of data draw none", {
    path <- function(name) list.files(folder, paste0("^", name, "[.]"), full.names = TRUE)
    table <- function(name) read.csv(path(name))
    returns <- function(name) {
      prices <- table(name)
      data.frame(prices[-1, 1, drop = FALSE], 100 * diff(log(as.matrix(prices[-1]))))
    }
    surveys <- c(
      "wenchuan_ptsd", "adhd_symptoms", "boredom_items", "alexithymia_items", "big_five_items",
      "gene_expression", "esm_one_patient", "esm_students", "esm_depression", "ratones"
    )
    prices <- c("stocks20_adj_close", "euro_exchange_rates", "eight_markets_prices", "ftse_prices")
    french <- lapply(
      c("30_industry_portfolios", "49_industry_portfolios"), \(x) read_french(path(x))
    )
    factors <- read_french(path("ff_research_data_factors"))
    monthly <- table("nyse_amex_monthly")
    found <- alarms(unlist(list(
      sapply(surveys, simplify = FALSE, \(name) table_calls(Filter(is.numeric, table(name)))),
      sapply(prices, simplify = FALSE, \(name) return_calls(returns(name))),
      french = lapply(french, return_calls), monthly = return_calls(monthly[2:100]),
      capm = lapply(french, function(industries) {
        function() fit_capm(industries, factors$`Mkt-RF` + factors$RF, risk_free = factors$RF)
      }),
      monthly_capm = function() fit_capm(monthly[3:100], monthly[[2]]),
      trial = trial_call(
        CHANGE ~ BASVAL + THERAPY, table("antidepressant_trial"), "PATIENT", "VISIT"
      ),
      fev = trial_call(FEV1 ~ RACE + SEX + ARMCD, table("fev_trial"), "USUBJID", "AVISIT")
    )), "identifier")
    # Their crashes and demergers look like stock splits.
    expect_length(found[!endsWith(rlang::names2(found), "split_warning")], 0)
  })
}
