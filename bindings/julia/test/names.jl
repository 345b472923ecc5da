const TYPES = Dict("integer" => Integer, "real" => Float64, "text" => String, "array" => Array)

# The names that are not properties of the type that the library describes.
function misread_names(object, owner)
    properties = propertynames(object, true)
    misread = String[]
    for kind in (:results, :options), name in RareProb.list(kind, owner)
        type = name == "warnings" ? Vector{String} : TYPES[RareProb.describe(kind, name, owner).type]
        Symbol(name) in properties && getproperty(object, Symbol(name)) isa type || push!(misread, name)
    end
    return misread
end

@testset "every result and option of $method" for method in RareProb.list(:methods)
    description = RareProb.describe(:methods, method)
    goal = occursin("event", description.range) ? Probability(>, 2) : Expectation()
    problem = occursin("ordinary", description.problems) ? Problem([NORMAL, NORMAL], goal) :
              occursin("chain", description.problems) ? Problem([NORMAL], goal; steps=2, start=0) :
              Problem([NORMAL], goal; level_costs=[1, 2])
    @test misread_names(Study(problem, method), method) == []
end

@testset "the catalog" begin
    @test misread_names(Kriging(2), :kriging) == []
    @test "gumbel(mean,sd)" in RareProb.list(:laws)
    @test RareProb.describe(:options, :confidence).default == "0.95"
    @test refuses(() -> RareProb.list(:method), :name, "methods")
    @test RareProb.library_version() >= v"0.1"
end

@testset "each public name has a docstring" begin
    unexported = [:Point, :cdf, :ccdf, :quantile, :cquantile, :moments, :save, :load, :unfinished, :fit!,
                  :predict, :covariance, :simulate, :latin_hypercube, :list, :describe, :library_version]
    documented = [binding.var for binding in keys(Base.Docs.meta(RareProb))]
    @test setdiff([names(RareProb); unexported], documented) == []
end

@testset "no method is ambiguous" begin
    @test detect_ambiguities(RareProb) == []
end
