library(testthat)
library(corbayes)

# The variable may hold a pattern of the files to run.
test_check("corbayes", filter = Sys.getenv("CORBAYES_CHECKED_TESTS"))
