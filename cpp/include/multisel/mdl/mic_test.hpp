// Bonferroni-MIC and BH-MIC (Tomasik 2009, section 4.2): each feature alone against the empty model.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "multisel/core/detail/prepare/feature_blocks.hpp"
#include "multisel/core/detail/ranking.hpp"
#include "multisel/core/detail/rows/independent_rows.hpp"
#include "multisel/core/discoveries.hpp"
#include "multisel/mdl/detail/noise.hpp"

namespace multisel {

struct MicTestOptions : Options {
    std::string correction = "bh";   ///< Or "bonferroni".
    std::string coding = "partial";  ///< "partial", "full" or "independent".
    double bits_per_coef = 2;
    Matrix covariates{};              ///< n by c, in every model at no cost.
    std::string missing = "raise";    ///< Or "ignore": each target counts the rows where it is not NaN.
    double shrinkage = 1;             ///< From 1, a diagonal noise covariance, to 0, a full one.
    std::string likelihood = "step";  ///< Or "exact": the noise is estimated after a step, and not before it.
    bool auto_shrinkage = false;  ///< In place of `shrinkage`, estimate one from the residuals (Ledoit and Wolf 2004).
    Indices row_groups{};         ///< These two are as in PosteriorOptions.
    Kinship kinship{};
};

struct MicDiscoveries : Discoveries {
    Vector bits_saved;  ///< For each feature, before the cost of naming it; zero if it saves nothing.
    double shrinkage = 1;
    Vector kinship_share{};  ///< As in Posterior.
    Notes notes{};
};

namespace detail {

/// Which of `p` features are worth naming, given the positive savings of some of them.
class Naming {
public:
    Naming(bool together, Index p) : together_(together), p_(p), code_(p) {}

    /// Returns the positions in `savings` of the features to keep.
    Indices keep(const std::vector<double>& savings) const {
        Indices order = ranking(savings);
        double sum = 0;
        double best = 0;
        Index count = 0;
        for (Index r = 1; r <= length(order); ++r) {
            sum += savings[order[r - 1]];
            const double net =
                sum - (together_ ? subset_bits(code_, p_, r) : product(r, std::log2(static_cast<double>(p_))));
            if (net <= best) continue;
            best = net;
            count = r;
        }
        order.resize(count);
        return order;
    }

private:
    bool together_;
    Index p_;
    IntegerCode code_;
};

/// The features that save something, on one list that is corrected together.
struct Savers {
    Indices features;
    std::vector<double> bits;
    std::vector<Indices> targets;  ///< Not filled under independent coding, where a list is one target's.
};

inline void score_block(const Matrix& savings, Index first, const RowCode& code, std::vector<Savers>& lists,
                        Vector& bits_saved) {
    std::vector<double> row(savings.cols());
    for (Index i = 0; i < savings.rows(); ++i) {
        double bound = 0;
        for (Index t = 0; t < savings.cols(); ++t) {
            row[t] = savings(i, t);
            const double net = row[t] - code.bits_per_coef();
            if (net <= 0) continue;
            bound += net;
            if (code.coding() != Coding::independent) continue;
            lists[t].features.push_back(first + i);
            lists[t].bits.push_back(net);
        }
        if (code.coding() == Coding::independent) bits_saved[first + i] = bound;
        if (code.coding() == Coding::independent || bound <= code.least_naming()) continue;
        const RowCode::Choice choice = code.best(row);
        if (choice.bits <= 0) continue;
        bits_saved[first + i] = choice.bits;
        lists[0].features.push_back(first + i);
        lists[0].bits.push_back(choice.bits);
        lists[0].targets.push_back(largest_savings(savings.row(i), choice.count));
    }
}

/// The same under correlated noise. Every residual moves along the feature itself, by its correlation `r` with it.
inline void score_block(const Matrix& r, Index first, const RowCode& code, const CorrelatedNoise& noise, double n,
                        Savers& list, Vector& bits_saved, Runtime& run) {
    for (Index i = 0; i < r.rows() && r.cols() > 0; ++i) {
        if (r.cols() > 32) run.poll();
        const Vector own = r.row(i);
        const Matrix moves = times(own, own.transpose());
        Vector gain(own.size());
        for (Index t = 0; t < own.size(); ++t)
            gain[t] = own[t] * dot(own.data(), &noise.precision().coeffRef(0, t), own.size());
        Offer offer = noise.offer(first + i, gain, moves, moves, n, code);
        if (offer.bits <= 0) continue;
        bits_saved[first + i] = offer.bits;
        list.features.push_back(first + i);
        list.bits.push_back(offer.bits);
        list.targets.push_back(std::move(offer.targets));
    }
}

inline MicDiscoveries mic_scan(const Data& data, const Stage& stage, const MicTestOptions& options, Runtime& run) {
    const bool together = choose<bool>("correction", options.correction, {{"bonferroni", false}, {"bh", true}});
    FeatureBlocks blocks(data, stage, run);
    const Problem& problem = blocks.problem();
    const RowCode code(options.coding, options.bits_per_coef, problem.q());
    const bool alone = code.coding() == Coding::independent;
    if (alone)
        require_memory(product(blocks.p(), problem.q()) / 2, "the savings of every target",
                       "test fewer targets at a time");
    MicDiscoveries out{{Mask::Zero(blocks.p(), problem.q()), {}, {}}, Vector::Zero(blocks.p())};
    std::vector<std::vector<Savers>> found(blocks.count(), std::vector<Savers>(alone ? problem.q() : 1));
    const NoiseModel model(options, code, blocks.has_missing());
    Indices open;
    std::optional<CorrelatedNoise> noise;
    if (!model.independent()) {
        for (Index t = 0; t < problem.q(); ++t) {
            if (!blocks.y().values.col(t).isZero(0)) open.push_back(t);
        }
        noise.emplace(model, problem, open, take_cols(blocks.y().values, open), data.moments == nullptr, run);
        noise->require_regular(problem);
        out.shrinkage = noise->shrinkage();
    }
    blocks.each([&](Index block, Index first, const FeatureBlocks::Block& stats) {
        if (noise && out.shrinkage < 1)
            return score_block(take_cols(stats.r, open), first, code, *noise, blocks.span(0).evidence(),
                               found[block][0], out.bits_saved, run);
        Matrix savings = stats.r.cwiseAbs2();
        for (Index cell = 0; model.exact && cell < savings.size(); ++cell) savings(cell) = exact_share(savings(cell));
        for (Index t = 0; t < problem.q(); ++t) savings.col(t) *= bits_per_share(blocks.span(t).evidence());
        score_block(savings, first, code, found[block], out.bits_saved);
    });
    const Naming naming(together, blocks.p());
    for (Index list = 0; list < length(found[0]); ++list) {
        run.poll();
        Savers all;
        for (std::vector<Savers>& block : found) {
            all.features.insert(all.features.end(), block[list].features.begin(), block[list].features.end());
            all.bits.insert(all.bits.end(), block[list].bits.begin(), block[list].bits.end());
            all.targets.insert(all.targets.end(), block[list].targets.begin(), block[list].targets.end());
        }
        for (const Index k : naming.keep(all.bits)) {
            for (const Index t : alone ? Indices{list} : all.targets[k]) out.mask(all.features[k], t) = true;
        }
    }
    for (Index t = 0; t < problem.q(); ++t) {
        run.poll();
        for (Index j = 0; j < blocks.p(); ++j) {
            if (!out.mask(j, t)) continue;
            out.features.push_back(j);
            out.targets.push_back(t);
        }
    }
    return out;
}

inline MicDiscoveries mic_test(const Data& data, const MicTestOptions& options) {
    Runtime run(options);
    const Stage stage = stage_of<supports::mic_test>(options);
    return on_independent_rows(data, stage, run, [&](const Data& rows) { return mic_scan(rows, stage, options, run); });
}

}  // namespace detail

/// Keeps the features whose savings pay for naming them. This promises no error rate; association_test does.
inline MicDiscoveries mic_test(const MatrixView& X, const MatrixView& Y, const MicTestOptions& options = {}) {
    return detail::mic_test(detail::Data(X, Y), options);
}

inline MicDiscoveries mic_test(const Features& X, const MatrixView& Y, const MicTestOptions& options = {}) {
    return detail::mic_test(detail::Data(X, Y), options);
}

inline MicDiscoveries mic_test(const Moments& moments, const MicTestOptions& options = {}) {
    return detail::mic_test(detail::Data(moments), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
