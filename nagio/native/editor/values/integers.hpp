// Integers and logicals of each kind, as they lie in memory.
#pragma once

#include "big_number.hpp"

namespace editor {

constexpr Size WIDEST_INTEGER = 16;

// Whether the item's values fit into 64 signed bits.
inline bool is_narrow(const Item& item) {
    return item.size < (item.type == Type::UNSIGNED ? 8 : 9);
}

NAGIO_INLINE std::int64_t load_integer(const Item& item, const char* address) {
    if (item.type == Type::UNSIGNED) {
        if (item.size == 4) return load<std::uint32_t>(address);
        return item.size == 2 ? load<std::uint16_t>(address) : load<std::uint8_t>(address);
    }
    if (item.size == 4) return load<std::int32_t>(address);
    if (item.size == 8) return load<std::int64_t>(address);
    return item.size == 2 ? load<std::int16_t>(address) : load<std::int8_t>(address);
}

NAGIO_INLINE void store_integer(char* address, Size size, std::int64_t value) {
    if (size == 4) return store(address, static_cast<std::int32_t>(value));
    if (size == 8) return store(address, value);
    if (size == 1) return store(address, static_cast<std::int8_t>(value));
    if (size == 2) return store(address, static_cast<std::int16_t>(value));
    std::memset(address, value < 0 ? -1 : 0, unsigned_size(size));
    std::memcpy(address, &value, unsigned_size(std::min<Size>(size, 8)));
}

NAGIO_INLINE bool fits(const Item& item, std::int64_t value) {
    if (item.type == Type::UNSIGNED)
        return value >= 0 && (item.size >= 8 || !(value >> 8 * item.size));
    return item.size >= 8 || value >> (8 * item.size - 1) == value >> 63;
}

NAGIO_INLINE bool load_logical(const char* address, Size size) {
    if (size == 4) return load<std::uint32_t>(address);
    return size == 1 ? *address : std::any_of(address, address + size, [](char c) { return c; });
}

inline void negate(char* bytes, Size size) {
    unsigned carry = 1;
    for (Size k = 0; k < size; ++k, carry >>= 8) {
        carry += static_cast<unsigned char>(~bytes[k]);
        bytes[k] = static_cast<char>(carry);
    }
}

// The decimal digits of an integer's size, of which zero has none.
inline std::string digits_of(const Item& item, const char* address, bool& is_negative) {
    std::string bytes(address, unsigned_size(item.size));
    is_negative = item.type != Type::UNSIGNED && bytes.back() & 0x80;
    if (is_negative) negate(bytes.data(), item.size);
    return BigNumber(bytes.data(), item.size).take_digits();
}

// The least or the greatest value of `size` bytes.
inline std::string bound_of(Size size, bool is_signed, bool is_greatest) {
    if (!is_signed && !is_greatest) return "0";
    std::string bytes(unsigned_size(size), is_greatest ? '\xFF' : '\0');
    if (is_signed) bytes.back() ^= '\x80';
    return (is_greatest ? "" : "-") + BigNumber(bytes.data(), size).take_digits();
}

}  // namespace editor
