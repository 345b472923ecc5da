using RareProb, Printf  # How likely is a river to top its dyke in a given year? The answer is 7.41e-4.
river = (flow = Law(:gumbel, location=1013, scale=558, lower=0),
         strickler = Law(:normal, mean=30, sd=7.5, lower=0),
         bed_downstream = Law(:uniform, lower=49, upper=51),
         bed_upstream = Law(:uniform, lower=54, upper=56),
         width = Law(:triangular, lower=295, mode=300, upper=305),
         length = Law(:triangular, lower=4990, mode=5000, upper=5010),
         bank_level = Law(:triangular, lower=55, mode=55.5, upper=56),
         dyke_height = Law(:uniform, lower=2, upper=4))
study = estimate(Problem(river, Probability(<=, 0)); max_calls=200, seed=1) do x
    slope = (x.bed_upstream - x.bed_downstream) / x.length
    depth = (x.flow / (x.strickler * x.width * sqrt(slope)))^0.6
    x.bank_level + x.dyke_height - (x.bed_downstream + depth)
end
@printf("%.17g %.17g %.17g\n", study.probability, study.lower, study.upper)
