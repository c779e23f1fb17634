// One token as a number. Each parser returns the token's end, or null to leave it to Python.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "../../../../nagio/native/numbers/decimal.hpp"
#include "characters.hpp"

namespace scanner {

using namespace numbers;

constexpr std::ptrdiff_t MOST_DIGITS = 19;  // that always fit into 64 bits

// Appends a short run of digits to `value`, which may wrap.
NAGIO_INLINE const char* read_few_digits(const char* p, std::uint64_t& value) {
    for (; is_digit(*p); ++p) value = value * 10 + static_cast<unsigned char>(*p - '0');
    return p;
}

// Eight characters, each less '0', with the first in the lowest byte.
struct DigitWord {
    explicit DigitWord(const char* p) : word(load_word(p) ^ 0x3030303030303030) {}

    // The top bit of each byte is set if it is no digit. Only the lowest such bit is certain.
    std::uint64_t others() const {
        return (word | (word + 0x7676767676767676)) & 0x8080808080808080;
    }

    // The value of the first `count` digits, for a count from 1 to 8: pairs, then fours, then all.
    std::uint64_t value(int count) const {
        std::uint64_t sum = word << (64 - 8 * count);
        sum = (sum * 10 + (sum >> 8)) & 0x00FF00FF00FF00FF;
        sum = (sum * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
        return sum * (1 + (std::uint64_t{10000} << 32)) >> 32;
    }

    std::uint64_t word;
};

// Like read_few_digits, for a run that may be long, eight digits at a time.
NAGIO_INLINE const char* read_many_digits(const char* p, std::uint64_t& value) {
    static constexpr std::uint64_t SCALES[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    for (; is_digit(*p); p += 8) {
        const DigitWord digits(p);
        if (const std::uint64_t others = digits.others()) {
            const int count = trailing_zeros(others) / 8;
            value = value * SCALES[count] + digits.value(count);
            return p + count;
        }
        value = value * 100000000 + digits.value(8);
    }
    return p;
}

// What follows a mantissa: nothing, E or D and an integer, or Fortran's sign and three digits.
NAGIO_INLINE const char* read_exponent(const char* p, bool has_point, std::int64_t& exponent) {
    if (ends_token(*p)) return p;
    const bool has_letter = lower_case(*p) == 'e' || lower_case(*p) == 'd';
    if (!has_letter && !(has_point && is_sign(*p))) return nullptr;
    p += has_letter;
    const bool negative = *p == '-';
    const char* first = p + is_sign(*p);
    std::uint64_t size = 0;
    p = read_few_digits(first, size);
    if (p == first || p - first > 9 || (!has_letter && p - first != 3)) return nullptr;
    exponent += negative ? -static_cast<std::int64_t>(size) : static_cast<std::int64_t>(size);
    return ends_token(*p) ? p : nullptr;
}

// The digits in [p, end), whatever their number and with any point left out, times 10^exponent.
NAGIO_RARE inline double round_slowly(const char* p, const char* end, std::int64_t exponent) {
    char text[LONGEST_TOKEN + 32];
    int count = 0;
    while (p < end && (*p == '0' || *p == '.')) ++p;
    for (; p < end; ++p) {
        if (*p != '.') text[count++] = *p;
    }
    std::uint64_t digits = 0;
    int taken = 0;
    for (; taken < count && taken < MOST_DIGITS; ++taken)
        digits = digits * 10 + (text[taken] - '0');
    double value;
    const std::uint64_t slack = taken < count ? TRUNCATED_SLACK : EXACT_SLACK;
    if (round_quickly(digits, exponent + (count - taken), slack, value)) return value;
    // With no decimal point in the text, the locale has no say.
    std::snprintf(text + count, 32, "e%lld", static_cast<long long>(exponent));
    return std::strtod(text, nullptr);
}

NAGIO_INLINE const char* parse_number(const char* token, double& value) {
    const char* mantissa = token + is_sign(*token);
    std::uint64_t digits = 0;
    std::int64_t exponent = 0;
    const char* p = read_few_digits(mantissa, digits);
    std::ptrdiff_t count = p - mantissa, uncounted = 0;
    const bool has_point = *p == '.';
    if (has_point) {
        const char* fraction = p + 1;
        uncounted = digits == 0 && count == 1;  // the 0 of "0.5"
        p = read_many_digits(fraction, digits);
        exponent = fraction - p;
        count += p - fraction;
    }
    const char* end = read_exponent(p, has_point, exponent);
    if (count == 0 || !end) return nullptr;
    if (count - uncounted > MOST_DIGITS || !round_quickly(digits, exponent, EXACT_SLACK, value)) {
        if (end - token > LONGEST_TOKEN) return nullptr;
        value = round_slowly(mantissa, p, exponent);
        if (!std::isfinite(value)) return nullptr;
    }
    static constexpr double SIGNS[] = {1, -1};  // signs are random, so a branch would be slow
    value *= SIGNS[*token == '-'];
    return end;
}

NAGIO_INLINE const char* parse_number(const char* token, std::int64_t& value) {
    const char* first = token + is_sign(*token);
    std::uint64_t size = 0;
    const char* end = read_few_digits(first, size);
    if (end == first || end - first >= MOST_DIGITS || !ends_token(*end)) return nullptr;
    value = static_cast<std::int64_t>(size) * (*token == '-' ? -1 : 1);
    return end;
}

}  // namespace scanner
