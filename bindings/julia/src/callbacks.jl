# The functions that the library calls, always on the caller's thread. A model is not among them: see run.jl.
# The user's code sees only arrays that Julia owns, so it may keep them.

# Nothing may be thrown through C. The exception waits in the task until `throw_status` takes it.
function catching(work)
    try
        reenable_sigint(work)
        return Int32(0)
    catch exception
        task_local_storage(Callback, exception)
        return Int32(1)
    end
end

function attach!(handle::Handle, setter::Symbol, @nospecialize(target), arguments...)
    callback = Callback(target)
    exclusively(handle) do
        call(handle, setter, arguments..., callback)
        handle.callbacks[setter] = callback
    end
    return nothing
end

copied(numbers::Ptr{Float64}, dims::Int64...) = copy(unsafe_wrap(Array, numbers, dims))

# One at a time: some generators fill an array with other numbers, depending on its length.
function draw_uniforms!(uniforms::Ptr{Float64}, count::Int64, rng::AbstractRNG)
    for i in 1:count
        unsafe_store!(uniforms, rand(rng, Float64), i)
    end
end

function on_rng(count::Int64, uniforms::Ptr{Float64}, callback::Callback)
    return catching(() -> draw_uniforms!(uniforms, count, callback.target))
end

function set_rng!(handle::Handle, rng::AbstractRNG)
    attach!(handle, :set_rng, rng, @cfunction(on_rng, Int32, (Int64, Ptr{Float64}, Ref{Callback})))
end

set_rng!(handle::Handle, ::Nothing) = attach!(handle, :set_rng, nothing, C_NULL)

function set_rng!(::Handle, other)
    throw(ArgumentError("rng is $(repr(other)); give an AbstractRNG, or set `seed` instead"))
end

function on_quantile(count::Int64, below::Ptr{Float64}, above::Ptr{Float64}, x::Ptr{Float64}, callback::Callback)
    return catching() do
        map!(callback.target, unsafe_wrap(Array, x, count), copied(below, count), copied(above, count))
    end
end

function add_custom_input!(handle::Handle, name::String, quantile_function)
    entry = @cfunction(on_quantile, Int32, (Int64, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ref{Callback}))
    callback = handle.callbacks[:add_custom_input] = Callback(quantile_function)
    call(handle, :add_custom_input, name, entry, callback)
    delete!(handle.callbacks, :add_custom_input)  # it is now a table
    return nothing
end

function weigh!(logs::Ptr{Float64}, log_weight, points::Matrix{Float64}, layout::Layout)
    for column in axes(points, 2)
        unsafe_store!(logs, log_weight(Point(points, column, layout)), column)
    end
end

function on_log_weight(count::Int64, point_size::Int64, x::Ptr{Float64}, logs::Ptr{Float64}, callback::Callback)
    return catching() do
        log_weight, layout = callback.target
        weigh!(logs, log_weight, copied(x, point_size, count), layout)
    end
end

function set_log_weight!(handle::Handle, log_weight, layout::Layout)
    entry = @cfunction(on_log_weight, Int32, (Int64, Int64, Ptr{Float64}, Ptr{Float64}, Ref{Callback}))
    attach!(handle, :set_log_weight, (log_weight, layout), entry)
end

"""
    Sampler(point_size, draw![, move!])

In place of a [`Problem`](@ref)'s inputs: a law of points of `point_size` numbers that you draw from.

`draw!(rng, x)` fills the vector `x` with a draw. `move!(rng, x, step)` moves it at random, by a kernel that
is reversible for the law; `step`, in (0, 1], says how boldly. Only `:monte_carlo` needs no `move!`.
Take all random numbers from `rng`, and the study repeats.
"""
struct Sampler
    point_size::Int
    draw!::Any
    move!::Any
end

Sampler(point_size::Integer, draw!) = Sampler(point_size, draw!, nothing)

function update_each!(update!, x::Ptr{Float64}, points::Matrix{Float64}, seed::Int64, arguments...)
    rng = MersenneTwister(seed)
    for column in axes(points, 2)
        update!(rng, view(points, :, column), arguments...)
    end
    GC.@preserve points unsafe_copyto!(x, pointer(points), length(points))
end

function on_draw(count::Int64, point_size::Int64, seed::Int64, x::Ptr{Float64}, callback::Callback)
    return catching(() -> update_each!(callback.target.draw!, x, fill(NaN, point_size, count), seed))
end

function on_move(count::Int64, point_size::Int64, seed::Int64, step::Float64, x::Ptr{Float64}, callback::Callback)
    return catching(() -> update_each!(callback.target.move!, x, copied(x, point_size, count), seed, step))
end

function set_sampler!(handle::Handle, sampler::Sampler, arguments...)
    draw = @cfunction(on_draw, Int32, (Int64, Int64, Int64, Ptr{Float64}, Ref{Callback}))
    move = @cfunction(on_move, Int32, (Int64, Int64, Int64, Float64, Ptr{Float64}, Ref{Callback}))
    attach!(handle, :set_sampler, sampler, arguments..., draw, sampler.move! === nothing ? C_NULL : move)
end
