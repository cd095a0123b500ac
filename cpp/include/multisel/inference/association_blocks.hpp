// The t statistic of every feature against every target, a block of features at a time.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/prepare/feature_blocks.hpp"
#include "multisel/core/discoveries.hpp"
#include "multisel/inference/detail/corrections.hpp"

namespace multisel {

struct AssociationOptions : Options {
    std::string correction = "bh";  ///< "bonferroni", "holm", "hochberg", "bh" or "by".
    double alpha = 0.05;
    std::string scope = "target";  ///< A family of tests for each target, or one for the whole "matrix".
    Matrix covariates;             ///< n by c, in every regression. Empty for none.
};

namespace detail {

class AssociationBlocks {
public:
    AssociationBlocks(const Data& data, const AssociationOptions& options, Runtime& run)
        : blocks_(data, options, run),
          y_(blocks_.targets().y),
          covariates_(y_.values.rows()),
          run_(run),
          whole_(choose<bool>("scope", options.scope, {{"target", false}, {"matrix", true}})),
          correction_(options.correction, whole_ ? p() * q() : p()) {
        require(options.alpha > 0 && options.alpha < 1, "alpha must be between 0 and 1; found ", options.alpha);
        const Problem& problem = blocks_.targets();
        if (options.covariates.size() > 0) {
            require(data.moments == nullptr, "covariates need the rows; Moments do not hold them");
            require(options.covariates.rows() == data.x->rows(), "covariates must have the ", data.x->rows(),
                    " rows of X; found ", options.covariates.rows());
            const Side z(standardize(options.covariates, "covariates", 0, options.covariates.cols(), problem.rows,
                                     problem.intercept, run),
                         true);
            for (Index j = 0; j < z.values.cols(); ++j) covariates_.append(z.values.col(j), z.floor[j], run);
            partial_out(y_);
        }
        df_ = problem.n() - static_cast<double>(covariates_.size() + (problem.intercept ? 2 : 1));
    }

    Index p() const { return blocks_.p(); }
    Index q() const { return y_.values.cols(); }
    Index count() const { return blocks_.count(); }
    double df() const { return df_; }
    bool whole() const { return whole_; }
    const Correction& correction() const { return correction_; }

    /// The statistics of one block.
    struct Block {
        const Side& x;
        const Side& y;
        double df;
        Matrix r;  ///< Partial correlations.

        double slope(Index i, Index t) const { return r(i, t) == 0 ? 0.0 : r(i, t) * y.scale[t] / x.scale[i]; }

        double t_value(Index i, Index t) const {
            const double along = r(i, t);
            if (!(df > 0)) return 0;  // A line through two points proves nothing.
            double left = (1 - along) * (1 + along);
            if (left < 1e-3) {
                // 1 - r^2 has cancelled; the residual itself has not.
                left = (y.values.col(t) - along * x.values.col(i)).squaredNorm();
                if (left <= square(y.floor[t])) return std::copysign(infinity, along);
            }
            return along * std::sqrt(df / left);
        }
    };

    /// Calls `body(block, first feature, statistics)` for every block, in parallel.
    template <class Body>
    void each(const Body& body) {
        blocks_.each([&](Index block, Index first, Side& x) {
            partial_out(x);
            body(block, first, Block{x, y_, df_, cross(x.values, y_.values, run_)});
        });
    }

private:
    /// Removes the covariates, and brings the columns back to unit length. One that lay in their span
    /// becomes a constant.
    void partial_out(Side& side) const {
        if (covariates_.size() == 0) return;
        covariates_.project_out(side.values, run_);
        for (Index j = 0; j < side.values.cols(); ++j) {
            const double left = side.values.col(j).norm();
            const double factor = left > side.floor[j] ? 1 / left : 0.0;
            side.values.col(j) *= factor;
            side.floor[j] *= factor;
            side.scale[j] *= left;
        }
    }

    FeatureBlocks blocks_;
    Side& y_;
    Basis covariates_;
    Runtime& run_;
    bool whole_;
    Correction correction_;
    double df_ = 0;
};

}  // namespace detail
}  // namespace multisel
