# Monte Carlo on a trivial vectorised model. Prints the CPU seconds of the best of 3 runs, then the probability.
# Usage: julia --project=bindings/julia tests/bench/binding_speed.jl CALLS
using RareProb

# Of all the threads of this process. POSIX fixes CLOCKS_PER_SEC at a million.
cpu_seconds() = ccall(:clock, Clong, ()) / 1e6

function timed_run(problem, calls)
    start = cpu_seconds()
    study = estimate(x -> sum(x, dims=1), problem, :monte_carlo; vectorised=true, max_calls=calls, target_cov=0, seed=1)
    probability = study.probability
    seconds = cpu_seconds() - start
    close(study)
    return seconds, probability
end

problem = Problem(fill(Law(:normal, mean=0, sd=1), 10), Probability(>=, 9))
timed_run(problem, 10_000)
seconds, probability = minimum(timed_run(problem, parse(Float64, ARGS[1])) for _ in 1:3)
println(seconds, ' ', probability)
