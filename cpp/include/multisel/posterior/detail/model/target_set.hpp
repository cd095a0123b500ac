// The targets that one feature affects, and the algebra of their block of the noise's precision.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "multisel/core/detail/random.hpp"
#include "multisel/posterior/detail/model/fixed_noise.hpp"

namespace multisel::detail {

/// For the set A, the effects have the covariance (Omega_AA)^-1, up to a scale. A set of most targets works through
/// the others, N, since (Omega_AA)^-1 = Sigma_AA - Sigma_AN (Sigma_NN)^-1 Sigma_NA. Vectors have an entry for each
/// member.
class TargetSet {
public:
    /// `targets` are sorted.
    TargetSet(const FixedNoise& noise, Indices targets, Runtime& run) : noise_(noise), members_(std::move(targets)) {
        wide_ = 2 * size() > noise.size();
        for (Index t = 0; t < noise.size() && wide_; ++t) {
            if (!has(t)) others_.push_back(t);
        }
        Matrix block = take(factored_matrix(), factored(), factored());
        while (!factor_.factor(block, 0, run)) block.diagonal() *= 1 + 1e-9;
    }

    const Indices& members() const { return members_; }
    Index size() const { return length(members_); }
    bool has(Index t) const { return std::binary_search(members_.begin(), members_.end(), t); }
    bool is_all() const { return size() == noise_.size(); }

    bool covers(const TargetSet& other) const {
        if (other.size() == 1) return has(other.members_[0]);
        return is_all() ||
               std::includes(members_.begin(), members_.end(), other.members_.begin(), other.members_.end());
    }

    /// The members, with one target added or taken away.
    Indices flipped(Index t) const {
        Indices out = members_;
        const auto at = std::lower_bound(out.begin(), out.end(), t);
        has(t) ? out.erase(at) : out.insert(at, t);
        return out;
    }

    bool is_wide() const { return wide_; }
    const Indices& factored() const { return wide_ ? others_ : members_; }
    const Triangle& factor() const { return factor_; }  ///< Of Omega_AA or, if it is wide, of Sigma_NN.

    /// Of one solve, and of making the set, in multiplications.
    double work() const { return wide_ ? square(as_double(noise_.size())) : square(as_double(size() + 4)); }
    double work_to_make() const { return product(factored().size(), square(as_double(factored().size()))) / 2 + 4000; }

    /// w <- (Omega_AA)^-1 w
    void solve(double* w) const {
        if (!wide_) return factor_.solve_normal(w);
        Vector all = Vector::Zero(noise_.covariance.rows());
        add_product(Columns(noise_.covariance, members_), w, size(), 1, 1, all.data(), all.size());
        given_no_others(all, w);
    }

    /// w' (Omega_AA)^-1 w
    double quadratic(const double* w) const {
        if (size() == 1) return square(*w) / noise_.precision(members_[0], members_[0]);
        Vector solved = Eigen::Map<const Vector>(w, size());
        solve(solved.data());
        return dot(w, solved.data(), size());
    }

    /// Writes a normal draw whose covariance is (Omega_AA)^-1.
    void draw(Random& random, double* out) const {
        if (!wide_) {
            std::generate_n(out, size(), [&] { return random.normal(); });
            return factor_.solve(out);
        }
        Vector all = Vector::Zero(noise_.covariance.rows());
        for (Index t = 0; t < noise_.size(); ++t) all[t] = random.normal();
        for (Index t = noise_.size() - 1; t >= 0; --t) all[t] = dot(noise_.root.column(t), all.data(), t + 1);
        given_no_others(all, out);
    }

    /// The factor by which one target, a member or not, raises the determinant of the other members' block of Omega.
    /// `room` is overwritten.
    double pivot_of(Index t, Vector& room) const {
        const Indices& list = factored();
        const Index at = std::lower_bound(list.begin(), list.end(), t) - list.begin();
        const bool inside = at < length(list) && list[at] == t;
        if (room.size() < length(list)) room.resize(length(list));
        for (Index k = 0; k < length(list); ++k) room[k] = inside ? as_double(k == at) : factored_matrix()(list[k], t);
        factor_.solve_transposed(room.data());
        const double squares = dot(room.data(), room.data(), length(list));
        const double whole = factored_matrix()(t, t);
        const double left = inside ? 1 / squares : std::max(whole - squares, epsilon * whole);
        return wide_ ? 1 / left : left;
    }

private:
    const Matrix& factored_matrix() const { return wide_ ? noise_.covariance : noise_.precision; }

    /// Takes the regression on the other targets out of a vector of all, and writes its members' entries.
    void given_no_others(Vector& all, double* out) const {
        Vector slopes = take(all, others_);
        factor_.solve_normal(slopes.data());
        add_product(Columns(noise_.covariance, others_), slopes.data(), slopes.size(), 1, -1, all.data(), all.size());
        for (Index k = 0; k < size(); ++k) out[k] = all[members_[k]];
    }

    const FixedNoise& noise_;
    Indices members_;
    Indices others_;
    bool wide_ = false;
    Triangle factor_;
};

using SharedTargetSet = std::shared_ptr<const TargetSet>;

}  // namespace multisel::detail
