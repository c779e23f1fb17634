// Strings of each kind, and the UTF-8 in which records hold them.
#pragma once

#include "../support/buffer.hpp"

namespace editor {

// The kinds of Python's strings, beside gfortran's 1 and 4. Their columns count characters.
constexpr int NUMPY_BYTES = -1, NUMPY_UNICODE = -4;  // whose last NULs are padding
constexpr int UTF8 = -2;                             // a str that is written
constexpr int NEW_STRING = -3;                       // a str that is read: see NewString

// What is at the address of an item of kind NEW_STRING.
struct NewString {
    Size length = -1;       // or none that is fixed
    Size stored_size = -1;  // the bytes that an unformatted READ takes, or all that are left
    std::string text;
};

inline NewString& new_string_at(char* address) { return *reinterpret_cast<NewString*>(address); }
inline bool is_wide(int kind) { return kind == 4 || kind == NUMPY_UNICODE; }

// In characters. It is negative for a str of any length.
inline Size length_of(const Item& item, char* address) {
    if (item.kind == NEW_STRING) return new_string_at(address).length;
    return is_wide(item.kind) ? item.size / 4 : item.size;
}

inline bool is_ascii(std::string_view text) {
    unsigned char bits = 0;
    for (const char c : text) bits |= static_cast<unsigned char>(c);
    return bits < 0x80;
}

// Takes one character. As in Python, a byte that is not sound UTF-8 stands for 0xDC00 + itself.
inline char32_t take_character(const char*& p, const char* end) {
    const unsigned char first = static_cast<unsigned char>(*p++);
    if (first < 0x80) return first;
    const int more = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : 1;
    char32_t code = first & (0x3F >> more);
    bool is_sound = first >= 0xC2 && first <= 0xF4 && end - p >= more;
    for (int k = 0; is_sound && k < more; ++k) {
        is_sound = (p[k] & 0xC0) == 0x80, code = code << 6 | (p[k] & 0x3F);
    }
    constexpr char32_t LEAST[] = {0, 0x80, 0x800, 0x10000};
    if (!is_sound || code < LEAST[more] || code > 0x10FFFF || (code >> 11) == 0x1B)
        return 0xDC00 + first;
    return p += more, code;
}

// Where `count` characters end, or `end`. `count` is left as the number that were lacking.
inline const char* pass_characters(const char* p, const char* end, Size& count) {
    for (; count > 0 && p < end; --count) take_character(p, end);
    return p;
}

inline Size count_characters(std::string_view text) {
    Size left = size_of(text);
    if (is_ascii(text)) return left;
    pass_characters(text.data(), text.data() + text.size(), left);
    return size_of(text) - left;
}

// The first `count` characters.
inline std::string_view cut_characters(std::string_view text, Size count) {
    return view_of(text.data(), pass_characters(text.data(), text.data() + text.size(), count));
}

inline void add_character(Buffer& to, char32_t code) {
    if (code < 0x80 || (code >= 0xDC80 && code <= 0xDCFF)) return to.add(static_cast<char>(code));
    int more = 1;
    while (more < 5 && code >> (5 * more + 6)) ++more;
    to.add(static_cast<char>(0xFF80 >> more | code >> 6 * more));
    while (more--) to.add(static_cast<char>(0x80 | (code >> 6 * more & 0x3F)));
}

// A string as a record holds it.
struct Text {
    std::string_view bytes;
    Size columns;

    Text cut(Size most) const {
        if (most >= columns) return *this;
        const bool is_plain = columns == size_of(bytes);
        return {is_plain ? bytes.substr(0, unsigned_size(most)) : cut_characters(bytes, most),
                most};
    }
};

// gfortran's kind 4 is UTF-8 only on a unit that was opened so. `scratch` may hold the result.
NAGIO_INLINE Text text_of(const Item& item, const char* address, bool is_utf8, Buffer& scratch) {
    Size size = item.size;
    if (item.kind == 1) return {{address, unsigned_size(size)}, size};
    if (!is_wide(item.kind)) {
        while (item.kind == NUMPY_BYTES && size && !address[size - 1]) --size;
        return {{address, unsigned_size(size)}, count_characters({address, unsigned_size(size)})};
    }
    Size length = size / 4;
    while (item.kind == NUMPY_UNICODE && length && !load<char32_t>(address + 4 * length - 4))
        --length;
    scratch.resize(0);
    char* narrow = scratch.room(length);
    char32_t bits = 0;
    for (Size k = 0; k < length; ++k) {
        const char32_t code = load<char32_t>(address + 4 * k);
        bits |= code, narrow[k] = code > 0xFF ? '?' : static_cast<char>(code);
    }
    if (bits < 0x80 || (item.kind == 4 && !is_utf8))
        return scratch.grow(length), Text{scratch.view(), length};
    for (Size k = 0; k < length; ++k) add_character(scratch, load<char32_t>(address + 4 * k));
    return {scratch.view(), length};
}

// Puts a string of an array at `to`, which has room for its full length. Returns its columns, or -1
// if it has other characters than ASCII.
NAGIO_INLINE Size put_ascii(char* to, const Item& item, const char* address) {
    Size length = is_wide(item.kind) ? item.size / 4 : item.size, k = 0;
    std::uint64_t bits = 0;
    if (is_wide(item.kind)) {
        for (; k + 4 <= length; k += 4) {
            const auto low = load<std::uint64_t>(address + 4 * k),
                       high = load<std::uint64_t>(address + 4 * k + 8);
            bits |= low | high;
            store(to + k, static_cast<std::uint32_t>(((low | low >> 24) & 0xFFFF) |
                                                     (high | high >> 24) << 16));
        }
        for (; k < length; ++k) bits |= load<char32_t>(address + 4 * k), to[k] = address[4 * k];
        if (bits & 0xFFFFFF80FFFFFF80) return -1;
    } else {
        copy_bytes(to, address, length);
        if (item.kind != 1 && !is_ascii({address, unsigned_size(length)})) return -1;
    }
    if (item.kind != NUMPY_UNICODE && item.kind != NUMPY_BYTES) return length;
    // The first test is a sum, since a branch on a random length would cost more than the rest.
    length -= length && !to[length - 1];
    length -= length && !to[length - 1];
    while (length && !to[length - 1]) --length;
    return length;
}

// Assigns as Fortran does: the text is cut, or padded with blanks.
NAGIO_INLINE void store_text(const Item& item, char* address, std::string_view text, bool is_utf8) {
    const char *p = text.data(), *end = p + text.size();
    if (item.kind == NEW_STRING) {
        new_string_at(address).text = text;
    } else if (is_wide(item.kind)) {
        const bool decodes = is_utf8 || item.kind == NUMPY_UNICODE;
        Size k = 0;
        for (; k + 16 <= item.size && end - p >= 4 && !(load<std::uint32_t>(p) & 0x80808080);
             k += 16, p += 4) {
            const std::uint64_t four = load<std::uint32_t>(p);
            store(address + k, (four & 0xFF) | (four & 0xFF00) << 24);
            store(address + k + 8, (four >> 16 & 0xFF) | (four >> 24) << 32);
        }
        for (; k < item.size; k += 4) {
            const bool is_byte = p == end || !decodes || !(*p & 0x80);
            const char32_t code = !is_byte ? take_character(p, end) : p < end ? *p++ & 0xFF : ' ';
            store(address + k, code);
        }
    } else if (item.kind == 1 && is_utf8) {
        for (Size k = 0; k < item.size; ++k) {
            const char32_t code = p < end ? take_character(p, end) : ' ';
            address[k] = code > 0xFF && code >> 8 != 0xDC ? '?' : static_cast<char>(code);
        }
    } else {
        const Size count = std::min(item.size, size_of(text));
        copy_bytes(address, p, count);
        if (count < item.size) std::memset(address + count, ' ', unsigned_size(item.size - count));
    }
}

}  // namespace editor
