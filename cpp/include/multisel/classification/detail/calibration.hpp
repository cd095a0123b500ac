// Finds the factor on held-out evidence that has the least log loss (Guo, Pleiss, Sun and Weinberger 2017).
#pragma once

#include <cmath>
#include <utility>

#include "multisel/classification/detail/logistic.hpp"

namespace multisel::detail {

/// The evidence for each class on held-out rows, from all the folds.
struct HeldOutEvidence {
    Matrix evidence;
    Matrix log_priors;
    Indices codes;
    Vector weights;

    void append(const HeldOutEvidence& more) {
        if (more.codes.empty()) return;
        if (codes.empty()) {
            *this = more;
            return;
        }
        evidence = stacked(evidence, more.evidence);
        log_priors = stacked(log_priors, more.log_priors);
        codes.insert(codes.end(), more.codes.begin(), more.codes.end());
        weights = stacked(weights, more.weights);
    }
};

/// The factor, and how the held-out rows then fare.
struct Calibration {
    double sharpness = 1;
    double log_loss = 0;
    double standard_error = 0;
    double accuracy = 0;
};

class Calibrator {
public:
    /// `samples` counts each held-out row once, however often it was held out.
    Calibrator(const HeldOutEvidence& rows, double samples)
        : rows_(rows), samples_(samples), shares_(rows.weights / rows.weights.sum()), aimed_(aimed_evidence()) {}

    Calibration run(Runtime& run) const {
        Calibration out{sharpness(run)};
        const Matrix scores = out.sharpness * rows_.evidence + rows_.log_priors;
        Matrix probabilities = scores;
        Vector losses = softmax_rows(probabilities);
        for (Index i = 0, winner = 0; i < losses.size(); ++i) {
            losses[i] -= scores(i, rows_.codes[i]);
            scores.row(i).maxCoeff(&winner);
            out.accuracy += winner == rows_.codes[i] ? shares_[i] : 0.0;
        }
        out.log_loss = shares_.dot(losses);
        out.standard_error =
            std::sqrt(shares_.dot(mapped(losses, [&](double loss) { return square(loss - out.log_loss); })) / samples_);
        return out;
    }

private:
    static constexpr double least_sharpness = 1e-6;
    static constexpr double most_sharpness = 10;

    double lead(Index i, Index rival) const { return rows_.evidence(i, rows_.codes[i]) - rows_.evidence(i, rival); }
    bool competes(Index i, Index rival) const {
        return rival != rows_.codes[i] && rows_.log_priors(i, rival) > -infinity;
    }

    /// For each class and each rival, the mean lead of its evidence on its own rows. It is at least 1.
    Matrix margins() const {
        const Index classes = rows_.evidence.cols();
        Matrix sums = Matrix::Zero(classes, classes);
        Matrix weights = sums;
        for (Index k = 0; k < classes; ++k) {
            for (Index i = 0; i < shares_.size(); ++i) {
                if (!competes(i, k)) continue;
                sums(rows_.codes[i], k) += shares_[i] * lead(i, k);
                weights(rows_.codes[i], k) += shares_[i];
            }
        }
        return matrix_of(classes, classes, [&](Index j, Index k) {
            return weights(j, k) > 0 ? std::max(sums(j, k) / weights(j, k), 1.0) : infinity;
        });
    }

    /// The mean evidence for the true class, with each label doubted by one part in n + 2, as in Platt (1999).
    /// Otherwise folds without an error would ask for certainty.
    ///
    /// That is the doubt between the two closest classes. A pair that lies further apart gets less in proportion. With
    /// the same doubt, the vast margin of one easy class would blunt the evidence between all the others.
    double aimed_evidence() const {
        const Matrix apart = margins();
        const double doubt = apart.minCoeff() / (samples_ + 2) / as_double(apart.cols());
        double sum = 0;
        for (Index k = 0; k < apart.cols(); ++k) {
            for (Index i = 0; i < shares_.size(); ++i) {
                if (competes(i, k)) sum -= shares_[i] * doubt / apart(rows_.codes[i], k) * lead(i, k);
            }
        }
        return sum;
    }

    /// The first two derivatives of the doubted loss, which is convex in the factor.
    std::pair<double, double> derivatives(double factor) const {
        Matrix probabilities = factor * rows_.evidence + rows_.log_priors;
        softmax_rows(probabilities);
        double slope = -aimed_;
        double curvature = 0;
        for (Index i = 0; i < shares_.size(); ++i) {
            double mean = 0;
            double squares = 0;
            for (Index k = 0; k < probabilities.cols(); ++k) {
                mean -= probabilities(i, k) * lead(i, k);
                squares += probabilities(i, k) * square(lead(i, k));
            }
            slope += shares_[i] * mean;
            curvature += shares_[i] * (squares - square(mean));
        }
        return {slope, curvature};
    }

    /// Newton's method, which bisects the logarithm wherever it would leave what is known to hold the root.
    double sharpness(Runtime& run) const {
        constexpr int most_steps = 200;
        double low = least_sharpness;
        double high = most_sharpness;
        if (derivatives(low).first >= 0) return low;
        if (derivatives(high).first <= 0) return high;
        double factor = 1;
        for (int step = 0; step < most_steps; ++step) {
            run.poll();
            const auto [slope, curvature] = derivatives(factor);
            (slope < 0 ? low : high) = factor;
            const double newton = factor - slope / curvature;
            if (std::abs(newton - factor) <= 1e-12 * factor || high - low <= 1e-12 * factor) break;
            factor = newton > low && newton < high ? newton : std::sqrt(low * high);
        }
        return factor;
    }

    const HeldOutEvidence& rows_;
    double samples_;
    Vector shares_;
    double aimed_;  ///< As a difference from the evidence for each row's own class.
};

}  // namespace multisel::detail
