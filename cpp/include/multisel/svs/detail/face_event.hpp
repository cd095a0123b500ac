// The four ways in which a move leaves its face.
#pragma once

#include <algorithm>
#include <tuple>

#include "multisel/svs/detail/face.hpp"

namespace multisel::detail {

struct FaceEvent {
    enum class Kind : char { none, leave, hold, release, enter };

    Kind kind = Kind::none;
    Index feature = -1;
    Index target = -1;
    double share = 1;  ///< Of the move, before the event.
    Vector signs;      ///< Of an entering row, or the one of a cell to hold.

    auto key() const { return std::tuple{feature, target, kind}; }

    /// The earlier event wins. Ties go to the lowest index, which keeps degenerate pivots from cycling.
    bool yields_to(double other_share, Index other_feature, Index other_target) const {
        if (std::abs(other_share - share) > 1e-13 || kind == Kind::none) return other_share < share;
        return std::pair{other_feature, other_target} < std::pair{feature, target};
    }

    /// Returns false if the face refuses the event, since it would become singular.
    bool apply(Face& face) const {
        const Indices& rows = face.point().rows;
        const Index i = position_in(rows, feature);
        if (kind == Kind::enter) return face.add_row(feature, signs);
        if (kind == Kind::release) return face.release(i, target);
        if (kind == Kind::hold) face.hold(i, target, signs[0]);
        if (kind == Kind::leave) face.remove_row(i);
        return true;
    }
};

/// The first level that the move takes to zero, or free cell that it takes to its level.
inline FaceEvent first_blocking(const Face& face, const Face::Move& move) {
    FaceEvent event;
    const auto consider = [&](FaceEvent::Kind kind, Index i, Index t, double sign, double room, double change) {
        // A slack that ends within rounding of zero does not block.
        if (room + change >= -1e-13 * (face.levels()[i] + std::abs(move.z[i]))) return;
        const double share = std::max(room, 0.0) / -change;
        const Index j = face.point().rows[i];
        if (event.yields_to(share, j, t)) event = {kind, j, t, share, Vector::Constant(1, sign)};
    };
    for (Index i = 0; i < face.size(); ++i) consider(FaceEvent::Kind::leave, i, -1, 0, face.levels()[i], move.z[i]);
    for (Index t = 0; t < move.w.cols(); ++t) {
        for (Index i = 0; i < face.size(); ++i) {
            if (face.signs()(i, t) != 0) continue;
            for (const double sign : {1.0, -1.0}) {
                consider(FaceEvent::Kind::hold, i, t, sign, face.levels()[i] - sign * face.point().w(i, t),
                         move.z[i] - sign * move.w(i, t));
            }
        }
    }
    return event;
}

inline Vector signs_of(const Vector& values) {
    return mapped(values, [](double value) { return value < 0 ? -1.0 : 1.0; });
}

}  // namespace multisel::detail
