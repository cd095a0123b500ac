// The features of a scan, prepared a block at a time.
#pragma once

#include <algorithm>
#include <atomic>

#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel::detail {

/// The features, standardized a block at a time, so that X is never copied whole.
class FeatureBlocks {
public:
    FeatureBlocks(const Data& data, const Options& options, Runtime& run)
        : data_(data), centre_(options.fit_intercept), run_(run) {
        if (data.moments != nullptr) {
            targets_ = prepare(data, options, true, true, run);
        } else {
            require_shapes(*data.x, *data.y);
            const MatrixView first = data.x->leftCols(1);
            targets_ = prepare(Data(first, *data.y), options, true, true, run);
        }
        if (targets_.rows.count > 1) require_samples("a test", targets_.n());
        // A block of X and its products with the targets each stay within a few megabytes.
        width_ = std::clamp<Index>(200000 / std::max(targets_.height(), targets_.q()) / 24 * 24, 24, 192);
        if (targets_.height() > 100000) width_ = 6;
        if (data.moments != nullptr) width_ = p();
        require_memory(product(p(), targets_.q()) / 8, "the mask of discoveries", "test fewer targets at a time");
    }

    Index p() const { return data_.features(); }
    Index count() const { return ceil_div(p(), width_); }

    /// The prepared problem, of which the targets and the rows are of use.
    Problem& targets() { return targets_; }

    /// Calls `body(block, first feature, features)` for every block, in parallel.
    template <class Body>
    void each(const Body& body) {
        std::atomic<Index> done{0};
        run_.report(0, static_cast<double>(count()));
        run_.parallel_for(count(), product(p(), targets_.height(), targets_.q() + 4), [&](Index block) {
            const Index first = block * width_;
            Side x = data_.moments != nullptr ? targets_.x
                                              : Side(standardize(*data_.x, "X", first, std::min(width_, p() - first),
                                                                 targets_.rows, centre_, run_),
                                                     true);
            body(block, first, x);
            ++done;
            if (run_.on_calling_thread()) run_.report(static_cast<double>(done), static_cast<double>(count()));
        });
    }

private:
    const Data& data_;
    bool centre_;
    Runtime& run_;
    Problem targets_;
    Index width_ = 0;
};

}  // namespace multisel::detail
