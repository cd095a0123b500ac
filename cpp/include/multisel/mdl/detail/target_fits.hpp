// A least-squares fit for each target on its own features, and what every other feature would save it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/core/detail/prepare/spans.hpp"
#include "multisel/core/model.hpp"
#include "multisel/mdl/detail/noise.hpp"

namespace multisel::detail {

class TargetFits {
public:
    /// `spans` hold what every model of their targets starts with.
    TargetFits(const Problem& problem, const std::vector<Span>& spans, const NoiseModel& noise, Runtime& run)
        : problem_(problem),
          run_(run),
          exact_likelihood_(noise.exact),
          spans_(problem.q(), spans[0]),
          residual_(problem.y.values) {
        require_memory(4 * product(problem.p(), problem.q()), "the correlations of features with targets",
                       "fit fewer targets at a time");
        keep_outside(spans, residual_);
        e_ = with_features(residual_);
        left_.resizeLike(e_);
        savings_.resizeLike(e_);
        for (const Span& span : spans) {
            Vector left = Vector::Zero(e_.rows());
            left.head(problem.p()) = span.left(problem.x);
            run.parallel_for(length(span.targets), 4 * product(left.size(), span.targets.size()), [&](Index k) {
                const Index t = span.targets[k];
                spans_[t] = span;
                left_.col(t) = left;
                update_savings(t);
            });
        }
    }

    /// Bits of data saved by giving a feature (row) to a target (column). Rows are padded.
    const Matrix& savings() const { return savings_; }
    const Matrix& residual() const { return residual_; }
    const Span& span(Index t) const { return spans_[t]; }

    /// Whether a target is fitted exactly. What is left of it is rounding, which has nothing to save.
    bool exact(Index t) const { return rss(t) <= square(problem_.y.floor[t]); }

    /// Gives each feature to its target. No target may come twice.
    void add(const std::vector<std::pair<Index, Index>>& cells) {
        Matrix directions(problem_.height(), length(cells));
        Indices targets;
        std::vector<double> along;
        for (const auto& [j, t] : cells) {
            run_.poll();
            const bool added = spans_[t].add(problem_.x, j);
            left_(j, t) = savings_(j, t) = 0;
            if (!added) continue;
            const auto z = spans_[t].basis().direction(spans_[t].basis().size() - 1);
            directions.col(length(targets)) = z;
            targets.push_back(t);
            along.push_back(dot(z.data(), &residual_(0, t), z.size()));
            add_scaled(&residual_(0, t), -along.back(), z.data(), z.size());
        }
        Matrix v = with_features(Columns(directions).slice(0, length(targets)));
        run_.parallel_for(length(targets), 8 * as_double(v.size()), [&](Index k) {
            const Index t = targets[k];
            add_scaled(&e_(0, t), -along[k], &v(0, k), v.rows());
            shorten(t, &v(0, k));
            update_savings(t);
        });
    }

    CompactModel model() const {
        Indices rows;
        for (const Span& own : spans_) rows.insert(rows.end(), own.features.begin(), own.features.end());
        rows = checked_columns("features", std::move(rows), problem_.p());
        Matrix w = Matrix::Zero(length(rows), problem_.q());
        Vector shift(problem_.q());
        for (Index t = 0; t < problem_.q(); ++t) {
            Vector level;
            const Matrix own = spans_[t].coefficients(problem_.y.values.col(t), level);
            shift[t] = level[0] * problem_.y.scale[t];
            for (Index i = 0; i < own.rows(); ++i)
                w(std::lower_bound(rows.begin(), rows.end(), spans_[t].features[i]) - rows.begin(), t) = own(i, 0);
        }
        CompactModel out = caller_model(problem_, rows, w, problem_.rss(residual_));
        out.intercept += shift;
        return out;
    }

private:
    /// X'B, with padded rows.
    Matrix with_features(const Columns& b) const {
        Matrix out(padded(problem_.p()), b.count);
        out.bottomRows(out.rows() - problem_.p()).setZero();
        problem_.x.cross_into(b, out.data(), out.rows(), run_);
        return out;
    }

    double rss(Index t) const {
        return dot(&residual_.coeffRef(0, t), &residual_.coeffRef(0, t), residual_.rows()) + problem_.leftover[t];
    }

    /// Takes each feature's part along a target's new direction off its length.
    void shorten(Index t, const double* along) {
        for (Index j = 0; j < left_.rows(); j += lanes) {
            const Pack before = load(&left_(j, t));
            const Pack after = before - load(along + j) * load(along + j);
            store(&left_(j, t), where_less(splat(0), before, after));
            // A squared length this small has lost its digits to the subtractions.
            const Pack imprecise = where_less(after, splat(1e-6), before);
            if (lane_max(imprecise) <= 0) continue;
            std::array<double, lanes> each;
            store(each.data(), imprecise);
            for (Index lane = 0; lane < lanes; ++lane) {
                if (each[lane] > 0) recompute(j + lane, t);
            }
        }
    }

    void recompute(Index j, Index t) {
        const Vector rest = spans_[t].outside(problem_.x.columns({j}));
        const double length = rest.norm();
        left_(j, t) = length > problem_.x.floor[j] ? square(length) : 0.0;
        e_(j, t) = dot(rest.data(), &residual_(0, t), rest.size());
    }

    void update_savings(Index t) {
        const Pack scale = splat(exact(t) ? 0.0 : bits_per_share(spans_[t].evidence()) / rss(t));
        Pack most = splat(0);
        for (Index j = 0; j < e_.rows(); j += lanes) {
            const Pack e = load(&e_(j, t));
            const Pack left = load(&left_(j, t));
            store(&savings_(j, t), where_less(splat(0), left, scale * e * e / left));
            most = larger(most, load(&savings_(j, t)));
        }
        const double bits = bits_per_share(spans_[t].evidence());
        // Features that leave nothing but their own rounding tie, as all do on a target's last degree of freedom.
        const double nearly_all = bits * (1 - 1e-7);
        const bool any = lane_max(most) > nearly_all;
        for (Index j = 0; any && j < problem_.p(); ++j) {
            if (savings_(j, t) > nearly_all && savings_(j, t) > bits * (1 - 1e-13 / std::min(left_(j, t), rss(t))))
                savings_(j, t) = bits;
        }
        for (Index j = 0; exact_likelihood_ && bits > 0 && j < problem_.p(); ++j)
            savings_(j, t) = bits * exact_share(savings_(j, t) / bits);
    }

    const Problem& problem_;
    Runtime& run_;
    bool exact_likelihood_;
    std::vector<Span> spans_;  ///< One for each target.
    Matrix residual_;
    Matrix e_;     ///< X'(residual)
    Matrix left_;  ///< Each feature's squared length outside each target's span; zero if it has none.
    Matrix savings_;
};

}  // namespace multisel::detail
