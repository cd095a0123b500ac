// The local search over all sizes, in rounds.
//
// A round runs independent starts in parallel, and then lets each size's best learn from them and from the neighbouring
// sizes. Work is counted and not timed, and every piece has its own random numbers, so threads and load change nothing.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <iterator>
#include <memory>
#include <set>
#include <utility>

#include "multisel/subset/detail/heuristics/runners_up.hpp"
#include "multisel/subset/detail/heuristics/shortlist.hpp"
#include "multisel/subset/detail/heuristics/size_record.hpp"
#include "multisel/subset/detail/problem/search_data.hpp"

namespace multisel::detail {

class SwapSearch {
public:
    /// If the plan forms no Gram matrix, that of a shortlist is formed in each round.
    SwapSearch(const SearchData& data, Incumbents& incumbents, std::uint64_t seed)
        : instance_(data.instance),
          root_(data.root),
          tuning_(data.plan.tuning),
          incumbents_(incumbents),
          seed_(seed),
          forced_(length(instance_.forced)) {
        for (Index target_set = 0; target_set < instance_.target_sets(); ++target_set) {
            for (const Index size : instance_.sizes) {
                if (size == forced_) continue;
                SizeRecord& record = records_.emplace_back();
                record.target_set = target_set;
                record.size = size - forced_;
            }
        }
    }

    /// Starts each size of a target set from the first terms of `order`, if it has none yet.
    void suggest(Index target_set, const Indices& order) {
        for (SizeRecord& record : records_) {
            if (record.target_set != target_set || record.size > length(order) || !record.best.chosen.empty()) continue;
            record.best.chosen.assign(order.begin(), order.begin() + record.size);
            sort(record.best.chosen);
        }
    }

    /// Spends no more work on the sizes for which `open(target set, size)` is false.
    template <class Open>
    void keep_only(const Open& open) {
        for (SizeRecord& record : records_) record.proven = !open(record.target_set, record.size + forced_);
    }

    /// Searches until `work` is spent, the starts agree as far as `effort` asks, or `deadline` passes. Calls
    /// `observe(share of the work done)` after each round.
    void run(double work, double effort, double deadline, Runtime& run, const FunctionRef<void(double)>& observe = {}) {
        left_ = work;
        deadline_ = deadline;
        while (left_ > 0.02 * std::min(work, tuning_.swap_work) && run.seconds() < deadline) {
            const std::vector<SizeRecord*> open = next_records(effort);
            if (open.empty()) break;
            prepare_candidates(open, run);
            const bool first = any_of(open, [](const SizeRecord* each) { return each->work == 0; });
            first ? walk_sizes(open, run) : run_starts(open, run);
            for (const SizeRecord* record : open) offer(record->target_set, record->best.chosen, run);
            for (Index k = 0; k < length(open) && instance_.top > 1; ++k) {
                IteratedDescent here = descent(*open[k], -1, infinity, run);
                runners_up_.offer(open[k]->target_set, open[k]->best.chosen, *candidates_, here, run);
                left_ -= account_for(here);
            }
            ++round_;
            if (observe) observe(work < infinity ? std::min(1.0, 1 - left_ / work) : 0.0);
        }
    }

    Index passes() const { return passes_; }

    /// The starts that ended at an incumbent, and all the starts of its size.
    std::pair<Index, Index> hits(Index target_set, const Incumbent& incumbent) const {
        const LocalOptimum subset{incumbent.rss.sum(), without_forced(incumbent.terms)};
        for (const SizeRecord& record : records_) {
            if (record.target_set == target_set && record.size == length(subset.chosen))
                return {record.hits(subset), length(record.ends)};
        }
        return {0, 0};
    }

private:
    // These share out the work. Other values would change the route of the search, and so may change what it finds.
    /// A round has at least this many starts, which is also how many threads one size can use.
    static constexpr Index fewest_starts = 8;
    /// On wide data, the most terms that the subsets of one round may hold together.
    static constexpr Index most_held = 512;
    /// The shortlists drawn up in a round, each a pass over X.
    static constexpr Index shortlists = 4;
    /// Under a criterion, the sizes on either side of the best that get starts, and how far past it the walk goes.
    static constexpr Index rivals = 2;
    static constexpr Index walk_past = 8;

    /// Whether every term is a candidate.
    bool whole() const { return root_.g.size() > 0; }

    /// Counts a finished descent's passes, and returns its work.
    double account_for(const IteratedDescent& descent) {
        passes_ += descent.passes();
        return descent.work();
    }

    Indices without_forced(const Indices& terms) const {
        Indices out;
        std::set_difference(terms.begin(), terms.end(), instance_.forced.begin(), instance_.forced.end(),
                            std::back_inserter(out));
        return out;
    }

    /// The place of a target set's best size by the criterion.
    Index leader(Index target_set) const {
        const Index count = length(records_) / instance_.target_sets();
        const auto first = records_.begin() + target_set * count;
        return std::min_element(first, first + count,
                                [](const SizeRecord& a, const SizeRecord& b) { return a.score < b.score; }) -
               records_.begin();
    }

    bool wants_work(Index at, double effort) const {
        const SizeRecord& record = records_[at];
        if (record.proven) return false;
        if (!incumbents_.by_size()) {
            const Index ahead = at - leader(record.target_set);
            if (record.work == 0 ? ahead > walk_past : std::abs(ahead) > rivals) return false;
        } else if (record.work > 0 &&
                   incumbents_.exact(record.target_set,
                                     incumbents_.best_score(record.target_set, record.size + forced_))) {
            return record.ends.empty();
        }
        return !record.agreed(effort) || (record.stale && !whole());
    }

    /// The records of the next round. On wide data they share one set of candidates, and so take turns.
    std::vector<SizeRecord*> next_records(double effort) {
        std::vector<SizeRecord*> open;
        std::set<Index> held;
        const Index first = whole() ? 0 : turn_;
        for (Index k = 0; k < length(records_); ++k) {
            const Index at = (first + k) % length(records_);
            SizeRecord& record = records_[at];
            if (!wants_work(at, effort)) continue;
            if (!whole() && !open.empty() &&
                (&record < open[0] || record.target_set != open[0]->target_set || length(held) > most_held))
                break;
            catch_up(record);
            held.insert(record.best.chosen.begin(), record.best.chosen.end());
            open.push_back(&record);
            turn_ = at + 1;
        }
        return open;
    }

    /// Takes over what the exact search has found.
    void catch_up(SizeRecord& record) const {
        const std::optional<Incumbent> known = incumbents_.best(record.target_set, record.size + forced_);
        if (!known || length(known->terms) != record.size + forced_ || !incumbents_.by_size()) return;
        if (record.work == 0 || clearly_under(known->rss.sum() * (1 + 1e-6), record.best.value)) {
            record.best = {infinity, without_forced(known->terms)};
            record.stale = true;
        }
    }

    void prepare_candidates(const std::vector<SizeRecord*>& open, Runtime& run) {
        if (whole()) {
            if (!candidates_)
                candidates_ = std::make_unique<CandidateSet>(instance_, root_, tuning_.fewest_for_swap_products);
            return;
        }
        std::vector<SizeRecord*> stale;
        std::copy_if(open.rbegin(), open.rend(), std::back_inserter(stale),
                     [](const SizeRecord* each) { return each->stale; });
        for (Index k = 0; k < length(stale); k += ceil_div(length(stale), shortlists)) {
            stale[k]->shortlist = shortlist(instance_, stale[k]->target_set, stale[k]->best.chosen, run);
            stale[k]->stale = false;
            left_ -= product(instance_.x.size(), stale[k]->size + instance_.targets_per_set() + 8) / 2;
        }
        std::vector<const Indices*> held;
        std::vector<const Indices*> lists;
        for (const SizeRecord* record : open) {
            held.push_back(&record->best.chosen);
            lists.push_back(&record->shortlist);
        }
        listed_ = shortlisted(instance_, held, lists, Random(seed_, {round_}), run);
        if (instance_.targets_per_set() >= tuning_.fewest_for_swap_products) listed_.form_target_products(run);
        candidates_ = std::make_unique<CandidateSet>(instance_, listed_, tuning_.fewest_for_swap_products);
        left_ -= product(listed_.x.size(), listed_.size() + 2 * listed_.y.cols()) / 4 +
                 product(listed_.m.size(), listed_.y.cols()) / 4;
    }

    IteratedDescent descent(const SizeRecord& record, Index stream, double work, Runtime& run) const {
        return {instance_,
                incumbents_,
                *candidates_,
                record.target_set,
                Random(seed_, {round_, record.target_set, record.size, stream}),
                work,
                deadline_,
                run};
    }

    /// Keeps a local optimum of the candidates if it is the record's best.
    void enter(SizeRecord& record, const LocalOptimum& optimum) const {
        if (!clearly_under(optimum.value, record.best.value)) return;
        Indices terms = candidates_->terms(optimum.chosen);
        record.stale = record.stale || terms != record.best.chosen;
        record.best = {optimum.value, std::move(terms)};
        record.score = candidates_->grouped()
                           ? optimum.value
                           : incumbents_.score(record.target_set, optimum.value, record.size + forced_);
    }

    /// The best subset of a neighbouring size, numbered as the candidates are. Empty if there is none.
    Indices neighbouring_best(const SizeRecord& record, Index side) const {
        const Index at = &record - records_.data() + side;
        const bool exists = at >= 0 && at < length(records_) && records_[at].target_set == record.target_set;
        return exists ? candidates_->places(records_[at].best.chosen) : Indices();
    }

    /// The first round: up through the sizes and down again, each from its own first subset and from its neighbour's.
    void walk_sizes(const std::vector<SizeRecord*>& open, Runtime& run) {
        std::vector<double> spent(instance_.target_sets());
        const double allowance = left_ / static_cast<double>(whole() ? instance_.target_sets() : 1);
        run.parallel_for(instance_.target_sets(), infinity, [&](Index target_set) {
            for (Index k = 0; k < 2 * length(open) && spent[target_set] < allowance && run.seconds() < deadline_; ++k) {
                const bool up = k < length(open);
                SizeRecord& record = *open[up ? k : 2 * length(open) - 1 - k];
                if (record.target_set != target_set) continue;
                IteratedDescent here = descent(record, -1, allowance - spent[target_set], run);
                if (up) enter(record, here.resize(candidates_->places(record.best.chosen), record.size));
                const Indices other = neighbouring_best(record, up ? -1 : 1);
                if (!other.empty()) enter(record, here.resize(other, record.size));
                if (candidates_->usage.size() > 0 && record.best.value < infinity)
                    enter(record, here.descend_thriftily(candidates_->places(record.best.chosen)));
                const double work = account_for(here) + 1;
                record.work += work;
                spent[target_set] += work;
            }
        });
        for (const double work : spent) left_ -= work;
    }

    void run_starts(const std::vector<SizeRecord*>& open, Runtime& run) {
        // Starts of small sizes are cheap, so they get more. The longest go first.
        std::vector<SizeRecord*> starts;
        Index largest = 0;
        for (const SizeRecord* record : open) largest = std::max(largest, record->size);
        for (auto record = open.rbegin(); record != open.rend(); ++record) {
            const Index more =
                std::min<Index>((largest + 6) * (largest + 6) / ((*record)->size + 6) / ((*record)->size + 6), 4);
            starts.insert(starts.end(), std::max(more, ceil_div(fewest_starts, length(open))), *record);
        }
        double sizes = 0;
        for (const SizeRecord* record : starts) sizes += square(static_cast<double>(record->size + 6));
        const auto allowance = [&](const SizeRecord& record) {
            return 0.7 * left_ * square(static_cast<double>(record.size + 6)) / sizes;
        };

        std::vector<LocalOptimum> ends(starts.size());
        std::vector<double> spent(starts.size() + open.size());
        std::vector<char> finished(starts.size());
        run.parallel_for(length(starts), infinity, [&](Index k) {
            if (run.seconds() > deadline_) return;
            IteratedDescent here = descent(*starts[k], k, allowance(*starts[k]), run);
            ends[k] = here.iterate(here.start(starts[k]->size));
            spent[k] = account_for(here);
            offer_local_optima(starts[k]->target_set, here, run);
            finished[k] = static_cast<char>(run.seconds() <= deadline_);
        });
        std::vector<LocalOptimum> learnt(open.size());
        run.parallel_for(length(open), infinity, [&](Index k) {
            const SizeRecord& record = *open[length(open) - 1 - k];
            IteratedDescent here = descent(record, -1, 0.4 * allowance(record), run);
            std::vector<const LocalOptimum*> own;
            for (Index i = 0; i < length(starts); ++i) {
                if (starts[i] == &record && ends[i].value < infinity) own.push_back(&ends[i]);
            }
            learnt[length(open) - 1 - k] = learn(record, own, here);
            spent[length(starts) + length(open) - 1 - k] = account_for(here);
        });

        for (Index k = 0; k < length(spent); ++k) {
            const bool independent = k < length(starts);
            SizeRecord& record = independent ? *starts[k] : *open[k - length(starts)];
            enter(record, independent ? ends[k] : learnt[k - length(starts)]);
            record.work += spent[k];
            left_ -= spent[k] + 1e3;
            if (!independent || finished[k] == 0) continue;
            record.ends.push_back({ends[k].value, candidates_->terms(ends[k].chosen)});
        }
    }

    /// Crosses a record's best with the ends of this round's starts, and tries the neighbouring sizes. A subset that
    /// gains is perturbed further.
    LocalOptimum learn(const SizeRecord& record, const std::vector<const LocalOptimum*>& ends,
                       IteratedDescent& here) const {
        const Indices held = candidates_->places(record.best.chosen);
        LocalOptimum best = here.resize(held, record.size);
        bool gained = clearly_under(best.value, record.best.value);
        const auto consider = [&](LocalOptimum other) {
            if (!clearly_under(other.value, best.value)) return;
            best = std::move(other);
            gained = true;
        };
        for (const Index side : {-1, 1}) {
            const Indices other = neighbouring_best(record, side);
            if (!other.empty()) consider(here.resize(other, record.size));
        }
        for (const LocalOptimum* end : ends) {
            consider(here.cross(end->chosen, best.chosen));
            if (clearly_under(end->value, best.value)) best = *end;
        }
        return gained ? here.iterate(std::move(best)) : best;
    }

    void offer(Index target_set, const Indices& terms, Runtime& run) {
        if (!terms.empty()) incumbents_.offer(target_set, instance_.with_forced(terms), 0, run);
    }

    /// A runner-up may be a local optimum of its own, far from the best.
    void offer_local_optima(Index target_set, const IteratedDescent& here, Runtime& run) {
        for (const LocalOptimum& optimum : here.met) {
            const double bound = incumbents_.by_size() || !candidates_->grouped() ? 0.999 * optimum.value : 0.0;
            incumbents_.offer(target_set, instance_.with_forced(candidates_->terms(optimum.chosen)), bound, run);
        }
    }

    const Instance& instance_;
    const Residualized& root_;
    const Tuning& tuning_;
    Incumbents& incumbents_;
    std::uint64_t seed_;
    Index forced_;
    std::vector<SizeRecord> records_;  ///< By target set, and then by size.
    Residualized listed_;
    std::unique_ptr<CandidateSet> candidates_;
    RunnersUp runners_up_{instance_, incumbents_};
    std::atomic<Index> passes_{0};
    Index round_ = 0;
    Index turn_ = 0;
    double left_ = 0;
    double deadline_ = infinity;
};

}  // namespace multisel::detail
