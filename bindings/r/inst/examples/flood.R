library(rareprob)
river <- rp_problem(goal = rp_event("<=", 0), inputs = list( # no freeboard is left
  flow = rp_law("gumbel", location = 1013, scale = 558, lower = 0),
  strickler = rp_law("normal", mean = 30, sd = 7.5, lower = 0),
  low = rp_law("uniform", lower = 49, upper = 51), high = rp_law("uniform", lower = 54, upper = 56),
  width = rp_law("triangular", lower = 295, mode = 300, upper = 305),
  length = rp_law("triangular", lower = 4990, mode = 5000, upper = 5010),
  bank = rp_law("triangular", lower = 55, mode = 55.5, upper = 56),
  dyke = rp_law("uniform", lower = 2, upper = 4)))
study <- rp_estimate(river, max_calls = 200, seed = 1, model = function(x) {
  slope <- (x[["high"]] - x[["low"]]) / x[["length"]] # of the river's bed
  depth <- (x[["flow"]] / (x[["strickler"]] * x[["width"]] * sqrt(slope)))^0.6
  x[["bank"]] + x[["dyke"]] - (x[["low"]] + depth)
})
cat(sprintf("%.17g", c(study$probability, confint(study))), "\n")
