// What a feature saves when the targets' noise is correlated (Tomasik 2009, equation 22).
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "multisel/core/detail/linalg/triangle.hpp"
#include "multisel/mdl/code_lengths.hpp"

namespace multisel::detail {

/// A feature and the targets that it would take.
struct Offer {
    Index feature = -1;
    Indices targets;
    double bits = 0;  ///< Saved, net of every cost but the feature's name.

    /// A higher index must win by more than rounding.
    bool beaten_by(double other) const { return other > bits + 1e-10 * std::abs(bits); }
};

/// How the options of mic and mic_test describe the noise.
struct NoiseModel {
    double shrinkage;
    bool automatic;
    bool exact;  ///< Whether the noise is estimated after a step (equation 12), and not before it (equation 14).

    template <class MethodOptions>
    NoiseModel(const MethodOptions& options, const RowCode& code, bool missing_y)
        : shrinkage(options.shrinkage),
          automatic(options.auto_shrinkage),
          exact(choose<bool>("likelihood", options.likelihood, {{"step", false}, {"exact", true}})) {
        require(shrinkage >= 0 && shrinkage <= 1, "shrinkage must be from 0 to 1, or 'auto'; found ", shrinkage);
        require(independent() || code.coding() != Coding::independent,
                "shrinkage must be 1 with coding 'independent', which treats each target alone; found ", name());
        require(independent() || !missing_y, "shrinkage must be 1 where Y has missing values; found ", name());
    }

    bool independent() const { return shrinkage == 1 && !automatic; }
    std::string name() const { return automatic ? "'auto'" : text(shrinkage); }
};

/// What is left of a target's variance counts as no less than this, under which it is rounding.
inline constexpr double least_share_left = 1e-14;

/// For an exact likelihood: what stands in place of a squared partial correlation.
inline double exact_share(double share) { return -std::log1p(-std::min(share, 1 - least_share_left)); }

/// The residuals' correlations, shrunk towards the identity.
class CorrelatedNoise {
public:
    /// `residual` has a column of unit length for each of the `open` targets. `rows` is false if it comes from Moments.
    CorrelatedNoise(const NoiseModel& model, const Problem& problem, Indices open, const Matrix& residual, bool rows,
                    Runtime& run)
        : exact_(model.exact), all_targets_(problem.q()), open_(std::move(open)), correlation_(gram(residual, run)) {
        shrinkage_ = model.automatic ? ledoit_wolf(problem, rows ? &residual : nullptr) : model.shrinkage;
        Matrix shrunk = (1 - shrinkage_) * correlation_;
        shrunk.diagonal().setOnes();
        Triangle factor;
        singular_ = !factor.factor(shrunk, 1e-10, run);
        if (!singular_) precision_ = normal_inverse(factor.inverse(run), run);
    }

    double shrinkage() const { return shrinkage_; }
    bool singular() const { return singular_; }
    bool exact() const { return exact_; }
    const Matrix& precision() const { return precision_; }

    /// Refuses targets of which one follows from the others to a hundredth of its spread. What is left of it is then
    /// mostly the rounding of its digits, which would count as much as any signal.
    void require_regular(const Problem& problem) const {
        constexpr double most_inflation = 1e4;
        require(!singular_ && (open_.empty() || precision_.maxCoeff() < most_inflation),
                "the covariance of the targets is singular, so shrinkage=", shrinkage_, " cannot be used: ",
                problem.live_targets() >= problem.rows.count
                    ? "there are at least as many targets as samples"
                    : "some of the targets are dependent, or are so up to rounding, as when they sum to a constant",
                ". Raise shrinkage, or drop targets");
    }

    /// Giving a feature to target t moves that residual R_t by d_t. `moves` is d'd, `gain` is d_t'(RP)_t for the
    /// precision P, and `met` is d'R, which only the exact likelihood reads. Targets join greedily, all the way, and
    /// the best prefix wins.
    Offer offer(Index feature, Vector gain, const Matrix& moves, const Matrix& met, double n,
                const RowCode& code) const {
        const Index q = length(open_);
        for (Index t = 0; t < q; ++t) gain[t] = 2 * gain[t] - moves(t, t) * precision_(t, t);
        Refit refit{exact_ ? correlation_ : Matrix(), exact_ ? precision_ : Matrix(), {}};
        const double before = exact_ ? inner(precision_, correlation_) : 0.0;
        Offer out{feature, {}, -infinity};
        double share = 0;
        Index count = 0;
        for (Index k = 1; k <= q; ++k) {
            const Index next = std::max_element(gain.data(), gain.data() + q) - gain.data();
            share += gain[next];
            for (Index t = 0; t < q; ++t) gain[t] -= 2 * moves(t, next) * precision_(t, next);
            gain[next] = -infinity;
            out.targets.push_back(open_[next]);
            if (exact_) share = before - move(refit, next, moves, met);
            // Full coding pays for the targets that are already exact, too.
            const double bits =
                bits_per_share(n) * share - code.cost(k == q && code.coding() == Coding::full ? all_targets_ : k);
            if (bits <= out.bits) continue;
            out.bits = bits;
            count = k;
        }
        out.targets.resize(count);
        return out;
    }

private:
    /// The residuals' cross-products S after some moves, and the inverse of their shrunk form.
    struct Refit {
        Matrix products;
        Matrix inverse;
        Indices moved;
        double log_ratio = 0;  ///< Of its determinant to the first one.
    };

    /// Ledoit and Wolf (2004): the correlations' sampling variance, over their squared distance from the identity.
    /// Without the rows, their fourth moments are taken to be a normal distribution's.
    double ledoit_wolf(const Problem& problem, const Matrix* residual) const {
        constexpr double least = 1e-3;  // Keeps the covariance regular.
        const auto q = as_double(open_.size());
        const double squares = inner(correlation_, correlation_);
        double fourth = q * q + 2 * squares;
        if (residual != nullptr) {
            const Vector lengths = row_squares(*residual);
            const Vector ones = problem.rows.unit_column();
            fourth = 0;
            for (Index i = 0; i < problem.rows.count; ++i) fourth += square(lengths[i] / ones[i]);
        }
        return squares - q > 1e-12 ? std::clamp((fourth - squares) / problem.n() / (squares - q), least, 1.0) : 1.0;
    }

    /// Moves target t, by taking its row out of the inverse and bordering that anew. Returns log det + tr(inverse S).
    double move(Refit& refit, Index t, const Matrix& moves, const Matrix& met) const {
        const Index q = length(open_);
        Matrix& s = refit.products;
        Matrix& inverse = refit.inverse;
        for (Index u = 0; u < q; ++u) s(u, t) -= met(t, u);
        for (const Index u : refit.moved) s(u, t) += moves(u, t);
        for (Index u = 0; u < q; ++u) s(t, u) = s(u, t);
        refit.moved.push_back(t);
        const auto add_outer = [&](const Vector& v, double factor) {
            for (Index u = 0; u < q; ++u) add_scaled(&inverse(0, u), factor * v[u], v.data(), q);
        };
        const double old_pivot = 1 / inverse(t, t);
        add_outer(inverse.col(t), -old_pivot);
        Vector along = Vector::Zero(q);
        for (Index u = 0; u < q; ++u)
            add_scaled(along.data(), u == t ? 0.0 : (1 - shrinkage_) * s(u, t), &inverse(0, u), q);
        along[t] = 0;
        const double pivot =
            std::max(s(t, t) - (1 - shrinkage_) * dot(along.data(), &s(0, t), q), 1e4 * least_share_left);
        along[t] = -1;
        add_outer(along, 1 / pivot);
        refit.log_ratio += std::log(pivot / old_pivot);
        return refit.log_ratio + inner(inverse, s);
    }

    bool exact_;
    Index all_targets_;
    Indices open_;
    Matrix correlation_;
    Matrix precision_;
    double shrinkage_ = 1;
    bool singular_ = false;
};

}  // namespace multisel::detail
