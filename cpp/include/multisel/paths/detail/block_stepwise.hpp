// Stepwise selection of groups, with missing values in Y, or in both directions. Plain forward and backward selection
// have faster kernels of their own.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/constraints/constraints.hpp"
#include "multisel/core/detail/linalg/row_norm.hpp"
#include "multisel/core/detail/path_builder.hpp"
#include "multisel/core/detail/prepare/groups.hpp"
#include "multisel/core/detail/prepare/reduce_targets.hpp"
#include "multisel/paths/detail/block_fit.hpp"

namespace multisel::detail {

class BlockStepwise {
public:
    /// Groups are scored by `norm` of their correlations or, without one, by the fall in RSS.
    BlockStepwise(const Problem& problem, const std::vector<Span>& spans, const Indices& labels,
                  std::optional<RowNorm> norm, const Constraints& constraints, Runtime& run)
        : problem_(problem),
          groups_(columns_by_group(labels, problem.p())),
          norm_(norm),
          constraints_(constraints),
          run_(run) {
        for (const Span& span : spans) fits_.emplace_back(problem, span, groups_, run);
        for (Index g = 0; g < length(groups_); ++g) {
            const Role role = problem.roles[groups_[g][0]];
            const bool constant = take(problem.x.norm, groups_[g]).isZero(0);
            if (role == Role::free && !constant) free_.push_back(g);
            if (role != Role::included) continue;
            constraints.require_may_join(chosen_, g, groups_[g][0]);
            require_independent(add(g), groups_[g][0]);
        }
        forced_ = length(chosen_);
    }

    /// With `floating`, each add is followed by drops for as long as they beat the best model yet seen of the smaller
    /// size (Pudil, Novovičová and Kittler 1994). The path has the best of each size.
    Path forward(Index limit, bool floating) {
        require_room(limit);
        record();
        std::string status;
        while (status.empty()) {
            run_.report(as_double(chosen_.size()), as_double(std::min(limit, forced_ + length(free_))));
            const Index best = exact() ? -1 : best_add();
            if (best < 0) {
                status = constraints_.any() && !exact() && !fits_[0].span().full()
                             ? constraints_.limiting(chosen_, length(groups_))
                             : "complete";
            } else if (length(chosen_) == limit) {
                status = "max_features";
            } else if (add(best)) {
                record();
                while (floating && length(chosen_) > forced_ + 1 && drop(true)) record();
            } else {
                chosen_.pop_back();
                free_.erase(std::find(free_.begin(), free_.end(), best));
            }
        }
        return path(false, limit, status);
    }

    Path backward(Index limit) {
        require_room(limit);
        for (const Index g : free_) {
            run_.poll();
            if (!add(g)) chosen_.pop_back();
        }
        record();
        for (const double total = as_double(chosen_.size()); length(chosen_) > forced_; record()) {
            run_.report(total - as_double(chosen_.size()), total);
            drop(false);
        }
        Path out = path(true, limit, "complete");
        // The last to be dropped come first.
        out.order.clear();
        for (Index k = out.size() - 1; k >= 0; --k) {
            const PathState& state = out.detail_state;
            for (Index i = state.starts[k]; i < state.starts[k + 1]; ++i) {
                if (std::count(out.order.begin(), out.order.end(), state.rows[i]) == 0)
                    out.order.push_back(state.rows[i]);
            }
        }
        return out;
    }

private:
    /// Scores this close are equal.
    static constexpr double tie = 1e-10;

    void require_room(Index limit) const {
        require(forced_ <= limit, "max_features must be at least the ", forced_, " features in include; found ", limit);
    }

    double rss() const {
        double sum = problem_.leftover.sum();
        for (const BlockFit& fit : fits_) sum += fit.residual().squaredNorm();
        return sum;
    }

    bool exact() const { return rss() - problem_.leftover.sum() <= problem_.y.floor.squaredNorm(); }

    bool add(Index g) {
        bool any = false;
        for (BlockFit& fit : fits_) any = fit.add(g) || any;
        chosen_.push_back(g);
        return any;
    }

    Index best_add() {
        Indices open;
        for (const Index g : free_) {
            if (!contains(chosen_, g) && constraints_.may_join(chosen_, g)) open.push_back(g);
        }
        Vector scores = Vector::Constant(length(open), -1);
        Matrix e(norm_ ? problem_.p() : 0, problem_.q());
        for (BlockFit& fit : fits_) {
            const Vector gains = fit.gains(open);
            for (Index k = 0; k < gains.size(); ++k)
                scores[k] = gains[k] >= 0 ? std::max(scores[k], 0.0) + gains[k] : scores[k];
            const Matrix own = norm_ ? fit.correlations() : Matrix();
            for (Index k = 0; k < own.cols(); ++k) e.col(fit.span().targets[k]) = own.col(k);
        }
        Index best = -1;
        for (Index k = 0; k < scores.size(); ++k) {
            if (scores[k] < 0) continue;
            if (norm_) scores[k] = 0;
            for (Index i = 0; norm_ && i < length(groups_[open[k]]); ++i)
                scores[k] += square((*norm_)(e.row(groups_[open[k]][i])));
            if (best < 0 || scores[k] > scores[best] * (1 + tie)) best = k;
        }
        return best < 0 ? -1 : open[best];
    }

    /// Drops the group that costs least; with `only_to_gain`, if that beats the best of the smaller size.
    bool drop(bool only_to_gain) {
        Vector costs = Vector::Zero(length(chosen_));
        for (const BlockFit& fit : fits_) costs += fit.costs(chosen_);
        // Among equal costs the highest index goes, so that the lowest stays in.
        const double bar = costs.tail(costs.size() - forced_).minCoeff() * (1 + tie) + problem_.y.floor.squaredNorm();
        Index out = -1;
        for (Index k = forced_; k < costs.size(); ++k) {
            if (costs[k] <= bar && (out < 0 || chosen_[k] > chosen_[out])) out = k;
        }
        const double before = only_to_gain ? best_.at(length(chosen_) - 1).point.rss.sum() * (1 - 100 * tie) : infinity;
        if (!(rss() + costs[out] + problem_.y.floor.squaredNorm() < before)) return false;
        const Index dropped = chosen_[out];
        chosen_.erase(chosen_.begin() + out);
        for (BlockFit& fit : fits_) fit.refit(chosen_);
        // A gain that only rounding promised must not come back, or the search could cycle.
        if (!(rss() < before)) free_.erase(std::find(free_.begin(), free_.end(), dropped));
        return true;
    }

    /// Keeps the current model, if it is the best of its size.
    void record() {
        const auto known = best_.find(length(chosen_));
        if (known != best_.end() && known->second.point.rss.sum() <= rss()) return;
        Record entry{{as_double(chosen_.size()), {}, {}, {}, {}, Vector(problem_.q())},
                     Matrix(problem_.height(), problem_.q())};
        PathPoint& point = entry.point;
        for (const BlockFit& fit : fits_)
            point.rows.insert(point.rows.end(), fit.span().features.begin(), fit.span().features.end());
        point.rows = checked_columns("features", std::move(point.rows), problem_.p());
        point.w.setZero(length(point.rows), problem_.q());
        for (const BlockFit& fit : fits_) {
            const Span& span = fit.span();
            span.put_coefficients(fit.y(), point.rows, point.w, point.level);
            for (Index k = 0; k < length(span.targets); ++k)
                entry.residual.col(span.targets[k]) = fit.residual().col(k);
        }
        point.rss = problem_.rss(entry.residual);
        best_[length(chosen_)] = std::move(entry);
    }

    Path path(bool falling, Index limit, const std::string& status) {
        std::vector<const Record*> records;
        for (const auto& [size, entry] : best_) {
            if (size <= limit) records.push_back(&entry);
        }
        if (falling) std::reverse(records.begin(), records.end());
        const Problem& whole = problem_.reported();
        PathBuilder points(whole);
        Matrix before;
        for (Index k = 0; k < length(records); ++k) {
            PathPoint point = records[k]->point;
            Matrix residual = for_all_targets(problem_, records[k]->residual, run_);
            point.w = for_all_targets(problem_, point.w, run_);
            point.rss = whole.rss(residual);
            if (problem_.unreduced) point.level.resize(0);
            point.bend = column_squares(residual - (k > 0 ? before : residual));
            before = std::move(residual);
            points.add(std::move(point));
        }
        return points.listed(status, run_);
    }

    struct Record {
        PathPoint point;
        Matrix residual;
    };

    const Problem& problem_;
    std::vector<Indices> groups_;
    std::optional<RowNorm> norm_;
    const Constraints& constraints_;
    Runtime& run_;
    std::vector<BlockFit> fits_;
    Indices free_;
    Indices chosen_;  ///< The forced groups first.
    Index forced_ = 0;
    std::map<Index, Record> best_;  ///< By size.
};

}  // namespace multisel::detail
