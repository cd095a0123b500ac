// The classifiers.
#include "multisel/classification/classifier.hpp"
#include "multisel/classification/detail/logistic_refit.hpp"
#include "resampling.hpp"
#include "subset.hpp"

namespace multisel::bindings {

namespace {

ClassifierOptions read_classifier(const Arguments& given) {
    ClassifierOptions options;
    read_options(given, options);
    CrossValidationOptions folds;
    read_splits(given, folds);
    options.cv = folds.cv;
    options.splits = std::move(folds.splits);
    options.row_groups = std::move(folds.row_groups);
    options.shuffle = std::move(folds.shuffle);
    read(given, "repeats", options.repeats);
    read(given, "size", options.size);
    read(given, "max_features", options.max_features);
    read(given, "criterion", options.criterion);
    read(given, "ridges", options.ridges);
    read(given, "balanced", options.balanced);
    for (const auto& [code, weight] : given["class_weight"].cast<py::dict>())
        options.class_weight[code.cast<Index>()] = weight.cast<double>();
    return options;
}

py::dict bound_classifier(const py::object& source, const Arguments& given) {
    const ClassifierOptions options = read_classifier(given);
    const std::vector<Indices> factors = read_factors(given);
    Indices codes;
    read(given, "codes", codes);
    SubsetClassifier found = with_data(source, [&](const detail::Data& data) {
        return detail::best_subset_classifier(data.x, codes, options, factors);
    });
    py::list candidates;
    for (const ClassifierCandidate& each : found.candidates) {
        candidates.append(record("size"_a = each.size, "ridge"_a = each.ridge, "log_loss"_a = each.log_loss,
                                 "stderr"_a = each.standard_error, "accuracy"_a = each.accuracy));
    }
    py::dict out = to_dict(found);
    out["classifier"] = found.classifier;
    out["pillai"] = found.pillai;
    out["gap"] = found.gap;
    out["ridge"] = found.ridge;
    out["candidates"] = candidates;
    out["subsets"] = to_dict(found.subsets);
    return out;
}

py::dict bound_logistic_refit(const py::object& source, const Arguments& given) {
    Options options;
    read_shared(given, options);
    CompactModel model;
    read(given, "rows", model.rows);
    read(given, "values", model.values);
    const auto inverse_ridge = given["C"].cast<double>();
    model = with_data(
        source, [&](const detail::Data& data) { return detail::logistic_refit(data, model, inverse_ridge, options); });
    return to_dict(model);
}

}  // namespace

void bind_classes(py::module_& module) {
    define(module, "best_subset_classifier", bound_classifier);
    define(module, "logistic_refit", bound_logistic_refit);
}

}  // namespace multisel::bindings
