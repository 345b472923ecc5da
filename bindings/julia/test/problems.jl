@testset "a law's functions" begin
    @test RareProb.cdf(NORMAL, -2) ≈ TAIL_BEYOND_2
    @test RareProb.ccdf(NORMAL, [2 10; 0 -2]) ≈ [TAIL_BEYOND_2 0; 0.5 1-TAIL_BEYOND_2]
    @test RareProb.ccdf(NORMAL, 10) ≈ 7.619853024160527e-24
    @test RareProb.cquantile(NORMAL, 7.619853024160527e-24) ≈ 10
    @test RareProb.quantile.(NORMAL, [TAIL_BEYOND_2, 1 - TAIL_BEYOND_2]) ≈ [-2, 2]
    half = Law(:normal, lower=0, sd=1, mean=0)
    @test RareProb.moments(half).mean ≈ sqrt(2 / π)
    @test RareProb.moments(half).sd ≈ sqrt(1 - 2 / π)
    @test RareProb.moments(deepcopy(half)) == RareProb.moments(half)
    table = Law(:table, upper=2.5, probability=[0, 0.5, 1], value=1:3)
    @test RareProb.cdf(table, 2) ≈ 0.5 / 0.75
end

@testset "the forms of inputs" begin
    names_in(inputs) = propertynames(first(Study(Problem(inputs, Expectation()), :monte_carlo))[2])
    @test names_in([NORMAL, NORMAL]) == [:x1, :x2]
    @test names_in(["σ max" => NORMAL, "a\",\"law\":\\" => NORMAL]) == [Symbol("σ max"), Symbol("a\",\"law\":\\")]
end

@testset "goals" begin
    below = estimate(plane, Problem([NORMAL, NORMAL], Probability(<=, -2)), :monte_carlo; max_calls=5000)
    @test is_near(below, TAIL_BEYOND_2)
    level = estimate(plane, Problem([NORMAL, NORMAL], Quantile(>, TAIL_BEYOND_2)), :monte_carlo; max_calls=5000)
    @test level.quantile ≈ 2 atol = 0.16  # 4 standard errors
    @test isnan(level.probability)
end

@testset "$name" for (name, pearson) in ((:correlation, 0.5), (:spearman, 2sin(π * 0.5 / 6)))
    problem = Problem([NORMAL, NORMAL], Expectation(); name => [1 0.5; 0.5 1])
    study = estimate(x -> x[1] * x[2], problem, :monte_carlo; max_calls=5000)
    @test is_near(study, pearson, :mean)
    @test parse(Float64, match(r"\"correlation\":\[1\.0,([0-9.]+)", study.json)[1]) ≈ pearson
end

@testset "bad problems" begin
    goal = Expectation()
    @test refuses(() -> Problem([Law(:normall, mean=0, sd=1)], goal), :name, "normal")
    @test refuses(() -> Problem((load = Law(:normal, mean=0, sd=-1),), goal), :argument, "load")
    @test refuses(() -> Law(:normal, 0, 1), ArgumentError, "mean=0")
    @test refuses(() -> Law(:normal, mean="0", sd=1), ArgumentError, "mean is \"0\"")
    @test refuses(() -> Law(:table, probability=[0, 1], value=[1]), DimensionMismatch, "one length")
    @test refuses(() -> Problem((load = 3,), goal), ArgumentError, "load is 3")
    @test refuses(() -> Problem(Dict(:a => NORMAL), goal), ArgumentError, "named tuple")
    @test refuses(() -> Probability(==, 0), ArgumentError, "<=")
    @test refuses(() -> Problem([NORMAL], goal; correlation=[1 0]), DimensionMismatch, "square")
    @test refuses(() -> Problem([NORMAL], goal; correlation=[1 0], spearman=[1 0]), ArgumentError, "both")
    @test refuses(() -> Problem([NORMAL], goal; steps=3), ArgumentError, "start is nothing")
end

@testset "show" begin
    @test repr(NORMAL) == "Law(:normal, mean=0, sd=1)"
    @test repr(Quantile(>, 0.01)) == "Quantile(>, 0.01)"
    @test repr("text/plain", Problem((a = NORMAL,), Probability(<, 1); level_costs=[1, 2])) ==
          "Problem(1 input, Probability(<, 1.0))\n  a ~ $NORMAL\n  with levels that cost [1.0, 2.0]"
end
