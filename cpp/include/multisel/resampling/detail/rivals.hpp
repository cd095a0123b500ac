// The features that a selected one may stand in for. They do not depend on Y, so a test may fit them and stay valid.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/resampling/detail/halving.hpp"

namespace multisel::detail {

class Rivals {
public:
    Rivals(const Method& method, const Data& data, const Halving& halving, Index count, Runtime& run)
        : halving_(halving), count_(count) {
        if (count == 0) return;
        Stage stage = method.stage;
        stage.scale_x = true;
        stage.keeps_sparse = stage.keeps_narrow = false;
        x_ = prepare(data, stage, run).x.values;
    }

    /// The features, and after them their rivals.
    Indices with(Indices features, Runtime& run) const {
        const Index selected = length(features);
        for (Index k = 0; k < selected && count_ > 0; ++k) {
            const Vector closeness = cross(x_, Columns(x_).slice(features[k], 1), run);
            std::vector<std::pair<double, Index>> ranked;
            for (Index j = 0; j < closeness.size(); ++j) {
                if (closeness[j] != 0 && halving_.band(j) != halving_.band(features[k]))
                    ranked.emplace_back(-std::abs(closeness[j]), j);
            }
            const Index count = std::min(count_, length(ranked));
            std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
            for (Index i = 0; i < count; ++i) {
                if (!contains(features, ranked[i].second)) features.push_back(ranked[i].second);
            }
        }
        return features;
    }

private:
    const Halving& halving_;
    Index count_;
    Matrix x_;
};

}  // namespace multisel::detail
