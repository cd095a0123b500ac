// From the chains' tallies to the averages, and to what is kept for later questions.
#pragma once

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "multisel/core/model.hpp"
#include "multisel/posterior/detail/record.hpp"
#include "multisel/posterior/detail/sampler.hpp"

namespace multisel::detail {

class Summary {
public:
    Summary(const SubsetSpace& space, const Sampler& sampler, Runtime& run)
        : space_(space),
          sampler_(sampler),
          run_(run),
          draws_(product(sampler.tallies().size(), sampler.tallies()[0].draws.size())) {
        std::map<Index, Vector> sums;
        for (const Tally& tally : sampler.tallies()) {
            for (const auto& [column, sum] : tally.coefficients) {
                const auto [at, fresh] = sums.try_emplace(column, sum);
                if (!fresh) at->second += sum;
            }
        }
        Matrix scaled(length(sums), sampler.scaled().y.cols());
        for (const auto& [column, sum] : sums) {
            scaled.row(length(rows_)) = sum / draws_;
            rows_.push_back(column);
        }
        w_ = times(scaled, sampler.scaled().to_targets);
        fitted_ = combine(Columns(space.x(), rows_), w_, run);
    }

    Vector inclusion() const {
        Vector out = Vector::Zero(space_.problem.p());
        for (Index u = 0; u < length(space_.terms); ++u) {
            double sum = 0;
            for (const Tally& tally : sampler_.tallies()) sum += tally.inclusion[u];
            for (const Index j : space_.terms[u]) out[j] = std::min(1.0, sum / draws_);
        }
        for (const Index j : forced()) out[j] = 1;
        return out;
    }

    Vector size_probabilities() const {
        const Index forced = length(space_.forced_terms);
        Vector out = Vector::Zero(forced + sampler_.slots() + 1);
        for (const Tally& tally : sampler_.tallies()) {
            for (const Draw& draw : tally.draws) ++out[forced + length(draw.terms)];
        }
        return out / draws_;
    }

    Model mean() const {
        return caller_model(space_.problem, rows_, w_, column_squares(space_.y() - fitted_)).dense(space_.problem.p());
    }

    /// Of each target's residuals from the average: 3 for normal noise. Zero for a fit that is exact, and for Moments.
    Vector kurtosis() const {
        const RowWeights& rows = space_.problem.rows;
        Vector out = Vector::Zero(space_.problem.q());
        if (!space_.has_rows) return out;
        const bool compressed = space_.rows_of_x.size() > 0;
        const Matrix residual = compressed
                                    ? Matrix(space_.rows_of_y - combine(Columns(space_.rows_of_x, rows_), w_, run_))
                                    : Matrix(space_.y() - fitted_);
        for (Index t = 0; t < out.size(); ++t) {
            const double squares = residual.col(t).squaredNorm();
            // A prepared row is its residual times the root of its share.
            for (Index i = 0; i < rows.count && squares > exact_fit; ++i)
                out[t] +=
                    square(square(residual(i, t)) / squares) / (rows.share.size() > 0 ? rows.share[i] : 1 / rows.total);
        }
        return out;
    }

    PosteriorRecord record(const Vector& inclusion) const {
        const Problem& problem = space_.problem;
        PosteriorRecord out;
        out.features = problem.p();
        out.forced = forced();
        keep_draws(out);
        keep_columns(out, inclusion);
        out.inclusion = take(inclusion, out.columns);
        out.x_mean = take(problem.x.mean, out.columns);
        out.x_scale = take(problem.x.scale, out.columns);
        out.x.resize(problem.height(), length(out.columns));
        for (Index k = 0; k < out.x.cols(); ++k) out.x.col(k) = space_.x().col(out.columns[k]);
        Matrix both(problem.height(), 2 * problem.q());
        both << space_.y(), fitted_;
        if (is_tall(out.x, both)) std::tie(out.x, both) = compressed_together(out.x, both, run_);
        out.y = both.leftCols(problem.q());
        out.fitted = both.rightCols(problem.q());
        out.y_mean = problem.y.mean;
        out.y_scale = problem.y.scale;
        out.n = problem.n();
        out.samples = space_.samples;
        out.intercept = problem.intercept;
        out.noise_strength = sampler_.prior().strength;
        out.noise_scales = sampler_.prior().scales.cwiseProduct(problem.y.spread.cwiseSign());
        return out;
    }

private:
    /// The share of a target's sum of squares that the least lambda leaves of an exact fit is far under this.
    static constexpr double exact_fit = 1e-10;
    /// Of each chain. In all they give a probability of 0.95 to about 0.003.
    static constexpr Index most_draws = 2000;
    /// All of X is kept up to so many numbers, 16 MB. Beyond that, so many of the most probable columns are.
    static constexpr double most_numbers = 2e6;
    static constexpr Index probable_columns = 1024;

    Indices forced() const {
        Indices out;
        for (const Indices& term : space_.forced_terms) out.insert(out.end(), term.begin(), term.end());
        return out;
    }

    void keep_draws(PosteriorRecord& out) const {
        const Index each = length(sampler_.tallies()[0].draws);
        const Index kept = std::min(each, most_draws);
        out.chains = length(sampler_.tallies());
        out.lambdas.resize(out.chains * kept);
        out.starts.push_back(0);
        for (const Tally& tally : sampler_.tallies()) {
            for (Index k = 0; k < kept; ++k) {
                const Draw& draw = tally.draws[k * each / kept];
                out.members.insert(out.members.end(), out.forced.begin(), out.forced.end());
                for (const Index u : draw.terms)
                    out.members.insert(out.members.end(), space_.terms[u].begin(), space_.terms[u].end());
                out.lambdas[length(out.starts) - 1] = draw.lambda;
                out.starts.push_back(length(out.members));
            }
        }
    }

    void keep_columns(PosteriorRecord& out, const Vector& inclusion) const {
        Indices order = index_range(0, length(space_.terms));
        const bool all = as_double(space_.x().size()) <= most_numbers;
        if (!all) {
            std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
                return inclusion[space_.terms[a][0]] > inclusion[space_.terms[b][0]];
            });
        }
        const Indices fitted = all ? Indices() : out.fitted_columns();
        std::map<Index, Index> labels;
        const auto keep = [&](const Indices& term) {
            for (const Index j : term) labels[j] = term[0];
        };
        for (const Index u : order) {
            const Indices& term = space_.terms[u];
            if (all || length(labels) < probable_columns || std::binary_search(fitted.begin(), fitted.end(), term[0]))
                keep(term);
        }
        std::for_each(space_.forced_terms.begin(), space_.forced_terms.end(), keep);
        for (const auto& [column, label] : labels) {
            out.columns.push_back(column);
            out.labels.push_back(label);
        }
    }

    const SubsetSpace& space_;
    const Sampler& sampler_;
    Runtime& run_;
    double draws_;
    Indices rows_;  ///< The columns that some draw had,
    Matrix w_;      ///< and the mean of their coefficients.
    Matrix fitted_;
};

}  // namespace multisel::detail
