// Cuts a text into pieces, and scans them on several threads.
#pragma once

#include <vector>

#include "characters.hpp"
#include "parallel.hpp"

namespace scanner {

// A text that Python must look at often is better not shared out at all. So a short first piece
// is scanned alone, and threads start only if it is taken whole.
constexpr std::ptrdiff_t TRIAL_SIZE = 4096;

// [begin, end) is not empty, and it ends, as each piece will, after a character of `classes`.
// scan(piece) sets piece.stop, and says whether that is piece.end. Returns how many of `pieces`
// count: those up to and including the first that stopped early.
template <class Piece, class Scan>
std::size_t scan_pieces(const char* begin, const char* end, int classes, const Sharing& sharing,
                        std::vector<Piece>& pieces, const Scan& scan) {
    std::size_t count = 0;
    const auto cut = [&](std::ptrdiff_t size) {
        if (pieces.size() == count) pieces.emplace_back();
        pieces[count].begin = begin;
        pieces[count++].end = begin = next_boundary(begin, end, size, classes);
    };
    cut(std::min(TRIAL_SIZE, sharing.piece_size));
    if (!scan(pieces[0])) return 1;
    while (begin < end) cut(sharing.piece_size);
    share_tasks(count - 1, sharing.threads, [&](std::size_t k) { return scan(pieces[k + 1]); });
    std::size_t last = 0;
    while (last + 1 < count && pieces[last].stop == pieces[last].end) ++last;
    return last + 1;
}

}  // namespace scanner
