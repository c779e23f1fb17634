// From the text of one number to its value. editing/constants.py is its twin.
//
// A quick parser takes a plainly written number, and returns where it ends. It returns null, with
// nothing stored, for any other, which is left to the parser that takes everything.
#pragma once

#include <cstdio>

#include "../../numbers/decimal.hpp"
#include "../support/fault.hpp"
#include "integers.hpp"
#include "reals.hpp"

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

NAGIO_INLINE const char* parse_integer(const char* p, const char* end, const Item& item,
                                       std::int64_t& value) {
    const char* first = p + is_sign(*p);
    std::uint64_t size = 0;
    const char* stop = read_digits(first, end, size);
    if (stop == first || stop - first >= MOST_DIGITS) return nullptr;
    value = static_cast<std::int64_t>(size) * (*p == '-' ? -1 : 1);
    return fits(item, value) ? stop : nullptr;
}

// A right-justified integer in the `width` bytes before `end`, of which eight can be read. It has
// no branch on the sign or on the length, which are random.
NAGIO_INLINE bool parse_narrow_integer(const char* end, Size width, std::int64_t& value) {
    const std::uint64_t word = numbers::load_word(end - 8),
                        field = ~std::uint64_t{0} << 8 * (8 - width);
    const int blanks =
        numbers::trailing_zeros(((word ^ BLANKS) & field) | std::uint64_t{1} << 56) / 8;
    const bool is_negative = end[blanks - 8] == '-';
    std::uint64_t sum = (word ^ ZEROS) & ~std::uint64_t{0} << 8 * std::min(7, blanks + is_negative);
    if ((sum | (sum + 0x7676767676767676)) & 0x8080808080808080) return false;
    sum = (sum * 10 + (sum >> 8)) & 0x00FF00FF00FF00FF;
    sum = (sum * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    value = static_cast<std::int64_t>(sum * (1 + (std::uint64_t{10000} << 32)) >> 32) *
            (1 - 2 * is_negative);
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

NAGIO_INLINE const char* parse_real(const char* token, const char* end, int kind,
                                    const RealRules& rules, double& value) {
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
    if (kind == 4 && !rounds_well_to_single(size)) return nullptr;
    value = *token == '-' ? -size : size;
    return p;
}

// Whether `parse_real` serves.
inline bool is_quick(int kind, Modes::Round round) {
    const Way way = way_of(round, false);
    return (kind == 8 || kind == 4) && (way == Way::NEAREST || way == Way::HALF_UP);
}

NAGIO_INLINE void store_real(char* address, int kind, double value) {
    kind == 8 ? store(address, value) : store(address, static_cast<float>(value));
}

enum class Parsed { WELL, BADLY, OUT_OF_RANGE };

// With B, O or Z, the top bit of a signed integer is its sign.
NAGIO_RARE inline Parsed parse_any_integer(std::string_view text, unsigned base, bool is_signed,
                                           char* address, Size size) {
    const bool is_negative = !text.empty() && text[0] == '-';
    text.remove_prefix(!text.empty() && is_sign(text[0]));
    BigNumber number;
    for (const char c : text) {
        const char letter = lower(c);
        const int digit = is_digit(c) ? c - '0' : letter >= 'a' && letter <= 'f' ? letter - 87 : 99;
        if (digit >= static_cast<int>(base)) return Parsed::BADLY;
        if (number.bit_length() <= 8 * size)
            number.multiply_add(base, static_cast<unsigned>(digit));
    }
    if (text.empty()) return Parsed::BADLY;
    std::string bytes(unsigned_size(size), 0);
    number.to_bytes(bytes.data(), size);
    if (is_negative) negate(bytes.data(), size);
    const bool has_top = bytes.back() & 0x80, is_below = is_negative && !number.is_zero();
    const bool fits = is_below ? is_signed && has_top : !has_top || !is_signed || base != 10;
    if (!fits || number.bit_length() > 8 * size) return Parsed::OUT_OF_RANGE;
    return copy_bytes(address, bytes.data(), size), Parsed::WELL;
}

inline bool starts_with_word(std::string_view text, std::string_view word) {
    return text.size() >= word.size() && std::equal(word.begin(), word.end(), text.begin(),
                                                    [](char a, char b) { return a == lower(b); });
}

inline bool parse_not_finite(std::string_view text, bool is_negative, char* address, int kind) {
    const bool is_nan = starts_with_word(text, "nan");
    const bool has_payload =
        is_nan && text.size() > 4 && text[3] == '(' && text.find(')') == text.size() - 1;
    const bool is_short = text.size() == 3 && (is_nan || starts_with_word(text, "inf"));
    if (!is_short && !has_payload && !(text.size() == 8 && starts_with_word(text, "infinity")))
        return false;
    return store_not_finite(address, real_kind(kind), is_negative, is_nan), true;
}

NAGIO_RARE inline bool parse_any_real(std::string_view text, const RealRules& rules,
                                      Modes::Round round, char* address, int kind) {
    constexpr Size DECISIVE_DIGITS = 12'000;  // a tie between two reals has no more
    constexpr Size BEYOND_ANY_KIND = 5000;    // as a power of ten
    const bool is_negative = !text.empty() && text[0] == '-';
    text.remove_prefix(!text.empty() && is_sign(text[0]));
    const char *p = text.data(), *end = p + text.size();
    BigNumber number;
    Size count = 0, significant = 0, exponent = 0;
    std::uint32_t group = 0, factor = 1;
    bool has_point = false, has_more = false;
    for (; p < end && (is_digit(*p) || (*p == rules.point && !has_point)); ++p) {
        if (!is_digit(*p)) {
            has_point = true;
            continue;
        }
        ++count, exponent -= has_point;
        if (significant == DECISIVE_DIGITS) {
            has_more |= *p != '0', ++exponent;
        } else if (significant || *p != '0') {
            ++significant, group = 10 * group + static_cast<unsigned>(*p - '0'), factor *= 10;
            if (factor == 1'000'000'000) number.multiply_add(factor, group), group = 0, factor = 1;
        }
    }
    if (!count) return parse_not_finite(text, is_negative, address, kind);
    number.multiply_add(factor, group);
    Size written = p == end ? -rules.scale : 0;
    if (p < end) {
        const bool has_letter = lower(*p) == 'e' || lower(*p) == 'd' || lower(*p) == 'q';
        if ((!has_letter && !is_sign(*p)) || (p += has_letter) == end) return false;
        const Size sign = *p == '-' ? -1 : 1;
        if ((p += is_sign(*p)) == end || !std::all_of(p, end, is_digit)) return false;
        for (; p < end; ++p) written = std::min<Size>(10 * written + (*p - '0'), 200'000'000);
        written *= sign;
    }
    exponent += written - (has_point ? 0 : rules.decimals);
    exponent = std::clamp(exponent + significant, -BEYOND_ANY_KIND, BEYOND_ANY_KIND) - significant;
    const Way way = way_of(round, is_negative);
    store_decimal(address, real_kind(kind), is_negative, std::move(number), exponent, has_more,
                  way == Way::HALF_UP ? Way::NEAREST : way);
    return true;
}

// 1 for true, 0 for false, and -1 for neither.
inline int parse_logical(std::string_view text) {
    text.remove_prefix(!text.empty() && text[0] == '.');
    return text.empty() ? -1 : lower(text[0]) == 't' ? 1 : lower(text[0]) == 'f' ? 0 : -1;
}

// The fault of an integer that `parse_any_integer` has refused.
inline Fault integer_fault(Parsed outcome, std::string_view text, unsigned base, bool is_signed,
                           Size size, std::string iomsg) {
    if (outcome == Parsed::BADLY) return {"integer", std::string(text), {}, std::move(iomsg)};
    const std::string greatest = bound_of(size, is_signed && base == 10, true);
    return {
        "range", std::string(text), {bound_of(size, is_signed, false), greatest}, std::move(iomsg)};
}

}  // namespace editor
