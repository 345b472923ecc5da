# A study, and the loop that its user keeps.

"""
    Study(problem, method=:auto; options...)

One method, applied to a [`Problem`](@ref). Give it a model with [`run!`](@ref); or keep your own loop
with [`ask!`](@ref) and [`tell!`](@ref), or by iteration, which hands out one point at a time:

```julia
study = Study(problem, :subset; max_calls=5000, seed=1)
for (id, x) in study
    tell!(study, id, x.strength - x.load)
end
study.probability
```

The loop ends when the study is `done`, or must wait for answers.

Each option and result is a property, as in `study.max_calls = 10_000` or `study.tail_curve`;
`propertynames(study)` lists them. An array has a column for each point. With the option `rng`, an
`AbstractRNG`, every random number comes from it, and `seed` is unused.

Tasks and threads may share a study: they take turns.
"""
struct Study <: Configurable
    handle::Handle
    layout::Layout

    Study(handle::Handle) = new(handle, layout_from(read_text(handle, :get_text, "json")))
end

function Study(problem::Problem, method::Name=:auto; options...)
    handle = exclusively(problem.handle) do
        new_handle(:study, :create, open_pointer(problem.handle), String(method))
    end
    merge!(handle.callbacks, problem.handle.callbacks)
    return configure!(Study(handle), options)
end

layout_of(study::Study) = getfield(study, :layout)
point_size(study::Study) = read_integer(handle_of(study), "point_size")
answer_size(study::Study) = read_integer(handle_of(study), "answer_size")

function Base.setproperty!(study::Study, name::Symbol, value)
    if name === :log_weight
        set_log_weight!(handle_of(study), value, layout_of(study))
    elseif name === :sampler
        value isa Sampler && value.point_size == point_size(study) ||
            throw(ArgumentError("sampler is $(repr(value)); give a Sampler of $(point_size(study)) numbers"))
        set_sampler!(handle_of(study), value)
    else
        set_property!(handle_of(study), name, value)
    end
    return value
end

function outline(study::Study)
    result = study.goal == "event" ? :probability : study.goal == "quantile" ? :quantile : :mean
    value = round(getproperty(study, result); sigdigits=4)
    return ":$(study.method), $result = $value, calls = $(study.calls), $(study.stop_reason)"
end

# Gives the arrays themselves if the study fills them.
function ask_into!(study::Study, ids::Vector{Int64}, points::Matrix{Float64})
    count = Ref{Int64}(0)
    call(handle_of(study), :ask, length(ids), points, ids, count)
    return count[] == length(ids) ? (ids, points) : (ids[1:count[]], points[:, 1:count[]])
end

"""
    ask!(study, capacity=study.batch) -> (ids, points)

Take up to `capacity` points: a vector of their ids, and a matrix with a column for each. They are open
until [`tell!`](@ref) answers them. There are none when the study is `done`, or must wait for answers.
"""
function ask!(study::Study, capacity::Integer=read_integer(handle_of(study), "batch"))
    capacity >= 0 || throw(ArgumentError("capacity is $capacity; give the most points to take, 0 or more"))
    room = min(capacity, read_integer(handle_of(study), "max_calls"))
    ids, points = ask_into!(study, Vector{Int64}(undef, room), Matrix{Float64}(undef, point_size(study), room))
    return (ids=ids, points=points)
end

id_vector(ids::AbstractVector{<:Integer}) = convert(Vector{Int64}, ids)
id_vector(id::Integer) = Int64[id]

tell_matrix!(study::Study, ids::Vector{Int64}, y::Matrix{Float64}) = call(handle_of(study), :tell, length(ids), ids, y)

"""
    tell!(study, id, answer) -> study
    tell!(study, ids, answers) -> study

Answer open points, in any order. An answer is the model's value; or, where `study.answer_size` is more
than 1, a tuple or vector such as `(value, new_state)` or `(value, gradient)`. `answers` is a vector of
those, or a matrix with a column for each. `NaN` is a failed call: see the option `on_failed_call`.
"""
function tell!(study::Study, ids::AbstractVector{<:Integer}, answers)
    tell_matrix!(study, id_vector(ids), answer_matrix(answers, answer_size(study), length(ids)))
    return study
end

tell!(study::Study, id::Integer, answer) = tell!(study, id_vector(id), [answer])

"""
    release!(study, ids) -> study

Have the study hand out these open points again, as after a lost job. `ids` may be one id.
"""
function release!(study::Study, ids::Union{Integer,AbstractVector{<:Integer}})
    call(handle_of(study), :release, length(ids), id_vector(ids))
    return study
end

function Base.iterate(study::Study, ::Nothing=nothing)
    ids, points = ask!(study, 1)
    return isempty(ids) ? nothing : ((ids[1], Point(points, 1, layout_of(study))), nothing)
end

Base.IteratorSize(::Type{Study}) = Base.SizeUnknown()
Base.eltype(::Type{Study}) = Tuple{Int64,Point}

# Base's `isempty` would take a point and drop it.
Base.isdone(study::Study, ::Nothing=nothing) = read_integer(handle_of(study), "done") == 1

"""
    add_evaluations!(study, x, y) -> study

Give a study runs that are already paid for: a matrix `x` with a column for each point, and their answers.
They do not count as calls.
"""
function add_evaluations!(study::Study, x::AbstractMatrix, y)
    points = point_matrix(x, point_size(study))
    count = size(points, 2)
    call(handle_of(study), :add_evaluations, count, points, answer_matrix(y, answer_size(study), count))
    return study
end

"""
    RareProb.save(path, study)

Write the whole study, at any moment, for [`RareProb.load`](@ref) or for a program in another language.
The option `checkpoint` keeps such a file up to date.
"""
save(path::AbstractString, study::Study) = call(handle_of(study), :save, String(path))

"""
    RareProb.load(path; options...) -> Study

Open a saved study or a checkpoint. It goes on as the original would have. A file holds no Julia object:
give `rng`, `log_weight` or `sampler` again if the study had one.
"""
load(path::AbstractString; options...) = configure!(Study(new_handle(:study, :load, String(path))), options)
