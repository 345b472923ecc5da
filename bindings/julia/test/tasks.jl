@testset "model_threads are Julia's tasks" begin
    # No call returns until three have begun.
    begun = Threads.Atomic{Int}(0)
    study = estimate(PLANE, :monte_carlo; max_calls=3, model_threads=3) do x
        Threads.atomic_add!(begun, 1)
        timedwait(() -> begun[] == 3, 30.0; pollint=0.01) === :ok ? 0.0 : NaN
    end
    @test study.calls == 3
    @test same_result(run!(plane, plane_study(); model_threads=0))
    @test same_result(run!(x -> sum(x, dims=1) / sqrt(2), plane_study(); model_threads=2, vectorised=true))
end

@testset "threads share a study" begin
    study = plane_study()
    while !study.done
        Threads.@threads for _ in 1:4
            for (id, x) in study
                tell!(study, id, plane(x))
            end
        end
    end
    @test same_result(study)
end

@testset "callbacks stay on the caller's task, and may yield" begin
    function weighted(pause)
        caller, calls = current_task(), Ref(0)
        function log_weight(x)
            current_task() === caller || error("called on another task")
            (calls[] += 1) % 5000 == 0 && pause()
            return x[1]
        end
        problem = Problem([NORMAL], Probability(>, 3); log_weight=log_weight)
        return estimate(x -> (pause(); x[1]), problem, :subset; max_calls=300, threads=2)
    end
    alone = weighted(() -> nothing)
    tasks = [@async(weighted(yield)), @async(weighted(yield)), Threads.@spawn(weighted(yield))]
    @test all(task -> same_result(fetch(task), alone), tasks)
end
