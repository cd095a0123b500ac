// The correlations among the terms whose columns a Posterior keeps.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/detail/linalg/products.hpp"

namespace multisel::detail {

class TermCorrelations {
public:
    /// Each of the `terms` has places among the columns of `x`. Both must outlive this.
    TermCorrelations(const Matrix& x, const std::vector<Indices>& terms, Runtime& run)
        : x_(x), terms_(terms), lengths_(x.cols()), rows_(x.cols(), -1), cols_(x.cols(), -1) {
        constexpr Index piece = 64;
        run.parallel_for(ceil_div(x.cols(), piece), as_double(x.size()), [&](Index k) {
            for (Index j = k * piece; j < std::min(x.cols(), (k + 1) * piece); ++j) lengths_[j] = x.col(j).norm();
        });
    }

    /// Forms those between the first few of some terms and of others in one product, which is far faster than in turn.
    void expect(const Indices& some, const Indices& others, Runtime& run) {
        const Indices left = numbered(some, rows_);
        const Indices right = numbered(others, cols_);
        known_ = cross(Columns(x_, left), Columns(x_, right), run);
    }

    /// The magnitude. Between groups, that of their closest columns.
    double operator()(Index u, Index v) const {
        double most = 0;
        for (const Index i : terms_[u]) {
            for (const Index j : terms_[v]) {
                const bool known = rows_[i] >= 0 && cols_[j] >= 0;
                keep_larger(
                    most, i, j,
                    known ? known_(rows_[i], cols_[j]) : dot(&x_.coeffRef(0, i), &x_.coeffRef(0, j), x_.rows()));
            }
        }
        return most;
    }

    /// Likewise with every term, in one pass.
    std::vector<double> with_all(Index u, Runtime& run) const {
        const Matrix products = cross(x_, Columns(x_, terms_[u]), run);
        std::vector<double> out(terms_.size());
        for (Index v = 0; v < length(terms_); ++v) {
            for (const Index j : terms_[v]) {
                for (Index k = 0; k < products.cols(); ++k) keep_larger(out[v], terms_[u][k], j, products(j, k));
            }
        }
        return out;
    }

private:
    void keep_larger(double& most, Index i, Index j, double product) const {
        most = std::min(std::max(most, std::abs(product) / (lengths_[i] * lengths_[j])), 1.0);
    }

    /// The distinct columns of the first few terms. `numbers` gets their positions in that list.
    Indices numbered(const Indices& terms, Indices& numbers) const {
        constexpr Index most_columns = 256;
        std::fill(numbers.begin(), numbers.end(), -1);
        Indices out;
        for (const Index u : terms) {
            for (const Index j : terms_[u]) {
                if (numbers[j] >= 0 || length(out) == most_columns) continue;
                numbers[j] = length(out);
                out.push_back(j);
            }
        }
        return out;
    }

    const Matrix& x_;
    const std::vector<Indices>& terms_;
    Vector lengths_;
    Matrix known_;  ///< Some cross-products,
    Indices rows_;  ///< and each column's row and column among them, or -1.
    Indices cols_;
};

}  // namespace multisel::detail
