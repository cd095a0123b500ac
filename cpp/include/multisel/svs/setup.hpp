// What svs and svs_path share: their options, their preparation and the way back to a model.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/prepare/twins.hpp"
#include "multisel/core/detail/prepare/unpenalised.hpp"
#include "multisel/core/model.hpp"
#include "multisel/svs/detail/certificate.hpp"

namespace multisel {

struct SvsOptions : ScaledOptions {
    double tol = 1e-8;              ///< The duality gap to reach, as a share of the objective at zero.
    std::string missing = "raise";  ///< Or "ignore": a NaN in Y leaves that cell out of the loss.
    Matrix target_covariance;       ///< Of the noise, in the units of Y. Empty weighs the scaled targets alike.
    Indices exclude{};
    Indices include{};    ///< Always in the model, and outside the radius.
    Matrix covariates{};  ///< n by c: adjusted for, but not part of the model, which predicts at their means.
};

namespace detail {

struct SvsSetup {
    Runtime run;
    Stage stage;
    Problem problem;
    std::vector<Span> spans;  ///< Only where missing values meet covariates or included features.
    Loss loss;
    Indices candidates;

    /// `passes` is about how many passes over X lie ahead.
    SvsSetup(const Data& data, Stage given, const SvsOptions& options, double passes)
        : run(options),
          stage(std::move(given)),
          problem(prepare(data, stage, run)),
          spans(take_out(options)),
          loss(problem, spans, options.target_covariance, run) {
        require_memory(6 * product(problem.p(), problem.q()), "the correlations of features with targets",
                       "fit fewer targets at a time");
        compress_if_worthwhile(problem, passes, run);
        candidates = cheapest_twins(problem.x, Vector::Ones(problem.p()), run);
    }

    /// One unit of the caller's radius, in the prepared coefficients.
    double radius_unit() const { return problem.x.unit / problem.y.unit; }

    /// A point made ready for the caller.
    struct Fit {
        Indices rows;
        Matrix w;
        Matrix residual;  ///< Zero in the missing values.
        Vector level;     ///< What missing values add to the intercepts.
    };

    Fit fit(const SvsPoint& point) {
        // A free cell that should be zero, as a constant target's is, comes out of the solves as rounding.
        const Vector floor = 1e-13 * row_maxima(point.w);
        Matrix w = point.w;
        for (Index cell = 0; cell < w.size(); ++cell) {
            if (std::abs(w(cell)) <= floor[cell % w.rows()]) w(cell) = 0;
        }
        const Matrix residual = problem.residual(point.rows, w, run);
        Fit out{point.rows, std::move(w), loss.visible(residual), {}};
        out.level = spans.empty() ? loss.offset(residual) : complete_on_spans(problem, spans, out.rows, out.w, run);
        return out;
    }

private:
    std::vector<Span> take_out(const SvsOptions& options) {
        require_positive("tol", options.tol);
        std::vector<Span> out = take_out_unpenalised(problem, stage, run);
        if (problem.covariates == 0 && problem.unpenalised.size() == 0) return {};
        require(out.empty() || options.target_covariance.size() == 0,
                "target_covariance with missing values cannot also take covariates or include; pass missing='drop'");
        return out;
    }
};

}  // namespace detail
}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
