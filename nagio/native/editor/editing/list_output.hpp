// List-directed WRITE: one record, however long, with gfortran's widths. editing/list_output.py is
// its twin.
#pragma once

#include "../units/output.hpp"
#include "fields.hpp"

namespace editor {

inline Size listed_width(const Item& item) {
    if (item.type == Type::REAL) return real_kind(item.kind).width;
    if (item.type == Type::COMPLEX) return 2 * real_kind(item.kind).width + 3;
    return item.size == 4 ? 11 : item.size == 8 ? 20 : item.size == 1 ? 4 : item.size == 2 ? 6 : 40;
}

inline char quote_of(const Settings& settings) {
    const Modes::Delim delim = settings.modes.delim;
    return delim == Modes::Delim::QUOTE ? '"' : delim == Modes::Delim::APOSTROPHE ? '\'' : 0;
}

// The part of a complex has no width, and one more digit if it has an exponent.
NAGIO_INLINE void add_listed_real(Buffer& to, const Real& real, int kind, bool is_part,
                                  const Settings& settings) {
    const RealKind& sizes = real_kind(kind);
    const Size width = is_part ? 0 : sizes.width;
    if (!real.is_finite) return add_not_finite(to, real, width, settings);
    const Descriptor descriptor{Code::G, 1, width, sizes.digits, sizes.exponent_digits};
    RealField(to, real, settings).general(descriptor, 0, false, sizes.digits + is_part);
}

inline void add_listed_complex(Buffer& to, const Item& item, const char* address,
                               const Settings& settings) {
    Buffer text;
    text.add('(');
    add_listed_real(text, Real(address, item.kind), item.kind, true, settings);
    text.add(settings.has_decimal_comma() ? ';' : ',');
    add_listed_real(text, Real(address + item.size / 2, item.kind), item.kind, true, settings);
    text.add(')');
    to.fill(' ', listed_width(item) - text.size()), to.add(text.view());
}

inline void add_quoted(Buffer& to, std::string_view text, char quote, Size blanks = 0) {
    if (!quote) return to.add(text), to.fill(' ', blanks);
    to.add(quote);
    for (std::size_t found; (found = text.find(quote)) != text.npos; text.remove_prefix(found + 1))
        to.add(text.substr(0, found + 1)), to.add(quote);
    to.add(text), to.fill(' ', blanks), to.add(quote);
}

// For any type but CHARACTER.
NAGIO_INLINE void add_listed(Buffer& to, const Item& item, const char* address,
                             const Settings& settings) {
    if (item.type == Type::REAL)
        return add_listed_real(to, Real(address, item.kind), item.kind, false, settings);
    if (item.type == Type::LOGICAL) return to.add(load_logical(address, item.size) ? 'T' : 'F');
    if (item.type == Type::COMPLEX) return add_listed_complex(to, item, address, settings);
    add_integer(to, item, address, listed_width(item), 1, settings);
}

// A blank precedes each value, but for a bare string after another.
class ListWriter {
public:
    using Medium = TextOutput;

    Settings settings;

    ListWriter(TextOutput& output, const Settings& given) : settings(given), output_(output) {}

    void start() {}

    void item(const Item& item) {
        if (item.type == Type::CHARACTER) return strings(item);
        if (item.type == Type::LOGICAL) return logicals(item);
        const bool are_usual = item.type == Type::INTEGER && !sign_of(false, settings);
        const char* address = item.address;
        for (Size left = item.count, done; left; left -= done, address += done * item.stride) {
            Buffer& field = output_.field();
            done = are_usual
                       ? add_small_integers(field, item, address, left, 1 + listed_width(item))
                       : 0;
            if (!done) field.add(' '), add_listed(field, item, address, settings), done = 1;
            output_.place(), after_string_ = false;
        }
    }

    bool derived(DerivedRequest& request) {
        output_.put(" ", 1), after_string_ = false;
        return request = {"LISTDIRECTED", {}}, true;
    }

    void finish() {
        if (settings.advances && !settings.is_child) output_.end_record();
    }

private:
    void logicals(const Item& item) {
        for (Size k = 0, count; k < item.count; k += count) {
            count = std::min(item.count - k, AT_ONCE);
            Buffer& field = output_.field();
            char* place = field.room(2 * count);
            for (Size j = 0; j < count; ++j, place += 2) {
                place[0] = ' ',
                place[1] = 'F' + ('T' - 'F') *
                                     load_logical(item.address + (k + j) * item.stride, item.size);
            }
            field.grow(2 * count), output_.place(), after_string_ = false;
        }
    }

    // Returns how many of the strings from `first` on are ASCII, and have been put side by side.
    Size bare_strings(const Item& given, Size first) {
        const Item item = given;
        const Size count = std::min(item.count - first, 1 + 16 * AT_ONCE / (item.size + 1));
        Buffer& field = output_.field();
        char* place = field.room(count * item.size);
        Size done = 0;
        for (Size columns; done < count; ++done, place += columns) {
            if ((columns = put_ascii(place, item, item.address + (first + done) * item.stride)) < 0)
                break;
        }
        return field.grow(place - field.end()), output_.place(), done;
    }

    void strings(const Item& item) {
        const char quote = quote_of(settings);
        for (Size k = 0; k < item.count; ++k, after_string_ = !quote) {
            if (k && !quote && (k += bare_strings(item, k)) == item.count) break;
            const Text text =
                text_of(item, item.address + k * item.stride, settings.is_utf8, scratch_);
            Buffer& field = output_.field();
            if (!after_string_) field.add(' ');
            add_quoted(field, text.bytes, quote);
            output_.place(size_of(text.bytes) - text.columns);
        }
    }

    static constexpr Size AT_ONCE = 1 << 12;

    TextOutput& output_;
    Buffer scratch_;
    bool after_string_ = false;
};

}  // namespace editor
