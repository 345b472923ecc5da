# The names that the library knows.

"""
    RareProb.list(kind[, method]) -> Vector{String}

The names of the `:laws` or the `:methods`; or of the `:options` or `:results` that every method has,
with those of `method`. `:kriging` in place of a method gives those of a [`Kriging`](@ref).
"""
list(kind::Name, method::Name="") = lines(read_text(:rareprob_list, String(kind), String(method)))

function described(kind::Name, method::Name, name::Name, field::Name)
    return read_text(:rareprob_describe, String(kind), String(method), String(name), String(field))
end

"""
    RareProb.describe(kind, name[, method]) -> (type, default, range, help, problems)

What the library says of a name that [`RareProb.list`](@ref) gives. The `range` of a method is its goals,
and its `problems` are the kinds that it takes.

```julia
RareProb.describe(:options, :kept_share, :subset).help
```
"""
function describe(kind::Name, name::Name, method::Name="")
    fields = (:type, :default, :range, :help, :problems)
    return NamedTuple{fields}(map(field -> described(kind, method, name, field), fields))
end
