// Cuts a text into pieces, and scans them on several threads.
#pragma once

#include <functional>
#include <mutex>
#include <vector>

#include "../parallel.hpp"
#include "characters.hpp"

namespace scanner {

// A text that Python must look at often is better not shared out at all. So a short first piece
// is scanned alone, and threads start only if it is taken whole.
constexpr std::ptrdiff_t TRIAL_SIZE = 4096;

struct Sharing {
    std::size_t threads;
    std::ptrdiff_t piece_size;
    std::function<void()> meanwhile;  // what the calling thread does before it joins in
};

// [begin, end) is not empty, and it ends, as each piece will, after a character of `classes`.
// Each piece goes through three steps of `job`:
//   scan(piece)   on any thread; sets piece.stop, which is piece.end if all was taken;
//   place(piece)  one piece at a time, in order, up to the first that stopped early;
//   keep(piece)   on any thread, for each piece that was placed.
// Returns the number of pieces placed.
template <class Piece, class Job>
std::size_t scan_pieces(const char* begin, const char* end, int classes, const Sharing& sharing,
                        std::vector<Piece>& pieces, Job& job) {
    std::size_t count = 0, placed = 0;
    const auto cut = [&](std::ptrdiff_t size) {
        if (pieces.size() == count) pieces.emplace_back();
        pieces[count].begin = begin;
        pieces[count++].end = begin = next_boundary(begin, end, size, classes);
    };
    std::vector<bool> scanned(1);
    std::mutex lock;
    const auto stopped = [&] {
        return placed && pieces[placed - 1].stop != pieces[placed - 1].end;
    };

    // No thread waits for another: whoever fills the gap in the order places all that it can.
    const auto take = [&](std::size_t k) {
        job.scan(pieces[k]);
        std::unique_lock<std::mutex> hold(lock);
        scanned[k] = true;
        const std::size_t first = placed;
        while (placed < count && scanned[placed] && !stopped()) job.place(pieces[placed++]);
        const std::size_t last = placed;
        const bool go_on = pieces[k].stop == pieces[k].end && !stopped();
        hold.unlock();
        for (std::size_t j = first; j < last; ++j) job.keep(pieces[j]);
        return go_on;
    };

    cut(std::min(TRIAL_SIZE, sharing.piece_size));
    if (!take(0) || begin == end) return 1;
    while (begin < end) cut(sharing.piece_size);
    scanned.resize(count);
    share_tasks(
        count - 1, sharing.threads, [&](std::size_t k) { return take(k + 1); }, sharing.meanwhile);
    return placed;
}

}  // namespace scanner
