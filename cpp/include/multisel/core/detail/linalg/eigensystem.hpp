// The eigenvectors of a positive semidefinite matrix, by the library's own method or by one that the caller has.
#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "multisel/core/detail/linalg/symmetric_eigen.hpp"

namespace multisel::detail {

/// Returns the eigenvectors of a symmetric matrix, and writes its eigenvalues.
using Decomposer = std::function<Matrix(const Matrix& symmetric, Vector& values)>;

/// K = U diag(values) U'
struct Eigensystem {
    Vector values;
    Matrix vectors;  ///< Of a `padded` height.

    Index size() const { return values.size(); }

    /// Some rows and columns of K, each times a factor. It has a `padded` height.
    Matrix matrix(const Indices& rows, const Vector& factors, Runtime& run) const {
        Matrix root = Matrix::Zero(padded(size()), length(rows));
        root.topRows(size()) =
            scale_cols(scale_rows(take_rows(vectors, rows), factors), values.cwiseSqrt()).transpose();
        return gram(root, run);
    }
};

/// `matrix` has a `padded` height. Returns its least eigenvalue in `least`; those under zero become zero.
inline std::shared_ptr<const Eigensystem> decomposed(Matrix matrix, const Decomposer& decomposer, Runtime& run,
                                                     double* least = nullptr) {
    const Index n = matrix.cols();
    auto out = std::make_shared<Eigensystem>();
    if (decomposer) {
        const Matrix vectors = decomposer(matrix.topRows(n), out->values);
        require(vectors.rows() == n && vectors.cols() == n && out->size() == n, "the decomposer must return ", n,
                " eigenvalues and eigenvectors");
        out->vectors = std::move(matrix);
        out->vectors.topRows(n) = vectors;
    } else {
        out->vectors = symmetric_eigen(std::move(matrix), out->values, run);
    }
    if (least != nullptr) *least = out->values.minCoeff();
    out->values = out->values.cwiseMax(0.0);
    return out;
}

}  // namespace multisel::detail
