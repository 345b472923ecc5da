# A driver that keeps several jobs running, loses some, and is itself stopped and started again.
# The beam's tip sags by more than 2 cm with a probability of 1.48e-3.
using RareProb

const SLOTS = 4

# Stands for a solver on another machine. One job in 10 is lost.
function submit(x, job_number)
    sleep(0.001)
    return job_number % 10 == 0 ? nothing : x.load * 2.0^3 / (3 * x.modulus * 8e-6)
end

# Each slot takes a point whenever there is one. A slot that finds none leaves the rest to the others.
function drive!(study, job_limit)
    jobs = 0
    while !study.done && jobs < job_limit
        @sync for _ in 1:SLOTS
            @async for (id, x) in study
                sag = submit(x, jobs += 1)
                sag === nothing ? release!(study, id) : tell!(study, id, sag)
                jobs < job_limit || break
            end
        end
    end
end

beam = Problem((load = Law(:lognormal, median=6000, sdlog=0.2), modulus = Law(:lognormal, median=2e11, sdlog=0.12)),
               Probability(>, 0.02))

mktempdir() do folder
    path = joinpath(folder, "beam.study")
    drive!(Study(beam; max_calls=60, batch=SLOTS, checkpoint=path), 25)

    study = RareProb.load(path)
    println("Going on after ", study.calls, " calls")
    drive!(study, Inf)
    println(study.report)
end
