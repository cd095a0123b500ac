// An orthogonal change of the prepared rows, after which a random effect's coordinates are independent.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "multisel/core/detail/rows/kinship_matrix.hpp"

namespace multisel::detail {

/// For a kinship, it is U'. For groups, it reflects each group's mean onto its first row, and needs no matrix.
class RowRotation {
public:
    Vector values;  ///< The effect's variance in each coordinate, padded.

    RowRotation() = default;

    explicit RowRotation(std::shared_ptr<const Eigensystem> system)
        : values(Vector::Zero(padded(system->size()))), system_(std::move(system)) {
        values.head(system_->size()) = system_->values;
    }

    /// `groups` number the prepared rows' groups from zero. A row with a count of zero is left as it is.
    RowRotation(Indices groups, const Vector& counts)
        : values(Vector::Zero(padded(length(groups)))),
          groups_(std::move(groups)),
          counts_(counts),
          reflectors_(counts.cwiseSqrt()) {
        firsts_.assign(*std::max_element(groups_.begin(), groups_.end()) + 1, -1);
        for (Index i = 0; i < length(groups_); ++i) {
            if (counts[i] == 0) continue;
            if (firsts_[groups_[i]] < 0) firsts_[groups_[i]] = i;
            values[firsts_[groups_[i]]] += counts[i];
        }
        for (Index i = 0; i < length(groups_); ++i) {
            const Index first = firsts_[groups_[i]];
            if (counts[i] == 0) continue;
            const double total = std::sqrt(values[first]);
            reflectors_[i] =
                (reflectors_[i] / total + (i == first ? 1 : 0)) / std::sqrt(1 + std::sqrt(counts[first]) / total);
        }
    }

    bool empty() const { return values.size() == 0; }
    bool by_groups() const { return !groups_.empty(); }
    const Indices& groups() const { return groups_; }
    const Indices& firsts() const { return firsts_; }  ///< Of each group.

    /// For groups: the rotation of the other rows alone.
    RowRotation without(const Indices& rows) const {
        Vector counts = counts_;
        for (const Index i : rows) counts[i] = 0;
        return {groups_, counts};
    }

    void rotate(Matrix& columns, Runtime& run) const { apply(columns, false, run); }
    void unrotate(Matrix& columns, Runtime& run) const { apply(columns, true, run); }

private:
    void apply(Matrix& columns, bool back, Runtime& run) const {
        constexpr Index block = 1200;
        for (Index first = 0; system_ && first < columns.cols(); first += block) {
            const Index n = system_->size();
            const Index count = std::min(block, columns.cols() - first);
            if (back) {
                columns.middleCols(first, count) = combine(system_->vectors, columns.block(0, first, n, count), run);
            } else {
                columns.block(0, first, n, count) = cross(system_->vectors, Columns(columns).slice(first, count), run);
            }
        }
        if (!by_groups()) return;
        run.parallel_for(columns.cols(), 4 * as_double(columns.size()), [&](Index j) {
            Vector sums = Vector::Zero(length(firsts_));
            for (Index i = 0; i < length(groups_); ++i) sums[groups_[i]] += reflectors_[i] * columns(i, j);
            for (Index i = 0; i < length(groups_); ++i) columns(i, j) -= reflectors_[i] * sums[groups_[i]];
        });
    }

    std::shared_ptr<const Eigensystem> system_;
    Indices groups_;
    Vector counts_;
    Vector reflectors_;  ///< v, for each group's I - vv'.
    Indices firsts_;
};

}  // namespace multisel::detail
