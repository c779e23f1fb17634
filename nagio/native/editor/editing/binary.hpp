// Unformatted transfers: values as the bytes that hold them. editing/binary.py is its twin.
#pragma once

#include "../units/input.hpp"
#include "../units/output.hpp"
#include "../values/integers.hpp"

namespace editor {

// The bytes of each number in a value, which the other byte order turns round.
inline Size swapped_size(const Item& item) {
    if (item.type == Type::CHARACTER) return item.kind == 4 ? 4 : 1;
    return item.type == Type::COMPLEX ? item.size / 2 : item.size;
}

template <Size size>
void swap_each(char* bytes, Size count) {
    for (char* end = bytes + count; bytes < end; bytes += size) std::reverse(bytes, bytes + size);
}

inline void swap_bytes(char* bytes, Size count, Size size) {
    if (size == 8) return swap_each<8>(bytes, count);
    if (size == 4) return swap_each<4>(bytes, count);
    for (Size k = 0; size > 1 && k < count; k += size) std::reverse(bytes + k, bytes + k + size);
}

inline bool is_contiguous(const Item& item) { return item.count == 1 || item.stride == item.size; }

// A string of fixed length takes as many bytes, so non-ASCII characters use up its blanks.
inline void check_string_fits(std::string_view& text, Size length) {
    while (size_of(text) > length && text.back() == ' ') text.remove_suffix(1);
    if (size_of(text) > length)
        throw Fault{"long string", std::string(text), {std::to_string(length)}};
}

// The bytes that the item adds to an unformatted record.
inline std::int64_t stored_size(const Item& item) {
    return item.count *
           (item.type == Type::CHARACTER && item.kind == NUMPY_UNICODE ? item.size / 4 : item.size);
}

class BinaryWriter {
public:
    using Medium = ByteOutput;

    Settings settings;

    BinaryWriter(ByteOutput& output, const Settings& given) : settings(given), output_(output) {}

    void start() {}
    bool derived(DerivedRequest& request) { return request = {}, true; }
    void finish() {}

    NAGIO_INLINE void item(const Item& item) {
        if (item.type == Type::CHARACTER && item.kind == NUMPY_UNICODE) return strings(item);
        const bool swaps = settings.swaps && swapped_size(item) > 1;
        const bool converts = settings.reals != Reals::IEEE;
        if (is_contiguous(item) && !swaps && !converts)
            return output_.put(item.address, item.count * item.size);
        const char* address = item.address;
        for (Size left = item.count, count; left; left -= count) {
            count = std::clamp<Size>(AT_ONCE / std::max<Size>(item.size, 1), 1, left);
            char* place = output_.add(count * item.size);
            for (Size k = 0; k < count; ++k, address += item.stride)
                copy_bytes(place + k * item.size, address, item.size);
            if (converts)
                convert_reals<&LegacyReal::from_ieee>(settings.reals, item, place,
                                                      count * item.size);
            if (swaps) swap_bytes(place, count * item.size, swapped_size(item));
        }
    }

private:
    static constexpr Size AT_ONCE = 1 << 14;

    void strings(const Item& item) {
        Buffer scratch;
        const Item stored{Type::CHARACTER, 1, nullptr, item.size / 4};
        for (Size k = 0; k < item.count; ++k) {
            char* place = output_.add(stored.size);
            const Size columns = put_ascii(place, item, item.address + k * item.stride);
            if (columns >= 0) {
                for (Size j = 0; j < stored.size; ++j) place[j] = j < columns ? place[j] : ' ';
                continue;
            }
            std::string_view text =
                text_of(item, item.address + k * item.stride, true, scratch).bytes;
            check_string_fits(text, stored.size);
            store_text(stored, place, text, false);
        }
    }

    ByteOutput& output_;
};

class BinaryReader {
public:
    using Medium = ByteInput;

    Settings settings;
    static constexpr Size size = 0, count = 0;
    Size stored = 0;

    BinaryReader(ByteInput& input, const Settings& given) : settings(given), input_(input) {}

    void start() {}
    bool derived(DerivedRequest& request) { return request = {}, true; }
    void finish() {}

    NAGIO_INLINE void item(const Item& item) {
        if (item.type == Type::CHARACTER && (item.kind == NEW_STRING || item.kind == NUMPY_UNICODE))
            return strings(item);
        const bool is_bool = !settings.is_gfortran && item.type == Type::LOGICAL && item.size == 1;
        if (is_bool || (!settings.is_gfortran && item.kind == 10)) check_kind(item);
        const Size runs = is_contiguous(item) ? 1 : item.count,
                   size = runs == 1 ? item.count * item.size : item.size;
        for (Size k = 0; k < runs && size; ++k) {
            char* address = item.address + k * item.stride;
            input_.take(address, size);
            if (settings.swaps) swap_bytes(address, size, swapped_size(item));
            if (is_bool)
                std::transform(address, address + size, address, [](char c) { return c != 0; });
            if (settings.reals != Reals::IEEE)
                convert_reals<&LegacyReal::to_ieee>(settings.reals, item, address, size);
            if (item.type == Type::LOGICAL && settings.has_dec_extensions)
                normalize_logicals(address, size, item.size);
        }
        stored += item.count;
    }

    // With the GIL: the answer to a `RecordProbe`.
    Reference left_in_record() { return input_.remainder(); }

private:
    // DEC's true is -1, and gfortran's own code would find it true even after .NOT.
    static void normalize_logicals(char* address, Size size, Size step) {
        for (Size at = 0; at < size; at += step)
            store_integer(address + at, step, load_logical(address + at, step));
    }

    // editing/stored_kinds.py judges. It is asked only if the data may be of another kind.
    void check_kind(const Item& item) {
        const Size count = input_.values_to_check(item);
        bool is_all;
        const std::string_view data = input_.ahead(is_all);
        if (!count || (item.type == Type::LOGICAL ? are_narrow(data, count, is_all)
                                                  : are_extended(data, count * item.size)))
            return;
        const Gil gil;
        const char* code = item.type == Type::LOGICAL ? "?" : item.type == Type::REAL ? "g" : "G";
        call_hook(NAME("check_stored_kind"), input_.source(), code, count);
    }

    // Wider logicals have more bytes, and the two at an even place are never false and true.
    bool are_narrow(std::string_view data, Size count, bool is_all) const {
        if (count == 1 && !settings.swaps) return true;
        if (is_all && size_of(data) < 2 * count) return true;
        const Size seen = std::min(size_of(data), 2 * count);
        bool has_true = false;
        for (Size k = 0; k + 1 < seen; k += 2) {
            const char low = data[unsigned_size(k + settings.swaps)],
                       high = data[unsigned_size(k + !settings.swaps)];
            if ((high && high != '\xFF') || (low & 0xFE && low != high)) return true;
            has_true |= low;
        }
        return !has_true && size_of(data) >= 8 * count &&
               data.substr(0, unsigned_size(8 * count)).find_first_not_of('\0') == data.npos;
    }

    // Whether the padding of each value is zero.
    bool are_extended(std::string_view data, Size size) const {
        if (size_of(data) < size) return false;
        for (Size k = 0; k < size; k += 16) {
            if (load<std::uint16_t>(data.data() + k + (settings.swaps ? 0 : 14))) return false;
        }
        return true;
    }

    void strings(const Item& item) {
        std::string text;
        for (Size k = 0; k < item.count; ++k, ++stored) {
            char* address = item.address + k * item.stride;
            const Size length =
                item.kind == NEW_STRING ? new_string_at(address).stored_size : item.size / 4;
            if (length >= 0) {
                if (size_of(text) != length) text.resize(unsigned_size(length));
                input_.take(text.data(), length);
            } else {
                text = input_.rest();
            }
            store_text(item, address, text, true);
        }
    }

    ByteInput& input_;
};

}  // namespace editor
