// One small unformatted record, with 4-byte markers in this machine's byte order.
#pragma once

#include "text.hpp"

namespace editor {

constexpr Size MARKER = 4, LONGEST_SMALL_RECORD = 1 << 14;

class RecordReader {
public:
    // False unless a whole record is in view.
    bool open(const char* start, const char* limit) {
        if (limit - start < 2 * MARKER) return false;
        std::int32_t length;
        std::memcpy(&length, start, MARKER);
        if (length < 0 || length > limit - start - 2 * MARKER) return false;
        next_ = start + MARKER, end_ = next_ + length;
        return std::memcmp(start, end_, MARKER) == 0;
    }

    const char* end() const { return end_ + MARKER; }

    template <class Items>
    bool fill(Items& items) {
        for (; items.any(); items.next()) {
            const Cell cell = items.cell();
            const Size size = size_of(cell.type);
            if (end_ - next_ < size) return false;
            size == 8 ? std::memcpy(cell.address, next_, 8) : std::memcpy(cell.address, next_, 4);
            next_ += size;
        }
        return true;
    }

    bool finish() { return true; }

private:
    const char *next_ = nullptr, *end_ = nullptr;
};

struct RecordWriter {
    Text text;
    Size records = 1;

    RecordWriter() { text.grow(MARKER); }

    template <class Items>
    bool put(Items& items) {
        for (; items.any(); items.next()) {
            if (text.size() > LONGEST_SMALL_RECORD) return false;
            const Cell cell = items.cell();
            text.add(cell.address, size_of(cell.type));
        }
        return true;
    }

    bool put_string(const char* string, Size length) {
        if (length > LONGEST_SMALL_RECORD) return false;
        text.add(string, length);
        return true;
    }

    bool finish() {
        const auto length = static_cast<std::int32_t>(text.size() - MARKER);
        std::memcpy(text.data(), &length, MARKER);
        text.add(reinterpret_cast<const char*>(&length), MARKER);
        return true;
    }
};

}  // namespace editor
