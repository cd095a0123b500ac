// The factor-update engine: X_active = Z R, with columns added and removed one at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/core/detail/linalg/triangle.hpp"

namespace multisel::detail {

class Basis {
public:
    /// For columns of a `padded` height.
    explicit Basis(Index height) : z_(height, 0) {}

    Index size() const { return r_.size(); }
    const Triangle& triangle() const { return r_; }
    Columns directions() const { return Columns(z_).slice(0, size()); }
    auto direction(Index i) const { return z_.col(i); }
    void truncate(Index size) { r_.truncate(size); }

    /// Takes the span out of `x`, adds x's coordinates to `along` unless it is null, and returns the
    /// length that is left. A second pass runs when the first cancels more than half of the square
    /// (Daniel, Gragg, Kaufman and Stewart 1976); that keeps Z orthonormal to rounding.
    double orthogonalize(Eigen::Ref<Vector> x, double* along, Runtime& run) const {
        const Columns z = directions();
        const Columns column(x.data(), x.size(), 1);
        Scratch part(size());
        double squared = dot(x.data(), x.data(), x.size());
        for (int pass = 0; pass < 2 && size() > 0; ++pass) {
            cross_into(z, column, part.data(), size(), run);
            add_product(z, Eigen::Map<const Matrix>(part.data(), size(), 1), -1, x, run);
            if (along != nullptr) add_scaled(along, 1, part.data(), size());
            const double before = std::exchange(squared, dot(x.data(), x.data(), x.size()));
            if (2 * squared >= before) break;
        }
        return std::sqrt(squared);
    }

    /// Takes the span out of every column of `block`.
    void project_out(Matrix& block, Runtime& run) const {
        for (int pass = 0; pass < 2 && size() > 0; ++pass) {
            add_product(directions(), cross(directions(), block, run), -1, block, run);
        }
    }

    /// Adds a column, unless no more than `floor` of its length is new.
    bool append(const Eigen::Ref<const Vector>& column, double floor, Runtime& run) {
        const Index k = size();
        if (k == z_.cols()) {
            const Index room = k + k / 2 + (z_.rows() <= 256 ? 16 : 4);
            require_memory(product(z_.rows(), room), "the basis of the selected features",
                           "limit the number of features");
            z_.conservativeResize(Eigen::NoChange, room);
        }
        z_.col(k) = column;
        Scratch along(k);
        const double left = orthogonalize(z_.col(k), along.data(), run);
        if (!(left > floor)) return false;
        z_.col(k) *= 1 / left;
        r_.append(along.data(), left);
        return true;
    }

    /// Removes the column at position `at`. `follower` has a column for each direction and is rotated
    /// with them. The direction that left the span is then direction(size()), until the next append.
    void remove(Index at, Matrix& follower) {
        r_.remove(at, [&](Index i, const Eigen::JacobiRotation<double>& turn) {
            z_.applyOnTheRight(i, i + 1, turn);
            follower.applyOnTheRight(i, i + 1, turn);
        });
    }

private:
    /// Zeros, on the stack when there are few: a search fits thousands of small subsets.
    class Scratch {
    public:
        explicit Scratch(Index size) : many_(size > 64 ? size : 0) {}
        double* data() { return many_.empty() ? few_.data() : many_.data(); }

    private:
        std::array<double, 64> few_{};
        std::vector<double> many_;
    };

    Matrix z_;
    Triangle r_;
};

}  // namespace multisel::detail
