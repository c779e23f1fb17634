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
    void strings(const Item& item) {
        const char quote = quote_of(settings);
        for (Size k = 0; k < item.count; ++k, after_string_ = !quote) {
            const Text text =
                text_of(item, item.address + k * item.stride, settings.is_utf8, scratch_);
            Buffer& field = output_.field();
            if (!after_string_) field.add(' ');
            add_quoted(field, text.bytes, quote);
            output_.place(size_of(text.bytes) - text.columns);
        }
    }

    TextOutput& output_;
    Buffer scratch_;
    bool after_string_ = false;
};

}  // namespace editor
