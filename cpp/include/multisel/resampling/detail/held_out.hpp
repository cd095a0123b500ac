// The errors of a path on held-out rows, from its compact form.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "multisel/resampling/detail/factors.hpp"
#include "multisel/resampling/detail/loop.hpp"
#include "multisel/resampling/detail/refitter.hpp"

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

    Vector mix(const Vector& first, const Vector& second) const { return (1 - share) * first + share * second; }
};

/// The model at a place on a path, on the rows that either point has.
inline SparseModel model_between(const Path& path, const Between& place) {
    const Index q = path.rss.cols();
    SparseModel out{{},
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
    HeldOut(const Method& method, const Resample& resample, const Indices& test, const Path& path, const Vector& spread,
            bool refit, Runtime& run)
        : path_(path), state_(path.detail_state), spread_(spread), refit_(refit), run_(run) {
        const Data& data = resample.data();
        const Index n = length(test);
        used_ = checked_columns("rows", state_.rows, data.features());
        Matrix x = read_columns(data.x, used_, data.weighted_rows(method.options));
        average_unseen_levels(method, data, used_, x);
        x_.setZero(padded(n), length(used_));
        y_.setZero(padded(n), data.y->cols());
        weights_ = y_;
        for (Index i = 0; i < n; ++i) {
            for (Index k = 0; k < length(used_); ++k) x_(i, k) = x(test[i], k);
            for (Index t = 0; t < y_.cols(); ++t) {
                if (std::isnan((*data.y)(test[i], t))) continue;
                y_(i, t) = (*data.y)(test[i], t);
                weights_(i, t) = method.options.sample_weight.size() > 0 ? method.options.sample_weight[test[i]] : 1.0;
            }
        }
        for (const Index t : resample.unseen()) weights_.col(t).setZero();
        const bool factored = state_.starts.empty();
        if (refit && !(factored && (method.nested || method.counted))) {
            refitter_.emplace(data, method.options, used_, method.holes, run);
        } else if (factored) {
            project();
        }
    }

    /// The weight of each target's held-out values.
    Vector cells() const { return weights_.colwise().sum(); }

    /// Each target's weighted sum of squared errors.
    Vector squares(const Between& place) {
        Matrix residual = y_;
        Vector intercept;
        if (state_.starts.empty() && !refitter_) {
            Vector weights = place.mix(state_.weights.col(place.before), state_.weights.col(place.after));
            if (refit_) weights = (weights.array() != 0).cast<double>();
            Index count = weights.size();
            while (count > 0 && weights[count - 1] == 0) --count;
            add_product(Columns(x_).slice(0, count), scale_rows(state_.loadings.topRows(count), weights.head(count)),
                        -1, residual, run_);
            intercept = state_.y_mean;
        } else {
            SparseModel model = model_between(path_, place);
            if (refitter_) model = refitted(*refitter_, model);
            const Indices columns = places(model.rows);
            add_product(Columns(x_, columns), model.values, -1, residual, run_);
            intercept = model.intercept;
        }
        Vector out(y_.cols());
        for (Index t = 0; t < out.size(); ++t)
            out[t] =
                (weights_.col(t).array() > 0)
                    .select(weights_.col(t).array() * ((residual.col(t).array() - intercept[t]) / spread_[t]).square(),
                            0.0)
                    .sum();
        return out;
    }

private:
    Indices places(Indices rows) const {
        for (Index& j : rows) j = std::lower_bound(used_.begin(), used_.end(), j) - used_.begin();
        return rows;
    }

    /// Turns the held-out features into their coordinates in the path's basis, about the training means.
    void project() {
        for (Index k = 0; k < length(used_); ++k) x_.col(k).array() -= state_.x_mean[used_[k]];
        const Indices columns = places(state_.rows);
        x_ = combine(Columns(x_, columns), state_.basis, run_);
    }

    const SparseModel& refitted(Refitter& refitter, const SparseModel& model) {
        const Matrix pattern = (model.values.array() != 0).cast<double>();
        if (last_.intercept.size() == 0 || model.rows != last_.rows || pattern != pattern_)
            last_ = refitter.refit(model);
        pattern_ = pattern;
        return last_;
    }

    const Path& path_;
    const PathState& state_;
    const Vector& spread_;
    bool refit_;
    Runtime& run_;
    Indices used_;
    Matrix x_;
    Matrix y_;
    Matrix weights_;
    std::optional<Refitter> refitter_;
    SparseModel last_;
    Matrix pattern_;
};

}  // namespace multisel::detail
