// The caller's data, as the methods pass them on: all of them, or the rows of a fold, or some of the features.
#pragma once

#include <optional>

#include "multisel/core/detail/prepare/condensed.hpp"
#include "multisel/core/detail/prepare/stage.hpp"

namespace multisel::detail {

/// Rows, or Moments in their place.
struct Data {
    Features x = Features::dense<double>(nullptr, 0, 0, 1, 1);
    const MatrixView* y = nullptr;
    const Moments* moments = nullptr;
    const Indices* rows = nullptr;         ///< The rows of a resample, if not all count.
    const Vector* weights = nullptr;       ///< If set, they replace sample_weight: a resample may hold some of a row.
    const Condensed* condensed = nullptr;  ///< If set, `prepare` takes these in the place of the rows that count.

    Data(const MatrixView& features, const MatrixView& targets) : x(features), y(&targets) {}
    Data(const Features& features, const MatrixView& targets) : x(features), y(&targets) {}
    explicit Data(const Moments& sums) : moments(&sums) {}

    Index features() const { return moments != nullptr ? moments->n_features() : x.cols(); }
    Index targets() const { return moments != nullptr ? moments->n_targets() : y->cols(); }

    const Vector& sample_weight(const Options& options) const {
        return weights != nullptr ? *weights : options.sample_weight;
    }

    RowWeights weighted_rows(const Options& options) const {
        return rows != nullptr ? RowWeights(sample_weight(options), *rows)
                               : RowWeights(sample_weight(options), x.rows());
    }
};

/// Refuses data of the wrong shapes, and options that need rows where there are none.
inline void require_data(const Data& data, const Stage& stage) {
    if (data.moments != nullptr) {
        require(!stage.missing_y, "missing='ignore' needs the rows; Moments do not record missing values");
        require(data.moments->n_rows() > 0, "the Moments must not be empty; they hold no row of positive weight");
        require(stage.sample_weight.size() == 0, "sample_weight needs the rows; pass it to Moments.from_data instead");
        require(stage.covariates.size() == 0, "covariates need the rows; Moments do not hold them");
        return;
    }
    require_shapes(data.x, *data.y);
    require(stage.covariates.size() == 0 || stage.covariates.rows() == data.x.rows(), "covariates must have the ",
            data.x.rows(), " rows of X; found ", stage.covariates.rows());
}

/// The Moments of some of the features. An empty choice gets one constant feature.
inline Moments chosen_moments(const Moments& all, const Indices& support) {
    const MomentsState& from = all.detail_state;
    Indices kept = support.empty() ? Indices{0} : support;
    for (Index t = 0; t < all.n_targets(); ++t) kept.push_back(from.features + t);
    Moments out;
    out.detail_state = {length(kept) - all.n_targets(),
                        from.rows,
                        from.weight,
                        take(from.mean, kept),
                        take(from.mean_low, kept),
                        take(from.rms, kept),
                        take(from.correlation, kept, kept)};
    if (support.empty()) out.detail_state.mean[0] = out.detail_state.rms[0] = 0;
    return out;
}

/// Some of the features, with all the targets. X is not copied. An empty choice gets one constant feature.
class ChosenFeatures {
public:
    ChosenFeatures(const Data& all, const Indices& columns) : data_(all) {
        const Indices some = columns.empty() ? Indices{0} : columns;
        if (all.moments != nullptr) {
            data_.moments = &moments_.emplace(chosen_moments(*all.moments, columns));
            return;
        }
        data_.x = all.x.detail_columns(some);
        if (columns.empty()) data_.x = data_.x.blanked({0});
        if (all.condensed != nullptr)
            data_.condensed = &condensed_.emplace(all.condensed->part(some, index_range(0, all.targets())));
    }

    ChosenFeatures(const ChosenFeatures&) = delete;
    ChosenFeatures& operator=(const ChosenFeatures&) = delete;

    const Data& data() const { return data_; }

private:
    Data data_;
    std::optional<Moments> moments_;
    std::optional<Condensed> condensed_;
};

/// The columns that are condensed beside X: the covariates, and then the targets.
class BesideFeatures {
public:
    BesideFeatures(const Data& data, const Stage& stage) : y_(*data.y) {
        if (stage.covariates.size() == 0) return;
        require_finite(Features(stage.covariates), "covariates", 0, stage.covariates.cols());
        require_finite(Features(y_), "Y", 0, y_.cols());
        joined_ = stage.covariates;
        joined_.conservativeResize(Eigen::NoChange, joined_.cols() + y_.cols());
        joined_.rightCols(y_.cols()) = y_;
    }

    MatrixView view() const { return joined_.size() > 0 ? MatrixView(joined_) : y_; }
    Index covariates() const { return view().cols() - y_.cols(); }

private:
    const MatrixView& y_;
    Matrix joined_;
};

/// The rows that count, condensed. Empty if they are too few for that to pay, or it would lose too many digits.
inline std::optional<Condensed> condense(const Data& data, const Stage& stage, Runtime& run) {
    const RowWeights rows = data.weighted_rows(stage);
    if (stage.missing_y || !worth_condensing(rows.count, data.features() + stage.covariates.cols() + data.targets()))
        return std::nullopt;
    const BesideFeatures beside(data, stage);
    Condensed out(moments_of(data.x, beside.view(), data.sample_weight(stage), data.rows, run), beside.covariates(),
                  stage.fit_intercept, run);
    const Collinearity collinearity(out, run);
    if (!collinearity.mild() || !collinearity.holds_on(data.x, beside.view(), rows, run)) return std::nullopt;
    return out;
}

}  // namespace multisel::detail
