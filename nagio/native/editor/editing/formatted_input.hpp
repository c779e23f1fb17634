// Formatted READ: values in the columns that a format names. A short record counts as padded with
// blanks. editing/formatted_input.py is its twin.
#pragma once

#include "../units/input.hpp"
#include "../values/parsing.hpp"

namespace editor {

class FormatReader {
public:
    using Medium = TextInput;

    Settings settings;
    Size size = 0;    // SIZE=: how many characters the fields have taken
    Size count = 0;   // of the items that have been begun
    Size stored = 0;  // of the values

    FormatReader(TextInput& input, const Settings& given)
        : settings(given), input_(input), line_(input.line), control_(given.program) {}

    void start() {
        if (!settings.is_child) return new_record();
        if (input_.is_used_up) input_.next();
        enter(input_.at);
    }

    void item(const Item item) {
        const Item part{Type::REAL, item.kind, nullptr, item.size / 2};
        char* address = item.address;
        for (Size k = 0; k < item.count; ++k, ++stored, address += item.stride) {
            ++count;
            if (item.type == Type::COMPLEX) complex(part, address);
            else value(item, address);
        }
    }

    bool derived(DerivedRequest& request) {
        const Descriptor descriptor = next_descriptor();
        if (++count, descriptor.code != Code::DT)
            throw_unsuited(descriptor.code, Type::DERIVED, count);
        control_.count(descriptor), reach_record(), leave_off();
        return request = control_.request_of(descriptor), true;
    }

    // After a child statement.
    void go_on() {
        size += std::exchange(input_.size_of_children, 0), input_.is_used_up = false;
        origin_ = std::min(origin_, input_.at), enter(origin_);
        const std::string_view passed = view_of(line_.text + origin_, line_.text + input_.at);
        index_ = counts_bytes() ? size_of(passed) : count_characters(passed);
    }

    NAGIO_INLINE void finish() {
        check_not_run_out();
        control_.pass_to_end(*this);
        check_not_run_out();
        advances() ? reach_record() : leave_off();
        if (settings.is_child) input_.size_of_children += size;
    }

    Size fault_column() const { return field_column_ + 1; }

    // With the GIL: the answer to a `RecordProbe`. While anything is left, the format must stay
    // here.
    Reference left_in_record() {
        const char *first = place_of(index_), *end = line_.text + line_.length;
        while (end > first && end[-1] == ' ') --end;
        return stays_in_record_ = end > first, object_of(columns_in(view_of(first, end)));
    }

    // For the format

    // gfortran looks at a record only once it needs that, so a faulty format is met first.
    void new_record() {
        if (stays_in_record_) throw Fault{"past the record"};
        if (settings.is_gfortran && !settings.is_child)
            reach_record(), input_.leave_record(), is_ahead_ = true;
        else input_.next();
        enter(0);
    }
    [[noreturn]] void literal(std::string_view text) {
        throw Fault{"string in READ",
                    std::string(text),
                    {},
                    "Constant string in input format",
                    FORMAT_ERROR};
    }
    Size column() const { return index_; }
    void go_to(Size column) {
        if (settings.is_gfortran && !advances() && column > index_) {  // it counts as a field
            reach_record();
            const Size found = columns_in(columns_ahead(column - index_));
            size += found, has_run_out_ |= found < column - index_;
        }
        index_ = column;
    }

private:
    bool advances() const { return settings.advances && !settings.is_child; }
    bool counts_bytes() const {
        return line_.is_ascii || (settings.is_gfortran && !settings.is_utf8);
    }
    void enter(Size origin) { origin_ = known_byte_ = origin, index_ = known_column_ = 0; }
    void reach_record() {
        if (std::exchange(is_ahead_, false)) input_.next();
    }
    void leave_off() { input_.at = place_of(index_) - line_.text; }

    // Where a column starts, or the end of the record.
    NAGIO_INLINE const char* place_of(Size column) {
        if (counts_bytes()) return line_.text + std::min(origin_ + column, line_.length);
        if (column < known_column_) known_byte_ = origin_, known_column_ = 0;
        Size lacking = column - known_column_;
        const char* place =
            pass_characters(line_.text + known_byte_, line_.text + line_.length, lacking);
        return known_byte_ = place - line_.text, known_column_ = column - lacking, place;
    }

    NAGIO_INLINE Size columns_in(std::string_view text) const {
        return counts_bytes() ? size_of(text) : count_characters(text);
    }

    NAGIO_INLINE std::string_view columns_ahead(Size width) {
        const char* first = place_of(index_);
        return view_of(first, place_of(index_ + width));
    }

    // Moves past a field that was to have `width` columns.
    NAGIO_INLINE void pass(std::string_view field, Size width) {
        const Size found = columns_in(field);
        size += found, index_ += width;
        if (found == width) return;
        has_run_out_ = true;
        if (settings.modes.pad == Modes::Pad::NO) throw_end_of_record();
    }

    // As in gfortran, a comma ends a field that holds no string.
    std::string_view take_field(Size width) {
        std::string_view field = columns_ahead(width);
        const std::size_t comma = settings.has_decimal_comma() ? field.npos : field.find(',');
        if (comma != field.npos) field = field.substr(0, comma), width = columns_in(field);
        pass(field, width), index_ += comma != field.npos;
        // A direct record may hold its own line end.
        while (!field.empty() && (field.back() == '\n' || field.back() == '\r'))
            field.remove_suffix(1);
        return field;
    }

    NAGIO_INLINE void check_not_run_out() {
        if (has_run_out_ && !advances()) throw_end_of_record();
    }

    [[noreturn]] NAGIO_RARE void throw_end_of_record() {
        if (settings.is_child) input_.at = line_.length, throw BareEndOfRecord{};
        input_.throw_end_of_record(size);
    }

    NAGIO_INLINE Descriptor next_descriptor() {
        check_not_run_out();
        const Descriptor descriptor = control_.next(*this);
        return check_not_run_out(), descriptor;
    }

    void complex(const Item& part, char* address) {
        char parts[32] = {};
        value(part, parts), value(part, parts + part.size);
        copy_bytes(address, parts, 2 * part.size);
    }

    NAGIO_INLINE void value(const Item& item, char* address) {
        const Descriptor descriptor = next_descriptor();
        control_.count(descriptor);
        if (is_ahead_ && descriptor.width && descriptor.code != Code::DT) reach_record();
        if (!plain_value(item, address, descriptor)) any_value(item, address, descriptor);
    }

    // A value that is plainly written, in a field that lies wholly in its record.
    NAGIO_INLINE bool plain_value(const Item& item, char* address, const Descriptor& descriptor) {
        const Size width = descriptor.width, stop = origin_ + index_ + width;
        if (width <= 0 || stop > line_.length || !counts_bytes()) return false;
        const char *end = line_.text + stop, *p = end - width;
        if (item.type == Type::CHARACTER || item.type == Type::LOGICAL)
            return plain_word(item, address, descriptor, p, end);
        const bool is_integer = item.type == Type::INTEGER && descriptor.code == Code::I;
        std::int64_t whole = 0;
        if (!(is_integer && width <= 8 && stop >= 8 && parse_narrow_integer(end, width, whole) &&
              fits(item, whole))) {
            p = skip_blanks(p, end);
            while (p < end && end[-1] == ' ' && settings.modes.blank != Modes::Blank::ZERO) --end;
            if (!is_integer) return plain_real(item, address, descriptor, p, end);
            if (whole = 0; p < end && parse_integer(p, end, item, whole) != end) return false;
        }
        store_integer(address, item.size, whole);
        return size += width, index_ += width, true;
    }

    NAGIO_INLINE bool plain_word(const Item& item, char* address, const Descriptor& descriptor,
                                 const char* p, const char* end) {
        if (item.type == Type::LOGICAL) {
            const char last = end[-1];
            if (descriptor.code != Code::L || (last != 'T') & (last != 'F') ||
                skip_blanks(p, end - 1) != end - 1)
                return false;
            store_integer(address, item.size, last == 'T');
        } else {
            if (descriptor.code != Code::A || length_of(item, address) < descriptor.width)
                return false;
            store_text(item, address, view_of(p, end), settings.is_utf8);
        }
        return size += descriptor.width, index_ += descriptor.width, true;
    }

    NAGIO_INLINE bool plain_real(const Item& item, char* address, const Descriptor& descriptor,
                                 const char* p, const char* end) {
        const bool suits =
            item.type == Type::REAL && descriptor.code >= Code::F && descriptor.code <= Code::G;
        double real = 0;
        if (!suits || !is_quick(item.kind, settings.modes.round) ||
            (p < end &&
             parse_real(p, end, item.kind, rules_of(descriptor, settings.point()), real) != end))
            return false;
        store_real(address, item.kind, real);
        return size += descriptor.width, index_ += descriptor.width, true;
    }

    RealRules rules_of(const Descriptor& descriptor, char point) const {
        return {point, std::max<std::int64_t>(descriptor.digits, 0), control_.scale};
    }

    void any_value(const Item& item, char* address, Descriptor descriptor) {
        const Code code = descriptor.code;
        if (!suits(code, item.type, settings.is_gfortran))
            throw_unsuited(descriptor, item.type, count);
        field_column_ = index_;

        if (code == Code::Q) {
            const Size left = columns_in(view_of(place_of(index_), line_.text + line_.length));
            return integer(item, address, 10, std::to_string(left));
        }
        if (descriptor.width < 0 && code <= Code::G) descriptor = completed(descriptor, item);
        if (descriptor.width == 0)
            throw Fault{
                "zero width", {}, {name_of(code)}, "Zero width in format descriptor", FORMAT_ERROR};
        if (code == Code::A || (code == Code::G && item.type == Type::CHARACTER))
            return characters(item, address, descriptor.width);
        const std::string_view field = take_field(std::max<Size>(descriptor.width, 1));
        if (code == Code::L || (code == Code::G && item.type == Type::LOGICAL)) {
            const std::string_view text =
                view_of(skip_blanks(field.data(), field.data() + field.size()),
                        field.data() + field.size());
            const int truth = parse_logical(text);
            if (truth < 0) throw Fault{"logical", std::string(text), {}, "Bad logical value"};
            store_integer(address, item.size, truth);
        } else if (item.type == Type::REAL && !shows_bits(code)) {
            real(item, address, descriptor, field);
        } else {
            integer(item, address, base_of(code), field);
        }
    }

    void characters(const Item& item, char* address, Size width) {
        // Any other type takes the characters as its bytes. A Python int has the 4 of its kind.
        const bool is_string = item.type == Type::CHARACTER;
        const Size length = is_string                    ? length_of(item, address)
                            : item.type == Type::INTEGER ? item.kind
                                                         : item.size;
        const bool takes_all = width < 0 && length < 0;
        if (width < 0)
            width = takes_all ? columns_in(view_of(place_of(index_), line_.text + line_.length))
                              : length;
        std::string_view field = columns_ahead(width);
        const Size found = columns_in(field);
        pass(field, width), has_run_out_ |= takes_all;
        if (length >= 0 && found > length)
            field.remove_prefix(counts_bytes() ? unsigned_size(found - length)
                                               : cut_characters(field, found - length).size());
        if (!is_string) {
            const Item bytes{Type::CHARACTER, 1, address, length};
            store_text(bytes, address, field, false);
            if (length < item.size) store_integer(address, item.size, load<std::int32_t>(address));
            return;
        }
        store_text(item, address, field, settings.is_utf8);
        if (length < 0) new_string_at(address).text.append(unsigned_size(width - found), ' ');
    }

    std::string without_blanks(std::string_view field) const {
        field.remove_prefix(std::min(field.find_first_not_of(' '), field.size()));
        std::string text(field);
        std::string_view word = field.substr(!field.empty() && is_sign(field[0]));
        word.remove_prefix(std::min(word.find_first_not_of(' '), word.size()));
        if (settings.modes.blank == Modes::Blank::ZERO && !starts_with_word(word, "inf") &&
            !starts_with_word(word, "nan"))
            return std::replace(text.begin(), text.end(), ' ', '0'), text;
        text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
        return !text.empty() && is_sign(text.back()) && field.back() == ' ' ? text + '0' : text;
    }

    void integer(const Item& item, char* address, unsigned base, std::string_view field) {
        std::string text = without_blanks(field);
        if (text.empty()) text = "0";
        const bool is_signed =
            item.type == Type::INTEGER || (settings.is_gfortran && item.type != Type::UNSIGNED);
        const Parsed outcome = parse_any_integer(text, base, is_signed, address, item.size);
        if (outcome == Parsed::WELL) return;
        const bool is_bad = outcome == Parsed::BADLY;
        Fault fault = integer_fault(
            outcome, text, base, is_signed, item.size,
            is_bad ? "Bad value during integer read" : "Value overflowed during integer read");
        fault.iostat = is_bad ? BAD_VALUE : VALUE_OVERFLOW;
        throw fault;
    }

    // gfortran takes a field with no digits for zero, and is strict about exponents.
    void real(const Item& item, char* address, const Descriptor& descriptor,
              std::string_view field) {
        constexpr const char* IOMSG = "Bad value during floating point read";
        std::string text(field);
        if (settings.has_decimal_comma()) std::replace(text.begin(), text.end(), ',', '.');
        const std::size_t first = text.find_first_not_of(' '), last = text.find_last_not_of(' ');
        const bool is_lone_sign = first != text.npos && first == last && is_sign(text[first]);
        const bool has_blank_exponent = settings.modes.blank == Modes::Blank::ZERO &&
                                        last != text.npos && last + 1 < text.size() &&
                                        is_exponent_letter(text[last]);
        text = is_lone_sign ? "" : without_blanks(text);
        if (has_blank_exponent || has_huge_exponent(text))
            throw Fault{"exponent", std::string(field), {}, IOMSG};
        if (has_no_digits(text)) text = text[0] == '-' ? "-0" : "0";
        if (!parse_any_real(text, rules_of(descriptor, '.'), settings.modes.round, address,
                            item.kind))
            throw Fault{"real", text, {}, IOMSG};
    }

    static bool is_exponent_letter(char c) {
        return lower(c) == 'e' || lower(c) == 'd' || lower(c) == 'q';
    }

    // Whether an exponent has five digits or more.
    static bool has_huge_exponent(const std::string& text) {
        for (std::size_t k = 0; k < text.size(); ++k) {
            if (!is_exponent_letter(text[k]) && !(k && is_sign(text[k]))) continue;
            const std::size_t first = std::min(text.find_first_not_of('0', k + 1), text.size());
            if (std::min(text.find_first_not_of("0123456789", first), text.size()) - first >= 5)
                return true;
        }
        return false;
    }

    // Whether it is at most a sign, a point and an exponent.
    static bool has_no_digits(const std::string& text) {
        const char* p = text.c_str();
        const char* end = p + text.size();
        p += is_sign(*p), p += *p == '.';
        if (p == end) return true;
        const char* start = p;
        p += is_exponent_letter(*p), p += is_sign(*p);
        return p != start && p != end && std::all_of(p, end, is_digit);
    }

    TextInput& input_;
    const Line& line_;
    FormatControl control_;
    Size origin_ = 0;  // the byte of the line at which columns start
    Size index_ = 0, field_column_ = 0;
    Size known_byte_ = 0, known_column_ = 0;  // one place, where a character may have many bytes
    bool stays_in_record_ = false;
    bool is_ahead_ = false;     // whether the record is yet to be looked at
    bool has_run_out_ = false;  // whether a field has passed the end of its record
};

}  // namespace editor
