"""
The probability of a rare failure, an extreme quantile or a mean, from few runs of a costly model.

A [`Problem`](@ref) says what is random and what is asked. A [`Study`](@ref) applies one method to it,
and [`estimate`](@ref) does that in one call. A [`Kriging`](@ref) predicts a model from some of its runs.

```julia
inputs = (strength = Law(:lognormal, mean=300, sd=30), load = Law(:gumbel, mean=120, sd=20))
study = estimate(x -> x.strength - x.load, Problem(inputs, Probability(<=, 0)); max_calls=200)
study.probability, study.lower, study.upper
```
"""
module RareProb

import Libdl
using Random: AbstractRNG, MersenneTwister

export Law, Sampler, Problem, Probability, Quantile, Expectation
export Study, estimate, run!, ask!, tell!, release!, add_evaluations!
export Kriging, RareProbError

include("library.jl")
include("calls.jl")
include("catalog.jl")
include("points.jl")
include("answers.jl")
include("callbacks.jl")
include("properties.jl")
include("law.jl")
include("problem.jl")
include("study.jl")
include("run.jl")
include("kriging.jl")

function __init__()
    LIBRARY[] = open_library()
    return nothing
end

end
