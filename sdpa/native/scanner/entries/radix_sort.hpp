// A stable sort of records by a 64-bit key, most significant bits first.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "../../../../nagio/native/numbers/bits.hpp"

namespace scanner {

using numbers::bit_width;

struct Record {
    std::uint64_t key;
    std::uint64_t payload;
};

constexpr int RADIX_BITS = 11;

// Splits the keys from `least` to `greatest` evenly into at most 2^bits buckets.
struct Buckets {
    Buckets(std::uint64_t least, std::uint64_t greatest, int bits)
        : base(least),
          shift(std::max(0, bit_width(greatest - least) - bits)),
          count(static_cast<std::size_t>((greatest - least) >> shift) + 1) {}

    std::size_t of(std::uint64_t key) const {
        return static_cast<std::size_t>((key - base) >> shift);
    }

    std::uint64_t base;
    int shift;
    std::size_t count;
};

inline void insertion_sort(const Record* from, Record* to, std::size_t size) {
    for (std::size_t k = 0; k < size; ++k) {
        const Record record = from[k];
        std::size_t place = k;
        for (; place > 0 && to[place - 1].key > record.key; --place) to[place] = to[place - 1];
        to[place] = record;
    }
}

// Sorts `records`. `spare` is room for as many again.
inline void radix_sort(Record* records, Record* spare, std::size_t size) {
    constexpr std::size_t FEW = 16;
    if (size <= FEW) return insertion_sort(records, records, size);
    std::uint64_t least = records[0].key, greatest = least;
    bool sorted = true;
    for (std::size_t k = 1; k < size; ++k) {
        sorted &= records[k].key >= greatest;
        least = std::min(least, records[k].key);
        greatest = std::max(greatest, records[k].key);
    }
    if (sorted) return;

    const Buckets buckets(least, greatest, std::min(RADIX_BITS, bit_width(size) + 1));
    std::array<std::size_t, (1 << RADIX_BITS) + 1> ends;
    std::fill_n(ends.begin(), buckets.count + 1, 0);
    for (std::size_t k = 0; k < size; ++k) ++ends[buckets.of(records[k].key) + 1];
    std::size_t largest = 0;
    for (std::size_t b = 1; b <= buckets.count; ++b) {
        largest = std::max(largest, ends[b]);
        ends[b] += ends[b - 1];
    }
    for (std::size_t k = 0; k < size; ++k) spare[ends[buckets.of(records[k].key)]++] = records[k];

    // Large buckets are sorted one by one. One pass of insertion then finishes all the small ones.
    for (std::size_t b = 0, start = 0; largest > FEW && b < buckets.count; start = ends[b++]) {
        if (ends[b] - start > FEW) radix_sort(spare + start, records + start, ends[b] - start);
    }
    insertion_sort(spare, records, size);
}

}  // namespace scanner
