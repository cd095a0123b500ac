// The one step loop behind MRSR, LAR, the lasso, infinitesimal stagewise and forward selection.
//
// A Rule says what happens next:
//   Step opening(walk)                          the step if no feature enters
//   void challenge(scores, begin, end, step)    lets rows [begin, end) take that step's place
//   Vector urgency(scores, horizon)             ranks features by how soon they may enter
//   void refresh(walk, scores)                  serves Action::refresh
//   Event advance(walk, step)                   takes the step and records any point
//
// A pass over X for each step is bound by memory. On large problems the loop instead runs a block of
// steps on the most urgent features, checks all the others with one matrix product, and rewinds to
// the first step that one of them would have taken. The path is the same either way.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/paths/detail/walk.hpp"

namespace multisel::detail {

template <class Rule>
class StepLoop {
public:
    StepLoop(const Rule& rule, Walk& walk, Scores scores, Index expected_points)
        : rule_(rule),
          walk_(walk),
          run_(walk.run()),
          x_(walk.problem().x),
          height_(walk.problem().height()),
          all_(std::move(scores)),
          expected_(expected_points) {}

    void run() {
        // Blocks pay once X has left the cache, and while passes over it outweigh updates of the scores.
        // The passes over a sparse X are cheap.
        const bool blocks = !x_.sparse && x_.count() >= 400 && product(height_, x_.count()) >= 150000 &&
                            height_ >= 4 * walk_.problem().q();
        while (!walk_.finished()) {
            const Step step = next_step(all_);
            if (step.action == Action::refresh) {
                rule_.refresh(walk_, all_);
            } else if (blocks) {
                run_block(step);
            } else {
                follow(advance(step), x_.values, all_);
            }
        }
    }

private:
    Step next_step(const Scores& scores) const {
        Step step = rule_.opening(walk_);
        for (Index begin = 0; begin < scores.size(); begin += Scores::tile) {
            rule_.challenge(scores, begin, std::min(scores.size(), begin + Scores::tile), step);
        }
        return step;
    }

    Event advance(const Step& step) {
        run_.report(static_cast<double>(std::min(walk_.points.size(), expected_)), static_cast<double>(expected_));
        return rule_.advance(walk_, step);
    }

    /// Brings `scores`, whose features are `columns`, up to date with the latest event. No columns stand for all
    /// those of an X that is not dense.
    void follow(const Event& event, const Columns& columns, Scores& scores) {
        if (walk_.finished()) return;
        const Columns z(walk_.direction(), height_, event.has_direction() ? 1 : 0);
        const double work = product(scores.size(), height_ + 4 * scores.e.cols());
        // With many targets the scores outgrow the cache, and stream faster in longer runs.
        const Index rows = scores.e.cols() > 64 ? 400 : Scores::tile;
        Vector& v = latest_products_;
        v.setZero(scores.e.rows());
        if (columns.count == 0) x_.cross_into(z, v.data(), v.size(), run_);
        run_.parallel_for(ceil_div(scores.size(), rows), work, [&](Index piece) {
            if (columns.count > 0) add_cross(columns.slice(piece * rows, rows), z, &v[piece * rows], v.size());
            scores.apply(event, &v[piece * rows], piece * rows, std::min(scores.size(), (piece + 1) * rows));
        });
    }

    Indices most_urgent(Index first) const {
        const Vector urgency = rule_.urgency(all_, horizon_);
        Indices rows;
        for (Index j = 0; j < all_.size(); ++j) {
            if (all_.standing[j] == Standing::open && j != first) rows.push_back(j);
        }
        if (length(rows) > width_) {
            std::nth_element(rows.begin(), rows.begin() + width_, rows.end(),
                             [&](Index a, Index b) { return std::pair{-urgency[a], a} < std::pair{-urgency[b], b}; });
            rows.resize(width_);
        }
        if (first >= 0) rows.push_back(first);
        sort(rows);
        return rows;
    }

    /// `first` was chosen among all the features, so every block makes progress.
    void run_block(const Step& first) {
        Scores working = all_.subset(most_urgent(first.feature));
        const Matrix copy = x_.narrow ? x_.columns(working.feature) : Matrix();
        walk_.mark();
        steps_.clear();
        events_.clear();
        directions_.resize(height_, length_);
        for (Step step = first; step.action != Action::refresh; step = next_step(working)) {
            steps_.push_back(step);
            events_.push_back(advance(step));
            if (walk_.finished()) break;
            if (events_.back().has_direction()) {
                std::copy_n(walk_.direction(), height_, &directions_(0, length(events_) - 1));
            } else {
                directions_.col(length(events_) - 1).setZero();
            }
            if (length(events_) == length_) break;
            follow(events_.back(), x_.narrow ? Columns(copy) : Columns(x_.values, working.feature), working);
        }
        const Index tried = length(events_);
        const Index valid = verify(walk_.finished() ? tried - 1 : tried);
        if (valid < tried) {
            walk_.rewind();
            for (Index i = 0; i < valid; ++i) advance(steps_[i]);
            replay(all_, valid, false);
        } else {
            std::swap(all_, trial_);
        }
        adapt(valid, tried);
    }

    /// The number of the block's steps that hold against all features. Leaves the outcome of the first
    /// `applied` events in `trial_`.
    Index verify(Index applied) {
        products_.resize(padded(x_.count()), applied);
        products_.bottomRows(products_.rows() - x_.count()).setZero();
        x_.cross_into(Columns(directions_).slice(0, applied), products_.data(), products_.rows(), run_);
        trial_ = all_;
        return replay(trial_, length(events_), true);
    }

    /// Applies the first `count` events to `scores`, one tile at a time. With `check`, returns the first
    /// step that some feature would have taken, or `count`.
    Index replay(Scores& scores, Index count, bool check) {
        Indices valid(ceil_div(scores.size(), Scores::tile), count);
        run_.parallel_for(length(valid), 4 * product(scores.e.size(), count), [&](Index piece) {
            const Index begin = piece * Scores::tile;
            const Index end = std::min(scores.size(), begin + Scores::tile);
            for (Index i = 0; i < count; ++i) {
                if (check && i > 0) {
                    Step step = steps_[i];
                    rule_.challenge(scores, begin, end, step);
                    if (!step.same_as(steps_[i])) {
                        valid[piece] = i;
                        return;
                    }
                }
                if (i < products_.cols()) scores.apply(events_[i], &products_(begin, i), begin, end);
            }
        });
        return *std::min_element(valid.begin(), valid.end());
    }

    /// Lengthens the blocks while they hold; after a rewind, shortens them and widens the working set.
    void adapt(Index valid, Index tried) {
        if (valid == tried) {
            length_ = std::min<Index>(length_ + 8, 32);
            width_ = std::max<Index>(width_ * 7 / 8, 128);
        } else {
            length_ = std::max<Index>((length_ + valid) / 2, 8);
            width_ = std::min(width_ * 3 / 2, std::max<Index>(x_.count() / 8, 192));
        }
        double stay = 1;
        for (Index i = 0; i < valid; ++i) stay *= events_[i].step.stay();
        horizon_ = std::pow(stay, static_cast<double>(length_) / static_cast<double>(valid));
    }

    const Rule& rule_;
    Walk& walk_;
    Runtime& run_;
    const Side& x_;
    Index height_;
    Scores all_;
    Scores trial_;
    Index expected_;
    Index length_ = 24;     ///< Steps in a block.
    Index width_ = 192;     ///< Features in the working set.
    double horizon_ = 0.5;  ///< The share of the common correlation that the next block should leave.
    std::vector<Step> steps_;
    std::vector<Event> events_;
    Matrix directions_;
    Matrix products_;         ///< X'z for each event of the block,
    Vector latest_products_;  ///< and for the one that `follow` applies.
};

}  // namespace multisel::detail
