# The plane, which throws once, at its call number `at`.
function failing_plane(exception, at)
    calls = Threads.Atomic{Int}(0)
    return calls, x -> Threads.atomic_add!(calls, 1) + 1 == at ? throw(exception) : plane(x)
end

@testset "$(typeof(exception)) with $tasks tasks" for exception in (Diverged(), InterruptException()), tasks in (1, 3)
    calls, model = failing_plane(exception, 100)
    study = plane_study(model_threads=tasks)
    @test thrown_by(() -> run!(model, study)) === exception
    @test study.calls == calls[] - 1 >= 99
    @test study.failed_calls == 0
    @test same_result(run!(model, study))
    @test calls[] == REFERENCE.calls + 1
end

@testset "the backtrace reaches the model" begin
    @noinline diverging_solver(x) = throw(Diverged())
    frames = try
        run!(diverging_solver, plane_study())
    catch
        stacktrace(catch_backtrace())
    end
    @test any(frame -> occursin("diverging_solver", String(frame.func)), frames)
end

@testset "estimate leaves its study" begin
    _, model = failing_plane(Diverged(), 50)
    @test_throws Diverged estimate(model, PLANE, :subset; max_calls=1500, seed=3, reissue=false)
    @test RareProb.unfinished().calls == 49
    @test same_result(run!(plane, RareProb.unfinished()))
end

@testset "the model's exception comes before the checkpoint's" begin
    folder = mktempdir()
    study = plane_study(batch=5, checkpoint=joinpath(folder, "checkpoint"))
    _, model = failing_plane(Diverged(), 3)
    @test_throws Diverged run!(x -> (rm(folder; recursive=true, force=true); model(x)), study)
    @test study.calls == 2
end

@testset "bad answers" begin
    study = plane_study(batch=4)
    answers = Any[1.0, 2, "3"]
    @test refuses(() -> run!(x -> popfirst!(answers), study), ArgumentError, "\"3\"")
    @test study.calls == 2
    @test refuses(() -> run!(sum, study; vectorised=true), DimensionMismatch, "give a vector")
    @test refuses(() -> run!(x -> x.c, study), ArgumentError, "it has a, b")
    @test_throws BoundsError run!(x -> x[3], study)
    @test study.calls == 2
end

@testset "a failed call" begin
    study, calls = plane_study(), Ref(0)
    model = x -> (calls[] += 1) == 20 ? NaN : plane(x)
    @test refuses(() -> run!(model, study), :failed_call, "id 20")
    @test study.calls == calls[] - 1
    @test same_result(run!(model, study))
    @test study.failed_calls == 1
end

mutable struct Flaky <: AbstractRNG
    exception::Any
end

function Random.rand(rng::Flaky, ::Random.SamplerTrivial{Random.CloseOpen01{Float64}})
    return rng.exception === nothing ? 0.25 : throw(rng.exception)
end

@testset "callbacks" begin
    exception = Diverged()
    diverge = (_...) -> throw(exception)
    goal = Probability(>, 2)
    @test thrown_by(() -> Problem([Law(diverge)], goal)) === exception
    @test thrown_by(() -> estimate(first, Problem([NORMAL], goal; log_weight=diverge))) === exception
    @test thrown_by(() -> estimate(first, Problem(Sampler(1, diverge, diverge), goal))) === exception
    @test thrown_by(() -> estimate(first, Problem(Sampler(1, randn!, diverge), goal))) === exception
    @test_throws MethodError Problem([Law((below, above) -> "text")], goal)

    study = plane_study()
    @test thrown_by(() -> run!(plane, study; progress=diverge)) === exception
    @test study.calls == 1 && same_result(run!(plane, study))

    rng = Flaky(exception)
    study = Study(PLANE, :monte_carlo; rng=rng, max_calls=10)
    @test thrown_by(() -> run!(plane, study)) === exception
    rng.exception = nothing
    @test run!(plane, study).calls == 10
end

@testset "a callback that misuses its study" begin
    study = Study(Problem([NORMAL], Probability(>, 2); log_weight=x -> 0.0), :subset)
    study.log_weight = x -> ask!(study)
    @test refuses(() -> ask!(study), :order, "callback")
    study.log_weight = x -> (close(study); 0.0)
    @test refuses(() -> run!(first, study), ArgumentError, "closed")
end
