// Whether the shared model has missed a feature that is clear for one target alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/notes.hpp"
#include "multisel/inference/detail/student.hpp"
#include "multisel/posterior/detail/summary/summary.hpp"

namespace multisel::detail {

/// A feature's *region* has those that could stand in for it. The feature is missed if its region is not sure, and
/// if it is clear for some target, once the region's part of the average is put back and its rivals may take that
/// part: it passes Bonferroni's test among all the features and targets, and would be sure in that target's own
/// posterior.
inline Notes missed_features(const SubsetSpace& space, const Summary& summary, const Vector& observed_shares,
                             Runtime& run) {
    constexpr double false_alarms = 0.05;
    constexpr double beyond_price = 10.5;  // Of a squared score, beyond 2 log p. One feature is sure from there on.
    constexpr double stand_in = 0.7;
    constexpr double sure = 0.95;
    constexpr Index most_examined = 64;
    const Index q = space.problem.live_targets();
    if (q < 2 || space.terms.empty() || space.samples < 3) return {};
    const Matrix left = summary.residuals();
    const Vector left_squares = column_squares(left);
    const Vector inclusion = summary.inclusion_of_terms();
    Indices columns;
    for (const Indices& term : space.terms) columns.insert(columns.end(), term.begin(), term.end());

    // The suspects are the features that the average has taken in part, and each target's best for its residuals.
    std::vector<std::pair<double, Index>> suspects;
    for (const Index j : summary.columns()) {
        if (inclusion[j] > 0.03 && inclusion[j] < sure) suspects.emplace_back(inclusion[j], j);
    }
    std::vector<std::pair<double, Index>> doubtful = suspects;
    std::sort(doubtful.rbegin(), doubtful.rend());
    doubtful.resize(std::min({length(doubtful), most_examined, static_cast<Index>(space.samples / 8)}));
    const double level = false_alarms / product(columns.size(), q);
    const auto needed_share = [&](Index t) {
        const double df = std::max(space.samples * observed_shares[t] - 1, 1.0);
        return std::max(1 / (1 + df / square(critical_t(level, df))),
                        -std::expm1(-(2 * std::log(as_double(columns.size())) + beyond_price) / df));
    };
    Vector needed = Vector::Constant(left.cols(), needed_share(0));
    for (Index t = 1; t < left.cols(); ++t)
        needed[t] = observed_shares[t] == observed_shares[t - 1] ? needed[t - 1] : needed_share(t);
    // An exact fit leaves only the ridge's share of a target.
    const Vector floors = 1e-6 * space.problem.y.norm.cwiseAbs2().array() + 1e-300;
    const Vector inverse_squares = take(space.squares, columns).cwiseInverse();
    for (Index first = 0; first < left.cols(); first += 30) {
        const Matrix squares = scale_rows(
            space.products_with(columns, Columns(left).slice(first, 30), run).topRows(length(columns)).cwiseAbs2(),
            inverse_squares);
        for (Index t = first, best = 0; t < first + squares.cols(); ++t) {
            const double ratio = squares.col(t - first).maxCoeff(&best) / (left_squares[t] + floors[t]) / needed[t];
            if (ratio > 1) suspects.emplace_back(ratio, columns[best]);
        }
    }
    std::sort(suspects.rbegin(), suspects.rend());
    suspects.resize(std::min(length(suspects), most_examined));

    if (suspects.empty()) return {};
    const ChosenColumns used = space.x(summary.columns());
    double worst = 1;
    double worst_share = 0;
    Indices pair;
    for (const auto& suspect : suspects) {
        const Index j = suspect.second;
        run.poll();
        const Indices own{j};
        const Vector along = cross(used, space.x(own), run);
        Indices places;
        Indices region;
        for (Index k = 0; k < along.size(); ++k) {
            const Index other = summary.columns()[k];
            if (square(along[k]) < square(stand_in) * space.squares[j] * space.squares[other]) continue;
            places.push_back(k);
            region.push_back(other);
        }
        if (take(inclusion, region).sum() >= sure) continue;
        Matrix whole = left;
        add_product(space.x(region), take_rows(summary.coefficients(), places), 1, whole, run);
        Matrix x = Eigen::Map<const Vector>(space.x(own)[0], whole.rows());
        const auto shares_of = [&] {
            return Vector(cross(whole, x, run).cwiseAbs2().cwiseQuotient(column_squares(whole) + floors) /
                          (x.squaredNorm() + 1e-12 * space.squares[j]));
        };
        if (shares_of().cwiseQuotient(needed).maxCoeff() <= worst) continue;
        Basis rivals(whole.rows());
        for (const auto& [probability, other] : doubtful) {
            if (std::count(region.begin(), region.end(), other) > 0) continue;
            const Indices rival{other};
            rivals.append(Eigen::Map<const Vector>(space.x(rival)[0], whole.rows()), 1e-8, run);
        }
        rivals.project_out(whole, run);
        rivals.project_out(x, run);
        const Vector shares = shares_of();
        Index t = 0;
        if (const double ratio = shares.cwiseQuotient(needed).maxCoeff(&t); ratio > worst) {
            worst = ratio;
            worst_share = shares[t];
            pair = {j, t};
        }
    }
    if (pair.empty()) return {};
    return {note("missed_feature",
                 text("feature {features} is not sure, but explains ", rounded(100 * worst_share),
                      "% of what the others leave of {targets}. A subset that all the targets share can miss a feature "
                      "that affects few of them. Pass shared=False, which gives each feature its own targets"),
                 Note::Kind::warning, {pair[0]}, {pair[1]})};
}

}  // namespace multisel::detail
