// Scans one piece of text for entry lines, up to the first line that it leaves to Python.
#pragma once

#include <array>
#include <cstdint>
#include <tuple>
#include <vector>

#include "column.hpp"
#include "numbers.hpp"

namespace scanner {

// The unusual forms of line that the scanner takes once Python allows them. The order is that of
// SCANNED_FORMS in sdpa/formats/forms.py.
enum Form {
    LOWER_TRIANGLE, REAL_INDEX, TRAILING_WORDS, TRAILING_COMMENT, COMMENT_LINE, BLANK_LINE, FORMS
};
using FormCounts = std::array<std::int64_t, FORMS>;

struct Block {
    std::int64_t offset;  // the rows before it
    std::uint64_t order;
    bool diagonal;
};

struct Layout {
    std::uint64_t first_matrix, last_matrix;
    std::vector<Block> blocks;
};

// Indices refer to the whole matrix. An entry from the lower triangle has row > column.
struct Entry {
    std::uint32_t matrix;
    std::int64_t row, column;
    double value;
};

inline bool in_order(const Entry& a, const Entry& b) {
    return std::tie(a.matrix, a.row, a.column) < std::tie(b.matrix, b.row, b.column);
}

struct Piece {
    const char *begin, *end;
    const char* stop;  // `end`, or the start of the line that was left
    Column<Entry> entries;
    std::vector<std::size_t> gaps;  // for each line with no entry, how many entries precede it
    FormCounts forms;
};

// Indices as savetxt writes them, or with a sign.
NAGIO_RARE inline const char* parse_odd_index(const char* token, std::uint64_t& index,
                                              unsigned& forms) {
    std::int64_t integer;
    const char* end = parse_number(token, integer);
    if (end) return index = static_cast<std::uint64_t>(integer), end;
    double real;
    end = parse_number(token, real);
    if (!end || !(real >= 0 && real < 1e15) || real != std::floor(real)) return nullptr;
    if (std::none_of(token, end, [](char c) { return c == '.' || is_letter(c); })) return nullptr;
    forms |= 1u << REAL_INDEX;
    return index = static_cast<std::uint64_t>(real), end;
}

// Returns the start of the next token.
NAGIO_INLINE const char* parse_index(const char* token, std::uint64_t& index, unsigned& forms) {
    std::uint64_t digits = 0;
    const char* end = read_few_digits(token, digits);
    if (*end == ' ' && end - token < MOST_DIGITS) return index = digits, skip_separators(end + 1);
    std::uint64_t odd_index = 0;  // copies, so that the usual path keeps its own in registers
    unsigned odd_forms = 0;
    end = parse_odd_index(token, odd_index, odd_forms);
    index = odd_index;
    forms |= odd_forms;
    return end ? skip_separators(end) : nullptr;
}

// What follows an entry's value. Words that might be a number ("nan", "e5") are left to Python.
NAGIO_INLINE const char* skip_remark(const char* p, unsigned& forms) {
    if (is(*p, LINE_END)) return p;
    if (is(*p, COMMENT_MARK)) return forms |= 1u << TRAILING_COMMENT, skip_comment(p);
    const char first = lower_case(p[0]), second = lower_case(p[1]);
    const bool like_number = (first == 'n' && second == 'a') || (first == 'i' && second == 'n');
    if (!is_letter(p[0]) || !is_letter(p[1]) || !is_letter(p[2]) || like_number) return nullptr;
    return forms |= 1u << TRAILING_WORDS, skip_comment(p);
}

// Returns the line's end, or null unless the line is a valid entry.
NAGIO_INLINE const char* parse_entry(const char* p, const Layout& layout, Entry& entry,
                                     unsigned& forms) {
    std::uint64_t matrix, number, row, column;
    if (!(p = parse_index(p, matrix, forms)) || !(p = parse_index(p, number, forms)) ||
        !(p = parse_index(p, row, forms)) || !(p = parse_index(p, column, forms)) ||
        !(p = parse_number(p, entry.value))) {
        return nullptr;
    }
    if (matrix < layout.first_matrix || matrix > layout.last_matrix) return nullptr;
    if (number - 1 >= layout.blocks.size()) return nullptr;
    const Block& block = layout.blocks[number - 1];
    if (row - 1 >= block.order || column - 1 >= block.order) return nullptr;
    if (block.diagonal && row != column) return nullptr;
    forms |= unsigned{row > column} << LOWER_TRIANGLE;
    entry.matrix = static_cast<std::uint32_t>(matrix);
    entry.row = block.offset + static_cast<std::int64_t>(row);
    entry.column = block.offset + static_cast<std::int64_t>(column);
    return *p == '\n' ? p : skip_remark(skip_separators(p), forms);
}

// A blank line or a plain comment. "**", "*INTEGER" and "*RANK1" may mean more.
inline const char* skip_other_line(const char* p, unsigned& forms) {
    if (is(*p, LINE_END)) return forms |= 1u << BLANK_LINE, p;
    const bool plain_star = *p == '*' && p[1] != '*' && lower_case(p[1]) != 'i' &&
                            lower_case(p[1]) != 'r';
    if (!plain_star && *p != '"' && *p != '\'') return nullptr;
    return forms |= 1u << COMMENT_LINE, skip_comment(p);
}

// `allowed` has a bit for each Form. Returns whether the whole piece was taken.
inline bool scan_piece(Piece& piece, const Layout& layout, unsigned allowed) {
    constexpr std::size_t SHORTEST_ENTRY = 10;  // "0 1 1 1 1\n"
    const char *line = piece.begin, *const piece_end = piece.end;
    piece.entries.resize(static_cast<std::size_t>(piece_end - line) / SHORTEST_ENTRY + 1);
    piece.gaps.clear();
    piece.forms = {};
    Entry* entry = piece.entries.data();
    while (line < piece_end) {
        unsigned forms = 0;
        const char* p = skip_separators(line);
        const bool has_entry = !is(*p, LINE_END | COMMENT_MARK);
        p = has_entry ? parse_entry(p, layout, *entry, forms) : skip_other_line(p, forms);
        if (!p || (forms & ~allowed)) break;
        for (; forms; forms &= forms - 1) ++piece.forms[trailing_zeros(forms)];
        if (has_entry) {
            ++entry;
        } else {
            piece.gaps.push_back(static_cast<std::size_t>(entry - piece.entries.data()));
        }
        line = skip_line_end(p);
    }
    piece.entries.resize(static_cast<std::size_t>(entry - piece.entries.data()));
    piece.stop = line;
    return line == piece_end;
}

}  // namespace scanner
