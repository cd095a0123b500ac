// A subset search as plain Python objects, which an executor can send to its workers.
#pragma once

#include <cstring>
#include <utility>

#include "convert.hpp"
#include "multisel/subset/detail/problem/setup.hpp"
#include "multisel/version.hpp"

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
    detail::ConstraintOptions::each_field(instance.constraint_options, visit);
    visit("ridges", instance.ridges);
    visit("most_columns", instance.most_columns);
    visit("rank", instance.rank);
    visit("least_eigenvalue", instance.least_eigenvalue);
}

/// Tests change these to send a small problem down any route.
inline detail::Tuning read_tuning(const py::handle& changes) {
    detail::Tuning out;
    if (changes.is_none()) return out;
    const Arguments given(changes);
    read(given, "small_gram", out.small_gram);
    read(given, "largest_spare_gram", out.largest_spare_gram);
    read(given, "least_relaxed_columns", out.least_relaxed_columns);
    read(given, "least_relaxed_cost", out.least_relaxed_cost);
    read(given, "columns_per_added_term", out.columns_per_added_term);
    read(given, "most_tree_columns", out.most_tree_columns);
    read(given, "fewest_for_products", out.fewest_for_products);
    read(given, "fewest_for_swap_products", out.fewest_for_swap_products);
    read(given, "piece_cost", out.piece_cost);
    read(given, "least_threaded_cost", out.least_threaded_cost);
    read(given, "quick_budget", out.quick_budget);
    given.require_all_read("the tuning");
    return out;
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

/// All that a worker needs. `x` is the whole of the design.
inline py::dict search_to_dict(const detail::SearchData& data, const Matrix& x) {
    static_assert(std::is_trivially_copyable_v<detail::Plan>, "a plan is sent as its bytes");
    const detail::Instance& instance = data.instance;
    // What the deadline has cut off here, a worker must not spend its time on.
    detail::Plan plan = data.plan;
    plan.gram = data.measured.gram;
    plan.least_eigenvalue = false;
    std::string bytes(sizeof plan, 0);
    std::memcpy(bytes.data(), &plan, sizeof plan);
    py::dict out = record("x"_a = to_array(x), "terms"_a = py::list(), "fits"_a = fits_to_list(instance.fits),
                          "plan"_a = py::bytes(bytes), "version"_a = MULTISEL_VERSION);
    each_plain_field(instance, [&](const char* key, const auto& value) {
        using Value = std::decay_t<decltype(value)>;
        if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>) {
            out[key] = value;
        } else {
            out[key] = to_array(value);
        }
    });
    for (const Indices& term : instance.terms) py::list(out["terms"]).append(to_list(term));
    return out;
}

inline void read_search(const Arguments& given, detail::SearchData& data) {
    const auto bytes = given["plan"].cast<std::string>();
    detail::require(given["version"].cast<std::string>() == MULTISEL_VERSION && bytes.size() == sizeof data.plan,
                    "the executor's workers must have the same multisel as the caller; one has ", MULTISEL_VERSION);
    std::memcpy(&data.plan, bytes.data(), sizeof data.plan);
    detail::Instance& out = data.instance;
    each_plain_field(out, [&](const char* key, auto& value) { read(given, key, value); });
    Matrix x;
    read(given, "x", x);
    out.x.take(std::move(x));
    for (const py::handle term : given["terms"]) read(term, out.terms.emplace_back());
    for (const py::handle fit : given["fits"]) out.fits.push_back(read_fit(fit));
    detail::describe_terms(out);
}

inline py::list tasks_to_list(const std::vector<detail::Task>& tasks) {
    py::list out;
    for (const detail::Task& task : tasks) {
        out.append(record("fixed"_a = to_list(task.fixed), "free"_a = to_list(task.free), "least"_a = task.least,
                          "most"_a = task.most, "target_set"_a = task.target_set, "bounds"_a = to_list(task.bounds),
                          "tried"_a = static_cast<int>(task.tried)));
    }
    return out;
}

inline std::vector<detail::Task> read_tasks(const py::handle& given) {
    std::vector<detail::Task> out;
    for (const py::handle each : given) {
        const Arguments fields(each);
        detail::Task& task = out.emplace_back();
        read(fields, "fixed", task.fixed);
        read(fields, "free", task.free);
        read(fields, "least", task.least);
        read(fields, "most", task.most);
        read(fields, "target_set", task.target_set);
        read(fields, "bounds", task.bounds);
        task.tried = static_cast<detail::Tried>(fields["tried"].cast<int>());
    }
    return out;
}

/// Pairs of a target set and its terms.
using Offers = std::vector<std::pair<Index, Indices>>;

inline py::list incumbents_to_list(const Offers& incumbents) {
    py::list out;
    for (const auto& [target_set, terms] : incumbents) out.append(py::make_tuple(target_set, to_list(terms)));
    return out;
}

inline Offers read_incumbents(const py::handle& given) {
    Offers out;
    for (const py::handle each : given) {
        const auto pair = each.cast<py::tuple>();
        read(py::object(pair[1]), out.emplace_back(pair[0].cast<Index>(), Indices()).second);
    }
    return out;
}

}  // namespace multisel::bindings
