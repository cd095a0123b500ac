// The features that a method selects on some rows, when it is held to a size.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "multisel/core/detail/ranking.hpp"
#include "multisel/resampling/detail/factors.hpp"
#include "multisel/resampling/detail/growing_cap.hpp"
#include "multisel/resampling/detail/loop.hpp"

namespace multisel::detail {

class Picker {
public:
    Picker(const Method& method, const Resample& resample, Index size)
        : method_(method), resample_(resample), size_(size - static_cast<Index>(resample.lost())), asked_(size) {}

    /// In no particular order.
    Indices features() const {
        return method_.kind == Kind::ridge       ? by_ridge()
               : method_.kind == Kind::sizes     ? by_subset()
               : method_.kind == Kind::penalties ? by_penalty()
               : method_.counted                 ? by_stepwise()
               : method_.capped                  ? along(resample_.fit(grid(), size_))
                                                 : by_steps();
    }

private:
    using Kind = Method::Kind;

    const Vector* grid() const { return method_.grid ? &*method_.grid : nullptr; }

    /// The largest support before the first that is too large. Sets `passed` if there is such a one.
    Indices along(const Path& path, bool* passed = nullptr) const {
        Indices best;
        for (Index k = 0; k < path.size(); ++k) {
            Indices here = support_at(path, method_, k);
            if (method_.terms(here) > size_) {
                if (passed != nullptr) *passed = true;
                if (method_.simplest_first) break;
            } else if (method_.terms(here) >= method_.terms(best)) {
                best = std::move(here);
            }
        }
        return best;
    }

    /// Counted as one feature each, factors of noise would be selected on every half.
    Indices unpaid() const {
        Runtime run(resample_.request().threads());
        return unpaid_factors(method_, resample_.data(), run);
    }

    Indices by_stepwise() const {
        return along(as_path(resample_.result(nullptr, size_, nullptr, unpaid()), resample_.data().y->cols()));
    }

    /// Where fewer features fit exactly, the rest of the subset would be the lowest indices, on every half. So then,
    /// and where the size is out of reach, this takes the smallest subset that fits as well as any.
    Indices by_subset() const {
        const Indices exclude = unpaid();
        const auto search = [&](const Vector& sizes) {
            return std::get<Subsets>(resample_.result(&sizes, {}, nullptr, exclude));
        };
        const Subsets found = search(Vector::Constant(1, as_double(asked_)));
        const SizeResult& last = found.detail_state.results.back();
        bool padded = last.size < size_;
        for (Index t = 0; t < last.scaled_rss.size(); ++t)
            padded = padded || last.scaled_rss[t] <= found.detail_state.target_sets[t].floor();
        if (!padded) return found.compact(last.size).support();
        const Index least = method_.terms(method_.stage.include);
        const Subsets all = search(Vector::LinSpaced(asked_ - least + 1, as_double(least), as_double(asked_)));
        return joined_model(all, chosen_sizes(all.detail_state,
                                              [](const FitSummary& fit, const Vector& rss, const Vector& coefs) {
                                                  return select_within(0, fit, rss, coefs);
                                              }))
            .support();
    }

    Indices by_steps() const {
        Request request = resample_.request();
        Indices out;
        GrowingCap{2 * size_ + 8, 4}.until([&](Index steps) {
            request.steps = steps;
            const Path path = as_path(method_.fit(resample_.data(), request), 1);
            bool passed = false;
            out = along(path, &passed);
            return passed || path.status != "max_steps" || 2 * path.size() < steps;
        });
        return out;
    }

    /// The default grid may step over the size, or end before it. It is then refined, or extended.
    Indices by_penalty() const {
        constexpr int most_grids = 4;
        constexpr Index finer = 12;
        Index widest = 1;
        std::map<Index, Index> widths;
        for (const Index label : method_.stage.groups) widest = std::max(widest, ++widths[label]);
        Path path = resample_.fit(grid(), size_ * widest);
        double step = path.size() > 1 ? path.params[1] / path.params[0] : 0.95;
        Indices best;
        for (int round = 1;; ++round) {
            bool passed = false;
            Indices here = along(path, &passed);
            if (method_.terms(here) >= method_.terms(best)) best = std::move(here);
            if (method_.grid || method_.terms(best) == size_ || round == most_grids || path.status == "not_converged")
                return best;
            Index last = 0;
            while (last + 1 < path.size() && method_.terms(support_at(path, method_, last + 1)) <= size_) ++last;
            const bool over = passed || path.status == "max_features";
            if (over) step = std::pow(step, 1.0 / finer);
            const Index count = over ? finer : 50;
            const Vector alphas = log_grid(path.params[last], path.params[last] * std::pow(step, count), count + 1);
            const CompactModel start = point_of(path, last);
            path = resample_.fit(&alphas, size_ * widest, &start);
        }
    }

    /// A ridge keeps every feature. These are the included ones, and the largest standardized coefficients at the least
    /// leave-one-out error.
    Indices by_ridge() const {
        Request request = resample_.request();
        request.grid = grid();
        const RidgePath path = std::get<RidgePath>(method_.fit(resample_.data(), request));
        const double* errors = path.loo_error.data();
        const CompactModel model = point_of(path, std::min_element(errors, errors + path.size()) - errors);
        Vector inverse = path.detail_state.y_spread;
        for (double& spread : inverse) spread = spread > 0 ? 1 / spread : 0.0;
        Vector strength =
            row_squares(scale_cols(scale_rows(model.values, take(path.detail_state.x_spread, model.rows)), inverse));
        const Indices& included = *request.include;
        for (Index k = 0; k < strength.size(); ++k) {
            if (std::binary_search(included.begin(), included.end(), model.rows[k])) strength[k] = infinity;
        }
        Indices order = nonzero_rows(model.values);
        rank_by(order, [&](Index k) { return strength[k]; });
        order.resize(std::min(size_, length(order)));
        for (Index& k : order) k = model.rows[k];
        return order;
    }

    const Method& method_;
    const Resample& resample_;
    Index size_;  ///< Less the forced terms that are constant on these rows.
    Index asked_;
};

}  // namespace multisel::detail
