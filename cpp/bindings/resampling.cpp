// Cross-validation, stability selection and the split test, over any of the selectors.
#include "resampling.hpp"

#include "multisel/inference/least_squares_types.hpp"
#include "multisel/resampling/bands.hpp"
#include "multisel/resampling/choice.hpp"
#include "multisel/resampling/split_test.hpp"
#include "multisel/resampling/stability.hpp"
#include "paths.hpp"
#include "subset.hpp"
#include "svs.hpp"

namespace multisel::bindings {

namespace {

/// The selector that `given["selector"]` names, with the options beside it.
Selector named_selector(const Arguments& given) {
    const auto name = given["selector"].cast<std::string>();
    if (name == "mrsr_path") return options_from<MrsrOptions>(given);
    if (name == "lars_path") return options_from<LarsOptions>(given);
    if (name == "stagewise_path") return options_from<StagewiseOptions>(given);
    if (name == "stepwise_path") return options_from<StepwiseOptions>(given);
    if (name == "ridge_path")
        return Selector::ridge(options_from<RidgeOptions>(given), optional_from<Vector>(given, "alphas"));
    if (name == "group_lasso_path")
        return {options_from<GroupLassoOptions>(given), optional_from<Vector>(given, "alphas")};
    if (name == "svs_path") return {options_from<SvsPathOptions>(given), optional_from<Vector>(given, "radii")};
    const auto sizes = optional_from<Indices>(given, "sizes");
    return {options_from<SubsetOptions>(given), sizes ? Sizes(*sizes) : Sizes()};
}

Selector read_selector(const Arguments& given) {
    Selector out = named_selector(given);
    out.detail_state.factors = read_factors(given);
    return out;
}

/// Least squares on the features that each target has in `values`.
py::dict bound_refit(const py::object& source, const Arguments& given) {
    LeastSquaresOptions options;
    read_staged(given, options);
    CompactModel model;
    read(given, "rows", model.rows);
    read(given, "values", model.values);
    model = with_data(source, [&](const detail::Data& data) {
        detail::Runtime run(options);
        return detail::Refitter(data, detail::stage_of<detail::supports::least_squares>(options), model.rows, run)
            .refit(model);
    });
    return to_dict(model);
}

void read_folds(const Arguments& given, CrossValidationOptions& options) {
    read_splits(given, options);
    options.dense = false;
    read(given, "repeats", options.repeats);
    read(given, "refit", options.refit);
    read(given, "ridges", options.ridges);
}

py::dict fit_to_dict(detail::Fit& fit) {
    return std::visit([](auto& result) { return to_dict(result); }, fit);
}

py::dict validation_to_dict(CrossValidation& found) {
    py::dict out =
        record("best_index"_a = found.best_index, "one_se_index"_a = found.one_se_index, "at_edge"_a = found.at_edge);
    out["params"] = to_array(std::move(found.params));
    out["mean"] = to_array(std::move(found.mean));
    out["stderr"] = to_array(std::move(found.standard_errors));
    out["target_errors"] = to_array(std::move(found.target_errors));
    out["ridge"] = found.ridge;
    out["ridge_errors"] = to_array(std::move(found.ridge_errors));
    out["n_features"] = to_array(std::move(found.n_features));
    out["notes"] = to_list(found.notes);
    out["best"] = to_dict(found.compact_best);
    out["one_se"] = to_dict(found.compact_one_se);
    out["result"] = fit_to_dict(found.result);
    return out;
}

py::dict bound_cross_validate(const py::object& source, const Arguments& given) {
    const Selector selector = read_selector(given);
    CrossValidationOptions options;
    read_folds(given, options);
    CrossValidation found = with_data(
        source, [&](const detail::Data& data) { return detail::cross_validate(selector.detail_state, data, options); });
    return validation_to_dict(found);
}

py::dict bound_choose_model(const py::object& source, const Arguments& given) {
    const Selector selector = read_selector(given);
    ChoiceOptions options;
    read_folds(given, options);
    read(given, "criterion", options.criterion);
    read(given, "max_features", options.max_features);
    read(given, "size", options.size);
    detail::Chosen found = with_data(
        source, [&](const detail::Data& data) { return detail::Chooser(selector.detail_state, data, options).run(); });
    py::dict out =
        record("param"_a = found.param, "gap"_a = found.gap, "ridge"_a = found.ridge, "notes"_a = to_list(found.notes));
    out["places"] = to_array(std::move(found.places));
    out["points"] = to_array(std::move(found.points));
    if (found.validation) {
        out["validation"] = validation_to_dict(*found.validation);
    } else if (found.best) {
        out["best"] = to_dict(*found.best);
    } else {
        out["result"] = fit_to_dict(found.result);
    }
    return out;
}

py::dict selections_to_dict(Selections& found) {
    py::dict out = record("mean_size"_a = found.mean_size);
    out["frequencies"] = to_array(std::move(found.frequencies));
    out["support"] = to_array(std::move(found.support));
    out["representatives"] = to_array(std::move(found.representatives));
    out["bands"] = to_array(std::move(found.bands));
    return out;
}

py::dict bound_stability_selection(const py::object& source, const Arguments& given) {
    const Selector selector = read_selector(given);
    const auto size = given["size"].cast<Index>();
    StabilityOptions options;
    read_resampling(given, options);
    read(given, "bands", options.bands);
    read(given, "n_pairs", options.n_pairs);
    read(given, "false_positives", options.false_positives);
    read(given, "threshold", options.threshold);
    read(given, "assumption", options.assumption);
    Stability found = with_data(source, [&](const detail::Data& data) {
        return detail::stability_selection(selector.detail_state, data, size, options);
    });
    py::dict out = selections_to_dict(found);
    out["threshold"] = found.threshold;
    out["bound"] = found.bound;
    out["assumption"] = found.assumption;
    out["notes"] = to_list(found.notes);
    return out;
}

py::dict bound_split_test(const py::object& source, const Arguments& given) {
    const Selector selector = read_selector(given);
    const auto size = given["size"].cast<Index>();
    SplitTestOptions options;
    read_resampling(given, options);
    read(given, "bands", options.bands);
    read(given, "n_splits", options.n_splits);
    read(given, "alpha", options.alpha);
    read(given, "rivals", options.rivals);
    SplitTest found = with_data(source, [&](const detail::Data& data) {
        return detail::split_test(selector.detail_state, data, size, options);
    });
    py::dict out = selections_to_dict(found);
    out["pvalues"] = to_array(std::move(found.pvalues));
    out["coverage"] = found.coverage;
    out["notes"] = to_list(found.notes);
    return out;
}

py::dict bound_bands(const py::object& source, const Arguments& given) {
    BandOptions options;
    read_shared(given, options);
    read(given, "min_correlation", options.min_correlation);
    read(given, "support", options.support);
    return record("labels"_a = to_array(
                      with_data(source, [&](const detail::Data& data) { return detail::bands(data, options); })));
}

}  // namespace

void bind_resampling(py::module_& module) {
    define(module, "cross_validate", bound_cross_validate);
    define(module, "choose_model", bound_choose_model);
    define(module, "stability_selection", bound_stability_selection);
    define(module, "split_test", bound_split_test);
    define(module, "refit", bound_refit);
    define(module, "bands", bound_bands);
    module.def("coverage_notes", [](double coverage, Index rivals, const std::string& noun) {
        return to_list(detail::notes_on_coverage(coverage, rivals, noun));
    });
}

}  // namespace multisel::bindings
