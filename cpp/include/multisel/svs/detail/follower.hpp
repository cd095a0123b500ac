// Drives the homotopy, and falls back on the interior-point solver where it is stuck or slower.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "multisel/svs/detail/homotopy.hpp"
#include "multisel/svs/detail/solver.hpp"
#include "multisel/svs/setup.hpp"

namespace multisel::detail {

class PathFollower {
public:
    PathFollower(SvsSetup& setup, double tol)
        : setup_(setup),
          tol_(tol),
          solver_(setup.loss, setup.candidates, tol),
          homotopy_(setup.loss, setup.candidates) {}

    /// Whether the path has reached least squares.
    bool complete() const { return complete_; }

    /// Whether the path has had to give up.
    bool stalled() const { return stalled_; }

    Index iterations() const { return iterations_; }
    double radius() const { return homotopy_.radius(); }
    const SvsPoint& point() const { return homotopy_.face().point(); }

    /// The gap here. Where rounding has let the path stray, the point is first put back on it.
    double certify() {
        double gap = Certificate(setup_.loss, point(), radius(), &homotopy_.residual()).gap;
        if (gap <= std::max(0.1 * tol_, 10 * attainable_) || complete_) return gap;
        Face face = homotopy_.face();
        const double mended = solver_.correct(face, radius());
        if (mended < gap) homotopy_.restart(std::move(face));
        return attainable_ = std::min(gap, mended);
    }

    /// Goes to the next knot. Returns false if that lies at the same radius.
    bool next_knot() {
        setup_.run.poll();
        const double before = radius();
        if (homotopy_.stuck()) {
            // A degenerate knot is stepped over, by more each time that it takes.
            jump_ *= 10;
            stalled_ = jump_ > 0.1 || !restart(solver_.solve(std::max(before, 1e-6) * (1 + jump_), point().rows));
            return !stalled_;
        }
        const Homotopy::Segment segment = homotopy_.next();
        if (segment.radius > before * (1 + 100 * jump_)) jump_ = first_jump;
        take(segment);
        return segment.event.share > 1e-12 && radius() > before;
    }

    /// Goes on from what was the solution at some radius, if its face can be read off it.
    void resume(const SvsPoint& start) {
        const Vector levels = row_maxima(start.w);
        Matrix sign = start.w;
        for (Index cell = 0; cell < sign.size(); ++cell)
            sign(cell) =
                std::abs(sign(cell)) >= (1 - 1e-10) * levels[cell % sign.rows()] ? std::copysign(1.0, sign(cell)) : 0.0;
        Face face(setup_.loss, start, sign);
        if (face.size() > 0 && solver_.correct(face, levels.sum()) <= tol_ && face.sound())
            homotopy_.restart(std::move(face));
    }

    /// The solution at a radius no smaller than the last one asked for.
    SvsSolution solve(double radius_wanted) {
        SvsSolution out{point(), 0, 0, {}};
        if (complete_) return out;
        // The homotopy gets as much work as the interior-point method would need, which then takes over.
        double spent = 0;
        while (!homotopy_.stuck() && (spent < interior_point_cost() || radius_wanted > 10 * (1 + radius()))) {
            setup_.run.poll();
            const Homotopy::Segment segment = homotopy_.next();
            out.point = point();
            if (segment.radius > radius_wanted) {
                const double share = std::max(0.0, radius_wanted - radius()) / segment.move.z.sum();
                const Matrix dual = homotopy_.residual_after(share);
                out.point.w += share * segment.move.w;
                out.gap = Certificate(setup_.loss, out.point, radius_wanted, &dual).gap;
                if (out.gap <= tol_) return out;
                break;
            }
            spent += homotopy_.segment_cost();
            take(segment);
            if (complete_) return {point(), 0, 0, {}};
        }
        out = solver_.solve(radius_wanted, point().rows);
        restart(out);
        return out;
    }

private:
    static constexpr double first_jump = 1e-8;

    void take(const Homotopy::Segment& segment) {
        homotopy_.take(segment);
        complete_ = segment.event.kind == FaceEvent::Kind::none;
    }

    bool restart(const SvsSolution& solution) {
        iterations_ += solution.iterations;
        if (solution.face) homotopy_.restart(*solution.face);
        return solution.face.has_value();
    }

    /// Some forty iterations on half as many rows again as are active.
    double interior_point_cost() const {
        const double side = product(homotopy_.face().size() * 3 / 2 + 24, setup_.loss.block_width());
        return 40 * product(setup_.loss.blocks(), side, side, side + 100);
    }

    SvsSetup& setup_;
    double tol_;
    SvsSolver solver_;
    Homotopy homotopy_;
    double jump_ = first_jump;
    double attainable_ = 0;  ///< The gap that the last mending reached.
    Index iterations_ = 0;
    bool complete_ = false;
    bool stalled_ = false;
};

}  // namespace multisel::detail
