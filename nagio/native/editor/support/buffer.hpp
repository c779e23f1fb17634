// Bytes that grow at their end. Unlike a vector's, they are not initialised first.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <string_view>

#include "../../numbers/bits.hpp"
#include "../interface.hpp"

#ifndef NAGIO_LITTLE_ENDIAN
#error "The compiled editor needs a little-endian machine. Python's twin does the work elsewhere."
#endif

namespace editor {

inline std::size_t unsigned_size(Size size) { return static_cast<std::size_t>(size); }
inline Size size_of(std::string_view text) { return static_cast<Size>(text.size()); }
inline std::string_view view_of(const char* first, const char* end) {
    return {first, unsigned_size(end - first)};
}

// A number at an address that need not be aligned.
template <class Number>
NAGIO_INLINE Number load(const char* address) {
    Number number;
    std::memcpy(&number, address, sizeof number);
    return number;
}

template <class Number>
NAGIO_INLINE void store(char* address, Number number) {
    std::memcpy(address, &number, sizeof number);
}

// The usual sizes need no call.
NAGIO_INLINE void copy_bytes(char* to, const char* from, Size size) {
    if (size == 8) return store(to, load<std::uint64_t>(from));
    if (size == 4) return store(to, load<std::uint32_t>(from));
    if (size > 0) std::memcpy(to, from, unsigned_size(size));
}

class Buffer {
public:
    Buffer() {}
    Buffer(const Buffer&) = delete;
    ~Buffer() { shrink(); }

    char* data() const { return data_; }
    char* end() const { return data_ + size_; }
    Size size() const { return size_; }
    std::string_view view() const { return {data_, unsigned_size(size_)}; }

    // Where `count` more bytes may be put. `grow` then takes them in.
    NAGIO_INLINE char* room(Size count) {
        if (count > capacity_ - size_) move(size_ + count);
        return end();
    }
    void grow(Size count) { size_ += count; }
    void resize(Size size) { size_ = size; }  // to a smaller size

    NAGIO_INLINE void add(char c) { *room(1) = c, ++size_; }
    NAGIO_INLINE void add(const char* source, Size count) {
        copy_bytes(room(count), source, count);
        size_ += count;
    }
    void add(std::string_view text) { add(text.data(), size_of(text)); }
    NAGIO_INLINE void fill(char c, Size count) {
        if (count > 0) std::memset(room(count), c, unsigned_size(count)), size_ += count;
    }

    // Puts `text` in place of `count` bytes.
    void replace(Size start, Size count, std::string_view text) {
        room(size_of(text));
        char* place = data_ + start;
        std::memmove(place + text.size(), place + count, unsigned_size(size_ - start - count));
        copy_bytes(place, text.data(), size_of(text));
        size_ += size_of(text) - count;
    }

    // Empties it, and gives its memory back.
    void shrink() {
        if (data_ != first_) std::free(data_);
        data_ = first_, size_ = 0, capacity_ = sizeof first_;
    }

private:
    NAGIO_RARE void move(Size least) {
        const Size capacity = std::max({least, 2 * capacity_, Size{4096}});
        void* larger = std::realloc(data_ == first_ ? nullptr : data_, unsigned_size(capacity));
        if (!larger) throw std::bad_alloc();
        if (data_ == first_) std::memcpy(larger, first_, unsigned_size(size_));
        data_ = static_cast<char*>(larger), capacity_ = capacity;
    }

    char first_[192];
    char* data_ = first_;
    Size size_ = 0, capacity_ = sizeof first_;
};

}  // namespace editor
