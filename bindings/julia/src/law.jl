# The law of one input.

"""
    Law(name; parameters...)
    Law(quantile_function)

The law of one input. `RareProb.list(:laws)` gives the names and their parameters. A further `lower` or
`upper` truncates a law. It is checked when it is first used.

Any other law is given by a function of `(below, above)`: the x with P(input ≤ x) = `below`. `above` is
1 − `below`, with all its digits where it is small.

See also [`RareProb.moments`](@ref), [`RareProb.cdf`](@ref), [`RareProb.ccdf`](@ref),
[`RareProb.quantile`](@ref) and [`RareProb.cquantile`](@ref).

```julia
Law(:gumbel, location=1013, scale=558, lower=0)
Law(:table, probability=[0, 0.5, 1], value=[1.0, 2.2, 6.0])
Law((below, above) -> 50 * (below / above)^(1 / 8))
```
"""
mutable struct Law
    source::Any                           # a name, or a quantile function
    parameters::Vector{Pair{Symbol,Any}}  # a table's columns first
    alone::Union{Handle,Nothing}          # a problem of this one input, made when it is needed

    Law(quantile_function) = new(quantile_function, [], nothing)
    Law(name::Name; parameters...) = new(Symbol(name), checked_parameters(parameters), nothing)
end

function Law(name::Name, first_number, others...)
    throw(ArgumentError("the parameters of $name have no names; write them as in Law(:normal, mean=0, sd=1)"))
end

function checked_parameters(@nospecialize(parameters))
    columns, numbers = Pair{Symbol,Any}[], Pair{Symbol,Any}[]
    for name in keys(parameters)
        value = parameters[name]
        if value isa Real
            push!(numbers, name => value)
        elseif value isa AbstractVector{<:Real}
            push!(columns, name => collect(value))
        else
            throw(ArgumentError("$name is $(repr(value)); give a real number, or a vector of them for a table"))
        end
    end
    for (name, column) in columns
        length(column) == length(columns[1].second) && continue
        throw(DimensionMismatch("$name has $(length(column)) numbers, and $(columns[1].first) has " *
                                "$(length(columns[1].second)); give a table columns of one length"))
    end
    return append!(columns, numbers)
end

# A table's rows, one after another, and then the single numbers.
function parameter_numbers(law::Law)
    values = Any[value for (_, value) in law.parameters]
    columns = filter(value -> value isa Vector, values)
    rows = isempty(columns) ? 0 : length(columns[1])
    table = Float64[column[row] for row in 1:rows for column in columns]
    return append!(table, filter(value -> value isa Real, values))
end

function add_input!(handle::Handle, name::String, law::Law)
    law.source isa Symbol || return add_custom_input!(handle, name, law.source)
    form = string(law.source, '(', join(first.(law.parameters), ','), ')')
    numbers = parameter_numbers(law)
    call(handle, :add_input, name, form, numbers, length(numbers))
end

function add_input!(::Handle, name::String, other)
    throw(ArgumentError("the input $name is $(repr(other)); give a Law, such as Law(:constant, value=1)"))
end

Base.broadcastable(law::Law) = Ref(law)

function Base.show(io::IO, law::Law)
    print(io, "Law(", repr(law.source))
    for (name, value) in law.parameters
        print(io, ", ", name, '=')
        show(io, value)
    end
    print(io, ')')
end

function problem_of(law::Law)
    if law.alone === nothing || law.alone.pointer == C_NULL  # as it is in another process
        handle = new_handle(:problem, :create)
        add_input!(handle, "x", law)
        law.alone = handle
    end
    return law.alone
end

function tail_function(name::Symbol, law::Law, relation::String, numbers::AbstractArray{<:Real})
    results = Array{Float64}(undef, size(numbers))
    call(problem_of(law), name, "x", relation, length(numbers), doubles(numbers), results)
    return results
end

tail_function(name::Symbol, law::Law, relation::String, x::Real) = tail_function(name, law, relation, [x])[1]

"""
    RareProb.cdf(law, x)

P(input ≤ `x`), for a number or an array.
"""
cdf(law::Law, x) = tail_function(:input_cdf, law, "<=", x)

"""
    RareProb.ccdf(law, x)

P(input > `x`), for a number or an array. Unlike `1 - cdf(law, x)`, it is accurate far in the tail.
"""
ccdf(law::Law, x) = tail_function(:input_cdf, law, ">", x)

"""
    RareProb.cquantile(law, p)

The x with P(input > x) = `p`, for a number or an array.
"""
cquantile(law::Law, p) = tail_function(:input_quantile, law, ">", p)

"""
    RareProb.quantile(law, p)

The x with P(input ≤ x) = `p`, for a number or an array.
"""
quantile(law::Law, p) = tail_function(:input_quantile, law, "<=", p)

"""
    RareProb.moments(law) -> (mean, sd)

Those of the law after any truncation: infinite or `NaN` where it has none.
"""
function moments(law::Law)
    mean, sd = Ref(NaN), Ref(NaN)
    call(problem_of(law), :input_moments, "x", mean, sd)
    return (mean=mean[], sd=sd[])
end
