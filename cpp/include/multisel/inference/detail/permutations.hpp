// The largest |t| of each family of tests when the rows of Y are permuted (Westfall and Young 1993).
//
// It is the residuals on the covariates that are permuted, and they are fitted to those again (Freedman and Lane 1983).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "multisel/core/detail/random.hpp"
#include "multisel/inference/detail/scan.hpp"

namespace multisel::detail {

/// Permuted targets lie side by side in panels, row after row, so that a product with them needs no sum across lanes.
/// A panel by this many features fills the register file.
inline constexpr int panel_packs = 3;
inline constexpr Index panel_width = panel_packs * lanes;
inline constexpr int features_at_once = lanes == 8 ? 8 : 4;

/// Raises `top` to the largest magnitude of scale_j * x_j'y over the features, for each column y of a panel.
inline void raise_maxima(const Matrix& x, const double* scales, const double* panel, double* top) {
    for (Index first = 0; first < x.cols(); first += features_at_once) {
        std::array<const double*, features_at_once> columns{};
        for (int j = 0; j < features_at_once; ++j) columns[j] = &x.coeffRef(0, std::min(first + j, x.cols() - 1));
        std::array<Pack, std::size_t{features_at_once} * panel_packs> sums{};
        const double* row = panel;
        for (Index i = 0, height = x.rows(); i < height; ++i, row += panel_width) {
            const std::array<Pack, panel_packs> y{load(row), load(row + lanes), load(row + 2 * lanes)};
            MULTISEL_DETAIL_UNROLL
            for (int k = 0; k < features_at_once * panel_packs; ++k)
                sums[k] = fused(y[k % panel_packs], splat(columns[k / panel_packs][i]), sums[k]);
        }
        MULTISEL_DETAIL_UNROLL
        for (int k = 0; k < features_at_once * panel_packs; ++k) {
            const Pack scale = splat(scales[std::min(first + k / panel_packs, x.cols() - 1)]);
            store(top + k % panel_packs * lanes,
                  larger(load(top + k % panel_packs * lanes), scale * magnitude(sums[k])));
        }
    }
}

class Permuter {
public:
    Permuter(AssociationBlocks& blocks, const Data& data, const AssociationOptions& options, Runtime& run)
        : blocks_(blocks), run_(run), count_(options.n_permutations), seed_(options.random_state) {
        require(data.moments == nullptr, "correction='permutation' needs the rows; Moments do not hold them");
        require(all_zero_or_one(options.sample_weight),
                "correction='permutation' needs sample_weight of 0 or 1, since it moves whole rows; repeat the rows "
                "instead");
        require(count_ >= 1 && options.alpha * (as_double(count_) + 1) >= 1 - 1e-12, "n_permutations must be at least ",
                std::ceil(1 / options.alpha - 1 - 1e-9), " for any p-value to reach alpha=", options.alpha, "; found ",
                count_);
        require_memory(product(count_, blocks.families()), "the maxima of the permutations", "lower n_permutations");
    }

    /// Permutations by families, each column in rising order.
    Matrix maxima() {
        out_.setZero(count_, blocks_.families());
        const Index at_once = std::max<Index>(1, most_numbers / blocks_.y().values.size());
        const Index passes = ceil_div(count_, at_once);
        for (Index pass = 0; pass < passes; ++pass) {
            fill_panels(pass * at_once, std::min(at_once, count_ - pass * at_once));
            Matrix top = Matrix::Zero(panel_width, length(panels_));
            std::mutex sharing;
            blocks_.each(
                [&](Index, Index, const AssociationBlocks::Block& stats) {
                    const Matrix own = block_maxima(stats);
                    const std::scoped_lock lock(sharing);
                    top = top.cwiseMax(own);
                },
                pass, passes, top.size());
            record(top);
        }
        for (Index f = 0; f < out_.cols(); ++f) std::sort(&out_(0, f), &out_(0, f) + count_);
        return std::move(out_);
    }

private:
    /// The permuted targets that are held at a time: 128 MB. Each lot takes a pass over X.
    static constexpr Index most_numbers = 16000000;

    /// Columns `begin` to `end` of a span's targets under permutation 0, then under permutation 1, and so on.
    struct Panel {
        const Span* span;
        Index begin;
        Index end;
    };

    void fill_panels(Index first, Index count) {
        panels_.clear();
        for (const Span& span : blocks_.spans()) {
            const Index end = (first + count) * length(span.targets);
            for (Index begin = first * length(span.targets); begin < end; begin += panel_width)
                panels_.push_back({&span, begin, std::min(end, begin + panel_width)});
        }
        const Index height = blocks_.y().values.rows();
        require_memory(product(height, panel_width, panels_.size()), "the permuted targets",
                       "test fewer targets at a time");
        values_.resize(height * panel_width, length(panels_));
        prefer_huge_pages(values_);
        run_.parallel_for(length(panels_), 8 * as_double(values_.size()), [&](Index k) {
            const Matrix y = permuted(panels_[k]);
            for (Index i = 0; i < height; ++i) {
                for (Index c = 0; c < panel_width; ++c) values_(i * panel_width + c, k) = y(i, c);
            }
        });
    }

    /// A panel's columns, outside the span and of unit length. A target with missing values follows each cycle of the
    /// permutation on to its next observed row, which permutes its own rows uniformly.
    Matrix permuted(const Panel& panel) const {
        const Span& span = *panel.span;
        const Index n = blocks_.problem().rows.count;
        const Matrix& y = blocks_.y().values;
        Matrix out = Matrix::Zero(y.rows(), panel_width);
        std::vector<char> missing(n);
        for (const Index i : span.missing()) missing[i] = 1;
        Indices order;
        for (Index c = panel.begin; c < panel.end; ++c) {
            if (c == panel.begin || c % length(span.targets) == 0) {
                order = index_range(0, n);
                Random(seed_, {c / length(span.targets)}).shuffle(order);
            }
            const Index t = span.targets[c % length(span.targets)];
            for (Index i = 0; i < n; ++i) {
                if (missing[i] != 0) continue;
                Index from = order[i];
                while (missing[from] != 0) from = order[from];
                out(i, c - panel.begin) = y(from, t);
            }
        }
        out = span.outside(std::move(out));
        Vector lengths = column_squares(out).cwiseSqrt();
        for (double& length : lengths) length = length > dependence_tolerance ? 1 / length : 0.0;
        return scale_cols(std::move(out), lengths);
    }

    Matrix block_maxima(const AssociationBlocks::Block& stats) const {
        Matrix top = Matrix::Zero(panel_width, length(panels_));
        Vector scales(stats.r.rows());
        for (Index k = 0; k < length(panels_); ++k) {
            run_.poll();
            const Span* span = panels_[k].span;
            for (Index i = 0; (k == 0 || span != panels_[k - 1].span) && i < scales.size(); ++i) {
                const double length = stats.length_for(i, span->targets[0]);
                scales[i] = length > 0 ? 1 / length : 0.0;
            }
            raise_maxima(stats.x.values, scales.data(), &values_.coeffRef(0, k), &top(0, k));
        }
        return top;
    }

    void record(const Matrix& top) {
        for (Index k = 0; k < length(panels_); ++k) {
            const Indices& targets = panels_[k].span->targets;
            for (Index c = panels_[k].begin; c < panels_[k].end; ++c) {
                const Index t = targets[c % length(targets)];
                const double r = top(c - panels_[k].begin, k);
                // Rounding cannot tell a correlation this close to 1 from an exact fit.
                const double value =
                    r > 1 - 1e-9 ? infinity : r * std::sqrt(std::max(blocks_.df(t), 0.0) / (1 - r * r));
                double& largest = out_(c / length(targets), blocks_.family(t));
                largest = std::max(largest, blocks_.df(t) > 0 ? value : 0.0);
            }
        }
    }

    AssociationBlocks& blocks_;
    Runtime& run_;
    Index count_;
    std::uint64_t seed_;
    std::vector<Panel> panels_;
    Matrix values_;  ///< A column for each panel.
    Matrix out_;
};

/// The share of the permutations, with the data as one of them, whose maximum reaches |t|. A tie within rounding
/// counts.
inline double permutation_p(const Matrix& maxima, Index family, double t) {
    const double* sorted = &maxima.coeffRef(0, family);
    const Index under = std::lower_bound(sorted, sorted + maxima.rows(), std::abs(t) * (1 - 1e-6)) - sorted;
    return as_double(1 + maxima.rows() - under) / as_double(1 + maxima.rows());
}

/// The pairs whose p-value by permutation is at most alpha, as one list in the order of the cells.
inline std::vector<Rejected> reject_by_permutation(AssociationBlocks& blocks, const Matrix& maxima, double alpha) {
    const auto reached = static_cast<Index>(alpha * as_double(maxima.rows() + 1) + 1e-9);
    Vector least(blocks.q());
    for (Index t = 0; t < blocks.q(); ++t)
        least[t] = maxima(std::max<Index>(0, maxima.rows() - reached), blocks.family(t));
    std::vector<Rejected> out;
    for (const std::vector<Candidate>& block : screen_pairs(blocks, least)) {
        for (const Candidate& pair : block) {
            const Index t = pair.cell / blocks.p();
            const double adjusted = permutation_p(maxima, blocks.family(t), pair.t);
            if (adjusted <= alpha) out.push_back({pair, two_sided_p(pair.t, blocks.df(t)), adjusted});
        }
    }
    std::sort(out.begin(), out.end(), [](const Rejected& a, const Rejected& b) { return a.pair.cell < b.pair.cell; });
    return out;
}

}  // namespace multisel::detail
