test_that("a law has the distribution, quantiles and moments that R gives it", {
  law <- rp_law("weibull", scale = 3, shape = 2)
  x <- c(near = 1, far = 40)
  expect_equal(rp_law_cdf(law, x), pweibull(x, 2, 3))
  expect_equal(log(rp_law_cdf(law, x, ">")), -(x / 3)^2)
  expect_equal(rp_law_quantile(law, 1e-30, ">"), qweibull(1e-30, 2, 3, lower.tail = FALSE))
  expect_equal(rp_law_moments(rp_law("normal", mean = 0, sd = 1, lower = 0)),
               c(mean = sqrt(2 / pi), sd = sqrt(1 - 2 / pi)))
  expect_identical(rp_law_cdf(law, numeric()), numeric())
})

test_that("a table takes columns, and bounds in any place", {
  law <- rp_law("table", upper = 3, probability = c(0, 0.5, 1), value = c(1, 2, 4))
  expect_equal(rp_law_cdf(law, 2), 0.5 / 0.75)
  expect_refused(rp_law("table", probability = 0:1, value = 1:3), "lengths 2, 3")
})

test_that("a custom law is asked for its far upper tail as one", {
  law <- rp_custom_law(qlogis, location = 5)
  expect_equal(rp_law_quantile(law, 1e-40, ">"), 5 + 40 * log(10), tolerance = 1e-4)
  expect_equal(rp_law_cdf(rp_custom_law(sqrt), 0.5), 0.25, tolerance = 1e-4)
  problem <- rp_problem(list(load = law), rp_event(">", 7))
  expect_covers(estimate(problem, identity, "monte_carlo", max_calls = 5000), plogis(-2))
  expect_error(rp_custom_law(function(p) stop("no such quantile")), "no such quantile")
  expect_refused(rp_custom_law(function(p) 1), "`quantile` gave 1 for")
})

test_that("a bad law or problem is refused at once", {
  expect_refused(rp_law("normall", mean = 0, sd = 1), "normal", "name")
  expect_refused(rp_law("normal", mean = 0, sd = -1), "sd")
  expect_refused(rp_law("normal", 0, 1), "needs a name")
  expect_refused(rp_law("normal", mean = "0", sd = 1), "`mean` is \"0\"")
  expect_refused(rp_quantile(">", 2), "probability")
  expect_refused(rp_problem(list(standard), rp_expectation()), "needs a name")
  expect_refused(rp_problem(standard, rp_expectation()), "`inputs` is")
  expect_refused(rp_problem(list(a = 1), rp_expectation()), "inputs\\$a")
  expect_refused(rp_problem(list(level = standard), rp_expectation(), costs = 1:2), "`level` names")
  expect_refused(plane(">"), "`goal` is")
  expect_refused(plane(correlation = diag(3)), "2 by 2")
  expect_refused(plane(correlation = diag(2), spearman = diag(2)), "give one")
  expect_refused(rp_law("normal"), "no parameters")
  expect_refused(rp_sampler(character(), runif), "`columns` is")
  expect_refused(rp_chain(2.5, 0), "`steps` is 2.5")
})

test_that("laws and problems print what they are", {
  expect_output(print(standard), "normal(mean = 0, sd = 1)", fixed = TRUE)
  expect_output(print(walk()), "P\\(g > 6\\)\n  noise  normal.*\n  chain  8 steps; last_step")
  expect_output(print(rp_quantile("<", 0.01)), "P(g < q) = 0.01", fixed = TRUE)
})
