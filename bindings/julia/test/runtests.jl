using Random
using RareProb
using Test

const NORMAL = Law(:normal, mean=0, sd=1)
const TAIL_BEYOND_2 = 0.022750131948179195  # of a standard normal
const PLANE = Problem((a = NORMAL, b = NORMAL), Probability(>, 2))

plane(x) = (x[1] + x[2]) / sqrt(2)

plane_study(; options...) = Study(PLANE, :subset; max_calls=1500, seed=3, options...)

const REFERENCE = run!(plane, plane_study())

same_result(study, other=REFERENCE) = study.done && study.values == other.values && study.upper == other.upper

# Within 4 standard errors, and those small enough to mean something.
function is_near(study, exact, result=:probability)
    value = getproperty(study, result)
    return study.cov < 0.25 && abs(value - exact) < 4 * study.cov * abs(value)
end

function thrown_by(@nospecialize(action))
    try
        action()
    catch exception
        return exception
    end
    return nothing
end

# `kind` is the status of a RareProbError, or the type of another exception.
function refuses(@nospecialize(action), kind, words::String)
    exception = thrown_by(action)
    is_kind = kind isa Symbol ? exception isa RareProbError && exception.status === kind : exception isa kind
    is_kind && occursin(words, sprint(showerror, exception)) && return true
    @error "Expected $kind with \"$words\"" exception
    return false
end

mutable struct Diverged <: Exception end

@testset "RareProb" begin
    for file in ("problems", "studies", "exceptions", "other_laws", "chains_and_levels", "tasks", "kriging", "names")
        @testset "$file" begin
            include("$file.jl")
        end
    end
end
