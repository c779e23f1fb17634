// Some of a file's bytes, and the plain lines among them.
#pragma once

#include "../values/strings.hpp"

namespace editor {

// One formatted record in UTF-8, without its line end.
struct Line {
    const char* text = "";
    Size length = 0;
    bool is_ascii = true;
    bool continues = false;   // whether this is only a piece of a long record
    bool is_unended = false;  // whether the file ends within it

    std::string_view view() const { return {text, unsigned_size(length)}; }
};

struct Window {
    Buffer data;
    Size index = 0;

    enum class Found { LINE, NO_END, ODD };

    const char* here() const { return data.data() + index; }
    Size left() const { return data.size() - index; }
    void clear() { data.resize(0), index = 0; }

    // Looks at the line that starts at `index`, whose first `scanned` bytes hold no line feed.
    // `size` counts its end too. An odd line is Python's to read: it has a lone CR or a byte-order
    // mark, or must be decoded.
    NAGIO_INLINE Found find_line(Line& line, Size& size, bool only_ascii, Size scanned = 0) const {
        const char* first = here();
        const void* feed = std::memchr(first + scanned, '\n', unsigned_size(left() - scanned));
        if (!feed) return Found::NO_END;
        size = static_cast<const char*>(feed) + 1 - first;
        const Size length = size - 1 - (size > 1 && first[size - 2] == '\r');
        unsigned char odd = 0;
        for (Size k = 0; k < length; ++k) odd |= (first[k] & 0x80) | (first[k] == '\r');
        if (odd && (odd & 1 || only_ascii ||
                    view_of(first, first + length).substr(0, 3) == "\xEF\xBB\xBF"))
            return Found::ODD;
        line = {first, length, !odd};
        return Found::LINE;
    }
};

}  // namespace editor
