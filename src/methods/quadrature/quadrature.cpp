// The mean and variance by a grid of Gauss rules. With `nodes` there is one grid. Otherwise it is the finest
// that the budget allows or, towards a target, grids grow until they agree.
#include <cmath>

#include "methods/method.hpp"
#include "methods/quadrature/grid.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_nodes = 64;
constexpr std::size_t most_for_tensor = 4;  // inputs, unless asked for

GridShape given_shape(const Task &task, const Options &options) {
    const std::vector<double> &nodes = options.array("nodes");
    const std::size_t inputs = task.inputs.point_size();
    const std::string &grid = options.text("grid");
    GridShape shape{
        grid == "sparse" || (grid == "auto" && nodes.empty() && task.inputs.dimension() > most_for_tensor),
        {}};
    if (nodes.size() > 1 && (nodes.size() != inputs || shape.is_sparse)) {
        fail(RAREPROB_ERROR_ARGUMENT, "nodes has ", nodes.size(), " numbers; give one",
             shape.is_sparse ? " for a sparse grid" : concat(", or one for each of the ", inputs, " inputs"));
    }
    for (const std::size_t input : task.inputs.random_columns())
        shape.nodes.push_back(nodes.empty() ? 0
                                            : static_cast<std::size_t>(nodes[nodes.size() > 1 ? input : 0]));
    return shape;
}

class Quadrature final : public Method {
public:
    Quadrature(const Task &task, const Options &options)
        : task_(task),
          shape_(given_shape(task, options)),
          is_given_(!options.array("nodes").empty()),
          grid_(task.inputs.point_size()) {}

    [[nodiscard]] Space space() const override { return Space::own_units; }

    bool propose(const Context &context, PointMatrix &points) override {
        const Settings &settings = context.settings;
        while (!has_open_points()) {
            const std::size_t nodes = next_nodes(settings);
            if (nodes == 0) return false;
            start_grid(nodes, context);
        }
        const std::size_t count = std::min(grid_.points.rows() - values_.size(),
                                           settings.affordable(settings.largest_batch(points.columns())));
        points.resize(0);
        points.append(grid_.points.block(values_.size(), count), count);
        return true;
    }

    void absorb(const Answers &answers, const Settings & /*settings*/, Workers & /*workers*/) override {
        require_consistent(values_.size() + answers.scores.size() <= grid_.points.rows(),
                           "a batch off the grid");
        values_.insert(values_.end(), answers.scores.begin(), answers.scores.end());
        if (!has_open_points()) sum_up();
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        if (has_open_points()) return settings.calls_left() > 0 ? StopReason::running : StopReason::budget;
        if (next_nodes(settings) > 0) return StopReason::running;
        return is_unsettled(settings) && nodes_ < most_nodes ? StopReason::budget : StopReason::complete;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        Report report{{.value = mean_, .variance = sd_ * sd_}, "No grid is whole yet.", {}};
        const StopReason stop = stop_reason(settings);
        if (stop == StopReason::budget && has_open_points())
            report.warnings.emplace_back("The budget ran out within a grid. Raise max_calls to finish it.");
        if (summed_nodes_ == 0) return report;
        report.account = concat("A ", grid_name(), " grid of Gauss rules has up to ", summed_nodes_,
                                summed_nodes_ == 1 ? " node" : " nodes", " for each input.");
        if (std::isfinite(change_))
            report.account +=
                concat(" The mean moved by ", rounded_text(change_, 2), " from the grid before.");
        if (!std::isfinite(mean_)) {
            report.warnings.emplace_back("The model gave an infinite value, so the mean is not finite.");
        } else if (summed_nodes_ == 1 && !shape_.nodes.empty()) {
            report.estimate.variance = not_a_number;
            report.warnings.emplace_back(
                "One node gives only the value at the middle. Raise max_calls or nodes, or use a sparse "
                "grid.");
        } else if (std::isnan(sd_)) {
            report.warnings.emplace_back(
                "The sparse grid gave a negative variance: it is too coarse for this model, and the mean may "
                "be far off.");
        } else if (stop != StopReason::running && is_unsettled(settings)) {
            report.warnings.emplace_back(
                "The last grids do not agree to a tenth of target_cov. If the model is not smooth, use "
                "monte_carlo.");
        }
        return report;
    }

    [[nodiscard]] PointMatrix event_points() const override { return PointMatrix(task_.inputs.point_size()); }

    [[nodiscard]] Value result(std::string_view name, const Settings & /*settings*/) const override {
        if (name == "grid_used") return std::string(grid_name());
        return count_value(summed_nodes_);
    }

    void archive(Archive &archive) override {
        archive.field("grid", grid_);
        archive.field("values", values_);
        archive.field("nodes", nodes_);
        archive.field("summed_nodes", summed_nodes_);
        archive.field("mean", mean_);
        archive.field("sd", sd_);
        archive.field("change", change_);
        archive.field("discord", discord_);
        archive.field("former_discord", former_discord_);
        archive.require(values_.size() <= grid_.points.rows() && nodes_ <= most_nodes, "a quadrature");
    }

private:
    [[nodiscard]] std::string_view grid_name() const { return shape_.is_sparse ? "sparse" : "tensor"; }
    [[nodiscard]] bool has_open_points() const { return values_.size() < grid_.points.rows(); }

    [[nodiscard]] bool is_unsettled(const Settings &settings) const {
        return !is_given_ && !shape_.nodes.empty() && settings.target_cov > 0 &&
               !(discord_ <= settings.target_cov / 10 && former_discord_ <= settings.target_cov / 10);
    }

    [[nodiscard]] GridShape shape_with(std::size_t nodes) const {
        return is_given_ ? shape_ : GridShape{shape_.is_sparse, std::vector(shape_.nodes.size(), nodes)};
    }

    // Of the next grid, or 0 if there is none.
    [[nodiscard]] std::size_t next_nodes(const Settings &settings) const {
        if (is_given_ || shape_.nodes.empty()) return nodes_ == 0 ? shape_.most_nodes() : 0;
        if (settings.target_cov > 0 && !is_unsettled(settings)) return 0;
        constexpr double most_numbers = 0x1p25;
        const double room = std::min(static_cast<double>(settings.calls_left()),
                                     most_numbers / static_cast<double>(task_.inputs.point_size() + 8));
        const std::size_t step = shape_.is_sparse ? 1 : std::max<std::size_t>(nodes_ / 2, 1);
        const std::size_t wanted =
            settings.target_cov > 0 ? std::clamp<std::size_t>(nodes_ + step, 2, most_nodes) : most_nodes;
        std::size_t nodes = nodes_;
        while (nodes < wanted && shape_with(nodes + 1).most_points() <= room) ++nodes;
        return nodes > nodes_ ? nodes : 0;
    }

    void start_grid(std::size_t nodes, const Context &context) {
        const GridShape shape = shape_with(nodes);
        const auto check_fits = [&](double points, std::string_view about) {
            if (points <= static_cast<double>(context.settings.calls_left()) || !is_given_) return;
            fail(RAREPROB_ERROR_LIMIT, "nodes is ", nodes, ", which makes a ", grid_name(), " grid of ",
                 about, points < 1e15 ? concat(std::llround(points)) : "over 1e15",
                 " points, but max_calls is ", context.settings.max_calls, "; raise that, lower nodes",
                 shape.is_sparse ? "" : ", use a sparse grid", ", or leave nodes unset");
        };
        // The parts of a sparse grid share less than half of their points.
        const double most = shape.most_points();
        if (!shape.is_sparse || most > 2 * static_cast<double>(context.settings.calls_left()))
            check_fits(most, shape.is_sparse ? "up to " : "");
        Grid grid = grid_.reshaped(task_.inputs, shape, context.workers);
        check_fits(static_cast<double>(grid.points.rows()), "");
        values_.reserve(grid.points.rows());
        grid_ = std::move(grid);
        nodes_ = nodes;
        if (!has_open_points()) sum_up();
    }

    // From the value of most weight and in a unit of its own, so that the sums neither cancel nor overflow.
    void sum_up() {
        const auto weighted_sum = [&](const auto &of) {
            double sum = 0;
            for (std::size_t i = 0; i < values_.size(); ++i)
                sum += grid_.weights[i] == 0 ? 0 : grid_.weights[i] * of(values_[i]);
            return sum;
        };
        const double heaviest = values_[static_cast<std::size_t>(std::ranges::max_element(grid_.weights) -
                                                                 grid_.weights.begin())];
        const double origin = std::isfinite(heaviest) ? heaviest : 0;
        const double mean = origin + weighted_sum([&](double value) { return value - origin; });
        double unit = 1e-300;
        for (const double value : values_) unit = std::max(unit, std::abs(value - mean));
        const double sd =
            unit * std::sqrt(weighted_sum([&](double value) { return std::pow((value - mean) / unit, 2); }));
        change_ = std::abs(mean - mean_);
        former_discord_ = discord_;
        discord_ = (change_ + std::abs(sd - sd_)) / std::max({std::abs(mean), sd, 1e-300});
        mean_ = mean;
        sd_ = sd;
        summed_nodes_ = nodes_;
    }

    Task task_;
    GridShape shape_;
    bool is_given_;
    Grid grid_;
    std::vector<double> values_;  // at its first points
    std::size_t nodes_ = 0;
    std::size_t summed_nodes_ = 0;  // of the latest whole grid, which the rest are from
    double mean_ = not_a_number;
    double sd_ = not_a_number;
    double change_ = not_a_number;
    double discord_ = not_a_number;  // the relative change of the mean and the sd
    double former_discord_ = not_a_number;
};

}  // namespace

MethodEntry quadrature_entry() {
    using enum ValueType;
    const auto are_counts = [](const Value &value) {
        return std::ranges::all_of(std::get<std::vector<double>>(value), [](double count) {
            return count >= 1 && count <= most_nodes && count == std::floor(count);
        });
    };
    return {
        .name = "quadrature",
        .help = "a grid of Gauss rules: very precise for a smooth model of few inputs, but with no interval",
        .goals = {GoalKind::expectation},
        .options =
            {choice_option("grid", {"auto", "tensor", "sparse"},
                           "auto is sparse with over 4 inputs, unless nodes is set"),
             {"nodes",
              std::vector<double>(),
              "one whole number, or one for each input, from 1 to 64",
              are_counts,
              "the nodes of each input's rule, or of its finest in a sparse grid; unset, from the budget",
              {},
              true}},
        .results = {{"grid_used", text, "tensor or sparse", "the grid as given or chosen"},
                    {"nodes_used", integer, "0 or more",
                     "the most nodes of an input in the grid behind the result"}},
        .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
            return std::make_unique<Quadrature>(task, options);
        }};
}

}  // namespace rareprob
