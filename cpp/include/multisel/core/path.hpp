// A sequence of models, stored compactly.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <string>

#include "multisel/core/model.hpp"

namespace multisel {

namespace detail {

/// The coefficients of a path, in the caller's units, in one of two forms.
struct PathState {
    Index features = 0;
    /// Listed: point k has rows[starts[k] : starts[k + 1]], whose values, row by row, are in `values`.
    /// Factored (`starts` is empty): point k has basis * diag(weights.col(k)) * loadings on `rows`.
    Indices rows;
    Indices starts;
    std::vector<double> values;
    Matrix basis;
    Matrix weights;
    Matrix loadings;

    Matrix bend;        ///< Row k is ||X (W[k+1] - W[k])||^2 by target; it gives the RSS between points.
    Vector scaled_rss;  ///< Summed over the targets of the prepared problem.
    Vector coefs;       ///< Non-zero coefficients, or effective degrees of freedom.
    Vector x_spread;    ///< The columns' root mean squares, which standardize the coefficients.
    Vector y_spread;
    Vector x_mean;  ///< Zero without an intercept.
    Vector y_mean;
    FitSummary fit;
    double lowest = 0;  ///< The range of parameters for which the path knows the model.
    double highest = 0;
    bool grouped = false;  ///< Whether it counts a group of columns as one feature.

    Spreads spreads() const { return {x_spread, y_spread, fit.n}; }

    /// The rows of point k that may be non-zero, and their values for the q targets.
    void point(Index k, Index q, Indices& listed, Matrix& w) const {
        if (starts.empty()) {
            listed = rows;
            w = times(basis, scale_rows(loadings, weights.col(k)));
        } else {
            listed.assign(rows.begin() + starts[k], rows.begin() + starts[k + 1]);
            w = Eigen::Map<const Matrix>(values.data() + q * starts[k], q, length(listed)).transpose();
        }
    }
};

}  // namespace detail

struct Path {
    Vector params;       ///< The method's parameter at each point.
    Indices order;       ///< The features by first entry.
    Matrix intercepts;   ///< Points by targets.
    Matrix rss;          ///< Points by targets.
    std::string status;  ///< "complete", or the limit that ended the path.

    Index size() const { return params.size(); }

    Model operator[](Index k) const { return model_of({k}); }

    /// Point k, without the rows of the features that are not selected.
    CompactModel compact(Index k) const {
        detail::require(k >= 0 && k < size(), "the point must be from 0 to ", size() - 1, "; found ", k);
        CompactModel out{{}, {}, intercepts.row(k), rss.row(k)};
        detail_state.point(k, rss.cols(), out.rows, out.values);
        return out;
    }

    /// The model at any parameter, on the straight line between the two nearest points. That is exact
    /// for mrsr_path, lars_path, and svs_path without radii.
    Model at(double param) const {
        const detail::PathState& s = detail_state;
        detail::require(param >= s.lowest && param <= s.highest, "param must be from ", s.lowest, " to ", s.highest,
                        ", the range that this path covers; found ", param);
        const double sign = params[size() - 1] < params[0] ? -1 : 1;
        Index k = 0;
        while (k < size() && sign * params[k] < sign * param) ++k;
        if (k == 0 || k == size() || params[k] == param) return (*this)[std::min(k, size() - 1)];
        const double t = (param - params[k - 1]) / (params[k] - params[k - 1]);
        Model out = (*this)[k - 1];
        const Model next = (*this)[k];
        out.coef = (1 - t) * out.coef + t * next.coef;
        out.intercept = (1 - t) * out.intercept + t * next.intercept;
        // A sum of squares that has overflowed stays infinite.
        const Vector bend = s.bend.row(k - 1).cwiseMin(std::numeric_limits<double>::max());
        out.rss = ((1 - t) * out.rss + t * next.rss - t * (1 - t) * bend).cwiseMax(0);
        out.support = detail::nonzero_rows(out.coef);
        out.notes =
            detail::notes_on_fragility(out.support, detail::take_rows(out.coef, out.support), out.rss, s.spreads());
        return out;
    }

    /// The point that is best by "aic", "aicc", "bic", "ebic", "ric", "cp" or "adjr2".
    Model select(const std::string& criterion = "bic") const {
        const detail::PathState& s = detail_state;
        return model_of(detail::select_by(criterion, s.fit, s.scaled_rss, s.coefs, s.grouped));
    }

    /// The smallest point whose R^2 is within `within` of the best one's.
    Model select_within(double within) const {
        return model_of(detail::select_within(within, detail_state.fit, detail_state.scaled_rss, detail_state.coefs));
    }

    detail::PathState detail_state;  ///< Not part of the interface.
    Notes notes{};

private:
    Model model_of(const detail::Selected& point) const {
        return detail::noted_model(compact(point.place), detail_state.features, detail_state.spreads(), point.notes);
    }
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
