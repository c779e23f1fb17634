// Gathers a file's entries, in the file's order, from the scanner and from Python.
#pragma once

#include <atomic>
#include <utility>

#include "../text/pieces.hpp"
#include "entry_lines.hpp"
#include "line_map.hpp"

namespace scanner {

class EntryStore {
public:
    struct Progress {
        const char* stop;
        std::int64_t line;
        bool declined;  // whether the line at `stop` is whole, and needs Python
    };

    // With more than `capacity` entries, the store only counts.
    EntryStore(Layout layout, std::size_t capacity)
        : layout_(std::move(layout)), capacity_(capacity) {}

    // Takes whole lines from [begin, end). `line` is the number of the first.
    Progress scan(const char* begin, const char* end, std::int64_t line, unsigned allowed,
                  const Sharing& sharing) {
        end = last_boundary(begin, end, LINE_END);
        if (begin == end) return {begin, line, false};
        make_room(most_entries(begin, end));
        Job job{*this, allowed, line};
        const std::size_t used = scan_pieces(begin, end, LINE_END, sharing, pieces_, job);
        if (settle()) {
            for (std::size_t k = 0; k < used; ++k) check_seam(pieces_[k].first_index);
        }
        const char* stop = pieces_[used - 1].stop;
        return {stop, job.line, stop != end};
    }

    void add(const Entry& entry, std::int64_t line) {
        make_room(1);
        ++count;
        if (!settle()) return;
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
    struct Job {
        void scan(Piece& piece) const { scan_piece(piece, store.layout_, allowed); }

        void place(Piece& piece) {
            piece.first_index = std::exchange(store.count, store.count + piece.entries.size());
            for (int form = 0; form < FORMS; ++form) store.forms[form] += piece.forms[form];
            if (store.count <= store.capacity_) store.note_lines(piece, line);
            line += static_cast<std::int64_t>(piece.entries.size() + piece.gaps.size());
        }

        void keep(const Piece& piece) const {
            if (piece.first_index + piece.entries.size() > store.capacity_) return;
            store.keep(piece.entries.data(), piece.entries.size(), piece.first_index);
        }

        EntryStore& store;
        unsigned allowed;
        std::int64_t line;
    };

    // Memory that is never touched costs nothing, and a large block grows without being copied.
    // So once a file proves not to be small, its arrays start out large.
    void make_room(std::size_t more) {
        constexpr std::size_t SMALL = 150'000, LARGE = 9'000'000;
        if (count >= capacity_) return;
        const std::size_t size = std::min(count + more, capacity_);
        const std::size_t wish = size > SMALL ? std::min(LARGE, capacity_) : 0;
        for_each_column([&](auto& column) { column.reserve(size, wish); });
    }

    // Gives the arrays their size, or drops them if over the capacity. Returns whether they stay.
    bool settle() {
        if (count <= capacity_) {
            for_each_column([&](auto& column) { column.resize(count); });
            return true;
        }
        for_each_column([](auto& column) { column = {}; });
        lines = {};
        return false;
    }

    template <class Action>
    void for_each_column(const Action& action) {
        action(matrices), action(rows), action(columns), action(values);
    }

    void note_lines(const Piece& piece, std::int64_t line) {
        std::size_t done = 0;
        for (const std::size_t gap : piece.gaps) {
            const auto run = static_cast<std::int64_t>(gap - done);
            lines.add(line, run);
            line += run + 1;
            done = gap;
        }
        lines.add(line, static_cast<std::int64_t>(piece.entries.size() - done));
    }

    void keep(const Entry* entries, std::size_t size, std::size_t start) {
        std::uint32_t* const matrix = matrices.data() + start;
        std::int64_t *const row = rows.data() + start, *const column = columns.data() + start;
        double* const value = values.data() + start;
        bool rising = true;
        for (std::size_t k = 0; k < size; ++k) {
            const Entry entry = entries[k];
            matrix[k] = entry.matrix, row[k] = entry.row, column[k] = entry.column;
            value[k] = entry.value;
            rising &= (entry.row <= entry.column) & (k == 0 || in_order(entries[k - 1], entry));
        }
        if (!rising) ordered = false;
    }

    void check_seam(std::size_t k) {
        const auto at = [&](std::size_t j) { return Entry{matrices[j], rows[j], columns[j], 0}; };
        if (k > 0 && k < count && !in_order(at(k - 1), at(k))) ordered = false;
    }

    Layout layout_;
    std::size_t capacity_;
    std::vector<Piece> pieces_;
};

}  // namespace scanner
