new_subset <- function() rp_study(plane(), "subset", max_calls = 600, seed = 3)

test_that("a model on a point, on a matrix, and the host's loop give the same bits", {
  by_rows <- finish(new_subset())
  expect_same_study(quietly(rp_run(new_subset(), at_point, progress = FALSE)), by_rows)
  study <- new_subset()
  while (!study$done) {
    jobs <- rp_ask(study, 50)
    rp_tell(study, rev(jobs$id), rev(at_rows(jobs$x)))
  }
  expect_same_study(study, by_rows)
  expect_identical(dim(rp_ask(study)$x), c(0L, 2L))
  expect_same_study(rp_tell(study, numeric(), list()), by_rows)
})

test_that("set.seed governs a study, unless it has a seed", {
  points_after <- function(r_seed, seed = NULL) {
    set.seed(r_seed)
    estimate(plane(), at_rows, "monte_carlo", max_calls = 50, seed = seed)$points
  }
  expect_identical(points_after(1), points_after(1))
  expect_false(any(points_after(1) == points_after(2)))
  expect_identical(points_after(1, seed = 0), points_after(2, seed = 0))
  expect_false(any(points_after(1, seed = 0) == points_after(1, seed = 1)))
  after_seeded_study <- runif(1)
  set.seed(1)
  expect_identical(runif(1), after_seeded_study)
})

test_that("R's generator gives the right law, with more than its 32 bits", {
  set.seed(1)
  expect_covers(estimate(plane(), at_rows, "monte_carlo", max_calls = 10000, seed = NULL), plane_tail(3))
  unit <- rp_problem(list(u = rp_law("uniform", lower = 0, upper = 1)), rp_expectation())
  study <- rp_study(unit, "monte_carlo")
  expect_gt(sd((rp_ask(study, 100)$x * 2^32) %% 1), 0.2) # 0.29 if uniform
  expect_refused(study$seed <- 0, "once points are drawn", "order")
})

test_that("a model that sets the seed disturbs neither this study nor the next", {
  sets_seed <- function(x) {
    set.seed(123)
    at_rows(x)
  }
  two_studies <- function(model) {
    set.seed(1)
    lapply(1:2, function(i) estimate(plane(), model, "subset", max_calls = 2000, seed = NULL))
  }
  plain <- two_studies(at_rows)
  Map(expect_same_study, two_studies(sets_seed), plain)
  expect_false(plain[[1]]$probability == plain[[2]]$probability)
  again <- estimate(plane(), at_rows, "subset", max_calls = 2000, seed = plain[[1]]$seed)
  expect_same_study(again, plain[[1]])

  study <- rp_study(plane(), "subset", max_calls = 2000)
  set.seed(1)
  while (!study$done) {
    jobs <- rp_ask(study, 500)
    rp_tell(study, jobs$id, sets_seed(jobs$x))
  }
  expect_same_study(study, plain[[1]])
})

test_that("a model's own random numbers repeat after set.seed, and are fresh in each run", {
  noise <- function(x) runif(nrow(x))
  two_runs <- function() {
    set.seed(1)
    finish(finish(rp_study(plane(), "monte_carlo", max_calls = 10), noise), noise, max_calls = 20)$values
  }
  expect_identical(two_runs(), two_runs())
  expect_identical(anyDuplicated(two_runs()), 0L)
})

test_that("a model may keep or change the points that it is given", {
  kept <- list()
  keeps <- function(x) {
    kept[[length(kept) + 1]] <<- x
    values <- one_step(x)
    x[] <- 0
    values
  }
  study <- estimate(walk(), keeps, "particle_system", particles = 50, alpha = 0.5)
  expect_identical(do.call(rbind, kept), study$points)

  later <- list()
  never_reads <- function(x) {
    later[[length(later) + 1]] <<- function() x
    0
  }
  study <- quietly(rp_estimate(plane(), never_reads, "monte_carlo", max_calls = 10))
  expect_identical(t(sapply(later, function(read) read())), study$points)
})

test_that("released points come again, and a bad tell changes nothing", {
  study <- rp_study(plane(), "monte_carlo", max_calls = 5, batch = 3)
  jobs <- rp_ask(study)
  expect_identical(study$open_points, jobs$x)
  expect_identical(rp_ask(rp_release(study)), jobs)
  expect_refused(rp_tell(study, jobs$id, 1:2), "give 3 numbers")
  expect_refused(rp_tell(study, 1.5, 1), "`id` is 1.5")
  expect_refused(rp_tell(study, 99, 1), "that rp_ask\\(\\) gave")
  expect_refused(rp_tell(study, 1, factor("a")), "class factor")
  expect_refused(rp_ask(study, NA), "`n` is NA")
  expect_identical(study$open_ids, jobs$id)
})

test_that("NA is a failed call", {
  study <- rp_study(plane(), "monte_carlo", max_calls = 3)
  jobs <- rp_ask(study, 3)
  expect_refused(rp_tell(study, jobs$id, c(1L, NA, 2L)), "stays open", "failed_call")
  expect_identical(study$open_ids, jobs$id[2])
  quietly(expect_warning(rp_run(study, function(x) NA, on_failed_call = "event", progress = FALSE),
                         "1 failed call", class = "rareprob_warning"))
  expect_equal(study$probability, 1 / 3)
})

test_that("added evaluations go by their columns' names, and are not calls", {
  study <- rp_study(plane(), "kriging_posterior")
  rp_add_evaluations(study, data.frame(note = "paid", b = 1:2, a = 3:4), c(5, 8))
  rp_add_evaluations(study, c(b = 1, a = 0), 2)
  expect_identical(as.data.frame(study), data.frame(a = c(3, 4, 0), b = c(1, 2, 1), value = c(5, 8, 2)))
  expect_identical(study$calls, 0)
  expect_refused(rp_add_evaluations(study, cbind(a = 1, z = 2), 1), "lacks b")
  expect_refused(rp_add_evaluations(study, matrix(0, 1, 3), 1), "1 by 3")
})

test_that("options of each type are set by name", {
  study <- rp_study(plane(), "lipschitz", lipschitz_constant = c(b = 2, a = 1), reissue = FALSE)
  study$max_calls <- 1e12
  study[["On_Failed_Call"]] <- "safe"
  expect_identical(
    list(study$lipschitz_constant, study$reissue, study$max_calls, study$on_failed_call),
    list(c(1, 2), 0, 1e12, "safe")
  )
  expect_refused(rp_study(plane(), max_call = 5), "max_calls", "name")
  expect_refused(rp_study(plane(), "auto", 5), "needs a name")
  expect_refused(study$max_calls <- "many", "takes an integer")
  expect_refused(study$probabilty, "probability", "name")
  expect_refused(study$calls <- 1, "rp_describe", "name")
  expect_refused(rp_run(study, at_rows, vectorized = TRUE), "vectorised", "name")
  expect_refused(rp_run(study, at_point, model_threads = 2), "one thread")
})

test_that("progress is a bar or a function, and is otherwise silent", {
  new_study <- function() rp_study(plane(), "monte_carlo", max_calls = 400, seed = 1)
  drawn <- capture_messages(rp_run(new_study(), at_point, progress = TRUE))
  expect_match(drawn[1], "^\r\\[ {20}\\]   0%  0 calls")
  expect_match(drawn[length(drawn)], "^\r\\[={20}\\] 100%  400 calls, probability 0[.][0-9]+ *\n$")
  calls <- NULL
  study <- rp_run(new_study(), at_point, progress = function(study) calls <<- c(calls, study$calls))
  expect_identical(range(calls), c(1, 400))
  expect_silent(rp_run(study, at_point, max_calls = 500, progress = FALSE))
})

test_that("the bar follows the nearest limit", {
  study <- finish(rp_study(plane(), "monte_carlo", max_calls = 1000, seed = 1))
  first_line <- function(...) {
    tryCatch(rp_run(study, at_point, ..., progress = TRUE), message = conditionMessage)
  }
  expect_match(first_line(max_calls = 4000), "[=====               ]  25%", fixed = TRUE)
  expect_match(first_line(target_cov = study$cov * sqrt(0.505)), " 50%")
})
