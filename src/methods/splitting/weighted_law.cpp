// The inputs' law times exp(log_weight), at no call of the model. Tempering gives a pool of chains in that
// law. A draw is one of them, stirred for as long as the pool was seen to need to forget its past.
#include <cmath>

#include "methods/splitting/particle_law.hpp"
#include "methods/tempering/tempering.hpp"

namespace rareprob {
namespace {

class WeightedLaw final : public ParticleLaw {
public:
    explicit WeightedLaw(const Task &task) : task_(task), pool_(task.inputs.dimension()) {}

    void draw(const Context &context, PointMatrix &points) override {
        const LogWeights weigh = log_weights(context.workers);
        if (pool_.points.rows() == 0) pool_ = first_pool(weigh, context.random);
        for (std::size_t done = 0; done < points.rows();) {
            const std::size_t count = std::min(points.rows() - done, pool_.points.rows() - next_);
            PointMatrix chains(points.columns());
            chains.append(pool_.points.block(next_, count), count);
            Walkers walkers(weigh, pool_.frame, 1, std::move(chains), context.random);
            for (std::size_t round = 0; round < pool_.rounds; ++round) pool_.stir(walkers, round);
            std::ranges::copy(walkers.points().all(), pool_.points.block(next_, count).begin());
            std::ranges::copy(walkers.points().all(), points.block(done, count).begin());
            next_ = (next_ + count) % pool_.points.rows();
            done += count;
        }
    }

    // Enough short steps to make a long one: they cost no call of the model.
    void move(double step, const Context &context, PointMatrix &points) const override {
        const double short_step = std::min(pool_.step, step / 2);
        const double count = std::min(2 * std::pow(step / short_step, 2), 50.0);
        const LogWeights weigh = log_weights(context.workers);
        Walkers walkers(weigh, pool_.frame, 1, points, context.random);
        for (double made = 0; made < count; ++made) walkers.walk(short_step);
        std::ranges::copy(walkers.points().all(), points.all().begin());
    }

    [[nodiscard]] bool mixes() const override { return pool_.mixes; }

    void archive(Archive &archive) override {
        archive.field("pool", pool_);
        archive.field("next", next_);
        archive.require(next_ == 0 || next_ < pool_.points.rows(), "next");
    }

private:
    [[nodiscard]] LogWeights log_weights(Workers &workers) const {
        return [this, &workers](const PointMatrix &points) {
            PointMatrix inputs(task_.inputs.point_size());
            task_.inputs.to_inputs(points, inputs, workers);
            return task_.host.log_weights(inputs);
        };
    }

    [[nodiscard]] Pool first_pool(const LogWeights &weigh, RandomStream &random) const {
        constexpr std::size_t numbers = std::size_t{1} << 21U;
        const std::size_t dimension = task_.inputs.dimension();
        const std::size_t size = std::max<std::size_t>(
            std::min(std::clamp<std::size_t>(80 * dimension, 2000, 8000), numbers / dimension), 500);
        Tempering tempering(weigh, dimension, size, 8 * numbers / dimension, random);
        tempering.check_found();
        tempering.run();
        return std::move(tempering).into_pool();
    }

    Task task_;
    Pool pool_;
    std::size_t next_ = 0;  // the chain that gives the next draw
};

}  // namespace

std::unique_ptr<ParticleLaw> make_weighted_law(const Task &task) {
    return std::make_unique<WeightedLaw>(task);
}

}  // namespace rareprob
