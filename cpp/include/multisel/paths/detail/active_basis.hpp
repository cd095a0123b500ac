// An orthonormal basis Z of a path's active features, X_active = Z R.
//
// Z is dense even where X is sparse. So for sparse columns only R is kept, and Z is applied as X_active R^-1, twice
// over to take out what rounding leaves (Björck 1987). That holds while the columns are far from dependent. The first
// one that is not makes Z explicit.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel::detail {

class ActiveBasis {
public:
    ActiveBasis(const Side& x, Runtime& run) : x_(&x), run_(&run), implicit_(x.sparse), explicit_(x.values.rows()) {}

    Index size() const { return triangle().size(); }
    const Triangle& triangle() const { return implicit_ ? r_ : explicit_.triangle(); }

    /// The direction that last joined or left the span.
    const double* latest() const { return implicit_ ? latest_.data() : explicit_.direction(latest_place_).data(); }

    void truncate(Index size) {
        implicit_ ? r_.truncate(size) : explicit_.truncate(size);
        if (implicit_) active_.resize(size);
    }

    /// Z'B
    Matrix coordinates(const Matrix& b) const {
        if (!implicit_) return cross(explicit_.directions(), b, *run_);
        Matrix rest = b;
        return take_out(rest);
    }

    void project_out(Matrix& b) const { implicit_ ? void(take_out(b)) : explicit_.project_out(b, *run_); }

    /// Adds feature j, unless it depends on the active ones.
    bool append(Index j) {
        constexpr double least_implicit = 1e-4;  // Of a column's length, left by the others.
        if (implicit_) {
            Matrix rest = x_->columns({j});
            const Matrix along = take_out(rest);
            const double left = rest.norm();
            if (!(left > x_->floor[j])) return false;
            if (left >= least_implicit * x_->norm[j]) {
                r_.append(along.data(), left);
                active_.push_back(j);
                latest_ = rest / left;
                return true;
            }
            for (const Index k : active_) explicit_.append(x_->column(k), 0, *run_);
            implicit_ = false;
        }
        latest_place_ = size();
        return x_->is_dense() ? explicit_.append(x_->values.col(j), x_->floor[j], *run_)
                              : explicit_.append(x_->column(j), x_->floor[j], *run_);
    }

    /// As Basis::remove.
    void remove(Index at, Matrix& follower) {
        latest_place_ = size() - 1;
        if (!implicit_) return explicit_.remove(at, follower);
        // The leaving column's own coordinates follow the rotations too. Their last is its length along `latest`.
        Matrix own = Matrix::Zero(1, size());
        for (Index i = 0; i <= at; ++i) own(0, i) = r_(i, at);
        r_.remove(at, [&](Index i, const Eigen::JacobiRotation<double>& turn) {
            own.applyOnTheRight(i, i + 1, turn);
            follower.applyOnTheRight(i, i + 1, turn);
        });
        Matrix rest = x_->columns({active_[at]});
        active_.erase(active_.begin() + at);
        take_out(rest);
        latest_ = rest;
        latest_ *= std::copysign(1 / rest.norm(), own(0, size()));
    }

private:
    /// Takes the span out of `b`, and returns its coordinates.
    Matrix take_out(Matrix& b) const {
        Matrix out = Matrix::Zero(size(), b.cols());
        for (int pass = 0; pass < 2 && size() > 0; ++pass) {
            Matrix along(size(), b.cols());
            x_->sparse->cross_into(active_.data(), size(), b, along.data(), size(), *run_);
            for (Index t = 0; t < b.cols(); ++t) r_.solve_transposed(&along(0, t));
            out += along;
            x_->subtract(active_, r_.solved(std::move(along), *run_), b, *run_);
        }
        return out;
    }

    const Side* x_;
    Runtime* run_;
    bool implicit_;
    Basis explicit_;
    Index latest_place_ = 0;
    Triangle r_;  ///< These three serve while Z is implicit.
    Indices active_;
    Vector latest_;
};

}  // namespace multisel::detail
