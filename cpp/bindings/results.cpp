// The options and results that the families share.
#include <chrono>

#include "convert.hpp"

namespace multisel::bindings {

namespace {

template <class Fit, class Visit>
void each_field(Fit& fit, const Visit& visit) {
    visit("n", fit.n);
    visit("features", fit.features);
    visit("targets", fit.targets);
    visit("cells", fit.cells);
    visit("intercepts", fit.intercepts);
    visit("total", fit.total);
    visit("noise", fit.noise);
    visit("unit", fit.unit);
    visit("supports", fit.supports);
    visit("covariates", fit.covariates);
}

/// The weighted mean of each column's observed values.
py::dict column_means(const py::object& source, const Arguments& given) {
    Options options;
    read_shared(given, options);
    return record("means"_a = to_array(with_data(source, [&](const detail::Data& data) {
                      detail::Runtime run(options);
                      const detail::RowWeights rows = data.weighted_rows(options);
                      Vector means(data.features());
                      constexpr Index width = 32;
                      run.parallel_for(detail::ceil_div(means.size(), width), detail::product(rows.count, means.size()),
                                       [&](Index piece) {
                                           Matrix block(rows.count, std::min(width, means.size() - piece * width));
                                           data.x.read(rows.kept, piece * width, block.cols(), block.data(),
                                                       block.rows());
                                           for (Index j = 0; j < block.cols(); ++j)
                                               means[piece * width + j] = detail::fill_missing(&block(0, j), rows);
                                       });
                      return means;
                  })));
}

template <class Number>
Features typed_features(const Arguments& given) {
    const auto values = given["values"].cast<py::array>();
    const auto* data = static_cast<const Number*>(values.data());
    const auto [rows, cols] = given["shape"].cast<std::pair<Index, Index>>();
    if (!given["starts"].is_none()) {
        const auto row_of = given["rows"].cast<py::array>();
        const auto starts = given["starts"].cast<py::array>();
        if (starts.itemsize() == 4)
            return Features::sparse(data, static_cast<const std::int32_t*>(row_of.data()),
                                    static_cast<const std::int32_t*>(starts.data()), rows, cols);
        return Features::sparse(data, static_cast<const std::int64_t*>(row_of.data()),
                                static_cast<const std::int64_t*>(starts.data()), rows, cols);
    }
    const void* mask = given["mask"].is_none() ? nullptr : given["mask"].cast<py::array>().data();
    return Features::dense(data, rows, cols, values.strides(0) / values.itemsize(),
                           values.strides(1) / values.itemsize(), static_cast<const bool*>(mask));
}

py::dict score_models(const py::object& summary, const Arguments& given) {
    Vector rss;
    Vector coefs;
    read(given, "rss", rss);
    read(given, "coefs", coefs);
    const detail::Criterion criterion(given["criterion"].cast<std::string>(), read_fit(summary));
    Vector scores(rss.size());
    for (Index k = 0; k < rss.size(); ++k) scores[k] = criterion.reported(criterion(rss[k], coefs[k]));
    return record("scores"_a = to_array(std::move(scores)));
}

py::dict select_model(const py::object& summary, const Arguments& given) {
    Vector rss;
    Vector coefs;
    read(given, "rss", rss);
    read(given, "coefs", coefs);
    const auto criterion = given["criterion"].cast<std::string>();
    const auto grouped = given["grouped"].cast<bool>();
    const auto within = optional_from<double>(given, "within");
    const detail::Selected found = within ? detail::select_within(*within, read_fit(summary), rss, coefs)
                                          : detail::select_by(criterion, read_fit(summary), rss, coefs, grouped);
    return record("best"_a = found.place, "notes"_a = to_list(found.notes));
}

/// `stored` has the spreads of the features that the model has.
py::dict fragility(const py::object& stored, const Arguments& given) {
    const Arguments fields(stored);
    detail::Spreads spreads;
    read(fields, "x", spreads.x);
    read(fields, "y", spreads.y);
    read(fields, "n", spreads.n);
    read(fields, "declared", spreads.declared);
    Matrix values;
    Vector rss;
    read(given, "values", values);
    read(given, "rss", rss);
    return record("notes"_a =
                      to_list(detail::notes_on_fragility(detail::index_range(0, values.rows()), values, rss, spreads)));
}

/// The names of each method's abilities.
py::dict supports() {
    using detail::Support;
    constexpr std::array<std::pair<const char*, Support::Ability>, 9> names{{{"covariates", Support::covariates},
                                                                             {"include", Support::include},
                                                                             {"exclude", Support::exclude},
                                                                             {"groups", Support::groups},
                                                                             {"missing", Support::missing},
                                                                             {"sparse", Support::sparse},
                                                                             {"narrow", Support::narrow},
                                                                             {"related_rows", Support::related_rows},
                                                                             {"by_level", Support::by_level}}};
    py::dict out;
    for (const Support& each : detail::supports::all) {
        py::set own;
        for (const auto& [name, ability] : names) {
            if (each.has(ability)) own.add(name);
        }
        out[each.method] = own;
    }
    return out;
}

}  // namespace

py::list to_list(const Notes& notes) {
    py::list out;
    for (const Note& note : notes) {
        const char* kind = note.kind == Note::Kind::warning       ? "warning"
                           : note.kind == Note::Kind::convergence ? "convergence"
                                                                  : "remark";
        out.append(record("code"_a = note.code, "pattern"_a = note.detail_pattern, "kind"_a = kind,
                          "features"_a = to_array(note.features), "targets"_a = to_array(note.targets),
                          "rows"_a = to_array(note.rows)));
    }
    return out;
}

py::dict to_dict(const detail::FitSummary& fit) {
    py::dict out;
    each_field(fit, [&](const char* key, double value) { out[key_for(key)] = value; });
    return out;
}

py::dict to_dict(detail::Spreads spreads) {
    return record("x"_a = to_array(std::move(spreads.x)), "y"_a = to_array(std::move(spreads.y)), "n"_a = spreads.n,
                  "declared"_a = spreads.declared);
}

py::dict to_dict(Model& model) {
    return record("coef"_a = to_array(std::move(model.coef)), "intercept"_a = to_array(std::move(model.intercept)),
                  "rss"_a = to_array(std::move(model.rss)), "notes"_a = to_list(model.notes));
}

py::dict to_dict(CompactModel& model) {
    return record("rows"_a = to_array(std::move(model.rows)), "values"_a = to_array(std::move(model.values)),
                  "intercept"_a = to_array(std::move(model.intercept)), "rss"_a = to_array(std::move(model.rss)));
}

py::dict to_dict(Path& path) {
    detail::PathState& state = path.detail_state;
    return record("params"_a = to_array(std::move(path.params)), "order"_a = to_array(std::move(path.order)),
                  "intercepts"_a = to_array(std::move(path.intercepts)), "rss"_a = to_array(std::move(path.rss)),
                  "status"_a = path.status, "features"_a = state.features, "rows"_a = to_array(std::move(state.rows)),
                  "starts"_a = to_array(std::move(state.starts)), "values"_a = to_array(std::move(state.values)),
                  "basis"_a = to_array(std::move(state.basis)), "weights"_a = to_array(std::move(state.weights)),
                  "loadings"_a = to_array(std::move(state.loadings)), "bend"_a = to_array(std::move(state.bend)),
                  "scaled_rss"_a = to_array(std::move(state.scaled_rss)), "coefs"_a = to_array(std::move(state.coefs)),
                  "x_spread"_a = to_array(std::move(state.x_spread)),
                  "y_spread"_a = to_array(std::move(state.y_spread)), "fit"_a = to_dict(state.fit),
                  "lowest"_a = state.lowest, "highest"_a = state.highest, "notes"_a = to_list(path.notes));
}

Features read_features(const py::handle& given) {
    const Arguments fields(given);
    const auto read_as =
        detail::choose<Features (*)(const Arguments&)>("the type of X", fields["type"].cast<std::string>(),
                                                       {{"f8", typed_features<double>},
                                                        {"f4", typed_features<float>},
                                                        {"i1", typed_features<std::int8_t>},
                                                        {"u1", typed_features<std::uint8_t>},
                                                        {"i2", typed_features<std::int16_t>},
                                                        {"i4", typed_features<std::int32_t>},
                                                        {"i8", typed_features<std::int64_t>}});
    Indices unread;
    read(fields, "unread", unread);
    const Features x = unread.empty() ? read_as(fields) : read_as(fields).blanked(std::move(unread));
    return fields["impute"].cast<bool>() ? x.imputed() : x;
}

detail::FitSummary read_fit(const Arguments& given) {
    detail::FitSummary fit;
    each_field(fit, [&](const char* key, double& value) { read(given, key, value); });
    return fit;
}

void read_shared(const Arguments& given, Options& options) {
    read(given, "fit_intercept", options.fit_intercept);
    read(given, "sample_weight", options.sample_weight);
    read(given, "n_threads", options.n_threads);
    // A borrowed handle: the dictionary outlives the call, and copying needs no GIL.
    const py::handle progress = given["progress"];
    bool main_thread = false;
    read(given, "main_thread", main_thread);
    if (progress.is_none() && !main_thread) return;
    using Clock = std::chrono::steady_clock;
    options.callback = [progress, last = Clock::now()](const Progress& now) mutable {
        // Another thread may keep the GIL for five milliseconds, so signals are not checked often.
        if (progress.is_none() && Clock::now() - last < std::chrono::milliseconds(60)) return true;
        last = Clock::now();
        Released::hold([&] {
            if (PyErr_CheckSignals() != 0) throw py::error_already_set();
            if (!progress.is_none()) call_python(progress, now.done, now.total, now.gap, now.rss);
        });
        return true;
    };
}

void read_shared(const Arguments& given, ScaledOptions& options) {
    read_shared(given, static_cast<Options&>(options));
    read(given, "scale_x", options.scale_x);
    read(given, "scale_y", options.scale_y);
}

void bind_results(py::module_& module) {
    define(module, "column_means", column_means);
    define(module, "score_models", score_models);
    define(module, "select_model", select_model);
    define(module, "fragility", fragility);
    module.def("supports", supports);
}

}  // namespace multisel::bindings
