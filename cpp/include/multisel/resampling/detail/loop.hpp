// The one resampling loop: fit a method on some rows, and use it on the others.
#pragma once

#include <algorithm>
#include <atomic>
#include <stdexcept>

#include "multisel/resampling/detail/fold_moments.hpp"

namespace multisel::detail {

/// The method refused the training rows of some split, though it may accept all the rows.
class FoldError : public std::invalid_argument {
public:
    using std::invalid_argument::invalid_argument;
};

/// A method, fitted to the training rows of a split.
class Resample {
public:
    /// `condensed`, if set, stands for those rows.
    Resample(const Method& method, const Data& all, const Holdout& split, Request request,
             const Condensed* condensed = nullptr)
        : method_(method), data_(all), request_(std::move(request)), include_(method.stage.include) {
        data_.rows = &split.train;
        data_.weights = split.shares_rows() ? &split.train_weights : nullptr;
        data_.condensed = condensed;
        if (method.stage.missing_y) fill_unseen_targets();
        include_ = checked_columns("include", std::move(include_), all.features());
        release_constants();
        request_.include = &include_;
    }

    const Data& data() const { return data_; }
    const Request& request() const { return request_; }

    /// The targets of which these rows hold no value. They are fitted as constants.
    const Indices& unseen() const { return unseen_; }

    /// The forced terms that are constant on these rows, and so by how much every model is smaller.
    double lost() const { return static_cast<double>(method_.terms(method_.stage.include) - method_.terms(include_)); }

    Path fit(const Vector* grid, std::optional<Index> cap, const CompactModel* start = nullptr) const {
        return as_path(result(grid, cap, start), data_.y->cols());
    }

    /// The method's own result, without the columns in `exclude`.
    Fit result(const Vector* grid, std::optional<Index> cap, const CompactModel* start, Indices exclude = {}) const {
        Request own = request_;
        own.exclude = std::move(exclude);
        own.grid = grid;
        own.cap = cap;
        own.start = start;
        Vector sizes;
        if (method_.kind == Method::Kind::sizes && grid != nullptr) {
            // The smallest model is a fallback for sizes that these rows cannot reach.
            sizes.setConstant(grid->size() + 1, static_cast<double>(method_.terms(include_)));
            for (Index k = 0; k < grid->size(); ++k) sizes[k + 1] = (*grid)[k] - lost();
            own.grid = &sizes;
        }
        return method_.fit(data_, own);
    }

private:
    void fill_unseen_targets() {
        const MatrixView& y = *data_.y;
        for (Index t = 0; t < y.cols(); ++t) {
            if (all_of(*data_.rows, [&](Index i) { return std::isnan(y(i, t)); })) unseen_.push_back(t);
        }
        if (unseen_.empty()) return;
        filled_ = y;
        for (const Index t : unseen_) filled_.col(t).setZero();
        data_.y = &filled_view_.emplace(filled_);
    }

    void release_constants() {
        const auto varies = [&](Index j) {
            if (data_.condensed != nullptr) return data_.condensed->all.stats[j].rms > 0;
            const Matrix x = read_columns(data_.x, {j}, data_.weighted_rows(method_.stage));
            const double level = method_.stage.fit_intercept ? x(data_.rows->front()) : 0.0;
            return any_of(*data_.rows, [&](Index i) { return x(i) != level; });
        };
        const auto constant = [&](Index j) {
            for (Index other = 0; other < length(method_.stage.groups); ++other) {
                if (method_.stage.groups[other] == method_.stage.groups[j] && varies(other)) return false;
            }
            return !varies(j);
        };
        include_.erase(std::remove_if(include_.begin(), include_.end(), constant), include_.end());
    }

    const Method& method_;
    Data data_;
    Request request_;
    Indices include_;
    Indices unseen_;
    Matrix filled_;
    std::optional<MatrixView> filled_view_;
};

/// Calls `body(k, resample)` for each split, in parallel. `what` names the splits in an error. `beside`, if set, is one
/// more job for the same threads.
inline void each_resample(const Method& method, const Data& all, const std::vector<Holdout>& splits, const char* what,
                          Runtime& run, const FunctionRef<void(Index, const Resample&)>& body,
                          const FunctionRef<void(const Request&)>& beside = {},
                          const std::vector<Fold>* folds = nullptr) {
    const Index count = length(splits);
    // Each fit holds a copy of X. Where those would not fit side by side, or there are many more threads than
    // fits of some size, the threads work within one fit at a time instead.
    const bool condensed = folds != nullptr && all_of(*folds, [](const Fold& fold) { return fold.train.has_value(); });
    const double bytes = 8 * product(condensed ? all.x.cols() : all.x.rows(), all.x.cols());
    const bool side_by_side =
        bytes < 1e7 || (2 * count > run.threads() && 3 * bytes * run.threads() < available_memory());
    const Request request{side_by_side ? 1 : run.threads(), [&](const Progress&) { return run.poll(), true; }};
    std::atomic<Index> done{0};
    std::vector<std::string> errors(count);
    run.report(0, static_cast<double>(count));
    run.parallel_for(count + 1, side_by_side ? infinity : 0.0, [&](Index job) {
        if (job == 0) return beside ? beside(request) : void();
        const Index k = job - 1;
        try {
            const Condensed* own = folds != nullptr && (*folds)[k].train ? &*(*folds)[k].train : nullptr;
            body(k, Resample(method, all, splits[k], request, own));
        } catch (const std::invalid_argument& error) {
            errors[k] = error.what();
        }
        ++done;
        if (run.on_calling_thread()) run.report(static_cast<double>(done), static_cast<double>(count));
    });
    for (Index k = 0; k < count; ++k) {
        if (!errors[k].empty())
            throw FoldError(
                text("on the ", splits[k].train.size(), " training rows of split ", k, " of ", what, ": ", errors[k]));
    }
}

}  // namespace multisel::detail
