// Kriging with given hyperparameters, against the bordered system solved in long double.
#include <numbers>

#include "kriging_cases.hpp"

namespace rareprob {
namespace {

using Long = long double;
using LongVector = std::vector<Long>;

// Gauss-Jordan elimination with row exchanges.
struct Inverse {
    explicit Inverse(std::vector<LongVector> matrix) : rows(matrix.size(), LongVector(matrix.size())) {
        const std::size_t size = matrix.size();
        for (std::size_t i = 0; i < size; ++i) rows[i][i] = 1;
        for (std::size_t k = 0; k < size; ++k) {
            std::size_t best = k;
            for (std::size_t i = k; i < size; ++i)
                if (std::abs(matrix[i][k]) > std::abs(matrix[best][k])) best = i;
            std::swap(matrix[k], matrix[best]);
            std::swap(rows[k], rows[best]);
            log_determinant += std::log(std::abs(matrix[k][k]));
            for (std::size_t i = 0; i < size; ++i) {
                const Long factor = i == k ? 0 : matrix[i][k] / matrix[k][k];
                for (std::size_t j = k; j < size; ++j) matrix[i][j] -= factor * matrix[k][j];
                for (std::size_t j = 0; j < size; ++j) rows[i][j] -= factor * rows[k][j];
            }
        }
        for (std::size_t i = 0; i < size; ++i)
            for (Long &element : rows[i]) element /= matrix[i][i];
    }

    [[nodiscard]] Long between(const LongVector &left, const LongVector &right) const {
        Long sum = 0;
        for (std::size_t i = 0; i < left.size(); ++i)
            for (std::size_t j = 0; j < right.size(); ++j) sum += left[i] * rows[i][j] * right[j];
        return sum;
    }

    std::vector<LongVector> rows;
    Long log_determinant = 0;
};

class Dense {
public:
    explicit Dense(const Kriging &kriging)
        : points_(kriging.points()),
          values_(kriging.values().begin(), kriging.values().end()),
          prior_(kriging.hyperparameters()),
          system_(matrix(true)) {}

    [[nodiscard]] double mean(std::span<const double> x) const {
        return static_cast<double>(system_.between(border(x), values_));
    }
    [[nodiscard]] double covariance(std::span<const double> x, std::span<const double> y) const {
        return static_cast<double>(kernel(x, y) - system_.between(border(x), border(y)));
    }
    [[nodiscard]] double coefficient(std::size_t term) const {
        LongVector unit(system_.rows.size());
        unit[values_.size() + term] = 1;
        return static_cast<double>(system_.between(unit, values_));
    }
    [[nodiscard]] double log_likelihood(Likelihood likelihood) const {
        const std::size_t terms = system_.rows.size() - values_.size();
        std::vector<LongVector> gram(terms, LongVector(terms));
        for (std::size_t i = 0; i < points_.rows(); ++i) {
            const LongVector h = trend(points_[i]);
            for (std::size_t k = 0; k < terms * terms; ++k)
                gram[k / terms][k % terms] += h[k / terms] * h[k % terms];
        }
        const bool plain = likelihood == Likelihood::plain;
        const Long variance = Long{prior_.sd} * prior_.sd;
        const Long determinants = plain ? Inverse(matrix(false)).log_determinant
                                        : system_.log_determinant - Inverse(gram).log_determinant;
        const auto freedom = static_cast<Long>(values_.size() - (plain ? 0 : terms));
        return static_cast<double>(freedom * std::log(2 * std::numbers::pi_v<Long> * variance) +
                                   determinants + system_.between(values_, values_) / variance) /
               -2;
    }

private:
    [[nodiscard]] Long kernel(std::span<const double> x, std::span<const double> y) const {
        Long square = 0;
        for (std::size_t j = 0; j < x.size(); ++j)
            square += std::pow((Long{x[j]} - y[j]) / prior_.ranges[j], 2);
        if (prior_.kernel == Kernel::gaussian) return std::exp(-square / 2);
        if (prior_.kernel == Kernel::matern12) return std::exp(-std::sqrt(square));
        if (prior_.kernel == Kernel::matern32)
            return (1 + std::sqrt(3 * square)) * std::exp(-std::sqrt(3 * square));
        return (1 + std::sqrt(5 * square) + 5 * square / 3) * std::exp(-std::sqrt(5 * square));
    }
    [[nodiscard]] LongVector trend(std::span<const double> x) const {
        LongVector terms{1};
        if (prior_.trend != Trend::constant) terms.insert(terms.end(), x.begin(), x.end());
        for (std::size_t i = 0; i < x.size() && prior_.trend == Trend::quadratic; ++i)
            for (std::size_t j = i; j < x.size(); ++j) terms.push_back(Long{x[i]} * x[j]);
        return terms;
    }
    [[nodiscard]] LongVector border(std::span<const double> x) const {
        LongVector column(points_.rows());
        for (std::size_t i = 0; i < column.size(); ++i) column[i] = kernel(points_[i], x);
        for (const Long term : trend(x)) column.push_back(term);
        return column;
    }
    [[nodiscard]] std::vector<LongVector> matrix(bool is_bordered) const {
        const std::size_t size = is_bordered ? border(points_[0]).size() : points_.rows();
        std::vector<LongVector> rows(size, LongVector(size));
        for (std::size_t i = 0; i < points_.rows(); ++i) {
            const LongVector column = border(points_[i]);
            for (std::size_t j = 0; j < size; ++j) rows[i][j] = rows[j][i] = column[j];
            rows[i][i] += prior_.nugget;
        }
        return rows;
    }

    PointMatrix points_;
    LongVector values_;
    Hyperparameters prior_;
    Inverse system_;
};

Kriging example(std::size_t count, Kernel kernel, Trend trend, double nugget) {
    const PointMatrix points = uniform_points(count, 3, 1);
    return {points, values_at(points), {kernel, trend, {0.2, 0.35, 0.5}, 1.7, nugget}};
}

void check_against_dense(const Kriging &kriging) {
    const Dense dense(kriging);
    const PointMatrix rows = uniform_points(14, 3, 2);
    const PointMatrix columns = uniform_points(3, 3, 3);
    const Prediction prediction(kriging, rows);
    std::vector<double> covariance(rows.rows() * columns.rows());
    Workers workers(1);
    kriging.covariance(all_of(rows), all_of(columns), covariance, workers);
    for (std::size_t i = 0; i < rows.rows(); ++i) {
        assert_near(prediction.means[i], dense.mean(rows[i]), 1e-9);
        assert_near(prediction.sds[i] / std::sqrt(dense.covariance(rows[i], rows[i])), 1.7, 1e-9);
        for (std::size_t j = 0; j < columns.rows(); ++j)
            assert_near(covariance[i * columns.rows() + j], dense.covariance(rows[i], columns[j]), 1e-11);
    }
    const std::vector<double> coefficients = kriging.trend_coefficients();
    assert_int_equal(coefficients.size(), trend_terms(kriging.hyperparameters().trend, 3));
    for (std::size_t k = 0; k < coefficients.size(); ++k)
        assert_near(coefficients[k], dense.coefficient(k), 1e-8);
    for (const Likelihood likelihood : {Likelihood::restricted, Likelihood::plain})
        assert_near(kriging.log_likelihood(likelihood), dense.log_likelihood(likelihood), 1e-8);
}

void predictions_agree_with_a_dense_calculation(void ** /*state*/) {
    on_every_target([] {
        for (const Kernel kernel : all_kernels)
            for (const Trend trend : all_trends)
                check_against_dense(example(43, kernel, trend, trend == Trend::linear ? 0.01 : 0));
    });
    check_against_dense(example(331, Kernel::matern52, Trend::linear, 0));
}

void leaving_one_out_equals_building_without_it(void ** /*state*/) {
    for (const auto &[count, nugget] : {std::pair<std::size_t, double>{29, 0}, {29, 0.1}, {340, 0}}) {
        const Kriging kriging = example(count, Kernel::matern32, Trend::quadratic, nugget);
        const LeaveOneOut left_out = kriging.leave_one_out();
        for (std::size_t out = 0; out < count; out += 1 + count / 30) {
            PointMatrix others(3);
            PointMatrix alone(3);
            for (std::size_t i = 0; i < count; ++i) (i == out ? alone : others).append(kriging.points()[i]);
            const Prediction direct({others, values_at(others), kriging.hyperparameters()}, alone);
            const double sd = std::hypot(direct.sds[0], 1.7 * std::sqrt(nugget));
            assert_near(left_out.means[out], direct.means[0], 1e-9);
            assert_near(left_out.sds[out], sd, 1e-9);
            assert_near(left_out.residuals[out], (wave(alone[0]) - direct.means[0]) / sd, 1e-8);
        }
    }
}

void added_points_count_as_if_given_at_first(void ** /*state*/) {
    const Kriging whole = example(70, Kernel::matern52, Trend::quadratic, 0);
    Kriging grown = example(2, Kernel::matern52, Trend::quadratic, 0);
    for (const std::size_t count : {1U, 0U, 30U, 1U, 36U})
        grown.add(whole.points().block(grown.size(), count),
                  std::span(whole.values()).subspan(grown.size(), count));
    assert_true(grown.values() == whole.values());
    check_against_dense(grown);
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(predictions_agree_with_a_dense_calculation),
        cmocka_unit_test(leaving_one_out_equals_building_without_it),
        cmocka_unit_test(added_points_count_as_if_given_at_first),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
