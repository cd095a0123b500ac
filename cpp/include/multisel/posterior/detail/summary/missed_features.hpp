// Whether the shared model has missed a feature that is clear for one target alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>
#include <vector>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/notes.hpp"
#include "multisel/inference/detail/student.hpp"
#include "multisel/posterior/detail/summary/summary.hpp"

namespace multisel::detail {

/// A feature is *clear* for a target, given a subset, if it passes Bonferroni's test among all the features and
/// targets, and would be sure in that target's own posterior. It is missed if it is not sure, and is clear given some
/// of the draws. A draw that has it, or a stand-in, leaves it little to explain.
class MissedFeatures {
public:
    MissedFeatures(const SubsetSpace& space, const Summary& summary, const Vector& observed_shares, Runtime& run)
        : space_(space),
          summary_(summary),
          observed_shares_(observed_shares),
          run_(run),
          left_(summary.residuals()),
          inclusion_(summary.inclusion_of_terms()),
          // An exact fit leaves only the ridge's share of a target.
          floors_(mapped(space.problem.y.norm, [](double norm) { return 1e-6 * square(norm) + 1e-300; })),
          needed_(left_.cols()) {
        for (const Indices& term : space.terms) columns_.insert(columns_.end(), term.begin(), term.end());
        for (Index t = 0; t < left_.cols(); ++t)
            needed_[t] = t > 0 && observed_shares[t] == observed_shares[t - 1] ? needed_[t - 1] : needed_share(t, 0);
    }

    Notes notes(const PosteriorRecord& record) const {
        const Pairs pairs = with_their_targets(suspects());
        if (pairs.features.empty()) return {};
        const auto [shares, ratios] = given_draws(pairs, record);
        Index worst = 0;
        if (ratios.maxCoeff(&worst) <= 1) return {};
        return {
            note("missed_feature",
                 text("feature {features} is not sure, but explains ", rounded(100 * shares[worst]),
                      "% of what the others leave of {targets}. A subset that all the targets share can miss a "
                      "feature that affects few of them. Pass shared=False, which gives each feature its own targets"),
                 Note::Kind::warning, {pairs.features[worst]}, {pairs.targets[worst]})};
    }

private:
    static constexpr double sure = 0.95;
    /// The average has taken a part of a missed feature's effect. So it is examined from this part of what is needed.
    static constexpr double examined_from = 0.7;

    struct Pairs {
        Indices features;
        Indices targets;
    };

    /// Of what this many other columns leave of a target.
    double needed_share(Index t, Index others) const {
        constexpr double false_alarms = 0.05;
        constexpr double beyond_price = 10.5;  // Of a squared score, beyond 2 log p. One feature is sure from there on.
        const double df = std::max(space_.samples * observed_shares_[t] - as_double(others) - 1, 1.0);
        const double level = false_alarms / product(columns_.size(), space_.problem.live_targets());
        return std::max(1 / (1 + df / square(critical_t(level, df))),
                        -std::expm1(-(2 * std::log(as_double(columns_.size())) + beyond_price) / df));
    }

    /// The features that the average has taken in part, and each target's best for its residuals.
    Indices suspects() const {
        constexpr Index most = 64;
        constexpr Index at_once = 30;
        std::vector<std::pair<double, Index>> found;
        for (const Index j : summary_.columns()) {
            if (inclusion_[j] > 0.03 && inclusion_[j] < sure) found.emplace_back(inclusion_[j], j);
        }
        const Vector bars = entry_products(column_squares(left_) + floors_, needed_);
        const Vector inverse_squares = take(space_.squares, columns_).cwiseInverse();
        for (Index first = 0; first < left_.cols(); first += at_once) {
            const Matrix products = space_.products_with(columns_, Columns(left_).slice(first, at_once), run_);
            const Matrix squares = matrix_of(length(columns_), products.cols(), [&](Index k, Index t) {
                return square(products(k, t)) * inverse_squares[k];
            });
            for (Index t = first, best = 0; t < first + squares.cols(); ++t) {
                const double ratio = squares.col(t - first).maxCoeff(&best) / bars[t];
                if (ratio > examined_from) found.emplace_back(ratio, columns_[best]);
            }
        }
        sort(found);
        std::reverse(found.begin(), found.end());
        Indices out;
        for (Index k = 0; k < std::min(length(found), most); ++k) out.push_back(found[k].second);
        return out;
    }

    /// A feature's *region* has those that could stand in for it. These are the features whose region is not sure, each
    /// with the target for which it is nearly clear once the region's part of the average is put back.
    Pairs with_their_targets(const Indices& features) const {
        constexpr double stand_in = 0.7;
        const ChosenColumns used = space_.x(summary_.columns());
        Pairs out;
        for (const Index j : features) {
            run_.poll();
            const Vector x = space_.problem.x.column(j);
            const Vector along = cross(used, x, run_);
            Indices places;
            Indices region;
            for (Index k = 0; k < along.size(); ++k) {
                const Index other = summary_.columns()[k];
                if (square(along[k]) < square(stand_in) * space_.squares[j] * space_.squares[other]) continue;
                places.push_back(k);
                region.push_back(other);
            }
            if (take(inclusion_, region).sum() >= sure) continue;
            Matrix whole = left_;
            add_product(space_.x(region), take_rows(summary_.coefficients(), places), 1, whole, run_);
            const Vector bars = entry_products(column_squares(whole) + floors_, needed_);
            const Matrix products = cross(whole, x, run_);
            const Vector ratios =
                vector_of(bars.size(), [&](Index s) { return square(products(s, 0)) / (bars[s] * space_.squares[j]); });
            Index t = 0;
            if (ratios.maxCoeff(&t) <= examined_from) continue;
            out.features.push_back(j);
            out.targets.push_back(t);
        }
        return out;
    }

    /// For each pair: the share that the feature explains, and that over what is needed, given the second worst of
    /// some draws.
    std::pair<Vector, Vector> given_draws(const Pairs& pairs, const PosteriorRecord& record) const {
        constexpr Index draws = 60;
        const Index count = length(pairs.features);
        const Matrix features = space_.problem.x.columns(pairs.features);
        Matrix targets = take_cols(left_, pairs.targets);
        add_product(space_.x(summary_.columns()), take_cols(summary_.coefficients(), pairs.targets), 1, targets, run_);
        std::vector<std::vector<std::pair<double, double>>> found(count, std::vector<std::pair<double, double>>(draws));
        run_.parallel_for(draws, infinity, [&](Index k) {
            const Index d = k * record.draws() / draws;
            Basis subset(features.rows());
            for (Index i = record.starts[d]; i < record.starts[d + 1]; ++i)
                subset.append(space_.problem.x.column(record.members[i]), 1e-8, run_);
            Matrix x = features;
            Matrix y = targets;
            subset.project_out(x, run_);
            subset.project_out(y, run_);
            for (Index i = 0; i < count; ++i) {
                const Index t = pairs.targets[i];
                const double share = square(x.col(i).dot(y.col(i))) / (y.col(i).squaredNorm() + floors_[t]) /
                                     (x.col(i).squaredNorm() + least_scale * space_.squares[pairs.features[i]]);
                found[i][k] = {share < needed_[t] ? 0.0 : share / needed_share(t, subset.size()), share};
            }
        });
        std::pair<Vector, Vector> out{Vector(count), Vector(count)};
        for (Index i = 0; i < count; ++i) {
            std::sort(found[i].rbegin(), found[i].rend());
            std::tie(out.second[i], out.first[i]) = found[i][1];
        }
        return out;
    }

    const SubsetSpace& space_;
    const Summary& summary_;
    const Vector& observed_shares_;
    Runtime& run_;
    Matrix left_;  ///< By the average.
    Vector inclusion_;
    Vector floors_;
    Vector needed_;  ///< For each target, with no other column.
    Indices columns_;
};

}  // namespace multisel::detail
