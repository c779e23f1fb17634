// Numbers as text, character for character as Python writes them.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <vector>

#include "../column.hpp"
#include "../parallel.hpp"

// A standard library without shortest-digit conversion leaves the writing to Python.
#ifdef NAGIO_FORMATS_NUMBERS

namespace scanner {

constexpr std::size_t LONGEST_NUMBER = 32;

inline char* put_integer(char* out, std::int64_t value) {
    return std::to_chars(out, out + LONGEST_NUMBER, value).ptr;
}

// With the shortest digits that read back exactly, or with all 17 as "%.16e" has them.
inline char* put_real(char* out, double value, bool all_digits) {
    if (all_digits) {
        return std::to_chars(out, out + LONGEST_NUMBER, value, std::chars_format::scientific, 16)
            .ptr;
    }
    if (std::signbit(value)) *out++ = '-';
    const double size = std::abs(value);
    if (size != 0 && !(size >= 1e-4 && size < 1e16)) {
        return std::to_chars(out, out + LONGEST_NUMBER - 1, size, std::chars_format::scientific)
            .ptr;
    }
    const auto whole = static_cast<std::int64_t>(size);
    if (static_cast<double>(whole) == size) return std::copy_n(".0", 2, put_integer(out, whole));
    return std::to_chars(out, out + LONGEST_NUMBER - 1, size, std::chars_format::fixed).ptr;
}

// The texts of items 0 to count - 1, in parts. put(out, k) writes at most `longest` characters.
template <class Put>
std::vector<Column<char>> format_items(std::size_t count, std::size_t longest, std::size_t threads,
                                       const Put& put) {
    constexpr std::size_t PART = 4096;
    std::vector<Column<char>> parts((count + PART - 1) / PART);
    share_tasks(parts.size(), threads, [&](std::size_t part) {
        const std::size_t start = part * PART, stop = std::min(count, start + PART);
        parts[part].resize((stop - start) * longest);
        char* out = parts[part].data();
        for (std::size_t k = start; k < stop; ++k) out = put(out, k);
        parts[part].resize(static_cast<std::size_t>(out - parts[part].data()));
        return true;
    });
    return parts;
}

}  // namespace scanner

#endif
