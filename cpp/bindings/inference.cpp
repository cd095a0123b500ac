// Least squares, the association tests, and the domain of a model.
#include "checksum.hpp"
#include "convert.hpp"
#include "multisel/inference/association.hpp"
#include "multisel/inference/domain.hpp"
#include "multisel/inference/least_squares.hpp"

namespace multisel::bindings {

namespace {

void read_association(const Arguments& given, AssociationOptions& options) {
    read_staged(given, options);
    read(given, "correction", options.correction);
    read(given, "alpha", options.alpha);
    read(given, "scope", options.scope);
    read(given, "n_permutations", options.n_permutations);
    read(given, "random_state", options.random_state);
}

py::dict fields_of(AssociationEvidence evidence) {
    return record("slope"_a = to_array(std::move(evidence.slope)), "tvalues"_a = to_array(std::move(evidence.tvalues)),
                  "pvalues"_a = to_array(std::move(evidence.pvalues)),
                  "adjusted"_a = to_array(std::move(evidence.adjusted)));
}

py::dict bound_association_test(const py::object& source, const Arguments& given) {
    AssociationOptions options;
    read_association(given, options);
    detail::FurtherResults further;
    Associations result =
        with_data(source, [&](const detail::Data& data) { return detail::association_test(data, options, &further); });
    py::dict out;
    out["mask"] = to_array(std::move(result.mask));
    out["features"] = to_array(std::move(result.features));
    out["targets"] = to_array(std::move(result.targets));
    out["slope"] = to_array(std::move(result.slope));
    out["tvalues"] = to_array(std::move(result.tvalues));
    out["pvalues"] = to_array(std::move(result.pvalues));
    out["adjusted"] = to_array(std::move(result.adjusted));
    out["notes"] = to_list(result.notes);
    out["kinship_share"] = to_array(std::move(result.kinship_share));
    out["null_maxima"] = to_array(std::move(result.null_maxima));
    out["df"] = to_array(std::move(result.target_df));
    if (further.inflation.size() == 0) return out;
    out["evidence"] = fields_of(std::move(further.evidence));
    out["inflation"] = to_array(std::move(further.inflation));
    return out;
}

py::dict bound_association_evidence(const py::object& source, const Arguments& given) {
    AssociationOptions options;
    read_association(given, options);
    Matrix maxima;
    read(given, "null_maxima", maxima);
    return fields_of(with_data(
        source, [&](const detail::Data& data) { return detail::association_evidence(data, options, maxima); }));
}

py::dict bound_association_inflation(const py::object& source, const Arguments& given) {
    AssociationOptions options;
    read_association(given, options);
    return record("inflation"_a = to_array(with_data(
                      source, [&](const detail::Data& data) { return detail::association_inflation(data, options); })));
}

py::dict bound_least_squares(const py::object& source, const Arguments& given) {
    LeastSquaresOptions options;
    read_staged(given, options);
    std::optional<Indices> support;
    read(given, "support", support);
    LeastSquares result = with_data(
        source, [&](const detail::Data& data) { return detail::least_squares(data, pointer_to(support), options); });
    py::dict out = to_dict(result);
    out["standard_errors"] = to_array(std::move(result.standard_errors));
    out["tvalues"] = to_array(std::move(result.tvalues));
    out["pvalues"] = to_array(std::move(result.pvalues));
    out["intercept_standard_errors"] = to_array(std::move(result.intercept_standard_errors));
    out["intercept_pvalues"] = to_array(std::move(result.intercept_pvalues));
    out["kinship_share"] = to_array(std::move(result.kinship_share));
    out["r2"] = to_array(std::move(result.r2));
    out["sigma"] = to_array(std::move(result.sigma));
    out["adj_r2"] = to_array(std::move(result.adj_r2));
    out["fvalue"] = to_array(std::move(result.fvalue));
    out["f_pvalue"] = to_array(std::move(result.f_pvalue));
    out["exact"] = to_array(std::move(result.exact));
    py::list spreads;
    for (detail::FitSpread& each : result.detail_spreads) {
        spreads.append(py::make_tuple(to_array(std::move(each.targets)), to_array(std::move(each.columns)),
                                      to_array(std::move(each.centre)), to_array(std::move(each.root)), each.level));
    }
    out["spreads"] = spreads;
    out["dependent"] = to_array(std::move(result.dependent));
    out["fitted"] = to_array(std::move(result.fitted));
    out["residuals"] = to_array(std::move(result.residuals));
    out["jackknife_residuals"] = to_array(std::move(result.jackknife_residuals));
    out["df"] = to_array(std::move(result.target_df));
    return out;
}

py::dict bound_domain(const py::object& source, const Arguments& given) {
    Options options;
    read_shared(given, options);
    Indices columns;
    Vector noise;
    read(given, "columns", columns);
    read(given, "noise", noise);
    Domain found =
        with_data(source, [&](const detail::Data& data) { return detail::domain(data, columns, options, noise); });
    return record("centre"_a = to_array(std::move(found.centre)), "units"_a = to_array(std::move(found.units)),
                  "axes"_a = to_array(std::move(found.axes)));
}

py::dict bound_distances(const py::object& stored, const Arguments& given) {
    const Arguments fields(stored);
    Domain own;
    read(fields, "centre", own.centre);
    read(fields, "units", own.units);
    read(fields, "axes", own.axes);
    Options options;
    options.n_threads = 1;
    Distances found = distances(own, view(given["x"]), options);
    return record("values"_a = to_array(std::move(found.values)), "notes"_a = to_list(found.notes));
}

}  // namespace

void bind_inference(py::module_& module) {
    define(module, "domain", bound_domain);
    define(module, "distances", bound_distances);
    define(module, "association_test", bound_association_test);
    define(module, "association_evidence", bound_association_evidence);
    define(module, "association_inflation", bound_association_inflation);
    define(module, "least_squares", bound_least_squares);
    module.def("inflation_notes", [](const py::object& given, double tests, bool sample) {
        Vector inflation;
        read(given, inflation);
        return to_list(detail::notes_on_inflation(inflation, tests, sample));
    });
    module.def("checksum", checksum);
    module.def("interval_t", detail::interval_t);
    module.def("f_tail", detail::f_tail);
}

}  // namespace multisel::bindings
