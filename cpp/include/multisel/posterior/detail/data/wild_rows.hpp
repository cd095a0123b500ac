// Samples that would outweigh all the others, where those are few.
//
// A sample with another's label is wrong in all its targets. Features are selected to fit it, and it widens the noise's
// covariance in its own direction, so none of its values need look wild. Against a fit of the other samples, it does.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/core/detail/ranking.hpp"
#include "multisel/posterior/detail/data/joint_fit.hpp"
#include "multisel/posterior/detail/data/robust_design.hpp"
#include "multisel/posterior/detail/data/robust_spread.hpp"

namespace multisel::detail {

class WildRows {
public:
    struct Cell {
        Index row;
        Index target;
        double expected;  ///< From the other samples, and from the cells of this one that stay.
        double spread;    ///< Of that, for a sample.
        bool whole;       ///< Whether all its row's cells go.
    };

    /// What is to be set aside, in the samples where that is more than the `wild` values.
    std::vector<Cell> cells;

    /// `targets` are those whose noise can be taken for normal, and `wild` has for each the rows that are known to be
    /// wild. `observed` has ones and zeros.
    WildRows(const RobustDesign& design, const Matrix& y, const Matrix& observed, const Indices& targets,
             const std::vector<Indices>& wild, Runtime& run) {
        // The rows that hold the scatter of replicates act as the ridge does.
        Vector in_fit = Vector::Ones(y.rows());
        for (Index i = 0; i < y.rows(); ++i) {
            if (design.roots[i] == 0) continue;
            in_fit[i] = any_of(targets, [&](Index t) { return observed(i, t) > 0; }) ? 1 : 0;
            if (in_fit[i] > 0) samples_.push_back(i);
            if (length(samples_) > most_samples) return;
        }
        const Vector dfs = column_sums(take(observed, samples_, targets)).array() - as_double(design.fixed_effects);
        Indices judged;
        for (Index k = 0; k < dfs.size(); ++k) {
            if (dfs[k] >= least_df_to_judge) judged.push_back(k);
        }
        const Index q = length(judged);
        if (q < 2 || q > std::min(most_targets, length(samples_) / samples_per_target) ||
            design.columns.cols() * std::max<Index>(q, 4) > most_coefficients)
            return;
        targets_ = take(targets, judged);
        limit_ = limit_of_tame_at(take(dfs, judged).minCoeff());
        // A sample's noise does not depend on its weight, so each is given the median one.
        std::vector<double> roots;
        for (const Index i : samples_) roots.push_back(std::abs(design.roots[i]));
        root_ = quantile(roots, 0.5);
        factors_ = mapped(design.roots, [&](double root) { return root != 0 ? root_ / std::abs(root) : 1.0; });
        const RobustDesign even{scale_rows(design.columns, factors_), ridges_to_judge_by(design), {}};
        Matrix known = scale_rows(take(y, samples_, targets_), take(factors_, samples_));
        wild_.resize(samples_.size());
        for (Index t = 0; t < q; ++t) {
            for (Index i = 0; i < length(samples_); ++i) {
                if (observed(samples_[i], targets_[t]) == 0) known(i, t) = not_a_number;
                if (contains(wild[judged[t]], samples_[i])) wild_[i].push_back(t);
            }
        }
        Matrix x = take_rows(WeightedDesign(even, in_fit, run).whitened, samples_);
        if (count() - x.squaredNorm() < least_df_to_judge || are_plainly_tame(x, known, design.fixed_effects)) return;
        JointFit fit(std::move(x), design.fixed_effects, std::move(known), run);
        for (const Index i : wild_samples(fit)) set_aside(fit, i);
    }

private:
    /// Among more, a single one can do little, and each target's own fit shows it.
    static constexpr Index most_samples = 300;
    static constexpr Index samples_per_target = 6;  ///< Fewer leave the covariance too uncertain.
    static constexpr Index most_targets = 16;       ///< These two bound the work.
    static constexpr Index most_coefficients = 256;

    double count() const { return as_double(samples_.size()); }

    /// An effect in the direction of wild samples looks small beside them, and gets a strong ridge. Its penalty would
    /// keep the noise wide without them. So none counts for more than one sample, unless the subset is too large for
    /// that.
    Vector ridges_to_judge_by(const RobustDesign& design) const {
        const bool has_room =
            count() - as_double(design.columns.cols() - 1) >= std::max(least_df_to_judge, count() / 2);
        return design.ridges.cwiseMin(has_room ? square(root_) : infinity);
    }

    /// Of a sample that is in the fit, with this squared distance over this many targets. One that would outweigh the
    /// rest has a good share of the squares even so. Each of two such has between a third and a half, which among few
    /// samples is no great distance. So a share that large is taken out of the noise first.
    bool is_doubtful(double squared, Index targets) const {
        constexpr double least_share = 0.125;
        constexpr double share_in_a_pair = 1.0 / 3;
        const double share = (squared - as_double(targets - 1)) / count();  // Every other direction has about 1.
        const double rest = share > share_in_a_pair ? 1 - share : 1;
        return share > least_share && (rest <= 0 || deviate(squared / rest, targets) > limit_of_doubt);
    }

    /// A squared distance as a normal deviate, which it is for one target. For more, that is a little too small.
    static double deviate(double squared, Index targets) {
        return std::sqrt(squared) - std::sqrt(as_double(targets)) + 1;
    }

    /// Whether the targets are complete, and no sample is doubtful. Their joint fit is then the plain one.
    bool are_plainly_tame(const Matrix& x, const Matrix& y, Index fixed_effects) const {
        if (std::isnan(y.sum()) || !all_of(wild_, [](const Indices& each) { return each.empty(); })) return false;
        const Matrix residuals = y - times(x, times(x.transpose(), y));
        Matrix noise = times(y.transpose(), residuals) / (count() - as_double(fixed_effects));
        noise.diagonal() *= 1 + own_variance(count());
        Vector squared = row_sums(times(residuals, inverse_of(noise)).cwiseProduct(residuals));
        squared.array() /= 1 - row_squares(x).array();
        const double widening = std::max(1.0, squared.sum() / as_double(y.size()));  // As in `refit`.
        return !is_doubtful(squared.maxCoeff() / widening, y.cols());
    }

    /// The noise's estimate trusts the ridge to be the coefficients' prior. Where it is too weak, as after weights that
    /// overstate the samples, the residuals of the fitted ones show by how much the estimate is too small.
    bool refit(JointFit& fit, const Indices& without) {
        if (!fit.fit_without(without)) return false;
        double squares = 0;
        double cells_in_fit = 0;
        widening_ = 1;
        for (Index i = 0; i < length(samples_); ++i) {
            if (contains(without, i)) continue;
            squares += squared_distance(fit, i);
            cells_in_fit += as_double(fit.known_in(i).size());
        }
        widening_ = std::max(1.0, squares / cells_in_fit);
        return true;
    }

    /// Leaves the fit without them.
    Indices wild_samples(JointFit& fit) {
        constexpr int most_rounds = 3;
        const auto most = static_cast<Index>(most_wild_share * count());
        Indices suspects;
        for (Index i = 0; i < length(samples_); ++i) {
            if (!wild_[i].empty()) suspects.push_back(i);
        }
        if (length(suspects) > most || !refit(fit, suspects)) return {};
        // Two samples that were swapped hide each other, so all the doubtful ones leave before any is judged.
        for (int round = 0; round < most_rounds; ++round) {
            const Vector squared = vector_of(length(samples_), [&](Index i) {
                const double own = squared_distance(fit, i);
                return is_doubtful(own, length(fit.known_in(i))) && !contains(suspects, i) ? own : 0.0;
            });
            const Index before = length(suspects);
            for (const Index i : ranking(squared, most - before)) {
                if (squared[i] > 0) suspects.push_back(i);
            }
            if (length(suspects) == before) break;
            if (!refit(fit, suspects)) return {};
        }
        // Without them the noise is too narrow, so the tame ones return before the rest is judged again.
        while (true) {
            Indices staying;
            for (const Index i : suspects) {
                if (!wild_[i].empty() || outweighs_the_rest(fit, i)) staying.push_back(i);
            }
            if (staying.size() == suspects.size()) return staying;
            if (staying.empty() || !refit(fit, staying)) return {};
            suspects = std::move(staying);
        }
    }

    /// Mahalanobis', of a row's known cells but these.
    double squared_distance(const JointFit& fit, Index i, const Indices& without = {}) const {
        Indices targets;
        for (const Index t : fit.known_in(i)) {
            if (!contains(without, t)) targets.push_back(t);
        }
        const Matrix precision = inverse_of(take(fit.covariance_of(i), targets, targets));
        ResidualRow row(precision);
        row.read(fit.residuals(), i, targets);
        return std::max(0.0, row.squared_distance()) / widening_;
    }

    /// Whether the sample is wild, and in some direction has more of the noise's squares than all the others together.
    /// So heavy tails cost few rows.
    bool outweighs_the_rest(const JointFit& fit, Index i) const {
        const double squared = squared_distance(fit, i);
        return deviate(squared, length(fit.known_in(i))) > limit_ && squared > count();
    }

    /// Of a wild sample, the most surprising cells go, if the rest is then ordinary. Otherwise all do.
    void set_aside(const JointFit& fit, Index i) {
        const Index q = length(targets_);
        const Matrix covariance = widening_ * fit.covariance_of(i);
        const Matrix precision = inverse_of(covariance);
        ResidualRow row(precision);
        row.read(fit.residuals(), i, index_range(0, q));
        const Indices aside = wild_[i].empty() ? row.set_aside(Vector::Constant(q, limit_)) : wild_[i];
        const Indices known = fit.known_in(i);
        const bool whole =
            aside.empty() || deviate(squared_distance(fit, i, aside), length(known) - length(aside)) > limit_of_doubt;
        if (!whole && !wild_[i].empty()) return;
        for (const Index t : whole ? known : aside) {
            const double expected = fit.fitted()(i, t) + (whole ? 0.0 : row.filled(t));
            cells.push_back({samples_[i], targets_[t], expected / factors_[samples_[i]],
                             std::sqrt(covariance(t, t)) / root_, whole});
        }
    }

    Indices samples_;            ///< The design's rows that have a target. All that follows is by their positions here,
    Indices targets_;            ///< and by those of the targets that are judged.
    std::vector<Indices> wild_;  ///< Each sample's targets that are known to be wild.
    double root_ = 0;            ///< The median of the samples' roots,
    Vector factors_;             ///< and what takes each of the design's rows to that.
    double limit_ = 0;
    double widening_ = 1;  ///< Of the present fit's covariances.
};

}  // namespace multisel::detail
