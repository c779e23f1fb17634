// Gathers a file's entries, in the file's order, from the scanner and from Python.
#pragma once

#include <atomic>
#include <utility>

#include "entry_lines.hpp"
#include "line_map.hpp"
#include "pieces.hpp"

namespace scanner {

class EntryStore {
public:
    struct Progress {
        const char* stop;
        std::int64_t line;
        bool declined;  // whether the line at `stop` is whole, and needs Python
    };

    // With more than `capacity` entries, the store only counts.
    EntryStore(Layout layout, std::size_t capacity, Sharing sharing)
        : layout_(std::move(layout)), capacity_(capacity), sharing_(sharing) {}

    // Takes whole lines from [begin, end). `line` is the number of the first.
    Progress scan(const char* begin, const char* end, std::int64_t line, unsigned allowed) {
        end = last_boundary(begin, end, LINE_END);
        if (begin == end) return {begin, line, false};
        const std::size_t used =
            scan_pieces(begin, end, LINE_END, sharing_, pieces_,
                        [&](Piece& piece) { return scan_piece(piece, layout_, allowed); });
        std::vector<std::size_t> starts{count};
        for (std::size_t k = 0; k < used; ++k) {
            starts.push_back(starts.back() + pieces_[k].entries.size());
            for (int form = 0; form < FORMS; ++form) forms[form] += pieces_[k].forms[form];
        }
        const bool keeping = grow_to(starts.back());
        for (std::size_t k = 0; k < used; ++k) {
            const Piece& piece = pieces_[k];
            if (keeping) note_lines(piece, line);
            line += static_cast<std::int64_t>(piece.entries.size() + piece.gaps.size());
        }
        if (keeping) keep_pieces(starts);
        const char* stop = pieces_[used - 1].stop;
        return {stop, line, stop != end};
    }

    void add(const Entry& entry, std::int64_t line) {
        if (!grow_to(count + 1)) return;
        lines.add(line, 1);
        keep(&entry, 1, count - 1);
        check_seam(count - 1);
    }

    std::size_t count = 0;
    std::atomic<bool> ordered{true};  // all in the upper triangle, and in strictly rising order
    FormCounts forms{};
    LineMap lines;
    Column<std::uint32_t> matrices;
    Column<std::int64_t> rows, columns;
    Column<double> values;

private:
    bool grow_to(std::size_t size) {
        count = size;
        if (count > capacity_) {
            matrices = {}, rows = {}, columns = {}, values = {}, lines = {};
            return false;
        }
        matrices.resize(size), rows.resize(size), columns.resize(size), values.resize(size);
        return true;
    }

    void note_lines(const Piece& piece, std::int64_t line) {
        std::size_t done = 0;
        for (const std::size_t gap : piece.gaps) {
            const auto run = static_cast<std::int64_t>(gap - std::exchange(done, gap));
            lines.add(line, run);
            line += run + 1;
        }
        lines.add(line, static_cast<std::int64_t>(piece.entries.size() - done));
    }

    void keep_pieces(const std::vector<std::size_t>& starts) {
        const std::size_t used = starts.size() - 1;
        share_tasks(used, used > 2 ? sharing_.threads : 1, [&](std::size_t k) {
            keep(pieces_[k].entries.data(), pieces_[k].entries.size(), starts[k]);
            return true;
        });
        for (const std::size_t start : starts) check_seam(start);
    }

    void keep(const Entry* entries, std::size_t size, std::size_t start) {
        bool rising = ordered;
        for (std::size_t k = 0; k < size; ++k) {
            const Entry& entry = entries[k];
            matrices[start + k] = entry.matrix;
            rows[start + k] = entry.row;
            columns[start + k] = entry.column;
            values[start + k] = entry.value;
            rising = rising && entry.row <= entry.column && (k == 0 || in_order(entries[k - 1], entry));
        }
        if (!rising) ordered = false;
    }

    void check_seam(std::size_t k) {
        const auto at = [&](std::size_t j) { return Entry{matrices[j], rows[j], columns[j], 0}; };
        if (k > 0 && k < count && !in_order(at(k - 1), at(k))) ordered = false;
    }

    Layout layout_;
    std::size_t capacity_;
    Sharing sharing_;
    std::vector<Piece> pieces_;
};

}  // namespace scanner
