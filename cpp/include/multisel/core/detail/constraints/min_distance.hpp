// The constraint that no two selected features lie closer than a given distance.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "multisel/core/detail/constraints/constraint.hpp"
#include "multisel/core/detail/ranking.hpp"

namespace multisel::detail {

/// A column for each of the p features, with `min_distance` as the unit of length; empty if there is no such distance.
/// `coordinates` has a row for each feature. Without any, the features lie at their positions.
inline Matrix scaled_points(std::optional<double> min_distance, const Matrix& coordinates, Index p) {
    require(coordinates.size() == 0 || coordinates.rows() == p, "coordinates must have a row for each of the ", p,
            " features; found ", coordinates.rows());
    require(coordinates.allFinite(), "coordinates must be finite");
    const double distance = min_distance.value_or(0);
    require(distance >= 0 && distance < infinity, "min_distance must be finite and not negative; found ", distance);
    if (distance == 0) return {};
    Matrix points(std::max<Index>(1, coordinates.cols()), p);
    for (Index j = 0; j < p; ++j) {
        for (Index d = 0; d < points.rows(); ++d)
            points(d, j) = (coordinates.size() > 0 ? coordinates(j, d) - coordinates(0, d) : as_double(j)) / distance;
    }
    require(points.allFinite(), "min_distance is too small beside the coordinates; found ", distance);
    return points;
}

/// The columns of one group may lie as close as they like.
class MinDistance final : public Constraint {
public:
    MinDistance(Matrix points, std::vector<Indices> terms) : points_(std::move(points)), terms_(std::move(terms)) {}

    ConstraintWording wording() const override {
        return {"min_distance", "distance_limited", "keep min_distance", "is too close to another of them",
                "can be placed that far apart"};
    }

    bool may_join(const Indices& subset, Index term, Index checked) const override {
        return std::none_of(subset.begin() + checked, subset.end(),
                            [&](Index other) { return too_close(term, other); });
    }

    /// Sorts the terms into cliques, whose members are all too close to each other. A subset holds at most one of each
    /// clique. For single features on a line the bound is exact.
    Index most_that_fit(const Indices& /*subset*/, const Indices& open, Index enough) const override {
        const bool on_a_line = points_.rows() == 1 && all_of(open, [&](Index u) { return terms_[u].size() == 1; });
        std::vector<Indices> cliques;
        Index first_near = 0;
        for (const Index u : packing_order(open)) {
            while (first_near < length(cliques) && position(u) - position(cliques[first_near][0]) > 1) ++first_near;
            const auto home = std::find_if(cliques.begin() + first_near, cliques.end(), [&](const Indices& clique) {
                return all_of(clique, [&](Index v) { return too_close(u, v); });
            });
            if (home == cliques.end()) {
                cliques.push_back({u});
            } else if (!on_a_line) {
                home->push_back(u);
            }
            if (length(cliques) >= enough) return enough;
        }
        return length(cliques);
    }

    /// From one end to the other.
    Indices packing_order(Indices terms) const override {
        sort(terms);
        rank_by(terms, [&](Index u) { return -position(u); });
        return terms;
    }

private:
    double position(Index term) const { return points_(0, terms_[term][0]); }

    bool too_close(Index u, Index v) const {
        // Points on a grid of 0.1 are 0.3 apart, whatever their rounding says.
        constexpr double within = 1 - 1e-9;
        for (const Index i : terms_[u]) {
            for (const Index j : terms_[v]) {
                double sum = 0;
                for (Index d = 0; d < points_.rows(); ++d) sum += square(points_(d, i) - points_(d, j));
                if (sum < within) return true;
            }
        }
        return false;
    }

    Matrix points_;
    std::vector<Indices> terms_;
};

}  // namespace multisel::detail
