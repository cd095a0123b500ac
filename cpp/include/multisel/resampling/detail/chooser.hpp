// The one place that chooses the size of a model: by cross-validation, by a criterion, or by both.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "multisel/resampling/cross_validation.hpp"
#include "multisel/resampling/detail/default_rule.hpp"

namespace multisel::detail {

/// A choice, with the result that it was made from.
struct Chosen {
    std::optional<CrossValidation> validation;
    std::optional<BestModel> best;  ///< If a criterion chose among subsets.
    Fit result;                     ///< The method's, if neither of those is set.
    Indices places;                 ///< Of the model among the validation's parameters, for each target set.
    Indices points;                 ///< The model's point on a path, or each target set's size.
    double param = 0;
    std::optional<Index> reached_cap;  ///< If a criterion took the largest model on offer.
    double gap = 0;
    double ridge = 0;
    std::string status;
    Notes notes;

    Spreads spreads() const {
        return best ? best->detail_spreads : spreads_in(validation ? validation->result : result);
    }

    CompactModel model() const {
        if (best) return best->compact[0];
        const Fit& fit = validation ? validation->result : result;
        const auto* subsets = std::get_if<Subsets>(&fit);
        return subsets != nullptr ? joined_model(*subsets, points) : path_in(fit).compact(points[0]);
    }
};

class Chooser {
public:
    Chooser(const Method& method, const Data& data, const ChoiceOptions& options)
        : method_(with_coded_factors(method, data)), data_(data), options_(options) {
        require(data.moments == nullptr, "choose_model needs the rows of X and Y; a Moments does not hold them");
        require_data(data, method.stage);
        const RowWeights weights = data.weighted_rows(method.stage);
        rows_ = weights.count;
        samples_ = weights.total - as_double(method.stage.covariates.cols());
        if (options.row_groups.empty() && is_table_of_counts(data.x, method.stage.sample_weight))
            rows_ = static_cast<Index>(std::min(weights.total, 1e15));
        validates_ = options.criterion == "auto" || options.criterion == "cv";
        criterion_ = validates_ ? "ebic" : Criterion::checked_name(options.criterion);
        const bool set_up = options.cv != default_folds || !options.splits.empty() || options.repeats != 1 ||
                            !options.row_groups.empty();
        insisted_ = options.criterion == "cv" || (validates_ && set_up);
        forced_ = method.terms(checked_columns("include", method.stage.include, data.features()));
        if (options.max_features) method_.cap = checked_limit("max_features", options.max_features, 0);
        if (options.size) size_ = std::min(*options.size, std::max(forced_, method_.cap.value_or(*options.size)));
    }

    Chosen run() {
        Runtime run(method_.stage);
        // Folds keep a group together. A criterion has no folds, so the rows are made independent for it.
        Stage stage = method_.stage;
        if (!validates_) stage.row_groups = options_.row_groups;
        const Relations relations(data_, stage, run);
        const IndependentRows rows(relations, stage, run);
        data_ = rows.data();
        samples_ = data_.weighted_rows(stage).total - as_double(stage.covariates.cols());
        condensed_ = condensed_for(method_, data_, run);
        data_.condensed = condensed_ ? &*condensed_ : nullptr;
        Chosen out = method_.kind == Method::Kind::sizes ? subset() : point();
        add_notes(out);
        if (options_.splits.empty() && (!validates_ || options_.row_groups.empty())) append(out.notes, relations.notes);
        return out;
    }

private:
    static constexpr Index default_folds = 5;
    /// A criterion's path is first run to this many features, and further while the choice lies in its upper half.
    static constexpr Index first_cap = 64;
    static constexpr Index cap_growth = 4;
    /// The share of a search's work that each fold gets. Five times more chose no better sizes on six real sets.
    static constexpr double fold_effort = 0.02;
    /// Under this many rows the best subsets change so much from fold to fold that one shuffle is too few. Three, and
    /// a mean over neighbouring sizes, lowered the held-out error on those sets by 3%.
    static constexpr Index few_rows = 1000;
    static constexpr Index subset_repeats = 3;

    /// Whether holding out rows can tell anything. Not on a few, or on a design whose repeats are given as weights.
    bool foldable() const {
        const Index p = data_.features();
        const bool summarised = rows_ < 2 * (p + 1) && samples_ >= as_double(std::max(10 * p, 2 * rows_));
        return rows_ >= 2 * default_folds && !summarised;
    }

    /// The most features for a criterion: all, or half the samples where all could fit any data.
    Index largest() const {
        const Index p = data_.features();
        if (method_.cap) return *method_.cap;
        return as_double(p) < samples_ - 2
                   ? p
                   : std::max<Index>(1, static_cast<Index>(std::min(as_double(p), samples_ / 2)));
    }

    /// Counted as one feature each, the factors that do not pay for their columns would enter first.
    void exclude_unpaid_factors() {
        Runtime run(method_.stage);
        method_ = method_.without(unpaid_factors(method_, data_, run));
    }

    /// Empty if cross-validation is not called for, or was not asked for and cannot be done.
    std::optional<CrossValidation> validation(const Method& method, CrossValidationOptions options) const {
        if (!insisted_ && !(validates_ && foldable())) return std::nullopt;
        options.stop_early = true;
        if (!insisted_ && method.kind == Method::Kind::sizes && rows_ < few_rows) options.repeats = subset_repeats;
        try {
            return cross_validate_as_given(method, data_, options);
        } catch (const FoldError&) {
            // A fold may lack the rows that backward elimination or the included features need.
            if (insisted_) throw;
            return std::nullopt;
        }
    }

    Index place_among(const HeldOutErrors& all) const {
        return insisted_ || method_.loss ? all.least : default_candidate(all, method_, rows_, data_.features());
    }

    void add_notes(Chosen& out) const {
        if (!out.best && !out.validation && !options_.size) drop_notes_on_sizes(out.result);
        out.notes = out.best ? out.best->notes : out.validation ? out.validation->notes : notes_in(out.result);
        // A remark on one model belongs to that model.
        const auto is_remark = [](const Note& each) { return each.kind == Note::Kind::remark; };
        out.notes.erase(std::remove_if(out.notes.begin(), out.notes.end(), is_remark), out.notes.end());
        const std::string chooser = "'" + criterion_ + "'";
        if (!out.best && !out.validation && !options_.size)
            append(out.notes, notes_on_size(chooser, out.model().values, data_.features(), samples_));
        if (out.reached_cap) {
            out.notes.push_back(
                note("at_cap", text(chooser, " chose the largest model on offer, of up to ", *out.reached_cap,
                                    " features; raise max_features, or use criterion='cv'")));
        }
        if (method_.cap && forced_ > *method_.cap) {
            out.notes.push_back(note("over_max_features", text("include forces in ", forced_,
                                                               " features, more than max_features=", *method_.cap)));
        }
        if (size_ != options_.size)
            out.notes.push_back(
                note("over_max_features", text("max_features allows ", size_.value_or(0), " of the ",
                                               options_.size.value_or(0), " features that were asked for")));
        if (out.status == "time_limit" && out.gap > 0) {
            out.notes.push_back(note("cut_short",
                                     text("the search stopped at time_limit=", method_.subset_options.time_limit,
                                          " with a gap of ", rounded(out.gap),
                                          ", so its answer may not repeat; method='swap' with no time_limit does a "
                                          "fixed amount of work"),
                                     Note::Kind::convergence));
        }
    }

    // Paths.

    Chosen point() {
        require(!options_.size, "size is for subsets; for a path, set max_features and take its last point");
        if (method_.counted) exclude_unpaid_factors();
        std::optional<CrossValidation> found = validation(method_, options_);
        return found ? validated_point(std::move(*found)) : point_by_criterion();
    }

    Chosen validated_point(CrossValidation found) const {
        Chosen out;
        out.places = {place_among({found, path_in(found.result)})};
        out.points = {found.points[out.places[0]]};
        out.param = found.params[out.places[0]];
        out.status = path_in(found.result).status;
        out.validation = std::move(found);
        return out;
    }

    Chosen point_by_criterion() const {
        const Index included = length(method_.stage.include);
        Request request{method_.stage.n_threads, method_.stage.callback, method_.grid ? &*method_.grid : nullptr};
        request.deep = true;
        Chosen out;
        Index point = 0;
        Index size = 0;
        const Index limit = method_.cap.value_or(std::max(included, largest()));
        const Index cap = GrowingCap{first_cap + included, cap_growth, limit}.until([&](Index most) {
            request.cap = most;
            out.result = method_.fit(data_, request);
            const Path& path = path_in(out.result);
            const PathState& state = path.detail_state;
            // One sample leaves nothing to score.
            point = rows_ > 1 ? Criterion(criterion_, state.fit).best(state.scaled_rss, state.coefs) : 0;
            size = length(support_at(path, method_, point));
            return 2 * size <= most || !method_.capped;
        });
        const Path& path = path_in(out.result);
        if (path.status == "max_features" && point == path.size() - 1 && size > included) out.reached_cap = cap;
        out.points = {point};
        out.param = path.params[point];
        out.status = path.status;
        return out;
    }

    // Subsets.

    /// Whether a wide factor may help one target, but displace another's features. Then only a criterion can choose.
    bool needs_own_factors() const {
        const auto blocks = [&](const Indices& columns) {
            const Indices& out = method_.stage.exclude;
            return length(columns) >= wide_factor && !contains(out, columns[0]);
        };
        return !method_.shared && data_.y->cols() > 1 && any_of(method_.factors, blocks);
    }

    Chosen subset() {
        if (!options_.size && validates_) exclude_unpaid_factors();
        SubsetOptions options = on_a_budget(method_.subset_options);
        require_positive("effort", options.effort);
        const bool ridges = options_.ridges.size() > 1;
        require(!ridges || validates_, "ridge must be one number with criterion='", criterion_,
                "'; use criterion='cv'");
        insisted_ = insisted_ || (ridges && !foldable());
        if (!options_.ridges.empty()) options.ridge = options_.ridges[0];

        std::optional<CrossValidation> found;
        if (ridges || method_.loss || (!size_ && (insisted_ || !needs_own_factors()))) {
            SubsetOptions brief = options;
            brief.effort *= fold_effort;
            Method folds = with_options(method_, brief);
            if (size_) folds.grid = Vector::Constant(1, as_double(*size_));
            found = validation(folds, options_);
        }
        if (found) options.ridge = found->ridge;
        Chosen out = found                ? validated_subset(std::move(*found), options)
                     : size_ || rows_ < 2 ? subset_of_size(size_.value_or(forced_), options)
                                          : subset_by_criterion(options);
        out.ridge = options.ridge;
        return out;
    }

    Chosen subset_of_size(Index size, const SubsetOptions& options) const {
        Chosen out;
        const Subsets& found = out.result.emplace<Subsets>(search({size}, options));
        require(!found.sizes.empty(), "n_features must allow a subset that keeps to ", found.detail_state.limited_by,
                "; none of ", size, " was found");
        out.points = {size};
        out.param = as_double(size);
        out.gap = found.gap(size);
        out.status = found.status;
        return out;
    }

    Chosen subset_by_criterion(const SubsetOptions& options) const {
        const Index p = data_.features();
        const std::vector<Indices> groups = columns_by_group(method_.stage.groups, p);
        Index widest = 1;
        for (const Indices& group : groups) widest = std::max(widest, length(group));
        // Sizes count groups, and half the samples is a limit on columns.
        const Index most = method_.cap || largest() == p ? largest() : std::max<Index>(1, largest() / widest);
        const Index cap = std::max(forced_, std::min(most, length(groups)));
        Chosen out;
        const BestModel& best =
            out.best.emplace(best_model(data_, criterion_, {options, index_range(forced_, cap + 1), false}));
        if (best.status == "cancelled") throw Cancelled();
        const Index size = method_.terms(best.support);
        if (forced_ < cap && size == cap && cap < length(groups)) out.reached_cap = cap;
        out.param = as_double(size);
        out.gap = best.gap;
        out.status = best.status;
        return out;
    }

    /// The folds' search was brief, so a chosen size that it did not prove gets the whole effort.
    Chosen validated_subset(CrossValidation found, const SubsetOptions& options) const {
        auto& subsets = std::get<Subsets>(found.result);
        Chosen out;
        Indices unproven;
        for (Index set = 0; set < length(subsets.detail_state.target_sets); ++set) {
            out.places.push_back(place_among({found, subsets, set}));
            out.points.push_back(static_cast<Index>(found.params[out.places.back()]));
            if (subsets.gap(out.points.back()) > 0) unproven.push_back(out.points.back());
        }
        out.status = "optimal";
        if (!unproven.empty()) {
            const Subsets better = search(unproven, options);
            adopt(subsets, better);
            out.status = better.status;
            const auto model = [&](Index k) { return subsets.compact(static_cast<Index>(found.params[k])); };
            for (const Index k : out.places) found.n_features[k] = length(model(k).support());
            set_models(found, model(found.best_index), model(found.one_se_index), data_.features(), options_.dense);
        }
        for (const Index size : out.points) out.gap = std::max(out.gap, subsets.gap(size));
        out.param = as_double(*std::max_element(out.points.begin(), out.points.end()));
        out.validation = std::move(found);
        return out;
    }

    Subsets search(const Indices& sizes, const SubsetOptions& options) const {
        Subsets out = best_subset(data_, sizes, options);
        if (out.status == "cancelled") throw Cancelled();
        return out;
    }

    Method method_;
    Data data_;
    std::optional<Condensed> condensed_;
    const ChoiceOptions& options_;
    Index rows_ = 0;      ///< Those that have weight, or the repeats in a table of counts;
    double samples_ = 0;  ///< and the sum of the weights, less the covariates.
    Index forced_ = 0;
    std::optional<Index> size_;  ///< The one that was given, unless max_features is lower.
    std::string criterion_;      ///< The one to use without cross-validation.
    bool validates_ = false;
    bool insisted_ = false;  ///< Whether the caller asked for cross-validation, by name or by setting it up.
};

}  // namespace multisel::detail
