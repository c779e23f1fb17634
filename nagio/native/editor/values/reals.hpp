// The kinds of real, as they lie in memory. items/reals.py is its twin.
#pragma once

#include <cmath>
#include <limits>

#include "big_number.hpp"

namespace editor {

struct RealKind {
    int bits, exponent_bits;  // of the significand, with its leading one, and of the exponent
    Size bytes;               // that hold the value. real(10) is padded beyond them.
    Size width, digits, exponent_digits;  // of list-directed output

    // real(10) alone stores its leading bit.
    int stored_bits() const { return bytes == 10 ? bits : bits - 1; }
    int bias() const { return (1 << (exponent_bits - 1)) - 1; }
    Size least_power() const { return 2 - bias() - bits; }  // that of the smallest value
};

inline const RealKind& real_kind(int kind) {
    static constexpr RealKind KINDS[] = {{11, 5, 2, 16, 9, 2},
                                         {24, 8, 4, 16, 9, 2},
                                         {53, 11, 8, 25, 17, 3},
                                         {64, 15, 10, 30, 21, 4},
                                         {113, 15, 16, 45, 36, 4}};
    return KINDS[kind == 8 ? 2 : kind == 4 ? 1 : kind == 10 ? 3 : kind == 16 ? 4 : 0];
}

// Which way a number's size is rounded.
enum class Way { NEAREST, HALF_UP, UP, DOWN };

inline Way way_of(Modes::Round round, bool is_negative) {
    switch (round) {
        case Modes::Round::UP:
            return is_negative ? Way::DOWN : Way::UP;
        case Modes::Round::DOWN:
            return is_negative ? Way::UP : Way::DOWN;
        case Modes::Round::ZERO:
            return Way::DOWN;
        case Modes::Round::COMPATIBLE:
            return Way::HALF_UP;
        default:
            return Way::NEAREST;
    }
}

// Whether a size whose last kept digit is odd goes up, given what follows that digit.
inline bool rounds_up(Way way, bool is_odd, bool has_half, bool has_more) {
    if (way == Way::NEAREST) return has_half && (has_more || is_odd);
    return way == Way::HALF_UP ? has_half : way == Way::UP && (has_half || has_more);
}

// One value of any kind.
class Real {
public:
    bool is_negative, is_finite = true, is_nan = false;
    bool is_double;  // whether `size` is its size
    double size = 0;

    NAGIO_INLINE explicit Real(double value) { hold(value); }

    NAGIO_INLINE Real(const char* address, int kind) {
        if (kind == 8 || kind == 4) {
            hold(kind == 8 ? load<double>(address) : load<float>(address));
        } else {
            unpack(address, real_kind(kind));
        }
    }

    bool is_zero() const { return is_double && size == 0; }

    // Its size is the result times 2^power.
    BigNumber significand(Size& power) const {
        if (!is_double) return power = power_, BigNumber(bits_, sizeof bits_);
        int exponent;
        char bytes[8];
        store(bytes, static_cast<std::uint64_t>(std::ldexp(std::frexp(size, &exponent), 53)));
        return power = exponent - 53, BigNumber(bytes, sizeof bytes);
    }

private:
    NAGIO_INLINE void hold(double value) {
        is_negative = std::signbit(value), is_double = true, size = std::abs(value);
        is_finite = std::isfinite(value), is_nan = value != value;
    }

    NAGIO_RARE void unpack(const char* address, const RealKind& kind) {
        const unsigned top = load<std::uint16_t>(address + kind.bytes - 2);
        const int exponent = (top & 0x7FFF) >> (15 - kind.exponent_bits);
        const int whole = kind.stored_bits() / 8, odd = kind.stored_bits() % 8;
        std::memset(bits_, 0, sizeof bits_);
        std::memcpy(bits_, address, unsigned_size(whole));
        bits_[whole] = static_cast<char>(address[whole] & ((1 << odd) - 1));
        char& leading = bits_[(kind.bits - 1) / 8];
        const char one = static_cast<char>(1 << (kind.bits - 1) % 8);
        const auto has_bits = [&] {
            return load<std::uint64_t>(bits_) | load<std::uint64_t>(bits_ + 8);
        };
        is_negative = top >> 15, is_finite = exponent != 2 * kind.bias() + 1;
        if (!is_finite) leading &= static_cast<char>(~one);
        is_nan = !is_finite && has_bits();
        if (exponent) leading |= one;
        is_double = !has_bits();
        power_ = kind.least_power() + std::max(exponent - 1, 0);
    }

    char bits_[16];
    Size power_ = 0;
};

// `significand` has its leading bit, and is cut to what the kind stores.
inline void pack(char* address, const RealKind& kind, bool is_negative, int exponent,
                 const BigNumber& significand) {
    significand.to_bytes(address, kind.bytes);
    const int shift = 15 - kind.exponent_bits;
    const unsigned low = load<std::uint16_t>(address + kind.bytes - 2) & ((1u << shift) - 1);
    const unsigned top = unsigned{is_negative} << 15 | static_cast<unsigned>(exponent) << shift;
    store(address + kind.bytes - 2, static_cast<std::uint16_t>(top | low));
}

inline void store_not_finite(char* address, const RealKind& kind, bool is_negative, bool is_nan) {
    BigNumber significand;
    significand.multiply_add(1, is_nan ? 3 : 2);
    significand.scale_by_two(kind.bits - 2);
    pack(address, kind, is_negative, 2 * kind.bias() + 1, significand);
}

// Stores number * 10^exponent, correctly rounded. `has_more` says that digits were left out.
NAGIO_RARE inline void store_decimal(char* address, const RealKind& kind, bool is_negative,
                                     BigNumber number, Size exponent, bool has_more, Way way) {
    if (number.is_zero()) return pack(address, kind, is_negative, 0, number);
    // 5^k has fewer than 7k/3 + 1 bits, so the quotient keeps more bits than any kind has.
    const Size spare =
        std::max<Size>(0, 120 - number.bit_length() - std::min<Size>(exponent, 0) * 7 / 3);
    number.scale_by_two(spare);
    has_more |= number.scale_by_five(exponent);
    const Size unit = exponent - spare;
    Size power = std::max(unit + number.bit_length() - kind.bits, kind.least_power());
    has_more |= number.scale_by_two(unit - power + 1);
    const bool has_half = number.scale_by_two(-1);
    number.multiply_add(1, rounds_up(way, number.is_odd(), has_half, has_more));
    if (number.bit_length() > kind.bits) number.scale_by_two(-1), ++power;
    Size biased = number.bit_length() < kind.bits ? 0 : power - kind.least_power() + 1;
    if (biased > 2 * kind.bias()) {
        if (way != Way::DOWN) return store_not_finite(address, kind, is_negative, false);
        biased = 2 * kind.bias(), number = BigNumber();
        for (int k = 0; k < kind.bits; ++k) number.multiply_add(2, 1);
    }
    pack(address, kind, is_negative, static_cast<int>(biased), number);
}

}  // namespace editor
