// What a subset leaves of the blocks of G and H that belong to the listed groups.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/posterior/detail/model/candidates.hpp"
#include "multisel/posterior/detail/model/ridge_fit.hpp"

namespace multisel::detail {

/// As Remainders are for single features. So a group's gain costs as little with a large subset as with a small one.
class GroupBlocks {
public:
    /// The lower triangles, row by row and one group after another.
    ForBoth<Vector> entries;

    /// Adds sign * u u' to the blocks of one matrix, where u is a combination of some columns of listed products.
    void add(int which, const Context& context, const double* const* columns, const double* factors, Index count,
             double sign) {
        const Candidates& listed = context.candidates;
        along_.setZero(length(listed.columns) - listed.singles);
        for (Index k = 0; k < count; ++k)
            add_scaled(along_.data(), factors[k], columns[k] + listed.singles, along_.size());
        const double* u = along_.data();
        double* entry = entries[which].data();
        for (const Index width : listed.group_widths) {
            for (Index i = 0; i < width; ++i) {
                const double factor = sign * u[i];
                for (Index j = 0; j <= i; ++j) *entry++ += factor * u[j];
            }
            u += width;
        }
    }

    /// Writes what each group would add to the log likelihood. Returns the work.
    double gains(const Context& context, double scale, Vector& out) const {
        const ScaledTargets& targets = context.targets;
        std::vector<double> room;
        out.resize(length(context.candidates.group_widths));
        double work = 0;
        for (Index k = 0, start = 0; k < out.size(); ++k) {
            const Index width = context.candidates.group_widths[k];
            out[k] =
                (targets.power - targets.count) / 2 * log_determinant(&entries[0].coeffRef(start), width, scale, room) -
                targets.power / 2 * log_determinant(&entries[1].coeffRef(start), width, scale, room);
            start += width * (width + 1) / 2;
            work += product(width, width + 8, width + 16) + 300;
        }
        return work;
    }

private:
    /// Of I + block / scale, by the factors L D L'. Rounding must not take a pivot under 1.
    static double log_determinant(const double* block, Index width, double scale, std::vector<double>& room) {
        constexpr double large = 1e200;
        room.resize(width * (width + 3) / 2);
        double* inverses = room.data();
        double* row = inverses + width;
        double logs = 0;
        double running = 1;
        for (Index i = 0; i < width; block += ++i, row += i) {
            const double* above = inverses + width;
            for (Index j = 0; j < i; above += ++j) row[j] = block[j] - dot(row, above, j);
            double pivot = block[i];
            for (Index j = 0; j < i; ++j) {
                pivot -= square(row[j]) * inverses[j];
                row[j] *= inverses[j];
            }
            pivot = std::max(pivot, 0.0) + scale;
            inverses[i] = 1 / pivot;
            running *= pivot / scale;
            if (running > large) logs += std::log(std::exchange(running, 1.0));
        }
        return logs + std::log(running);
    }

    Vector along_;
};

}  // namespace multisel::detail
