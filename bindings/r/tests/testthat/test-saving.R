halfway <- function(problem = plane(), model = at_rows, ...) {
  study <- rp_study(problem, "subset", max_calls = 600, ...)
  while (study$calls < 200) {
    jobs <- rp_ask(study, 40)
    rp_tell(study, jobs$id, model(jobs$x))
  }
  study
}

through_file <- function(study, ...) {
  path <- tempfile()
  on.exit(unlink(path))
  rp_save(study, path)
  rp_load(path, ...)
}

test_that("saveRDS keeps a study as it is at that moment, in each version of the format", {
  path <- tempfile()
  for (version in 2:3) {
    study <- halfway(seed = 1)
    saveRDS(study, path, version = version)
    calls <- study$calls
    finish(study)
    early <- copied(readRDS(path)) # serialised again before its first use
    expect_identical(early$calls, calls)
    expect_same_study(copied(study, version = version), study)
    expect_same_study(finish(early), study)
    expect_same_study(copied(early), study)
  }
})

test_that("a study can be serialised while it runs", {
  copies <- list()
  study <- rp_study(plane(), "monte_carlo", max_calls = 7, seed = 1)
  keep <- function(study) copies[[study$calls]] <<- copied(study)
  quietly(rp_run(study, at_point, progress = keep))
  expect_identical(c(copies[[1]]$calls, copies[[7]]$calls), c(1, 7))
  expect_same_study(finish(copies[[1]]), study)
})

test_that("a study that was saved with a host's generator goes on, also under a model that sets the seed", {
  study <- rp_study(plane(), "monte_carlo", max_calls = 100, seed = 0)
  rareprob:::native("use_r_generator", rareprob:::handle_of(study), TRUE)
  finish(study)
  sets_seed <- function(x) {
    set.seed(123)
    at_rows(x)
  }
  for (restore in list(copied, through_file)) {
    set.seed(1)
    copy <- restore(study)
    for (calls in c(200, 300, 5000)) copy <- restore(finish(copy, sets_seed, max_calls = calls))
    expect_identical(anyDuplicated(copy$points[, "a"]), 0L)
    expect_covers(copy, plane_tail(3))
  }
})

test_that("a study goes on with the generator that it had", {
  for (restore in list(copied, through_file)) {
    for (seed in list(NULL, 0, 5)) {
      study <- halfway(seed = seed)
      copy <- restore(study)
      set.seed(1)
      finish(study)
      set.seed(2)
      expect_same_study(finish(copy), study)
    }
    unstarted <- rp_study(plane(), "monte_carlo", seed = 5, max_calls = 10)
    expect_same_study(finish(restore(unstarted)), finish(unstarted))
  }
})

test_that("a log-weight and a sampler come back with readRDS, or with the problem", {
  for (problem in list(tilted(), parts())) {
    study <- halfway(problem, rowSums, seed = 1)
    copies <- list(copied(study), through_file(study, problem))
    expect_refused(finish(through_file(study), rowSums), "give its problem to rp_load", "order")
    finish(study, rowSums)
    for (copy in copies) expect_same_study(finish(copy, rowSums), study)
  }
})

test_that("a file alone gives the names of a point", {
  columns <- function(problem, ...) colnames(through_file(rp_study(problem), ...)$points)
  expect_identical(columns(walk()), c("noise", "step", "state1", "state2"))
  expect_identical(columns(walk(), walk()), c("noise", "step", "place", "time"))
  expect_identical(columns(plane(rp_expectation(), costs = 1:2)), c("a", "b", "level"))
  expect_refused(columns(plane(), walk()), "the problem that the study was made from")
})

test_that("a checkpoint holds the calls, and a bad file is refused", {
  path <- tempfile()
  study <- halfway(checkpoint = path, seed = 1)
  written <- tools::md5sum(path)
  confint(study, level = 0.8)
  expect_refused(rp_study(plane(), checkpoint = path, sed = 1), "seed", "name")
  expect_identical(tools::md5sum(path), written)
  expect_identical(rp_load(path)$values, study$values)

  writeLines("something else", path)
  expect_refused(rp_load(path), "not a saved study", "format")
  expect_refused(rp_load(tempfile()), NULL, "file")
})
