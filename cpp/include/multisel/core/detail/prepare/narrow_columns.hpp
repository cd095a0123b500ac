// The prepared columns of a narrow X, which is never copied.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "multisel/core/detail/prepare/narrow_products.hpp"

namespace multisel::detail {

/// Column j is the stored one less its mean, times its factor and the roots of the rows' shares; less `common` times
/// its column of `offset`, as in SparseColumns.
class NarrowColumns {
public:
    Matrix offset;
    Matrix common;

    /// Checks X, in one pass, and leaves its statistics in `stats`.
    NarrowColumns(const Features& x, const RowWeights& rows, bool centre, std::vector<ColumnStats>& stats, Runtime& run)
        : offset(0, x.cols()),
          common(padded(rows.count), 0),
          reader_(x, rows, centre),
          means_(x.cols()),
          factors_(x.cols()),
          fills_(x.cols()) {
        stats.resize(x.cols());
        const Index width = reader_.width(1);
        run.parallel_for(ceil_div(cols(), width), product(x.rows(), cols()), [&](Index piece) {
            reader_.describe(piece * width, std::min(width, cols() - piece * width), &stats[piece * width],
                             &fills_[piece * width]);
        });
        require_finite(x, "X", 0, reader_.rows(), stats);
        for (Index j = 0; j < cols(); ++j) {
            means_[j] = stats[j].mean;
            factors_[j] = stats[j].rms > 0 ? 1 / stats[j].rms : 0.0;
        }
    }

    Index rows() const { return common.rows(); }
    Index cols() const { return means_.size(); }
    bool by_rows() const { return reader_.x().detail_by_rows(); }

    void scale(Index j, double factor) {
        factors_[j] *= factor;
        offset.col(j) *= factor;
        if (const auto at = filled_in_.find(j); at != filled_in_.end()) at->second *= factor;
    }

    void clear(Index j) {
        scale(j, 0);
        filled_in_.erase(j);
    }

    /// Replaces column j by a dense one.
    void fill_in(Index j, const Matrix& full) {
        clear(j);
        filled_in_[j] = full;
    }

    /// Takes more directions out of the columns, which have the coordinates `along` them.
    void subtract_too(const Matrix& directions, const Matrix& along) {
        common.conservativeResize(Eigen::NoChange, common.cols() + directions.cols());
        common.rightCols(directions.cols()) = directions;
        offset = stacked(offset, along);
    }

    /// Copies of the stored numbers of a list of columns, a `gathered_piece` in each. Empty unless X is stored by rows,
    /// and they are read faster from such copies.
    using Gathered = std::vector<Features>;

    /// With a `run`, its threads share the work. `kept` gets what was gathered for these columns.
    Matrix dense(const Indices& some, Runtime* run = nullptr, Gathered* kept = nullptr) const {
        if (length(some) > 64)
            require_memory(product(rows(), some.size()), "a dense copy of the chosen features", "choose fewer");
        Matrix out(rows(), length(some));
        prefer_huge_pages(out);
        const Index pieces = ceil_div(length(some), gathered_piece);
        if (kept != nullptr) kept->assign(reader_.x().detail_gathers() ? pieces : 0, reader_.x());
        const auto write_piece = [&](Index piece) {
            const Index first = piece * gathered_piece;
            const Indices own(some.begin() + first, some.begin() + std::min(length(some), first + gathered_piece));
            std::optional<Features> stored;
            if (reader_.x().detail_gathers()) stored = reader_.x().detail_gathered(own);
            write(own, stored, out, first);
            if (kept != nullptr && stored) (*kept)[piece] = *std::move(stored);
        };
        if (run != nullptr) run->parallel_for(pieces, as_double(out.size()), write_piece);
        for (Index piece = 0; run == nullptr && piece < pieces; ++piece) write_piece(piece);
        return out;
    }

    /// Whether a product with this many others reads single columns faster than it would a copy of them.
    bool multiplies_singly(Index others, bool gathered = false) const {
        return reader_.multiplies_in_place(others) && (gathered || !by_rows());
    }

    /// out = X'B, into columns that lie `stride` apart. Where it `multiplies_singly`, `some` may list its columns,
    /// which may have been `gathered`.
    void cross_into(const Indices* some, const Columns& b, double* out, Index stride, Runtime& run,
                    const Gathered& gathered = {}) const {
        if (b.count == 0) return;
        const Matrix weights = reader_.on_callers_rows(b);
        const Vector totals = column_sums(weights);
        const Matrix along = cross(common, b, run);
        const Index width = !gathered.empty() ? gathered_piece : reader_.width(b.count);
        const Index all = some != nullptr ? length(*some) : cols();
        run.parallel_for(ceil_div(all, width), product(rows(), all, b.count), [&](Index piece) {
            const Index first = piece * width;
            const Index count = std::min(width, all - first);
            Matrix own = Matrix::Zero(padded(count), b.count);
            const Features& source = gathered.empty() ? reader_.x() : gathered[piece];
            if (some == nullptr) reader_.add_products(first, count, &fills_.coeffRef(first), weights, own, run);
            for (Index k = 0; k < count; ++k) {
                const Index j = some != nullptr ? (*some)[first + k] : first + k;
                const auto full = filled_in_.find(j);
                for (Index t = 0; t < b.count; ++t) {
                    if (some != nullptr)
                        source.detail_add_products({0, source.rows(), gathered.empty() ? j : k, 1, false},
                                                   &weights.coeffRef(0, t), &own(k, t));
                    out[first + k + t * stride] =
                        (full != filled_in_.end() ? dot(full->second.data(), b[t], rows())
                                                  : factors_[j] * (own(k, t) - means_[j] * totals[t])) -
                        dot(offset.data() + j * offset.rows(), along.data() + t * along.rows(), along.rows());
                }
            }
        });
    }

    /// Each column's sum of squares on some of the prepared rows, in a pass over those rows.
    Vector squares_on(const Indices& some, Runtime& run) const {
        Vector out = Vector::Zero(cols());
        if (some.empty()) return out;
        Indices wanted = some;
        for (Index& i : wanted) i = reader_.rows().source_row(i);
        const Vector roots = take(reader_.roots(), some);
        Matrix on_rows = Matrix::Zero(padded(length(some)), common.cols());
        on_rows.topRows(length(some)) = take_rows(common, some);
        constexpr Index width = 64;
        run.parallel_for(ceil_div(cols(), width), 4 * product(some.size(), cols()), [&](Index piece) {
            const Index first = piece * width;
            Matrix block = Matrix::Zero(on_rows.rows(), std::min(width, cols() - first));
            reader_.x().read(wanted, first, block.cols(), block.data(), block.rows());
            for (Index j = first; j < first + block.cols(); ++j) {
                auto own = block.col(j - first).head(roots.size());
                standardize_read(j, own.data(), roots);
                if (const auto at = filled_in_.find(j); at != filled_in_.end()) own = take(at->second, some);
            }
            add_product(on_rows, offset.middleCols(first, block.cols()), -1, block, run);
            out.segment(first, block.cols()) = column_squares(block);
        });
        return out;
    }

private:
    static constexpr Index gathered_piece = 128;

    /// Fills, centres and scales the values that were read of column j, one for each of the `roots`.
    void standardize_read(Index j, double* values, const Vector& roots) const {
        const Index count = roots.size();
        if (reader_.x().imputes())
            std::replace_if(values, values + count, [](double x) { return std::isnan(x); }, fills_[j]);
        const Pack mean = splat(means_[j]);
        const Pack factor = splat(factors_[j]);
        Index i = 0;
        for (; i + lanes <= count; i += lanes)
            store(values + i, (load(values + i) - mean) * factor * load(roots.data() + i));
        for (; i < count; ++i) values[i] = (values[i] - means_[j]) * factors_[j] * roots[i];
    }

    /// Into the columns of `out` from `first` on. Each is prepared while it is still in the cache.
    void write(const Indices& some, const std::optional<Features>& gathered, Matrix& out, Index first) const {
        const RowWeights& kept = reader_.rows();
        // From rows, neighbours are read together.
        const Index longest = !gathered && by_rows() ? 32 : 1;
        for (Index k = 0, read = 0; k < length(some); ++k) {
            const Index j = some[k];
            auto own = out.col(first + k);
            if (k == read) {
                for (++read; read < std::min(k + longest, length(some)) && some[read] == j + read - k;) ++read;
                (gathered ? *gathered : reader_.x()).read(kept.kept, gathered ? k : j, read - k, own.data(), rows());
            }
            std::fill(own.data() + kept.count, own.data() + rows(), 0.0);
            standardize_read(j, own.data(), reader_.roots());
            if (const auto at = filled_in_.find(j); at != filled_in_.end()) own = at->second;
            add_product(common, offset.data() + j * offset.rows(), offset.rows(), 1, -1, own.data(), rows());
        }
    }

    NarrowReader reader_;
    Vector means_;
    Vector factors_;
    Vector fills_;
    std::map<Index, Vector> filled_in_;  ///< The columns of which the covariates leave too little for an offset.
};

}  // namespace multisel::detail
