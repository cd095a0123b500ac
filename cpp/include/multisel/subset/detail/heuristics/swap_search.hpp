// The local search over all sizes, in rounds.
//
// A round runs independent starts in parallel, and then lets each size's best learn from them and from the sizes next
// door. Work is counted and not timed, and every piece has its own random numbers, so threads and load change nothing.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <iterator>
#include <memory>
#include <set>
#include <utility>

#include "multisel/subset/detail/heuristics/contest.hpp"
#include "multisel/subset/detail/heuristics/runners_up.hpp"
#include "multisel/subset/detail/heuristics/shortlist.hpp"

namespace multisel::detail {

class SwapSearch {
public:
    /// The work of `effort` 1 on one board: under a second on two cores.
    static constexpr double standard_work = 9e9;

    /// `root` may lack its cross-products; those of a shortlist are then formed.
    SwapSearch(const Instance& instance, const Reduced& root, Ledger& ledger, std::uint64_t seed)
        : instance_(instance), root_(root), ledger_(ledger), seed_(seed), forced_(length(instance.forced)) {
        for (Index board = 0; board < instance.boards(); ++board) {
            for (const Index size : instance.sizes) {
                if (size == forced_) continue;
                Contest& contest = contests_.emplace_back();
                contest.board = board;
                contest.size = size - forced_;
            }
        }
    }

    /// Starts each size of a board from the first units of `order`, if it has none yet.
    void suggest(Index board, const Indices& order) {
        for (Contest& contest : contests_) {
            if (contest.board != board || contest.size > length(order) || !contest.best.chosen.empty()) continue;
            contest.best.chosen.assign(order.begin(), order.begin() + contest.size);
            std::sort(contest.best.chosen.begin(), contest.best.chosen.end());
        }
    }

    /// Spends no more work on the sizes for which `open(board, size)` is false.
    template <class Open>
    void keep_only(const Open& open) {
        for (Contest& contest : contests_) contest.proven = !open(contest.board, contest.size + forced_);
    }

    /// Searches until `work` is spent, the starts agree as far as `effort` asks, or `deadline` passes. Calls
    /// `observe(share of the work done)` after each round.
    void run(double work, double effort, double deadline, Runtime& run,
             const std::function<void(double)>& observe = {}) {
        left_ = work;
        deadline_ = deadline;
        while (left_ > 0.02 * std::min(work, standard_work) && run.seconds() < deadline) {
            const std::vector<Contest*> open = next_contests(effort);
            if (open.empty()) break;
            prepare_field(open, run);
            const bool first =
                std::any_of(open.begin(), open.end(), [](const Contest* each) { return each->work == 0; });
            first ? walk_sizes(open, run) : play_round(open, run);
            for (const Contest* contest : open) nominate(contest->board, contest->best.chosen, run);
            for (Index k = 0; k < length(open) && instance_.top > 1; ++k) {
                Climb here = climb(*open[k], -1, infinity, run);
                runners_up_.nominate(open[k]->board, open[k]->best.chosen, *field_, here, run);
                left_ -= here.work();
            }
            ++round_;
            if (observe) observe(work < infinity ? std::min(1.0, 1 - left_ / work) : 0.0);
        }
    }

    /// The starts that ended at a finalist, and all the starts of its size.
    std::pair<Index, Index> hits(Index board, const Finalist& finalist) const {
        const Summit subset{finalist.rss.sum(), without_forced(finalist.units)};
        for (const Contest& contest : contests_) {
            if (contest.board == board && contest.size == length(subset.chosen))
                return {contest.hits(subset), length(contest.ends)};
        }
        return {0, 0};
    }

private:
    // These trade time alone.
    /// A round has at least this many starts, which is also how many threads one size can use.
    static constexpr Index fewest_starts = 8;
    /// On wide data, the most units that the subsets of one round may hold together.
    static constexpr Index most_held = 512;
    /// The shortlists drawn up in a round, each a pass over X.
    static constexpr Index passes = 4;
    /// Under a criterion, the sizes on either side of the best that get starts, and how far past it the walk goes.
    static constexpr Index rivals = 2;
    static constexpr Index walk_past = 8;

    bool whole() const { return root_.g.size() > 0; }

    Indices without_forced(const Indices& units) const {
        Indices out;
        std::set_difference(units.begin(), units.end(), instance_.forced.begin(), instance_.forced.end(),
                            std::back_inserter(out));
        return out;
    }

    /// The place of a board's best size by the criterion.
    Index leader(Index board) const {
        const Index count = length(contests_) / instance_.boards();
        const auto first = contests_.begin() + board * count;
        return std::min_element(first, first + count,
                                [](const Contest& a, const Contest& b) { return a.score < b.score; }) -
               contests_.begin();
    }

    bool wants_work(Index at, double effort) const {
        const Contest& contest = contests_[at];
        if (contest.proven) return false;
        if (!ledger_.by_size()) {
            const Index ahead = at - leader(contest.board);
            if (contest.work == 0 ? ahead > walk_past : std::abs(ahead) > rivals) return false;
        } else if (contest.work > 0 &&
                   ledger_.exact(contest.board, ledger_.best_score(contest.board, contest.size + forced_))) {
            return contest.ends.empty();
        }
        return !contest.agreed(effort) || (contest.stale && !whole());
    }

    /// The contests of the next round. On wide data they share a field, and so take turns.
    std::vector<Contest*> next_contests(double effort) {
        std::vector<Contest*> open;
        std::set<Index> held;
        const Index first = whole() ? 0 : turn_;
        for (Index k = 0; k < length(contests_); ++k) {
            const Index at = (first + k) % length(contests_);
            Contest& contest = contests_[at];
            if (!wants_work(at, effort)) continue;
            if (!whole() && !open.empty() &&
                (&contest < open[0] || contest.board != open[0]->board || length(held) > most_held))
                break;
            catch_up(contest);
            held.insert(contest.best.chosen.begin(), contest.best.chosen.end());
            open.push_back(&contest);
            turn_ = at + 1;
        }
        return open;
    }

    /// Takes over what the exact search has found.
    void catch_up(Contest& contest) const {
        const std::optional<Finalist> known = ledger_.best(contest.board, contest.size + forced_);
        if (!known || length(known->units) != contest.size + forced_ || !ledger_.by_size()) return;
        if (contest.work == 0 || clearly_under(known->rss.sum() * (1 + 1e-6), contest.best.value)) {
            contest.best = {infinity, without_forced(known->units)};
            contest.stale = true;
        }
    }

    void prepare_field(const std::vector<Contest*>& open, Runtime& run) {
        if (whole()) {
            if (!field_) field_ = std::make_unique<Field>(root_);
            return;
        }
        std::vector<Contest*> stale;
        std::copy_if(open.rbegin(), open.rend(), std::back_inserter(stale),
                     [](const Contest* each) { return each->stale; });
        for (Index k = 0; k < length(stale); k += ceil_div(length(stale), passes)) {
            stale[k]->shortlist = shortlist(instance_, stale[k]->board, stale[k]->best.chosen, run);
            stale[k]->stale = false;
            left_ -= product(instance_.x.size(), stale[k]->size + instance_.board_width() + 8) / 2;
        }
        std::vector<const Indices*> held;
        std::vector<const Indices*> lists;
        for (const Contest* contest : open) {
            held.push_back(&contest->best.chosen);
            lists.push_back(&contest->shortlist);
        }
        listed_ = shortlisted(instance_, held, lists, Random(seed_, {round_}), run);
        field_ = std::make_unique<Field>(listed_);
        left_ -= product(listed_.x.size(), listed_.size()) / 4;
    }

    Climb climb(const Contest& contest, Index stream, double work, Runtime& run) const {
        return {
            instance_, ledger_,   *field_, contest.board, Random(seed_, {round_, contest.board, contest.size, stream}),
            work,      deadline_, run};
    }

    /// Keeps a summit of the field if it is the contest's best.
    void enter(Contest& contest, const Summit& summit) const {
        if (!clearly_under(summit.value, contest.best.value)) return;
        Indices units = field_->units(summit.chosen);
        contest.stale = contest.stale || units != contest.best.chosen;
        contest.best = {summit.value, std::move(units)};
        contest.score =
            field_->grouped() ? summit.value : ledger_.score(contest.board, summit.value, contest.size + forced_);
    }

    /// The best subset of the size next door, in the field. Empty if there is none.
    Indices next_door(const Contest& contest, Index side) const {
        const Index at = &contest - contests_.data() + side;
        const bool exists = at >= 0 && at < length(contests_) && contests_[at].board == contest.board;
        return exists ? field_->places(contests_[at].best.chosen) : Indices();
    }

    /// The first round: up through the sizes and down again, each from its own first subset and from its neighbour's.
    void walk_sizes(const std::vector<Contest*>& open, Runtime& run) {
        std::vector<double> spent(instance_.boards());
        const double allowance = left_ / static_cast<double>(whole() ? instance_.boards() : 1);
        run.parallel_for(instance_.boards(), infinity, [&](Index board) {
            for (Index k = 0; k < 2 * length(open) && spent[board] < allowance && run.seconds() < deadline_; ++k) {
                const bool up = k < length(open);
                Contest& contest = *open[up ? k : 2 * length(open) - 1 - k];
                if (contest.board != board) continue;
                Climb here = climb(contest, -1, allowance - spent[board], run);
                if (up) enter(contest, here.resize(field_->places(contest.best.chosen), contest.size));
                const Indices other = next_door(contest, up ? -1 : 1);
                if (!other.empty()) enter(contest, here.resize(other, contest.size));
                contest.work += here.work() + 1;
                spent[board] += here.work() + 1;
            }
        });
        for (const double work : spent) left_ -= work;
    }

    void play_round(const std::vector<Contest*>& open, Runtime& run) {
        // Starts of small sizes are cheap, so they get more. The longest go first.
        std::vector<Contest*> starts;
        Index largest = 0;
        for (const Contest* contest : open) largest = std::max(largest, contest->size);
        for (auto contest = open.rbegin(); contest != open.rend(); ++contest) {
            const Index more =
                std::min<Index>((largest + 6) * (largest + 6) / ((*contest)->size + 6) / ((*contest)->size + 6), 4);
            starts.insert(starts.end(), std::max(more, ceil_div(fewest_starts, length(open))), *contest);
        }
        double sizes = 0;
        for (const Contest* contest : starts) sizes += square(static_cast<double>(contest->size + 6));
        const auto allowance = [&](const Contest& contest) {
            return 0.7 * left_ * square(static_cast<double>(contest.size + 6)) / sizes;
        };

        std::vector<Summit> ends(starts.size());
        std::vector<double> spent(starts.size() + open.size());
        std::vector<char> finished(starts.size());
        run.parallel_for(length(starts), infinity, [&](Index k) {
            if (run.seconds() > deadline_) return;
            Climb here = climb(*starts[k], k, allowance(*starts[k]), run);
            ends[k] = here.iterate(here.start(starts[k]->size));
            spent[k] = here.work();
            nominate_met(starts[k]->board, here, run);
            finished[k] = static_cast<char>(run.seconds() <= deadline_);
        });
        std::vector<Summit> learnt(open.size());
        run.parallel_for(length(open), infinity, [&](Index k) {
            const Contest& contest = *open[length(open) - 1 - k];
            Climb here = climb(contest, -1, 0.4 * allowance(contest), run);
            std::vector<const Summit*> own;
            for (Index i = 0; i < length(starts); ++i) {
                if (starts[i] == &contest && ends[i].value < infinity) own.push_back(&ends[i]);
            }
            learnt[length(open) - 1 - k] = learn(contest, own, here);
            spent[length(starts) + length(open) - 1 - k] = here.work();
        });

        for (Index k = 0; k < length(spent); ++k) {
            const bool independent = k < length(starts);
            Contest& contest = independent ? *starts[k] : *open[k - length(starts)];
            enter(contest, independent ? ends[k] : learnt[k - length(starts)]);
            contest.work += spent[k];
            left_ -= spent[k] + 1e3;
            if (!independent || finished[k] == 0) continue;
            contest.ends.push_back({ends[k].value, field_->units(ends[k].chosen)});
        }
    }

    /// Crosses a contest's best with the ends of this round's starts, and tries the sizes next door. What gains is
    /// kicked.
    Summit learn(const Contest& contest, const std::vector<const Summit*>& ends, Climb& here) const {
        const Indices held = field_->places(contest.best.chosen);
        Summit best = here.resize(held, contest.size);
        bool gained = clearly_under(best.value, contest.best.value);
        const auto consider = [&](Summit other) {
            if (!clearly_under(other.value, best.value)) return;
            best = std::move(other);
            gained = true;
        };
        for (const Index side : {-1, 1}) {
            const Indices other = next_door(contest, side);
            if (!other.empty()) consider(here.resize(other, contest.size));
        }
        for (const Summit* end : ends) {
            consider(here.cross(end->chosen, best.chosen));
            if (clearly_under(end->value, best.value)) best = *end;
        }
        return gained ? here.iterate(std::move(best)) : best;
    }

    void nominate(Index board, const Indices& units, Runtime& run) {
        if (!units.empty()) ledger_.offer(board, instance_.with_forced(units), 0, run);
    }

    /// A runner-up may be a summit of its own, far from the best.
    void nominate_met(Index board, const Climb& here, Runtime& run) {
        for (const Summit& summit : here.met) {
            const double bound = ledger_.by_size() || !field_->grouped() ? 0.999 * summit.value : 0.0;
            ledger_.offer(board, instance_.with_forced(field_->units(summit.chosen)), bound, run);
        }
    }

    const Instance& instance_;
    const Reduced& root_;
    Ledger& ledger_;
    std::uint64_t seed_;
    Index forced_;
    std::vector<Contest> contests_;  ///< By board, and then by size.
    Reduced listed_;
    std::unique_ptr<Field> field_;
    RunnersUp runners_up_{instance_, ledger_};
    Index round_ = 0;
    Index turn_ = 0;
    double left_ = 0;
    double deadline_ = infinity;
};

}  // namespace multisel::detail
