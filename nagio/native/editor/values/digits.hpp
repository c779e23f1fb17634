// The decimal digits of numbers.
#pragma once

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

// The correctly rounded digits of a finite number's size.
class Digits {
public:
    const char* text;
    Size count = 0;
    Size exponent = 0;  // of the first digit, if they are significant ones

    struct Significant {
        Size count;
    };
    // Those of size * 10^power, as a whole number with no leading zeros.
    struct Scaled {
        Size power;
    };

    NAGIO_INLINE Digits(const Real& real, Significant wanted, Way way) {
        const bool is_usual = real.is_double && (way == Way::NEAREST || way == Way::HALF_UP);
        if (!is_usual || !significant_quickly(real.size, wanted.count))
            significant_slowly(real, wanted.count, way);
    }

    NAGIO_INLINE Digits(const Real& real, Scaled wanted, Way way) {
        const bool is_usual = real.is_double && (way == Way::NEAREST || way == Way::HALF_UP);
        std::uint64_t scaled = 0;
        if (real.is_zero() ||
            (is_usual && scale(real.size, static_cast<int>(wanted.power), scaled))) {
            spell(scaled, 24);
            const char* first = buffer_ + (scaled >= 10'000'000'000'000'000 ? 0
                                           : scaled >= 100'000'000          ? 8
                                                                            : 16);
            text = first + numbers::trailing_zeros((numbers::load_word(first) ^ ZEROS) |
                                                   std::uint64_t{1} << 56) /
                               8;
            count = scaled ? buffer_ + 24 - text : 0;
        } else {
            scaled_slowly(real, wanted.power, way);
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

    bool significant_quickly(double size, Size wanted) {
        if (wanted > MOST_QUICK) return false;
        if (size == 0) return spell(0, wanted), true;
        // The power of two gives the power of ten, or one less.
        const int twos =
            static_cast<int>(load<std::uint64_t>(reinterpret_cast<char*>(&size)) >> 52);
        exponent = ((twos - 1023) * 78913 + (400 << 18)) / (1 << 18) - 400;
        const auto limit = static_cast<std::uint64_t>(numbers::EXACT_POWERS[wanted]);
        if (exponent >= -1 && exponent < 22)
            exponent += size >= numbers::EXACT_POWERS[exponent + 1];
        std::uint64_t scaled;
        if (!scale(size, static_cast<int>(wanted - 1 - exponent), scaled)) return false;
        if (scaled >= limit && !scale(size, static_cast<int>(wanted - 1 - ++exponent), scaled))
            return false;
        return spell(scaled, wanted), true;
    }

    void spell(std::uint64_t number, Size length) {
        constexpr std::uint64_t GROUP = 100'000'000;
        store_word(buffer_, eight_digits(number / GROUP / GROUP) | ZEROS);
        store_word(buffer_ + 8, eight_digits(number / GROUP % GROUP) | ZEROS);
        store_word(buffer_ + 16, eight_digits(number % GROUP) | ZEROS);
        text = buffer_ + 24 - length, count = length;
    }

    // The digits of size * 10^power, rounded to a whole number.
    static std::string exactly(const Real& real, Size power, Way way) {
        Size twos;
        BigNumber number = real.significand(twos);
        twos += power + 1;  // one more bit tells whether a half is left over
        bool has_more = number.scale_by_two(std::max<Size>(twos, 0));
        has_more |= number.scale_by_five(power);
        has_more |= number.scale_by_two(std::min<Size>(twos, 0));
        const bool has_half = number.scale_by_two(-1);
        number.multiply_add(1, rounds_up(way, number.is_odd(), has_half, has_more));
        return number.take_digits();
    }

    NAGIO_RARE void scaled_slowly(const Real& real, Size power, Way way) {
        long_ = exactly(real, power, way);
        text = long_.data(), count = size_of(long_);
    }

    NAGIO_RARE void significant_slowly(const Real& real, Size wanted, Way way) {
        if (real.is_zero()) {
            long_.assign(unsigned_size(wanted), '0'), exponent = 0;
        } else {
            Size twos;
            const Size bits = real.significand(twos).bit_length();
            // This is never above the power of ten, and rounding may carry past that too.
            const double tens = static_cast<double>(bits - 1 + twos) * 0.30102999566398120;
            exponent = static_cast<Size>(std::floor(tens - 1e-9));
            while (size_of(long_ = exactly(real, wanted - 1 - exponent, way)) > wanted) ++exponent;
        }
        text = long_.data(), count = wanted;
    }

    char buffer_[24];
    std::string long_;
};

}  // namespace editor
