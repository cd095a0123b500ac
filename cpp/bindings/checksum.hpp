// Whether a large array has changed. zlib's checksum would take as long as a scan of it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <vector>

#include "convert.hpp"

namespace multisel::bindings {

/// Given either argument, this is one to one in the other. So a change of any one word changes the checksum.
inline std::uint64_t mixed_in(std::uint64_t state, std::uint64_t word) {
    state = (state ^ word) * 0x9e3779b97f4a7c15U;
    return state << 29U | state >> 35U;
}

inline std::uint64_t checksum_of_piece(const unsigned char* bytes, const unsigned char* end) {
    std::array<std::uint64_t, 8> states{};
    for (std::uint64_t word = 0; end - bytes >= 64;) {
        MULTISEL_DETAIL_UNROLL
        for (std::uint64_t& state : states) {
            std::memcpy(&word, bytes, 8);
            state = mixed_in(state, word);
            bytes += 8;
        }
    }
    return std::accumulate(bytes, end, std::accumulate(states.begin(), states.end(), std::uint64_t{0}, mixed_in),
                           mixed_in);
}

/// It goes on from the checksum of the bytes `before`.
inline std::uint64_t checksum(const py::array& contiguous, std::uint64_t before, int threads) {
    constexpr Index piece = 262144;
    const auto* bytes = static_cast<const unsigned char*>(contiguous.data());
    const Index size = contiguous.nbytes();
    std::vector<std::uint64_t> sums(detail::ceil_div(size, piece));
    Options options;
    options.n_threads = threads;
    const Released released;
    detail::Runtime(options).parallel_for(detail::length(sums), detail::as_double(size) / 8, [&](Index k) {
        sums[k] = checksum_of_piece(bytes + k * piece, bytes + std::min(size, (k + 1) * piece));
    });
    return std::accumulate(sums.begin(), sums.end(), before, mixed_in);
}

}  // namespace multisel::bindings
