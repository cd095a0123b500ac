// The exact searches, whole or in shards.
#include <memory>

#include "multisel/subset/uncorrelation.hpp"
#include "selectors.hpp"
#include "shard_format.hpp"

namespace multisel::bindings {

namespace {

py::dict best_model_to_dict(BestModel best) {
    py::list runners_up;
    for (Model& model : best.runners_up) runners_up.append(to_dict(model));
    py::dict out = to_dict(best);
    out["score"] = best.score;
    out["gap"] = best.gap;
    out["status"] = best.status;
    out["hits"] = best.hits;
    out["runners_up"] = runners_up;
    return out;
}

/// A search on the machine that started it.
class Job {
public:
    Job(const py::object& source, const py::dict& given) : source_(source), given_(given) {
        read_options(given, options_);
        const auto sizes = optional_from<Indices>(given, "sizes");
        const auto criterion = optional_from<std::string>(given, "criterion");
        run_ = std::make_unique<detail::Runtime>(options_);
        setup_ = with_data(source, [&](const detail::Data& data) {
            return std::make_unique<detail::SubsetSetup>(data, pointer_to(sizes), pointer_to(criterion), options_,
                                                         *run_);
        });
        schedule_ = std::make_unique<detail::Schedule>(*setup_, options_, *run_);
    }

    bool lead_in() {
        const Released released;
        return schedule_->lead_in();
    }

    void run() {
        const Released released;
        schedule_->run();
    }

    py::dict result() const {
        const std::string stopped = schedule_->status();
        if (!search().ledger().by_size()) return best_model_to_dict(detail::report_best_model(*setup_, stopped));
        Subsets subsets = detail::report_subsets(*setup_, stopped);
        return to_dict(subsets);
    }

    py::dict instance() const {
        const Matrix& x = [&]() -> const Matrix& {
            const Released released;
            return search().instance().x.whole(*run_);
        }();
        py::dict out = instance_to_dict(search().instance(), x);
        out["has_root"] = search().root().size() > 0;
        return out;
    }
    py::list finalists() const { return finalists_to_list(search().ledger().everything()); }
    py::list tasks() const { return tasks_to_list(setup_->tasks); }
    void set_tasks(const py::list& tasks) { setup_->tasks = read_tasks(tasks); }
    void offer(const py::list& finalists) { search().offer(read_finalists(finalists), *run_); }

    py::list spread(const py::list& given, Index count) const {
        std::vector<detail::Task> tasks = read_tasks(given);
        search().spread(tasks, count);
        return tasks_to_list(tasks);
    }

    py::tuple progress() const {
        const Progress now = schedule_->progress(setup_->tasks);
        return py::make_tuple(now.done, now.total, now.gap, now.rss);
    }

    /// Warns if the open tasks plainly cannot be finished.
    void watch() { setup_->outlook.under_way(search().instance(), search().root(), setup_->tasks, run_->seconds()); }

private:
    detail::Search& search() const { return *setup_->search; }

    py::object source_;  ///< Keeps X alive, which the search may read in place.
    py::dict given_;     ///< Keeps the callbacks alive.
    SubsetOptions options_;
    std::unique_ptr<detail::Runtime> run_;
    std::unique_ptr<detail::SubsetSetup> setup_;
    std::unique_ptr<detail::Schedule> schedule_;
};

/// A search on a worker, which keeps its set-up from shard to shard. For one thread at a time.
class Branch {
public:
    Branch(const py::dict& source, const py::dict& given) {
        read_shared(given, options_);
        detail::Instance instance = read_instance(source);
        const auto has_root = source["has_root"].cast<bool>();
        const Released released;
        detail::Runtime run(options_);
        detail::Reduced root = has_root ? detail::reduce_root(instance, run) : detail::Reduced();
        search_ = std::make_unique<detail::Search>(std::move(instance), std::move(root));
    }

    /// Works on some tasks for about `seconds`, and returns what is left of them, with the best subsets.
    py::dict work(const py::dict& given) {
        std::vector<detail::Task> tasks = read_tasks(given["tasks"]);
        Finalists finalists = read_finalists(given["finalists"]);
        const auto seconds = given["seconds"].cast<double>();
        {
            const Released released;
            detail::Runtime run(options_);
            search_->offer(finalists, run);
            search_->advance(tasks, run.seconds() + seconds, infinity, run);
            finalists = search_->ledger().everything();
        }
        return record("tasks"_a = tasks_to_list(tasks), "finalists"_a = finalists_to_list(finalists));
    }

private:
    Options options_;
    std::unique_ptr<detail::Search> search_;
};

py::dict bound_uncorrelation(const py::object& source, const py::dict& given) {
    Options options;
    read_shared(given, options);
    const auto conditional = given["conditional"].cast<bool>();
    return record("value"_a = with_data(source, [&](const detail::Data& data) {
                      return detail::uncorrelation(data, conditional, options);
                  }));
}

}  // namespace

py::dict to_dict(Subsets& subsets) {
    py::list results;
    for (detail::SizeResult& result : subsets.detail_state.results) {
        py::list models;
        for (detail::SparseModel& model : result.models) {
            models.append(py::make_tuple(to_array(std::move(model.rows)), to_array(std::move(model.values)),
                                         to_array(std::move(model.intercept)), to_array(std::move(model.rss))));
        }
        results.append(record("size"_a = result.size, "gap"_a = result.gap, "scaled_rss"_a = to_list(result.scaled_rss),
                              "coefs"_a = to_list(result.coefs), "models"_a = models, "hits"_a = result.hits,
                              "objectives"_a = to_list(result.objectives),
                              "sums"_a = to_array(std::move(result.sums))));
    }
    return record("sizes"_a = to_array(std::move(subsets.sizes)),
                  "unreachable"_a = to_array(std::move(subsets.unreachable)), "optimal"_a = subsets.optimal,
                  "status"_a = subsets.status, "features"_a = subsets.detail_state.features, "results"_a = results,
                  "crowded"_a = subsets.detail_state.crowded, "fit"_a = to_dict(subsets.detail_state.fit),
                  "boards"_a = fits_to_list(subsets.detail_state.boards));
}

void bind_subset(py::module_& module) {
    py::class_<Job>(module, "Job", py::module_local())
        .def(py::init<const py::object&, const py::dict&>())
        .def("lead_in", &Job::lead_in)
        .def("run", &Job::run)
        .def("result", &Job::result)
        .def("instance", &Job::instance)
        .def("finalists", &Job::finalists)
        .def("tasks", &Job::tasks)
        .def("set_tasks", &Job::set_tasks)
        .def("offer", &Job::offer)
        .def("spread", &Job::spread)
        .def("progress", &Job::progress)
        .def("watch", &Job::watch);
    py::class_<Branch>(module, "Branch", py::module_local())
        .def(py::init<const py::dict&, const py::dict&>())
        .def("work", &Branch::work);
    define(module, "uncorrelation", bound_uncorrelation);
}

}  // namespace multisel::bindings
