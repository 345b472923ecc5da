@testset "every way to drive a study gives the same bits" begin
    @test is_near(REFERENCE, TAIL_BEYOND_2)
    @test same_result(estimate(x -> (x.a + x.b) / sqrt(2), PLANE, "subset"; max_calls=1.5e3, seed=3))
    @test same_result(run!(x -> (x[1, :] + x[2, :]) / sqrt(2), plane_study(); vectorised=true))
    @test same_result(run!(x -> sum(x, dims=1) / sqrt(2), plane_study(); vectorised=true))

    study = plane_study()
    @test !isempty(study) && isempty(study.open_ids)
    for (id, x) in study
        tell!(study, id, plane(x))
    end
    @test same_result(study) && isempty(study)

    study = plane_study()
    while !study.done
        ids, points = ask!(study, 70)
        tell!(study, reverse(ids), [plane(points[:, column]) for column in length(ids):-1:1])
    end
    @test same_result(study)
    @test size(ask!(study).points) == (2, 0)
end

@testset "a model may keep its points" begin
    seen = []
    study = estimate(PLANE, :monte_carlo; max_calls=3) do x
        sleep(2RareProb.QUICK_SECONDS)  # so that each helping has the size of the last
        plane(push!(seen, x)[end])
    end
    @test [x[1] for x in seen] == study.points[1, :]
end

@testset "open points" begin
    study = plane_study()
    ids, points = ask!(study, 3)
    @test study.open_ids == ids && eltype(study.open_ids) == Int64
    release!(study, ids[2])
    @test ask!(study, 1) == (ids=ids[2:2], points=points[:, 2:2])
    @test refuses(() -> tell!(study, 99, 0.0), :argument, "99")
    @test refuses(() -> tell!(study, ids, [1.0, 2.0]), DimensionMismatch, "3 points")
    @test refuses(() -> tell!(study, ids[1], (1.0, 2.0)), DimensionMismatch, "answer_size is 1")
    @test refuses(() -> tell!(study, ids[1], nothing), ArgumentError, "NaN")
    @test refuses(() -> ask!(study, -1), ArgumentError, "capacity is -1")
    @test study.calls == 0
    @test same_result(run!(plane, study))
end

@testset "options and results" begin
    study = Study(PLANE, :lipschitz; lipschitz_constant=[1, 2], on_failed_call=:safe, reissue=false)
    study.confidence = 0.9
    @test (study.lipschitz_constant, study.on_failed_call, study.reissue, study.confidence) == ([1, 2], "safe", 0, 0.9)
    @test study.done === false && study.calls === Int64(0)
    @test REFERENCE.values == plane.(eachcol(REFERENCE.points))
    @test size(REFERENCE.tail_curve, 1) == 2 && size(REFERENCE.trace, 1) == 4
    single = estimate(first, Problem([NORMAL], Probability(>, 9)), :monte_carlo; max_calls=5)
    @test size(single.points) == (1, 5) && size(single.event_points) == (1, 0)
    @test single.warnings isa Vector{String} && !isempty(single.warnings)
    @test refuses(() -> study.probabilty, :name, "probability")
    @test refuses(() -> Study(PLANE; max_call=1), :name, "max_calls")
    @test refuses(() -> Study(PLANE, :subsets), :name, "subset")
    @test refuses(() -> Study(PLANE; seed=typemax(UInt64)), :argument, "seed")
    @test refuses(() -> Study(PLANE; seed=nothing), ArgumentError, "seed is nothing")
    @test refuses(() -> study.calls = 3, :name, "calls")
end

@testset "progress" begin
    calls = Int[]
    study = run!(plane, plane_study(); progress=study -> push!(calls, study.calls))
    @test calls[1] == 1 && calls[end] == study.calls && allunique(calls) && issorted(calls)
end

@testset "a costly model gets a batch at a time" begin
    counts = Int[]
    estimate(PLANE, :monte_carlo; vectorised=true, batch=3, max_calls=9) do x
        sleep(2RareProb.QUICK_SECONDS)
        zeros(push!(counts, size(x, 2))[end])
    end
    @test counts == [3, 3, 3]
end

@testset "runs that are already paid for" begin
    study = add_evaluations!(Study(PLANE), [1 2 3; 4 5 6], [7, 8, 9])
    @test (study.points, study.values, study.calls) == ([1 2 3; 4 5 6], [7, 8, 9], 0)
    @test refuses(() -> add_evaluations!(study, zeros(3, 2), zeros(3)), DimensionMismatch, "2 rows")
end

# A generator that knows only how to give a Float64.
struct Halved <: AbstractRNG
    source::MersenneTwister
end
Random.rand(rng::Halved, ::Random.SamplerTrivial{Random.CloseOpen01{Float64}}) = rand(rng.source) / 2

@testset "the host's generator" begin
    with(rng) = run!(plane, plane_study(rng=rng))
    study = with(MersenneTwister(1))
    @test is_near(study, TAIL_BEYOND_2) && !same_result(study)
    @test same_result(with(MersenneTwister(1)), study)
    @test !same_result(with(MersenneTwister(2)), study)
    @test same_result(with(nothing))
    Random.seed!(5)
    study = with(Random.GLOBAL_RNG)
    Random.seed!(5)
    @test same_result(with(Random.GLOBAL_RNG), study)
    unit = Problem([Law(:uniform, lower=0, upper=1)], Expectation())
    @test is_near(estimate(first, unit, :monte_carlo; max_calls=500, rng=Halved(MersenneTwister(1))), 0.25, :mean)
    @test refuses(() -> with(42), ArgumentError, "seed")
end

@testset "saving" begin
    folder = mktempdir()
    path, checkpoint = joinpath(folder, "saved"), joinpath(folder, "checkpoint")
    study = plane_study(checkpoint=checkpoint)
    ids, points = ask!(study, 5)
    tell!(study, ids[1], plane(points[:, 1]))
    RareProb.save(path, study)
    @test RareProb.load(checkpoint; checkpoint="").calls == 1
    @test same_result(run!(x -> (x.a + x.b) / sqrt(2), RareProb.load(path; checkpoint="")))

    waiting = RareProb.load(path; checkpoint="", reissue=false)
    @test refuses(() -> run!(plane, waiting), :order, "4 open points")
    @test same_result(run!(plane, release!(waiting, waiting.open_ids)))

    rng = MersenneTwister(1)
    study = plane_study(rng=rng)
    ask!(study)
    RareProb.save(path, study)
    @test refuses(() -> run!(plane, RareProb.load(path)), :order, "generator")
    loaded = RareProb.load(path; rng=copy(rng))
    @test same_result(run!(plane, loaded), run!(plane, study))

    @test refuses(() -> RareProb.load(joinpath(folder, "none")), :file, "none")
    @test refuses(() -> RareProb.load(@__FILE__), :format, "studies.jl")
end

@testset "show" begin
    @test repr("text/plain", REFERENCE) == chomp(REFERENCE.report)
    @test repr(Study(PLANE)) == "Study(:auto, probability = NaN, calls = 0, running)"
end

@testset "lifetime" begin
    study = plane_study()
    @test refuses(() -> deepcopy(study), ArgumentError, "save it")
    close(study)
    close(study)
    @test !isopen(study) && repr("text/plain", study) == "Study(closed)"
    @test refuses(() -> study.calls, ArgumentError, "closed")

    # A study needs neither its problem nor the user's hold on a callback.
    problem = Problem([NORMAL, NORMAL], Probability(>, 2))
    study = Study(problem, :subset; max_calls=1500, rng=MersenneTwister(1))
    finalize(problem.handle)
    @test refuses(() -> Study(problem), ArgumentError, "closed")
    GC.gc()
    @test is_near(run!(plane, study), TAIL_BEYOND_2)
end
