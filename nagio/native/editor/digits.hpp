// The decimal digits of numbers.
#pragma once

#include <charconv>
#include <cstdio>

#include "parsing.hpp"

namespace editor {

// The eight digits of a number under 10^8 as bytes from 0 to 9, the first in the lowest byte:
// halves, then pairs, then single digits, each split by a multiplication that stands for a
// division.
NAGIO_INLINE std::uint64_t eight_digits(std::uint64_t number) {
    const std::uint64_t halves = number / 10000 | (number % 10000) << 32;
    const std::uint64_t hundreds = (halves * 10486 >> 20) & 0x0000007F0000007F;
    const std::uint64_t pairs = hundreds | (halves - 100 * hundreds) << 16;
    const std::uint64_t tens = (pairs * 103 >> 10) & 0x000F000F000F000F;
    return tens | (pairs - 10 * tens) << 8;
}

NAGIO_INLINE void store_word(char* text, std::uint64_t word) {
    for (int k = 0; k < 8; ++k) text[k] = static_cast<char>(word >> 8 * k);
}

// The correctly rounded digits of a finite number that is not negative.
class Digits {
public:
    const char* text;
    Size count = 0;
    int exponent = 0;  // of the first digit, if it is scientific

    Digits(double size, Size decimals, bool is_scientific) {
        if (!(is_scientific ? scientific_quickly(size, decimals) : fixed_quickly(size, decimals))) {
            slowly(size, static_cast<int>(decimals), is_scientific);
        }
    }
    Digits(const Digits&) = delete;

private:
    static constexpr Size MOST_QUICK = 17;

    // size * 10^power, rounded to an integer. False if one multiplication leaves that in doubt.
    static bool scale(double size, int power, std::uint64_t& scaled) {
        std::uint64_t bits;
        std::memcpy(&bits, &size, sizeof bits);
        if (!(bits >> 52) || power < numbers::LEAST_POWER || power > numbers::GREATEST_POWER)
            return false;
        const auto& factor =
            numbers::POWERS[static_cast<std::size_t>(power - numbers::LEAST_POWER)];
        const std::uint64_t product =
            numbers::high_product(bits << 11 | std::uint64_t{1} << 63, factor.mantissa);
        const int dropped = 1022 - static_cast<int>(bits >> 52) - factor.exponent;
        if (dropped < 4 || dropped > 63) return false;
        const std::uint64_t half = std::uint64_t{1} << (dropped - 1),
                            rest = product & (2 * half - 1);
        scaled = (product >> dropped) + (rest > half);
        return half - rest > numbers::EXACT_SLACK;
    }

    bool scientific_quickly(double size, Size decimals) {
        if (decimals >= MOST_QUICK || !(size >= 1e-22 && size < 1e22)) return false;
        // The power of two gives the power of ten, or one less.
        exponent = (std::ilogb(size) * 78913 + (32 << 18)) / (1 << 18) - 32;
        const double* powers = numbers::EXACT_POWERS;
        exponent +=
            exponent >= -1 ? size >= powers[exponent + 1] : size * powers[-exponent - 1] > 1;
        std::uint64_t scaled;
        if (!scale(size, static_cast<int>(decimals) - exponent, scaled)) return false;
        const auto least = static_cast<std::uint64_t>(powers[decimals]);
        if (scaled <= least || scaled >= 10 * least) return false;
        return spell(scaled, decimals + 1), true;
    }

    bool fixed_quickly(double size, Size decimals) {
        std::uint64_t scaled;
        if (decimals >= MOST_QUICK || !scale(size, static_cast<int>(decimals), scaled))
            return false;
        spell(scaled, 24);
        while (count > decimals + 1 && *text == '0') ++text, --count;
        return true;
    }

    void spell(std::uint64_t number, Size length) {
        constexpr std::uint64_t GROUP = 100'000'000;
        store_word(buffer_, eight_digits(number / GROUP / GROUP) | ZEROS);
        store_word(buffer_ + 8, eight_digits(number / GROUP % GROUP) | ZEROS);
        store_word(buffer_ + 16, eight_digits(number % GROUP) | ZEROS);
        text = buffer_ + 24 - length, count = length;
    }

    NAGIO_RARE void slowly(double size, int decimals, bool is_scientific) {
        char printed[sizeof buffer_];
#if defined(__cpp_lib_to_chars) && !defined(NAGIO_PORTABLE)
        const auto style = is_scientific ? std::chars_format::scientific : std::chars_format::fixed;
        const char* end =
            std::to_chars(printed, printed + sizeof printed, size, style, decimals).ptr;
#else
        const char* style = is_scientific ? "%.*e" : "%.*f";
        const char* end = printed + std::snprintf(printed, sizeof printed, style, decimals, size);
#endif
        const char* p = printed;
        for (text = buffer_, count = exponent = 0; p < end && *p != 'e'; ++p) {
            buffer_[count] = *p;
            count += is_digit(*p);
        }
        if (p == end) return;
        std::uint64_t power = 0;
        read_digits(p + 2, end, power);
        exponent = static_cast<int>(power) * (p[1] == '-' ? -1 : 1);
    }

    char buffer_[400];
};

}  // namespace editor
