// The rareprob_kriging_* functions.
#include "api/study_handle.hpp"
#include "surrogate/handle_results.hpp"

using namespace rareprob;

struct rareprob_kriging : KrigingHandle {
    using KrigingHandle::KrigingHandle;

    static constexpr std::string_view kind = "kriging";
    static constexpr std::string_view callback_rights = "read";

    void set(std::string_view name, Value value) { set_kriging_value(*this, name, std::move(value)); }
    [[nodiscard]] Value read(std::string_view name) const { return read_kriging_value(*this, name); }

    Reentry reentry;
};

namespace {

std::size_t data_count(int64_t count) {
    return count_at_most(count, "count", limits::kriging_points, " points in a kriging; give fewer");
}

std::size_t joint_count(int64_t count, std::string_view name) {
    return count_at_most(count, name, limits::joint_points, " points taken jointly; give fewer");
}

template <class Number>
std::span<Number> points_argument(const KrigingHandle &kriging, Number *x, std::size_t count,
                                  std::string_view name) {
    return array_argument(x, count * kriging.dimension(), name);
}

}  // namespace

rareprob_status rareprob_kriging_create(int64_t dimension, rareprob_kriging **kriging) {
    return guard(__func__, [&] {
        output(kriging, "kriging") = nullptr;
        *kriging = new rareprob_kriging(dimension);
    });
}

rareprob_status rareprob_kriging_from_study(const rareprob_study *study, rareprob_kriging **kriging) {
    return guard(__func__, [&] {
        output(kriging, "kriging") = nullptr;
        const Study &source = handle(study, "study").study();
        if (source.problem().kind() == ProblemKind::chain) {
            fail(RAREPROB_ERROR_UNSUPPORTED, "this study's runs are steps of a chain; fit a kriging to the ",
                 "columns of `points` and `values` that you choose");
        }
        auto made = std::make_unique<rareprob_kriging>(static_cast<int64_t>(source.point_size()));
        made->set("threads", study->read("threads"));
        if (std::optional<Surrogate> surrogate = source.method().surrogate()) {
            if (source.options().has("likelihood")) made->set("likelihood", study->read("likelihood"));
            made->adopt(std::move(*surrogate));
        } else {
            const Evaluations kept = source.evaluations();
            made->fit_study(kept.points, kept.values);
        }
        *kriging = made.release();
    });
}

void rareprob_kriging_free(rareprob_kriging *kriging) { free_handle(kriging); }

rareprob_status rareprob_kriging_set_int(rareprob_kriging *kriging, const char *name, int64_t value) {
    return set_number(__func__, kriging, name, value);
}

rareprob_status rareprob_kriging_set_real(rareprob_kriging *kriging, const char *name, double value) {
    return set_number(__func__, kriging, name, value);
}

rareprob_status rareprob_kriging_set_text(rareprob_kriging *kriging, const char *name, const char *value) {
    return set_text(__func__, kriging, name, value);
}

rareprob_status rareprob_kriging_set_array(rareprob_kriging *kriging, const char *name, const double *values,
                                           int64_t count) {
    return set_array(__func__, kriging, name, values, count);
}

rareprob_status rareprob_kriging_set_rng(rareprob_kriging *kriging, rareprob_rng_fn rng, void *user) {
    return set_rng(__func__, kriging, rng, user);
}

rareprob_status rareprob_kriging_latin_hypercube(rareprob_kriging *kriging, int64_t count,
                                                 const double *lower, const double *upper, double *x) {
    return change(__func__, kriging, [&] {
        const auto points = points_argument(*kriging, x, data_count(count), "x");
        const auto corner = points_argument(*kriging, lower, 1, "lower");
        kriging->latin_hypercube(corner, points_argument(*kriging, upper, 1, "upper"), points);
    });
}

rareprob_status rareprob_kriging_fit(rareprob_kriging *kriging, int64_t count, const double *x,
                                     const double *y) {
    return change(__func__, kriging, [&] {
        const std::size_t size = data_count(count);
        const auto points = points_argument(*kriging, x, size, "x");
        kriging->fit(points, array_argument(y, size, "y"));
    });
}

rareprob_status rareprob_kriging_add(rareprob_kriging *kriging, int64_t count, const double *x,
                                     const double *y) {
    return change(__func__, kriging, [&] {
        const std::size_t size = data_count(count);
        const auto points = points_argument(*kriging, x, size, "x");
        kriging->add(points, array_argument(y, size, "y"));
    });
}

rareprob_status rareprob_kriging_predict(const rareprob_kriging *kriging, int64_t count, const double *x,
                                         double *mean, double *variance) {
    return guard(__func__, [&] {
        const std::size_t size = count_argument(count, "count", handle(kriging, "kriging").dimension());
        const auto points = points_argument(*kriging, x, size, "x");
        kriging->predict(points, array_argument(mean, size, "mean"),
                         {variance, variance == nullptr ? 0 : size});
    });
}

rareprob_status rareprob_kriging_covariance(const rareprob_kriging *kriging, int64_t count_a, const double *a,
                                            int64_t count_b, const double *b, double *matrix) {
    return guard(__func__, [&] {
        const KrigingHandle &source = handle(kriging, "kriging");
        const std::size_t rows = joint_count(count_a, "count_a");
        const std::size_t columns = joint_count(count_b, "count_b");
        const auto first = points_argument(source, a, rows, "a");
        const auto second = points_argument(source, b, columns, "b");
        source.covariance(first, second, array_argument(matrix, rows * columns, "matrix"));
    });
}

rareprob_status rareprob_kriging_simulate(rareprob_kriging *kriging, int64_t count, const double *x,
                                          int64_t path_count, double *paths) {
    return change(__func__, kriging, [&] {
        const std::size_t size = joint_count(count, "count");
        const std::size_t draws = count_argument(path_count, "path_count", size);
        const auto points = points_argument(*kriging, x, size, "x");
        kriging->simulate(points, array_argument(paths, draws * size, "paths"));
    });
}

rareprob_status rareprob_kriging_get_int(const rareprob_kriging *kriging, const char *name, int64_t *value) {
    return get_number(__func__, kriging, name, value);
}

rareprob_status rareprob_kriging_get_real(const rareprob_kriging *kriging, const char *name, double *value) {
    return get_number(__func__, kriging, name, value);
}

rareprob_status rareprob_kriging_get_text(const rareprob_kriging *kriging, const char *name, int64_t capacity,
                                          char *buffer, int64_t *length) {
    return get_text(__func__, kriging, name, capacity, buffer, length);
}

rareprob_status rareprob_kriging_get_array(const rareprob_kriging *kriging, const char *name,
                                           int64_t capacity, double *values, int64_t *count) {
    return get_array(__func__, kriging, name, capacity, values, count);
}
