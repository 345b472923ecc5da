@testset "a chain" begin
    # A random walk, with a count of its steps beside it.
    function walk(x)
        position, steps = x.state
        x.step === Int(steps) + 1 || error("step $(x.step) follows $steps")
        return position + x.noise, [position + x.noise, steps + 1]
    end
    chain(; keywords...) = Problem((noise = NORMAL,), Probability(>, 5); steps=4, start=[1, 0], keywords...)
    study = estimate(walk, chain(), :particle_system; max_calls=8000)
    @test is_near(study, TAIL_BEYOND_2)
    @test size(study.values, 1) == study.answer_size == 3

    together = estimate(chain(), :particle_system; max_calls=8000, vectorised=true) do x
        position = x[3:3, :] + x[1:1, :]
        vcat(position, position, x[2:2, :])
    end
    @test same_result(together, study)

    @test occursin("any_step", Study(chain(watch=:any_step)).json)
    @test refuses(() -> chain(watch=:sometimes), :name, "any_step")
    @test refuses(() -> estimate(first, chain()), DimensionMismatch, "answer_size is 3")

    _, x = first(Study(Problem((step = Law(:constant, value=7.5),), Expectation(); steps=2, start=3), :monte_carlo))
    @test (x.step, x[2], x.state) == (7.5, 1, [3])
end

@testset "levels" begin
    problem = Problem((a = NORMAL,), Expectation(); level_costs=(1, 50))
    model = x -> x.a^2 + (x.level === 0 ? 5 : x.a / 10)
    study = estimate(model, problem, :multilevel; max_cost=10_000)
    @test abs(study.mean - 1) < 4 * study.cov * study.mean < 0.2
    @test study.cost <= 10_000 && size(study.terms) == (3, 2)
end

@testset "an answer with a gradient" begin
    study = Study(PLANE, :form; gradient=true)
    @test study.answer_size == 3
    @test run!(x -> (plane(x), [1, 1] / sqrt(2)), study).beta ≈ 2 rtol = 1e-3
end
