# Calls into the C library: its handles, its errors, and who may be inside it when.

"""
    RareProbError

A call that the library refused. `message` says why and what to do. `status` is `:argument`, `:name`,
`:order`, `:limit`, `:memory`, `:failed_call`, `:file`, `:format`, `:unsupported` or `:internal`.
"""
struct RareProbError <: Exception
    status::Symbol
    message::String
end

Base.showerror(io::IO, exception::RareProbError) = print(io, "RareProbError: ", exception.message)

const STATUSES = (:argument, :name, :buffer, :order, :limit, :memory, :failed_call, :callback, :file,
                  :format, :unsupported, :internal)
const Name = Union{Symbol,AbstractString}

# What the library is given as a callback's `user`. It is mutable so that it has an address.
mutable struct Callback
    target::Any
end

mutable struct Handle
    pointer::Ptr{Cvoid}
    kind::Symbol
    lock::ReentrantLock
    callbacks::Dict{Symbol,Callback}  # keeps alive those that the library may call
end

# No handle needs another to be freed, so finalizers may run in any order.
function free!(handle::Handle)
    pointer, handle.pointer = handle.pointer, C_NULL
    ccall(entry_point(Symbol(:rareprob_, handle.kind, :_free)), Cvoid, (Ptr{Cvoid},), pointer)
    return nothing
end

function new_handle(kind::Symbol, constructor::Symbol, arguments...)
    pointer = Ref(C_NULL)
    call(Symbol(:rareprob_, kind, :_, constructor), arguments..., pointer)
    return finalizer(free!, Handle(pointer[], kind, ReentrantLock(), Dict{Symbol,Callback}()))
end

# A copy of the pointer would outlive what it points to.
function Base.deepcopy_internal(handle::Handle, ::IdDict)
    handle.kind === :problem && return handle  # it never changes
    remedy = handle.kind === :study ? "save it and load it" : "fit another to its points and values"
    throw(ArgumentError("a $(handle.kind) cannot be copied; $remedy"))
end

c_type(::Type{<:Integer}) = Int64
c_type(::Type{Float64}) = Float64
c_type(::Type{String}) = Cstring
c_type(::Type{Ptr{Cvoid}}) = Ptr{Cvoid}
c_type(::Type{Callback}) = Any
c_type(::Type{<:Array{T}}) where {T} = Ptr{T}
c_type(::Type{Base.RefValue{T}}) where {T} = Ref{T}

# The C signature follows from the types of the arguments.
@generated function unchecked_call(name::Symbol, arguments...)
    types = map(c_type, arguments)
    values = [:(arguments[$i]) for i in 1:length(arguments)]
    return :(ccall(entry_point(name), Int32, ($(types...),), $(values...)))
end

function throw_status(status::Int32)
    name = status in eachindex(STATUSES) ? STATUSES[status] : :internal
    name === :callback && throw(pop!(task_local_storage(), Callback))
    throw(RareProbError(name, unsafe_string(ccall(entry_point(:rareprob_last_error), Cstring, ()))))
end

# An interrupt waits until the library returns, or until a callback can catch it.
function call(name::Symbol, arguments...)
    disable_sigint() do
        status = unchecked_call(name, arguments...)
        status == 0 || throw_status(status)
    end
    return nothing
end

# The library keeps state for each thread while it is in a call. A callback may yield, so its task must
# stay on that thread, and no other task there may be left waiting in a callback meanwhile.
const THREAD_LOCKS = [ReentrantLock() for _ in 1:256]

function holding_thread(action)
    task = current_task()
    was_sticky, task.sticky = task.sticky, true
    try
        return lock(action, THREAD_LOCKS[mod1(Threads.threadid(), length(THREAD_LOCKS))])
    finally
        task.sticky = was_sticky
    end
end

# One task at a time uses a handle.
function exclusively(@nospecialize(action), handle::Handle)
    locked() = lock(action, handle.lock)
    return GC.@preserve handle isempty(handle.callbacks) ? locked() : holding_thread(locked)
end

function open_pointer(handle::Handle)
    handle.pointer == C_NULL || return handle.pointer
    throw(ArgumentError("this $(handle.kind) was closed, or comes from another process; make it anew"))
end

function call(handle::Handle, name::Symbol, arguments...)
    exclusively(handle) do
        call(Symbol(:rareprob_, handle.kind, :_, name), open_pointer(handle), arguments...)
    end
    return nothing
end

# `target` is the arguments of `call` that come before the capacity.
function read_text(target...)
    count = Ref{Int64}(0)
    call(target..., 0, C_NULL, count)
    bytes = Vector{UInt8}(undef, count[] + 1)
    call(target..., length(bytes), bytes, count)
    return String(resize!(bytes, count[]))
end

function read_number(::Type{T}, handle::Handle, name::String) where {T<:Union{Int64,Float64}}
    value = Ref{T}(0)
    call(handle, T === Int64 ? :get_int : :get_real, name, value)
    return value[]
end

read_integer(handle::Handle, name::String) = read_number(Int64, handle, name)

function read_array(handle::Handle, name::String)
    count = Ref{Int64}(0)
    call(handle, :get_array, name, 0, C_NULL, count)
    numbers = Vector{Float64}(undef, count[])
    call(handle, :get_array, name, length(numbers), numbers, count)
    return numbers
end

# The numbers of an array, column by column, as C wants them.
doubles(numbers::Array{Float64}) = numbers
doubles(numbers) = vec(collect(Float64, numbers))

lines(text::String) = String.(split(text, '\n'; keepempty=false))
