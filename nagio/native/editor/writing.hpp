// List-directed and formatted WRITE of plain values. Each stops where Python can take over.
#pragma once

#include "text.hpp"

namespace editor {

constexpr Size MOST_TEXT = 96 << 10;  // that one call makes: small enough to stay in the cache

struct ListWriter {
    Text text;
    Size records = 0;

    template <class Items>
    bool put(Items& items) {
        for (; items.any(); items.next()) {
            if (!is_real(items.cell().type)) {
                const Size width = 1 + listed_integer_width(items.cell().type);
                const Size count =
                    edit_small_integers(text.end(), items.stretch(), MOST_TEXT, width);
                if (count) text.grow(count * width), items.pass(count), after_string_ = false;
            }
            Field field{text.end() + 1};
            if (text.size() > MOST_TEXT || !edit_listed(field, items.cell())) return false;
            *text.end() = ' ';
            text.grow(1 + field.length);
            after_string_ = false;
        }
        return true;
    }

    bool put_string(const char* string, Size length) {
        if (text.size() + length > MOST_TEXT) return false;
        if (!after_string_) text.add(' ');
        text.add(string, length);
        return after_string_ = true;
    }

    bool finish() { return text.add('\n'), ++records, true; }

private:
    bool after_string_ = false;
};

// `text` holds the finished records and then, from `start` on, the one in hand.
struct FormatWriter {
    Text text;
    Size start = 0, records = 0;
    Control control;

    bool new_record() {
        if (start > MOST_TEXT) return false;
        text.add('\n');
        start = text.size(), ++records;
        return true;
    }

    bool literal(const char* string, Size length) {
        const Size at = start + control.index;
        if (at + length > most_) return false;
        if (at + length > text.size()) text.add(' ', at + length - text.size());
        std::memcpy(text.data() + at, string, static_cast<std::size_t>(length));
        control.index += length;
        return true;
    }

    void take_over(const char* record, Size length) {
        text.add(record, length);
        most_ += 2 * length + control.index;
    }

    template <class Items>
    bool put(Items& items) {
        Descriptor descriptor;
        char aside[FIELD_ROOM];
        while (items.any()) {
            if (!control.advance(*this, true, descriptor) || text.size() > most_) return false;
            const bool is_at_end = start + control.index == text.size();
            if (is_at_end && descriptor.code == Code::I && descriptor.digits < 0 &&
                !control.plus_sign) {
                const Size most = descriptor.repeat - control.used;
                if (const Size count =
                        edit_small_integers(text.end(), items.stretch(), most, descriptor.width)) {
                    text.grow(count * descriptor.width), items.pass(count);
                    control.index += count * descriptor.width, control.used += count - 1;
                    control.count(descriptor);
                    continue;
                }
            }
            Field field{is_at_end ? text.end() : aside};
            if (!edit(field, descriptor, items.cell())) return false;
            if (is_at_end) {
                text.grow(field.length), control.index += field.length;
            } else if (!literal(aside, field.length)) {
                return false;
            }
            control.count(descriptor);
            items.next();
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
    NAGIO_INLINE bool edit(Field& field, const Descriptor& descriptor, Cell cell) const {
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

    Size most_ = MOST_TEXT;
};

}  // namespace editor
