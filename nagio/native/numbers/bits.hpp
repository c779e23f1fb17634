// Operations on 64-bit words: the compiler's own where it has them, and plain C++ elsewhere.
#pragma once

#include <cstdint>
#include <cstring>

#include "../system.hpp"

namespace numbers {

// The number of bits that `word` needs.
inline int bit_width(std::uint64_t word) {
#ifdef NAGIO_BUILTINS
    return word ? 64 - __builtin_clzll(word) : 0;
#else
    int width = 0;
    for (int step = 32; step; step /= 2) {
        if (word >> step) word >>= step, width += step;
    }
    return width + static_cast<int>(word);
#endif
}

// `word` must not be 0.
inline int trailing_zeros(std::uint64_t word) {
#ifdef NAGIO_BUILTINS
    return __builtin_ctzll(word);
#else
    return bit_width(word & (~word + 1)) - 1;
#endif
}

// The upper half of the 128-bit product.
inline std::uint64_t high_product(std::uint64_t a, std::uint64_t b) {
#ifdef NAGIO_INT128
    return static_cast<std::uint64_t>(static_cast<unsigned __int128>(a) * b >> 64);
#else
    const std::uint64_t low = 0xFFFFFFFF;
    const std::uint64_t first = (a >> 32) * (b & low) + ((a & low) * (b & low) >> 32);
    const std::uint64_t second = (a & low) * (b >> 32) + (first & low);
    return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
#endif
}

// Eight characters, with the first in the lowest byte.
inline std::uint64_t load_word(const char* text) {
    std::uint64_t word = 0;
#ifdef NAGIO_LITTLE_ENDIAN
    std::memcpy(&word, text, sizeof word);
#else
    for (int k = 7; k >= 0; --k) word = word << 8 | static_cast<unsigned char>(text[k]);
#endif
    return word;
}

}  // namespace numbers
