// Classes of characters, and stepping over them.
//
// Every text that the scanner walks ends in a character that stops each of its loops, and has
// PADDING readable bytes after that. So no loop needs to test for the end.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace scanner {

constexpr std::ptrdiff_t PADDING = 8;
constexpr std::ptrdiff_t LONGEST_TOKEN = 512;

enum CharacterClass : unsigned char { SEPARATOR = 1, LINE_END = 2, COMMENT_MARK = 4 };

constexpr std::array<unsigned char, 256> make_classes() {
    std::array<unsigned char, 256> classes{};
    for (unsigned char c : std::string_view(" \t\v\f,(){}")) classes[c] = SEPARATOR;
    for (unsigned char c : std::string_view("\r\n")) classes[c] = LINE_END;
    for (unsigned char c : std::string_view("*\"'#%!")) classes[c] = COMMENT_MARK;
    return classes;
}

inline constexpr auto CLASSES = make_classes();

inline bool is(char c, int classes) { return CLASSES[static_cast<unsigned char>(c)] & classes; }
inline bool ends_token(char c) { return is(c, SEPARATOR | LINE_END); }
inline bool is_digit(char c) { return static_cast<unsigned char>(c - '0') < 10; }
inline bool is_sign(char c) { return (c == '-') | (c == '+'); }
inline char lower_case(char c) { return static_cast<char>(c | 0x20); }
inline bool is_letter(char c) { return static_cast<unsigned char>(lower_case(c) - 'a') < 26; }

inline const char* skip_separators(const char* p) {
    while (is(*p, SEPARATOR)) ++p;
    return p;
}

// `p` is at a line end: LF, CRLF or CR.
inline const char* skip_line_end(const char* p) { return p + 1 + (p[0] == '\r' && p[1] == '\n'); }

// The end of a comment's line, or null if a NUL shows that this is no text.
inline const char* skip_comment(const char* p) {
    while (*p && !is(*p, LINE_END)) ++p;
    return *p ? p : nullptr;
}

// Just past the last character of `classes` in [begin, end), or `begin` if there is none.
// A CR at the very end does not count, since its LF may be yet to come.
inline const char* last_boundary(const char* begin, const char* end, int classes) {
    if (end > begin && end[-1] == '\r') --end;
    while (end > begin && !is(end[-1], classes)) --end;
    return end;
}

// Just past the first character of `classes` that is `size` or more into [begin, end), which
// itself ends at a boundary.
inline const char* next_boundary(const char* begin, const char* end, std::ptrdiff_t size,
                                 int classes) {
    if (end - begin <= size) return end;
    const char* p = begin + size;
    while (!is(*p, classes)) ++p;
    return skip_line_end(p);
}

}  // namespace scanner
