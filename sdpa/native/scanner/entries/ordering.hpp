// Puts entries in the order of NAG's arrays: by matrix, then row, then column.
#pragma once

#include <atomic>
#include <cstring>
#include <tuple>
#include <vector>

#include "../column.hpp"
#include "../parallel.hpp"
#include "radix_sort.hpp"

namespace scanner {

struct EntryArrays {
    std::size_t size;
    std::uint32_t* matrices;
    std::int64_t *rows, *columns;
    double* values;
};

// Packs (matrix, row, column - row) into one key, if 63 bits can hold them.
class KeyFormat {
public:
    KeyFormat(std::uint64_t nvar, std::uint64_t dimension, std::uint64_t largest_order)
        : span_bits_(bit_width(largest_order)),
          place_bits_(span_bits_ + bit_width(dimension)),
          fits_(place_bits_ + bit_width(nvar) < 64) {}

    bool fits() const { return fits_; }

    std::uint64_t pack(const EntryArrays& entries, std::size_t k) const {
        const auto row = static_cast<std::uint64_t>(std::min(entries.rows[k], entries.columns[k]));
        const auto span =
            static_cast<std::uint64_t>(std::abs(entries.rows[k] - entries.columns[k]));
        return std::uint64_t{entries.matrices[k]} << place_bits_ | row << span_bits_ | span;
    }

    void unpack(std::uint64_t key, const EntryArrays& entries, std::size_t k) const {
        const std::uint64_t row = low_bits(key, place_bits_) >> span_bits_;
        entries.matrices[k] = static_cast<std::uint32_t>(key >> place_bits_);
        entries.rows[k] = static_cast<std::int64_t>(row);
        entries.columns[k] = static_cast<std::int64_t>(row + low_bits(key, span_bits_));
    }

    std::uint64_t bound(std::uint64_t nvar) const { return ((nvar + 1) << place_bits_) - 1; }

private:
    static std::uint64_t low_bits(std::uint64_t key, int bits) {
        return key & ((std::uint64_t{1} << bits) - 1);
    }

    int span_bits_, place_bits_;
    bool fits_;
};

class Sorter {
public:
    Sorter(EntryArrays entries, KeyFormat format, std::uint64_t nvar, std::size_t threads)
        : entries_(entries),
          format_(format),
          buckets_(0, format.bound(nvar), std::clamp(bit_width(entries.size) - 11, 1, RADIX_BITS)),
          threads_(threads),
          records_(entries.size) {}

    // Sorts in place, and mirrors the lower triangle. If a position repeats, returns each entry's
    // origin: twice its former index, plus 1 if it was mirrored. If none does, returns nothing.
    Column<std::int64_t> sort() {
        const std::vector<std::size_t> starts = distribute();
        std::atomic<bool> repeats{false};
        share_buckets(starts, [&](std::size_t start, std::size_t stop, Column<Record>& spare) {
            spare.resize(stop - start);
            radix_sort(records_.data() + start, spare.data(), stop - start);
            if (unpack(start, stop)) repeats = true;
        });
        Column<std::int64_t> origins(repeats ? entries_.size : 0);
        share_slices([&](std::size_t, std::size_t start, std::size_t stop) {
            for (std::size_t k = start; k < stop; ++k) {
                std::memcpy(&entries_.values[k], &records_[k].key, sizeof(double));
                if (origins.size()) origins[k] = static_cast<std::int64_t>(records_[k].payload);
            }
        });
        return origins;
    }

private:
    template <class Work>
    void share_slices(const Work& work) const {
        share_tasks(threads_, threads_, [&](std::size_t t) {
            work(t, entries_.size * t / threads_, entries_.size * (t + 1) / threads_);
            return true;
        });
    }

    template <class Work>
    void share_buckets(const std::vector<std::size_t>& starts, const Work& work) const {
        std::atomic<std::size_t> next{0};
        share_tasks(threads_, threads_, [&](std::size_t) {
            Column<Record> spare;
            for (std::size_t b; (b = next++) < buckets_.count;)
                work(starts[b], starts[b + 1], spare);
            return true;
        });
    }

    // The first pass, into buckets that fit a core's cache. Returns where each starts.
    std::vector<std::size_t> distribute() {
        std::vector<std::vector<std::size_t>> places(threads_,
                                                     std::vector<std::size_t>(buckets_.count));
        share_slices([&](std::size_t t, std::size_t start, std::size_t stop) {
            const auto [entries, format, buckets] = std::tuple(entries_, format_, buckets_);
            std::size_t* const counts = places[t].data();
            for (std::size_t k = start; k < stop; ++k)
                ++counts[buckets.of(format.pack(entries, k))];
        });
        std::vector<std::size_t> starts{0};
        for (std::size_t b = 0, total = 0; b < buckets_.count; ++b) {
            for (auto& place : places) total += std::exchange(place[b], total);
            starts.push_back(total);
        }
        share_slices([&](std::size_t t, std::size_t start, std::size_t stop) {
            const auto [entries, format, buckets] = std::tuple(entries_, format_, buckets_);
            std::size_t* const place = places[t].data();
            for (std::size_t k = start; k < stop; ++k) {
                const std::uint64_t key = format.pack(entries, k);
                const bool mirrored = entries.rows[k] > entries.columns[k];
                records_[place[buckets.of(key)]++] = {key, 2 * k + mirrored};
            }
        });
        return starts;
    }

    // Writes a sorted bucket's indices back. Other threads still read the old values, so each new
    // one waits in place of its key. Returns whether a key repeats.
    bool unpack(std::size_t start, std::size_t stop) {
        const auto [entries, format] = std::tuple(entries_, format_);
        bool repeats = false;
        for (std::size_t k = start; k < stop; ++k) {
            repeats |= k > start && records_[k].key == records_[k - 1].key;
            format.unpack(records_[k].key, entries, k);
        }
        for (std::size_t k = start; k < stop; ++k) {
            std::memcpy(&records_[k].key, &entries.values[records_[k].payload / 2], sizeof(double));
        }
        return repeats;
    }

    EntryArrays entries_;
    KeyFormat format_;
    Buckets buckets_;
    std::size_t threads_;
    Column<Record> records_;
};

// Adds the number of entries of each matrix to `counts`. `matrices` is sorted.
inline void count_entries(const std::uint32_t* matrices, std::size_t size, std::int64_t* counts) {
    constexpr std::size_t STRIDE = 64;
    for (std::size_t start = 0; start < size; start += STRIDE) {
        const std::size_t stop = std::min(size, start + STRIDE);
        if (matrices[start] == matrices[stop - 1]) {
            counts[matrices[start]] += static_cast<std::int64_t>(stop - start);
        } else {
            for (std::size_t k = start; k < stop; ++k) ++counts[matrices[k]];
        }
    }
}

}  // namespace scanner
