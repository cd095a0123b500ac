// From the chains' tallies to the averages, and to what is kept for later questions.
#pragma once

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "multisel/core/model.hpp"
#include "multisel/posterior/detail/sampling/outcome.hpp"
#include "multisel/posterior/detail/summary/record.hpp"

namespace multisel::detail {

class Summary {
public:
    Summary(const SubsetSpace& space, Outcome outcome, Runtime& run)
        : space_(space),
          outcome_(std::move(outcome)),
          run_(run),
          draws_(product(outcome_.tallies.size(), outcome_.tallies[0].draws.count())) {
        const Index q = space.y().cols();
        SumsByColumn sums;
        for (const Tally& tally : outcome_.tallies) {
            const SumsByColumn& own = tally.coefficients;
            for (Index k = 0; k < length(own.columns()); ++k) sums.of(own.columns()[k], q) += own[k];
        }
        rows_ = sums.columns();
        sort(rows_);
        w_.resize(length(rows_), q);
        for (Index i = 0; i < w_.rows(); ++i) w_.row(i) = sums.of(rows_[i], q) / draws_;
        average_fillings();
        fitted_ = combine(space.x(rows_), w_, run);
    }

    const Outcome& outcome() const { return outcome_; }

    /// The average on the prepared problem: the columns that some draw had, their coefficients, and its residuals.
    const Indices& columns() const { return rows_; }
    const Matrix& coefficients() const { return w_; }
    Matrix residuals() const { return y_ - fitted_; }

    /// For each column. An original has the probability of all its copies, and they have none.
    Vector inclusion_of_terms() const {
        Vector out = Vector::Zero(space_.problem.p());
        for (Index u = 0; u < length(space_.terms); ++u) {
            double sum = 0;
            for (const Tally& tally : outcome_.tallies) sum += tally.inclusion[u];
            for (const Index j : space_.terms[u]) out[j] = std::min(1.0, sum / draws_);
        }
        for (const Index j : space_.forced_columns()) out[j] = 1;
        return out;
    }

    Vector inclusion() const {
        const Vector of_terms = inclusion_of_terms();
        Vector out = of_terms;
        for (const Copy& copy : space_.copies) out[copy.column] = copy.share * of_terms[copy.original];
        return out;
    }

    Vector size_probabilities() const {
        const Index forced = length(space_.forced_terms);
        Vector out = Vector::Zero(forced + outcome_.slots + 1);
        for (const Tally& tally : outcome_.tallies) {
            for (const Index size : tally.draws.sizes) ++out[forced + size];
        }
        return out / draws_;
    }

    /// Copies share their original's coefficients, as they share its probability.
    Model mean() const {
        Indices rows = rows_;
        Indices from = index_range(0, length(rows_));
        std::vector<double> factors(rows_.size(), 1.0);
        for (const Copy& copy : space_.copies) {
            const Index at = std::lower_bound(rows_.begin(), rows_.end(), copy.original) - rows_.begin();
            if (at == length(rows_) || rows_[at] != copy.original) continue;
            if (copy.column == copy.original) {
                factors[at] = copy.share;
                continue;
            }
            rows.push_back(copy.column);
            from.push_back(at);
            factors.push_back(copy.sign * copy.share);
        }
        const Matrix w = scale_rows(take_rows(w_, from), Eigen::Map<const Vector>(factors.data(), length(factors)));
        CompactModel out = caller_model(space_.problem, rows, w, column_squares(y_ - fitted_) + lost_squares_);
        out.intercept += shifts_;
        return out.dense(space_.problem.p());
    }

    /// Of each target's residuals from the average: 3 for normal noise. Zero for a fit that is exact, and for Moments.
    Vector kurtosis() const {
        const RowWeights& rows = space_.problem.rows;
        Vector out = Vector::Zero(space_.problem.q());
        if (!space_.has_rows) return out;
        const bool compressed = space_.rows_of_x.size() > 0;
        const Matrix residual = compressed
                                    ? Matrix(space_.rows_of_y - combine(Columns(space_.rows_of_x, rows_), w_, run_))
                                    : Matrix(y_ - fitted_);
        for (Index t = 0; t < out.size(); ++t) {
            const double squares = residual.col(t).squaredNorm();
            // A prepared row is its residual times the root of its share.
            for (Index i = 0; i < rows.count && squares > exact_fit; ++i)
                out[t] +=
                    square(square(residual(i, t)) / squares) / (rows.share.size() > 0 ? rows.share[i] : 1 / rows.total);
        }
        return out;
    }

    /// All but its `x`; see `keep_features`.
    PosteriorRecord record(bool shared) const {
        const Vector inclusion = inclusion_of_terms();
        const Problem& problem = space_.problem;
        PosteriorRecord out;
        out.features = problem.p();
        out.forced = space_.forced_columns();
        keep_draws(out, shared);
        out.copy_shares.resize(length(space_.copies));
        for (const Copy& copy : space_.copies) {
            out.copy_shares[length(out.copies)] = copy.share;
            out.copies.push_back(copy.column);
            out.originals.push_back(copy.original);
        }
        keep_columns(out, inclusion);
        out.inclusion = take(inclusion, out.columns);
        out.x_mean = take(problem.x.mean, out.columns);
        out.x_scale = take(problem.x.scale, out.columns);
        out.y = y_;
        out.fitted = fitted_;
        out.y_mean = problem.y.mean + shifts_;
        out.y_scale = problem.y.scale;
        out.n = problem.n();
        out.samples = space_.samples;
        out.intercept = problem.intercept;
        out.noise_strength = outcome_.prior.strength;
        out.noise_scales = entry_products(outcome_.prior.scales, positive_ones(problem.y.spread)) + lost_squares_;
        out.left_out_pairs = outcome_.left_out_pairs;
        out.observed_shares = out.noise_shares = Vector::Ones(problem.q());
        return out;
    }

private:
    /// The share of a target's sum of squares that the least lambda leaves of an exact fit is far under this.
    static constexpr double exact_fit = 1e-10;
    /// Of each chain. In all they give a probability of 0.95 to about 0.003.
    static constexpr Index most_draws = 2000;
    /// All of X is kept up to this many numbers, 16 MB. Beyond that, this many of the most probable columns are, and
    /// up to four times as many while they have the `least_inclusion`: a signal can be spread over thousands.
    static constexpr double most_numbers = 2e6;
    static constexpr Index probable_columns = 1024;
    static constexpr double least_inclusion = 2e-4;

    /// Missing cells get their means over the draws.
    void average_fillings() {
        y_ = space_.y();
        lost_squares_ = shifts_ = Vector::Zero(y_.cols());
        if (outcome_.tallies[0].fillings == 0) return;
        y_.setZero();
        for (const Tally& tally : outcome_.tallies) {
            const double count = tally.fillings * as_double(outcome_.tallies.size());
            y_ += tally.filled / count;
            shifts_ += entry_products(tally.levels, space_.problem.y.scale) / count;
            lost_squares_ += tally.filled_squares / count;
        }
        lost_squares_ -= column_squares(y_);
        lost_squares_ = lost_squares_.cwiseMax(0.0);
    }

    /// Where the sampler had no sets of targets to draw, because only one target varies, each feature has that one.
    void keep_draws(PosteriorRecord& out, bool shared) const {
        const Index each = outcome_.tallies[0].draws.count();
        const Index kept = std::min(each, most_draws);
        out.chains = length(outcome_.tallies);
        std::vector<double> scales;
        std::map<Indices, Index> numbers;
        const Indices varying = nonzero_rows(space_.problem.y.norm);
        out.starts = {0};
        if (!shared) out.set_starts = {0};
        for (const Tally& tally : outcome_.tallies) {
            const Draws& draws = tally.draws;
            std::vector<const Indices*> sets(draws.numbers.size());
            for (const auto& [targets, number] : draws.numbers) sets[number] = &targets;
            for (Index k = 0; k < kept; ++k) {
                const Index d = k * each / kept;
                for (Index i = draws.starts[d]; i < draws.starts[d + 1]; ++i) {
                    out.members.push_back(draws.columns[i]);
                    scales.push_back(draws.scales[i]);
                    if (shared) continue;
                    const Indices& targets = sets.empty() ? varying : *sets[draws.sets[i]];
                    const auto [at, fresh] = numbers.try_emplace(targets, length(numbers));
                    out.sets.push_back(at->second);
                    if (!fresh) continue;
                    out.set_targets.insert(out.set_targets.end(), targets.begin(), targets.end());
                    out.set_starts.push_back(length(out.set_targets));
                }
                out.starts.push_back(length(out.members));
            }
        }
        out.scales = Eigen::Map<const Vector>(scales.data(), length(scales));
    }

    void keep_columns(PosteriorRecord& out, const Vector& inclusion) const {
        const bool all = product(space_.height(), space_.problem.p()) <= most_numbers;
        // A term by its number, and then a copy by its own after those.
        std::vector<std::pair<double, Index>> ranked;
        const Index terms = length(space_.terms);
        ranked.reserve(terms + length(space_.copies));
        for (Index u = 0; u < terms; ++u) ranked.emplace_back(-inclusion[space_.terms[u][0]], u);
        for (Index k = 0; k < length(space_.copies); ++k) {
            const Copy& copy = space_.copies[k];
            if (copy.column != copy.original) ranked.emplace_back(-copy.share * inclusion[copy.original], terms + k);
        }
        if (!all)
            std::partial_sort(ranked.begin(), ranked.begin() + std::min(length(ranked), 4 * probable_columns),
                              ranked.end());
        const Indices fitted = all ? Indices() : out.fitted_columns();
        Indices labels(space_.problem.p(), -1);
        Index kept = 0;
        const auto keep = [&](const Indices& term) {
            for (const Index j : term) labels[j] = term[0];
            kept += length(term);
        };
        for (const auto& [negated, u] : ranked) {
            const Index first = u < terms ? space_.terms[u][0] : space_.copies[u - terms].column;
            const Index room = probable_columns * (-negated >= least_inclusion ? 4 : 1);
            if (all || kept < room || std::binary_search(fitted.begin(), fitted.end(), first))
                keep(u < terms ? space_.terms[u] : Indices{first});
        }
        std::for_each(space_.forced_terms.begin(), space_.forced_terms.end(), keep);
        for (Index j = 0; j < length(labels); ++j) {
            if (labels[j] < 0) continue;
            out.columns.push_back(j);
            out.labels.push_back(labels[j]);
        }
    }

    const SubsetSpace& space_;
    Outcome outcome_;
    Runtime& run_;
    double draws_;
    Indices rows_;  ///< The columns that some draw had,
    Matrix w_;      ///< and the mean of their coefficients.
    Matrix fitted_;
    Matrix y_;
    Vector lost_squares_;  ///< What the missing cells vary about their means.
    Vector shifts_;        ///< What they add to the targets' means, in the caller's units.
};

/// Completes a record with its columns of the prepared X.
inline void keep_features(PosteriorRecord& record, Side x, Runtime& run) {
    const bool whole = x.is_dense() && length(record.columns) == x.count();
    record.x = whole ? std::move(x.values) : x.columns(record.columns, &run);
    const Index q = record.y.cols();
    if (!is_tall(record.x, 2 * q)) return;
    Matrix both(record.y.rows(), 2 * q);
    both.leftCols(q) = record.y;
    both.rightCols(q) = record.fitted;
    std::tie(record.x, both) = compressed_together(record.x, both, run);
    record.y = both.leftCols(q);
    record.fitted = both.rightCols(q);
}

}  // namespace multisel::detail
