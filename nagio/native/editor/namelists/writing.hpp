// Namelist WRITE, in gfortran's layout. namelists/writing.py is its twin.
#pragma once

#include "../editing/list_output.hpp"
#include "group.hpp"

namespace editor {

class NamelistWriter {
public:
    using Medium = TextOutput;

    Settings settings;

    NamelistWriter(TextOutput& output, const Settings& given) : settings(given), output_(output) {
        if (settings.modes.delim == Modes::Delim::UNSET) settings.modes.delim = Modes::Delim::QUOTE;
    }

    void start() {}
    void item(const Item&) {}
    bool derived(DerivedRequest&) { return false; }

    void finish() {
        put("&" + in_upper_case(settings.group_name)), output_.end_record();
        settings.group->write(*this);
        put(" /");
        if (!settings.is_child) output_.end_record();
    }

    // For the group: `open`, `add` for each item, and `close`.

    void open(std::string_view name) {
        Buffer& field = output_.field();
        field.add(' '), field.add(name), field.add('='), output_.place();
        repeats_ = entries_ = 0;
    }

    // Equal values in a row are written once, with their count.
    void add(const Item& item) {
        for (Size k = 0; k < item.count; ++k) {
            const char* address = item.address + k * item.stride;
            Buffer &text = texts_[turn_], &last = texts_[!turn_];
            text.resize(0);
            item.type == Type::CHARACTER ? add_string(text, item, address)
                                         : add_listed(text, item, address, settings);
            if (repeats_ && item.type == type_ && text.view() == last.view()) {
                ++repeats_;
                continue;
            }
            write_entry(), type_ = item.type, repeats_ = 1, turn_ = !turn_;
        }
    }

    void close() { write_entry(), output_.end_record(); }

private:
    static constexpr Size FIRST_LINE = 5;  // values; each later line has one more

    void put(std::string_view text) { output_.put(text, size_of(text)); }

    // Strings in an array keep its length.
    void add_string(Buffer& to, const Item& item, const char* address) {
        const Text text = text_of(item, address, settings.is_utf8, scratch_);
        const Size blanks = item.kind == UTF8 ? 0 : length_of(item, nullptr) - text.columns;
        add_quoted(to, text.bytes, quote_of(settings), blanks);
    }

    void write_entry() {
        if (!repeats_) return;
        std::string_view text = texts_[!turn_].view();
        const bool is_integer = type_ == Type::INTEGER || type_ == Type::UNSIGNED;
        const bool is_word = type_ == Type::REAL && (text.back() == 'y' || text.back() == 'N');
        const bool goes_left = is_integer || (type_ == Type::REAL && repeats_ > 1 && !is_word);
        const std::size_t blanks =
            goes_left || type_ == Type::COMPLEX ? text.find_first_not_of(' ') : 0;
        Buffer& field = output_.field();
        if (repeats_ > 1) field.add(" " + std::to_string(repeats_) + "*");
        field.add(text.substr(blanks)), field.fill(' ', goes_left ? static_cast<Size>(blanks) : 0);
        if (type_ != Type::CHARACTER || quote_of(settings))
            field.add(settings.has_decimal_comma() ? ';' : ',');
        output_.place();
        if (++entries_ % (FIRST_LINE + 1) != FIRST_LINE) return;
        if (settings.is_gfortran && !quote_of(settings))
            put(settings.has_decimal_comma() ? ";" : ",");
        output_.end_record(), put(" ");
    }

    TextOutput& output_;
    Buffer texts_[2], scratch_;  // the value that is being edited, and the one before it
    bool turn_ = false;
    Type type_{};
    Size repeats_ = 0, entries_ = 0;
};

}  // namespace editor
