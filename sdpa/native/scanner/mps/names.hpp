// Numbers names in the order of their coming.
#pragma once

#include <cstdint>
#include <cstring>
#include <new>
#include <string_view>
#include <vector>

#include "../../../../nagio/native/numbers/bits.hpp"
#include "../column.hpp"

namespace scanner::mps {

class NameTable {
public:
    explicit NameTable(std::uint64_t seed) : seed_(seed) {}

    std::size_t size() const { return ends.size(); }

    std::string_view operator[](std::size_t number) const {
        const std::int64_t start = number ? ends[number - 1] : 0;
        return {text.data() + start, static_cast<std::size_t>(ends[number] - start - 1)};
    }

    // The name's number, or -1.
    std::int64_t find(std::string_view name) const {
        if (slots_.empty()) return -1;
        const std::uint32_t hash = hash_of(name);
        for (std::size_t k = hash;; ++k) {
            const Slot slot = slots_[k & (slots_.size() - 1)];
            if (!slot.count) return -1;
            if (slot.hash == hash && (*this)[slot.count - 1] == name) return slot.count - 1;
        }
    }

    // The name must be new.
    void add(std::string_view name) {
        if (size() >= MOST_NAMES) throw std::bad_alloc();
        if (2 * size() >= slots_.size()) grow();
        const std::size_t start = text.size();
        text.resize(start + name.size() + 1);
        std::copy(name.begin(), name.end(), text.data() + start);
        text[start + name.size()] = '\n';
        ends.push_back(static_cast<std::int64_t>(text.size()));
        place({hash_of(name), static_cast<std::uint32_t>(size())});
    }

    // To be called before `text` and `ends` are taken away.
    void forget() { slots_ = std::vector<Slot>(); }

    Column<char> text;          // each name, and a line feed
    Column<std::int64_t> ends;  // just past each line feed

private:
    static constexpr std::size_t MOST_NAMES = (std::size_t{1} << 31) - 1;

    struct Slot {
        std::uint32_t hash, count;  // the name's number plus 1, so that 0 marks a free slot
    };

    std::uint32_t hash_of(std::string_view name) const {
        const auto mix = [](std::uint64_t word) {
            constexpr std::uint64_t ODD = 0x9E3779B97F4A7C15;
            return numbers::high_product(word, ODD) ^ (word * ODD);
        };
        std::uint64_t hash = seed_ + name.size(), word;
        for (; name.size() >= sizeof word; name.remove_prefix(sizeof word)) {
            std::memcpy(&word, name.data(), sizeof word);
            hash = mix(hash ^ word);
        }
        word = 0;
        for (unsigned char c : name) word = word << 8 | c;
        return static_cast<std::uint32_t>(mix(mix(hash ^ word)));
    }

    void place(Slot slot) {
        std::size_t k = slot.hash;
        while (slots_[k & (slots_.size() - 1)].count) ++k;
        slots_[k & (slots_.size() - 1)] = slot;
    }

    void grow() {
        std::vector<Slot> old(std::max<std::size_t>(64, 2 * slots_.size()));
        old.swap(slots_);
        for (const Slot slot : old) {
            if (slot.count) place(slot);
        }
    }

    std::uint64_t seed_;
    std::vector<Slot> slots_;  // a power of two of them, at most half in use
};

}  // namespace scanner::mps
