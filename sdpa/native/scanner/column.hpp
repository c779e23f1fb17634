// A growing array that neither zeroes nor, where the system can help it, copies its memory.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <utility>

#include "../../../nagio/native/system.hpp"

namespace scanner {

using platform::prefer_large_pages;

template <class T>
class Column {
public:
    Column() = default;
    explicit Column(std::size_t size) { resize(size); }
    Column(Column&& other) noexcept { swap(other); }
    Column& operator=(Column&& other) noexcept { return swap(other), *this; }
    ~Column() { std::free(data_); }

    T* data() const { return data_; }
    std::size_t size() const { return size_; }
    T& operator[](std::size_t k) const { return data_[k]; }

    // New elements are left unset.
    void resize(std::size_t size) {
        reserve(size);
        size_ = size;
    }

    void push_back(T value) {
        reserve(size_ + 1);
        data_[size_++] = value;
    }

    // Makes room for `size` elements, and for more if there is memory to spare.
    void reserve(std::size_t size, std::size_t wish = 0) {
        if (size <= capacity_ || reallocate(std::max({size, wish, 2 * capacity_}))) return;
        if (!reallocate(size)) throw std::bad_alloc();
    }

    // Gives up the memory, cut to size. The caller frees it with std::free.
    T* release() {
        if (!reallocate(std::max<std::size_t>(size_, 1))) throw std::bad_alloc();
        size_ = capacity_ = 0;
        return std::exchange(data_, nullptr);
    }

private:
    bool reallocate(std::size_t capacity) {
        void* block = std::realloc(data_, capacity * sizeof(T));
        if (!block) return false;
        prefer_large_pages(block, capacity * sizeof(T));
        data_ = static_cast<T*>(block);
        capacity_ = capacity;
        return true;
    }

    void swap(Column& other) {
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
        std::swap(capacity_, other.capacity_);
    }

    T* data_ = nullptr;
    std::size_t size_ = 0, capacity_ = 0;
};

}  // namespace scanner
