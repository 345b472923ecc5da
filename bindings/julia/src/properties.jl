# The options and results of a study or a kriging, as its properties. The library's catalog gives their types.

abstract type Configurable end

handle_of(object::Configurable) = getfield(object, :handle)

# Whose options and results the catalog is asked for.
owner(handle::Handle) = handle.kind === :study ? read_text(handle, :get_text, "method") : "kriging"

function catalog_field(kind::String, handle::Handle, name::String, field::String)
    method = owner(handle)
    is_known = unchecked_call(:rareprob_describe, kind, method, name, field, 0, C_NULL, Ref{Int64}(0)) == 0
    return is_known ? described(kind, method, name, field) : nothing
end

# A row of the library is a column here. Points stay a matrix even if there is one input.
function shaped(numbers::Vector{Float64}, handle::Handle, name::String)
    size_name = name * "_row_size"
    rule = catalog_field("results", handle, size_name, "range")
    rule === nothing && return numbers
    rows = read_integer(handle, size_name)
    rows == 1 && rule in ("1", "answer_size") && return numbers
    return reshape(numbers, rows, length(numbers) ÷ max(rows, 1))
end

function read_property(handle::Handle, name::String)
    name == "warnings" && return lines(read_text(handle, :get_text, name))
    name == "open_ids" && return Int64.(read_array(handle, name))
    type = catalog_field("results", handle, name, "type")
    type === nothing && (type = catalog_field("options", handle, name, "type"))
    type == "text" && return read_text(handle, :get_text, name)
    type == "array" && return shaped(read_array(handle, name), handle, name)
    type == "integer" || return read_number(Float64, handle, name)  # which refuses an unknown name
    value = read_integer(handle, name)
    return catalog_field("results", handle, name, "range") == "0 or 1" ? value == 1 : value
end

function set_option!(handle::Handle, name::String, @nospecialize(value))
    if value isa Integer && typemin(Int64) <= value <= typemax(Int64)
        call(handle, :set_int, name, Int64(value))
    elseif value isa Real
        call(handle, :set_real, name, Float64(value))
    elseif value isa Name
        call(handle, :set_text, name, String(value))
    elseif value isa Several && all(number -> number isa Real, value)
        call(handle, :set_array, name, doubles(value), length(value))
    else
        throw(ArgumentError("$name is $(repr(value)); give a number, a string, a symbol or an array of numbers"))
    end
end

function set_property!(handle::Handle, name::Symbol, @nospecialize(value))
    name === :rng ? set_rng!(handle, value) : set_option!(handle, String(name), value)
    return value
end

# Callbacks come first: setting an option may make a loaded study go on with work that needs them.
function configure!(object::Configurable, @nospecialize(options))
    for callbacks in (true, false), name in keys(options)
        (name in (:rng, :log_weight, :sampler)) == callbacks && setproperty!(object, name, options[name])
    end
    return object
end

function Base.getproperty(object::Configurable, name::Symbol)
    handle = handle_of(object)
    return exclusively(() -> read_property(handle, String(name)), handle)
end

Base.setproperty!(object::Configurable, name::Symbol, value) = set_property!(handle_of(object), name, value)

function Base.propertynames(object::Configurable, private::Bool=false)
    isopen(object) || return Symbol[]
    method = owner(handle_of(object))
    names = union(list(:results, method), list(:options, method))
    return [Symbol(name) for name in names if private || !endswith(name, "_row_size")]
end

"""
    close(study)
    close(kriging)

Free its memory now. Otherwise the garbage collector does, which cannot see how much that is.
"""
function Base.close(object::Configurable)
    handle = handle_of(object)
    return exclusively(() -> free!(handle), handle)
end

Base.isopen(object::Configurable) = handle_of(object).pointer != C_NULL
Base.broadcastable(object::Configurable) = Ref(object)

function Base.show(io::IO, object::Configurable)
    print(io, nameof(typeof(object)), '(', isopen(object) ? outline(object) : "closed", ')')
end

function Base.show(io::IO, ::MIME"text/plain", object::Configurable)
    is_brief = !isopen(object) || get(io, :compact, false) || haskey(io, :typeinfo)
    is_brief ? show(io, object) : print(io, chomp(object.report))
end
