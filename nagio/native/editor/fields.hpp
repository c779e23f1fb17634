// The text of one number under one descriptor, in the usual cases. editing/fields.py has them all.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>

#include "digits.hpp"
#include "program.hpp"

namespace editor {

constexpr Size FIELD_ROOM = 1024;  // more than any field that compiled.py admits can need

// Text that is put together from the left, where there is FIELD_ROOM.
struct Field {
    char* text;
    Size length = 0;

    void add(char c) { text[length++] = c; }
    void add(const char* source, Size count) {
        std::memcpy(text + length, source, static_cast<std::size_t>(count));
        length += count;
    }
    void fill(char c, Size count) {
        if (count > 0)
            std::memset(text + length, c, static_cast<std::size_t>(count)), length += count;
    }
    void add_number(std::uint64_t number, Size least) {
        char digits[24];
        const Size count = std::to_chars(digits, digits + sizeof digits, number).ptr - digits;
        fill('0', least - count);
        add(digits, count);
    }

    // Right-justifies it, unless `width` is 0. False if it does not fit.
    bool fit(Size width) {
        if (width == 0 || length == width) return true;
        if (length > width) return false;
        std::memmove(text + width - length, text, static_cast<std::size_t>(length));
        std::memset(text, ' ', static_cast<std::size_t>(width - length));
        length = width;
        return true;
    }
};

struct Style {
    int scale = 0;
    bool plus_sign = false;
    char point = '.';
};

constexpr Size NARROW = 24;

// The usual integers, under 10^8 and in narrow fields, with no branch on a sign or a length.
// Returns how many of the first `most` there are, and have been put side by side at `text`.
inline Size edit_small_integers(char* text, Stretch stretch, Size most, Size width) {
    const Size count = std::min({stretch.count, most, FIELD_ROOM / NARROW - 2});
    if (is_real(stretch.first.type) || width < 1 || width > NARROW) return 0;
    Cell cell = stretch.first;
    for (Size k = 0; k < count; ++k, cell.address += stretch.stride, text += width) {
        const std::int64_t value = cell.integer();
        if (value <= -100'000'000 || value >= 100'000'000) return k;
        const std::uint64_t digits = eight_digits(static_cast<std::uint64_t>(std::abs(value)));
        const int blanks = numbers::trailing_zeros(digits | std::uint64_t{1} << 56) / 8;
        const Size start = width - 8 + blanks;
        if (start < (value < 0)) return k;
        std::memset(text, ' ', NARROW);
        text[start - (start > 0)] = static_cast<char>(' ' + ('-' - ' ') * (value < 0));
        store_word(text + start, (digits | ZEROS) >> 8 * blanks);
    }
    return count;
}

NAGIO_INLINE bool edit_integer(Field& field, std::int64_t value, Size width, Size least,
                               bool plus_sign) {
    if (least == 0 && value == 0) return false;
    if (value < 0 || plus_sign) field.add(value < 0 ? '-' : '+');
    const auto bits = static_cast<std::uint64_t>(value);
    field.add_number(value < 0 ? 0 - bits : bits, least);
    return field.fit(width);
}

// `before` of the digits precede the point. With none, a zero does if there is room.
inline void add_mantissa(Field& field, const char* digits, Size count, Size before, bool has_zero,
                         char point) {
    if (before == 0 && has_zero) field.add('0');
    field.add(digits, before);
    field.add(point);
    field.add(digits + before, count - before);
}

inline bool edit_fixed(Field& field, double size, Size width, Size decimals, char point) {
    const Digits digits(size, decimals, false);
    const Size skipped = digits.text[0] == '0' && decimals > 0;
    const bool has_room = width > field.length + 1 + decimals;
    add_mantissa(field, digits.text + skipped, digits.count - skipped,
                 digits.count - decimals - skipped, has_room, point);
    return field.fit(width);
}

inline bool add_scientific(Field& field, const Digits& digits, bool is_zero, Size before,
                           const Descriptor& descriptor, char point) {
    const int exponent = is_zero ? 0 : digits.exponent + 1 - static_cast<int>(before);
    const Size places = descriptor.exponent_digits < 0 ? 2 : descriptor.exponent_digits;
    const bool has_room = descriptor.width > field.length + digits.count + 3 + places;
    add_mantissa(field, digits.text, digits.count, before, has_room, point);
    const Size full = field.length + 2 + places;
    const bool has_letter = descriptor.exponent_digits >= 0 || std::abs(exponent) < 100;
    if (has_letter) field.add(descriptor.code == Code::D ? 'D' : 'E');
    field.add(exponent < 0 ? '-' : '+');
    field.add_number(static_cast<std::uint64_t>(std::abs(exponent)), places);
    return field.length == full && field.fit(descriptor.width);
}

// What G does with a number that needs no exponent: its digits, and blanks for that.
inline bool add_general(Field& field, const Digits& digits, const Descriptor& descriptor,
                        char point) {
    const Size gap = 2 + (descriptor.exponent_digits < 0 ? 2 : descriptor.exponent_digits);
    const bool has_room = descriptor.width - gap > field.length + digits.count + 1;
    add_mantissa(field, digits.text, digits.count, digits.exponent + 1, has_room, point);
    if (descriptor.width <= gap || !field.fit(descriptor.width - gap)) return false;
    field.fill(' ', gap);
    return true;
}

inline bool edit_real(Field& field, double value, const Descriptor& descriptor,
                      const Style& style) {
    const Size decimals = descriptor.digits;
    if (!std::isfinite(value) || decimals < 0) return false;
    if (std::signbit(value) || style.plus_sign) field.add(std::signbit(value) ? '-' : '+');
    const double size = std::abs(value);
    if (descriptor.code == Code::F) {
        return style.scale == 0 && edit_fixed(field, size, descriptor.width, decimals, style.point);
    }
    if (descriptor.width == 0 || descriptor.exponent_digits == 0) return false;
    const Size before = descriptor.code == Code::ES ? 1 : style.scale;
    if (before < 0 || before > decimals + 1 || (before == 0 && decimals == 0)) return false;
    if (descriptor.code == Code::G) {
        if (decimals == 0) return false;
        const Digits digits(size, decimals - 1, true);
        if (digits.exponent >= -1 && digits.exponent < decimals) {
            return add_general(field, digits, descriptor, style.point);
        }
        if (before == 0) return add_scientific(field, digits, false, 0, descriptor, style.point);
    }
    const Digits digits(size, decimals - (before == 0), true);
    return add_scientific(field, digits, size == 0, before, descriptor, style.point);
}

inline Size listed_integer_width(Type type) { return type == Type::INT64 ? 20 : 11; }

// With the widths of list-directed output.
NAGIO_INLINE bool edit_listed(Field& field, Cell cell) {
    if (!is_real(cell.type)) {
        return edit_integer(field, cell.integer(), listed_integer_width(cell.type), 1, false);
    }
    const double value = cell.real();
    if (!std::isfinite(value)) return false;
    if (std::signbit(value)) field.add('-');
    const Descriptor descriptor = cell.type == Type::DOUBLE ? Descriptor{Code::G, 1, 25, 17, 3}
                                                            : Descriptor{Code::G, 1, 16, 9, 2};
    const Digits digits(std::abs(value), descriptor.digits - 1, true);
    if (digits.exponent >= -1 && digits.exponent < descriptor.digits) {
        return add_general(field, digits, descriptor, '.');
    }
    return add_scientific(field, digits, false, 1, descriptor, '.');
}

}  // namespace editor
