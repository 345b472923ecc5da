library(testthat)
library(rareprob)

test_check("rareprob", stop_on_warning = TRUE)
