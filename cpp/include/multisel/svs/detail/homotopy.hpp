// The exact SVS path for a general X.
//
// On a face the solution is linear in the budget's multiplier, and heads for least squares on that
// face. Covering a share g of the way takes the multiplier to (1 - g) times its value, and the gradient
// C to (1 - g) C + g E, where E is the gradient at the end. The path bends where a row enters, a level
// reaches zero, a free cell reaches its level, or a held cell's gradient reaches zero.
#pragma once

#include <algorithm>
#include <set>
#include <utility>

#include "multisel/core/detail/linalg/row_norm.hpp"
#include "multisel/svs/detail/face_event.hpp"

namespace multisel::detail {

class Homotopy {
public:
    Homotopy(const Loss& loss, const Indices& candidates)
        : loss_(loss),
          run_(loss.run()),
          x_(loss.problem().x),
          candidates_(candidates),
          face_(loss),
          norm_(1, loss.problem().q()),
          rounding_(16 * epsilon * loss.problem().y.norm.sum() * x_.norm.maxCoeff()) {
        restart(Face(loss));
    }

    /// Continues from a face on which the point is optimal.
    void restart(Face face) {
        face_ = std::move(face);
        residual_ = loss_.problem().residual(face_.point().rows, face_.point().w, run_);
        if (face_.size() > 0) {
            // Takes out what the rounding of W put into the gradient.
            const Columns active(x_.values, face_.point().rows);
            const Matrix c = cross(active, loss_.weigh(residual_), run_);
            add_product(active, face_.toward(c, inner(c, face_.signs()) / as_double(face_.size())).w, -1, residual_,
                        run_);
        }
        now_ = loss_.weigh(residual_);
        price_ = watch(cross(Columns(x_.values, candidates_), now_, run_));
        idle_ = 0;
        refused_.clear();
    }

    const Face& face() const { return face_; }
    double radius() const { return face_.levels().sum(); }

    /// Whether pivots of length zero, or rounding, keep the path from moving on.
    bool stuck() const { return !face_.sound() || idle_ > 100 + 4 * face_.signs().size(); }

    /// A rough count of the multiply-adds in one segment.
    double segment_cost() const {
        return product(x_.values.rows() + 32, 8 * face_.size() + length(watched_), loss_.problem().q()) +
               20 * product(face_.size(), face_.size());
    }

    struct Segment {
        Face::Move move;
        FaceEvent event;    ///< None when the segment ends at least squares.
        double radius = 0;  ///< At its end.
    };

    /// Looks ahead to the next knot.
    Segment next() {
        const Matrix c = cross(Columns(x_.values, face_.point().rows), now_, run_);
        Segment out;
        Matrix e = aim(c, out.move);
        // An update next to a singular face can spoil the factor of the levels for good.
        if (face_.error(e, 0) > 1e-7 * price_ + 1e3 * rounding_ && face_.refresh()) e = aim(c, out.move);
        // What the solve missed shows how large a violation rounding alone can make.
        noise_ = 10 * face_.error(e, 0) + rounding_;

        out.event = first_blocking(face_, out.move);
        find_release(c, e, out.event);
        find_entry(watched_, out.event);
        if (!others_stay_out(out.event.share)) {
            find_entry(candidates_, out.event);
            watch((1 - out.event.share) * c_ + out.event.share * e_);
            reference_ += out.event.share * (end_ - now_);
        }
        if (out.event.share < 1e-14) out.event.share = 0;
        out.radius = radius() + std::max(0.0, out.event.share * out.move.z.sum());
        return out;
    }

    /// The residual here. It is carried along, since one computed from a large W would be less accurate.
    const Matrix& residual() const { return residual_; }

    /// The residual after a share of the move that `next` last found.
    Matrix residual_after(double share) const { return residual_ - share * fit_change_; }

    /// Goes to the end of the segment, and turns.
    void take(const Segment& segment) {
        const FaceEvent& event = segment.event;
        face_.advance(segment.move, event.share);
        residual_ = residual_after(event.share);
        now_ = loss_.weigh(residual_);
        price_ *= 1 - event.share;
        idle_ = event.share > 1e-12 ? 0 : idle_ + 1;
        if (event.kind == FaceEvent::Kind::leave) watched_.push_back(event.feature);
        if (!event.apply(face_)) {
            refused_.insert(event.key());
        } else if (event.kind == FaceEvent::Kind::hold || event.kind == FaceEvent::Kind::leave) {
            refused_.clear();  // A smaller face may have room for them.
        }
    }

private:
    /// Finds the move to least squares on the face, with iterative refinement. Sets `end_`, and returns E
    /// on the active rows.
    Matrix aim(const Matrix& c, Face::Move& move) {
        const Columns active(x_.values, face_.point().rows);
        move = face_.toward(c, 0);
        for (int pass = 0;; ++pass) {
            fit_change_ = combine(active, move.w, run_);
            end_ = now_ - loss_.weigh(fit_change_);
            Matrix e = cross(active, end_, run_);
            if (pass == 2 || face_.error(e, 0) <= 1e-9 * price_) return e;
            const Face::Move fix = face_.toward(e, 0);
            move.w += fix.w;
            move.z += fix.z;
        }
    }

    void find_release(const Matrix& c, const Matrix& e, FaceEvent& event) const {
        for (Index t = 0; t < c.cols(); ++t) {
            for (Index i = 0; i < c.rows(); ++i) {
                const double then = face_.signs()(i, t) * e(i, t);
                if (then >= -noise_) continue;
                const double room = std::max(0.0, face_.signs()(i, t) * c(i, t));
                const double share = room <= rounding_ / 10 ? 0.0 : room / (room - then);
                FaceEvent found{FaceEvent::Kind::release, face_.point().rows[i], t, share, {}};
                if (event.yields_to(share, found.feature, t) && refused_.count(found.key()) == 0)
                    event = std::move(found);
            }
        }
    }

    void find_entry(const Indices& features, FaceEvent& event) {
        const Columns columns(x_.values, features);
        c_ = cross(columns, now_, run_);
        e_ = cross(columns, end_, run_);
        const Vector reach = row_magnitudes((1 - event.share) * c_ + event.share * e_);
        const double bar = (1 - event.share) * price_;
        const Indices& active = face_.point().rows;
        for (Index k = 0; k < columns.count; ++k) {
            if (reach[k] <= bar + rounding_ + event.share * noise_) continue;
            const Index j = features[k];
            const auto c = c_.row(k);
            const auto e = e_.row(k);
            if (norm_(e) <= noise_ ||
                norm_.of_sum(1 - event.share, c, event.share, e) < (1 - event.share) * price_ * (1 - 1e-12))
                continue;
            if (contains(active, j)) continue;
            // A row that has just left sits on the boundary, give or take rounding.
            const double s = std::max(0.0, norm_.crossing(c, e, std::max(price_, norm_(c))));
            const double share = s / (1 + s);
            const Vector leaning = vector_of(c.size(), [&](Index t) {
                const double there = (1 - share) * c[t] + share * e[t];
                return std::abs(there) > rounding_ + share * noise_ ? there : e[t];
            });
            FaceEvent found{FaceEvent::Kind::enter, j, -1, share, signs_of(leaning)};
            if (event.yields_to(share, j, -1) && refused_.count(found.key()) == 0) event = std::move(found);
        }
    }

    /// Chooses the rows to follow from now on, given every candidate's gradient. Returns the largest pull.
    double watch(const Matrix& c) {
        const Vector pull = row_magnitudes(c);
        Indices order = index_range(0, pull.size());
        const Index most = std::min(pull.size(), 32 + 2 * face_.size() + pull.size() / 16);
        std::nth_element(order.begin(), order.begin() + most, order.end(),
                         [&](Index a, Index b) { return pull[a] > pull[b]; });
        ceiling_ = most < pull.size() ? pull[order[most]] : -infinity;
        watched_.clear();
        for (Index k = 0; k < most; ++k) watched_.push_back(candidates_[order[k]]);
        reference_ = now_;
        return pull.size() > 0 ? pull.maxCoeff() : 0.0;
    }

    /// By Cauchy-Schwarz, a pull grows by no more than the residual has moved since `watch`.
    bool others_stay_out(double share) const {
        const double drift = square_roots(column_squares(now_ + share * (end_ - now_) - reference_)).sum();
        return ceiling_ + x_.norm.maxCoeff() * drift < (1 - share) * price_;
    }

    const Loss& loss_;
    Runtime& run_;
    const Side& x_;
    const Indices& candidates_;
    Face face_;
    RowNorm norm_;
    double rounding_;   ///< In C,
    double noise_ = 0;  ///< and in E.
    double price_ = 0;  ///< The budget's multiplier.
    Index idle_ = 0;
    std::set<decltype(FaceEvent().key())> refused_;
    Matrix residual_;
    Matrix fit_change_;
    Matrix now_;  ///< The weighed residual here,
    Matrix end_;  ///< and at least squares on the face.
    Matrix c_;    ///< C and E of the rows last searched.
    Matrix e_;
    Indices watched_;
    Matrix reference_;    ///< The weighed residual when `watched_` was chosen,
    double ceiling_ = 0;  ///< and the largest pull left out of it.
};

}  // namespace multisel::detail
