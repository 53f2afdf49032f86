library(testthat)
library(corbayes)

test_check("corbayes")
