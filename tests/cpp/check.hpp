// The few pieces of a test harness that these tests need, and their data.
#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <multisel/multisel.hpp>
#include <random>
#include <stdexcept>
#include <string>

namespace test {

using multisel::Index;
using multisel::Indices;
using multisel::Matrix;
using multisel::Vector;

inline std::map<std::string, void (*)()>& registry() {
    static std::map<std::string, void (*)()> tests;
    return tests;
}

inline void check(bool holds, const char* condition, const char* file, int line) {
    if (!holds) throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": " + condition);
}

#define CHECK(condition) test::check(condition, #condition, __FILE__, __LINE__)

// tests/cpp/CMakeLists.txt finds the tests by this macro.
#define TEST(name)                                                               \
    void name();                                                                 \
    const bool name##_registered = test::registry().emplace(#name, name).second; \
    void name()

inline bool close(const Matrix& a, const Matrix& b, double tolerance = 1e-9) {
    return a.rows() == b.rows() && a.cols() == b.cols() && (a - b).norm() <= tolerance;
}

/// The message of the Error that `call` throws; empty if it throws none.
template <class Error>
std::string message_of(const std::function<void()>& call) {
    try {
        call();
    } catch (const Error& error) {
        return error.what();
    }
    return "";
}

inline bool contains(const std::string& text, const char* part) { return text.find(part) != std::string::npos; }

/// A'B, by plain loops.
inline Matrix cross(const Matrix& a, const Matrix& b) {
    Matrix out(a.cols(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        for (Index i = 0; i < a.cols(); ++i) out(i, j) = a.col(i).dot(b.col(j));
    }
    return out;
}

/// What least squares on the given columns leaves of y, by modified Gram-Schmidt.
inline Matrix residual(Matrix x, Matrix y, const Indices& columns) {
    for (const Index j : columns) {
        if (x.col(j).norm() < 1e-9) continue;
        const Vector z = x.col(j).normalized();
        for (Matrix* m : {&x, &y}) {
            for (Index t = 0; t < m->cols(); ++t) m->col(t) -= z.dot(m->col(t)) * z;
        }
    }
    return y;
}

/// Standardized X, whose neighbouring columns have the correlation `rho`, and Y, which depends on
/// columns 1 and 4.
struct Problem {
    Matrix x;
    Matrix y;

    Problem(Index n, Index p, Index q, double rho = 0.5, unsigned seed = 1) : x(n, p), y(n, q) {
        std::mt19937 bits(seed);
        const auto noise = [&] { return std::sqrt(12.0) * (static_cast<double>(bits()) / std::mt19937::max() - 0.5); };
        for (Index i = 0; i < n; ++i) {
            for (Index j = 0; j < p; ++j)
                x(i, j) = j == 0 ? noise() : rho * x(i, j - 1) + std::sqrt(1 - rho * rho) * noise();
            for (Index t = 0; t < q; ++t) y(i, t) = x(i, 1) + (t % 2 == 0 ? 1 : -1) * x(i, 4) + 0.5 * noise();
        }
        for (Matrix* m : {&x, &y}) {
            for (Index j = 0; j < m->cols(); ++j) {
                m->col(j).array() -= m->col(j).mean();
                m->col(j) *= std::sqrt(static_cast<double>(n)) / m->col(j).norm();
            }
        }
    }

    /// X'(residual) / n
    Matrix correlations(const multisel::Model& model) const {
        return cross(x, y - model.predict(x)) / static_cast<double>(x.rows());
    }
};

}  // namespace test
