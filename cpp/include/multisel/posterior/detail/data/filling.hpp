// One chain's filling of the missing cells, and when it is drawn again.
#pragma once

#include <algorithm>

#include "multisel/posterior/detail/data/missing_cells.hpp"
#include "multisel/posterior/detail/sampling/tally.hpp"

namespace multisel::detail {

class Filling {
public:
    Matrix y;       ///< All the prepared targets, centred.
    Vector levels;  ///< How far the filling has moved their means.
    Random random;

    Filling(const SubsetSpace& space, Random own) : y(space.y()), levels(Vector::Zero(y.cols())), random(own) {}

    /// Counts a sweep. A redraw is due after each or, if it costs far more than a sweep, after every few.
    bool is_due(double work, double sweep_work, double most_gap, Tally* tally) {
        // The gap must not depend on the draws that count, so it is set in the warm-up.
        if (tally == nullptr) gap_ = static_cast<Index>(std::clamp(work / sweep_work / 4, 1.0, most_gap));
        if (tally != nullptr && (tally->fillings == 0 || sweeps_ % gap_ == 0)) tally->add_filling(y, levels);
        return ++sweeps_ % gap_ == 0;
    }

private:
    Index gap_ = 1;
    Index sweeps_ = 0;
};

}  // namespace multisel::detail
