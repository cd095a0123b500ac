// The terms that a projection chooses from.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "multisel/core/detail/ranking.hpp"
#include "multisel/posterior/detail/summary/set_finder.hpp"
#include "multisel/posterior/posterior_options.hpp"

namespace multisel::detail {

class ProjectionCandidates {
public:
    Indices places;   ///< Their columns, among those that are kept.
    Indices include;  ///< Among `places`: the first column of each forced term.
    Index count = 0;
    Index forced_count = 0;
    Index sure = 0;           ///< The forced terms and the credible sets.
    bool restricted = false;  ///< Whether the options may keep the subset from features that the average uses.

    /// `most` is the size, or else the cap.
    ProjectionCandidates(const PosteriorRecord& record, std::optional<Index> size, Index most,
                         const ProjectionOptions& options)
        : record_(record) {
        std::vector<Role> roles = column_roles(options.include, options.exclude, record_.features);
        for (const Index j : options.include) {
            require(record_.place(j) >= 0, "include names column ", j,
                    ", whose data the posterior has not kept: it is excluded, "
                    "constant or one of very many improbable ones. Pass include to posterior");
        }
        std::vector<Indices> terms = columns_by_group(record_.labels, length(record_.labels));
        rank_by(terms, [&](const Indices& term) { return record_.inclusion[term[0]]; });
        // The most probable features may lie too close together, cost too much, or be too noisy.
        restricted = options.min_distance.value_or(0) > 0 || options.costs.size() > 0 || !options.noise.isZero(0);
        const Index wanted = restricted ? length(terms) : std::max(probable_terms, 4 * std::min(most, length(terms)));
        restricted = restricted || !options.exclude.empty();
        if (!size) drop_unused_wide_terms(terms, roles);
        const Indices leaders = leaders_of_sets(roles, options.callback);
        Indices sampled;
        for (Index k = 0; k < sample_draws; ++k) {
            const Index d = k * record_.draws() / sample_draws;
            for (Index i = record_.starts[d]; i < record_.starts[d + 1]; ++i) {
                if (const Index at = record_.place(record_.members[i]); at >= 0) sampled.push_back(at);
            }
        }
        Indices included;
        for (const Indices& term : terms) {
            Indices columns = term;
            for (Index& j : columns) j = record_.columns[j];
            const Role role = group_role(columns, roles);
            const bool forced = role == Role::included || contains(record_.forced, columns[0]);
            if (role == Role::excluded) continue;
            // A copy is of use only where its original may be ruled out, or where the size calls for it.
            const bool spare = !restricted && record_.original(columns[0]).first != columns[0];
            const bool ranks = count < (spare ? size.value_or(0) : wanted);
            if (!forced && !ranks && !contains(leaders, term[0]) && !is_spread_signal(term[0], sampled)) continue;
            places.insert(places.end(), term.begin(), term.end());
            ++count;
            if (forced) included.push_back(term[0]);
        }
        forced_count = length(included);
        sure = forced_count + length(leaders);
        sort(places);
        for (const Index at : included)
            include.push_back(std::lower_bound(places.begin(), places.end(), at) - places.begin());
    }

private:
    /// The search is among this many of the most probable terms, or four times the size. With more, some subset matches
    /// the fitted values by chance, and then follows the average less well on new rows.
    static constexpr Index probable_terms = 100;
    /// A signal can be spread over so many features that none is among those. It is in nearly every draw, so a member
    /// of one of a few draws is a candidate too, if half of them have a feature that is so closely correlated with it
    /// and the candidates have none.
    static constexpr Index sample_draws = 8;
    static constexpr double stand_in = 0.5;
    /// A term with a lower inclusion probability is of no use to the average.
    static constexpr double unused = 0.01;
    /// A term with this many times the median number of columns lowers any RSS more than the others, by chance alone.
    static constexpr Index wide_term = 3;

    /// Such as a factor of noise with many levels, which counts as one feature and would enter before useful ones.
    void drop_unused_wide_terms(std::vector<Indices>& terms, const std::vector<Role>& roles) const {
        Indices widths;
        for (const Indices& term : terms) widths.push_back(length(term));
        sort(widths);
        const auto useless = [&](const Indices& term) {
            return length(term) >= wide_term * widths[(widths.size() - 1) / 2] && record_.inclusion[term[0]] < unused &&
                   none_of(term, [&](Index at) { return roles[record_.columns[at]] == Role::included; });
        };
        terms.erase(std::remove_if(terms.begin(), terms.end(), useless), terms.end());
    }

    /// The place of the likeliest allowed feature of each credible set that has no included one.
    Indices leaders_of_sets(const std::vector<Role>& roles, const Callback& callback) const {
        Options options;
        options.callback = callback;
        Runtime run(options);
        Indices out;
        for (const CredibleSet& set : SetFinder(record_, default_level, default_min_correlation, run).sets()) {
            Index best = -1;
            bool included = false;
            for (const Index j : set.support) {
                const Index at = record_.place(j);
                included = included || roles[j] == Role::included;
                if (at >= 0 && roles[j] != Role::excluded &&
                    (best < 0 || record_.inclusion[at] > record_.inclusion[best]))
                    best = at;
            }
            if (best >= 0 && !included) out.push_back(best);
        }
        return out;
    }

    /// How many of some places have a column that could stand in for that at this one.
    Index stand_ins(Index at, const Indices& among) const {
        const auto product = [&](Index a, Index b) { return record_.x.col(a).dot(record_.x.col(b)); };
        return std::count_if(among.begin(), among.end(), [&](Index other) {
            return square(product(at, other)) > square(stand_in) * product(at, at) * product(other, other);
        });
    }

    bool is_spread_signal(Index at, const Indices& sampled) const {
        return contains(sampled, at) && 2 * stand_ins(at, sampled) >= sample_draws && stand_ins(at, places) == 0;
    }

    const PosteriorRecord& record_;
};

}  // namespace multisel::detail
