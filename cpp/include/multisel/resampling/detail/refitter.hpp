// Least squares on the supports of a path's models, each target on the features that it has.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "multisel/core/detail/prepare/prepare.hpp"
#include "multisel/core/model.hpp"

namespace multisel::detail {

class Refitter {
public:
    /// `columns` holds every feature that a model will have.
    Refitter(const Data& data, const Stage& stage, const Indices& columns, Runtime& run)
        : columns_(checked_columns("support", columns, data.features())),
          problem_(prepare(ChosenFeatures(data, columns_).data(), stage.without_roles(), run)),
          spans_(form_spans(problem_, run)) {}

    CompactModel refit(const CompactModel& model) {
        const Index q = problem_.q();
        Matrix w = Matrix::Zero(model.values.rows(), q);
        Vector rss = problem_.leftover;
        Vector levels(q);
        Indices places = model.rows;
        for (Index& j : places) j = std::lower_bound(columns_.begin(), columns_.end(), j) - columns_.begin();
        for (Span& span : spans_) {
            std::map<Indices, Indices> by_support;
            for (const Index t : span.targets) by_support[nonzero_rows(model.values.col(t))].push_back(t);
            for (const auto& [support, targets] : by_support) {
                std::map<Index, Index> row_of;
                for (const Index i : support) row_of[places[i]] = i;
                hold(span, row_of);
                const Matrix y = take_cols(problem_.y.values, targets);
                Vector level;
                const Matrix own = span.coefficients(y, level);
                const Vector squares = column_squares(span.outside(y));
                for (Index k = 0; k < length(targets); ++k) {
                    for (Index i = 0; i < own.rows(); ++i) w(row_of[span.features[i]], targets[k]) = own(i, k);
                    rss[targets[k]] += squares[k];
                    levels[targets[k]] = level[k];
                }
            }
        }
        CompactModel out = caller_model(problem_, places, w, rss);
        out.rows = model.rows;
        out.intercept += levels.cwiseProduct(problem_.y.scale);
        return out;
    }

private:
    /// Neighbouring models differ by a few features, so the span is updated. Which of some dependent columns is left
    /// out must not depend on the models before, so then it is formed afresh.
    void hold(Span& span, const std::map<Index, Index>& wanted) const {
        for (Index i = length(span.features) - 1; i >= 0; --i) {
            if (wanted.count(span.features[i]) == 0) span.remove(i);
        }
        for (const auto& entry : wanted) {
            if (!contains(span.features, entry.first)) span.add(problem_.x, entry.first);
        }
        if (span.features.size() == wanted.size()) return;
        span.forget_features();
        for (const auto& entry : wanted) span.add(problem_.x, entry.first);
    }

    Indices columns_;
    Problem problem_;
    std::vector<Span> spans_;
};

}  // namespace multisel::detail
