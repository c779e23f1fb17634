// The text of a WRITE, which always has room for one more field at its end.
#pragma once

#include <memory>

#include "fields.hpp"

namespace editor {

class Text {
public:
    Text() = default;
    Text(const Text&) = delete;

    char* data() { return data_; }
    char* end() { return data_ + size_; }
    Size size() const { return size_; }

    // Takes in what has been put past the end, which is otherwise not initialised.
    void grow(Size count) {
        size_ += count;
        if (size_ + FIELD_ROOM > capacity_) move(std::max(8 * capacity_, size_ + FIELD_ROOM));
    }

    void add(const char* source, Size count) {
        grow(count);
        std::memcpy(end() - count, source, static_cast<std::size_t>(count));
    }

    void add(char c, Size count = 1) {
        grow(count);
        std::memset(end() - count, c, static_cast<std::size_t>(count));
    }

private:
    NAGIO_RARE void move(Size capacity) {
        std::unique_ptr<char[]> larger(new char[static_cast<std::size_t>(capacity)]);
        std::memcpy(larger.get(), data_, static_cast<std::size_t>(std::min(size_, capacity_)));
        heap_ = std::move(larger), data_ = heap_.get(), capacity_ = capacity;
    }

    char first_[14 * FIELD_ROOM];
    std::unique_ptr<char[]> heap_;
    char* data_ = first_;
    Size size_ = 0, capacity_ = sizeof first_;
};

}  // namespace editor
