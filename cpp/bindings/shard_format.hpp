// A subset search as plain Python objects, which an executor can send to its workers.
#pragma once

#include <utility>

#include "convert.hpp"
#include "multisel/subset/detail/ledger.hpp"

namespace multisel::bindings {

/// Visits the fields of an Instance that convert as they are.
template <class Instance, class Visit>
void each_plain_field(Instance& instance, const Visit& visit) {
    visit("y", instance.y);
    visit("x_floor", instance.x_floor);
    visit("y_floor", instance.y_floor);
    visit("leftover", instance.leftover);
    visit("widths", instance.widths);
    visit("overlap", instance.overlap);
    visit("forced", instance.forced);
    visit("sizes", instance.sizes);
    visit("rank_limit", instance.rank_limit);
    visit("top", instance.top);
    visit("shared", instance.shared);
    visit("criterion", instance.criterion);
    visit("points", instance.spacing.points);
    visit("crowding", instance.crowding);
    visit("ridge", instance.ridge);
    visit("slots", instance.slots);
    visit("rank", instance.rank);
    visit("convexity", instance.convexity);
}

/// Short lists pickle far faster than arrays do.
template <class Values>
py::list to_list(const Values& values) {
    py::list out;
    for (const auto value : values) out.append(value);
    return out;
}

inline py::list fits_to_list(const std::vector<detail::FitSummary>& fits) {
    py::list out;
    for (const detail::FitSummary& fit : fits) out.append(to_dict(fit));
    return out;
}

/// `x` is the whole of its design.
inline py::dict instance_to_dict(const detail::Instance& instance, const Matrix& x) {
    py::dict out = record("x"_a = to_array(x), "method"_a = static_cast<int>(instance.method), "units"_a = py::list(),
                          "fits"_a = fits_to_list(instance.fits));
    each_plain_field(instance, [&](const char* key, const auto& value) {
        using Value = std::decay_t<decltype(value)>;
        if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>) {
            out[key] = value;
        } else {
            out[key] = to_array(value);
        }
    });
    for (const Indices& unit : instance.units) py::list(out["units"]).append(to_list(unit));
    return out;
}

inline detail::Instance read_instance(const py::dict& given) {
    detail::Instance out;
    each_plain_field(out, [&](const char* key, auto& value) { read(given, key, value); });
    Matrix x;
    read(given, "x", x);
    out.x.take(std::move(x));
    out.method = static_cast<detail::SearchMethod>(given["method"].cast<int>());
    for (const py::handle unit : given["units"]) read(unit, out.units.emplace_back());
    for (const py::handle fit : given["fits"]) out.fits.push_back(read_fit(fit.cast<py::dict>()));
    return out;
}

inline py::list tasks_to_list(const std::vector<detail::Task>& tasks) {
    py::list out;
    for (const detail::Task& task : tasks) {
        out.append(record("fixed"_a = to_list(task.fixed), "free"_a = to_list(task.free), "least"_a = task.least,
                          "most"_a = task.most, "board"_a = task.board, "bounds"_a = to_list(task.bounds),
                          "relaxed"_a = task.relaxed));
    }
    return out;
}

inline std::vector<detail::Task> read_tasks(const py::list& given) {
    std::vector<detail::Task> out;
    for (const py::handle each : given) {
        const auto fields = each.cast<py::dict>();
        detail::Task& task = out.emplace_back();
        read(fields, "fixed", task.fixed);
        read(fields, "free", task.free);
        read(fields, "least", task.least);
        read(fields, "most", task.most);
        read(fields, "board", task.board);
        read(fields, "bounds", task.bounds);
        read(fields, "relaxed", task.relaxed);
    }
    return out;
}

/// Pairs of a board and its units.
using Finalists = std::vector<std::pair<Index, Indices>>;

inline py::list finalists_to_list(const Finalists& finalists) {
    py::list out;
    for (const auto& [board, units] : finalists) out.append(py::make_tuple(board, to_list(units)));
    return out;
}

inline Finalists read_finalists(const py::list& given) {
    Finalists out;
    for (const py::handle each : given) {
        const auto pair = each.cast<py::tuple>();
        read(py::object(pair[1]), out.emplace_back(pair[0].cast<Index>(), Indices()).second);
    }
    return out;
}

}  // namespace multisel::bindings
