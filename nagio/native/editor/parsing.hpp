// One plainly written number. Each parser returns where it ends, or null to leave it to Python.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "../numbers/decimal.hpp"
#include "elements.hpp"

namespace editor {

constexpr int MOST_DIGITS = 19;  // that always fit into 64 bits
constexpr int LONGEST_NUMBER = 100;

inline bool is_digit(char c) { return static_cast<unsigned char>(c - '0') < 10; }
inline bool is_sign(char c) { return c == '-' || c == '+'; }

NAGIO_INLINE const char* read_digits(const char* p, const char* end, std::uint64_t& value) {
    for (; p < end && is_digit(*p); ++p) value = value * 10 + static_cast<unsigned>(*p - '0');
    return p;
}

constexpr std::uint64_t ZEROS = 0x3030303030303030, BLANKS = 0x2020202020202020;

NAGIO_INLINE const char* skip_blanks(const char* p, const char* end) {
    for (; end - p >= 8; p += 8) {
        const std::uint64_t others = numbers::load_word(p) ^ BLANKS;
        if (others) return p + numbers::trailing_zeros(others) / 8;
    }
    while (p < end && *p == ' ') ++p;
    return p;
}

// A value that has been parsed, and is stored only once what follows it is known to be in order.
union Parsed {
    double real;
    std::int64_t integer;
};

inline void store(Cell cell, Parsed value) {
    switch (cell.type) {
        case Type::DOUBLE:
            return cell.set(value.real);
        case Type::SINGLE:
            return cell.set(static_cast<float>(value.real));
        case Type::INT64:
            return cell.set(value.integer);
        case Type::INT32:
            return cell.set(static_cast<std::int32_t>(value.integer));
    }
}

NAGIO_INLINE const char* parse_integer(const char* p, const char* end, Type type, Parsed& value) {
    const char* first = p + is_sign(*p);
    std::uint64_t size = 0;
    const char* stop = read_digits(first, end, size);
    if (stop == first || stop - first >= MOST_DIGITS) return nullptr;
    value.integer = static_cast<std::int64_t>(size) * (*p == '-' ? -1 : 1);
    const bool fits =
        type == Type::INT64 || (value.integer >= INT32_MIN && value.integer <= INT32_MAX);
    return fits ? stop : nullptr;
}

// A right-justified integer in the `width` bytes before `end`, of which eight can be read. It has
// no branch on the sign or on the length, which are random.
NAGIO_INLINE bool parse_narrow_integer(const char* end, Size width, Cell cell) {
    const std::uint64_t word = numbers::load_word(end - 8),
                        field = ~std::uint64_t{0} << 8 * (8 - width);
    const int blanks =
        numbers::trailing_zeros(((word ^ BLANKS) & field) | std::uint64_t{1} << 56) / 8;
    const bool is_negative = end[blanks - 8] == '-';
    std::uint64_t sum = (word ^ ZEROS) & ~std::uint64_t{0} << 8 * std::min(7, blanks + is_negative);
    if ((sum | (sum + 0x7676767676767676)) & 0x8080808080808080) return false;
    sum = (sum * 10 + (sum >> 8)) & 0x00FF00FF00FF00FF;
    sum = (sum * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    Parsed value;
    value.integer = static_cast<std::int64_t>(sum * (1 + (std::uint64_t{10000} << 32)) >> 32) *
                    (1 - 2 * is_negative);
    store(cell, value);
    return true;
}

// With no decimal point in the text, the locale has no say.
NAGIO_RARE inline double round_slowly(const char* p, const char* end, std::int64_t exponent) {
    char text[LONGEST_NUMBER + 32];
    int count = 0;
    for (; p < end; ++p) {
        if (is_digit(*p)) text[count++] = *p;
    }
    std::snprintf(text + count, 32, "e%lld", static_cast<long long>(exponent));
    return std::strtod(text, nullptr);
}

// Whether rounding the double again gives what rounding the text once would.
inline bool rounds_well_to_single(double size) {
    std::uint64_t bits;
    std::memcpy(&bits, &size, sizeof bits);
    return size == 0 || (size > 2e-38 && size < 3e38 && (bits & 0x1FFFFFFF) != 0x10000000);
}

// Without a point, the last `decimals` digits are the fraction. Without an exponent, `scale`
// counts.
struct RealRules {
    char point = '.';
    std::int64_t decimals = 0, scale = 0;
};

NAGIO_INLINE const char* parse_real(const char* token, const char* end, Type type,
                                    const RealRules& rules, Parsed& value) {
    const char* mantissa = token + is_sign(*token);
    std::uint64_t digits = 0;
    const char* p = read_digits(mantissa, end, digits);
    Size count = p - mantissa, significant = digits == 0 && count < MOST_DIGITS ? 0 : count;
    std::int64_t exponent = -rules.decimals;
    if (p < end && *p == rules.point) {
        const char* fraction = p + 1;
        p = read_digits(fraction, end, digits);
        exponent = fraction - p;
        count -= exponent, significant -= exponent;
    }
    if (count == 0 || count > LONGEST_NUMBER) return nullptr;
    const char* mantissa_end = p;
    const bool has_letter = p < end && ((*p | 0x20) == 'e' || (*p | 0x20) == 'd');
    if (has_letter || (p < end && is_sign(*p))) {
        if ((p += has_letter) == end) return nullptr;
        const char* first = p + is_sign(*p);
        const bool is_negative = *p == '-';
        std::uint64_t size = 0;
        p = read_digits(first, end, size);
        if (p == first || p - first > 4) return nullptr;
        exponent +=
            is_negative ? -static_cast<std::int64_t>(size) : static_cast<std::int64_t>(size);
    } else {
        exponent -= rules.scale;
    }
    double size;
    if (significant > MOST_DIGITS ||
        !numbers::round_quickly(digits, exponent, numbers::EXACT_SLACK, size)) {
        size = round_slowly(mantissa, mantissa_end, exponent);
    }
    if (type == Type::SINGLE && !rounds_well_to_single(size)) return nullptr;
    value.real = *token == '-' ? -size : size;
    return p;
}

// `p` is before `end`.
NAGIO_INLINE const char* parse(const char* p, const char* end, Type type, const RealRules& rules,
                               Parsed& value) {
    return is_real(type) ? parse_real(p, end, type, rules, value)
                         : parse_integer(p, end, type, value);
}

}  // namespace editor
