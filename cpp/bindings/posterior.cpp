// The posterior over subsets, and the questions that its record answers later.
#include "multisel/posterior/posterior.hpp"

#include "compiled_once.hpp"
#include "convert.hpp"

namespace multisel::bindings {

namespace {

template <class Visit>
void each_entry(detail::PosteriorRecord& own, const Visit& visit) {
    visit("chains", own.chains);
    visit("starts", own.starts);
    visit("members", own.members);
    visit("scales", own.scales);
    visit("sets", own.sets);
    visit("set_starts", own.set_starts);
    visit("set_targets", own.set_targets);
    visit("copies", own.copies);
    visit("originals", own.originals);
    visit("copy_shares", own.copy_shares);
    visit("features", own.features);
    visit("columns", own.columns);
    visit("labels", own.labels);
    visit("forced", own.forced);
    visit("inclusion", own.inclusion);
    visit("x_mean", own.x_mean);
    visit("x_scale", own.x_scale);
    visit("x", own.x);
    visit("y", own.y);
    visit("fitted", own.fitted);
    visit("y_mean", own.y_mean);
    visit("y_scale", own.y_scale);
    visit("n", own.n);
    visit("samples", own.samples);
    visit("intercept", own.intercept);
    visit("noise_strength", own.noise_strength);
    visit("noise_scales", own.noise_scales);
    visit("level", own.level);
    visit("observed_shares", own.observed_shares);
    visit("noise_shares", own.noise_shares);
    visit("mismatched", own.mismatched);
    visit("scored", own.scored);
    visit("left_out_pairs", own.left_out_pairs);
}

detail::PosteriorRecord read_record(const Arguments& given) {
    detail::PosteriorRecord out;
    each_entry(out, [&](const char* key, auto& value) { read(given, key, value); });
    return out;
}

py::list sets_to_list(std::vector<CredibleSet> sets) {
    py::list out;
    for (CredibleSet& set : sets) {
        out.append(record("support"_a = to_array(std::move(set.support)), "probability"_a = set.probability,
                          "purity"_a = set.purity, "disagreement"_a = set.disagreement,
                          "targets"_a = to_array(std::move(set.targets))));
    }
    return out;
}

py::dict bound_posterior(const py::object& source, const Arguments& given) {
    PosteriorOptions options;
    read_staged(given, options);
    read(given, "max_features", options.max_features);
    read(given, "robust", options.robust);
    read(given, "shared", options.shared);
    read(given, "prior_weights", options.prior_weights);
    read(given, "effort", options.effort);
    read(given, "random_state", options.random_state);
    // Tests send a small problem the way of a wide one, or of one that needs tempering.
    detail::SamplerTuning tuning;
    read(given, "most_listed", tuning.most_listed);
    read(given, "most_listed", tuning.listed_of_many);
    read(given, "vast", tuning.vast);
    read(given, "apart", tuning.apart);
    read(given, "pair_moves", tuning.pair_moves);
    detail::SamplerReport report;
    Posterior found =
        with_data(source, [&](const detail::Data& data) { return detail::posterior(data, options, tuning, &report); });
    py::dict out = record("disagreement"_a = found.disagreement, "tempered"_a = report.tempered,
                          "pair_moves"_a = report.accepted.pairs, "exchanges"_a = report.accepted.exchanges,
                          "interval_columns"_a = to_array(found.detail_state.fitted_columns()));
    out["typical_columns"] = to_array(found.detail_state.typical_columns(found.inclusion));
    out["inclusion"] = to_array(std::move(found.inclusion));
    out["size_probabilities"] = to_array(std::move(found.size_probabilities));
    out["kinship_share"] = to_array(std::move(found.kinship_share));
    Indices outliers;
    for (const auto& [row, target] : found.outliers) outliers.insert(outliers.end(), {row, target});
    out["outliers"] = to_array(std::move(outliers));
    out["kurtosis"] = to_array(std::move(found.kurtosis));
    out["mean"] = to_dict(found.mean);
    out["sets"] = sets_to_list(std::move(report.sets));
    // Python raises the others where the probabilities are read.
    Notes warnings;
    std::copy_if(found.notes.begin(), found.notes.end(), std::back_inserter(warnings),
                 [](const Note& each) { return each.kind == Note::Kind::warning; });
    out["notes"] = to_list(warnings);
    const py::dict kept;
    each_entry(found.detail_state, [&](const char* key, auto& value) { move_into(kept, key, value); });
    out["record"] = kept;
    return out;
}

/// Calls `question(record, runtime)` without the GIL.
template <class Question>
auto with_record(const py::object& source, const Arguments& given, const Question& question) {
    const detail::PosteriorRecord own = read_record(source);
    Options options;
    read_shared(given, options);
    const Released released;
    detail::Runtime run(options);
    return question(own, run);
}

py::dict bound_credible_sets(const py::object& source, const Arguments& given) {
    const auto level = given["level"].cast<double>();
    const auto least = given["min_correlation"].cast<double>();
    return record("sets"_a = sets_to_list(
                      with_record(source, given, [&](const detail::PosteriorRecord& own, detail::Runtime& run) {
                          return detail::SetFinder(own, level, least, run).sets();
                      })));
}

py::dict bound_probability(const py::object& source, const Arguments& given) {
    Indices columns;
    read(given, "columns", columns);
    return record("probability"_a =
                      with_record(source, given, [&](const detail::PosteriorRecord& own, detail::Runtime&) {
                          return detail::probability_of_any(own, columns);
                      }));
}

py::dict bound_target_inclusion(const py::object& source, const Arguments& given) {
    Vector inclusion;
    read(given, "inclusion", inclusion);
    return record("probabilities"_a =
                      to_array(with_record(source, given, [&](const detail::PosteriorRecord& own, detail::Runtime&) {
                          return detail::target_inclusion(own, inclusion);
                      })));
}

py::dict bound_remarks(const py::object& source, const Arguments& given) {
    detail::Diagnostics found;
    read(given, "disagreement", found.disagreement);
    read(given, "effort", found.effort);
    read(given, "kurtosis", found.kurtosis);
    read(given, "size_probabilities", found.size_probabilities);
    read(given, "has_sets", found.has_sets);
    return record("remarks"_a =
                      to_list(with_record(source, given, [&](const detail::PosteriorRecord& own, detail::Runtime&) {
                          return detail::remarks(found, own);
                      })));
}

py::dict bound_half_widths(const py::object& source, const Arguments& given) {
    const auto level = given["level"].cast<double>();
    Matrix x;
    read(given, "x", x);
    return record(
        "widths"_a = to_array(with_record(source, given, [&](const detail::PosteriorRecord& own, detail::Runtime& run) {
            return detail::half_widths(own, x, level, run);
        })));
}

py::dict bound_project(const py::object& source, const Arguments& given) {
    const detail::PosteriorRecord own = read_record(source);
    Options shared;
    read_shared(given, shared);
    ProjectionOptions options;
    options.n_threads = shared.n_threads;
    options.callback = shared.callback;
    read(given, "max_features", options.max_features);
    read(given, "include", options.include);
    read(given, "exclude", options.exclude);
    read(given, "min_distance", options.min_distance);
    read(given, "coordinates", options.coordinates);
    read(given, "noise", options.noise);
    read(given, "costs", options.costs);
    read(given, "budget", options.budget);
    const auto size = optional_from<Index>(given, "size");
    Model model = [&] {
        const Released released;
        return detail::Projection(own, size, options).model();
    }();
    return to_dict(model);
}

}  // namespace

void bind_posterior(py::module_& module) {
    define(module, "posterior", bound_posterior);
    define(module, "credible_sets", bound_credible_sets);
    define(module, "probability", bound_probability);
    define(module, "target_inclusion", bound_target_inclusion);
    define(module, "posterior_remarks", bound_remarks);
    define(module, "half_widths", bound_half_widths);
    define(module, "project", bound_project);
}

}  // namespace multisel::bindings
