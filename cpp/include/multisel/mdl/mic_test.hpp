// Bonferroni-MIC and BH-MIC (Tomasik 2009, section 4.2): each feature alone against the empty model.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "multisel/core/detail/prepare/feature_blocks.hpp"
#include "multisel/core/discoveries.hpp"
#include "multisel/mdl/code_lengths.hpp"

namespace multisel {

struct MicTestOptions : Options {
    std::string correction = "bh";   ///< Or "bonferroni".
    std::string coding = "partial";  ///< "partial", "full" or "independent".
    double bits_per_coef = 2;
    Matrix covariates{};            ///< n by c, in every model at no cost.
    std::string missing = "raise";  ///< Or "ignore": each target counts the rows where it is not NaN.
};

struct MicDiscoveries : Discoveries {
    Vector bits_saved;  ///< For each feature, before the cost of naming it; zero if it saves nothing.
};

namespace detail {

/// Which of `p` features are worth naming, given the positive savings of some of them.
class Naming {
public:
    Naming(bool together, Index p) : together_(together), p_(p), code_(p) {}

    /// Returns the positions in `savings` of the features to keep.
    Indices keep(const std::vector<double>& savings) const {
        Indices order = index_range(0, length(savings));
        std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return savings[a] > savings[b]; });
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

inline MicDiscoveries mic_test(const Data& data, const MicTestOptions& options) {
    Runtime run(options);
    const bool together = choose<bool>("correction", options.correction, {{"bonferroni", false}, {"bh", true}});
    FeatureBlocks blocks(data, options, options.missing, options.covariates, run);
    const Problem& problem = blocks.problem();
    const RowCode code(options.coding, options.bits_per_coef, problem.q());
    const bool alone = code.coding() == Coding::independent;
    if (alone)
        require_memory(product(blocks.p(), problem.q()) / 2, "the savings of every target",
                       "test fewer targets at a time");
    MicDiscoveries out{{Mask::Zero(blocks.p(), problem.q()), {}, {}}, Vector::Zero(blocks.p())};
    std::vector<std::vector<Savers>> found(blocks.count(), std::vector<Savers>(alone ? problem.q() : 1));
    blocks.each([&](Index block, Index first, const FeatureBlocks::Block& stats) {
        Matrix savings = stats.r.cwiseAbs2();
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
