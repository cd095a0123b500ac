// The standardized features of a search: a copy, or the caller's own X until a copy pays.
#pragma once

#include <algorithm>
#include <atomic>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "multisel/core/detail/linalg/products.hpp"
#include "multisel/core/detail/prepare/prepare.hpp"

namespace multisel::detail {

/// Writing a vast copy takes as long as several passes over X, mostly for the system to clear its pages. So a design
/// that is read *in place* writes only the columns that are asked for, and standardizes the others anew on each pass.
/// The numbers are the same either way, bit for bit. Any thread may read it.
class Design {
public:
    /// Like prepare with X scaled, but `x.values` is left unwritten, and this design will read X in place. The one pass
    /// also gives X'Y. The data of X must outlive the design, and the stage must have no covariates.
    Problem prepare_in_place(const Data& data, const Stage& stage, Runtime& run) {
        Problem out = prepare_targets(data, stage, run);
        const Index p = data.features();
        const Index height = out.height();
        require_copy(data.x, height, p);
        with_targets_.resize(p, out.q());
        const auto stats = scan_columns(data.x, out.rows, out.intercept, run, [&](Index first, const Columns& block) {
            cross_into(block, out.y.values, &with_targets_(first, 0), p, run);
        });
        out.x = Side({Matrix(0, p), stats}, true);
        apply_roles(out, stage);
        out.x.values.resize(height, p);
        prefer_huge_pages(out.x.values, false);
        source_.reset(new Source{data.x, out.rows, out.intercept, std::vector<std::atomic<bool>>(p)});
        source_->rows.checked = true;
        return out;
    }

    /// Takes a problem's `x.values`, written or not.
    void take(Matrix values) { values_ = std::move(values); }

    Index rows() const { return values_.rows(); }
    Index cols() const { return values_.cols(); }
    Index size() const { return values_.size(); }
    bool in_place() const { return source_ && !source_->complete; }

    /// X'Y, where the pass that checked X has formed it. Otherwise empty.
    const Matrix& with_targets() const { return with_targets_; }

    auto col(Index j) const {
        if (in_place()) fetch(j);
        return std::as_const(values_).col(j);
    }

    Columns some(const Indices& columns) const {
        for (Index k = 0; in_place() && k < length(columns); ++k) fetch(columns[k]);
        return {values_, columns};
    }

    /// Completes the copy.
    const Matrix& whole(Runtime& run) const {
        if (!in_place()) return values_;
        const std::lock_guard lock(source_->mutex);
        prefer_huge_pages(values_);
        const Index width = columns_at_once(source_->rows.count);
        run.parallel_for(ceil_div(cols(), width), 2 * as_double(size()), [&](Index piece) {
            const Index last = std::min(cols(), (piece + 1) * width);
            for (Index begin = piece * width, end = begin; begin < last; begin = ++end) {
                while (end < last && !source_->written[end]) ++end;
                if (end > begin) write(begin, end - begin);
            }
        });
        source_->complete = true;
        return values_;
    }

    /// X[:, columns]' B
    Matrix cross(const Indices& columns, const Columns& b, Runtime& run) const {
        if (in_place() && length(columns) > cols() / fetches_per_pass) {
            if (source_->passes++ < most_passes) return take_rows(pass(b, run), columns);
            whole(run);
        }
        return detail::cross(some(columns), b, run);
    }

private:
    // These trade time alone.
    /// Fetching a column alone costs about this many times its share of a pass.
    static constexpr Index fetches_per_pass = 16;
    /// By then, reading in place has cost about what the copy would have.
    static constexpr int most_passes = 3;

    struct Source {
        Features x;
        RowWeights rows;
        bool centre;
        std::vector<std::atomic<bool>> written;
        std::atomic<bool> complete{false};
        std::atomic<int> passes{0};
        std::mutex mutex{};
    };

    void write(Index first, Index count) const {
        standardize_into(source_->x, first, count, source_->rows, source_->centre, &values_(0, first));
        for (Index j = first; j < first + count; ++j) source_->written[j].store(true, std::memory_order_release);
    }

    void fetch(Index j) const {
        if (source_->written[j]) return;
        const std::lock_guard lock(source_->mutex);
        if (!source_->written[j]) write(j, 1);
    }

    Matrix pass(const Columns& b, Runtime& run) const {
        Matrix out(cols(), b.count);
        scan_columns(source_->x, source_->rows, source_->centre, run,
                     [&](Index first, const Columns& block) { cross_into(block, b, &out(first, 0), out.rows(), run); });
        return out;
    }

    mutable Matrix values_;
    std::unique_ptr<Source> source_;
    Matrix with_targets_;
};

}  // namespace multisel::detail
