// List-directed and formatted WRITE of plain values. Each stops where Python can take over.
#pragma once

#include <string>

#include "fields.hpp"

namespace editor {

constexpr std::size_t MOST_TEXT = 1 << 21;  // that one call makes

struct ListWriter {
    std::string text;
    Size records = 0;

    template <class Items>
    bool put(Items& items) {
        for (; items.any(); items.next()) {
            Field field;
            if (text.size() > MOST_TEXT || !edit_listed(field, items.cell())) return false;
            text += ' ';
            text.append(field.text, static_cast<std::size_t>(field.length));
            after_string_ = false;
        }
        return true;
    }

    bool put_string(const char* string, Size length) {
        if (text.size() + static_cast<std::size_t>(length) > MOST_TEXT) return false;
        if (!after_string_) text += ' ';
        text.append(string, static_cast<std::size_t>(length));
        return after_string_ = true;
    }

    bool finish() { return text += '\n', ++records, true; }

private:
    bool after_string_ = false;
};

// `text` holds the finished records and then, from `start` on, the one in hand.
struct FormatWriter {
    std::string text;
    std::size_t start = 0;
    Size records = 0;
    Control control;

    bool new_record() {
        if (start > MOST_TEXT) return false;
        text += '\n';
        start = text.size(), ++records;
        return true;
    }

    bool literal(const char* string, Size length) {
        const std::size_t at = start + static_cast<std::size_t>(control.index);
        const auto size = static_cast<std::size_t>(length);
        if (at + size > most_) return false;
        if (at > text.size()) text.resize(at, ' ');
        at == text.size() ? text.append(string, size) : text.replace(at, size, string, size);
        control.index += length;
        return true;
    }

    void take_over(const char* record, Size length) {
        text.assign(record, static_cast<std::size_t>(length));
        most_ += text.size();
    }

    template <class Items>
    bool put(Items& items) {
        Descriptor descriptor;
        for (; items.any(); items.next()) {
            Field field;
            if (!control.advance(*this, true, descriptor) ||
                !edit(field, descriptor, items.cell()) || !literal(field.text, field.length)) {
                return false;
            }
            control.count(descriptor);
        }
        return true;
    }

    // Only for a whole statement, which Python starts afresh if this fails.
    bool put_string(const char* string, Size length) {
        Descriptor descriptor;
        if (!control.advance(*this, true, descriptor) || descriptor.code != Code::A) return false;
        const Size width = descriptor.width > 0 ? descriptor.width : length;
        for (Size k = length; k < width; ++k) {
            if (!literal(" ", 1)) return false;
        }
        control.count(descriptor);
        return literal(string, std::min(length, width));
    }

    bool finish() {
        Descriptor descriptor;
        return control.advance(*this, false, descriptor) && new_record();
    }

private:
    bool edit(Field& field, const Descriptor& descriptor, Cell cell) const {
        if (descriptor.code == Code::A) return false;
        if (is_real(cell.type)) {
            const Style style{control.scale, control.plus_sign != 0,
                              control.decimal_comma ? ',' : '.'};
            return descriptor.code != Code::I && edit_real(field, cell.real(), descriptor, style);
        }
        if (descriptor.code != Code::I && descriptor.code != Code::G) return false;
        const Size least =
            descriptor.code == Code::G || descriptor.digits < 0 ? 1 : descriptor.digits;
        return edit_integer(field, cell.integer(), descriptor.width, least, control.plus_sign);
    }

    std::size_t most_ = MOST_TEXT;
};

}  // namespace editor
