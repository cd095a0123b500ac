// What stability selection and the split test share: selections on halves of the rows, counted by band.
#pragma once

#include <algorithm>
#include <map>

#include "multisel/resampling/detail/dealer.hpp"
#include "multisel/resampling/detail/fold_moments.hpp"
#include "multisel/resampling/detail/pick.hpp"
#include "multisel/resampling/evidence_types.hpp"

namespace multisel::detail {

class Halving {
public:
    Halving(const Method& method, const Data& data, Index size, const HalvingOptions& options, Runtime& run)
        : method_(with_coded_factors(method, data)), data_(data), size_(size), options_(options), run_(run) {
        require(data.moments == nullptr, "resampling needs the rows of X and Y; a Moments does not hold them");
        require_data(data, method.stage);
        require_finite(Features(*data.y), "Y", 0, data.y->cols(), method.stage.missing_y);
        const Index p = data.features();
        const Index units = method.terms(index_range(0, p));
        const Index forced = method.terms(checked_columns("include", method.stage.include, p));
        require(size >= 1 && size <= units, "size must be from 1 to the ", units,
                method.stage.groups.empty() ? " features" : " groups", "; found ", size);
        require(size >= forced, "size must be at least the ", forced, " that include forces in; found ", size);
        require(!method.cap && !(method.kind == Method::Kind::sizes && method.grid),
                "size takes the place of max_features and of sizes; leave those out");
        number_bands();
        find_candidates();
    }

    Index band(Index j) const { return band_[j]; }
    Index bands() const { return length(reported_); }
    bool reported(Index b) const { return reported_[b] != 0; }

    /// The bands that a fit may select or not: those that vary, and are neither forced nor excluded.
    Index candidates() const { return std::count(free_.begin(), free_.end(), 1); }

    /// How many of those a fit selects: `size` where that is a limit, and else on average.
    double free_size() const {
        double sum = 0;
        Index most = 0;
        for (const Indices& features : picked_) {
            const Indices own = bands_of(features);
            const Index count = std::count_if(own.begin(), own.end(), [&](Index b) { return free_[b] != 0; });
            sum += as_double(count);
            most = std::max(most, count);
        }
        const Index limit = size_ - method_.terms(method_.stage.include);
        return options_.bands.empty() && most <= limit ? as_double(limit) : sum / as_double(picked_.size());
    }

    /// Sorted and distinct.
    Indices bands_of(Indices features) const {
        for (Index& j : features) j = band_[j];
        return checked_columns("bands", std::move(features), bands());
    }

    /// The share of the fits that selected the bands of all these features.
    double share_holding(const Indices& features) const {
        const Indices wanted = bands_of(features);
        const auto holds_all = [&](const Indices& picked) {
            const Indices own = bands_of(picked);
            return std::includes(own.begin(), own.end(), wanted.begin(), wanted.end());
        };
        return as_double(std::count_if(picked_.begin(), picked_.end(), holds_all)) / as_double(picked_.size());
    }

    /// Draws `count` halves, in complementary pairs.
    std::vector<Holdout> draw(Index count) const {
        std::vector<Holdout> out = Dealer(method_, data_, options_).halves(ceil_div(count, 2));
        out.resize(count);
        return out;
    }

    /// Selects on each half, and calls `after(k, features, runtime)` on the thread that did.
    void select(const std::vector<Holdout>& splits,
                const FunctionRef<void(Index, const Indices&, Runtime&)>& after = {}) {
        picked_.resize(splits.size());
        each_resample(method_, data_, splits, "the halves", run_, [&](Index k, const Resample& rows) {
            Runtime own(rows.request().threads());
            const std::optional<Condensed> condensed = condensed_for(method_, rows.data(), own);
            const Resample resample(method_, data_, splits[k], rows.request(), condensed ? &*condensed : nullptr);
            picked_[k] = Picker(method_, resample, size_).features();
            // A forced feature that is constant on this half is selected all the same.
            picked_[k].insert(picked_[k].end(), method_.stage.include.begin(), method_.stage.include.end());
            picked_[k] = checked_columns("include", std::move(picked_[k]), data_.features());
            if (after) after(k, picked_[k], own);
        });
    }

    /// `kept(band, frequency)` says which bands are in the support.
    Selections report(const FunctionRef<bool(Index, double)>& kept) const {
        const Index p = data_.features();
        const auto fits = as_double(picked_.size());
        Indices votes(bands());
        Indices own_votes(p);
        Selections out{Vector::Zero(p), {}, {}, Indices(p, -1), 0};
        for (const Indices& features : picked_) {
            for (const Index j : features) ++own_votes[j];
            for (const Index b : bands_of(features)) ++votes[b];
        }
        Indices leader(bands(), -1);
        for (Index j = 0; j < p; ++j) {
            const Index b = band_[j];
            if (!reported(b)) continue;
            out.bands[j] = b;
            out.frequencies[j] = as_double(votes[b]) / fits;
            if (!kept(b, out.frequencies[j])) continue;
            out.support.push_back(j);
            if (leader[b] < 0 || own_votes[j] > own_votes[leader[b]]) leader[b] = j;
        }
        std::copy_if(leader.begin(), leader.end(), std::back_inserter(out.representatives),
                     [](Index j) { return j >= 0; });
        sort(out.representatives);
        for (const Index count : votes) out.mean_size += as_double(count) / fits;
        return out;
    }

private:
    /// The bands that are reported come first. Each feature outside them is a band of its own.
    void number_bands() {
        const Index p = data_.features();
        const Indices& labels = options_.bands.empty() ? method_.stage.groups : options_.bands;
        require(labels.empty() || length(labels) == p, options_.bands.empty() ? "groups" : "bands",
                " must have a label for each of the ", p, " features; found ", labels.size());
        std::map<Index, Index> numbers;
        band_.assign(p, -1);
        for (Index j = 0; j < p; ++j) {
            if (options_.bands.empty() || labels[j] >= 0)
                band_[j] = labels.empty() ? j : numbers.emplace(labels[j], length(numbers)).first->second;
        }
        reported_.assign(labels.empty() ? p : length(numbers), 1);
        for (Index& b : band_) {
            if (b >= 0) continue;
            b = bands();
            reported_.push_back(0);
        }
    }

    /// This is also the one check of all of X: the halves take it as checked.
    void find_candidates() {
        const Index p = data_.features();
        const std::vector<Role> roles = column_roles(method_.stage.include, method_.stage.exclude, p);
        const Vector spreads = feature_spreads(method_, data_, run_);
        free_.assign(bands(), 0);
        for (Index j = 0; j < p; ++j) {
            if (spreads[j] > 0 && roles[j] == Role::free) free_[band_[j]] = 1;
        }
        for (const Index j : method_.stage.include) free_[band_[j]] = 0;
    }

    Method method_;
    const Data& data_;
    Index size_;
    const HalvingOptions& options_;
    Runtime& run_;
    Indices band_;                ///< Of each feature.
    std::vector<char> reported_;  ///< For each band,
    std::vector<char> free_;      ///< and whether it is a candidate.
    std::vector<Indices> picked_;
};

}  // namespace multisel::detail
