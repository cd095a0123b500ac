// Credible sets from the draws (as in Wang, Sarkar, Carbonetto and Stephens 2020).
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/prepare/groups.hpp"
#include "multisel/core/detail/ranking.hpp"
#include "multisel/posterior/credible_set.hpp"
#include "multisel/posterior/detail/summary/correlations.hpp"

namespace multisel::detail {

inline constexpr double default_level = 0.95;
inline constexpr double default_min_correlation = 0.5;

/// A set starts from the most probable term that is in none yet. It takes the term that is in the most draws which it
/// still misses, among those that are correlated enough with all its members and that stand in for them.
///
/// Correlation alone does not make a stand-in: raw spectra are all correlated, and enough unrelated wavelengths
/// together reach any level. A stand-in is in the model *in place of* the members, so it is drawn mostly when they are
/// not.
///
/// In a small block of linked features, the prior keeps idle members in most draws, which hide that. So where all the
/// draws give no set, the stand-ins are chosen on those that have the fewest of the block's features. The set must then
/// reach the level on both.
class SetFinder {
public:
    /// Products that are `formed` only save time.
    SetFinder(const PosteriorRecord& record, double level, double min_correlation, Runtime& run,
              FormedProducts formed = {})
        : record_(record),
          level_(level),
          min_correlation_(min_correlation),
          run_(run),
          correlations_(record, std::move(formed)) {
        require(level > 0 && level < 1, "level must be between 0 and 1; found ", level);
        require(min_correlation >= 0 && min_correlation <= 1, "min_correlation must be from 0 to 1; found ",
                min_correlation);
        terms_ = columns_by_group(record.labels, length(record.labels));
        term_of_.assign(record.features, -1);
        for (Index u = 0; u < length(terms_); ++u) term_of_[record.columns[terms_[u][0]]] = u;
        taken_.resize(terms_.size());
        for (const Index j : record.forced) {
            if (term_of_[j] >= 0) taken_[std::exchange(term_of_[j], -1)] = 1;
        }
        draws_of_.resize(terms_.size());
        for (Index d = 0; d < record.draws(); ++d) {
            for (Index i = record.starts[d]; i < record.starts[d + 1]; ++i) {
                if (term_of_[record.members[i]] >= 0) draws_of_[term_of_[record.members[i]]].push_back(d);
            }
        }
    }

    /// The surest first.
    std::vector<CredibleSet> sets() {
        if (record_.mismatched) return {};
        Indices order = index_range(0, length(terms_));
        rank_by(order, [&](Index u) { return inclusion(u); });
        std::vector<char> tried(terms_.size());
        std::vector<CredibleSet> out;
        for (const Index first : order) {
            if (inclusion(first) < least_start * level_ && !in_a_sample_draw(first)) continue;
            if (taken_[first] != 0 || tried[first] != 0) continue;
            run_.poll();
            if (!has_neighbours_in_the_draws(first)) continue;
            std::vector<Neighbour> open = neighbours(first, order);
            for (const Neighbour& each : open) {
                if (each.with_first > same_start && inclusion(each.term) < weak_start) tried[each.term] = 1;
            }
            judged_.assign(record_.draws(), 1);
            if (!grow(first, open) && !(judge_sparsest_draws(first, open) && grow(first, std::move(open)))) continue;
            prune();
            out.push_back(finish());
        }
        rank_by(out, [](const CredibleSet& each) { return each.probability; });
        return out;
    }

private:
    /// A less probable term starts a set only if it is in one of a few evenly spaced draws. A sure signal is in nearly
    /// all of them, over however many features it is spread.
    static constexpr double least_start = 0.005;
    static constexpr Index sample_draws = 8;
    /// The sparsest draws are at least this share of all, and at least this many.
    static constexpr double least_sparse_share = 0.05;
    static constexpr double least_sparse_draws = 100;
    /// A weak start that is this closely correlated with an earlier one is not tried, which saves most of the time.
    static constexpr double weak_start = 0.02;
    static constexpr double same_start = 0.9;
    /// A term with fewer draws is too rare to show whether it stands in. One that is expected in less than
    /// `least_expected` of one draw is not considered.
    static constexpr Index few_draws = 5;
    static constexpr double least_expected = 0.02;
    static constexpr double identical = 1 - 1e-9;
    /// How far a stand-in's draws must lean towards those that the set misses: 0 is chance, and 1 is all of them.
    static constexpr double least_lean = 0.4;

    struct Neighbour {
        Index term;
        double with_first;   ///< Its correlation with the term that the set starts from,
        double correlation;  ///< and the least with the first `checked` members.
        Index checked;
    };

    double inclusion(Index u) const { return record_.inclusion[terms_[u][0]]; }

    bool in_a_sample_draw(Index u) const {
        const Index step = std::max<Index>(1, record_.draws() / sample_draws);
        return any_of(draws_of_[u], [&](Index d) { return d % step == 0; });
    }

    /// Between groups, that of their closest columns.
    double correlation(Index u, Index v) const { return correlations_.closest(terms_[u], terms_[v]); }

    /// Whether so many draws have a free term that is correlated enough with this one, that a set could reach the
    /// level. Most starts fail this after a few dozen draws. It notes the correlations that it forms.
    bool has_neighbours_in_the_draws(Index first) {
        with_first_.assign(terms_.size(), -1);
        const auto is_neighbour = [&](Index column) {
            const Index u = term_of_[column];
            return u >= 0 && taken_[u] == 0 && with_first(first, u) >= std::min(min_correlation_, identical);
        };
        for (Index d = 0, covered = record_.draws(); d < record_.draws(); ++d) {
            const auto members = record_.members.begin();
            if (std::none_of(members + record_.starts[d], members + record_.starts[d + 1], is_neighbour)) --covered;
            if (as_double(covered) < level_ * as_double(record_.draws())) return false;
        }
        return true;
    }

    double with_first(Index first, Index u) {
        if (with_first_[u] < 0) with_first_[u] = correlation(first, u);
        return with_first_[u];
    }

    /// The free terms that are correlated enough with one, in the given order. The list ends early
    /// once it is clear that they cannot reach the level.
    std::vector<Neighbour> neighbours(Index first, const Indices& order) {
        std::vector<Neighbour> out;
        double within_reach = 0;
        for (const Index u : order) within_reach += taken_[u] == 0 ? inclusion(u) : 0.0;
        for (const Index u : order) {
            // The inclusion probabilities bound a set's, up to their Monte Carlo error.
            if (within_reach < 0.9 * level_) break;
            if (u == first || taken_[u] != 0 ||
                (draws_of_[u].empty() && inclusion(u) * as_double(record_.draws()) < least_expected))
                continue;
            const double r = with_first(first, u);
            if (r >= std::min(min_correlation_, identical)) {
                out.push_back({u, r, r, 1});
            } else {
                within_reach -= inclusion(u);
            }
        }
        return out;
    }

    /// Marks the draws that have the fewest of these terms, but some. Returns false if that offers nothing new.
    bool judge_sparsest_draws(Index first, const std::vector<Neighbour>& open) {
        Indices counts(record_.draws());
        for (const Index d : draws_of_[first]) ++counts[d];
        for (const Neighbour& each : open) {
            for (const Index d : draws_of_[each.term]) ++counts[d];
        }
        Indices some;
        std::copy_if(counts.begin(), counts.end(), std::back_inserter(some), [](Index count) { return count > 0; });
        const auto wanted =
            static_cast<Index>(std::max(least_sparse_draws, least_sparse_share * as_double(counts.size())));
        if (as_double(some.size()) < level_ * as_double(counts.size()) || length(some) <= wanted) return false;
        std::nth_element(some.begin(), some.begin() + wanted, some.end());
        for (Index d = 0; d < length(counts); ++d) judged_[d] = counts[d] > 0 && counts[d] <= some[wanted] ? 1 : 0;
        return std::count(judged_.begin(), judged_.end(), 1) < length(some);
    }

    void add_to_members(Index draw, Index change, Indices& counts) const {
        for (Index i = record_.starts[draw]; i < record_.starts[draw + 1]; ++i) {
            if (term_of_[record_.members[i]] >= 0) counts[term_of_[record_.members[i]]] += change;
        }
    }

    void cover(Index term, Index change) {
        summed_inclusion_ += as_double(change) * inclusion(term);
        for (const Index d : draws_of_[term]) {
            const Index gained = (held_[d] + change > 0 ? 1 : 0) - (held_[d] > 0 ? 1 : 0);
            held_[d] += change;
            covered_ += gained;
            if (gained == 0 || judged_[d] == 0) continue;
            judged_missed_ -= gained;
            add_to_members(d, -gained, in_missed_);
        }
    }

    /// Members that were chosen for being drawn cover more of these draws than of others. Their inclusion probabilities
    /// are not counts, and bound the truth.
    bool reached() const { return covers_the_draws() && summed_inclusion_ >= level_; }

    bool covers_the_draws() const {
        return as_double(covered_) >= level_ * as_double(record_.draws()) &&
               as_double(judged_count_ - judged_missed_) >= level_ * as_double(judged_count_);
    }

    /// Adds a term and its exact duplicates, which no data could tell from it. `own` is its correlation with the first.
    void join(Index term, double own, std::vector<Neighbour>& open) {
        families_.push_back({term});
        const auto duplicate = [&](const Neighbour& each) {
            if (each.term == term) return true;
            if (square(each.with_first - own) > 2 * (1 - identical) || correlation(term, each.term) < identical)
                return false;
            families_.back().push_back(each.term);
            return true;
        };
        open.erase(std::remove_if(open.begin(), open.end(), duplicate), open.end());
        for (const Index u : families_.back()) cover(u, 1);
    }

    /// Returns whether the set reaches the level.
    bool grow(Index first, std::vector<Neighbour> open) {
        held_.assign(record_.draws(), 0);
        covered_ = 0;
        summed_inclusion_ = 0;
        judged_count_ = judged_missed_ = std::count(judged_.begin(), judged_.end(), 1);
        families_.clear();
        in_judged_.assign(terms_.size(), 0);
        if (judged_count_ == record_.draws()) {
            for (Index u = 0; u < length(terms_); ++u) in_judged_[u] = length(draws_of_[u]);
        }
        for (Index d = 0; d < record_.draws() && judged_count_ < record_.draws(); ++d) {
            if (judged_[d] != 0) add_to_members(d, 1, in_judged_);
        }
        in_missed_ = in_judged_;
        join(first, 1, open);
        while (!reached()) {
            const double missed = as_double(judged_missed_) / as_double(judged_count_);
            const Neighbour* best = nullptr;
            Index best_count = 0;
            const bool takes_rare = covers_the_draws();
            for (Neighbour& each : open) {
                const bool rare = takes_rare && length(draws_of_[each.term]) < few_draws;
                const Index count = rare ? 1 : in_missed_[each.term];
                if (count <= best_count || (!rare && as_double(count) < (missed + least_lean * (1 - missed)) *
                                                                            as_double(in_judged_[each.term])))
                    continue;
                for (; each.checked < length(families_) && each.correlation >= min_correlation_; ++each.checked)
                    each.correlation = std::min(each.correlation, correlation(each.term, families_[each.checked][0]));
                if (each.correlation < min_correlation_) continue;
                best = &each;
                best_count = count;
            }
            if (best == nullptr) return false;
            join(best->term, best->with_first, open);
        }
        return true;
    }

    /// Drops the members that later ones have made needless, the latest first.
    void prune() {
        for (Index k = length(families_) - 1; k > 0; --k) {
            for (const Index u : families_[k]) cover(u, -1);
            if (reached()) {
                families_.erase(families_.begin() + k);
            } else {
                for (const Index u : families_[k]) cover(u, 1);
            }
        }
    }

    CredibleSet finish() {
        CredibleSet out{{}, std::min(summed_inclusion_, as_double(covered_) / as_double(record_.draws())), 1, 0};
        for (Index k = 0; k < length(families_); ++k) {
            for (Index l = 0; l < k; ++l)
                out.purity = std::min(out.purity, correlation(families_[k][0], families_[l][0]));
            for (const Index u : families_[k]) {
                taken_[u] = 1;
                for (const Index i : terms_[u]) out.support.push_back(record_.columns[i]);
            }
        }
        sort(out.support);
        const Indices originals = out.support;
        for (Index k = 0; k < length(record_.copies); ++k) {
            if (record_.copies[k] != record_.originals[k] &&
                std::binary_search(originals.begin(), originals.end(), record_.originals[k]))
                out.support.push_back(record_.copies[k]);
        }
        sort(out.support);
        const Index each = record_.draws() / record_.chains;
        Vector shares = Vector::Zero(record_.chains);
        for (Index d = 0; d < record_.draws(); ++d) shares[d / each] += held_[d] > 0 ? 1 / as_double(each) : 0.0;
        out.disagreement = shares.maxCoeff() - shares.minCoeff();
        if (!record_.shared()) add_targets(out);
        return out;
    }

    void add_targets(CredibleSet& set) const {
        const Index each = record_.draws() / record_.chains;
        Matrix shares = Matrix::Zero(record_.y_scale.size(), record_.chains);
        Indices last_draw(shares.rows(), -1);
        for (Index d = 0; d < record_.draws(); ++d) {
            for (Index i = record_.starts[d]; i < record_.starts[d + 1]; ++i) {
                if (!std::binary_search(set.support.begin(), set.support.end(), record_.members[i])) continue;
                record_.each_target(i, [&](Index t) {
                    if (std::exchange(last_draw[t], d) != d) shares(t, d / each) += 1 / as_double(each);
                });
            }
        }
        const Vector mean = row_sums(shares) / as_double(record_.chains);
        set.targets = mapped(mean, [&](double share) {
            return std::min(share * set.probability * as_double(record_.draws()) / as_double(covered_), 1.0);
        });
        for (Index t = 0; t < mean.size(); ++t) {
            // Among many targets, some counts differ by this many standard errors by chance alone.
            constexpr double by_chance = 6;
            const double error = std::sqrt(std::max(mean[t] * (1 - mean[t]), 0.0) / as_double(each));
            set.disagreement =
                std::max(set.disagreement, shares.row(t).maxCoeff() - shares.row(t).minCoeff() - by_chance * error);
        }
    }

    const PosteriorRecord& record_;
    double level_;
    double min_correlation_;
    Runtime& run_;
    Correlations correlations_;
    std::vector<Indices> terms_;  ///< Places among the columns that are kept.
    Indices term_of_;             ///< For the first column of X of each term that is not forced; otherwise -1.
    std::vector<Indices> draws_of_;
    std::vector<char> taken_;  ///< Whether a term is forced, or in a set.

    // The set that is growing.
    std::vector<double> with_first_;  ///< Each term's correlation with its first member, or -1 until that is needed.
    std::vector<Indices> families_;   ///< Each member, with its duplicates.
    Indices held_;                    ///< How many of them each draw has,
    Index covered_ = 0;               ///< and the draws that have any.
    double summed_inclusion_ = 0;
    std::vector<char> judged_;  ///< Whether a draw counts in the choice of stand-ins.
    Index judged_count_ = 0;
    Index judged_missed_ = 0;
    Indices in_judged_;  ///< For each term, how many of those draws have it,
    Indices in_missed_;  ///< and how many of those the set misses.
};

}  // namespace multisel::detail
