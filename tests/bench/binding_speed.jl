# Monte Carlo on a trivial vectorised model. Prints the CPU seconds of the best of 3 runs, then the probability.
# Usage: julia --project=bindings/julia tests/bench/binding_speed.jl CALLS
using RareProb

# Of all the threads of this process. POSIX fixes CLOCKS_PER_SEC at a million.
cpu_seconds() = ccall(:clock, Clong, ()) / 1e6

const SUMS = Float64[]

# The model of workload.h: the same loop, which likewise allocates nothing.
function sum_each_point(x)
    y = resize!(SUMS, size(x, 2))
    @inbounds for column in axes(x, 2)
        total = 0.0
        for row in axes(x, 1)
            total += x[row, column]
        end
        y[column] = total
    end
    return y
end

function timed_run(problem, calls)
    start = cpu_seconds()
    study = estimate(sum_each_point, problem, :monte_carlo; vectorised=true, max_calls=calls, target_cov=0, seed=1)
    probability = study.probability
    seconds = cpu_seconds() - start
    close(study)
    return seconds, probability
end

problem = Problem(fill(Law(:normal, mean=0, sd=1), 10), Probability(>=, 9))
timed_run(problem, 1e4)
seconds, probability = minimum(timed_run(problem, parse(Float64, ARGS[1])) for _ in 1:3)
println(seconds, ' ', probability)
