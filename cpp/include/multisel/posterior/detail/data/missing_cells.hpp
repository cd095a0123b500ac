// Draws the missing targets from their distribution given a subset and the targets that are known.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "multisel/core/detail/rows/independent_rows.hpp"
#include "multisel/posterior/detail/model/fitter.hpp"

namespace multisel::detail {

/// A draw of the noise's covariance, as the factor R of its inverse.
class NoiseDraw {
public:
    Matrix precision;

    /// The inverse is Wishart, with the scale `squares`^-1 (Bartlett's decomposition).
    NoiseDraw(const Matrix& squares, double df, Random& random, Runtime& run) {
        const Index q = squares.cols();
        require(factor_.factor(squares, 0, run), "Y must be finite in its products; rescale it");
        Matrix root = Matrix::Zero(padded(q), q);
        Vector column(q);
        for (Index t = 0; t < q; ++t) {
            for (Index s = 0; s < t; ++s) column[s] = random.normal();
            column[t] = std::sqrt(random.chi_square(df - as_double(q - 1 - t)));
            factor_.solve(column.data(), t + 1);
            for (Index s = 0; s <= t; ++s) root(t, s) = column[s];
        }
        precision = gram(root, run, false);
        factorize(run);
    }

    /// One that is not drawn.
    NoiseDraw(Matrix fixed, Runtime& run) : precision(std::move(fixed)) { factorize(run); }

    /// `count` rows of noise.
    Matrix rows(Index count, Random& random) const {
        Matrix out(count, precision.cols());
        for (Index i = 0; i < count; ++i) out.row(i) = row(random);
        return out;
    }

    Vector row(Random& random) const {
        Vector out(precision.cols());
        for (double& each : out) each = random.normal();
        factor_.solve(out.data());
        return out;
    }

private:
    void factorize(Runtime& run) {
        while (!factor_.factor(precision, 0, run)) precision.diagonal() *= 1 + 1e-10;
    }

    Triangle factor_;
};

/// The prepared rows are no longer the samples: they have been centred, adjusted and perhaps whitened. So a missing
/// cell is a direction among them, along which its target is unknown.
class MissingCells {
public:
    /// `missing` has the prepared rows that each target lacks; of replicates, each sample's first. The likelihood
    /// counts the `targets`.
    MissingCells(const SubsetSpace& space, const Relations& relations, const Whitening* whitening,
                 const std::vector<Indices>& missing, Indices targets, Runtime& run)
        : space_(space),
          replicates_(relations.replicates),
          whitening_(whitening),
          run_(run),
          targets_(std::move(targets)) {
        const Problem& problem = space.problem;
        fixed_.resize(problem.height(), problem.taken_out.cols() + (problem.intercept ? 1 : 0));
        fixed_.leftCols(problem.taken_out.cols()) = problem.taken_out;
        if (problem.intercept) fixed_.rightCols(1) = problem.rows.unit_column();
        const bool dense = whitening != nullptr && !relations.effect.by_groups();
        std::map<Index, Indices> by_row;
        double cells = 0;
        for (Index k = 0; k < length(targets_); ++k) {
            const Indices& rows = missing[targets_[k]];
            cells += as_double(rows.size());
            for (const Index i : rows) by_row[i].push_back(k);
            if (!dense) continue;
            require_memory(2 * cells * as_double(problem.height()), "missing targets under a kinship",
                           "fit fewer targets at a time");
            directions_.push_back(directions_of(rows));
        }
        for (const auto& [row, lacking] : by_row) rows_by_pattern_[lacking].push_back(row);
        const double q = as_double(targets_.size());
        work_ = as_double(problem.height()) * (dense ? 4 * cells : 20 * q) + cells * (400 + 4 * q);
        for (const auto& [lacking, rows] : rows_by_pattern_)
            work_ += product(lacking.size(), square(as_double(lacking.size()) + 16));
        if (length(targets_) == problem.live_targets()) return;
        Basis basis(problem.height());
        for (const Index t : targets_) basis.append(space.y().col(t), 0, run);
        if (basis.size() == length(targets_))
            to_all_ = basis.triangle().solved(cross(basis.directions(), space.y(), run), run);
    }

    /// Of one redraw, in multiplications.
    double work() const { return work_; }

    /// Draws the noise's covariance and the coefficients, and then the missing cells of `y`. `mean` has the fit's
    /// coefficients for all the prepared targets. `y` is centred, and `levels` follows how far its means have moved.
    void redraw(Matrix& y, Vector& levels, const RidgeFit& fit, const Matrix& mean, const NoisePrior& prior, double df,
                Random& random) const {
        const ChosenColumns x = space_.x(fit.columns());
        const Matrix w = take_cols(mean, targets_);
        Matrix noise = take_cols(y, targets_);
        add_product(x, w, -1, noise, run_);
        Matrix squares = gram(noise, run_, false);
        for (Index i = 0; i < w.rows(); ++i) {
            const Vector own = w.row(i);
            for (Index t = 0; t < w.cols(); ++t)
                add_scaled(&squares(0, t), fit.scales()[i] * own[t], own.data(), own.size());
        }
        squares.diagonal() += take(prior.scales, targets_);
        const NoiseDraw draw(squares, df, random, run_);
        if (fit.size() > 0) add_product(x, fit.factor(0).solved(draw.rows(fit.size(), random), run_), -1, noise, run_);
        redraw(y, levels, std::move(noise), draw, random);
    }

    /// The same, given the residuals of the targets that count, and their covariance.
    void redraw(Matrix& y, Vector& levels, Matrix noise, const NoiseDraw& draw, Random& random) const {
        const Matrix change = directions_.empty() ? by_rows(noise, draw.rows(fixed_.cols(), random), draw, random)
                                                  : by_targets(noise, draw, random);
        Matrix all = Matrix::Zero(y.rows(), y.cols());
        if (to_all_.size() > 0) all = combine(change, to_all_, run_);
        for (Index k = 0; to_all_.size() == 0 && k < change.cols(); ++k) all.col(targets_[k]) = change.col(k);
        if (space_.problem.intercept) levels += cross(all, Columns(fixed_).slice(fixed_.cols() - 1, 1), run_);
        adjust(all);
        y += all;
    }

private:
    void adjust(Matrix& columns) const {
        if (fixed_.cols() > 0) add_product(fixed_, cross(fixed_, columns, run_), -1, columns, run_);
    }

    /// From changes of the samples' values to those of the prepared rows.
    void prepare_changes(Matrix& changes) const {
        if (!replicates_.empty()) replicates_.unrotate(changes, run_);
        if (whitening_ != nullptr) whitening_->apply(changes, run_);
    }

    /// Changes of one target's missing cells that are orthonormal once they are adjusted.
    Matrix directions_of(const Indices& rows) const {
        Matrix all = Matrix::Zero(space_.y().rows(), length(rows));
        for (Index k = 0; k < length(rows); ++k) all(rows[k], k) = 1;
        prepare_changes(all);
        Matrix adjusted = all;
        adjust(adjusted);
        Basis basis(all.rows());
        Indices independent;
        for (Index k = 0; k < all.cols(); ++k) {
            run_.poll();
            if (basis.append(adjusted.col(k), 1e-7, run_)) independent.push_back(k);
        }
        return combine(Columns(all, independent), basis.triangle().inverse(run_).topRows(basis.size()), run_);
    }

    /// Under a kinship: all of one target's cells together, given the other targets.
    Matrix by_targets(Matrix& noise, const NoiseDraw& draw, Random& random) const {
        Matrix change = Matrix::Zero(noise.rows(), noise.cols());
        for (Index t = 0; t < noise.cols(); ++t) {
            const Columns directions = directions_[t];
            if (directions.count == 0) continue;
            const double precision = draw.precision(t, t);
            Matrix along = cross(directions, combine(noise, draw.precision.col(t), run_), run_) / -precision;
            for (double& each : along.reshaped()) each += random.normal() / std::sqrt(precision);
            change.col(t) = combine(directions, along, run_);
            Matrix adjusted = change.col(t);
            adjust(adjusted);
            noise.col(t) += adjusted;
        }
        return change;
    }

    /// Otherwise: all of one row's cells together, given a draw of the fixed effects and of any group's intercept.
    Matrix by_rows(Matrix& noise, const Matrix& of_fixed, const NoiseDraw& draw, Random& random) const {
        if (fixed_.cols() > 0) add_product(fixed_, of_fixed, 1, noise, run_);
        if (whitening_ != nullptr) whitening_->draw_own_noise(noise, [&] { return draw.row(random); }, run_);
        if (!replicates_.empty()) replicates_.rotate(noise, run_);
        const double own_scale = whitening_ != nullptr ? 1 / std::sqrt(1 + whitening_->ratio()) : 1.0;
        const Matrix pulls = combine(noise, draw.precision, run_);
        Matrix change = Matrix::Zero(noise.rows(), noise.cols());
        Triangle factor;
        for (const auto& [targets, rows] : rows_by_pattern_) {
            if (!factor.factor(take(draw.precision, targets, targets), 0, run_)) continue;
            Vector step(length(targets));
            for (const Index i : rows) {
                for (Index k = 0; k < step.size(); ++k) step[k] = -pulls(i, targets[k]);
                factor.solve_transposed(step.data());
                for (double& each : step) each += own_scale * random.normal();
                factor.solve(step.data());
                for (Index k = 0; k < step.size(); ++k) change(i, targets[k]) = step[k];
            }
        }
        prepare_changes(change);
        return change;
    }

    const SubsetSpace& space_;
    const RowRotation& replicates_;
    const Whitening* whitening_;
    Runtime& run_;
    Indices targets_;  ///< Those that the likelihood counts,
    Matrix to_all_;    ///< and how any others follow from them.
    Matrix fixed_;     ///< Orthonormal columns for the intercept and the covariates.
    std::map<Indices, Indices> rows_by_pattern_;
    std::vector<Matrix> directions_;  ///< Under a kinship: of each target's cells.
    double work_ = 0;
};

}  // namespace multisel::detail
