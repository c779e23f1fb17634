// Splits the plain lines of an MPS file into words and fields, as sdpa/formats/mps/lines.py does.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "../text/characters.hpp"
#include "../text/numbers.hpp"

namespace scanner::mps {

using Word = std::string_view;

constexpr std::ptrdiff_t LONGEST_LINE = 1 << 16, CARD_WIDTH = 71, LAST_FIELD_END = 61;

enum Layout { FIXED, FIXED_WITH_BLANKS, FREE };
enum FieldName { CODE, OWNER, NAME, VALUE, SECOND_NAME, SECOND_VALUE, FIELD_COUNT };
using Fields = std::array<Word, FIELD_COUNT>;

// For each column of a card, its field, or -1.
inline constexpr auto FIELD_AT = [] {
    constexpr int SPANS[][2] = {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}};
    std::array<signed char, CARD_WIDTH> fields{};
    for (auto& field : fields) field = -1;
    for (signed char field = 0; field < FIELD_COUNT; ++field) {
        for (int column = SPANS[field][0]; column < SPANS[field][1]; ++column) {
            fields[column] = field;
        }
    }
    return fields;
}();

inline bool is_graphic(char c) { return static_cast<unsigned char>(c - '!') <= '~' - '!'; }

// Steps over a word. Of UTF-8 it takes U+00C0 to U+07FF and U+4000 to U+9FFF, which hold most
// letters, and nothing that passes for a blank, a minus or a control.
inline const char* skip_word(const char* p, bool is_utf8, bool& is_plain) {
    const auto within = [&](int k, int least, int most) {
        return least <= static_cast<unsigned char>(p[k]) &&
               static_cast<unsigned char>(p[k]) <= most;
    };
    for (;;) {
        while (is_graphic(*p)) ++p;
        if (!within(0, 0xC3, 0xE9) || !within(1, 0x80, 0xBF) || !is_utf8) return p;
        if (within(0, 0xC3, 0xDF)) {
            p += 2;
        } else if (within(0, 0xE4, 0xE9) && within(2, 0x80, 0xBF)) {
            p += 3;
        } else {
            return p;
        }
        is_plain = false;
    }
}

inline bool read_number(Word word, double& value) {
    return !word.empty() && parse_number(word.data(), value) == word.data() + word.size();
}

class Line {
public:
    // Returns the line's end, or null if it may be a header, hold a comment, or have odd bytes.
    const char* split(const char* p, bool is_utf8) {
        start_ = p, count = 0, bytes_are_columns_ = true;
        for (;;) {
            while (*p == ' ') ++p;
            if (const char* end = skip_word(p, is_utf8, bytes_are_columns_); end != p) {
                if (*p == '$' || count == words.size()) return nullptr;
                words[count++] = Word(p, static_cast<std::size_t>(end - p));
                p = end;
            } else if (*p == '\t') {
                bytes_are_columns_ = false, ++p;
            } else {
                break;
            }
        }
        return is(*p, LINE_END) && p - start_ <= LONGEST_LINE && !may_be_header() ? p : nullptr;
    }

    // In the free format, the words go to the fields from `first` on.
    bool fields(Layout layout, FieldName first, Fields& found) const {
        found = {};
        if (layout != FREE) return by_columns(layout == FIXED_WITH_BLANKS, found);
        if (first + count > FIELD_COUNT) return false;
        for (std::size_t k = 0; k < count; ++k) found[first + k] = words[k];
        return true;
    }

    std::array<Word, 16> words;
    std::size_t count = 0;

private:
    std::ptrdiff_t column_of(Word word) const { return word.data() - start_; }

    bool may_be_header() const {
        if (!count || column_of(words[0])) return false;
        return count == 1 || words[1][0] == '*' || column_of(words[1]) >= LAST_FIELD_END;
    }

    bool by_columns(bool with_blanks, Fields& found) const {
        if (!bytes_are_columns_) return false;
        const bool is_numbered = column_of(words[count - 1]) >= CARD_WIDTH;
        bool has_blank = false;
        for (std::size_t k = 0; k < count - is_numbered; ++k) {
            const Word word = words[k];
            const auto first = column_of(word);
            const auto last = first + static_cast<std::ptrdiff_t>(word.size()) - 1;
            if (last >= CARD_WIDTH || FIELD_AT[first] < 0) return false;
            if (FIELD_AT[first] != FIELD_AT[last]) return false;
            Word& field = found[FIELD_AT[first]];
            has_blank |= !field.empty();
            const char* begin = field.empty() ? word.data() : field.data();
            field = Word(begin, static_cast<std::size_t>(start_ + last + 1 - begin));
        }
        if (has_blank && !with_blanks) return false;
        return !(has_blank || is_numbered) || !may_be_marker();
    }

    bool may_be_marker() const {
        return std::any_of(words.begin(), words.begin() + count, [](Word word) {
            const Word marker = "marker";
            const auto same = [](char c, char lower) { return lower_case(c) == lower; };
            return std::search(word.begin(), word.end(), marker.begin(), marker.end(), same) !=
                   word.end();
        });
    }

    const char* start_ = nullptr;
    bool bytes_are_columns_ = true;
};

struct Text {
    const char *begin, *end;
    std::int64_t line;
    Layout layout;
    bool is_utf8;
};

// Gives whole lines to `take` until it declines one. Returns the text that is left.
template <class Take>
Text scan_lines(Text text, const Take& take) {
    const char* last = last_boundary(text.begin, text.end, LINE_END);
    for (Line line; text.begin < last; ++text.line) {
        const bool is_comment = *text.begin == '*';
        const char* end =
            is_comment ? skip_comment(text.begin) : line.split(text.begin, text.is_utf8);
        if (!end || (!is_comment && line.count && !take(line, text))) break;
        text.begin = skip_line_end(end);
    }
    return text;
}

}  // namespace scanner::mps
