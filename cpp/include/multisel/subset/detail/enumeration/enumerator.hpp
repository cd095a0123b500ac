// Depth-first enumeration on a reused triangle (after Wang et al.).
//
// The RSS of a subset is the last pivot when its cross-products with the target are triangularised.
// A subset is built from its last column down, and each depth keeps the Schur complement of the
// columns before it. Subsets with a common prefix, and all the targets, share that work.
#pragma once

#include <algorithm>
#include <deque>
#include <utility>

#include "multisel/subset/detail/enumeration/product_screen.hpp"
#include "multisel/subset/detail/problem/residualized.hpp"
#include "multisel/subset/detail/worker_state.hpp"

namespace multisel::detail {

/// The columns and the targets, given a prefix. The upper half of g is read, with its diagonal.
struct Schur {
    const double* g;
    const double* c;
    const double* rss;          ///< For each target set: a lower bound on the prefix's RSS.
    const double* m = nullptr;  ///< If set, M as in product_screen.hpp, with the stride of g;
    double rss_by_m = 0;        ///< and the lower bound that follows from it.
};

class Enumerator {
public:
    explicit Enumerator(WorkerState& state) : state_(state), q_(state.instance().targets_per_set()) {}

    /// Sets the columns' terms, the stride of g and c, the sizes to offer, and Residualized::shift.
    void start(const Index* term, Index stride, Index least, Index most, double shift) {
        term_ = term;
        stride_ = stride;
        least_ = least;
        most_ = most;
        least_pivot_ = pivot_over_shift * shift;
        depth_ = 0;
        if (length(screens_) < state_.target_sets()) screens_.resize(state_.target_sets());
    }

    /// Adds columns [start, end) to the prefix, for the columns before them. False if a pivot is too small.
    bool descend(Schur& schur, Index start, Index end) {
        Level& level = next_level(end, true, schur.m != nullptr);
        for (Index j = end - 1; j >= start; --j) {
            if (!take_pivot(schur, j, level)) return false;
            eliminate_targets(schur, j, level);
            const double* pivot = level.pivot.data();
            const double rss_by_m = schur.m != nullptr ? eliminate_products(schur, j, level) : 0.0;
            for (Index k = 0; k < j; ++k) {
                const Pack factor = splat(pivot[k]);
                const double* from = schur.g + k * stride_;
                double* to = level.g.data() + k * stride_;
                for (Index i = 0; i <= k; i += lanes) store(to + i, load(from + i) - factor * load(pivot + i));
            }
            schur = {level.g.data(), level.c.data(), level.rss.data(), schur.m != nullptr ? level.m.data() : nullptr,
                     rss_by_m};
        }
        return true;
    }

    /// Offers the extensions by columns in [0, end) whose last term starts at `from` or later.
    void walk(const Schur& schur, Index from, Index end) {
        const Index size = state_.size();
        const Index depth = depth_;
        if (end == 0 || size >= most_) return;
        if (size + 1 >= least_) offer_terms(schur, from, end);
        if (size + 1 == most_) return;
        if (size + 2 == most_ && single(end)) {
            Level& level = next_level(end, false);
            std::fill_n(level.pivot.data(), padded(end), 0.0);
            copy_diagonal(schur, end, level.diagonal.data());
            const PairColumns columns{schur.g, level.pivot.data(), level.diagonal.data(), schur.c, stride_, end};
            if (schur.m == nullptr) {
                offer_pairs(columns, schur.rss, from);
            } else {
                for (Index j = 0; j < end; ++j) level.m_diagonal[j] = schur.m[j * (stride_ + 1)];
                offer_screened_pairs(columns, {schur.m, level.pivot.data(), level.m_diagonal.data()}, schur.rss_by_m,
                                     from, [&] { return *schur.rss; });
            }
        } else if (size + 3 == most_ && single(end)) {
            walk_triples(schur, from, end);
        } else {
            for (Index start = end; end > from && size + end >= least_; end = start, depth_ = depth) {
                if (end > 64 || ++visits_ % 256 == 0) state_.run().poll();
                start = term_start(term_, end);
                if (!state_.may_join(term_[start])) continue;
                Schur child = schur;
                state_.push(term_[start]);
                if (descend(child, start, end)) {
                    walk(child, 0, start);
                } else {
                    defer(start);
                }
                state_.pop_to(size);
            }
        }
        depth_ = depth;
    }

private:
    struct Level {
        Vector g, c, rss, pivot, diagonal, parent_diagonal;
        Vector m, w, m_diagonal, parent_m_diagonal;
    };

    /// Single features come first, so the last column tells whether all of [0, end) are.
    bool single(Index end) const { return state_.instance().terms[term_[end - 1]].size() == 1; }

    Level& next_level(Index columns, bool with_matrix, bool with_products = false) {
        if (depth_ == length(levels_)) levels_.emplace_back();
        Level& level = levels_[depth_++];
        const auto reserve = [](Vector& buffer, Index size) {
            if (buffer.size() >= size) return;
            require_memory(static_cast<double>(size), "a level of the enumeration", "use fewer features or threads");
            buffer.setZero(size);
        };
        if (with_matrix) reserve(level.g, stride_ * columns);
        if (with_products) reserve(level.m, stride_ * columns);
        reserve(level.c, stride_ * q_ * state_.target_sets());
        reserve(level.rss, state_.target_sets());
        for (Vector* buffer : {&level.pivot, &level.diagonal, &level.parent_diagonal, &level.w, &level.m_diagonal,
                               &level.parent_m_diagonal})
            reserve(*buffer, stride_);
        return level;
    }

    void copy_diagonal(const Schur& schur, Index end, double* to) const {
        for (Index j = 0; j < end; ++j) to[j] = schur.g[j * (stride_ + 1)];
    }

    /// Leaves column j, scaled, in `pivot`. False if it is too short.
    bool take_pivot(const Schur& schur, Index j, Level& level) const {
        const double* column = schur.g + j * stride_;
        if (!(column[j] > least_pivot_)) return false;
        const double scale = 1 / std::sqrt(column[j]);
        double* pivot = level.pivot.data();
        for (Index i = 0; i < j; i += lanes) store(pivot + i, first_lanes(splat(scale) * load(column + i), j - i));
        return true;
    }

    /// Sets `w` for the pivot j. Returns the bound on the RSS that is then left.
    double pivot_products(const Schur& schur, Index j, Level& level) const {
        const double* column = schur.m + j * stride_;
        const double length2 = schur.g[j * (stride_ + 1)];
        const Pack scale = splat(1 / std::sqrt(length2));
        const Pack half = splat(column[j] / length2 / 2);
        for (Index i = 0; i < j; i += lanes)
            store(&level.w[i], first_lanes(scale * load(column + i) - half * load(&level.pivot[i]), j - i));
        return schur.rss_by_m - column[j] / length2;
    }

    double eliminate_products(const Schur& schur, Index j, Level& level) const {
        const double left = pivot_products(schur, j, level);
        for (Index k = 0; k < j; ++k) {
            const double* from = schur.m + k * stride_;
            double* to = level.m.data() + k * stride_;
            for (Index i = 0; i <= k; i += lanes)
                store(to + i, load(from + i) - splat(level.pivot[k]) * load(&level.w[i]) -
                                  splat(level.w[k]) * load(&level.pivot[i]));
        }
        return left;
    }

    void eliminate_targets(const Schur& schur, Index j, Level& level) const {
        const double scale = 1 / std::sqrt(schur.g[j * (stride_ + 1)]);
        const double* pivot = level.pivot.data();
        for (Index b = 0; b < state_.target_sets(); ++b) {
            level.rss[b] = schur.rss[b];
            for (Index t = b * q_; t < (b + 1) * q_; ++t) {
                const double* from = schur.c + t * stride_;
                const double along = scale * from[j];
                level.rss[b] -= along * along;
                for (Index i = 0; i < j; i += lanes)
                    store(&level.c[t * stride_ + i], load(from + i) - splat(along) * load(pivot + i));
            }
        }
    }

    void defer(Index end) {
        state_.defer(terms_of(term_, end), std::max(least_, state_.size() + 1), most_, [](Index) { return 0.0; });
    }

    void walk_triples(const Schur& schur, Index from, Index end) {
        const Index size = state_.size();
        Level& level = next_level(end, false);
        copy_diagonal(schur, end, level.parent_diagonal.data());
        for (Index j = 0; schur.m != nullptr && j < end; ++j) level.parent_m_diagonal[j] = schur.m[j * (stride_ + 1)];
        for (Index j = std::max<Index>(from, 1); j < end; ++j) {
            if (j > 256) state_.run().poll();
            if (!state_.may_join(term_[j])) continue;
            state_.push(term_[j]);
            if (take_pivot(schur, j, level)) {
                for (Index i = 0; i < j; i += lanes) {
                    const Pack pivot = load(&level.pivot[i]);
                    store(&level.diagonal[i], load(&level.parent_diagonal[i]) - pivot * pivot);
                }
                const PairColumns columns{schur.g, level.pivot.data(), level.diagonal.data(), level.c.data(), stride_,
                                          j};
                if (schur.m != nullptr) {
                    screen_last_levels(schur, columns, level);
                } else {
                    eliminate_targets(schur, j, level);
                    if (size + 2 >= least_)
                        offer_singles(level.diagonal.data(), 1, level.c.data(), level.rss.data(), 0, j);
                    offer_pairs(columns, level.rss.data(), 0);
                }
            } else {
                defer(j);
            }
            state_.pop_to(size);
        }
    }

    /// The last two levels under the pivot that ends `columns`. The targets are touched only if M passes a subset on.
    void screen_last_levels(const Schur& schur, const PairColumns& columns, Level& level) {
        const Index j = columns.count;
        const double rss_by_m = pivot_products(schur, j, level);
        bool eliminated = false;
        const auto rss = [&] {
            if (!std::exchange(eliminated, true)) eliminate_targets(schur, j, level);
            return level.rss[0];
        };
        const Pack need = splat(rss_by_m - state_.cutoff(0, state_.size() + 1));
        Pack excess = splat(-1);
        for (Index i = 0; i < j; i += lanes) {
            const Pack own = load(&level.parent_m_diagonal[i]) - splat(2) * load(&level.pivot[i]) * load(&level.w[i]);
            store(&level.m_diagonal[i], own);
            const Pack left = load(&level.diagonal[i]);
            excess = larger(excess, larger(own - need * left, splat(0) - left) + mute_from(std::min(lanes, j - i)));
        }
        if (state_.size() + 1 >= least_ && lane_max(excess) >= 0) {
            rss();
            offer_singles(level.diagonal.data(), 1, level.c.data(), level.rss.data(), 0, j);
        } else if (state_.size() + 1 >= least_) {
            state_.work.enumeration += j;
        }
        offer_screened_pairs(columns, {schur.m, level.w.data(), level.m_diagonal.data()}, rss_by_m, 0, rss);
    }

    /// `rss()` brings the columns' `c` up to date, and returns the bound that goes with it.
    template <class Rss>
    void offer_screened_pairs(const PairColumns& columns, const PairProducts& products, double rss_by_m, Index from,
                              const Rss& rss) {
        state_.refresh();
        state_.work.enumeration += (columns.count * (columns.count - 1) - from * (from - 1)) / 2;
        double cutoff = state_.cutoff(0, most_);
        product_screen_.prepare(columns, products, rss_by_m - cutoff);
        for (Index first = from / screen_width * screen_width; first < columns.count && cutoff >= 0;
             first += screen_width) {
            if (!product_screen_.fires(first)) continue;
            for (Index j = first; j < std::min(first + screen_width, columns.count); ++j) rescan(columns, 0, rss(), j);
            if (std::exchange(cutoff, state_.cutoff(0, most_)) != state_.cutoff(0, most_))
                product_screen_.prepare(columns, products, rss_by_m - cutoff);
        }
    }

    void offer_singles(const double* diagonal, Index step, const double* c, const double* rss, Index from, Index end) {
        const Index size = state_.size() + 1;
        state_.work.enumeration += std::max<Index>(0, end - from);
        for (Index b = 0; b < state_.target_sets(); ++b) {
            double cutoff = state_.cutoff(b, size);
            for (Index j = from; j < end && cutoff >= 0; ++j) {
                double pull = 0;
                for (Index t = b * q_; t < (b + 1) * q_; ++t) pull += square(c[j + t * stride_]);
                const double left = diagonal[j * step];
                if (left > 0 && pull < (rss[b] - cutoff) * left) continue;
                state_.offer(b, {term_[j]}, left > 0 ? rss[b] - pull / left : 0.0);
                cutoff = state_.cutoff(b, size);
            }
        }
    }

    void offer_terms(const Schur& schur, Index from, Index end) {
        for (Index start = 0; end > from && !single(end); end = start) {
            start = term_start(term_, end);
            ++state_.work.enumeration;
            for (Index b = 0; b < state_.target_sets(); ++b) {
                const double bound = schur.rss[b] - block_quadratic(schur.g, schur.c + b * q_ * stride_, stride_, q_,
                                                                    start, end - start, scratch_);
                if (std::max(bound, 0.0) <= state_.cutoff(b, state_.size() + 1)) state_.offer(b, {term_[start]}, bound);
            }
        }
        offer_singles(schur.g, stride_ + 1, schur.c, schur.rss, from, end);
    }

    void offer_pairs(const PairColumns& columns, const double* rss, Index from) {
        state_.refresh();
        state_.work.enumeration += (columns.count * (columns.count - 1) - from * (from - 1)) / 2;
        const auto prepare = [&](Index b) {
            PairColumns own = columns;
            own.c += b * q_ * stride_;
            screens_[b].prepare(own, q_, rss[b] - state_.cutoff(b, most_));
        };
        for (Index b = 0; b < state_.target_sets(); ++b) prepare(b);
        for (Index first = from / screen_width * screen_width; first < columns.count; first += screen_width) {
            for (Index b = 0; b < state_.target_sets(); ++b) {
                if (!screens_[b].fires(first) || state_.cutoff(b, most_) < 0) continue;
                const double before = state_.cutoff(b, most_);
                for (Index j = first; j < std::min(first + screen_width, columns.count); ++j)
                    rescan(columns, b, rss[b], j);
                if (state_.cutoff(b, most_) != before) prepare(b);
            }
        }
    }

    /// The slow path: each pair (i, j) with i < j by itself.
    EIGEN_DONT_INLINE void rescan(const PairColumns& columns, Index b, double rss, Index j) {
        if (j > 64) state_.run().poll();
        const double* c = columns.c + b * q_ * stride_;
        const double own = columns.diagonal[j];
        if (!state_.may_join(term_[j])) return;
        slopes_.assign(padded(j), 0.0);
        pulls_.assign(padded(j), 0.0);
        for (Index i = 0; i < j; ++i) slopes_[i] = columns.product(i, j) / own;
        for (Index t = 0; t < q_; ++t) {
            const double* target = c + t * stride_;
            rss -= square(target[j]) / own;
            for (Index i = 0; i < j; i += lanes) {
                const Pack rest = load(target + i) - load(&slopes_[i]) * splat(target[j]);
                store(&pulls_[i], fused(rest, rest, load(&pulls_[i])));
            }
        }
        for (Index i = 0; i < j; ++i) {
            const double left = columns.diagonal[i] - slopes_[i] * columns.product(i, j);
            const double bound = own > 0 && left > 0 ? std::max(0.0, rss - pulls_[i] / left) : 0.0;
            if (bound > state_.cutoff(b, most_) || !state_.may_join(term_[j], term_[i])) continue;
            state_.offer(b, {term_[i], term_[j]}, bound);
        }
    }

    WorkerState& state_;
    Index q_;  ///< The targets in a target set.
    const Index* term_ = nullptr;
    Index least_ = 0;
    Index most_ = 0;
    Index stride_ = 0;
    double least_pivot_ = 0;
    std::deque<Level> levels_;
    Index depth_ = 0;
    Index visits_ = 0;
    std::vector<PairScreen> screens_;
    ProductScreen product_screen_;
    std::vector<double> slopes_;
    std::vector<double> pulls_;
    std::vector<double> scratch_;
};

}  // namespace multisel::detail
