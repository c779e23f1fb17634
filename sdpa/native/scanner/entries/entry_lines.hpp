// Scans one piece of text for entry lines, up to the first line that it leaves to Python.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "../column.hpp"
#include "../text/numbers.hpp"

namespace scanner {

// The unusual forms of line that the scanner takes once Python allows them. The order is that of
// SCANNED_FORMS in sdpa/formats/forms.py.
enum Form {
    LOWER_TRIANGLE,
    REAL_INDEX,
    TRAILING_WORDS,
    TRAILING_COMMENT,
    COMMENT_LINE,
    BLANK_LINE,
    FORMS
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

// Whether the row changes is often random, so that is decided without a branch.
inline bool in_order(const Entry& a, const Entry& b) {
    if (a.matrix != b.matrix) return a.matrix < b.matrix;
    return (a.row < b.row) | ((a.row == b.row) & (a.column < b.column));
}

struct Piece {
    const char *begin, *end;
    const char* stop;  // `end`, or the start of the line that was left
    Column<Entry> entries;
    std::vector<std::size_t> gaps;  // for each line with no entry, how many entries precede it
    FormCounts forms;
    std::size_t first_index;  // of its entries, among the file's
};

inline std::size_t most_entries(const char* begin, const char* end) {
    return static_cast<std::size_t>(end - begin) / std::string_view("0 1 1 1 1\n").size() + 1;
}

// The start of an entry: its matrix and block. The next line mostly starts with the same text.
struct Prefix {
    bool starts(const char* p) const { return (load_word(p) & mask) == text; }

    std::uint64_t text = 1, mask = 0;  // at first, nothing matches
    std::ptrdiff_t length = 0;
    std::uint32_t matrix = 0;
    const Block* block = nullptr;
};

// An index with a sign or many digits, or as savetxt writes it.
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

// Returns the start of the next token. The lengths of indices are often random, so the usual path
// has no branch that depends on them.
NAGIO_INLINE const char* parse_index(const char* token, std::uint64_t& index, unsigned& forms) {
    const DigitWord digits(token);
    const int count = trailing_zeros(digits.others() | std::uint64_t{1} << 63) / 8;
    if (is(token[count], SEPARATOR)) {  // and so count > 0, since a token starts here
        index = digits.value(count);
        return skip_separators(token + count + 1);
    }
    std::uint64_t odd_index = 0;  // copies, so that the usual path keeps its own in registers
    unsigned odd_forms = 0;
    const char* end = parse_odd_index(token, odd_index, odd_forms);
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

// Returns the start of the row's token, or null unless the matrix and the block are valid.
NAGIO_INLINE const char* parse_prefix(const char* start, const Layout& layout, Prefix& prefix,
                                      unsigned& forms) {
    if (prefix.starts(start)) return skip_separators(start + prefix.length);
    std::uint64_t matrix, number;
    const char* p = parse_index(start, matrix, forms);
    if (!p || !(p = parse_index(p, number, forms))) return nullptr;
    if (matrix < layout.first_matrix || matrix > layout.last_matrix) return nullptr;
    if (number - 1 >= layout.blocks.size()) return nullptr;
    prefix.matrix = static_cast<std::uint32_t>(matrix);
    prefix.block = &layout.blocks[number - 1];
    prefix.length = p - start;
    const bool fits = prefix.length <= 8 && !forms && is(p[-1], SEPARATOR);
    prefix.mask = fits ? ~std::uint64_t{0} >> (64 - 8 * prefix.length) : 0;
    prefix.text = fits ? load_word(start) & prefix.mask : 1;
    return p;
}

// Returns the line's end, or null unless the line is a valid entry.
NAGIO_INLINE const char* parse_entry(const char* p, const Layout& layout, Prefix& prefix,
                                     Entry& entry, unsigned& forms) {
    std::uint64_t row, column;
    if (!(p = parse_prefix(p, layout, prefix, forms)) || !(p = parse_index(p, row, forms)) ||
        !(p = parse_index(p, column, forms)) || !(p = parse_number(p, entry.value))) {
        return nullptr;
    }
    const Block& block = *prefix.block;
    if (row - 1 >= block.order || column - 1 >= block.order) return nullptr;
    if (block.diagonal && row != column) return nullptr;
    forms |= unsigned{row > column} << LOWER_TRIANGLE;
    entry.matrix = prefix.matrix;
    entry.row = block.offset + static_cast<std::int64_t>(row);
    entry.column = block.offset + static_cast<std::int64_t>(column);
    return *p == '\n' ? p : skip_remark(skip_separators(p), forms);
}

// A blank line or a plain comment. "**", "*INTEGER" and "*RANK1" may mean more.
inline const char* skip_other_line(const char* p, unsigned& forms) {
    if (is(*p, LINE_END)) return forms |= 1u << BLANK_LINE, p;
    const bool plain_star =
        *p == '*' && p[1] != '*' && lower_case(p[1]) != 'i' && lower_case(p[1]) != 'r';
    if (!plain_star && *p != '"' && *p != '\'') return nullptr;
    return forms |= 1u << COMMENT_LINE, skip_comment(p);
}

// `allowed` has a bit for each Form.
inline void scan_piece(Piece& piece, const Layout& layout, unsigned allowed) {
    const char *line = piece.begin, *const piece_end = piece.end;
    piece.entries.resize(most_entries(line, piece_end));
    piece.gaps.clear();
    piece.forms = {};
    Entry* entry = piece.entries.data();
    Prefix prefix;
    while (line < piece_end) {
        unsigned forms = 0;
        const char* p = skip_separators(line);
        const bool has_entry = !is(*p, LINE_END | COMMENT_MARK);
        p = has_entry ? parse_entry(p, layout, prefix, *entry, forms) : skip_other_line(p, forms);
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
}

}  // namespace scanner
