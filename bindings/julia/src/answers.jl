# What a model gives: for each point a number, or tuples and arrays of numbers, such as (value, state).

const Several = Union{Tuple,AbstractArray}

count_numbers(::Real) = 1
count_numbers(parts::AbstractArray{<:Real}) = length(parts)
count_numbers(parts::Several) = isempty(parts) ? 0 : sum(count_numbers, parts)
function count_numbers(other)
    throw(ArgumentError("an answer holds `$(repr(other))`; give real numbers, and NaN for a failed call"))
end

function write_numbers!(y::Matrix{Float64}, index::Int, number::Real)
    y[index] = number
    return index + 1
end

function write_numbers!(y::Matrix{Float64}, index::Int, parts::Several)
    return foldl((next, part) -> write_numbers!(y, next, part), parts; init=index)
end

@noinline function refuse_answer(count::Int, answer_size::Int)
    throw(DimensionMismatch("an answer has $count numbers, but the study's answer_size is $answer_size; " *
                            "give the value, then any state or gradient"))
end

@inline function store_answer!(y::Matrix{Float64}, column::Int, answer)
    count = count_numbers(answer)
    count == size(y, 1) || refuse_answer(count, size(y, 1))
    write_numbers!(y, (column - 1) * count + 1, answer)
    return y
end

function store_answers!(y::Matrix{Float64}, columns::UnitRange{Int}, answers)
    is_one_row = answers isa Vector{Float64} && (1, length(answers)) == (size(y, 1), length(columns))
    if is_one_row || (answers isa AbstractMatrix && size(answers) == (size(y, 1), length(columns)))
        copyto!(y, (first(columns) - 1) * size(y, 1) + 1, answers, firstindex(answers), length(answers))
    elseif answers isa AbstractVector && length(answers) == length(columns)
        for (column, answer) in zip(columns, answers)
            store_answer!(y, column, answer)
        end
    else
        throw(DimensionMismatch("the answers to $(length(columns)) points are a $(summary(answers)); " *
                                "give a vector of as many, or a $(size(y, 1))×$(length(columns)) matrix"))
    end
    return y
end

function answer_matrix(answers, answer_size::Integer, count::Int)
    return store_answers!(Matrix{Float64}(undef, answer_size, count), 1:count, answers)
end
