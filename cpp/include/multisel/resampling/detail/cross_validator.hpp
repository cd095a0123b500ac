// Cross-validation: which parameters are compared, and what comes of their errors.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "multisel/resampling/cross_validation_types.hpp"
#include "multisel/resampling/detail/dealer.hpp"
#include "multisel/resampling/detail/factors.hpp"
#include "multisel/resampling/detail/growing_cap.hpp"
#include "multisel/resampling/detail/held_out.hpp"
#include "multisel/resampling/detail/join.hpp"
#include "multisel/resampling/detail/ladder.hpp"
#include "multisel/resampling/detail/validation_notes.hpp"

namespace multisel::detail {

inline void set_models(CrossValidation& found, CompactModel best, CompactModel one_se, Index p, bool dense) {
    const Spreads spreads = spreads_in(found.result);
    found.best = noted_model(best, p, spreads, {}, dense);
    found.one_se = noted_model(one_se, p, spreads, {}, dense);
    found.compact_best = std::move(best);
    found.compact_one_se = std::move(one_se);
}

class CrossValidator {
public:
    /// Deals the folds into `folds`, unless it has some already.
    CrossValidator(const Method& method, const Data& data, const CrossValidationOptions& options, FoldMoments& folds)
        : method_(method),
          data_(data),
          options_(options),
          run_(method.stage),
          curve_{{}, method.simplest_first},
          splits_(folds.splits),
          folds_(folds.folds) {
        measure_targets();
        if (!folds.splits.empty()) return;
        folds.splits = method.splits.empty() ? make_splits(method, data, options) : method.splits;
        folds.form(method, data, run_);
    }

    CrossValidation run() {
        const bool own_grid = method_.kind == Kind::penalties || (method_.kind == Kind::radii && options_.stop_early) ||
                              (method_.kind == Kind::sizes && (options_.stop_early || !method_.exhaustive));
        own_grid && !method_.grid ? climb() : follow();
        return report();
    }

private:
    using Kind = Method::Kind;

    /// The exact SVS path and small stagewise steps have thousands of points that differ by next to nothing.
    static constexpr Index most_points = 200;
    /// A path that may stop early is first run to this many features, and then further, by this factor each time.
    static constexpr Index first_cap = 48;
    static constexpr Index cap_growth = 3;
    /// On a grid of our own, a gap under this is no failure: at its small end rounding allows no less.
    static constexpr double close_enough = 1e-6;

    void measure_targets() {
        const Side y = prepare_targets(data_, method_.stage, run_).y;
        if (data_.condensed == nullptr) require_finite(data_.x, "X", 0, data_.features());
        spread_.resize(y.count());
        for (Index t = 0; t < spread_.size(); ++t)
            spread_[t] = y.spread[t] > 0 ? y.spread[t] : y.mean[t] != 0 ? std::abs(y.mean[t]) : 1.0;
    }

    Request on_all_rows(const Vector* grid, std::optional<Index> cap) {
        return {run_.threads(), [this](const Progress&) { return run_.poll(), true; }, grid, cap};
    }

    void fit_all_rows(const Vector* grid, std::optional<Index> cap) {
        out_.result = method_.fit(data_, on_all_rows(grid, cap));
        path_ = as_path(out_.result, data_.y->cols());
        require(path_.size() > 0, "sizes must allow some subset; none was found");
    }

    /// The parameters are the points of the fit on all rows.
    void follow() {
        const bool growing =
            options_.stop_early && method_.kind == Kind::knots && method_.capped && method_.simplest_first;
        const Index limit = method_.cap.value_or(data_.features());
        GrowingCap{growing ? first_cap + length(method_.stage.include) : limit, cap_growth, limit}.until(
            [&](Index reach) {
                const bool own_cap = reach < limit;
                const std::optional<Index> cap = own_cap ? reach : method_.cap;
                fit_all_rows(method_.grid ? &*method_.grid : nullptr, cap);
                out_.points.clear();
                const Index count = method_.dense ? std::min(most_points, path_.size()) : path_.size();
                for (Index k = 0; k < count; ++k)
                    out_.points.push_back(
                        count == path_.size() ? k : std::lround(product(k, path_.size() - 1) / (most_points - 1)));
                curve_.points = score(take(path_.params, out_.points), cap);
                cut_short_ =
                    path_.status == "max_features" || path_.status == "max_steps" ||
                    (!method_.simplest_first && cap && as_double(*cap) == path_.params[0] && *cap < data_.features());
                if (own_cap && cut_short_ && curve_.turned(!method_.counted)) cut_short_ = false;
                return !cut_short_;
            });
    }

    /// The parameters are the rungs of a ladder, as far as the error has turned.
    void climb() {
        const Ladder ladder(method_, data_, on_all_rows(nullptr, {}), !options_.stop_early, spread_.maxCoeff(), run_);
        starts_.resize(splits_.size());
        bool ended = false;
        for (Vector rungs = ladder.next(curve_); rungs.size() > 0 && !ended; rungs = ladder.next(curve_)) {
            // Each stretch starts at the end of the last, from which the solvers go on.
            const Index known = std::min<Index>(1, length(curve_.points));
            Vector grid = Vector::Constant(known + rungs.size(), known > 0 ? curve_.points.back().param : 0.0);
            grid.tail(rungs.size()) = rungs;
            const CompactModel start = known > 0 ? point_of(path_, path_.size() - 1) : CompactModel();
            Fit stretch;
            std::vector<CurvePoint> points =
                score(method_.kind == Kind::sizes ? rungs : grid, {}, [&](Request request) {
                    request.grid = &grid;
                    request.cap = method_.cap;
                    request.start = known > 0 ? &start : nullptr;
                    stretch = method_.fit(data_, request);
                });
            curve_.points.insert(curve_.points.end(), points.end() - rungs.size(), points.end());
            known > 0 ? join(out_.result, stretch) : void(out_.result = std::move(stretch));
            path_ = as_path(out_.result, spread_.size());
            // Sizes beyond the rank have no model, and a cap ends the path.
            ended = path_.size() < length(curve_.points);
            curve_.points.resize(path_.size());
            cut_short_ = ended && method_.kind != Kind::sizes;
            ended = ended || curve_.turned(!method_.counted);
        }
        if (method_.kind == Kind::sizes)
            cut_short_ = method_.cap && path_.params[path_.size() - 1] == as_double(*method_.cap) && more_sizes();
        if (auto* path = std::get_if<GroupLassoPath>(&out_.result);
            path != nullptr && path->gaps.maxCoeff() <= close_enough) {
            path->status = cut_short_ ? "max_features" : "complete";
            path->notes.clear();
        }
        out_.points = index_range(0, path_.size());
    }

    /// Whether a larger subset than the largest that was fitted could exist.
    bool more_sizes() const {
        const double largest = path_.params[path_.size() - 1];
        return std::get<Subsets>(out_.result).unreachable.empty() &&
               largest < as_double(method_.terms(index_range(0, data_.features())));
    }

    std::vector<CurvePoint> score(const Vector& params, std::optional<Index> cap,
                                  const FunctionRef<void(const Request&)>& beside = {}) {
        const Index q = spread_.size();
        const Index folds = length(splits_);
        require_memory(product(params.size(), q, folds), "the errors of the folds", "use fewer folds or parameters");
        std::vector<Matrix> squares(params.size(), Matrix(q, folds));
        Matrix cells(q, folds);
        Matrix sizes(params.size(), folds);
        std::vector<std::vector<Indices>> supports(method_.loss ? params.size() : 0, std::vector<Indices>(folds));
        std::vector<std::string> statuses(folds);
        const bool gridded = method_.kind != Kind::knots;
        each_resample(
            method_, data_, splits_, "cv", run_,
            [&](Index f, const Resample& resample) {
                const CompactModel* start = starts_.empty() || curve_.points.empty() ? nullptr : &starts_[f];
                const Path path = resample.fit(gridded ? &params : nullptr, gridded ? std::nullopt : cap, start);
                if (!starts_.empty()) starts_[f] = point_of(path, path.size() - 1);
                statuses[f] = path.status;
                Runtime own(resample.request().threads());
                std::optional<HeldOut> held_out;
                if (!method_.loss) {
                    held_out.emplace(method_, resample, splits_[f], folds_[f], path, spread_, options_.refit, own);
                    cells.col(f) = held_out->cells();
                }
                for (Index k = 0; k < params.size(); ++k) {
                    own.poll();
                    const Between place(path.params, params[k] - (method_.counted ? resample.lost() : 0),
                                        method_.counted);
                    Indices support = support_at(path, method_, place.after);
                    sizes(k, f) = as_double(support.size());
                    if (held_out) {
                        squares[k].col(f) = held_out->squares(place);
                    } else {
                        supports[k][f] = std::move(support);
                    }
                }
            },
            beside, &folds_);
        for (const std::string& status : statuses) {
            if (status == "time_limit" || (status == "not_converged" && starts_.empty()) || status == "stalled")
                out_.fold_status = status;
        }
        const double widest = spread_.maxCoeff();
        const Vector scale =
            vector_of(q, [&](Index t) { return method_.stage.scale_y ? 1.0 : square(spread_[t] / widest); });
        std::vector<CurvePoint> out;
        for (Index k = 0; k < params.size(); ++k) {
            out.push_back(method_.loss ? method_.loss(method_, std::lround(params[k]), supports[k], run_)
                                       : pooled(squares[k], cells, scale, options_.repeats));
            out.back().param = params[k];
            out.back().size = sizes.row(k).mean();
        }
        return out;
    }

    /// Whether something beyond the caller's grid or cap might do better than the candidate at `best`.
    bool at_edge(Index best) const {
        const Index last = length(curve_.points) - 1;
        const double param = curve_.points[best].param;
        if (last == 0 || curve_.points[best].mean <= 1e-18) return false;
        if (best == (method_.simplest_first ? last : 0)) {
            if (cut_short_ || !method_.grid) return cut_short_;
            return method_.kind == Kind::sizes   ? more_sizes()
                   : method_.kind == Kind::radii ? path_.detail_state.highest < infinity
                                                 : param > 0;
        }
        if (best != 0 || !method_.grid) return false;
        if (method_.kind == Kind::sizes) return param > as_double(method_.terms(method_.stage.include));
        return method_.kind == Kind::radii ? param > 0 : path_.detail_state.highest < infinity;
    }

    CompactModel model(Index k) {
        CompactModel out = point_of(path_, out_.points[k]);
        if (options_.refit) out = Refitter(data_, method_.stage, out.rows, run_).refit(out);
        return out;
    }

    CrossValidation report() {
        const Index count = length(curve_.points);
        // The choice is made before the units go back in, since their square may overflow.
        const double unit = method_.stage.scale_y || method_.loss ? 1 : spread_.maxCoeff();
        out_.params = out_.mean = out_.standard_errors = Vector(count);
        out_.target_errors = out_.target_standard_errors = Matrix(count, spread_.size());
        for (Index k = 0; k < count; ++k) {
            const CurvePoint& point = curve_.points[k];
            out_.params[k] = point.param;
            out_.mean[k] = point.mean * unit * unit;
            out_.standard_errors[k] = point.error_of_mean * unit * unit;
            for (Index t = 0; t < spread_.size(); ++t) {
                out_.target_errors(k, t) = point.by_target[t] * spread_[t] * spread_[t];
                out_.target_standard_errors(k, t) = point.errors_by_target[t] * spread_[t] * spread_[t];
            }
            out_.n_features.push_back(length(support_at(path_, method_, out_.points[k])));
        }
        out_.best_index = curve_.best();
        const CurvePoint& least = curve_.points[out_.best_index];
        out_.one_se_index = curve_.simplest_under(least.mean + least.error_of_mean);
        const CompactModel best = model(out_.best_index);
        set_models(out_, best, out_.one_se_index == out_.best_index ? best : model(out_.one_se_index), data_.features(),
                   options_.dense);
        out_.at_edge = at_edge(out_.best_index);
        if (method_.kind != Kind::sizes || !method_.grid) drop_notes_on_sizes(out_.result);
        out_.notes = notes_on_validation(method_, out_, path_.status);
        return std::move(out_);
    }

    const Method& method_;
    const Data& data_;
    const CrossValidationOptions& options_;
    Runtime run_;
    ErrorCurve curve_;
    Vector spread_;  ///< Each target's root mean square, which is the unit of its errors.
    const std::vector<Holdout>& splits_;
    const std::vector<Fold>& folds_;
    std::vector<CompactModel> starts_;  ///< On a ladder, each fold's last model.
    Path path_;                         ///< The fit on all rows.
    bool cut_short_ = false;            ///< Whether the caller's cap ended it.
    CrossValidation out_;
};

}  // namespace multisel::detail
