// digits * 10^exponent as the nearest double.
#pragma once

#include <array>
#include <cfloat>
#include <cstdint>
#include <cstring>

#include "bits.hpp"

namespace numbers {

// 10^q lies in [mantissa, mantissa + 2) * 2^exponent, and the mantissa's top bit is set.
struct PowerOfTen {
    std::uint64_t mantissa;
    int exponent;
};

constexpr int LEAST_POWER = -330, GREATEST_POWER = 308;
using PowerTable = std::array<PowerOfTen, GREATEST_POWER - LEAST_POWER + 1>;

// A 128-bit floating-point number that only ever rounds down: enough to fill the table.
class WideFloat {
public:
    void times_ten() {
        std::uint64_t carry = 0;
        for (int k = 3; k >= 0; --k) {
            carry += std::uint64_t{limbs_[k]} * 10;
            limbs_[k] = static_cast<std::uint32_t>(carry);
            carry >>= 32;
        }
        for (; carry; carry >>= 1, ++exponent_) {
            for (int k = 3; k > 0; --k) limbs_[k] = limbs_[k] >> 1 | limbs_[k - 1] << 31;
            limbs_[0] = limbs_[0] >> 1 | static_cast<std::uint32_t>(carry << 31);
        }
    }

    void over_ten() {
        std::uint64_t rest = 0;
        for (auto& limb : limbs_) {
            rest = rest << 32 | limb;
            limb = static_cast<std::uint32_t>(rest / 10);
            rest %= 10;
        }
        for (; !(limbs_[0] >> 31); --exponent_) {
            for (int k = 0; k < 3; ++k) limbs_[k] = limbs_[k] << 1 | limbs_[k + 1] >> 31;
            limbs_[3] <<= 1;
        }
    }

    PowerOfTen upper_half() const {
        return {std::uint64_t{limbs_[0]} << 32 | limbs_[1], exponent_};
    }

private:
    std::array<std::uint32_t, 4> limbs_{0x80000000, 0, 0, 0};  // 1, most significant limb first
    int exponent_ = -63;
};

inline PowerTable make_powers() {
    PowerTable table{};
    WideFloat up, down;
    for (int q = 0; q <= GREATEST_POWER; ++q, up.times_ten()) {
        table[q - LEAST_POWER] = up.upper_half();
    }
    for (int q = 0; q >= LEAST_POWER; --q, down.over_ten()) {
        table[q - LEAST_POWER] = down.upper_half();
    }
    return table;
}

inline const PowerTable POWERS = make_powers();

inline constexpr double EXACT_POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                          1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                          1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

// How far, in units of its last bit, the 64-bit product below can fall short of the truth: when
// `digits` is exact, and when it is the first 19 digits of more.
constexpr std::uint64_t EXACT_SLACK = 4, TRUNCATED_SLACK = 4 + 16;

// Sets `value` and returns true if one multiplication settles the rounding, as it does more than
// 99 times in 100. It does not near a tie, nor outside the range of normal doubles.
NAGIO_INLINE bool round_quickly(std::uint64_t digits, std::int64_t exponent, std::uint64_t slack,
                                double& value) {
    if (FLT_EVAL_METHOD == 0 && digits < 1'000'000'000'000 && exponent <= 0 && exponent >= -22) {
        // Both operands are exact, so the one operation rounds correctly.
        value = static_cast<double>(static_cast<std::int64_t>(digits)) / EXACT_POWERS[-exponent];
        return true;
    }
    if (digits == 0) return value = 0, true;
    if (exponent < LEAST_POWER || exponent > GREATEST_POWER) return false;

    const PowerOfTen& power = POWERS[static_cast<std::size_t>(exponent - LEAST_POWER)];
    const int shift = 64 - bit_width(digits);
    const std::uint64_t product = high_product(digits << shift, power.mantissa);
    const int dropped = 10 + static_cast<int>(product >> 63);  // all but 53 bits
    const std::uint64_t half = std::uint64_t{1} << (dropped - 1);
    const std::uint64_t rest = product & (2 * half - 1);
    const int biased_exponent = power.exponent - shift + 64 + dropped + 52 + 1023;
    if (half - rest <= slack || biased_exponent < 1 || biased_exponent > 2045) return false;

    // The mantissa's leading 1 adds to the exponent field, as does a carry from rounding up.
    const std::uint64_t bits = (static_cast<std::uint64_t>(biased_exponent - 1) << 52) +
                               (product >> dropped) + (rest > half);
    std::memcpy(&value, &bits, sizeof value);
    return true;
}

}  // namespace numbers
