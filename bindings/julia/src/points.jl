# What a model is given.

# The names of a point's numbers: the inputs, then a chain's step and state, or the level.
struct Layout
    names::Vector{Symbol}
    rows::Dict{Symbol,Int}
    extras::Vector{Symbol}
end

Layout(names, extras=Symbol[]) = Layout(names, Dict{Symbol,Int}(zip(names, eachindex(names))), extras)

# Only its JSON tells the problem of a loaded study. No text in it holds a bare quote, so the
# patterns match keys alone.
function layout_from(json::String)
    names = Symbol[Symbol(unescape_string(found[1])) for found in eachmatch(r"\{\"name\":\"(.*?)\",\"law\":", json)]
    occursin("\"chain\":{", json) && return Layout(names, [:step, :state])
    return Layout(names, occursin("\"costs\":[", json) ? [:level] : Symbol[])
end

"""
    RareProb.Point <: AbstractVector{Float64}

One point, as a model is given it. Its inputs can be read by name, as `x.load`, or by position. They are
followed by `x.step` (from 1) and `x.state` in a chain, or by `x.level` (from 0) in a problem with levels.
An input with one of those three names hides it. A point may be kept; `Vector(x)` is a plain copy.
"""
struct Point <: AbstractVector{Float64}
    points::Matrix{Float64}
    column::Int
    layout::Layout
end

Base.size(x::Point) = (size(getfield(x, :points), 1),)
Base.IndexStyle(::Type{Point}) = IndexLinear()

@inline function Base.getindex(x::Point, row::Int)
    @boundscheck checkbounds(x, row)
    return @inbounds getfield(x, :points)[row, getfield(x, :column)]
end

function Base.propertynames(x::Point, private::Bool=false)
    layout = getfield(x, :layout)
    return union(layout.names, layout.extras)
end

@noinline function refuse_input_name(x::Point, name::Symbol)
    names = propertynames(x)
    remedy = isempty(names) ? "read its numbers by position" : "it has " * join(names, ", ")
    throw(ArgumentError("a point has no `$name`; $remedy"))
end

# Inlined, so that the name is a constant, and an input is known to be a Float64.
@inline function Base.getproperty(x::Point, name::Symbol)
    layout = getfield(x, :layout)
    row = get(layout.rows, name, 0)
    row > 0 && return x[row]
    if name in layout.extras
        inputs = length(layout.names)
        (name === :step || name === :level) && return Int(x[inputs+1])
        name === :state && return view(getfield(x, :points), inputs+2:length(x), getfield(x, :column))
    end
    return refuse_input_name(x, name)
end

# Points from the user, with a column for each.
function point_matrix(x::AbstractVecOrMat, point_size::Integer, name::String="x")
    size(x, 1) == point_size && return convert(Matrix{Float64}, reshape(x, point_size, size(x, 2)))
    throw(DimensionMismatch("$name has size $(size(x)), but a point has $point_size numbers; " *
                            "give a matrix with $point_size rows and a column for each point"))
end
