// Judges a subset size by the log loss of a classifier on each fold's own subset.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "multisel/classification/detail/calibration.hpp"
#include "multisel/classification/detail/class_folds.hpp"
#include "multisel/classification/detail/linear_rules.hpp"

namespace multisel::detail {

class ClassJudge {
public:
    /// A size and a ridge, with what the folds found for them.
    struct Trial {
        std::vector<Indices> supports;
        Calibration discriminant;
    };

    std::map<std::pair<double, Index>, Trial> trials;  ///< By ridge and size.
    std::vector<Holdout> splits;                       ///< Those that can both be fitted and be scored.

    ClassJudge(const Features& x, const Classes& classes, const Vector& noise, std::vector<Holdout> dealt)
        : x_(x), classes_(classes), noise_(noise) {
        std::vector<bool> held(x.rows());
        for (Holdout& split : dealt) {
            split.test = classes.of_known_classes(std::move(split.test), split.train);
            for (const Index i : split.test) held[i] = true;
            if (!split.test.empty()) splits.push_back(std::move(split));
        }
        for (Index i = 0; i < x.rows(); ++i)
            samples_ += !held[i] ? 0.0 : classes.weights.size() > 0 ? classes.weights[i] : 1.0;
    }

    /// The held-out weight, with each row counted once.
    double samples() const { return samples_; }

    ClassSample sample(const Indices& features, const RowWeights& rows, double ridge, Runtime& run) const {
        Vector noise(length(features));
        for (Index k = 0; k < noise.size(); ++k) noise[k] = noise_of(noise_, features[k]);
        return {x_, features, rows, classes_.codes, classes_.count(), noise, ridge, run};
    }

    /// Tries the discriminant, and returns its place on the curve that the size is chosen from.
    CurvePoint point(double ridge, Index size, const std::vector<Indices>& supports, Runtime& run) {
        // What a feature must add to the held-out log likelihood. The loss is nearly flat near its least, where this
        // decides.
        constexpr double price = 0.5;
        const Calibration found = calibrated(supports, ridge, false, run);
        trials[{ridge, size}] = {supports, found};
        CurvePoint out;
        out.mean = found.log_loss + price * as_double(size) / samples_;
        out.error_of_mean = found.standard_error;
        out.by_target = out.errors_by_target = Vector::Zero(classes_.count() - 1);
        return out;
    }

    Calibration calibrated(const std::vector<Indices>& supports, double ridge, bool logistic, Runtime& run) const {
        std::vector<HeldOutEvidence> parts(splits.size());
        run.parallel_for(length(splits), 50 * product(splits.size(), x_.rows(), supports[0].size() + 1),
                         [&](Index f) { parts[f] = held_out(f, supports[f], ridge, logistic, run); });
        // In pairs, so that many folds do not copy the first one many times.
        for (Index step = 1; step < length(parts); step *= 2) {
            for (Index f = 0; f + step < length(parts); f += 2 * step) parts[f].append(parts[f + step]);
        }
        return Calibrator(parts[0], samples_).run(run);
    }

private:
    HeldOutEvidence held_out(Index f, const Indices& features, double ridge, bool logistic, Runtime& run) const {
        run.poll();
        const Holdout& split = splits[f];
        const RowWeights train(split.shares_rows() ? split.train_weights : classes_.weights, split.train);
        const ClassSample own = sample(features, train, ridge, run);
        const ClassRule rule = logistic ? own.logistic() : own.discriminant();
        const Vector& weights = split.shares_rows() ? split.test_weights : classes_.weights;
        const Index n = length(split.test);
        const Matrix x = read_columns(x_, features, train, split.test);
        Matrix log_priors = matrix_of(n, rule.log_priors.size(), [&](Index, Index k) { return rule.log_priors[k]; });
        HeldOutEvidence out{rule.evidence(x), std::move(log_priors), split.test,
                            weights.size() > 0 ? take(weights, split.test) : Vector::Ones(n)};
        for (Index& i : out.codes) i = classes_.codes[i];
        if (noise_.isZero(0)) return out;
        // The rows are read as a noisy instrument would, twice over: with errors of either sign.
        const Matrix errors = reading_errors(f, features, n);
        HeldOutEvidence mirrored = out;
        out.evidence = rule.evidence(x + errors);
        mirrored.evidence = rule.evidence(x - errors);
        out.append(mirrored);
        return out;
    }

    /// A feature has the same errors in every subset, so that luck in the draws favours no size.
    Matrix reading_errors(Index fold, const Indices& features, Index rows) const {
        Matrix out(rows, length(features));
        for (Index k = 0; k < out.cols(); ++k) {
            Random random(0, {fold, features[k]});
            for (Index i = 0; i < rows; ++i) out(i, k) = noise_of(noise_, features[k]) * random.normal();
        }
        return out;
    }

    const Features& x_;
    const Classes& classes_;
    const Vector& noise_;
    double samples_ = 0;
};

}  // namespace multisel::detail
