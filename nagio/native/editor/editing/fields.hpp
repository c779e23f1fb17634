// The text of one number under one descriptor, character for character as in gfortran. Each
// function adds to a buffer. editing/fields.py is its twin.
#pragma once

#include <charconv>

#include "../values/digits.hpp"
#include "program.hpp"

namespace editor {

// Makes room for text of `length`, right-justified unless `width` is 0 or absent. Returns where the
// text goes, or null if it does not fit, and the field has been filled with stars.
NAGIO_INLINE char* justify(Buffer& to, Size length, Size width) {
    constexpr Size USUAL = 32;
    if (width > 0 && length > width) return to.fill('*', width), nullptr;
    const Size size = std::max(length, width);
    char* field = to.room(size + USUAL);
    std::memset(field, ' ', USUAL);
    if (size - length > USUAL) std::memset(field, ' ', unsigned_size(size - length));
    return to.grow(size), field + size - length;
}

inline void add_justified(Buffer& to, std::string_view text, Size width) {
    if (char* place = justify(to, size_of(text), width))
        copy_bytes(place, text.data(), size_of(text));
}

inline char sign_of(bool is_negative, const Settings& settings) {
    return is_negative ? '-' : settings.modes.sign == Modes::Sign::PLUS ? '+' : 0;
}

// The usual integers, under 10^8 and in narrow fields, with no branch on a sign or a length.
// Returns how many of the item's first `most` values are such, and have been added side by side.
inline Size add_small_integers(Buffer& to, const Item& item, const char* address, Size most,
                               Size width) {
    constexpr Size NARROW = 24;
    if (width < 1 || width > NARROW || !is_narrow(item)) return 0;
    const Size count = std::min<Size>(most, 1024);
    char* text = to.room(count * width + 2 * NARROW);
    Size k = 0;
    for (; k < count; ++k, address += item.stride, text += width) {
        const std::int64_t value = load_integer(item, address);
        if (value <= -100'000'000 || value >= 100'000'000) break;
        const std::uint64_t digits = eight_digits(static_cast<std::uint64_t>(std::abs(value)));
        const int blanks = numbers::trailing_zeros(digits | std::uint64_t{1} << 56) / 8;
        const Size start = width - 8 + blanks;
        if (start < (value < 0)) break;
        std::memset(text, ' ', NARROW);
        text[start - (start > 0)] = static_cast<char>(' ' + ('-' - ' ') * (value < 0));
        store_word(text + start, (digits | ZEROS) >> 8 * blanks);
    }
    return to.grow(k * width), k;
}

// `digits` has no leading zeros, and so is empty for zero.
inline void add_digits(Buffer& to, char sign, std::string_view digits, Size least, Size width) {
    if (digits.empty() && least == 0) return to.fill(' ', std::max<Size>(width, 1));
    const Size zeros = std::max<Size>(0, least - size_of(digits));
    char* p = justify(to, (sign != 0) + zeros + size_of(digits), width);
    if (!p) return;
    if (sign) *p++ = sign;
    copy_bytes(std::fill_n(p, zeros, '0'), digits.data(), size_of(digits));
}

inline void add_integer(Buffer& to, const Item& item, const char* address, Size width, Size least,
                        const Settings& settings) {
    if (!is_narrow(item)) {
        bool is_negative;
        const std::string digits = digits_of(item, address, is_negative);
        return add_digits(to, sign_of(is_negative, settings), digits, least, width);
    }
    const std::int64_t value = load_integer(item, address);
    const auto bits = static_cast<std::uint64_t>(value);
    char digits[24];
    const char* end =
        value ? std::to_chars(digits, digits + 24, value < 0 ? 0 - bits : bits).ptr : digits;
    add_digits(to, sign_of(value < 0, settings), view_of(digits, end), least, width);
}

// The bytes of an item that hold its value.
inline Size significant_bytes(const Item& item) {
    return item.type == Type::REAL ? real_kind(item.kind).bytes : item.size;
}

// For B, O and Z.
inline void add_bits(Buffer& to, const Item& item, const char* address,
                     const Descriptor& descriptor) {
    BigNumber number(address, significant_bytes(item));
    std::string digits;
    while (!number.is_zero()) digits += "0123456789ABCDEF"[number.divide(base_of(descriptor.code))];
    std::reverse(digits.begin(), digits.end());
    add_digits(to, 0, digits, descriptor.digits < 0 ? 1 : descriptor.digits, descriptor.width);
}

// One finite real on its way into a field.
class RealField {
public:
    RealField(Buffer& to, const Real& real, const Settings& settings)
        : to_(to),
          real_(real),
          settings_(settings),
          way_(way_of(settings.modes.round, real.is_negative)) {}

    NAGIO_INLINE void fixed(Size width, Size decimals, Size scale) {
        const Digits digits(real_, Digits::Scaled{decimals + scale}, way_);
        const Size before = digits.count - decimals;
        // With no width, a zero stands before the point only if nothing follows it.
        const Zero zero = before > 0  ? Zero::NONE
                          : !decimals ? Zero::NEEDED
                          : width     ? Zero::OPTIONAL
                                      : Zero::NONE;
        put({digits.text, unsigned_size(digits.count)}, before, zero, {}, width);
    }

    NAGIO_INLINE void scientific(const Descriptor& descriptor, Size decimals, Size scale) {
        if (descriptor.code == Code::EN) return engineering(descriptor);
        const Size before = descriptor.code == Code::ES ? 1 : scale;
        if (descriptor.code != Code::ES && (scale <= -decimals || scale >= decimals + 2))
            throw_scale(descriptor.code, decimals, scale);
        const Digits digits(real_, Digits::Significant{decimals + std::min<Size>(before, 1)}, way_);
        with_exponent(digits, before, descriptor);
    }

    // `listed` is the count of significant digits with which a list gives an exponent, or 0.
    NAGIO_INLINE void general(const Descriptor& descriptor, Size scale, bool is_g0, Size listed) {
        const Size count = descriptor.digits, width = descriptor.width;
        if (count == 0) return scientific(descriptor, 0, scale);
        const Digits digits(real_, Digits::Significant{count}, way_);
        if (digits.exponent >= -1 && digits.exponent < count && !is_under_a_tenth(digits)) {
            const Size gap =
                width ? 2 + (descriptor.exponent_digits > 0 ? descriptor.exponent_digits : 2) : 0;
            const Size start = to_.size(), before = digits.exponent + 1;
            const Size room = width ? std::max<Size>(width - gap, 1) : 0;
            if (put(digits, before, {}, room)) return to_.fill(' ', gap);
            to_.resize(start), to_.fill('*', width);
        } else if (listed == count || (!listed && !scale)) {
            with_exponent(digits, listed != 0, descriptor);
        } else {
            scientific(descriptor, listed ? listed - 1 : count - (is_g0 && scale > 0),
                       listed ? 1 : scale);
        }
    }

private:
    enum class Zero { NONE, OPTIONAL, NEEDED };  // before the point

    // gfortran's bound is the double that is nearest to 0.1, which a longer 0.1 is under.
    bool is_under_a_tenth(const Digits& digits) const {
        constexpr std::string_view TENTH = "100000000000000005";
        return digits.exponent == -1 && !real_.is_double && digits.count > size_of(TENTH) &&
               std::string_view(digits.text, TENTH.size()) < TENTH;
    }

    // The zero before the point is the first thing to go when room is short.
    NAGIO_INLINE bool put(const Digits& digits, Size before, std::string_view suffix, Size width,
                          bool keeps_zero = false) {
        const Size spare =
            before == 1 && real_.is_zero() && !keeps_zero && (digits.count > 1 || !suffix.empty());
        const std::string_view text = view_of(digits.text + spare, digits.text + digits.count);
        return put(text, before - spare, before > spare ? Zero::NONE : Zero::OPTIONAL, suffix,
                   width);
    }

    // `before` of the digits precede the point. If it is negative, so many zeros follow the point.
    NAGIO_INLINE bool put(std::string_view digits, Size before, Zero zero, std::string_view suffix,
                          Size width) {
        const bool is_zero = digits.empty() || digits[0] == '0';
        const char sign =
            sign_of(real_.is_negative && (settings_.shows_negative_zero || !is_zero), settings_);
        const Size whole = std::max<Size>(before, 0), zeros = whole - before;
        Size length = (sign != 0) + size_of(digits) + 1 + zeros + size_of(suffix);
        const bool has_zero =
            zero == Zero::NEEDED || (zero == Zero::OPTIONAL && (width <= 0 || length < width));
        char* p = justify(to_, length + has_zero, width);
        if (!p) return false;
        *p = sign ? sign : '0', p += sign != 0;
        *p = '0', p += has_zero;
        p = copy_short(p, digits.data(), whole);
        *p++ = settings_.point();
        p = copy_short(std::fill_n(p, zeros, '0'), digits.data() + whole, size_of(digits) - whole);
        return copy_short(p, suffix.data(), size_of(suffix)), true;
    }

    NAGIO_INLINE static char* copy_short(char* to, const char* from, Size count) {
        Size k = 0;
        for (; k + 8 <= count; k += 8) store(to + k, load<std::uint64_t>(from + k));
        if (count & 4) store(to + k, load<std::uint32_t>(from + k)), k += 4;
        if (count & 2) store(to + k, load<std::uint16_t>(from + k)), k += 2;
        if (count & 1) to[k] = from[k];
        return to + count;
    }

    NAGIO_INLINE void with_exponent(const Digits& digits, Size before,
                                    const Descriptor& descriptor) {
        const Size exponent = real_.is_zero() ? 0 : digits.exponent + 1 - before;
        const Size size = std::abs(exponent), width = descriptor.width;
        const Size needed = size < 10 ? 1 : size < 100 ? 2 : size < 1000 ? 3 : 4;
        Size places = descriptor.exponent_digits;
        bool has_letter = true;
        if (places == 0 || (places < 0 && !width)) {
            places = exponent || width || settings_.pads_exponents ? needed : 0;
        } else if (places < 0) {
            has_letter = needed < 3, places = has_letter ? 2 : 3;
        }
        if (places && needed > places) return to_.fill('*', std::max<Size>(width, 1));
        char suffix[MOST_EXPONENT_DIGITS + 2];
        char* p = suffix;
        if (places && has_letter) *p++ = descriptor.code == Code::D ? 'D' : 'E';
        if (places) *p++ = exponent < 0 ? '-' : '+';
        for (Size k = places, rest = size; k; rest /= 10)
            p[--k] = static_cast<char>('0' + rest % 10);
        const bool keeps_zero = descriptor.code == Code::ES || descriptor.code == Code::EN;
        put(digits, before, view_of(suffix, p + places), width, keeps_zero);
    }

    NAGIO_RARE void engineering(const Descriptor& descriptor) {
        const auto lead = [](Size exponent) { return (exponent % 3 + 3) % 3 + 1; };
        const Size decimals = descriptor.digits;
        const Size exponent = Digits(real_, Digits::Significant{1}, Way::DOWN).exponent;
        const Digits first(real_, Digits::Significant{decimals + lead(exponent)}, way_);
        if (first.exponent == exponent) return with_exponent(first, lead(exponent), descriptor);
        // Rounding has carried into the next power of ten, whose digits are a one and zeros.
        Digits carried(Real(1.0), Digits::Significant{decimals + lead(first.exponent)}, way_);
        carried.exponent = first.exponent;
        with_exponent(carried, lead(first.exponent), descriptor);
    }

    [[noreturn]] NAGIO_RARE static void throw_scale(Code code, Size decimals, Size scale) {
        const std::string iomsg =
            decimals || scale ? "Scale factor out of range in format specifier 'E' or 'D'"
                              : "Precision not greater than zero in format specifier 'E' or 'D'";
        throw Fault{"scale factor",
                    {},
                    {name_of(code), std::to_string(decimals), std::to_string(scale)},
                    iomsg,
                    FORMAT_ERROR};
    }

    static constexpr int MOST_EXPONENT_DIGITS = 1000;  // as in editing/format_parser.py

    Buffer& to_;
    const Real& real_;
    const Settings& settings_;
    Way way_;
};

NAGIO_RARE inline void add_not_finite(Buffer& to, const Real& real, Size width,
                                      const Settings& settings) {
    if (real.is_nan) return add_justified(to, "NaN", width);
    const char sign = sign_of(real.is_negative, settings);
    const std::string text(sign == '-' || (sign && width != 3), sign);
    add_justified(to, text + (size_of(text) + 8 <= width ? "Infinity" : "Inf"), width);
}

// For F, E, D, EN, ES and G.
NAGIO_INLINE void add_real(Buffer& to, const Real& real, int kind, Descriptor descriptor,
                           Size scale, const Settings& settings) {
    if (!real.is_finite) return add_not_finite(to, real, descriptor.width, settings);
    if (settings.pads_exponents && !descriptor.width &&
        (descriptor.exponent_digits < 0 || descriptor.code == Code::G))
        descriptor.exponent_digits = real_kind(kind).exponent_digits;
    RealField field(to, real, settings);
    if (descriptor.code == Code::F) return field.fixed(descriptor.width, descriptor.digits, scale);
    if (descriptor.code != Code::G) return field.scientific(descriptor, descriptor.digits, scale);
    const bool is_g0 = !descriptor.width && descriptor.digits <= 0;
    if (is_g0) descriptor.digits = real_kind(kind).digits;
    field.general(descriptor, scale, is_g0, 0);
}

}  // namespace editor
