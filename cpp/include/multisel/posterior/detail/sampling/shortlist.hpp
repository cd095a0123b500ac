// The few dozen terms among which the audit's search looks for rivals to a subset, the *core*.
//
// Each is good alone or in a pair, given a *base*: the core, the core less any one term, or nothing.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/model/candidates.hpp"
#include "multisel/posterior/detail/sampling/sign_screen.hpp"

namespace multisel::detail {

struct Shortlist {
    Indices terms;                 ///< Sorted, and with the core's.
    std::vector<Position> offers;  ///< Each is a base, and then a pair that adds much to it.
};

class Shortlister {
public:
    explicit Shortlister(const Context& context)
        : context_(context), term_of_(context.space.problem.p(), Member::nothing) {
        for (Index u = 0; u < length(context.space.terms); ++u) {
            for (const Index j : context.space.terms[u]) term_of_[j] = u;
        }
    }

    /// Counted in multiplications.
    double work() const { return work_; }

    /// Whether, on wide data, the last search had to leave out pairs of features that could matter together.
    bool left_out_pairs() const { return left_out_pairs_; }

    /// Of the pairs, it looks at as many as the `allowance` of work pays for, those with a good column first.
    Shortlist around(const Position& core, double allowance) {
        const Candidates& listed = context_.candidates;
        const SubsetSpace& space = context_.space;
        core_columns_ = context_.space.forced_columns();
        for (const Member& each : core.members)
            core_columns_.insert(core_columns_.end(), columns_of(each).begin(), columns_of(each).end());
        const double depth = as_double(2 * length(core_columns_) + context_.targets.y.cols() + 16);
        choose_bases(core, allowance / (8 * depth * product(listed.columns.size(), core_columns_.size() + 1)));
        const Pool pool = pool_of(listed.lists_all() ? listed.columns : promising_columns(depth, allowance));
        const Matrix own_products = listed.lists_all() && length(pool.columns) == length(listed.columns)
                                        ? Matrix()
                                        : gram_of_features(space.x(pool.columns), context_.run);
        const Matrix& products = own_products.size() > 0 ? own_products : listed.products;
        const double each_first = product(bases_.size(), pool.columns.size(), depth) / 2;
        const auto firsts = static_cast<Index>(std::clamp(allowance / each_first, 1.0, as_double(pool.columns.size())));
        work_ +=
            each_first * as_double(firsts + length(core_columns_)) + product(own_products.size(), space.height()) / 4;
        const Index count = length(bases_);
        const double work = each_first * as_double(firsts);
        std::vector<std::optional<PairScan>> scans(count);
        std::vector<Indices> leaders(count);
        std::vector<Indices> chosen(count);
        context_.run.parallel_for(count, work, [&](Index b) {
            const PairScan& scan = scans[b].emplace(pool, in_core(bases_[b]), context_.run);
            leaders[b] = scan.leaders(space, 2 * ceil_div(most_leaders, count));
            chosen[b] = firsts < length(pool.columns) ? scan.ranked(firsts) : index_range(0, firsts);
        });
        // All the bases look at a few columns of G while those are in the cache.
        constexpr Index piece = 32;
        std::vector<std::vector<PairScan::Pair>> pairs(count, std::vector<PairScan::Pair>(firsts));
        context_.run.parallel_for(ceil_div(firsts, piece), work, [&](Index k) {
            for (Index b = 0; b < count; ++b) {
                const auto begin = chosen[b].begin() + k * piece;
                const Indices some(begin, begin + std::min(piece, firsts - k * piece));
                scans[b]->find_best_pairs(some, Columns(products, some), least_second_share(), &pairs[b][k * piece]);
            }
        });
        context_.run.parallel_for(count, work, [&](Index b) {
            pairs[b] = scans[b]->best_of(space, std::move(pairs[b]), least_second_share(), pairs_of_a_base);
        });
        return gathered(core, pool, leaders, pairs);
    }

private:
    static constexpr Index most_bases = 24;
    static constexpr Index pairs_of_a_base = 3;
    /// Beside the core, the list has up to this many terms from pairs, and this many that are good alone.
    static constexpr Index most_paired = 24;
    static constexpr Index most_leaders = 24;
    /// On wide data, pairs are sought among this many columns that are good alone, and about as many in close pairs.
    static constexpr Index wide_singles = 256;
    /// All the screens of a run get this many times one allowance. That covers about 40,000 unrelated columns.
    static constexpr double screen_allowances = 6;

    const Indices& columns_of(const Member& member) const { return context_.space.terms[member.term]; }

    void choose_bases(const Position& core, double affordable) {
        bases_ = {core};
        const Index k = length(core.members);
        if (k > 0) bases_.push_back({{}, core.scales});
        const Index count = k > 1 ? std::min(k, static_cast<Index>(std::min(affordable, as_double(most_bases)))) : 0;
        for (Index i = 0; i < count; ++i) bases_.push_back({core.not_in({{core.members[i * k / count]}}), core.scales});
    }

    /// The positions of a base's columns among the core's.
    Indices in_core(const Position& base) const {
        Indices out;
        for (Index i = 0; i < length(core_columns_); ++i) {
            const Index term = term_of_[core_columns_[i]];
            if (term == Member::nothing || base.find(term) != nullptr) out.push_back(i);
        }
        return out;
    }

    /// A second column must add about what a term costs in the prior, beyond what any column adds by chance.
    double least_second_share() const {
        const double gain = context_.targets.count / 2 + 0.75 * std::log(as_double(context_.space.terms.size()));
        return -std::expm1(-2 * gain / context_.targets.power);
    }

    /// The core's columns are added to these, if they are not among them.
    Pool pool_of(Indices columns) {
        const SubsetSpace& space = context_.space;
        Pool out;
        for (const Index j : core_columns_) {
            out.core.push_back(position_in(columns, j));
            if (out.core.back() == length(columns)) columns.push_back(j);
        }
        out.columns = std::move(columns);
        out.squares = Vector::Zero(padded(length(out.columns)));
        out.squares.head(length(out.columns)) = take(context_.space.squares, out.columns);
        const Candidates& listed = context_.candidates;
        if (listed.lists_all() && length(out.columns) == length(listed.columns)) {
            out.with_targets = context_.products.with_targets;
            out.with_core = take_cols(listed.products, out.core);
            return out;
        }
        out.with_targets = space.products_with(out.columns, context_.targets.y, context_.run);
        out.with_core = products_with(out, core_columns_);
        work_ += product(out.with_targets.size(), space.height()) / 2;
        return out;
    }

    Matrix products_with(const Pool& pool, const Indices& others) {
        const SubsetSpace& space = context_.space;
        work_ += product(padded(length(pool.columns)), others.size(), space.height()) / 2;
        return context_.known.between(pool.columns, others, [&](const Indices& some) {
            return space.products_with(pool.columns, space.x(some), context_.run);
        });
    }

    /// Looks at all the pairs, given the core and given nothing, unless the core is nearly the one that it has seen.
    void screen(const Pool& pool) {
        if (screened_core_ && screened_core_->distance(bases_[0]) <= 2) return;
        screened_core_ = bases_[0];
        left_out_pairs_ = false;
        // What two terms cost in the prior and for their coefficients, at the least.
        const double price = 2 * std::log(as_double(context_.space.terms.size())) + 2 * context_.targets.count;
        const SubsetSpace& space = context_.space;
        for (Index b = 0; b < std::min<Index>(2, length(bases_)); ++b) {
            const PairScan scan(pool, in_core(bases_[b]), context_.run);
            // In the core's place, a pair must also make up for the best single column.
            const double left = b == 0 ? 1 : 1 - scan.share_of(scan.ranked(1)[0]);
            const double needed = 1 - left * std::exp(-2 * price / context_.targets.power);
            SignScreen found(scan, space, pool.columns, patterns_, needed, screen_allowance_, context_.run);
            work_ += found.work;
            screen_allowance_ -= found.work;
            left_out_pairs_ = left_out_pairs_ || !found.complete;
            for (const PairScan::Pair& pair :
                 scan.best_of(space, std::move(found.pairs), least_second_share(), most_paired))
                screened_.insert(screened_.end(), {pool.columns[pair.first], pool.columns[pair.second]});
        }
    }

    /// Of very many columns: the best ones, the best partners of the leaders, and the best of the close pairs.
    Indices promising_columns(double depth, double allowance) {
        const SubsetSpace& space = context_.space;
        Indices all;
        for (const Indices& term : context_.space.terms) all.insert(all.end(), term.begin(), term.end());
        if (close_.empty()) {
            Sketch sketch(space, all, context_.run);
            close_ = close_pairs(space, all, sketch, context_.run);
            patterns_ = std::move(sketch.patterns);
            screen_allowance_ = screen_allowances * allowance;
            work_ += product(all.size(), space.height(), 40);
        }
        const Pool pool = pool_of(std::move(all));
        const Index each = ceil_div(wide_singles, length(bases_));
        std::vector<Indices> found(bases_.size());
        std::vector<Indices> leaders(bases_.size());
        const double work = product(bases_.size(), depth, product(pool.columns.size(), core_columns_.size() + 1) / 2);
        const auto keep = [&](Index b, const PairScan& scan, std::vector<PairScan::Pair> pairs) {
            for (const PairScan::Pair& pair : scan.best_of(space, std::move(pairs), least_second_share(), each / 2))
                found[b].insert(found[b].end(), {pair.first, pair.second});
        };
        screen(pool);
        context_.run.parallel_for(length(bases_), work, [&](Index b) {
            const PairScan scan(pool, in_core(bases_[b]), context_.run);
            found[b] = scan.ranked(each / 2);
            leaders[b] = scan.leaders(space, each / 2);
            found[b].insert(found[b].end(), leaders[b].begin(), leaders[b].end());
            leaders[b].resize(std::min(length(leaders[b]), ceil_div(most_leaders, length(bases_))));
            // The first two bases are the core and nothing.
            if (b >= 2) return;
            std::vector<PairScan::Pair> pairs;
            pairs.reserve(close_.size());
            for (const ClosePair& pair : close_) pairs.push_back(scan.pair(pair.first, pair.second, pair.product));
            keep(b, scan, std::move(pairs));
        });
        // The bases have mostly the same leaders.
        Indices firsts;
        for (const Indices& some : leaders) {
            for (const Index at : some) firsts.push_back(pool.columns[at]);
        }
        firsts = checked_columns("columns", std::move(firsts), space.problem.p());
        const Matrix products = products_with(pool, firsts);
        context_.run.parallel_for(length(bases_), work, [&](Index b) {
            Indices places = leaders[b];
            for (Index& at : places)
                at = std::lower_bound(firsts.begin(), firsts.end(), pool.columns[at]) - firsts.begin();
            const PairScan scan(pool, in_core(bases_[b]), context_.run);
            std::vector<PairScan::Pair> pairs(places.size());
            scan.find_best_pairs(leaders[b], Columns(products, places), least_second_share(), pairs.data());
            keep(b, scan, std::move(pairs));
        });
        work_ += 2 * work;
        Indices out = screened_;
        for (const Indices& some : found) {
            for (const Index at : some) out.push_back(pool.columns[at]);
        }
        return checked_columns("columns", std::move(out), space.problem.p());
    }

    Shortlist gathered(const Position& core, const Pool& pool, const std::vector<Indices>& leaders,
                       const std::vector<std::vector<PairScan::Pair>>& pairs) const {
        Shortlist out;
        for (const Member& each : core.members) out.terms.push_back(each.term);
        const auto term_at = [&](Index at) { return term_of_[pool.columns[at]]; };
        const auto add = [&](Index term, Index most) {
            if (length(out.terms) < most && !contains(out.terms, term)) out.terms.push_back(term);
        };
        // The bases take turns, each with its best first.
        for (Index rank = 0; rank < pairs_of_a_base; ++rank) {
            for (Index b = 0; b < length(bases_); ++b) {
                if (rank >= length(pairs[b])) continue;
                const Index first = term_at(pairs[b][rank].first);
                const Index second = term_at(pairs[b][rank].second);
                for (const Index term : {first, second}) add(term, length(core.members) + most_paired);
                if (first == second) continue;
                out.offers.push_back(bases_[b]);
                out.offers.back().members.insert(out.offers.back().members.end(), {{first, 0}, {second, 0}});
            }
        }
        const Index most = length(out.terms) + most_leaders;
        for (Index rank = 0; rank < 2 * most_leaders; ++rank) {
            for (const Indices& some : leaders) {
                if (rank < length(some)) add(term_at(some[rank]), most);
            }
        }
        sort(out.terms);
        return out;
    }

    const Context& context_;
    Indices term_of_;  ///< For each column. A forced one has none.
    std::vector<std::uint64_t> patterns_;
    std::vector<ClosePair> close_;
    std::optional<Position> screened_core_;
    Indices screened_;  ///< The columns of the pairs that the screens have found.
    double screen_allowance_ = 0;
    bool left_out_pairs_ = false;
    Indices core_columns_;
    std::vector<Position> bases_;
    double work_ = 0;
};

}  // namespace multisel::detail
