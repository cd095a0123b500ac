// Values that the other targets of their row contradict.
//
// The likelihood takes each target's noise given the others'. Where those nearly determine it, as water does fat in
// meat, a slip that is tame by itself can outweigh all the other rows. So each residual is also judged by its
// distribution given the rest of its row.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/core/detail/linalg/products.hpp"
#include "multisel/core/detail/ranking.hpp"
#include "multisel/posterior/detail/data/residual_row.hpp"
#include "multisel/posterior/detail/data/robust_spread.hpp"

namespace multisel::detail {

class Contradictions {
public:
    /// Each target's residuals in its robust standard deviations, and NaN where they are unknown. Afterwards those, and
    /// the contradicted ones, are what the rest of their row leads one to expect; or NaN if the target has no partner.
    Matrix scores;
    std::vector<Indices> rows;  ///< Of each target's contradicted values, sorted.

    /// `dfs` has the degrees of freedom of each target's residuals, and zero for those that are not to be judged.
    Contradictions(Matrix given, const Vector& dfs, Runtime& run) : scores(std::move(given)), rows(dfs.size()) {
        const Indices targets = nonzero_rows(dfs);
        if (length(targets) < 2) return;
        for (Index i = 0; i < scores.rows(); ++i) {
            if (any_of(targets, [&](Index t) { return !std::isnan(scores(i, t)); })) samples_.push_back(i);
        }
        for (Index k = 0, count = std::min(most_for_covariance, length(samples_)); k < count; ++k)
            for_covariance_.push_back(samples_[k * length(samples_) / count]);
        const double df = std::min(take(dfs, targets).minCoeff(), as_double(most_for_covariance));
        const std::vector<Indices> all = blocks(targets, std::min(largest_block, static_cast<Index>(df / 4)), run);
        run.parallel_for(length(all), product(scores.size(), 100), [&](Index b) {
            if (length(all[b]) > 1) judge(all[b], take(dfs, all[b]).minCoeff() - as_double(all[b].size()), run);
        });
    }

private:
    static constexpr Index most_for_covariance = 1000;
    static constexpr Index largest_block = 32;

    /// The targets that are judged together: all, if they are few. Otherwise each joins its closest, the closest first.
    std::vector<Indices> blocks(const Indices& targets, Index largest, Runtime& run) const {
        constexpr Index compared = 1024;
        constexpr double least_correlation = 0.6;
        if (length(targets) <= largest) return {targets};
        Indices closest(targets.size());
        Vector closeness = Vector::Zero(length(targets));
        for (Index first = 0; first < length(targets); first += compared) {
            Matrix some = Matrix::Zero(padded(length(for_covariance_)), std::min(compared, length(targets) - first));
            for (Index t = 0; t < some.cols(); ++t) {
                for (Index k = 0; k < length(for_covariance_); ++k) {
                    const double score = scores(for_covariance_[k], targets[first + t]);
                    some(k, t) = std::isnan(score) ? 0.0 : score;
                }
            }
            const Matrix products = gram(some, run);
            for (Index t = 0; t < some.cols(); ++t) {
                for (Index s = 0; s < some.cols(); ++s) {
                    const double squared = square(products(s, t)) / (products(s, s) * products(t, t));
                    if (s == t || !(squared > closeness[first + t])) continue;
                    closeness[first + t] = squared;
                    closest[first + t] = first + s;
                }
            }
        }
        Indices block_of = index_range(0, length(targets));
        std::vector<Indices> out(targets.size());
        for (const Index k : block_of) out[k] = {k};
        for (const Index k : ranking(closeness, length(targets))) {
            const Index into = block_of[closest[k]];
            const Index from = block_of[k];
            if (closeness[k] < square(least_correlation) || into == from ||
                length(out[into]) + length(out[from]) > largest)
                continue;
            for (const Index moved : std::exchange(out[from], {})) {
                out[into].push_back(moved);
                block_of[moved] = into;
            }
        }
        for (Indices& block : out) {
            for (Index& k : block) k = targets[k];
        }
        return out;
    }

    /// Whether these targets are complete, and none has a residual that comes close to the limit. Several wild ones
    /// would hide each other, so the doubtful ones do not count in the spread. It takes a tenth of the time of judging
    /// them.
    bool are_plainly_tame(const Indices& targets, Runtime& run) const {
        constexpr double margin = 0.9;  // Both limits are this share of those in the full judgement.
        const Index q = length(targets);
        const Index n = length(samples_);
        Matrix own = Matrix::Zero(padded(n), q);
        for (Index t = 0; t < q; ++t) {
            for (Index k = 0; k < n; ++k) {
                own(k, t) = scores(samples_[k], targets[t]);
                if (std::isnan(own(k, t))) return false;
            }
        }
        const Matrix precision = precision_from(gram(own, run, false), as_double(n));
        const Matrix pulls = combine(own, precision, run);
        for (Index t = 0; t < q; ++t) {
            double largest = 0;
            double tame = 0;
            for (Index k = 0; k < n; ++k) {
                const double squared = square(pulls(k, t)) / precision(t, t);
                largest = std::max(largest, squared);
                tame += squared < square(margin * limit_of_doubt) ? squared : 0.0;
            }
            if (largest > square(margin * limit_of_tame) * tame / as_double(n)) return false;
        }
        return true;
    }

    /// From the cross-products of this many rows.
    static Matrix precision_from(const Matrix& products, double rows) {
        return inverse_of(plus_identity(products / (rows + 1), own_variance(rows)));
    }

    /// By expectation and maximization, in which a residual that is at all doubtful counts as missing.
    Matrix precision_of(const Indices& targets, Runtime& run) const {
        constexpr int most_steps = 40;
        constexpr double settled = 0.02;
        const Index q = length(targets);
        const Vector limits = Vector::Constant(q, limit_of_doubt);
        Matrix out = Matrix::Identity(q, q);
        Vector filled(q);
        for (int step = 0; step < most_steps; ++step) {
            run.poll();
            Matrix next = Matrix::Zero(q, q);
            ResidualRow row(out);
            for (const Index i : for_covariance_) {
                row.read(scores, i, targets);
                if (step > 0) row.set_aside(limits);
                for (Index t = 0; t < q; ++t) filled[t] = row.filled(t);
                for (Index t = 0; t < q; ++t) add_scaled(&next(0, t), filled[t], filled.data(), q);
                for (const Index t : row.unknown()) {
                    for (const Index s : row.unknown()) next(s, t) += row.covariance_of_unknown(s, t);
                }
            }
            next = precision_from(next, as_double(for_covariance_.size()));
            double moved = 0;
            for (Index t = 0; t < q; ++t) moved = std::max(moved, std::abs(next(t, t) / out(t, t) - 1));
            out = next;
            if (step > 0 && moved < settled) break;
        }
        return out;
    }

    void judge(const Indices& targets, double df, Runtime& run) {
        if (df < least_df_to_judge || are_plainly_tame(targets, run)) return;
        const Index q = length(targets);
        const Matrix precision = precision_of(targets, run);
        ResidualRow row(precision);
        std::vector<std::vector<double>> surprises(q);
        for (const Index i : for_covariance_) {
            row.read(scores, i, targets);
            for (Index t = 0; t < q; ++t) {
                if (row.knows(t)) surprises[t].push_back(row.surprise(t));
            }
        }
        Vector limits = Vector::Constant(q, infinity);
        for (Index t = 0; t < q; ++t) {
            if (!surprises[t].empty()) limits[t] = limit_of_tame_at(df) * std::max(1.0, robust_spread(surprises[t]));
        }
        Vector own(q);
        for (const Index i : samples_) {
            if (i % 1024 == 0) run.poll();
            row.read(scores, i, targets);
            own = limits * row.width();
            for (const Index t : row.set_aside(own)) rows[targets[t]].push_back(i);
            for (const Index t : row.unknown()) scores(i, targets[t]) = row.filled(t);
        }
        for (const Index t : targets) {
            if (as_double(rows[t].size()) > most_wild_share * df) rows[t].clear();
        }
    }

    Indices samples_;
    Indices for_covariance_;
};

}  // namespace multisel::detail
