// The errors of a path on held-out rows, from its compact form.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "multisel/resampling/detail/refitter.hpp"
#include "multisel/resampling/detail/test_set.hpp"

namespace multisel::detail {

/// A model of a path: `share` of the way from one point to the next.
struct Between {
    Index before = 0;
    Index after = 0;
    double share = 0;

    /// Beyond the path's end, its last model stands in. With `whole`, the model is the last that is no larger.
    Between(const Vector& params, double param, bool whole) {
        const Index count = params.size();
        const double sign = params[count - 1] < params[0] ? -1 : 1;
        after = std::partition_point(params.begin(), params.end(),
                                     [&](double each) { return sign * each < sign * param; }) -
                params.begin();
        const bool on_a_point = after == 0 || after == count || params[after] == param;
        before = on_a_point ? std::min(after, count - 1) : after - 1;
        after = on_a_point || (whole && sign > 0) ? before : after;
        if (after != before) share = whole ? 1 : (param - params[before]) / (params[after] - params[before]);
    }

    Vector mix(const Vector& first, const Vector& second) const {
        return vector_of(first.size(), [&](Index i) { return (1 - share) * first[i] + share * second[i]; });
    }
};

/// The model at a place on a path, on the rows that either point has.
inline CompactModel model_between(const Path& path, const Between& place) {
    const Index q = path.rss.cols();
    CompactModel out{{},
                     {},
                     place.mix(path.intercepts.row(place.before), path.intercepts.row(place.after)),
                     path.rss.row(place.before)};
    path.detail_state.point(place.before, q, out.rows, out.values);
    if (place.after == place.before) return out;
    Indices rows;
    Matrix values;
    path.detail_state.point(place.after, q, rows, values);
    std::map<Index, Index> at;
    for (Index i = 0; i < length(out.rows); ++i) at[out.rows[i]] = i;
    for (const Index j : rows) {
        if (at.emplace(j, length(out.rows)).second) out.rows.push_back(j);
    }
    out.values *= 1 - place.share;
    out.values.conservativeResizeLike(Matrix::Zero(length(out.rows), q));
    for (Index i = 0; i < length(rows); ++i) out.values.row(at[rows[i]]) += place.share * values.row(i);
    return out;
}

class HeldOut {
public:
    /// Errors are in units of each target's `spread`.
    HeldOut(const Method& method, const Resample& resample, const Holdout& split, const Fold& fold, const Path& path,
            const Vector& spread, bool refit, Runtime& run)
        : noise_(method.subset_options.noise),
          path_(path),
          state_(path.detail_state),
          spread_(spread),
          refit_(refit),
          run_(run),
          used_(checked_columns("rows", state_.rows, resample.data().features())),
          rows_(method, resample, split, fold, used_, run),
          nested_(state_.starts.empty() && (method.nested || method.counted)) {
        if (refit && !nested_) refitter_.emplace(resample.data(), method.stage, used_, run);
        // The basis of a factored path would fill sparse columns in.
        if (state_.starts.empty() && !refitter_ && !rows_.x.sparse) project();
    }

    /// The weight of each target's held-out values.
    const Vector& cells() const { return rows_.cells; }

    /// Each target's weighted sum of squared errors, with what declared noise in the readings is expected to add.
    Vector squares(const Between& place) {
        Matrix residual = rows_.y;
        Vector intercept;
        Vector out = Vector::Zero(residual.cols());
        if (state_.starts.empty() && !refitter_) {
            Vector weights = place.mix(state_.weights.col(place.before), state_.weights.col(place.after));
            if (refit_) weights = mapped(std::move(weights), is_used);
            Index count = weights.size();
            while (count > 0 && weights[count - 1] == 0) --count;
            intercept = state_.y_mean;
            if (rows_.x.sparse) {
                const Matrix coef = times(state_.basis, scale_rows(state_.loadings, weights));
                rows_.x.subtract(places(state_.rows), coef, residual, run_);
                intercept -= times(coef.transpose(), take(state_.x_mean, state_.rows));
                count = 0;
            }
            add_product(Columns(rows_.x.values).slice(0, count),
                        scale_rows(state_.loadings.topRows(count), weights.head(count)), -1, residual, run_);
        } else {
            CompactModel model = model_between(path_, place);
            if (refitter_) model = refitted(*refitter_, model);
            rows_.x.subtract(places(model.rows), model.values, residual, run_);
            intercept = model.intercept;
            for (Index i = 0; i < length(model.rows) && noise_.size() > 0; ++i) {
                for (Index t = 0; t < out.size(); ++t)
                    out[t] += cells()[t] * square(noise_of(noise_, model.rows[i]) * model.values(i, t) / spread_[t]);
            }
        }
        rows_.allow_for_covariates(residual, run_);
        for (Index t = 0; t < out.size(); ++t) {
            out[t] += sum_over(residual.rows(), [&](Index i) {
                const double weight = rows_.weights(i, t);
                return weight > 0 ? weight * square((residual(i, t) - intercept[t] * rows_.ones[i]) / spread_[t]) : 0.0;
            });
        }
        return out;
    }

private:
    Indices places(Indices rows) const {
        for (Index& j : rows) j = std::lower_bound(used_.begin(), used_.end(), j) - used_.begin();
        return rows;
    }

    /// Turns the held-out features into their coordinates in the path's basis, about the training means.
    void project() {
        Matrix& x = rows_.x.values;
        for (Index k = 0; k < length(used_); ++k) x.col(k) -= state_.x_mean[used_[k]] * rows_.ones;
        const Indices columns = places(state_.rows);
        x = combine(Columns(x, columns), state_.basis, run_);
    }

    static double is_used(double coefficient) { return coefficient != 0 ? 1 : 0; }

    const CompactModel& refitted(Refitter& refitter, const CompactModel& model) {
        const Matrix pattern = mapped(model.values, is_used);
        if (last_.intercept.size() == 0 || model.rows != last_.rows || pattern != pattern_)
            last_ = refitter.refit(model);
        pattern_ = pattern;
        return last_;
    }

    const Vector& noise_;
    const Path& path_;
    const PathState& state_;
    const Vector& spread_;
    bool refit_;
    Runtime& run_;
    Indices used_;
    TestSet rows_;
    bool nested_;  ///< Whether least squares on a point's support is that point with all its weights 1.
    std::optional<Refitter> refitter_;
    CompactModel last_;
    Matrix pattern_;
};

}  // namespace multisel::detail
