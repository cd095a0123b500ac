// Every add, drop and swap of one term, priced at once.
//
// With G[S, S] = R'R, the rows of L = G[:, S] R^-1 are the features' coordinates in the span of S. Feature j has the
// squared length d = 1 - |L_j|^2 outside it, and the correlations C_j with the residual. Dropping i gives back one
// direction, along which j has the coordinate w and the targets have b. So swapping i for j changes the RSS by
//   |b|^2 - |C_j + w b|^2 / (d + w^2).
// With many targets, |C_j|^2 and C_j'b come from M = X'YY'X instead, at a cost that does not depend on their number.
// All of it is formed afresh for each subset. In tiles that stay in the cache, that takes no longer than updates would
// for the sizes that people ask for, and no rounding builds up on collinear columns.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <utility>

#include "multisel/subset/detail/heuristics/candidates.hpp"
#include "multisel/subset/detail/incumbents/incumbents.hpp"

namespace multisel::detail {

struct Move {
    double value = infinity;
    Index out = -1;  ///< The place in the subset that is given up; none for an add.
    Index in = -1;

    bool operator<(const Move& other) const {
        return std::tie(value, in, out) < std::tie(other.value, other.in, other.out);
    }
};

class Neighbourhood {
public:
    Neighbourhood(const Instance& instance, const Incumbents& incumbents, const CandidateSet& candidates,
                  Index target_set)
        : instance_(instance),
          incumbents_(incumbents),
          candidates_(candidates),
          g_(candidates.residualized->g),
          q_(instance.targets_per_set()),
          target_set_(target_set),
          c_(candidates.residualized->c.data() + target_set * q_ * g_.rows()),
          empty_rss_(candidates.residualized->rss.segment(target_set * q_, q_).sum()),
          forced_width_(instance.width(instance.forced)),
          scored_(candidates.grouped() && !incumbents.by_size()),
          m_diagonal_(candidates.m_diagonal.data()),
          fewest_for_products_(candidates.fewest_for_products) {}

    /// Multiply-adds so far, or their equal in time.
    double work() const { return work_; }
    Index passes() const { return passes_; }
    const Indices& chosen() const { return chosen_; }
    double rss() const { return rss_; }

    /// Whether term u may join `chosen`, in place of the term at `out` if that is one.
    bool admits(const Indices& chosen, Index out, Index u) const {
        if (contains(chosen, u)) return false;
        if (!instance_.constraints.any()) return true;
        staying_ = instance_.forced;
        for (Index i = 0; i < length(chosen); ++i) {
            if (i != out) staying_.push_back(candidates_.term(chosen[i]));
        }
        return instance_.constraints.may_join(staying_, candidates_.term(u), length(instance_.forced));
    }

    /// Moves to a subset, and returns its value: the RSS, or the criterion where groups of unequal width compete.
    /// It is infinite if single features are dependent.
    double move_to(const Indices& chosen) {
        chosen_ = chosen;
        columns_.clear();
        ends_.clear();
        Index most = 0;
        for (const Index u : chosen) most += candidates_.width(u);
        reserve(most);
        rss_ = empty_rss_;
        for (const Index u : chosen) {
            for (Index j = candidates_.starts[u]; j < candidates_.starts[u + 1]; ++j) {
                if (!append(j) && !candidates_.grouped()) return infinity;
            }
            ends_.push_back(length(columns_));
        }
        work_ += product(most, most + q_, 4 * most + 64);
        charge_ = 0;
        for (Index i = 0; price_ > 0 && i < length(chosen); ++i) charge_ += charge(chosen[i]);
        return value(rss_, length(columns_)) + charge_;
    }

    /// From the next `move_to` on, every value includes this price for each unit of the terms' usage.
    void set_price(double price) { price_ = price; }
    bool priced() const { return price_ > 0; }

    /// What the subset's terms gain for each unit of their usage; zero where no price can be put on that.
    double gain_per_usage() {
        if (scored_) return 0;
        find_lost_directions();
        const double used = take(candidates_.usage, chosen_).sum();
        return used > 0 ? costs_.head(length(columns_)).sum() / used : 0.0;
    }

    /// The best `count` moves with a value under `bar`, best first: adds, or else swaps.
    const std::vector<Move>& best_moves(bool add, double bar, Index count = 1) {
        ++passes_;
        moves_.clear();
        bar_ = bar;
        count_ = count;
        const Index k = length(columns_);
        if (!add) find_lost_directions();
        by_products_ = prepare_products();
        const Index height = inside_.rows();
        for (Index top = 0; top < g_.rows(); top += height) {
            project(top, std::min(height, g_.rows() - top), !add);
            if (candidates_.grouped()) {
                price_groups(add);
            } else {
                price_features(top, add);
            }
        }
        work_ += by_products_ ? as_double(k + 1) * (product(g_.rows(), 3 * k + 32) + product(k, q_))
                              : product(g_.rows(), k + 1, k + 2 * q_ + 24);
        return moves_;
    }

    /// The best two single features to add from one tile of neighbouring columns, or none. Two wavelengths can predict
    /// well together when neither does alone.
    Indices best_pair(Index middle) {
        const Index top = std::clamp<Index>(middle - tile / 2, 0, std::max<Index>(0, g_.rows() - tile)) / 8 * 8;
        const Index live = std::min(tile, candidates_.size() - top);
        const Index k = length(columns_);
        by_products_ = prepare_products();
        project(top, std::min(tile, g_.rows() - top), false);
        measure(top);
        Indices best;
        double most = 0;
        Indices with_j = chosen_;
        with_j.push_back(0);
        for (Index j = 1; j < live; ++j) {
            if (left_[j] == vast || !admits(chosen_, -1, top + j)) continue;
            with_j.back() = top + j;
            for (Index r = 0; r < j; r += span * lanes) {
                const Span shared =
                    weighted_sum(&inside_(r, 0), k, [&](Pack, Index l) { return splat(inside_(j, l)); });
                const Span mixed = by_products_ ? mixed_by_products(top, r, j)
                                                : weighted_sum(&correlations_(r, 0), q_, [&](Pack, Index t) {
                                                      return splat(correlations_(j, t));
                                                  });
                std::array<double, span * lanes> gains;
                for (Index s = 0, i = r; s < span && i < j; ++s, i += lanes) {
                    const Pack product = load(g_.data() + (top + j) * g_.rows() + top + i) - shared[s];
                    const Pack slope = product * splat(1 / left_[j]);
                    const Pack pull = fused(slope, slope * splat(pull_[j]) - mixed[s] - mixed[s], load(&pull_[i]));
                    const Pack rest = larger(load(&left_[i]) - slope * product, splat(100 * damping));
                    store(&gains[s * lanes], splat(pull_[j] / left_[j]) + pull / rest);
                }
                for (Index i = r; i < std::min(j, r + span * lanes); ++i) {
                    if (!(gains[i - r] > most) || !admits(with_j, -1, top + i)) continue;
                    most = gains[i - r];
                    best = {top + i, top + j};
                }
            }
        }
        work_ += product(tile, tile, k + (by_products_ ? 2 * k : q_) + 24);
        return best;
    }

    /// The place of the term that costs least to drop.
    Index cheapest_drop() {
        find_lost_directions();
        Move best;
        for (Index i = 0; i < length(chosen_); ++i) best = std::min(best, {value(without(i), others(i)), i, 0});
        return std::max<Index>(best.out, 0);
    }

private:
    /// Rows at a time: their three small matrices then fit in the first-level cache.
    static constexpr Index tile = 64;
    /// Registers at a time, so that their sums overlap in the pipeline.
    static constexpr Index span = 4;
    using Span = std::array<Pack, span>;
    static constexpr double vast = 1e100;
    /// What is left of a column, squared and over its squared coefficients on the others, must exceed the rounding.
    static constexpr double least_pivot = 1e-14;
    /// Added to every squared length, so that rounding alone never makes a dependent column look good.
    static constexpr double damping = 1e-13;
    /// M serves while its rounding is under this share of the RSS.
    static constexpr double most_blur = 1e-9;

    double value(double rss, Index columns) const {
        return scored_ ? incumbents_.score(target_set_, std::max(rss, 0.0), columns + forced_width_) : rss;
    }

    double charge(Index u) const { return price_ > 0 ? price_ * candidates_.usage[u] : 0.0; }
    double charge_without(Index out) const { return out < 0 ? charge_ : charge_ - charge(chosen_[out]); }

    Index begin(Index i) const { return i > 0 ? ends_[i - 1] : 0; }
    Index others(Index i) const { return length(columns_) - (ends_[i] - begin(i)); }

    double without(Index i) const {
        double rss = rss_;
        for (Index l = begin(i); l < ends_[i]; ++l) rss += costs_[l];
        return rss;
    }

    void reserve(Index columns) {
        if (inverse_.cols() >= std::max<Index>(columns, 1)) return;
        const Index room = padded(columns + 1);
        require_memory(product(room, 3 * room + 2 * g_.rows()), "a local search", "ask for smaller sizes");
        inverse_ = turned_ = directions_ = Matrix::Zero(room, room);
        along_ = Matrix::Zero(room, q_);
        returned_.resize(q_, room);
        inside_ = lost_ = Matrix::Zero(candidates_.grouped() ? g_.rows() : tile, room);
        correlations_.setZero(inside_.rows(), q_);
        if (candidates_.residualized->m.size() > 0) {
            with_targets_ = with_residuals_ = mixed_ = Matrix::Zero(tile, room);
            explained_ = Matrix::Zero(room, room);
        }
        costs_ = column_ = coordinates_ = Vector::Zero(room);
    }

    /// Extends R^-1, and the targets' coordinates, by column j. Refuses a dependent one.
    bool append(Index j) {
        const Index k = length(columns_);
        const Index room = inverse_.rows();
        const auto times = [&](const Matrix& m, const double* v, bool upper, double* out) {
            for (Index i = 0; i < padded(k + 1); i += lanes) {
                Pack sum = splat(0);
                for (Index l = upper ? i : 0; l < (upper ? k : std::min(k, i + lanes)); ++l)
                    sum = fused(load(m.data() + l * room + i), splat(v[l]), sum);
                store(out + i, i < k ? first_lanes(sum, k - i) : splat(0));
            }
        };
        for (Index l = 0; l < k; ++l) column_[l] = g_(columns_[l], j);
        double* own = &inverse_(0, k);
        times(turned_, column_.data(), false, coordinates_.data());
        times(inverse_, coordinates_.data(), true, own);
        const double pivot = g_(j, j) - dot(coordinates_.data(), coordinates_.data(), padded(k));
        if (!(pivot > damping + least_pivot * dot(own, own, padded(k)))) return false;
        const double scale = 1 / std::sqrt(pivot);
        own[k] = -1;
        for (Index l = 0; l <= k; ++l) turned_(k, l) = own[l] *= -scale;
        for (Index t = 0; t < q_; ++t) {
            along_(k, t) = scale * (c_[j + t * g_.rows()] - dot(coordinates_.data(), &along_(0, t), padded(k)));
            rss_ -= square(along_(k, t));
        }
        columns_.push_back(j);
        return true;
    }

    /// The rows of R^-1 span what each term alone adds to the others. They are made orthonormal within a term.
    void find_lost_directions() {
        const Index k = length(columns_);
        for (Index i = 0; i < length(chosen_); ++i) {
            for (Index l = begin(i); l < ends_[i]; ++l) {
                double* own = &directions_(0, l);
                std::copy_n(&turned_(0, l), k, own);
                for (Index m = begin(i); m < l; ++m)
                    add_scaled(own, -dot(own, &directions_(0, m), k), &directions_(0, m), k);
                Eigen::Map<Vector>(own, k) *= 1 / std::sqrt(dot(own, own, k));
                costs_[l] = 0;
                for (Index t = 0; t < q_; ++t) costs_[l] += square(returned_(t, l) = dot(own, &along_(0, t), k));
            }
        }
    }

    /// Whether to price the moves from M. If so, sets A, the cross-products of the targets' coordinates.
    bool prepare_products() {
        const Index k = length(columns_);
        if (candidates_.residualized->m.size() == 0 || candidates_.grouped() ||
            q_ < std::max(fewest_for_products_, 2 * k))
            return false;
        // M squares the rounding. Where that would blur the moves, as on collinear columns near an exact fit, C serves.
        double growth = 1;
        for (Index l = 0; l < k; ++l) growth += dot(&inverse_(0, l), &inverse_(0, l), l + 1);
        rounding_ = 64 * epsilon * empty_rss_ * growth;
        if (rounding_ > most_blur * rss_) return false;
        explained_.leftCols(k).setZero();
        const Matrix turned = along_.topRows(k).transpose();
        add_product(Columns(along_), turned.data(), q_, k, 1, explained_.data(), explained_.rows());
        return true;
    }

    /// U = M[:, S] R^-1 and V = U - LA, which are the products of c and of C with the targets' coordinates; and C'b.
    void project_products(Index top, Index rows, bool lost) {
        const Index k = length(columns_);
        const Index room = inverse_.rows();
        std::fill_n(with_targets_.data(), tile * k, 0.0);
        add_product(Columns(candidates_.residualized->m, columns_).band(top, rows), inverse_.data(), room, k, 1,
                    with_targets_.data(), tile);
        std::copy_n(with_targets_.data(), tile * k, with_residuals_.data());
        add_product(Columns(inside_).slice(0, k).band(0, rows), explained_.data(), room, k, -1, with_residuals_.data(),
                    tile);
        if (!lost) return;
        std::fill_n(mixed_.data(), tile * k, 0.0);
        add_product(Columns(with_residuals_).slice(0, k).band(0, rows), directions_.data(), room, k, 1, mixed_.data(),
                    tile);
    }

    /// C_i'C_j = M_ij - U_i'L_j - L_i'V_j, for some rows i from r on.
    Span mixed_by_products(Index top, Index r, Index j) const {
        const Index k = length(columns_);
        const Span first =
            weighted_sum(&with_targets_.coeffRef(r, 0), k, [&](Pack, Index l) { return splat(inside_(j, l)); });
        Span out =
            weighted_sum(&inside_.coeffRef(r, 0), k, [&](Pack, Index l) { return splat(with_residuals_(j, l)); });
        const double* m = &candidates_.residualized->m.coeffRef(top + r, top + j);
        for (Index s = 0; s < span && r + s * lanes < j; ++s) out[s] = load(m + s * lanes) - first[s] - out[s];
        return out;
    }

    /// L, C and, with `lost`, the coordinates w, for some rows. The products skip the triangles' zeros.
    void project(Index top, Index rows, bool lost) {
        constexpr Index block = 5;
        const Index k = length(columns_);
        const Index room = inverse_.rows();
        const Index height = inside_.rows();
        const Columns products = Columns(g_, columns_).band(top, rows);
        const Columns inside = Columns(inside_).slice(0, k).band(0, rows);
        std::fill_n(inside_.data(), height * k, 0.0);
        for (Index l = 0; l < k; l += block)
            add_product(products.slice(0, l + block), &inverse_(0, l), room, std::min(block, k - l), 1, &inside_(0, l),
                        height);
        if (by_products_) {
            project_products(top, rows, lost);
        } else {
            for (Index t = 0; t < q_; ++t) std::copy_n(c_ + t * g_.rows() + top, rows, &correlations_(0, t));
            add_product(inside, along_.data(), room, q_, -1, correlations_.data(), height);
        }
        if (!lost) return;
        std::fill_n(lost_.data(), height * k, 0.0);
        for (Index l = 0; l < k; l += block) {
            const Index first = candidates_.grouped() ? 0 : l;
            add_product(inside.slice(first, k), &directions_(first, l), room, std::min(block, k - l), 1, &lost_(0, l),
                        height);
        }
    }

    /// Sets d and |C|^2 for the rows in hand. Members of the subset, and rows past the end, get a vast length.
    void measure(Index top) {
        const Index k = length(columns_);
        for (Index r = 0; r < tile; r += span * lanes) {
            const Span inside = weighted_sum(&inside_(r, 0), k, [](Pack x, Index) { return x; });
            const Span pull =
                weighted_sum(&correlations_(r, 0), by_products_ ? 0 : q_, [](Pack x, Index) { return x; });
            for (Index s = 0; s < span; ++s) {
                store(&left_[r + s * lanes], larger(splat(1) - inside[s], splat(0)) + splat(damping));
                store(&pull_[r + s * lanes], pull[s]);
            }
        }
        if (by_products_) {
            for (Index r = 0; r < std::min(tile, candidates_.size() - top); ++r)
                pull_[r] = m_diagonal_[top + r] - rounding_;
            for (Index r = 0; r < tile; r += lanes) {
                Pack pull = load(&pull_[r]);
                for (Index l = 0; l < k; ++l)
                    pull = pull - load(&inside_(r, l)) * (load(&with_targets_(r, l)) + load(&with_residuals_(r, l)));
                store(&pull_[r], larger(pull, splat(0)));
            }
        }
        for (const Index j : columns_) {
            if (j >= top && j < top + tile) left_[j - top] = vast;
        }
        for (Index r = candidates_.size() - top; r < tile; ++r) left_[r] = vast;
    }

    /// The sum of x * factor(x, l) over `count` columns of a tile, for a few registers of rows at once.
    template <class Factor>
    EIGEN_ALWAYS_INLINE static Span weighted_sum(const double* rows, Index count, const Factor& factor) {
        Span sum{splat(0), splat(0), splat(0), splat(0)};
        for (Index l = 0; l < count; ++l) {
            MULTISEL_DETAIL_UNROLL
            for (Index s = 0; s < span; ++s) {
                const Pack x = load(rows + l * tile + s * lanes);
                sum[s] = fused(x, factor(x, l), sum[s]);
            }
        }
        return sum;
    }

    void price_features(Index top, bool add) {
        measure(top);
        const Index live = std::min(tile, candidates_.size() - top);
        for (Index r = 0; add && r < live; ++r) consider({rss_ - pull_[r] / left_[r], -1, top + r});
        for (Index i = 0; !add && i < length(columns_); ++i) {
            const double* b = &returned_(0, i);
            const Pack cost = splat(costs_[i]);
            for (Index r = 0; r < live; r += span * lanes) {
                Span gain = by_products_
                                ? weighted_sum(&mixed_(r, i), 1, [](Pack, Index) { return splat(1); })
                                : weighted_sum(&correlations_(r, 0), q_, [&](Pack, Index t) { return splat(b[t]); });
                Span length2;
                // Most rows gain too little, and that takes no division to tell.
                const Pack need = splat(rss_ + costs_[i] + charge_without(i) - bar_);
                Pack excess = splat(-1);
                MULTISEL_DETAIL_UNROLL
                for (Index s = 0; s < span; ++s) {
                    const Pack w = load(&lost_(r + s * lanes, i));
                    gain[s] = fused(w, fused(w, cost, gain[s] + gain[s]), load(&pull_[r + s * lanes]));
                    length2[s] = fused(w, w, load(&left_[r + s * lanes]));
                    excess = larger(excess, gain[s] - need * length2[s]);
                }
                if (!(lane_max(excess) > 0)) continue;
                std::array<double, span * lanes> after;
                MULTISEL_DETAIL_UNROLL
                for (Index s = 0; s < span; ++s) store(&after[s * lanes], splat(rss_) + cost - gain[s] / length2[s]);
                for (Index j = 0; j < std::min(span * lanes, live - r); ++j) consider({after[j], i, top + r + j});
            }
        }
    }

    /// The same formula in blocks, one candidate at a time.
    void price_groups(bool add) {
        const Index k = length(columns_);
        for (Index u = 0; u < candidates_.size(); ++u) {
            const Index first = candidates_.starts[u];
            const Index width = candidates_.width(u);
            const auto add_outer = [&](std::vector<double>& to, const double* v, double sign) {
                for (Index b = 0; b < width; ++b) {
                    for (Index a = 0; a <= b; ++a) to[a + b * width] += sign * v[a] * v[b];
                }
            };
            outside_.assign(width * (width + q_), 0.0);
            for (Index a = 0; a < width; ++a) outside_[a * (width + 1)] = 1 + 100 * damping;
            for (Index l = 0; l < k; ++l) add_outer(outside_, &inside_(first, l), -1);
            for (Index t = 0; t < q_; ++t) std::copy_n(&correlations_(first, t), width, &outside_[(width + t) * width]);
            for (Index i = add ? -1 : 0; i < (add ? 0 : length(chosen_)); ++i) {
                block_ = outside_;
                for (Index l = add ? 0 : begin(i); l < (add ? 0 : ends_[i]); ++l) {
                    add_outer(block_, &lost_(first, l), 1);
                    for (Index t = 0; t < q_; ++t)
                        add_scaled(&block_[(width + t) * width], returned_(t, l), &lost_(first, l), width);
                }
                const double gain =
                    block_quadratic(block_.data(), &block_[width * width], width, q_, 0, width, scratch_);
                if (gain < infinity)
                    consider({value((add ? rss_ : without(i)) - gain, (add ? k : others(i)) + width), i, u});
            }
            work_ += 6 * product(2 * k + width * length(chosen_), width + 4, width + q_ + 4);
        }
    }

    EIGEN_ALWAYS_INLINE void consider(const Move& move) {
        if (move.value < bar_) keep(move);
    }

    void keep(Move move) {
        move.value += charge_without(move.out) + charge(move.in);
        if (!(move.value < bar_) || !admits(chosen_, move.out, move.in)) return;
        moves_.insert(std::upper_bound(moves_.begin(), moves_.end(), move), move);
        if (length(moves_) > count_) moves_.pop_back();
        if (length(moves_) == count_) bar_ = moves_.back().value;
    }

    const Instance& instance_;
    const Incumbents& incumbents_;
    const CandidateSet& candidates_;
    const Matrix& g_;
    Index q_;
    Index target_set_;
    const double* c_;
    double empty_rss_;
    Index forced_width_;
    bool scored_;
    const double* m_diagonal_;
    Index fewest_for_products_;
    double work_ = 0;
    Index passes_ = 0;
    mutable Indices staying_;  ///< Scratch for `admits`.

    Indices chosen_;
    Indices columns_;  ///< Their independent columns,
    Indices ends_;     ///< and where each term's end.
    double rss_ = 0;
    double price_ = 0;
    double charge_ = 0;  ///< For the usage of the subset, at that price.
    Matrix inverse_;     ///< R^-1,
    Matrix turned_;      ///< and its transpose.
    Matrix along_;       ///< The targets' coordinates in the span.
    Matrix directions_;  ///< What dropping each column gives back,
    Matrix returned_;    ///< b along it,
    Vector costs_;       ///< and |b|^2.
    Vector column_;
    Vector coordinates_;

    Matrix inside_;        ///< L,
    Matrix lost_;          ///< w
    Matrix correlations_;  ///< and C, for the rows in hand.
    bool by_products_ = false;
    double rounding_ = 0;
    Matrix explained_;       ///< A,
    Matrix with_targets_;    ///< U,
    Matrix with_residuals_;  ///< V
    Matrix mixed_;           ///< and C'b.
    std::array<double, tile> left_{};
    std::array<double, tile> pull_{};
    std::vector<double> outside_;
    std::vector<double> block_;
    std::vector<double> scratch_;
    std::vector<Move> moves_;
    double bar_ = 0;
    Index count_ = 1;
};

}  // namespace multisel::detail
