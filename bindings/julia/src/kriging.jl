# The surrogate on its own.

"""
    Kriging(x, y; options...)
    Kriging(study; options...)
    Kriging(dimension; options...)

A Gaussian-process surrogate of a model: fitted to the values `y` at the columns of `x`; taken from a
[`Study`](@ref); or still to be given to [`RareProb.fit!`](@ref).

`kriging(x)` is the predicted mean at a point, or at each column of a matrix, so a kriging can stand for a
model. Its options and results are properties, as for a study; `rng` is one of them. See also
[`RareProb.predict`](@ref), [`RareProb.covariance`](@ref), [`RareProb.simulate`](@ref) and
[`add_evaluations!`](@ref).
"""
struct Kriging <: Configurable
    handle::Handle

    Kriging(handle::Handle) = new(handle)
end

Kriging(dimension::Integer; options...) = configure!(Kriging(new_handle(:kriging, :create, dimension)), options)

Kriging(x::AbstractMatrix, y; options...) = fit!(Kriging(size(x, 1); options...), x, y)

function Kriging(study::Study; options...)
    source = handle_of(study)
    handle = exclusively(() -> new_handle(:kriging, :from_study, open_pointer(source)), source)
    return configure!(Kriging(handle), options)
end

outline(kriging::Kriging) = "dimension = $(kriging.dimension), size = $(kriging.size), kernel = :$(kriging.kernel)"

function points_for(kriging::Kriging, x::AbstractVecOrMat, name::String="x")
    return point_matrix(x, read_integer(handle_of(kriging), "dimension"), name)
end

function give_runs!(kriging::Kriging, name::Symbol, x::AbstractMatrix, y)
    points = points_for(kriging, x)
    call(handle_of(kriging), name, size(points, 2), points, answer_matrix(y, 1, size(points, 2)))
    return kriging
end

"""
    RareProb.fit!(kriging, x, y) -> kriging

Replace the data by these runs, and estimate the hyperparameters that the options leave free.
"""
fit!(kriging::Kriging, x::AbstractMatrix, y) = give_runs!(kriging, :fit, x, y)

"""
    add_evaluations!(kriging, x, y) -> kriging

Add runs to the data of a fitted kriging, and keep its hyperparameters.
"""
add_evaluations!(kriging::Kriging, x::AbstractMatrix, y) = give_runs!(kriging, :add, x, y)

for_each_point(numbers::Vector{Float64}, x::AbstractVecOrMat) = x isa AbstractVector ? numbers[1] : numbers

function predict_means(kriging::Kriging, x::AbstractVecOrMat, variances)
    means = Vector{Float64}(undef, size(x, 2))
    call(handle_of(kriging), :predict, length(means), points_for(kriging, x), means, variances)
    return for_each_point(means, x)
end

(kriging::Kriging)(x::AbstractVecOrMat) = predict_means(kriging, x, C_NULL)

"""
    RareProb.predict(kriging, x) -> (mean, variance)

Of the model's value, given the data: two numbers for one point, or two vectors for the columns of a matrix.
"""
function predict(kriging::Kriging, x::AbstractVecOrMat)
    variances = Vector{Float64}(undef, size(x, 2))
    return (mean=predict_means(kriging, x, variances), variance=for_each_point(variances, x))
end

"""
    RareProb.covariance(kriging, a, b=a) -> Matrix

Element `[i, j]` is the covariance of the model's values at `a[:, i]` and `b[:, j]`, given the data.
"""
function covariance(kriging::Kriging, a::AbstractVecOrMat, b::AbstractVecOrMat=a)
    rows, columns = points_for(kriging, a, "a"), points_for(kriging, b, "b")
    matrix = Matrix{Float64}(undef, size(a, 2), size(b, 2))
    call(handle_of(kriging), :covariance, size(b, 2), columns, size(a, 2), rows, matrix)  # C fills it by rows
    return matrix
end

function checked_count(count::Integer, name::String)
    return count >= 0 ? count : throw(ArgumentError("$name is $count; give 0 or more"))
end

"""
    RareProb.simulate(kriging, x, path_count=1) -> Matrix

Draws of the model, given the data. Element `[i, p]` is the value of path `p` at `x[:, i]`.
"""
function simulate(kriging::Kriging, x::AbstractVecOrMat, path_count::Integer=1)
    paths = Matrix{Float64}(undef, size(x, 2), checked_count(path_count, "path_count"))
    call(handle_of(kriging), :simulate, size(x, 2), points_for(kriging, x), path_count, paths)
    return paths
end

"""
    RareProb.latin_hypercube(lower, upper, count; seed=0, rng=nothing) -> Matrix

A maximin Latin hypercube in the box from `lower` to `upper`, with a column for each of `count` points.
"""
function latin_hypercube(lower, upper, count::Integer; seed::Integer=0, rng=nothing)
    if length(lower) != length(upper)
        throw(DimensionMismatch("lower has $(length(lower)) numbers, and upper has $(length(upper)); " *
                                "give each a number for each input"))
    end
    points = Matrix{Float64}(undef, length(lower), checked_count(count, "count"))
    kriging = Kriging(length(lower); seed=seed, rng=rng)
    call(handle_of(kriging), :latin_hypercube, count, doubles(lower), doubles(upper), points)
    return points
end
