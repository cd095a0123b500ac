// What svs and svs_path share: their options, their preparation and the way back to a model.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/prepare/twins.hpp"
#include "multisel/core/model.hpp"
#include "multisel/svs/detail/certificate.hpp"

namespace multisel {

struct SvsOptions : ScaledOptions {
    double tol = 1e-8;              ///< The duality gap to reach, as a share of the objective at zero.
    std::string missing = "raise";  ///< Or "ignore": a NaN in Y leaves that cell out of the loss.
    Matrix target_covariance;       ///< Of the noise, in the units of Y. Empty weighs the scaled targets alike.
    Indices exclude{};
};

namespace detail {

struct SvsSetup {
    Runtime run;
    Matrix observed;
    Problem problem;
    Loss loss;
    Indices candidates;

    /// `passes` is about how many passes over X lie ahead. `exclude` adds to the options' own.
    SvsSetup(const Data& data, const SvsOptions& options, double passes, const Indices& exclude = {})
        : run(options),
          problem(prepared(data, options)),
          loss(problem, std::move(observed), options.target_covariance, run) {
        require_memory(6 * product(problem.p(), problem.q()), "the correlations of features with targets",
                       "fit fewer targets at a time");
        rule_out(problem, options.exclude);
        rule_out(problem, exclude);
        if (!loss.has_missing()) compress_if_worthwhile(problem, passes, run);
        candidates = cheapest_twins(problem.x, Vector::Ones(problem.p()), run);
    }

    /// One unit of the caller's radius, in the prepared coefficients.
    double radius_unit() const { return problem.x.unit / problem.y.unit; }

    /// A point made ready for the caller.
    struct Fit {
        Matrix w;
        Matrix residual;  ///< Zero in the missing values.
        Vector shift;     ///< What missing values add to the intercepts, in the caller's units.
    };

    Fit fit(const SvsPoint& point) {
        // A free cell that should be zero, as a constant target's is, comes out of the solves as rounding.
        const Vector floor = 1e-13 * row_maxima(point.w);
        Matrix w = point.w;
        for (Index cell = 0; cell < w.size(); ++cell) {
            if (std::abs(w(cell)) <= floor[cell % w.rows()]) w(cell) = 0;
        }
        Matrix residual = problem.residual(point.rows, w, run);
        Vector shift = loss.offset(residual).cwiseProduct(problem.y.scale);
        return {std::move(w), loss.visible(std::move(residual)), std::move(shift)};
    }

private:
    Problem prepared(const Data& data, const SvsOptions& options) {
        require_positive("tol", options.tol);
        const bool missing_y = ignores_missing(options.missing, data);
        return prepare(data, options, options.scale_x, options.scale_y, run, missing_y ? &observed : nullptr);
    }
};

}  // namespace detail
}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
