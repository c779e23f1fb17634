// What OPEN said of a unit's records: connections/specifiers.py, in the editors' terms.
#pragma once

#include <initializer_list>

#include "../support/objects.hpp"
#include "../values/legacy_reals.hpp"

namespace editor {

enum class Access { SEQUENTIAL, DIRECT, STREAM };

// The place of a word among `words`, from 1. Anything else gives 0.
inline int place_of(PyObject* word, std::initializer_list<const char*> words) {
    if (!PyUnicode_Check(word)) return 0;
    int place = 0;
    for (const char* candidate : words) {
        if (++place, PyUnicode_CompareWithASCIIString(word, candidate) == 0) return place;
    }
    return 0;
}

// From Python's `Modes`, or from None.
inline Modes modes_of(PyObject* words) {
    Modes modes;
    if (!PyTuple_Check(words) || PyTuple_GET_SIZE(words) != 6) return modes;
    Size index = 0;
    const auto take = [&](auto& mode, std::initializer_list<const char*> allowed) {
        mode = static_cast<std::decay_t<decltype(mode)>>(
            place_of(PyTuple_GET_ITEM(words, index++), allowed));
    };
    take(modes.blank, {"null", "zero"});
    take(modes.decimal, {"point", "comma"});
    take(modes.delim, {"none", "apostrophe", "quote"});
    take(modes.pad, {"yes", "no"});
    take(modes.round, {"up", "down", "zero", "nearest", "compatible", "processor_defined"});
    take(modes.sign, {"plus", "suppress", "processor_defined"});
    return modes;
}

struct Layout {
    Access access = Access::SEQUENTIAL;
    std::int64_t recl = -1, longest_subrecord = -1;  // -1 if OPEN did not say
    Size marker = 4;
    bool swaps = false, is_utf8 = false;
    bool ends_records_otherwise = false;  // than with a line feed
    Reals reals = Reals::IEEE;
    Modes modes;

    Layout() = default;

    explicit Layout(PyObject* specifiers) {
        const auto get = [&](PyObject* name) { return attribute(specifiers, name); };
        access = static_cast<Access>(place_of(get(NAME("access")).get(), {"direct", "stream"}));
        recl = number_of(get(NAME("recl")));
        longest_subrecord = number_of(get(NAME("longest_subrecord")));
        marker = number_of(get(NAME("record_marker")));
        swaps = place_of(get(NAME("byte_order")).get(), {"big"});
        reals = static_cast<Reals>(place_of(get(NAME("convert")).get(), {"ibm", "vaxd", "vaxg"}));
        ends_records_otherwise = is_true(get(NAME("ends_records_otherwise")));
        is_utf8 = place_of(get(NAME("encoding")).get(), {"utf-8"});
        modes = modes_of(get(NAME("modes")).get());
    }

    std::int64_t load_marker(const char* place) const {
        char bytes[8] = {};
        copy_bytes(bytes, place, marker);
        if (swaps) std::reverse(bytes, bytes + marker);
        return marker == 4 ? load<std::int32_t>(bytes) : load<std::int64_t>(bytes);
    }

    void store_marker(char* place, std::int64_t length) const {
        copy_bytes(place, reinterpret_cast<const char*>(&length), marker);
        if (swaps) std::reverse(place, place + marker);
    }
};

}  // namespace editor
