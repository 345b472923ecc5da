# What is random, and what is asked.

abstract type Goal end

function relation_symbol(relation)
    any(known -> relation === known, (<, <=, >, >=)) && return nameof(relation)
    throw(ArgumentError("the relation is $(repr(relation)); give one of the functions <, <=, > and >="))
end

"""
    Probability(relation, threshold)

The goal P(g `relation` `threshold`), where g is the model's value and `relation` is `<`, `<=`, `>` or `>=`.
A study gives it as `probability`, between `lower` and `upper`.
"""
struct Probability <: Goal
    relation::Symbol
    threshold::Float64
    Probability(relation, threshold) = new(relation_symbol(relation), threshold)
end

"""
    Quantile(relation, probability)

The goal q with P(g `relation` q) = `probability`, as in `Quantile(>, 1e-4)`. A study gives it as
`quantile`, between `quantile_lower` and `quantile_upper`.
"""
struct Quantile <: Goal
    relation::Symbol
    probability::Float64
    Quantile(relation, probability) = new(relation_symbol(relation), probability)
end

"""
    Expectation()

The goal of the model's `mean`, between `mean_lower` and `mean_upper`, and its `variance`.
"""
struct Expectation <: Goal end

set_goal!(handle::Handle, goal::Probability) = call(handle, :set_event, String(goal.relation), goal.threshold)
set_goal!(handle::Handle, goal::Quantile) = call(handle, :set_quantile, String(goal.relation), goal.probability)
set_goal!(handle::Handle, ::Expectation) = call(handle, :set_expectation)

Base.show(io::IO, goal::Probability) = print(io, "Probability(", goal.relation, ", ", goal.threshold, ')')
Base.show(io::IO, goal::Quantile) = print(io, "Quantile(", goal.relation, ", ", goal.probability, ')')

"""
    Problem(inputs, goal; keywords...)

What is random, and what is asked. `goal` is a [`Probability`](@ref), a [`Quantile`](@ref) or an
[`Expectation`](@ref). `inputs` is a named tuple of [`Law`](@ref)s; a vector of `name => law`; a vector of
laws, which are named `x1`, `x2` and so on; or a [`Sampler`](@ref).

# Keywords
- `correlation`: the matrix of a Gaussian copula. `spearman` gives it by rank correlations instead.
- `log_weight`: a function of a point. The law is that of the inputs times its exponential, up to a constant.
- `steps`, `start`: the model is one step of a Markov chain from the state `start`, and the inputs are its
  noise. It reads `x.step` and `x.state`, and returns `(value, new_state)`.
- `watch`: the goal is about the chain's value at the `:last_step`, the default, or at `:any_step`.
- `level_costs`: the model has levels of fidelity, with these costs from the coarsest to the finest.
  It reads `x.level`, which counts from 0.
"""
struct Problem
    handle::Handle
    inputs::Vector{Pair{Symbol,Any}}
    goal::Goal
    traits::Vector{String}  # for `show`

    function Problem(@nospecialize(inputs), goal::Goal; correlation=nothing, spearman=nothing,
                     log_weight=nothing, steps=nothing, start=nothing, watch=nothing, level_costs=nothing)
        problem = new(new_handle(:problem, :create), named_inputs(inputs), goal, String[])
        for (name, law) in problem.inputs
            add_input!(problem.handle, String(name), law)
        end
        inputs isa Sampler && set_sampler!(problem, inputs)
        set_copula!(problem, correlation, spearman)
        log_weight === nothing || set_log_weight!(problem, log_weight)
        steps === start === watch === nothing || set_chain!(problem, steps, start, something(watch, :last_step))
        level_costs === nothing || set_levels!(problem, level_costs)
        set_goal!(problem.handle, goal)
        return problem
    end
end

function named_inputs(@nospecialize(inputs))
    inputs isa Sampler && return Pair{Symbol,Any}[]
    inputs isa NamedTuple && return Pair{Symbol,Any}[name => inputs[name] for name in keys(inputs)]
    if !(inputs isa Union{Tuple,AbstractVector,Base.Generator})
        throw(ArgumentError("the inputs are a $(typeof(inputs)); give a named tuple of laws, such as " *
                            "(load = law,), or a vector of laws or of `name => law`"))
    end
    return Pair{Symbol,Any}[input isa Pair ? Symbol(input.first) => input.second : Symbol(:x, row) => input
                            for (row, input) in enumerate(inputs)]
end

function set_sampler!(problem::Problem, sampler::Sampler)
    set_sampler!(problem.handle, sampler, sampler.point_size)
    push!(problem.traits, "a sampler of $(sampler.point_size) numbers")
end

function set_copula!(problem::Problem, correlation, spearman)
    correlation === spearman === nothing && return
    if correlation !== nothing && spearman !== nothing
        throw(ArgumentError("correlation and spearman are both given; give one of them"))
    end
    name, matrix = spearman === nothing ? (:correlation, correlation) : (:spearman, spearman)
    if !(matrix isa AbstractMatrix && size(matrix, 1) == size(matrix, 2))
        throw(DimensionMismatch("$name is a $(summary(matrix)); give a square matrix with a row for each input"))
    end
    call(problem.handle, Symbol(:set_, name), doubles(permutedims(matrix)), size(matrix, 1))
    push!(problem.traits, "a Gaussian copula")
end

function set_log_weight!(problem::Problem, log_weight)
    set_log_weight!(problem.handle, log_weight, Layout(first.(problem.inputs)))
    push!(problem.traits, "a log-weight")
end

function set_chain!(problem::Problem, steps, start, watch)
    if !(steps isa Real && isinteger(steps)) || start === nothing
        throw(ArgumentError("steps is $(repr(steps)) and start is $(repr(start)); " *
                            "give a chain both a whole number of steps and its first state"))
    end
    state = doubles(start)
    call(problem.handle, :set_chain, Int64(steps), state, length(state))
    call(problem.handle, :set_chain_watch, String(watch))
    push!(problem.traits, "a chain of $(Int64(steps)) steps, watched at $watch")
end

function set_levels!(problem::Problem, level_costs)
    costs = doubles(level_costs)
    call(problem.handle, :set_levels, costs, length(costs))
    push!(problem.traits, "levels that cost $costs")
end

Base.broadcastable(problem::Problem) = Ref(problem)

function Base.show(io::IO, problem::Problem)
    count = length(problem.inputs)
    print(io, "Problem(", count, count == 1 ? " input, " : " inputs, ", problem.goal, ')')
end

function Base.show(io::IO, ::MIME"text/plain", problem::Problem)
    show(io, problem)
    (get(io, :compact, false) || haskey(io, :typeinfo)) && return
    most = get(io, :limit, false) ? 20 : typemax(Int)
    for (name, law) in Iterators.take(problem.inputs, most)
        print(io, "\n  ", name, " ~ ", law)
    end
    length(problem.inputs) > most && print(io, "\n  ⋮")
    foreach(trait -> print(io, "\n  with ", trait), problem.traits)
end
