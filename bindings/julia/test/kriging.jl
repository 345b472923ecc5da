using RareProb: covariance, fit!, latin_hypercube, predict, simulate

surface(x) = sin(3x[1]) + x[2]^2
const DESIGN = latin_hypercube([0, -1], (1, 1), 25; seed=2)
const VALUES = surface.(eachcol(DESIGN))
const PLACES = [0.1 0.5 0.9; -0.5 0.3 0.7]

@testset "a design" begin
    @test sort(floor.(Int, 25DESIGN[1, :])) == 0:24
    @test sort(floor.(Int, 12.5(DESIGN[2, :] .+ 1))) == 0:24
    @test latin_hypercube([0, -1], [1, 1], 25; seed=3) != DESIGN
    drawn(seed) = latin_hypercube([0], [1], 5; rng=MersenneTwister(seed))
    @test drawn(1) == drawn(1) != drawn(2)
    @test refuses(() -> latin_hypercube([0, 0], [1], 5), DimensionMismatch, "upper has 1")
end

@testset "prediction" begin
    kriging = Kriging(DESIGN, VALUES; kernel=:matern52, ranges=[1, 2])
    @test (kriging.kernel, kriging.fitted, kriging.points, kriging.values) == ("matern52", true, DESIGN, VALUES)
    @test kriging.ranges == [1, 2]
    means, variances = predict(kriging, PLACES)
    @test means ≈ surface.(eachcol(PLACES)) atol = 0.02
    @test kriging(PLACES) == means
    @test predict(kriging, PLACES[:, 2]) == (mean=kriging(PLACES[:, 2]), variance=variances[2])

    matrix = covariance(kriging, PLACES)
    @test [matrix[i, i] for i in 1:3] ≈ variances rtol = 1e-6
    @test covariance(kriging, PLACES[:, 2:3], PLACES) ≈ matrix[2:3, :] rtol = 1e-6

    scores = (simulate(kriging, PLACES, 2000) .- means) ./ sqrt.(variances)
    @test all(i -> abs(sum(scores[i, :]) / 2000) < 4sqrt(1 / 2000), 1:3)
    @test all(i -> abs(sum(abs2, scores[i, :]) / 2000 - 1) < 4sqrt(2 / 2000), 1:3)
    drawn(seed) = (kriging.rng = MersenneTwister(seed); simulate(kriging, PLACES))
    @test drawn(1) == drawn(1) != drawn(2)

    add_evaluations!(kriging, PLACES, means .+ 1e-3)
    @test kriging.size == 28 && kriging(PLACES) ≈ means .+ 1e-3
    @test repr(fit!(kriging, DESIGN, VALUES)) == "Kriging(dimension = 2, size = 25, kernel = :matern52)"
    @test repr("text/plain", kriging) == chomp(kriging.report)
end

@testset "from a study" begin
    study = estimate(plane, PLANE, :monte_carlo; max_calls=20)
    kriging = Kriging(study)
    close(study)
    @test is_near(estimate(kriging, PLANE, :monte_carlo; max_calls=4000, vectorised=true), TAIL_BEYOND_2)
end

@testset "bad input" begin
    @test refuses(() -> Kriging(2)(PLACES), :order, "no data")
    @test refuses(() -> Kriging(DESIGN, VALUES[2:end]), DimensionMismatch, "25 points")
    @test refuses(() -> Kriging(2)([1, 2, 3]), DimensionMismatch, "2 rows")
    @test refuses(() -> simulate(Kriging(2), PLACES, -1), ArgumentError, "path_count is -1")
    @test refuses(() -> Kriging(2; kernal=:gaussian), :name, "kernel")
end
