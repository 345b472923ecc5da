@testset "a quantile function" begin
    law = Law((below, above) -> (below / above)^(1 / 8))
    @test RareProb.ccdf(law, 10) ≈ 1 / (1 + 1e8) rtol = 1e-3
    @test is_near(estimate(first, Problem([law], Probability(>, 1.5)), :monte_carlo; max_calls=4000), 1 / (1 + 1.5^8))
end

function reloaded(study; options...)
    path = joinpath(mktempdir(), "study")
    RareProb.save(path, study)
    return RareProb.load(path; options...)
end

@testset "a log-weight" begin
    shift = x -> 3x.a  # moves the mean to 3
    study = Study(Problem((a = NORMAL,), Probability(>, 5); log_weight=shift), :subset; max_calls=1500)
    @test refuses(() -> ask!(reloaded(study)), :order, "weight")
    loaded = reloaded(study; log_weight=shift)
    @test is_near(run!(first, study), TAIL_BEYOND_2)
    @test same_result(run!(first, loaded), study)
end

@testset "a sampler" begin
    function move!(rng, x, step)
        for i in eachindex(x)
            rand(rng) < step && (x[i] = randn(rng))
        end
    end
    sampler = Sampler(4, randn!, move!)
    study = Study(Problem(sampler, Probability(>, 4)), :subset; max_calls=3000)
    loaded = reloaded(study; sampler=sampler)
    @test is_near(run!(sum, study), TAIL_BEYOND_2)
    @test same_result(run!(sum, loaded), study)
    @test refuses(() -> reloaded(study; sampler=Sampler(3, randn!)), ArgumentError, "4 numbers")

    unmoving = Problem(Sampler(4, randn!), Probability(>, 4))
    @test is_near(estimate(sum, unmoving, :monte_carlo; max_calls=3000), TAIL_BEYOND_2)
    @test refuses(() -> estimate(sum, unmoving, :subset), :order, "move")
end
