// SVS at one radius: the interior-point method on growing working sets, then an exact finish.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "multisel/core/detail/ranking.hpp"
#include "multisel/svs/detail/face_event.hpp"
#include "multisel/svs/detail/interior_point.hpp"

namespace multisel::detail {

struct SvsSolution {
    SvsPoint point;
    double gap = 0;
    Index iterations = 0;
    std::optional<Face> face;  ///< The optimal face, when the finish found it.
};

class SvsSolver {
public:
    /// `candidates` are the features that may enter.
    SvsSolver(const Loss& loss, const Indices& candidates, double tol)
        : loss_(loss), candidates_(candidates), tol_(tol) {}

    /// `rows` is a guess at the support.
    SvsSolution solve(double radius, Indices rows) const {
        SvsSolution out{{{}, Matrix(0, loss_.problem().q())}, 0, 0, {}};
        Certificate proof(loss_, out.point, radius);
        out.gap = proof.gap;
        if (radius == 0 || proof.pull.maxCoeff() <= noise(out.point)) return {out.point, 0, 0, {}};
        widen(rows, proof.pull, 0);
        for (int round = 0;; ++round) {
            loss_.run().report(static_cast<double>(out.iterations), 0, out.gap);
            InteriorPoint method(loss_, rows, radius);
            out.point.rows = rows;
            // A working set that is still wrong shows it long before its solve is finished.
            for (double goal = std::min(0.01, 0.1 * out.gap);; goal = std::max(0.01 * goal, 0.1 * tol_)) {
                out.iterations += method.solve(goal * loss_.at_zero());
                out.point.w = method.iterate().w;
                proof = Certificate(loss_, out.point, radius);
                if (proof.gap > 10 * goal || goal <= 0.1 * tol_) break;
            }
            out.gap = proof.gap;
            const double price = take(proof.pull, rows).maxCoeff();
            const Vector odds = activity(method.iterate(), take(proof.pull, rows), price, radius);
            if (out.gap <= tol_ || take(proof.pull, candidates_).maxCoeff() <= price || round == 500) {
                finish(method.iterate(), odds, radius, out);
                return out;
            }
            // Dropping rows can cycle, so after a while the set only grows.
            const Indices solved = std::exchange(rows, {});
            for (Index i = 0; i < odds.size(); ++i) {
                if (odds[i] > 0.1 || round >= 25) rows.push_back(solved[i]);
            }
            widen(rows, proof.pull, price);
        }
    }

    /// Active-set steps at a fixed radius, which mend what was misread. Returns the gap.
    double correct(Face& face, double radius) const {
        const auto residual = [&] { return loss_.problem().residual(face.point().rows, face.point().w, loss_.run()); };
        const auto active = [&] { return Columns(loss_.problem().x.values, face.point().rows); };
        double price = 0;
        for (Index steps = 0; face.sound() && steps < 50 + 4 * face.signs().size(); ++steps) {
            loss_.run().poll();
            if (steps % 8 == 0) face.refresh();
            const Matrix c = cross(active(), loss_.weigh(residual()), loss_.run());
            const double fit = face.levels().sum() + face.toward(c, 0).z.sum();
            const double per_price = face.toward(Matrix::Zero(c.rows(), c.cols()), -1).z.sum();
            price = fit > radius && per_price > 0 ? (fit - radius) / per_price : 0.0;
            const Face::Move move = face.toward(c, price);
            FaceEvent event = first_blocking(face, move);
            face.advance(move, event.share);
            if (event.kind == FaceEvent::Kind::none) event = worst_multiplier(face, price, radius);
            if (event.kind == FaceEvent::Kind::none || !event.apply(face)) break;
        }
        const double excess = face.levels().sum() / radius;
        if (excess > 1) face.advance({-face.point().w, -face.levels()}, 1 - 1 / excess);
        const double gap = Certificate(loss_, face.point(), radius).gap;
        if (gap <= tol_ || !face.sound()) return gap;
        // One more step, too small for W to record, still sharpens the dual point.
        Matrix dual = residual();
        add_product(active(), face.toward(cross(active(), loss_.weigh(dual), loss_.run()), price).w, -1, dual,
                    loss_.run());
        return std::min(gap, Certificate(loss_, face.point(), radius, &dual).gap);
    }

private:
    /// The rounding in a row's pull.
    double noise(const SvsPoint& point) const {
        const Problem& problem = loss_.problem();
        const double size = problem.y.norm.sum() + point.weight(problem.x.norm);
        return 8 * epsilon * size * problem.x.norm.maxCoeff();
    }

    /// A row's level over its slack in the dual. One of the two goes to zero, so above 1 the row is in.
    static Vector activity(const InteriorPoint::Iterate& x, const Vector& pull, double price, double radius) {
        return vector_of(pull.size(), [&](Index i) {
            return x.z[i] / radius / std::max(1 - pull[i] / std::max(price, 1e-300), 1e-300);
        });
    }

    /// Adds rows whose pull exceeds `price`. On spectra the strongest are all neighbours, of which one
    /// is enough, so half of the places go to rows that are unlike the other newcomers.
    void widen(Indices& rows, Vector pull, double price) const {
        const Side& x = loss_.problem().x;
        for (const Index j : rows) pull[j] = 0;
        Indices ranked;
        for (const Index j : candidates_) {
            if (pull[j] > price) ranked.push_back(j);
        }
        const Index places = 12 + length(rows) / 2;
        const Index looked = std::min(length(ranked), 32 * places);
        ranked = take(ranked, ranking(take(pull, ranked), looked));
        Indices added;
        Indices passed;
        for (Index k = 0; k < looked && length(added) < places; ++k) {
            const Index j = ranked[k];
            const bool alike = any_of(added, [&](Index i) {
                return std::abs(x.values.col(i).dot(x.values.col(j))) > 0.9 * x.norm[i] * x.norm[j];
            });
            (alike ? passed : added).push_back(j);
            if (k % 64 == 63) loss_.run().poll();
        }
        passed.resize(std::min({length(passed), places - length(added), places / 2}));
        rows.insert(rows.end(), added.begin(), added.end());
        rows.insert(rows.end(), passed.begin(), passed.end());
    }

    /// Reads the face off the last iterate and solves on it, which gives exact zeros and exact ties.
    /// Keeps the iterate only if that is the better certified of the two.
    void finish(const InteriorPoint::Iterate& x, const Vector& odds, double radius, SvsSolution& out) const {
        Indices in;
        SvsPoint start;
        for (Index i = 0; i < odds.size(); ++i) {
            if (odds[i] <= 1) continue;
            in.push_back(i);
            start.rows.push_back(out.point.rows[i]);
        }
        start.w = take_rows(out.point.w, in);
        Matrix sign = Matrix::Zero(length(in), x.w.cols());
        for (Index k = 0; k < length(in); ++k) {
            const Index i = in[k];
            const double top = max_over(x.w.cols(), [&](Index t) { return std::abs(x.w(i, t)); });
            for (Index t = 0; t < sign.cols(); ++t) {
                const double slack = std::min(x.upper(i, t), x.lower(i, t)) / x.z[i];
                const double price = std::max(x.upper_price(i, t), x.lower_price(i, t)) / x.budget_price;
                if (slack < std::min(price, 0.1) || std::abs(x.w(i, t)) == top) sign(k, t) = x.w(i, t) < 0 ? -1 : 1;
            }
        }
        Face face(loss_, start, sign);
        const double gap = correct(face, radius);
        if (gap > std::max(out.gap, tol_)) return;
        out.point = face.point();
        out.gap = gap;
        out.face = std::move(face);
    }

    /// At the optimum of a face: the held cell or the inactive row that most wants to move.
    FaceEvent worst_multiplier(const Face& face, double price, double radius) const {
        const Indices& rows = face.point().rows;
        Certificate proof(loss_, face.point(), radius);
        const Matrix c = take_rows(proof.c, rows);
        double worst = 10 * face.error(c, price) + noise(face.point());
        FaceEvent event;
        for (Index t = 0; t < c.cols(); ++t) {
            for (Index i = 0; i < c.rows(); ++i) {
                if (-face.signs()(i, t) * c(i, t) <= worst) continue;
                worst = std::abs(c(i, t));
                event = {FaceEvent::Kind::release, rows[i], t, 0, {}};
            }
        }
        for (const Index j : rows) proof.pull[j] = 0;
        for (const Index j : candidates_) {
            if (proof.pull[j] - price <= worst) continue;
            worst = proof.pull[j] - price;
            event = {FaceEvent::Kind::enter, j, -1, 0, signs_of(proof.c.row(j))};
        }
        return event;
    }

    const Loss& loss_;
    const Indices& candidates_;
    double tol_;
};

}  // namespace multisel::detail
