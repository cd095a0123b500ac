// Moments: from rows, from published figures, and merged.
#include "convert.hpp"

namespace multisel::bindings {

namespace {

template <class Visit>
void each_moment(detail::MomentsState& state, const Visit& visit) {
    visit("features", state.features);
    visit("rows", state.rows);
    visit("weight", state.weight);
    visit("mean", state.mean);
    visit("mean_low", state.mean_low);
    visit("rms", state.rms);
    visit("correlation", state.correlation);
    visit("mismatched", state.mismatched);
}

py::dict state_to_dict(Moments moments) {
    py::dict out;
    each_moment(moments.detail_state, [&](const char* key, auto& value) { move_into(out, key, value); });
    return out;
}

py::dict published_to_dict(Moments moments) {
    const py::dict out = record("notes"_a = to_list(moments.notes), "mismatch"_a = moments.mismatch,
                                "suspects"_a = to_array(moments.suspects));
    out["state"] = state_to_dict(std::move(moments));
    return out;
}

py::dict moments_from_data(const py::object& source, const Arguments& given) {
    Options options;
    read_shared(given, options);
    return state_to_dict(
        with_data(source, [&](const detail::Data& data) { return Moments::from_data(data.x, *data.y, options); }));
}

py::dict merge_moments(const py::object& source, const Arguments& second) {
    const Moments other = read_moments(second);
    return state_to_dict(with_data(source, [&](const detail::Data& data) { return *data.moments + other; }));
}

py::dict moments_from_covariance(const py::object& cov, const Arguments& given) {
    Vector means;
    read(given, "means", means);
    return published_to_dict(
        Moments::from_covariance(given["n"].cast<Index>(), view(cov), given["n_targets"].cast<Index>(), means));
}

py::dict moments_from_z_scores(const py::object& source, const Arguments& given) {
    Options options;
    Matrix z;
    Matrix target_correlation;
    read_shared(given, options);
    read(given, "z", z);
    read(given, "target_correlation", target_correlation);
    const auto n = given["n"].cast<Index>();
    const MatrixView ld = view(source);
    return published_to_dict([&] {
        const Released released;
        return Moments::from_z_scores(n, ld, z, target_correlation, decompose_by_numpy, options);
    }());
}

}  // namespace

Moments read_moments(const Arguments& given) {
    Moments moments;
    each_moment(moments.detail_state, [&](const char* key, auto& value) { read(given, key, value); });
    return moments;
}

void bind_moments(py::module_& module) {
    define(module, "moments_from_data", moments_from_data);
    define(module, "moments_from_covariance", moments_from_covariance);
    define(module, "moments_from_z_scores", moments_from_z_scores);
    define(module, "merge_moments", merge_moments);
}

}  // namespace multisel::bindings
