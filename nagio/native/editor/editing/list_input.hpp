// List-directed READ: values that blanks, commas and the ends of records keep apart.
// editing/list_input.py is its twin.
#pragma once

#include "../units/input.hpp"
#include "../values/parsing.hpp"

namespace editor {

class ListReader {
public:
    using Medium = TextInput;

    Settings settings;
    static constexpr Size size = 0;
    Size count = 0;   // of the items that have been begun
    Size stored = 0;  // of the values that were not null

    ListReader(TextInput& input, const Settings& given, bool is_namelist = false)
        : settings(given),
          input_(input),
          is_namelist_(is_namelist),
          comma_(given.has_decimal_comma() ? ';' : ',') {}

    void start() {
        if (settings.is_child) return go_on(), void(after_comma_ = true);
        if (!settings.advances)
            throw Fault{"list that does not advance",
                        {},
                        {},
                        "List directed format(*) is not allowed with a ADVANCE= specifier",
                        FORMAT_ERROR};
        input_.next(comma_), enter();
    }

    void item(const Item item) {
        char* address = item.address;
        for (Size k = 0; k < item.count; ++k, address += item.stride) ++count, value(item, address);
    }

    bool derived(DerivedRequest& request) {
        ++count, request = {"LISTDIRECTED", {}};
        if (!find_value()) return false;
        return leave_off(), true;
    }

    // After a child statement.
    void go_on() {
        enter(), p_ += input_.at, value_start_ = p_, after_comma_ = input_.is_used_up = false;
    }

    void finish() {
        if (!settings.is_child) return;
        leave_off(), input_.is_used_up = count && skip_blanks(p_, end_) == end_;
    }

    // With the GIL: the answer to a `RecordProbe`.
    Reference left_in_record() {
        if (repeats_) return object_of(repeats_null_ ? Size{1} : -repeats_);
        for (;;) {
            while (p_ < end_ && (*p_ == ' ' || *p_ == '\t')) ++p_;
            if (p_ == end_ && !input_.line.continues) return object_of(0);
            if (p_ == end_) records_spent_ = bytes_spent_ = 0, next_record();
            else if (!after_comma_ && is_comma(*p_)) ++p_, after_comma_ = true;
            else return object_of(*p_ == '/' ? 0 : std::max<Size>(1, count_plain_values()));
        }
    }

    // Where the latest value starts.
    Size fault_column() const {
        return columns_before_ + count_characters(view_of(first_, value_start_)) + 1;
    }

protected:
    static constexpr Size LARGEST_REPEAT = 200'000'000, MOST_RECORDS_A_VALUE = 100'000,
                          LONGEST_VALUE = 1 << 26;

    void enter() { first_ = p_ = value_start_ = input_.line.text, end_ = p_ + input_.line.length; }
    void leave_off() { input_.at = input_.line.length - (end_ - p_); }
    std::string_view rest() const { return view_of(p_, end_); }
    bool is_comma(char c) const { return c == comma_ || c == ';'; }

    // The bytes of a no-break space at `p`, in UTF-8 or in a code page. A namelist takes it as a
    // blank.
    Size pasted_blank(const char* p) const {
        if (!is_namelist_ || !(*p & 0x80)) return 0;
        const char* next = p;
        return (take_character(next, end_) & ~char32_t{0xDC00}) == 0xA0 && next - p <= 2 ? next - p
                                                                                         : 0;
    }

    NAGIO_INLINE bool ends_value(const char* p) const {
        if (p == end_ || *p == ' ' || is_comma(*p) || *p == '\t' || *p == '/') return true;
        return is_namelist_ && (*p == '!' || *p == '&' || *p == '$' || pasted_blank(p));
    }

    NAGIO_INLINE std::string_view take_token(bool ends_at_bracket = false) {
        const char* start = p_;
        while (!ends_value(p_) && !(ends_at_bracket && *p_ == ')'))
            *p_ & 0x80 ? void(take_character(p_, end_)) : void(++p_);
        return view_of(start, p_);
    }

    void next_record() {
        if (records_spent_ == MOST_RECORDS_A_VALUE || bytes_spent_ > LONGEST_VALUE)
            throw Fault{"endless value",
                        {},
                        {std::to_string(MOST_RECORDS_A_VALUE), std::to_string(LONGEST_VALUE)},
                        "No value was found within the limit"};
        columns_before_ =
            input_.line.continues ? columns_before_ + count_characters(view_of(first_, end_)) : 0;
        input_.next(comma_), enter();
        ++records_spent_, bytes_spent_ += end_ - p_;
    }

    // Moves up to the next character that is not blank, in whichever record it is.
    NAGIO_INLINE char next_character() {
        for (;;) {
            if ((p_ = skip_blanks(p_, end_)) == end_) {
                next_record();
            } else if (*p_ == '\t') {
                ++p_;
            } else if (!is_namelist_ || !skip_remark()) {
                return *p_;
            }
        }
    }

    bool skip_remark() {
        if (*p_ == '!') return input_.skip_rest(), p_ = end_, true;
        const Size blank = pasted_blank(p_);
        return p_ += blank, blank;
    }

    // Passes over the separator that ends the last value. Returns the next character.
    NAGIO_INLINE char start_of_value() {
        records_spent_ = bytes_spent_ = 0;
        char first = next_character();
        if (is_comma(first) && !after_comma_) ++p_, after_comma_ = true, first = next_character();
        return value_start_ = p_, first;
    }

    // False for a null value, and for everything after a slash, which stays where it is.
    NAGIO_INLINE bool find_value() {
        const char first = start_of_value();
        after_comma_ = is_comma(first), p_ += after_comma_;
        return !after_comma_ && first != '/';
    }

    NAGIO_INLINE void value(const Item& item, char* address) {
        if (repeats_) return repetition(item, address);
        if (!find_value()) return;
        if (!plain_value(item, address)) any_value(item, address);
    }

    TextInput& input_;
    const bool is_namelist_;
    const char comma_;
    const char *first_ = "", *p_ = first_, *end_ = first_, *value_start_ = first_;
    Size columns_before_ = 0, records_spent_ = 0, bytes_spent_ = 0;
    bool after_comma_ = true;  // so that a comma at the very start is a null value
    Size repeats_ = 0;
    bool repeats_null_ = false;
    bool is_bare_ =
        false;  // whether the last value that was not a number was a string with no quotes

private:
    // Those before the first that is null, or has quotes, brackets or a repeat count.
    Size count_plain_values() const {
        Size found = 0;
        bool is_due = true;  // whether a comma would be a null value
        for (const char* p = p_; p < end_ && *p != '/';) {
            if (*p == ' ' || *p == '\t' || (is_comma(*p) && !std::exchange(is_due, true))) {
                ++p;
                continue;
            }
            const char* start = p;
            while (!ends_value(p) && !std::strchr("'\"(*", *p)) ++p;
            if (p == start || !ends_value(p)) break;
            ++found, is_due = false;
        }
        return found;
    }

    NAGIO_INLINE const char* plain_real(const char* p, int kind, double& real) const {
        return is_quick(kind, settings.modes.round)
                   ? parse_real(p, end_, kind, {settings.point()}, real)
                   : nullptr;
    }

    NAGIO_INLINE bool plain_value(const Item& item, char* address) {
        const char* stop = nullptr;
        if (item.type == Type::REAL) {
            double real;
            if (!(stop = plain_real(p_, item.kind, real)) || !ends_value(stop)) return false;
            store_real(address, item.kind, real);
        } else if (item.type == Type::INTEGER) {
            std::int64_t whole;
            if (!(stop = parse_integer(p_, end_, item, whole)) || !ends_value(stop)) return false;
            store_integer(address, item.size, whole);
        } else if (item.type == Type::LOGICAL) {
            if ((*p_ != 'T') & (*p_ != 'F') || !ends_value(stop = p_ + 1)) return false;
            store_integer(address, item.size, *p_ == 'T');
        } else if (item.type == Type::COMPLEX && *p_ == '(' && end_ - p_ > 4) {
            double real, imaginary;
            if (!(stop = plain_real(p_ + 1, item.kind, real)) || end_ - stop < 3 || *stop != comma_)
                return false;
            if (!(stop = plain_real(stop + 1, item.kind, imaginary)) || stop == end_ ||
                *stop != ')' || !ends_value(++stop))
                return false;
            store_real(address, item.kind, real),
                store_real(address + item.size / 2, item.kind, imaginary);
        }
        return stop && (p_ = stop, ++stored, true);
    }

    void any_value(const Item& item, char* address) {
        const char* star = p_;
        while (star < end_ && is_digit(*star)) ++star;
        if (star != p_ && star < end_ && *star == '*') {
            repeats_ = repeat_count(view_of(p_, star)) - 1, p_ = star + 1;
            if ((repeats_null_ = ends_value(p_))) return;
        }
        take_constant(item), repeated_type_ = item.type;
        convert(item, address);
        repeated_kind_ = item.kind;
        if (repeats_ && item.type != Type::CHARACTER)
            repeated_.assign(address, unsigned_size(item.size));
    }

    Size repeat_count(std::string_view digits) const {
        Size number = 0;
        for (const char c : digits) number = std::min(10 * number + (c - '0'), LARGEST_REPEAT + 1);
        if (number >= 1 && number <= LARGEST_REPEAT) return number;
        throw Fault{
            "repeat count",
            std::string(digits),
            {std::to_string(LARGEST_REPEAT)},
            (number ? "Repeat count overflow" : "Zero repeat count") + in_item("of list input")};
    }

    void repetition(const Item& item, char* address) {
        if (--repeats_; repeats_null_) return;
        const std::string found = name_of(repeated_type_), wanted = name_of(item.type);
        if (item.type != repeated_type_ && found != wanted)
            throw Fault{"repeated type",
                        {},
                        {found, wanted},
                        "Read type " + in_upper_case(found) + " where " + in_upper_case(wanted) +
                            " was expected for item " + std::to_string(count)};
        const bool is_alike = item.type == repeated_type_ && item.kind == repeated_kind_ &&
                              item.size == size_of(repeated_);
        if (!is_alike || item.type == Type::CHARACTER) return convert(item, address);
        copy_bytes(address, repeated_.data(), item.size), ++stored;
    }

    // Sets `parts_`. They are copied if their record may be gone before they are used.
    void take_constant(const Item& item) {
        is_bare_ = item.type == Type::CHARACTER && *p_ != '\'' && *p_ != '"';
        if (item.type == Type::COMPLEX) return take_complex(item);
        parts_[0] = item.type == Type::CHARACTER && !is_bare_ ? take_string() : take_token();
    }

    void take_complex(const Item& item) {
        const char marks[] = {'(', comma_, ')'};
        for (int k = 0; k < 3; ++k) {
            if (next_character() != marks[k])
                throw Fault{"complex",
                            std::string(rest()),
                            {{marks[k]}},
                            "Bad complex value" + in_item("of list input")};
            if (++p_; k == 2) break;
            next_character();
            parts_[k] = copies_[k] = take_token(true);
            char unused[16];  // so that a fault in it is met in its record
            convert_real(parts_[k], item, unused);
        }
        expect_separator("complex value", "Bad complex value" + in_item("of list input"));
    }

    // A string in quotes. It may go on in the next record, and a doubled quote is one.
    std::string_view take_string() {
        const char quote = *p_++;
        std::string& text = copies_[0];
        for (text.clear();;) {
            const char* stop = std::find(p_, end_, quote);
            text.append(p_, stop), p_ = stop + (stop < end_);
            if (stop == end_) {
                if (settings.is_gfortran && input_.line.is_unended && !is_namelist_) return text;
                next_record();
            } else if (p_ < end_ && *p_ == quote) {
                text += *p_++;
            } else {
                break;
            }
        }
        if (!ends_value(p_))
            expect_separator("closing quote", "Invalid string input" + in_item(""));
        return text;
    }

    void expect_separator(const char* after, const std::string& iomsg) {
        if (!ends_value(p_)) throw Fault{"separator", std::string(take_token()), {after}, iomsg};
    }

    void convert(const Item& item, char* address) {
        const std::string_view text = parts_[0];
        if (item.type == Type::CHARACTER) {
            store_text(item, address, text, settings.is_utf8);
        } else if (item.type == Type::LOGICAL) {
            const int truth = parse_logical(text);
            if (truth < 0)
                throw Fault{"logical",
                            std::string(text),
                            {},
                            !text.empty() && is_digit(text[0])
                                ? "Bad repeat count" + in_item("of list input")
                                : "Bad logical value while reading item " + std::to_string(count)};
            store_integer(address, item.size, truth);
        } else if (item.type == Type::REAL || item.type == Type::COMPLEX) {
            convert_real(text, item, address);
            if (item.type == Type::COMPLEX) convert_real(parts_[1], item, address + item.size / 2);
        } else {
            convert_integer(text, item, address);
        }
        ++stored;
    }

    void convert_integer(std::string_view text, const Item& item, char* address) const {
        const bool is_signed = item.type == Type::INTEGER;
        const Parsed outcome = parse_any_integer(text, 10, is_signed, address, item.size);
        if (outcome == Parsed::WELL) return;
        const std::string number = std::to_string(count);
        throw integer_fault(outcome, text, 10, is_signed, item.size,
                            outcome == Parsed::BADLY
                                ? "Bad integer for item " + number + " in list input"
                                : "Integer overflow while reading item " + number);
    }

    void convert_real(std::string_view text, const Item& item, char* address) const {
        if (parse_any_real(text, {settings.point()}, settings.modes.round, address, item.kind))
            return;
        std::string shown(text);
        for (char& c : shown)
            c = !settings.has_decimal_comma() ? c : c == ',' ? '.' : c == '.' ? ',' : c;
        throw Fault{"real",
                    shown,
                    {},
                    item.type == Type::REAL
                        ? "Bad real number" + in_item("of list input")
                        : "Bad complex floating point number for item " + std::to_string(count)};
    }

    std::string in_item(const std::string& end) const {
        return " in item " + std::to_string(count) + (end.empty() ? "" : " ") + end;
    }

    // A repeated value's record stays in hand until the repeats are used up.
    std::string_view parts_[2];
    std::string copies_[2], repeated_;
    Type repeated_type_{};
    int repeated_kind_ = 0;
};

}  // namespace editor
