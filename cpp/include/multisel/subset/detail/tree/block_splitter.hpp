// Finds a node's block-diagonal split.
#pragma once

#include <algorithm>
#include <array>

#include "multisel/subset/detail/tree/node.hpp"

namespace multisel::detail {

/// Puts correlated columns together, and then maximises sum_b weight_b log det D_b + barrier * log det(G - D) one block
/// at a time, as Splitter does for single columns. Only the factorisation at the end has to be right.
class BlockSplitter {
public:
    /// `share` is the relaxation's z for each column. Leaves the node as it was, and returns false, if it finds none.
    bool split(Node& node, const double* share, Runtime& run) {
        cluster(node);
        weigh(share);
        gather(node.backward.matrix.data(), node);
        d_.assign(weight_.size(), Square<double>{});
        for (const double barrier : barriers) sweep(barrier, run);
        if (!well_conditioned()) return false;
        gather(node.forward.matrix.data(), node);
        const double curvature = largest_eigenvalue();
        if (!definite(run)) return false;
        node.blocks.curvature = curvature;
        install(node, share);
        return true;
    }

private:
    /// Under this diagonal of their inverses, the blocks' scores keep the digits that BlockPerspective counts on.
    static constexpr double most_inverse = 1e4;
    // These trade the bound's strength against sweeps, and were set on the cases of bench/subsets.py.
    static constexpr std::array<double, 4> barriers{1.5, 0.5, 0.15, 0.05};
    static constexpr double least_weight = 0.45;

    Index size() const { return length(order_); }
    Index stride() const { return padded(size()); }
    double& at(Index i, Index j) { return a_[i + j * stride()]; }

    /// A block starts at the column that is most correlated with those left, and takes the ones closest to its members.
    void cluster(const Node& node) {
        const Index m = node.m;
        ties_.resize(m, m);
        pull_.resize(m);
        for (Index j = 0; j < m; ++j) pull_[j] = 1 / node.forward.matrix[j * (node.stride + 1)];
        for (Index j = 0; j < m; ++j) {
            for (Index i = 0; i < m; ++i)
                ties_(i, j) = i == j ? 0.0 : square(node.forward.matrix[i + j * node.stride]) * pull_[i] * pull_[j];
        }
        Vector rest = Vector::Zero(m);
        for (Index j = 0; j < m; ++j) add_scaled(rest.data(), 1, &ties_(0, j), m);
        order_.assign(ceil_div(m, block_width) * block_width, -1);
        for (Index k = 0; k < m; ++k) {
            const double* scores = k % block_width == 0 ? rest.data() : pull_.data();
            const Index j = order_[k] = std::max_element(scores, scores + m) - scores;
            if (k % block_width == 0) pull_.setZero();
            for (Index before = k % block_width == 0 ? 0 : k; before <= k; ++before)
                rest[order_[before]] = pull_[order_[before]] = -infinity;
            add_scaled(pull_.data(), 1, &ties_(0, j), m);
            add_scaled(rest.data(), -1, &ties_(0, j), m);
        }
    }

    /// The blocks whose columns are neither in nor out gain most from a larger D.
    void weigh(const double* share) {
        weight_.assign(size() / block_width, 0.0);
        double sum = 1e-9;
        for (Index k = 0; k < size() && order_[k] >= 0; ++k) {
            const double doubt = std::max(0.0, share[order_[k]] * (1 - share[order_[k]]));
            weight_[k / block_width] += doubt;
            sum += doubt;
        }
        for (double& weight : weight_)
            weight = least_weight + (1 - least_weight) * weight * as_double(weight_.size()) / sum;
    }

    /// Copies a matrix of the node in the blocks' order. Empty places stand apart.
    void gather(const double* from, const Node& node) {
        a_.setZero(stride() * size());
        for (Index j = node.m; j < size(); ++j) at(j, j) = 1;
        for (Index j = 0; j < node.m; ++j) {
            double* to = &at(0, j);
            const double* column = from + order_[j] * node.stride;
            for (Index i = 0; i < node.m; ++i) to[i] = column[order_[i]];
        }
    }

    /// `a_` is the inverse of G - D. Each block takes a part of its room, the Schur complement of G - D on it.
    void sweep(double barrier, Runtime& run) {
        for (Index b = 0; b < length(d_); ++b) {
            if (size() > 256) run.poll();
            const Index first = b * block_width;
            Square<double> room{};
            for (int i = 0; i < block_width; ++i) std::copy_n(&at(first, first + i), block_width, room[i].data());
            room = inverted(room, 1.0);
            Square<double> step{};
            Square<double> left{};
            for (int i = 0; i < block_width; ++i) {
                for (int j = 0; j < block_width; ++j) {
                    step[i][j] = (weight_[b] * room[i][j] - barrier * d_[b][i][j]) * (1 / (weight_[b] + barrier));
                    d_[b][i][j] += step[i][j];
                    left[i][j] = room[i][j] - step[i][j];
                }
            }
            const Square<double> core = times(times(step, inverted(left, 1.0)), room);
            columns_ = a_.segment(first * stride(), block_width * stride());
            for (Index row = 0; row < stride(); row += 2 * lanes)
                with_width<2>(ceil_div(stride() - row, lanes),
                              [&](auto height) { update<decltype(height)::value>(row, core); });
        }
    }

    /// Some rows of A += U core U', where U is `columns_`.
    template <int Height>
    void update(Index row, const Square<double>& core) {
        const Index step = stride();
        const double* u = columns_.data();
        std::array<std::array<Pack, block_width>, Height> scaled{};
        MULTISEL_DETAIL_UNROLL
        for (int k = 0; k < Height * block_width; ++k) {
            Pack& sum = scaled[k / block_width][k % block_width];
            MULTISEL_DETAIL_UNROLL
            for (int i = 0; i < block_width; ++i)
                sum = fused(load(u + i * step + row + k / block_width * lanes), splat(core[i][k % block_width]), sum);
        }
        double* a = a_.data() + row;
        for (const double* end = u + size(); u < end; ++u, a += step) {
            std::array<Pack, Height> sums;
            MULTISEL_DETAIL_UNROLL
            for (int h = 0; h < Height; ++h) sums[h] = load(a + h * lanes);
            MULTISEL_DETAIL_UNROLL
            for (int k = 0; k < Height * block_width; ++k)
                sums[k % Height] = fused(scaled[k % Height][k / Height], splat(u[k / Height * step]), sums[k % Height]);
            MULTISEL_DETAIL_UNROLL
            for (int h = 0; h < Height; ++h) store(a + h * lanes, sums[h]);
        }
    }

    bool well_conditioned() {
        inverses_.clear();
        for (const Square<double>& block : d_) {
            const Square<double>& inverse = inverses_.emplace_back(inverted(block, 1.0));
            // The pivots from the last place back are those of a Cholesky factor, so they also prove the block
            // definite.
            Square<double> rest = block;
            for (int k = block_width - 1; k >= 0; --k) {
                if (!(rest[k][k] > 0 && inverse[k][k] < most_inverse)) return false;
                for (int cell = 0; cell < k * k; ++cell)
                    rest[cell / k][cell % k] -= rest[cell / k][k] * rest[cell % k][k] / rest[k][k];
            }
        }
        return true;
    }

    /// By the power method, with G in `a_`.
    double largest_eigenvalue() {
        Vector v(size());
        Vector image(stride());
        for (Index j = 0; j < size(); ++j) v[j] = 1 + 0.5 * static_cast<double>(j % 3);
        double largest = 0;
        for (int pass = 0; pass < 4; ++pass) {
            image.setZero();
            add_product(Columns(a_.data(), stride(), size()), v.data(), 0, 1, 1, image.data(), 0);
            const double along = dot(image.data(), v.data(), size());
            for (Index j = 0; j < size(); ++j)
                v[j] =
                    dot(inverses_[j / block_width][j % block_width].data(), &image[j - j % block_width], block_width);
            largest = dot(image.data(), v.data(), size()) / along;
        }
        return std::max(0.05, largest - 1);
    }

    /// Whether G - D is definite, with G in `a_`.
    bool definite(Runtime& run) {
        for (Index j = 0; j < size(); ++j) {
            for (int i = 0; i < block_width; ++i)
                at(j - j % block_width + i, j) -= d_[j / block_width][j % block_width][i];
        }
        for (Index j = size() - 1; j >= 0; --j) {
            if (j > 256) run.poll();
            if (!(at(j, j) > 1e-10)) return false;
            eliminate_matrix(a_.data(), stride(), a_.data(), stride(), j);
        }
        return true;
    }

    /// Backs off from the rounding of the proof. The mix starts with the columns independent of each other.
    void install(Node& node, const double* share) const {
        node.blocks.tiles.resize(ceil_div(length(d_), lanes));
        for (Index b = 0; b < length(node.blocks.tiles) * lanes; ++b) {
            BlockSplit::Tile& tile = node.blocks.tiles[b / lanes];
            for (auto& mix : tile.mix) mix[b % lanes] = 1;
            for (int i = 0; i < block_width; ++i) {
                const Index k = b * block_width + i;
                const double z = k < node.m ? std::clamp(share[order_[k]], 0.0, 1.0) : 0.0;
                for (int s = 0; s < block_subsets; ++s) tile.mix[s][b % lanes] *= holds(s, i) ? z : 1 - z;
                for (int j = 0; j < block_width; ++j)
                    tile.d[i][j][b % lanes] = k < size() ? d_[b][i][j] * (1 - 1e-5) : i == j ? 1.0 : 0.0;
                if (k < node.m) node.slot[order_[k]] = BlockSplit::slot(b, i);
            }
        }
    }

    Indices order_;  ///< The columns, block after block, and then -1 for each empty place.
    std::vector<Square<double>> d_;
    std::vector<Square<double>> inverses_;
    std::vector<double> weight_;
    Matrix ties_;  ///< Squared correlations.
    Vector pull_;
    Vector columns_;
    Vector a_;
};

}  // namespace multisel::detail
