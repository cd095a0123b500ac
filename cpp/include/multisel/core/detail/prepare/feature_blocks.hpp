// The features of a scan, prepared a block at a time.
#pragma once

#include <algorithm>
#include <atomic>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "multisel/core/detail/prepare/narrow_scan.hpp"
#include "multisel/core/detail/prepare/prepare.hpp"
#include "multisel/core/detail/rows/mixed_scan.hpp"

namespace multisel::detail {

/// The features, standardized a block at a time, so that X is never copied whole.
class FeatureBlocks {
public:
    /// With `relations` that have a random effect, the correlations are those of a mixed model.
    FeatureBlocks(const Data& data, const Stage& stage, Runtime& run, const Relations* relations = nullptr)
        : data_(data), centre_(stage.fit_intercept), run_(run) {
        targets_ = data.moments != nullptr ? prepare(data, stage, run) : prepare_targets(data, stage, run);
        if (targets_.rows.count > 1) require_samples("a test", targets_.n());
        spans_ = form_spans(targets_, run);
        span_of_.resize(targets_.q());
        for (Index k = 0; k < length(spans_); ++k) {
            for (const Index t : spans_[k].targets) span_of_[t] = k;
        }
        if (has_missing()) to_unit_length(targets_.y);
        if (relations != nullptr && !relations->effect.empty()) mixed_.emplace(*relations, targets_, stage, run);
        // A block of X and its products with the targets each stay within a few megabytes.
        width_ = std::clamp<Index>(200000 / std::max(targets_.height(), targets_.q()) / 24 * 24, 24, 192);
        const bool rotates = mixed_ && !relations->effect.by_groups();
        if (rotates) width_ = 240;  // Each block reads all the eigenvectors.
        if (targets_.height() > 100000) width_ = 6;
        if (data.moments != nullptr) width_ = p();
        if (!mixed_ && is_large_and_narrow(data.x) && !narrow_.emplace(data.x, targets_, spans_, run).is_precise())
            narrow_.reset();
        if (narrow_ && targets_.height() <= 100000) width_ = narrow_->width();
        require_memory(product(p(), targets_.q()) / 8, "the mask of discoveries", "test fewer targets at a time");
        if (rotates && product(p(), q()) <= most_remembered) remembered_.resize(count());
    }

    Index p() const { return data_.features(); }
    Index count() const { return ceil_div(p(), width_); }

    Index q() const { return targets_.q(); }

    /// The targets, without the covariates and of unit length.
    const Side& y() const { return targets_.y; }
    const Problem& problem() const { return targets_; }
    const std::vector<Span>& spans() const { return spans_; }
    const Span& span(Index t) const { return spans_[span_of_[t]]; }
    const MixedScan* mixed() const { return mixed_ ? &*mixed_ : nullptr; }
    /// Whether a second pass costs next to nothing beside the first.
    bool remembers() const { return !remembered_.empty(); }
    bool has_missing() const { return spans_.size() > 1 || spans_[0].has_missing(); }

    /// Some features, against every target.
    struct Block {
        const FeatureBlocks& all;
        Index first;
        Side x;          ///< Read from narrow numbers, it has no values unless they were asked for.
        Matrix r;        ///< Partial correlations.
        Matrix lengths;  ///< With missing values: of each feature, on the rows and outside the span of each pattern.
                         ///< Under a mixed model, there is a column for each target.

        double length_for(Index i, Index t) const {
            return lengths.size() > 0 ? lengths(i, all.mixed_ ? t : all.span_of_[t]) : 1.0;
        }
        double slope(Index i, Index t) const {
            return r(i, t) == 0 ? 0.0 : r(i, t) * all.y().scale[t] / (x.scale[i] * length_for(i, t));
        }

        /// 1 - r^2, or zero for an exact fit.
        double unexplained(Index i, Index t) const {
            const double left = (1 - r(i, t)) * (1 + r(i, t));
            if (left >= 1e-3 || all.mixed_) return left;
            // That has cancelled; the residual itself has not.
            const Vector own = x.values.rows() > 0 ? x.column(i) : all.standardized(first + i, 1).column(0);
            Vector residual = all.y().values.col(t);
            add_scaled(residual.data(), -r(i, t) / length_for(i, t), own.data(), own.size());
            const double squares = all.span(t).outside(residual).squaredNorm();
            return squares <= square(all.y().floor[t]) ? 0.0 : squares;
        }
    };

    /// Calls `body(block, first feature, statistics)` for every block, in parallel. The progress shown is that of
    /// one of several passes. `width` is the further columns that the body multiplies the block's values by.
    template <class Body>
    void each(const Body& body, Index pass = 0, Index passes = 1, Index width = 0) {
        std::atomic<Index> done{pass * count()};
        run_.report(as_double(done.load()), product(passes, count()));
        run_.parallel_for(count(), product(p(), targets_.height(), targets_.q() + 4 + width), [&](Index block) {
            const Index first = block * width_;
            const Index columns = std::min(width_, p() - first);
            body(block, first,
                 narrow_ && width == 0
                     ? correlate_narrow(*narrow_, first, columns)
                     : correlate(first, data_.moments != nullptr ? targets_.x : standardized(first, columns)));
            ++done;
            if (run_.on_calling_thread()) run_.report(as_double(done.load()), product(passes, count()));
        });
    }

private:
    /// A kinship's rotation is costly, so the statistics of up to this many pairs are kept for another pass.
    static constexpr double most_remembered = 2e6;

    bool plain() const { return !has_missing() && spans_[0].basis().size() == 0; }

    /// A column that lay in the span of the covariates becomes a constant.
    static void to_unit_length(Side& side) {
        for (Index j = 0; j < side.values.cols(); ++j) {
            const double left = side.values.col(j).norm();
            const double factor = left > side.floor[j] ? 1 / left : 0.0;
            side.values.col(j) *= factor;
            side.floor[j] *= factor;
            side.scale[j] *= left;
        }
    }

    Side standardized(Index first, Index count) const {
        return {standardize(data_.x, "X", first, count, targets_.rows, centre_, run_), true};
    }

    Block correlate_narrow(const NarrowScan& scan, Index first, Index count) const {
        // With a smaller share of a feature left, the subtractions have lost digits.
        constexpr double cancelled = 1e-3;
        NarrowScan::Sums sums = scan.of(first, count);
        Block out{*this, first, Side({Matrix(0, count), std::move(sums.stats)}, true), std::move(sums.with_targets),
                  std::move(sums.left)};
        for (Index i = 0; i < count; ++i) {
            if (out.x.norm[i] == 0 || out.lengths.row(i).minCoeff() > cancelled) continue;
            const Side own = standardized(first + i, 1);
            out.r.row(i) = cross(own.values, y().values, run_);
            for (Index k = 0; k < length(spans_); ++k) out.lengths(i, k) = spans_[k].left(own)[0];
        }
        divide_by_lengths(out);
        return out;
    }

    /// `lengths` comes with their squares, and `r` with the products.
    void divide_by_lengths(Block& block) const {
        block.lengths = block.lengths.cwiseSqrt();
        for (Index k = 0; k < length(spans_); ++k) {
            const Vector inverse = inverses_or_zeros(block.lengths.col(k));
            for (const Index t : spans_[k].targets) block.r.col(t) = block.r.col(t).cwiseProduct(inverse);
        }
    }

    Block correlate(Index first, Side x) {
        if (mixed_) {
            Block out{*this, first, std::move(x), {}, {}};
            std::pair<Matrix, Matrix> fresh;
            auto& [r, lengths] = remembers() ? remembered_[first / width_] : fresh;
            if (r.size() == 0) mixed_->correlate(out.x.values, r, lengths, run_);
            out.r = r;
            out.lengths = lengths;
            return out;
        }
        if (!plain() && !has_missing()) {
            project_out(x.values, targets_.taken_out, run_);
            to_unit_length(x);
        }
        Block out{*this, first, std::move(x), {}, {}};
        out.r = cross(out.x.values, y().values, run_);
        if (!has_missing()) return out;
        out.lengths.resize(out.r.rows(), length(spans_));
        for (Index k = 0; k < length(spans_); ++k) out.lengths.col(k) = spans_[k].left(out.x);
        divide_by_lengths(out);
        return out;
    }

    const Data& data_;
    bool centre_;
    Runtime& run_;
    Problem targets_;
    std::vector<Span> spans_;
    Indices span_of_;  ///< For each target.
    std::optional<MixedScan> mixed_;
    std::optional<NarrowScan> narrow_;
    std::vector<std::pair<Matrix, Matrix>> remembered_;  ///< Each block's correlations and lengths.
    Index width_ = 0;
};

}  // namespace multisel::detail
