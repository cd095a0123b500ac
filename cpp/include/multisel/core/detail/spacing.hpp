// The rule that no two selected features lie closer than a given distance.
#pragma once

#include <algorithm>
#include <optional>

#include "multisel/core/errors.hpp"

namespace multisel::detail {

struct Spacing {
    Matrix points;  ///< A column for each feature, in units of the least distance. Empty if there is no rule.

    Spacing() = default;

    /// `coordinates` has a row for each of the p features; without any, they are the features' positions.
    Spacing(std::optional<double> min_distance, const Matrix& coordinates, Index p) {
        require(coordinates.size() == 0 || coordinates.rows() == p, "coordinates must have a row for each of the ", p,
                " features; found ", coordinates.rows());
        require(coordinates.allFinite(), "coordinates must be finite");
        const double distance = min_distance.value_or(0);
        require(distance >= 0 && distance < infinity, "min_distance must be finite and not negative; found ", distance);
        if (distance == 0) return;
        points.resize(std::max<Index>(1, coordinates.cols()), p);
        for (Index j = 0; j < p; ++j) {
            for (Index d = 0; d < points.rows(); ++d) {
                points(d, j) =
                    (coordinates.size() > 0 ? coordinates(j, d) - coordinates(0, d) : static_cast<double>(j)) /
                    distance;
            }
        }
        require(points.allFinite(), "min_distance is too small beside the coordinates; found ", distance);
    }

    bool applies() const { return points.size() > 0; }

    bool close(Index i, Index j) const {
        // Points on a grid of 0.1 are 0.3 apart, whatever their rounding says.
        constexpr double within = 1 - 1e-9;
        double sum = 0;
        for (Index d = 0; d < points.rows(); ++d) sum += square(points(d, i) - points(d, j));
        return applies() && sum < within;
    }

    bool any_close(const Indices& some, const Indices& others) const {
        for (const Index i : some) {
            for (const Index j : others) {
                if (close(i, j)) return true;
            }
        }
        return false;
    }
};

}  // namespace multisel::detail
