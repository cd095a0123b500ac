// The subsets that the sampler moves among, and the data that they are fitted to.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/correlation_root.hpp"
#include "multisel/core/detail/linalg/discrete_gram.hpp"
#include "multisel/core/detail/prepare/prepare.hpp"
#include "multisel/core/detail/prepare/twins.hpp"
#include "multisel/core/detail/ranking.hpp"
#include "multisel/posterior/posterior_options.hpp"

namespace multisel::detail {

inline bool is_tall(const Matrix& x, Index targets) { return x.rows() >= 2 * padded(x.cols() + targets); }

/// X and Y on as many rows as they have columns, with the same cross-products, those of Y with Y included.
inline std::pair<Matrix, Matrix> compressed_together(const Matrix& x, const Matrix& y, Runtime& run) {
    const Index p = x.cols();
    const Index q = y.cols();
    Matrix products(p + q, p + q);
    products.topLeftCorner(p, p) = gram_of_features(x, run, false);
    products.topRightCorner(p, q) = cross(x, y, run);
    products.bottomLeftCorner(q, p) = products.topRightCorner(p, q).transpose();
    products.bottomRightCorner(q, q) = gram(y, run, false);
    const Matrix rows = correlation_root(products, 0, run);
    return {rows.leftCols(p), rows.rightCols(q)};
}

/// One of several features whose columns are the same, but for their units.
struct Copy {
    Index column;
    Index original;  ///< The one that stands for them all in a subset. It has an entry too.
    double share;    ///< Of their prior weight, and so of their probability.
    double sign;     ///< Of its correlation with the original.
};

/// A view of some columns, or a copy of them. The list of their numbers must outlive it.
class ChosenColumns {
public:
    ChosenColumns(const Side& x, const Indices& columns, Runtime& run)
        : copy_(x.is_dense() ? Matrix() : x.columns(columns, &run)),
          view_(x.is_dense() ? Columns(x.values, columns) : Columns(copy_)) {}

    ChosenColumns(const ChosenColumns&) = delete;
    ChosenColumns& operator=(const ChosenColumns&) = delete;

    operator const Columns&() const { return view_; }
    const double* operator[](Index k) const { return view_[k]; }

private:
    Matrix copy_;
    Columns view_;
};

/// A *term* is what enters a subset whole: one feature, or one group. Copies of a feature are one term.
struct SubsetSpace {
    /// Its X and Y have the covariates taken out. A column that lay in their span is zero.
    Problem problem;
    bool has_rows;     ///< Whether the data were rows, and not Moments.
    Matrix rows_of_x;  ///< Those rows, where the problem has fewer in their place.
    Matrix rows_of_y;
    double samples = 0;  ///< Less one for the intercept and for each covariate.
    Vector squares;      ///< Of each column of X.
    /// The columns of each term that may enter or leave: first the single features, then the groups.
    std::vector<Indices> terms;
    Index singles = 0;
    Vector log_weights;                 ///< Each such term's relative prior odds.
    std::vector<Indices> forced_terms;  ///< Those that are in every subset.
    std::vector<Copy> copies;           ///< Sorted by column.

    /// A tall X whose columns are all listed is replaced by a few rows, unless it `keeps_rows`.
    SubsetSpace(const Data& data, const PosteriorOptions& options, Index most_listed, bool keeps_rows, Runtime& run)
        : problem(prepare(data, stage_for(options, data.features() > 2 * most_listed), run)),
          has_rows(data.moments == nullptr),
          run_(run) {
        require_samples("posterior", problem.n());
        samples = problem.n() - as_double(problem.covariates + (problem.intercept ? 1 : 0));
        require(samples > 1e-6, "covariates must leave some degrees of freedom; they fit all ", problem.n(),
                " samples");
        squares = problem.x.norm.cwiseAbs2();
        form_terms(options, run);
        if (keeps_rows || problem.p() > most_listed || !is_tall(problem.x.values, y().cols())) return;
        auto [few_x, few_y] = compressed_together(problem.x.values, y(), run);
        rows_of_x = std::exchange(problem.x.values, std::move(few_x));
        rows_of_y = std::exchange(problem.y.values, std::move(few_y));
    }

    Index height() const { return problem.height(); }

    /// Some columns of X. They are copied only if X is narrow.
    ChosenColumns x(const Indices& columns) const { return {problem.x, columns, run_}; }

    double product_of(Index i, Index j) const {
        const Indices both{i, j};
        const ChosenColumns own = x(both);
        return dot(own[0], own[1], height());
    }

    bool multiplies_singly(Index others) const {
        return problem.x.narrow && problem.x.narrow->multiplies_singly(others);
    }

    /// X[:, columns]' B, with a `padded` height. Of many narrow columns, it takes one pass over X.
    Matrix products_with(const Indices& columns, const Columns& b, Runtime& run) const {
        constexpr Index most_copied = 4096;
        Matrix out = Matrix::Zero(padded(length(columns)), b.count);
        if (multiplies_singly(b.count)) {
            problem.x.narrow->cross_into(&columns, b, out.data(), out.rows(), run);
        } else if (problem.x.is_dense() || length(columns) <= most_copied) {
            cross_into(x(columns), b, out.data(), out.rows(), run);
        } else if (length(columns) == problem.p() && std::is_sorted(columns.begin(), columns.end())) {
            problem.x.cross_into(b, out.data(), out.rows(), run);
        } else {
            out.topRows(length(columns)) = take_rows(problem.x.cross(b, run), columns);
        }
        return out;
    }

    /// X[:, columns]' X[:, j], for scattered columns. Few of them are copied at a time.
    Vector products_with_one(const Indices& columns, Index j, Runtime& run) const {
        constexpr Index piece = 64;
        // From an X that is stored by rows, picking a column takes as long as passing over this many.
        constexpr Index passed_for_one = 128;
        Vector out(length(columns));
        if (columns.empty()) return out;
        const Vector own = problem.x.column(j);
        if (problem.x.narrow && problem.x.narrow->by_rows() && passed_for_one * length(columns) > problem.p())
            return take(problem.x.cross(own, run), columns);
        for (Index first = 0; first < out.size(); first += piece) {
            const Indices some(columns.begin() + first, columns.begin() + std::min(out.size(), first + piece));
            std::copy_n(products_with(some, own, run).data(), some.size(), &out[first]);
        }
        return out;
    }

    const Matrix& y() const { return problem.y.values; }

    Indices forced_columns() const {
        Indices out;
        for (const Indices& term : forced_terms) out.insert(out.end(), term.begin(), term.end());
        return out;
    }

    /// For each k up to `most`, the logarithm of the sum over all sets of k terms of their weights' product. Dividing
    /// by it gives every size the same prior probability.
    Vector log_sums_by_size(Index most) const {
        Vector out = Vector::Zero(most + 1);
        const Index count = length(terms);
        if (count == 0 || log_weights.minCoeff() == log_weights.maxCoeff()) {
            for (Index k = 1; k <= most; ++k)
                out[k] = out[k - 1] + log_weights[0] + std::log(as_double(count - k + 1) / as_double(k));
            return out;
        }
        // The ratios of neighbouring sums stay in range, as the sums themselves would not.
        Vector ratios = Vector::Zero(most + 1);
        for (Index u = 0; u < count; ++u) {
            const double weight = std::exp(log_weights[u]);
            for (Index k = std::min(most, u + 1); k > 1; --k)
                ratios[k] = (ratios[k] + weight) * (ratios[k - 1] / (ratios[k - 1] + weight));
            if (most > 0) ratios[1] += weight;
        }
        for (Index k = 1; k <= most; ++k) out[k] = out[k - 1] + std::log(ratios[k]);
        return out;
    }

private:
    /// A feature with a smaller share of the largest weight is given this one, so that products stay in range.
    static constexpr double least_weight = 1e-100;

    /// The prior of a coefficient is in the units of the whole column, so that a feature which the covariates nearly
    /// determine does not get a vast one. Missing targets have been filled.
    static Stage stage_for(const PosteriorOptions& options, bool wide) {
        Stage out = stage_of<supports::posterior>(options);
        out.rescales = out.missing_y = false;
        out.keeps_narrow = wide;
        return out;
    }

    void form_terms(const PosteriorOptions& options, Runtime& run) {
        const Index p = problem.p();
        const Vector& given = options.prior_weights;
        require(given.size() == 0 || given.size() == p, "prior_weights must have an entry for each of the ", p,
                " features; found ", given.size());
        for (const double weight : given)
            require(weight >= 0 && weight < infinity, "prior_weights must be finite and not negative; found ", weight);
        require(given.size() == 0 || given.maxCoeff() > 0, "prior_weights must have a positive entry; all are zero");
        Vector weights = given.size() > 0 ? Vector(given / given.maxCoeff()) : Vector::Ones(p);
        for (Indices& group : columns_by_group(options.groups, p)) {
            const Role role = problem.roles[group[0]];
            const Index leader = group[0];
            group.erase(std::remove_if(group.begin(), group.end(), [&](Index j) { return squares[j] == 0; }),
                        group.end());
            require(role != Role::included || !group.empty(),
                    "include must not name a feature that is constant, or that the covariates determine; found column ",
                    leader);
            if (role == Role::included) forced_terms.push_back(group);
            if (role == Role::free && !group.empty() && take(weights, group).sum() > 0)
                terms.push_back(std::move(group));
        }
        merge_copies(weights, run);
        const auto is_single = [](const Indices& term) { return term.size() == 1; };
        singles = std::count_if(terms.begin(), terms.end(), is_single);
        if (singles < length(terms)) rank_by(terms, is_single);
        log_weights.resize(length(terms));
        for (Index u = 0; u < length(terms); ++u)
            log_weights[u] = std::log(std::max(take(weights, terms[u]).mean(), least_weight));
    }

    /// No data can tell copies apart, and a second one adds nothing to a fit. The weightiest gets the weight of all.
    void merge_copies(Vector& weights, Runtime& run) {
        const Indices first = first_twins(problem.x, run);
        Indices original(problem.p(), -1);
        // Covariates can leave equal directions of unequal length, whose coefficients have different priors.
        const auto is_copy = [&](const Indices& term) {
            return term.size() == 1 && std::abs(squares[term[0]] / squares[first[term[0]]] - 1) < 1e-9;
        };
        Vector totals = Vector::Zero(problem.p());
        Indices counts(problem.p());
        for (const Indices& term : terms) {
            if (!is_copy(term)) continue;
            const Index family = first[term[0]];
            if (counts[family]++ == 0 || weights[term[0]] > weights[original[family]]) original[family] = term[0];
            totals[family] += weights[term[0]];
        }
        std::vector<Indices> kept;
        for (Indices& term : terms) {
            const Index j = term[0];
            const Index family = first[j];
            if (is_copy(term) && counts[family] > 1) {
                const double along = product_of(j, original[family]);
                copies.push_back({j, original[family], weights[j] / totals[family], std::copysign(1.0, along)});
                if (j != original[family]) continue;
                weights[j] = totals[family];
            }
            kept.push_back(std::move(term));
        }
        terms = std::move(kept);
        rank_by(copies, [](const Copy& each) { return -each.column; });
    }

    Runtime& run_;
};

}  // namespace multisel::detail
