wave <- function(x) sin(x[, "a"]) + x[, "b"]^2 / 100
design <- rp_latin_hypercube(20, c(a = 0, b = 10), c(b = 20, a = 3), seed = 1)
new <- cbind(a = c(0.5, 1, 2.5), b = c(12, 18, 15))
fixed <- function(x = design) {
  quietly(rp_kriging(x, wave(x), kernel = "matern12", ranges = c(b = 8, a = 2), process_variance = 3))
}

test_that("a design has a point in each slice, and follows set.seed or its own seed", {
  expect_equal(sort(floor(design[, "a"] / 3 * 20)), 0:19)
  expect_equal(sort(floor((design[, "b"] - 10) * 2)), 0:19)
  after <- function(r_seed, ...) {
    set.seed(r_seed)
    rp_latin_hypercube(5, c(0, 0), c(1, 1), ...)
  }
  expect_identical(after(1), after(1))
  expect_false(identical(after(1), after(2)))
  expect_identical(after(1, seed = 3), after(2, seed = 3))
  expect_refused(rp_latin_hypercube(5, c(0, 0), 1), "`upper` is 1")
})

test_that("predictions and covariances are those of the formulas", {
  correlation <- function(p, q) {
    exp(-sqrt(outer(p[, 1], q[, 1], "-")^2 / 2^2 + outer(p[, 2], q[, 2], "-")^2 / 8^2))
  }
  inverse <- solve(correlation(design, design))
  weights <- correlation(new, design) %*% inverse
  trend <- sum(inverse %*% wave(design)) / sum(inverse)
  covariance <- 3 * (correlation(new, new) - weights %*% correlation(design, new) +
                       tcrossprod(1 - rowSums(weights)) / sum(inverse))
  mean <- c(trend + weights %*% (wave(design) - trend))

  kriging <- fixed()
  expect_equal(predict(kriging, as.data.frame(new)[2:1]), data.frame(mean, variance = diag(covariance)))
  expect_equal(predict(kriging, new, variance = FALSE), data.frame(mean))
  expect_equal(rp_covariance(kriging, new, new[2:3, ]), covariance[, 2:3])

  paths <- simulate(kriging, 2000, seed = 1, newdata = new)
  expect_lt(max(abs(rowMeans(paths) - mean) / sqrt(diag(covariance) / 2000)), 4)
})

test_that("paths follow set.seed or their own seed", {
  kriging <- fixed()
  after <- function(r_seed, ...) {
    set.seed(r_seed)
    simulate(kriging, 2, ..., newdata = new)
  }
  expect_identical(after(1, seed = 3), after(2, seed = 3))
  expect_identical(after(1), after(1))
  expect_false(identical(after(1), after(2)))
})

test_that("a kriging takes more runs, and saveRDS keeps it", {
  kriging <- rp_add_evaluations(fixed(design[1:15, ]), design[16:20, ], wave(design[16:20, ]))
  expect_equal(predict(kriging, new), predict(fixed(), new))
  expect_identical(predict(copied(kriging), new), predict(kriging, new))
  expect_identical(kriging$points, design)
  expect_equal(residuals(kriging), (kriging$values - kriging$loo_means) / sqrt(kriging$loo_variances))
  expect_output(print(kriging), "2 inputs, on 20 points")
})

test_that("a study's surrogate stays as it was taken", {
  study <- estimate(plane(), at_rows, "monte_carlo", max_calls = 20)
  surrogate <- rp_surrogate(study)
  finish(study, max_calls = 30)
  expect_equal(predict(surrogate, c(b = 0.5, a = 0))$mean, 1, tolerance = 1e-3)
  expect_identical(copied(surrogate)$json, surrogate$json)
})

test_that("one input may be a vector, and bad data are refused", {
  kriging <- quietly(rp_kriging(1:8, sqrt(1:8)))
  expect_equal(predict(kriging, c(4.5, 5.5))$mean, sqrt(c(4.5, 5.5)), tolerance = 1e-2)
  expect_refused(rp_kriging(design, 1:3), "give 20 numbers")
  expect_refused(rp_kriging(1:3, c(1, NA, 3)), "NaN")
  expect_refused(rp_kriging(1:3, 1:3, seed = 1), "simulate")
  expect_refused(predict(fixed(), cbind(a = 1)), "lacks b")
  expect_refused(kriging$kernel <- "gaussian", "rp_kriging", "order")
})
