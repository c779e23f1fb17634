// List-directed and formatted READ of plain numbers. Each stops where Python can take over.
#pragma once

#include "parsing.hpp"
#include "program.hpp"

namespace editor {

// The record in hand, and the whole lines of ASCII that follow it in a buffer.
struct Records {
    const char *text = "", *ahead = "", *limit = ahead;
    Size length = 0, count = 0;

    bool next() {
        const void* feed = std::memchr(ahead, '\n', static_cast<std::size_t>(limit - ahead));
        if (!feed) return false;
        const char* end = static_cast<const char*>(feed);
        const Size size = end - ahead - (end > ahead && end[-1] == '\r');
        unsigned char odd = 0;
        for (Size k = 0; k < size; ++k) odd |= (ahead[k] & 0x80) | (ahead[k] == '\r');
        if (odd) return false;
        text = ahead, length = size, ahead = end + 1, ++count;
        return true;
    }
};

struct ListReader {
    Records records;
    Size index = 0;
    int after_comma = 1, decimal_comma = 0;

    template <class Items>
    bool fill(Items& items) {
        const RealRules rules{decimal_comma ? ',' : '.'};
        for (; items.any(); items.next()) {
            if (!find_value()) return false;
            const char *start = records.text + index, *end = records.text + records.length;
            const Cell cell = items.cell();
            Parsed value;
            const char* stop = parse(start, end, cell.type, rules, value);
            if (!stop || (stop < end && !ends_value(*stop))) return false;
            store(cell, value);
            index = stop - records.text, after_comma = 0;
        }
        return true;
    }

    bool finish() { return true; }

private:
    static constexpr int MOST_BLANK_RECORDS = 64;  // more are Python's to count against its limit

    bool is_comma(char c) const { return c == ';' || (c == ',' && !decimal_comma); }
    bool ends_value(char c) const { return c == ' ' || is_comma(c) || c == '\t' || c == '/'; }

    bool find_value() {
        for (int passed = 0; passed < MOST_BLANK_RECORDS; ++passed, index = 0) {
            for (; (index = skip_blanks(records.text + index, records.text + records.length) -
                            records.text) < records.length;
                 ++index) {
                const char c = records.text[index];
                if (c == '\t') continue;
                if (after_comma || !is_comma(c)) return true;
                after_comma = 1;
            }
            if (!records.next()) return false;
        }
        return false;
    }
};

struct FormatReader {
    Records records;
    Control control;

    bool new_record() { return records.next(); }
    bool literal(const char*, Size) { return false; }

    template <class Items>
    bool fill(Items& items) {
        Descriptor descriptor;
        for (; items.any(); items.next()) {
            if (!control.advance(*this, true, descriptor) || !field(descriptor, items.cell())) {
                return false;
            }
            control.index += descriptor.width;
            control.count(descriptor);
        }
        return true;
    }

    bool finish() {
        Descriptor descriptor;
        return control.advance(*this, false, descriptor);
    }

private:
    NAGIO_INLINE bool field(const Descriptor& descriptor, Cell cell) const {
        const bool suits =
            descriptor.code == Code::G || (descriptor.code == Code::I) != is_real(cell.type);
        if (!suits || descriptor.code == Code::A || descriptor.width <= 0) return false;
        const char* p = records.text + std::min(control.index, records.length);
        const char* end =
            records.text + std::min<Size>(control.index + descriptor.width, records.length);
        if (!is_real(cell.type) && end - p == descriptor.width && end - records.text >= 8 &&
            end - p <= 8 && parse_narrow_integer(end, end - p, cell))
            return true;
        p = skip_blanks(p, end);
        while (p < end && end[-1] == ' ' && !control.blanks_are_zeros) --end;
        Parsed value{};
        const RealRules rules{control.decimal_comma ? ',' : '.',
                              std::max<std::int64_t>(descriptor.digits, 0), control.scale};
        if (p < end && parse(p, end, cell.type, rules, value) != end) return false;
        store(cell, value);
        return true;
    }
};

}  // namespace editor
