// Least squares on a subset, by QR on the data.
#pragma once

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/subset/detail/problem/instance.hpp"

namespace multisel::detail {

/// Least squares on a growing list of terms, for one target set.
class SubsetFit {
public:
    /// It will be given at most `most_columns` columns; by default, as many as any subset has.
    SubsetFit(const Instance& instance, Index target_set, Runtime& run, Index most_columns = -1)
        : instance_(instance),
          run_(run),
          first_(target_set * instance.targets_per_set()),
          basis_(instance.x.rows() + ridge_rows(instance, most_columns)),
          residual_(Matrix::Zero(instance.x.rows() + ridge_rows(instance, most_columns), instance.targets_per_set())) {
        residual_.topRows(instance.x.rows()) = instance.y.middleCols(first_, instance.targets_per_set());
        columns_.reserve(few);
        along_.reserve(few);
    }

    /// Adds a term's independent columns, and returns whether it had any.
    bool add(Index term) {
        const Index before = basis_.size();
        for (const Index j : instance_.terms[term]) {
            if (basis_.size() == instance_.rank_limit || !append(j)) continue;
            columns_.push_back(j);
            const double* z = basis_.direction(basis_.size() - 1).data();
            for (Index t = 0; t < residual_.cols(); ++t) {
                along_.push_back(dot(z, &residual_(0, t), residual_.rows()));
                add_scaled(&residual_(0, t), -along_.back(), z, residual_.rows());
            }
        }
        return basis_.size() > before;
    }

    /// Whether every column stands clear of the span of all the others. Unlike the test in `add`, this
    /// does not depend on their order, so the kernels may leave out whatever fails in any order.
    bool independent() {
        const Triangle& r = basis_.triangle();
        // A distance is the reciprocal length of a row of R^-1, which grows by a column at a time.
        inverse_squares_.resize(r.size());
        for (std::vector<double> column(r.size()); inverted_ < r.size(); ++inverted_) {
            std::fill_n(column.begin(), inverted_, 0.0);
            column[inverted_] = 1;
            r.solve(column.data(), inverted_ + 1);
            for (Index i = 0; i <= inverted_; ++i) inverse_squares_[i] += square(column[i]);
        }
        for (Index i = 0; i < r.size(); ++i) {
            if (inverse_squares_[i] * square(instance_.x_floor[columns_[i]]) >= 1) return false;
        }
        return true;
    }

    const Basis& basis() const { return basis_; }
    const Indices& columns() const { return columns_; }
    double along(Index direction, Index t) const { return along_[direction * residual_.cols() + t]; }
    const Matrix& residual() const { return residual_; }

    /// The part of directions or residuals that lies in the rows of X, which is all that other columns meet.
    Columns on_rows(const Columns& some) const { return some.band(0, instance_.x.rows()); }

    Vector rss() const {
        Vector out = instance_.leftover.segment(first_, residual_.cols());
        for (Index t = 0; t < out.size(); ++t)
            out[t] += dot(residual_.col(t).data(), residual_.col(t).data(), residual_.rows());
        return out;
    }

    Matrix coefficients() const {
        return basis_.triangle().solved(
            Eigen::Map<const Matrix>(along_.data(), residual_.cols(), basis_.size()).transpose(), run_);
    }

private:
    /// Room for this many is taken at once. A small search is mostly small fits, and their allocations.
    static constexpr Index few = 32;

    static Index ridge_rows(const Instance& instance, Index most_columns) {
        return instance.penalised() ? padded(most_columns < 0 ? instance.most_columns : most_columns) : 0;
    }

    bool append(Index j) {
        if (!instance_.penalised()) return basis_.append(instance_.x.col(j), instance_.x_floor[j], run_);
        Vector column = Vector::Zero(residual_.rows());
        column.head(instance_.x.rows()) = instance_.x.col(j);
        column[instance_.x.rows() + basis_.size()] = std::sqrt(instance_.ridge(j));
        return basis_.append(column, instance_.x_floor[j], run_);
    }

    const Instance& instance_;
    Runtime& run_;
    Index first_;
    Basis basis_;
    Matrix residual_;
    Indices columns_;
    std::vector<double> along_;  ///< Z'Y, row by row.
    std::vector<double> inverse_squares_;
    Index inverted_ = 0;
};

}  // namespace multisel::detail
