// X as people store it: any type of number, dense or sparse, with or without missing values.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>

#include "multisel/core/detail/linalg/simd.hpp"
#include "multisel/core/detail/linalg/widen.hpp"
#include "multisel/core/detail/ranges.hpp"

namespace multisel {

/// A view, which the methods read a block of columns at a time, straight into their one standardized copy or into
/// none. The data must outlive it.
class Features {
public:
    /// Any Eigen matrix or map that is stored, such as one of `std::int8_t`.
    template <class Stored, class = decltype(std::declval<const Stored&>().rowStride())>
    explicit Features(const Stored& x) : Features(dense(x.data(), x.rows(), x.cols(), x.rowStride(), x.colStride())) {}

    /// The steps count numbers. Where `masked`, which has the same steps, is true, there is a missing value.
    template <class Number>
    static Features dense(const Number* data, Index rows, Index cols, Index row_step, Index col_step,
                          const bool* masked = nullptr) {
        Features out(rows, cols, std::is_integral_v<Number> && masked == nullptr);
        out.reader_ = [=](const Indices& kept, Index first, Index count, double* to, Index height) {
            const Index size = kept.empty() ? rows : detail::length(kept);
            // Row-major input is turned in strips, so that both sides stay in the cache.
            const Index strip = row_step == 1 ? size : 32;
            for (Index top = 0; top < size; top += strip) {
                const Index end = std::min(size, top + strip);
                // The processor does not foresee a jump from row to row, so the next strip is asked for.
                for (Index i = end; col_step == 1 && i < std::min(size, end + strip); ++i) {
                    const Number* row = data + first + (kept.empty() ? i : kept[i]) * row_step;
                    for (Index j = 0; j < count; j += detail::per_cache_line<Number>) MULTISEL_DETAIL_PREFETCH(row + j);
                    MULTISEL_DETAIL_PREFETCH(row + count - 1);
                }
                for (Index j = 0; j < count; ++j) {
                    const Index at = (first + j) * col_step;
                    double* column = to + j * height;
                    if (kept.empty() && row_step == 1) {
                        detail::widen(data + at, size, column);
                    } else if (kept.empty()) {
                        for (Index i = top; i < end; ++i) column[i] = static_cast<double>(data[at + i * row_step]);
                    } else {
                        for (Index i = top; i < end; ++i)
                            column[i] = static_cast<double>(data[at + kept[i] * row_step]);
                    }
                    for (Index i = top; masked != nullptr && i < end; ++i) {
                        if (masked[at + (kept.empty() ? i : kept[i]) * row_step]) column[i] = detail::not_a_number;
                    }
                }
            }
        };
        if constexpr (sizeof(Number) < sizeof(double)) {
            const detail::Strided<Number> stored{data, masked, rows, row_step, col_step};
            out.by_rows_ = col_step == 1 && row_step != 1;
            out.bands_ = [stored](const detail::Band& band, double* to, Index stride) {
                stored.read(band, to, stride);
            };
            if constexpr (sizeof(Number) == 1) {
                if (masked != nullptr || (row_step != 1 && col_step != 1)) return out;
                out.sums_ = [stored](Index first, Index count, double* sums, double* squares) {
                    stored.add_sums(first, count, sums, squares);
                };
                if (detail::lanes <= 2) return out;
                out.products_ = [stored](const detail::Band& band, const double* weights, double* to) {
                    stored.add_products(band, weights, to);
                };
                if (!out.by_rows_) return out;
                out.gather_ = [stored](const Indices& columns, Features& to) {
                    const Index count = detail::length(columns);
                    const std::shared_ptr<void> copy(::operator new(stored.height * count),
                                                     [](void* bytes) { ::operator delete(bytes); });
                    auto* numbers = static_cast<Number*>(copy.get());
                    stored.gather(columns, numbers);
                    to = dense(numbers, stored.height, count, 1, stored.height);
                    to.copy_ = copy;
                };
            }
        }
        return out;
    }

    /// Compressed columns: column j has the entries from `starts[j]` to `starts[j + 1]`, in rising rows.
    template <class Number, class Position>
    static Features sparse(const Number* values, const Position* row_of, const Position* starts, Index rows,
                           Index cols) {
        Features out(rows, cols, std::is_integral_v<Number>);
        out.reader_ = [=](const Indices& kept, Index first, Index count, double* to, Index height) {
            const Index size = kept.empty() ? rows : detail::length(kept);
            for (Index j = 0; j < count; ++j) {
                const Position* begin = row_of + starts[first + j];
                const Position* end = row_of + starts[first + j + 1];
                const Position* at = begin;
                if (kept.empty()) {
                    std::fill_n(to + j * height, size, 0.0);
                    for (; at != end; ++at) to[j * height + *at] = static_cast<double>(values[at - row_of]);
                    continue;
                }
                for (Index i = 0, before = rows; i < size; ++i) {
                    const Index row = kept[i];
                    if (row < before) at = std::lower_bound(begin, end, row);
                    while (at != end && *at < row) ++at;
                    to[j * height + i] = at != end && *at == row ? static_cast<double>(values[at - row_of]) : 0.0;
                    before = row;
                }
            }
        };
        out.stored_ = static_cast<Index>(starts[cols] - starts[0]);
        out.entries_ = [=](Index j, Indices& own_rows, std::vector<double>& own_values) {
            own_rows.resize(starts[j + 1] - starts[j]);
            own_values.resize(own_rows.size());
            for (Index k = 0; k < detail::length(own_rows); ++k) {
                own_rows[k] = static_cast<Index>(row_of[starts[j] + k]);
                own_values[k] = static_cast<double>(values[starts[j] + k]);
            }
        };
        return out;
    }

    /// The same, with each missing value (NaN) filled by its column's mean over the rows that are fitted.
    Features imputed() const {
        Features out = *this;
        out.imputes_ = true;
        return out;
    }

    /// The same, with the listed columns taken for zeros whatever they hold. No method selects such a column.
    Features blanked(Indices columns) const {
        detail::sort(columns);
        Features out = *this;
        if (is_sparse()) {
            out.entries_ = [entries = entries_, columns](Index j, Indices& rows, std::vector<double>& values) {
                entries(j, rows, values);
                if (!std::binary_search(columns.begin(), columns.end(), j)) return;
                rows.clear();
                values.clear();
            };
        }
        out.sums_ = nullptr;
        out.products_ = nullptr;
        out.gather_ = nullptr;
        if (bands_) {
            out.bands_ = [bands = bands_, columns](const detail::Band& band, double* to, Index stride) {
                bands(band, to, stride);
                for (auto j = std::lower_bound(columns.begin(), columns.end(), band.first);
                     j != columns.end() && *j < band.first + band.count; ++j) {
                    for (Index i = 0; i < band.rows; ++i)
                        to[band.turned ? *j - band.first + i * stride : i + (*j - band.first) * stride] = 0;
                }
            };
        }
        out.reader_ = [reader = reader_, rows = rows_, columns = std::move(columns)](
                          const Indices& kept, Index first, Index count, double* to, Index height) {
            reader(kept, first, count, to, height);
            for (auto j = std::lower_bound(columns.begin(), columns.end(), first);
                 j != columns.end() && *j < first + count; ++j)
                std::fill_n(to + (*j - first) * height, kept.empty() ? rows : detail::length(kept), 0.0);
        };
        return out;
    }

    /// Not part of the interface: some of the columns, in the order given.
    Features detail_columns(const Indices& columns) const {
        Features out = *this;
        out.cols_ = detail::length(columns);
        out.bands_ = nullptr;
        out.products_ = nullptr;
        out.gather_ = nullptr;
        out.reader_ = [reader = reader_, columns](const Indices& kept, Index first, Index count, double* to,
                                                  Index height) {
            for (Index k = 0, run = 1; k < count; k += run) {
                for (run = 1; k + run < count && columns[first + k + run] == columns[first + k] + run;) ++run;
                reader(kept, columns[first + k], run, to + k * height, height);
            }
        };
        if (!is_sparse()) return out;
        out.entries_ = [entries = entries_, columns](Index j, Indices& rows, std::vector<double>& values) {
            entries(columns[j], rows, values);
        };
        out.stored_ = 0;
        Indices rows;
        std::vector<double> values;
        for (const Index j : columns) {
            entries_(j, rows, values);
            out.stored_ += detail::length(rows);
        }
        return out;
    }

    Index rows() const { return rows_; }
    Index cols() const { return cols_; }
    bool imputes() const { return imputes_; }
    bool surely_finite() const { return finite_; }
    bool is_sparse() const { return static_cast<bool>(entries_); }
    Index stored_entries() const { return is_sparse() ? stored_ : rows_ * cols_; }

    /// The rows and the values that column j of a sparse X stores.
    void read_entries(Index j, Indices& rows, std::vector<double>& values) const { entries_(j, rows, values); }

    /// Copies `count` columns from `first` on, missing values included, to columns that lie `height` apart. An empty
    /// `kept` is all the rows.
    void read(const Indices& kept, Index first, Index count, double* to, Index height) const {
        reader_(kept, first, count, to, height);
    }

    // Not part of the interface: a dense X of narrow numbers is also read in bands, in the order of its storage.
    bool detail_is_narrow() const { return static_cast<bool>(bands_); }
    bool detail_by_rows() const { return by_rows_; }
    void detail_read_band(const detail::Band& band, double* to, Index stride) const { bands_(band, to, stride); }

    /// Adds some columns' sums and sums of squares. Returns false if they are not bytes, which are summed exactly.
    bool detail_sum_whole_numbers(Index first, Index count, double* sums, double* squares) const {
        if (sums_) sums_(first, count, sums, squares);
        return static_cast<bool>(sums_);
    }

    /// With wide registers, bytes are multiplied by a vector as fast as they can be read, and need no copy of a band.
    bool detail_multiplies() const { return static_cast<bool>(products_); }
    void detail_add_products(const detail::Band& band, const double* weights, double* to) const {
        products_(band, weights, to);
    }

    /// Such bytes, if they are stored by rows, give a copy of some columns that is stored by columns.
    bool detail_gathers() const { return static_cast<bool>(gather_); }
    Features detail_gathered(const Indices& columns) const {
        Features out(0, 0, true);
        gather_(columns, out);
        return out;
    }

private:
    Features(Index rows, Index cols, bool finite) : rows_(rows), cols_(cols), finite_(finite) {}

    Index rows_;
    Index cols_;
    bool finite_;
    bool imputes_ = false;
    std::function<void(const Indices&, Index, Index, double*, Index)> reader_;
    std::function<void(Index, Indices&, std::vector<double>&)> entries_;
    Index stored_ = 0;
    std::function<void(const detail::Band&, double*, Index)> bands_;
    std::function<void(Index, Index, double*, double*)> sums_;
    std::function<void(const detail::Band&, const double*, double*)> products_;
    std::function<void(const Indices&, Features&)> gather_;
    std::shared_ptr<void> copy_;  ///< The numbers, if they were gathered.
    bool by_rows_ = false;
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
