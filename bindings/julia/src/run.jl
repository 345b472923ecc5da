# The loop over ask and tell. It is here rather than in C, so that no C frame lies under a model: the model
# may throw, yield or be interrupted, and its threads are Julia's own.

const QUICK_SECONDS = 0.02
const CACHED_NUMBERS = 2^15  # so many stay in the processor's cache between ask and the model

# A costly model gets the fewest points that keep it busy, so that each value is soon checkpointed and
# shown. A cheap one gets thousands.
function next_capacity(capacity::Int, served::Int, seconds::Float64, fewest::Int, most::Int)
    served == capacity && seconds < QUICK_SECONDS && return clamp(2capacity, fewest, max(fewest, most))
    return seconds > 8QUICK_SECONDS ? max(capacity ÷ 2, fewest) : capacity
end

function evaluate_each!(y::Matrix{Float64}, model::F, points::Matrix{Float64}, columns, layout::Layout) where {F}
    for column in columns
        store_answer!(y, column, model(Point(points, column, layout)))
    end
end

function evaluate_together!(y::Matrix{Float64}, model, points::Matrix{Float64}, columns)
    store_answers!(y, columns, model(columns == axes(points, 2) ? points : points[:, columns]))
end

# Calls `work` on slices of 1:count. After an exception, the slices in hand are finished first.
function share_out(@nospecialize(work), count::Int, task_count::Int)
    task_count == 1 && return work(1:count)
    slice = max(count ÷ 8task_count, 1)  # several for each task even out calls of uneven length
    next = Threads.Atomic{Int}(1)
    exceptions = Channel{Any}(task_count)
    function work_on()
        try
            while (first_column = Threads.atomic_add!(next, slice)) <= count
                work(first_column:min(first_column + slice - 1, count))
            end
        catch exception
            next[] = count + 1
            put!(exceptions, exception)
        end
    end
    tasks = [Threads.@spawn(work_on()) for _ in 1:min(task_count, count)]
    try
        foreach(wait, tasks)
    finally
        next[] = count + 1
        foreach(wait, tasks)
    end
    isready(exceptions) && throw(take!(exceptions))
end

# After an exception: tells the values that were computed, and has the other points handed out again.
function salvage!(study::Study, ids::Vector{Int64}, y::Matrix{Float64})
    open_ids = Set(study.open_ids)
    computed, others = Int[], Int[]
    for (column, id) in enumerate(ids)
        id in open_ids && push!(any(isnan, view(y, :, column)) ? others : computed, column)
    end
    try
        tell_matrix!(study, ids[computed], y[:, computed])
    finally
        release!(study, ids[others])
    end
end

function answer!(@nospecialize(evaluate!), study::Study, ids::Vector{Int64}, y::Matrix{Float64}, task_count::Int)
    fill!(y, NaN)
    try
        share_out(columns -> evaluate!(y, columns), length(ids), task_count)
        tell_matrix!(study, ids, y)
    catch
        try
            salvage!(study, ids, y)
        catch
            # The first exception is the one to show. A tell that fails in a checkpoint or a callback has
            # still taken its values, and the next call meets that failure again.
        end
        rethrow()
    end
end

function run_to_end!(@nospecialize(model), study::Study, vectorised::Bool, @nospecialize(progress))
    handle, layout = handle_of(study), layout_of(study)
    read_integer(handle, "reissue") == 1 && release!(study, study.open_ids)
    task_count = Int(read_integer(handle, "model_threads"))
    task_count == 0 && (task_count = Threads.nthreads())
    rows = Int(point_size(study))
    capacity = fewest = max(Int(read_integer(handle, "batch")), task_count)
    id_buffer, buffer, answers = Int64[], zeros(rows, 0), zeros(answer_size(study), 0)
    while true
        if !vectorised || length(id_buffer) != capacity  # a Point may be kept, and its matrix with it
            id_buffer, buffer = Vector{Int64}(undef, capacity), Matrix{Float64}(undef, rows, capacity)
        end
        ids, points = ask_into!(study, id_buffer, buffer)
        isempty(ids) && break
        size(answers, 2) == length(ids) || (answers = similar(answers, size(answers, 1), length(ids)))
        seconds = @elapsed answer!(study, ids, answers, task_count) do y, columns
            vectorised ? evaluate_together!(y, model, points, columns) :
                         evaluate_each!(y, model, points, columns, layout)
        end
        capacity = next_capacity(capacity, length(ids), seconds, fewest, CACHED_NUMBERS ÷ rows)
        progress === nothing || progress(study)
    end
    study.done && return study
    throw(RareProbError(:order, "the study waits for $(length(study.open_ids)) open points; " *
                                "tell! or release! those that open_ids lists, or set reissue to 1"))
end

"""
    run!(model, study; vectorised=false, progress=nothing, options...) -> study

Set the options, and call `model` until the study is `done`. Points that are open come first, unless
`reissue` is 0.

`model` takes a [`RareProb.Point`](@ref) and returns an answer, as for [`tell!`](@ref). If `vectorised`, it
takes a matrix with a column for each point, which the next call may overwrite, and returns their answers.
With the option `model_threads`, that many tasks call it at once, on Julia's threads.

`progress(study)` is called whenever values have been taken in.

An exception or an interrupt comes out as itself. The study has then kept every answer that the model
returned, and `run!` goes on from there.
"""
function run!(model, study::Study; vectorised::Bool=false, progress=nothing, options...)
    return run_to_end!(model, configure!(study, options), vectorised, progress)
end

const UNFINISHED = Ref{Union{Study,Nothing}}(nothing)

"""
    estimate(model, problem, method=:auto; vectorised=false, progress=nothing, options...) -> Study

Make a [`Study`](@ref) and [`run!`](@ref) it. After an exception, [`RareProb.unfinished`](@ref) gives the
study, with every answer so far.

```julia
study = estimate(problem; max_calls=200) do x
    x.strength - x.load
end
```
"""
function estimate(model, problem::Problem, method::Name=:auto; vectorised::Bool=false, progress=nothing, options...)
    study = configure!(Study(problem, method), options)
    try
        return run_to_end!(model, study, vectorised, progress)
    catch
        UNFINISHED[] = study
        rethrow()
    end
end

"""
    RareProb.unfinished() -> Study or nothing

The study of the latest [`estimate`](@ref) that an exception or an interrupt ended. [`run!`](@ref) goes on
with it.
"""
unfinished() = UNFINISHED[]
