// A face of the SVS constraint, and least squares on it.
//
// On a face each active row j has a level z_j. Its cells are either held at +-z_j, or free. Each block
// keeps a Cholesky factor of the Hessian on its free cells. Eliminating those leaves a matrix M in the
// levels, whose factor changes by rank one when a cell is held or freed.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/svs/detail/certificate.hpp"

namespace multisel::detail {

class Face {
public:
    /// A change of the point within the face.
    struct Move {
        Matrix w;
        Vector z;
    };

    explicit Face(const Loss& loss) : loss_(&loss), blocks_(loss.blocks()) {
        point_.w = sign_ = Matrix(0, loss.problem().q());
    }

    /// The face near `start` on which the cells with a non-zero `sign` are held. Rows and free cells
    /// that would make it singular are zeroed or held, so the point stays feasible.
    Face(const Loss& loss, const SvsPoint& start, const Matrix& sign)
        : loss_(&loss), point_(start), sign_(sign), blocks_(loss.blocks()) {
        z_ = row_maxima(start.w);
        for (Index t = 0; t < sign_.cols(); ++t) {
            loss.run().poll();
            for (Index i = 0; i < size(); ++i) {
                if (sign_(i, t) == 0 && !extend_block(i, t)) sign_(i, t) = start.w(i, t) < 0 ? -1 : 1;
            }
        }
        snap();
        while (!rebuild()) {
            Index least = 0;
            z_.minCoeff(&least);
            for (Index t = 0; t < sign_.cols(); ++t) {
                if (sign_(least, t) == 0) shrink_block(least, t, 1);
            }
            erase_row(least);
        }
    }

    Index size() const { return length(point_.rows); }
    const SvsPoint& point() const { return point_; }
    const Vector& levels() const { return z_; }
    const Matrix& signs() const { return sign_; }

    void advance(const Move& move, double share) {
        point_.w += share * move.w;
        for (Index i = 0; i < z_.size(); ++i) z_[i] = std::max(z_[i] + share * move.z[i], 0.0);
        snap();
    }

    /// The move after which the gradient `c` (on the active rows) vanishes on the free cells, and its
    /// signed sum over each row's held cells is `price`.
    Move toward(const Matrix& c, double price) const {
        Move out;
        out.z = mapped(row_sums(Matrix(c - curvature(solve_free(c, 0))).cwiseProduct(sign_)),
                       [&](double pull) { return pull - price; });
        level_factor_.solve_normal(out.z.data());
        out.w = scale_rows(sign_, out.z);
        out.w += solve_free(c - curvature(out.w), 0);
        return out;
    }

    /// How far `c` is from what `toward` aims at.
    double error(const Matrix& c, double price) const {
        if (size() == 0) return 0;
        const Vector pulls = row_sums(c.cwiseProduct(sign_));
        return std::max(
            max_over(size(), [&](Index i) { return std::abs(pulls[i] - price); }),
            max_over(c.size(), [&](Index cell) { return std::abs(c(cell) * (1 - std::abs(sign_(cell)))); }));
    }

    /// Adds a row at level zero with every cell held. Returns false, unchanged, if it is dependent.
    bool add_row(Index feature, const Vector& sign) {
        const Index i = size();
        point_.rows.push_back(feature);
        point_.w.conservativeResizeLike(Matrix::Zero(i + 1, sign.size()));
        sign_.conservativeResize(i + 1, Eigen::NoChange);
        sign_.row(i) = sign;
        z_.conservativeResizeLike(Vector::Zero(i + 1));
        Vector column = level_column(i);
        const double diagonal = column[i];
        if (!level_factor_.border(column.data(), diagonal, singular * diagonal)) {
            erase_row(i);
            return false;
        }
        count_update();
        return true;
    }

    void remove_row(Index i) {
        for (Index t = 0; t < sign_.cols(); ++t) {
            if (sign_(i, t) == 0) hold(i, t, 1);
        }
        if (sound()) level_factor_.remove(i);
        erase_row(i);
        count_update();
    }

    void hold(Index i, Index t, double sign) {
        shrink_block(i, t, sign);
        snap();
        if (!sound() || !level_factor_.update(level_change(i, t), 1, 0)) rebuild();
        count_update();
    }

    /// Frees a held cell. Returns false, unchanged, if it is dependent.
    bool release(Index i, Index t) {
        if (count_nonzero(sign_.row(i)) < 2) return false;
        const Vector change = level_change(i, t);
        if (!extend_block(i, t)) return false;
        if (!level_factor_.update(change, -1, singular)) {
            shrink_block(i, t, sign_(i, t));
            return false;
        }
        sign_(i, t) = 0;
        count_update();
        return true;
    }

    /// Factors the levels afresh. Returns false, unchanged, if they are fresh already or have no factor.
    bool refresh() {
        if (updates_ == 0) return false;
        Triangle updated = level_factor_;
        if (rebuild()) return true;
        level_factor_ = std::move(updated);
        return false;
    }

    /// Whether the levels have a factor. Only rounding on a nearly singular face can lose it.
    bool sound() const { return level_factor_.size() == size(); }

private:
    using Cell = std::pair<Index, Index>;  ///< Position among the active rows, and target.

    struct Block {
        std::vector<Cell> cells;
        Triangle factor;
    };

    /// A squared pivot under this share of its diagonal is the rounding of the cross-products.
    static constexpr double singular = 2e-14;

    Index width() const { return loss_->block_width(); }
    Index first_target(Index t) const { return t - t % width(); }

    void snap() {
        for (Index t = 0; t < sign_.cols(); ++t) {
            for (Index i = 0; i < size(); ++i)
                point_.w(i, t) = sign_(i, t) != 0 ? sign_(i, t) * z_[i] : std::clamp(point_.w(i, t), -z_[i], z_[i]);
        }
    }

    /// The Hessian on the active rows, applied to `v`.
    Matrix curvature(const Matrix& v) const {
        const Columns x(loss_->problem().x.values, point_.rows);
        return cross(x, loss_->weigh(combine(x, v, loss_->run())), loss_->run());
    }

    /// The fit of a coefficient of 1 in one cell, on that cell's block.
    Matrix unit_fit(Index i, Index t) const {
        Matrix fit = Matrix::Zero(loss_->problem().height(), width());
        fit.col(t % width()) = loss_->problem().x.values.col(point_.rows[i]);
        return fit;
    }

    static Vector gather(const Block& block, const Matrix& from, Index first) {
        Vector out(length(block.cells));
        for (Index k = 0; k < out.size(); ++k) out[k] = from(block.cells[k].first, block.cells[k].second - first);
        return out;
    }

    /// Solves on the free cells of whole blocks, from target `first` on. Held cells get zero.
    Matrix solve_free(const Matrix& right, Index first) const {
        Matrix out = Matrix::Zero(right.rows(), right.cols());
        for (Index t = first; t < first + right.cols(); t += width()) {
            const Block& block = blocks_[t / width()];
            Vector x = gather(block, right, first);
            block.factor.solve_normal(x.data());
            for (Index k = 0; k < x.size(); ++k) out(block.cells[k].first, block.cells[k].second - first) = x[k];
        }
        return out;
    }

    /// The gradient on the active rows that is left of a fit once the free cells have answered it. On
    /// spectra they answer with huge coefficients, whose error a second pass through the rows removes.
    Matrix reduced(Matrix fit, Index first) const {
        const Columns x(loss_->problem().x.values, point_.rows);
        const double size = fit.norm();
        Matrix gradient = cross(x, loss_->weigh(fit, first), loss_->run());
        for (int pass = 0; pass < 3; ++pass) {
            const Matrix answer = solve_free(gradient, first);
            add_product(x, answer, -1, fit, loss_->run());
            gradient = cross(x, loss_->weigh(fit, first), loss_->run());
            if (SvsPoint{point_.rows, answer}.weight(loss_->problem().x.norm) < (pass == 0 ? 100 : 1e-3) * size) break;
        }
        return gradient;
    }

    Vector level_column(Index i) const {
        return row_sums(
            reduced(times(loss_->problem().x.values.col(point_.rows[i]), sign_.row(i)), 0).cwiseProduct(sign_));
    }

    /// Freeing the held cell (i, t) takes the outer product of this vector from M.
    Vector level_change(Index i, Index t) const {
        const Matrix v = reduced(unit_fit(i, t), first_target(t));
        return row_sums(v.cwiseProduct(sign_.middleCols(first_target(t), width()))) / std::sqrt(v(i, t % width()));
    }

    bool extend_block(Index i, Index t) {
        Block& block = blocks_[t / width()];
        if (length(block.cells) >= width() * loss_->problem().rank_limit()) return false;
        const Columns x(loss_->problem().x.values, point_.rows);
        const Matrix products = cross(x, loss_->weigh(unit_fit(i, t), first_target(t)), loss_->run());
        Vector column = gather(block, products, first_target(t));
        const double diagonal = products(i, t % width());
        if (!block.factor.border(column.data(), diagonal, singular * diagonal)) return false;
        block.cells.emplace_back(i, t);
        return true;
    }

    void shrink_block(Index i, Index t, double sign) {
        Block& block = blocks_[t / width()];
        const auto at = std::find(block.cells.begin(), block.cells.end(), Cell{i, t});
        block.factor.remove(at - block.cells.begin());
        block.cells.erase(at);
        sign_(i, t) = sign;
    }

    /// Forgets a row whose cells are all held.
    void erase_row(Index i) {
        Indices kept = index_range(0, size());
        kept.erase(kept.begin() + i);
        point_.rows.erase(point_.rows.begin() + i);
        point_.w = take_rows(point_.w, kept);
        sign_ = take_rows(sign_, kept);
        z_ = take(z_, kept);
        for (Block& block : blocks_) {
            for (Cell& cell : block.cells) cell.first -= cell.first > i ? 1 : 0;
        }
    }

    /// Forms and factors M afresh. Returns false if it is singular.
    bool rebuild() {
        Matrix m(size(), size());
        loss_->run().parallel_for(size(), product(size(), sign_.size(), loss_->problem().height()),
                                  [&](Index i) { m.col(i) = level_column(i); });
        updates_ = 0;
        return level_factor_.factor(m, singular, loss_->run());
    }

    /// Rebuilds before the rounding of the updates can add up.
    void count_update() {
        if (++updates_ > 32 + 2 * size()) refresh();
    }

    const Loss* loss_;
    SvsPoint point_;
    Vector z_;
    Matrix sign_;  ///< +-1 for a held cell, 0 for a free one.
    std::vector<Block> blocks_;
    Triangle level_factor_;
    Index updates_ = 0;
};

}  // namespace multisel::detail
