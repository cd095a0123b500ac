// What features with few carriers mean for one target whose noise is not normal.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/data/robust_fit.hpp"
#include "multisel/posterior/detail/summary/record.hpp"

namespace multisel::detail {

class RareFeatures {
public:
    /// `read` gives prepared columns of X, on rows that have these `roots` of their shares. The target is observed
    /// in a `share` of the `samples`.
    RareFeatures(const PosteriorRecord& record, std::function<Matrix(const Indices&)> read, const Vector& roots,
                 const Tails& noise, double samples, double share)
        : record_(record),
          read_(std::move(read)),
          roots_(roots),
          noise_(noise),
          samples_(samples),
          n_(samples * share) {}

    /// The places, among some columns, of those that chance takes to the needed score far more often than normal noise
    /// would.
    Indices overstated(const Indices& columns) const {
        const Matrix x = read_(columns);
        const double z = std::sqrt(needed_square());
        Indices out;
        for (Index k = 0; k < x.cols(); ++k) {
            const Tails feature = Tails::of(x.col(k), roots_);
            const double truth =
                std::min(equivalent_square(z, feature, noise_, n_), equivalent_square(-z, feature, noise_, n_));
            if (z * z - truth > 2 * small_error && has_few_carriers(x.col(k), roots_)) out.push_back(k);
        }
        return out;
    }

    /// Whether a probable feature is such a one, or many features are. Then some will be probable by chance.
    bool could_mislead() const {
        constexpr Index sampled = 64;
        constexpr Index many = 8;
        if (noise_.is_normal(n_)) return false;
        Indices some = index_range(0, std::min(sampled, length(record_.columns)));
        for (Index& k : some) k = record_.columns[k * length(record_.columns) / length(some)];
        return length(overstated(some)) >= many || !overstated(probable(least_probable)).empty();
    }

    /// Whether a feature is probable whose carriers are so few that bounded scores could hardly make it sure.
    bool needs_the_largest_scores() const {
        constexpr double few_carriers = 12;
        const Indices some = probable(least_probable);
        const Matrix x = read_(some);
        double probability = 0;
        for (Index k = 0; k < length(some); ++k) {
            if (n_ / Tails::of(x.col(k), roots_).kurtosis < few_carriers)
                probability += record_.inclusion[record_.place(some[k])];
        }
        return probability > 0.5;
    }

    /// The probable features whose own score with the prepared target would not be enough by its true tail.
    Indices resting_on_cases(const Vector& y) const {
        const Indices columns = probable(0.5);
        const Matrix x = read_(columns);
        Indices out;
        for (Index k = 0; k < x.cols(); ++k) {
            const double z = x.col(k).dot(y) * std::sqrt(n_);
            const double truth = equivalent_square(z, Tails::of(x.col(k), roots_), noise_, n_);
            if (z * z - truth > 2 * large_error && truth < needed_square()) out.push_back(columns[k]);
        }
        return out;
    }

    /// Whether half of a prepared column's values are all but the same. A spectrum's tails come from a few odd samples
    /// instead. Its columns must all stay in the fit, and normal scores would only spoil its predictions.
    static bool has_few_carriers(const Vector& column, const Vector& roots) {
        constexpr double close = 0.05;  // In standard deviations.
        std::vector<double> values;
        for (Index i = 0; i < column.size(); ++i) {
            if (roots[i] != 0) values.push_back(column[i] / roots[i]);
        }
        return distance_from_median(std::move(values), 0.5) < close;
    }

private:
    /// Normal scores cost little, so they are taken once a feature has this inclusion probability, and the normal tail
    /// overstates its log odds by `small_error`. A warning is for a finding that may well be false.
    static constexpr double least_probable = 0.05;
    static constexpr double small_error = 1;
    static constexpr double large_error = 3;

    /// Those that are not forced; and none if the noise is normal, even for all the rows.
    Indices probable(double least) const {
        Indices out;
        for (Index k = 0; k < length(record_.columns) && !noise_.is_normal(samples_); ++k) {
            const Index j = record_.columns[k];
            if (record_.inclusion[k] > least && !contains(record_.forced, j)) out.push_back(j);
        }
        return out;
    }

    /// About the squared score that a feature needs to enter.
    double needed_square() const { return 2 * std::log(as_double(record_.features)) + 6; }

    const PosteriorRecord& record_;
    std::function<Matrix(const Indices&)> read_;
    const Vector& roots_;
    Tails noise_;
    double samples_;
    double n_;
};

}  // namespace multisel::detail
