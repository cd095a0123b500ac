// The exact searches, whole or in shards.
#include "subset.hpp"

#include <memory>

#include "compiled_once.hpp"
#include "multisel/subset/uncorrelation.hpp"
#include "shard_format.hpp"

namespace multisel::detail {

template Problem prepare<>(const Data&, const Stage&, Runtime&);
template Subsets best_subset<>(const Data&, const Sizes&, const SubsetOptions&, const Tuning&);

}  // namespace multisel::detail

namespace multisel::bindings {

namespace {

py::dict work_to_dict(const SearchWork& work) {
    return record("enumeration"_a = work.enumeration, "tree"_a = work.tree, "relaxation"_a = work.relaxation,
                  "swap"_a = work.swap);
}

void offer_all(detail::Search& search, const Offers& offers, detail::Runtime& run) {
    for (const auto& [target_set, terms] : offers) search.incumbents().offer(target_set, terms, 0, run);
}

/// A search on the machine that started it.
class Job {
public:
    Job(py::object source, const py::dict& options) : source_(std::move(source)), given_(options) {
        read_options(given_, options_);
        const auto sizes = optional_from<Indices>(given_, "sizes");
        const auto criterion = optional_from<std::string>(given_, "criterion");
        const detail::Tuning tuning = read_tuning(given_["tuning"]);
        stage_ = detail::subset_stage(options_);
        if (criterion) {
            stage_.method = detail::supports::best_model.method;
            read(given_, "row_groups", stage_.row_groups);
            stage_.kinship = read_kinship(given_["kinship"]);
        }
        given_.require_all_read("the subset search");
        run_ = std::make_unique<detail::Runtime>(options_);
        with_data(source_, [&](const detail::Data& data) {
            if (criterion) rows_.emplace(relations_.emplace(data, stage_, *run_), stage_, *run_);
            setup_ = std::make_unique<detail::SubsetSetup>(rows_ ? rows_->data() : data, pointer_to(sizes),
                                                           pointer_to(criterion), options_, tuning, *run_);
            schedule_ = std::make_unique<detail::Schedule>(*setup_, options_, *run_);
        });
    }

    bool run_before_shards() {
        const Released released;
        return schedule_->run_before_shards();
    }

    void run() {
        const Released released;
        schedule_->run();
    }

    py::dict result() const {
        const std::string stopped = schedule_->status();
        if (!setup_->data.instance.criterion.empty()) {
            BestModel best = detail::report_best_model(*setup_, *schedule_, stopped, false);
            best.kinship_share =
                rows_->effect.shares;  // NOLINT(bugprone-unchecked-optional-access): a criterion has both.
            detail::append(best.notes, relations_->notes);  // NOLINT(bugprone-unchecked-optional-access)
            return to_dict(best);
        }
        Subsets subsets = detail::report_subsets(*setup_, *schedule_, stopped);
        return to_dict(subsets);
    }

    /// All that a Branch needs.
    py::dict instance() const {
        const Matrix& x = [&]() -> const Matrix& {
            const Released released;
            return setup_->data.instance.x.whole(*run_);
        }();
        return search_to_dict(setup_->data, x);
    }

    py::list incumbents() const { return incumbents_to_list(schedule_->search.incumbents().everything()); }
    py::list tasks() const { return tasks_to_list(schedule_->tasks); }
    void set_tasks(const py::list& tasks) { schedule_->tasks = read_tasks(tasks); }

    /// Takes the subsets that a shard found, and counts its work.
    void receive(const py::dict& outcome) {
        offer_all(schedule_->search, read_incumbents(outcome["incumbents"]), *run_);
        const Arguments done(outcome["work"]);
        schedule_->search.work +=
            {done["enumeration"].cast<Index>(), done["tree"].cast<Index>(), done["relaxation"].cast<Index>()};
    }

    py::list spread(const py::list& given, Index count) const {
        std::vector<detail::Task> tasks = read_tasks(given);
        schedule_->search.spread(tasks, count);
        return tasks_to_list(tasks);
    }

    py::tuple progress() const {
        const Progress now = schedule_->progress(schedule_->tasks);
        return py::make_tuple(now.done, now.total, now.gap, now.rss);
    }

    /// Warns if the open tasks plainly cannot be finished.
    void watch() { schedule_->watch(schedule_->tasks); }

private:
    py::object source_;  ///< Keeps X alive, which the search may read in place.
    Arguments given_;    ///< Keeps the callbacks alive.
    SubsetOptions options_;
    std::unique_ptr<detail::Runtime> run_;
    detail::Stage stage_;
    std::optional<detail::Relations> relations_;
    std::optional<detail::IndependentRows> rows_;
    std::unique_ptr<detail::SubsetSetup> setup_;
    std::unique_ptr<detail::Schedule> schedule_;
};

/// A search on a worker, which keeps its set-up from shard to shard. For one thread at a time.
class Branch {
public:
    Branch(const py::dict& source, int n_threads) {
        options_.n_threads = n_threads;
        read_search(source, data_);
        const Released released;
        detail::Runtime run(options_);
        data_.form_products(infinity, run);
        search_ = std::make_unique<detail::Search>(data_);
    }

    /// Works on some tasks for about `seconds`, and returns what is left of them, with the best subsets.
    py::dict work(const py::dict& shard) {
        std::vector<detail::Task> tasks = read_tasks(shard["tasks"]);
        Offers incumbents = read_incumbents(shard["incumbents"]);
        const auto seconds = shard["seconds"].cast<double>();
        {
            const Released released;
            detail::Runtime run(options_);
            offer_all(*search_, incumbents, run);
            search_->advance(tasks, run.seconds() + seconds, infinity, run);
            incumbents = search_->incumbents().everything();
        }
        return record("tasks"_a = tasks_to_list(tasks), "incumbents"_a = incumbents_to_list(incumbents),
                      "work"_a = work_to_dict(std::exchange(search_->work, {})));
    }

private:
    Options options_;
    detail::SearchData data_;
    std::unique_ptr<detail::Search> search_;
};

py::dict bound_uncorrelation(const py::object& source, const Arguments& given) {
    Options options;
    read_shared(given, options);
    const auto conditional = given["conditional"].cast<bool>();
    const std::vector<Indices> factors = read_factors(given);
    return record("value"_a = with_data(source, [&](const detail::Data& data) {
                      return detail::uncorrelation(data, conditional, options, factors);
                  }));
}

}  // namespace

py::dict to_dict(BestModel& best) {
    py::list runners_up;
    for (Index k = 1; k < detail::length(best.compact); ++k) runners_up.append(to_dict(best.compact[k]));
    py::dict out = to_dict(best.compact[0]);
    out["score"] = best.score;
    out["kinship_share"] = to_array(std::move(best.kinship_share));
    out["gap"] = best.gap;
    out["status"] = best.status;
    out["hits"] = best.hits;
    out["runners_up"] = runners_up;
    out["work"] = work_to_dict(best.work);
    out["spreads"] = to_dict(std::move(best.detail_spreads));
    out["notes"] = to_list(best.notes);
    return out;
}

py::dict to_dict(Subsets& subsets) {
    py::list results;
    for (detail::SizeResult& result : subsets.detail_state.results) {
        py::list models;
        for (CompactModel& model : result.models) {
            models.append(py::make_tuple(to_array(std::move(model.rows)), to_array(std::move(model.values)),
                                         to_array(std::move(model.intercept)), to_array(std::move(model.rss))));
        }
        results.append(record("size"_a = result.size, "gap"_a = result.gap, "scaled_rss"_a = to_list(result.scaled_rss),
                              "coefs"_a = to_list(result.coefs), "models"_a = models, "hits"_a = result.hits,
                              "objectives"_a = to_list(result.objectives),
                              "sums"_a = to_array(std::move(result.sums))));
    }
    return record(
        "sizes"_a = to_array(std::move(subsets.sizes)), "unreachable"_a = to_array(std::move(subsets.unreachable)),
        "optimal"_a = subsets.optimal, "status"_a = subsets.status, "features"_a = subsets.detail_state.features,
        "results"_a = results, "limited_by"_a = subsets.detail_state.limited_by, "work"_a = work_to_dict(subsets.work),
        "fit"_a = to_dict(subsets.detail_state.fit), "target_sets"_a = fits_to_list(subsets.detail_state.target_sets),
        "spreads"_a = to_dict(std::move(subsets.detail_state.spreads)), "notes"_a = to_list(subsets.notes));
}

void bind_subset(py::module_& module) {
    py::class_<Job>(module, "Job", py::module_local())
        .def(py::init<py::object, const py::dict&>())
        .def("run_before_shards", &Job::run_before_shards)
        .def("run", &Job::run)
        .def("result", &Job::result)
        .def("instance", &Job::instance)
        .def("incumbents", &Job::incumbents)
        .def("tasks", &Job::tasks)
        .def("set_tasks", &Job::set_tasks)
        .def("receive", &Job::receive)
        .def("spread", &Job::spread)
        .def("progress", &Job::progress)
        .def("watch", &Job::watch);
    py::class_<Branch>(module, "Branch", py::module_local())
        .def(py::init<const py::dict&, int>())
        .def("work", &Branch::work);
    define(module, "uncorrelation", bound_uncorrelation);
}

}  // namespace multisel::bindings
