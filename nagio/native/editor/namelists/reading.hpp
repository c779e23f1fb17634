// Namelist READ: finds its group, and takes each `name = values` up to the group's end.
// namelists/reading.py is its twin.
#pragma once

#include "../editing/list_input.hpp"
#include "group.hpp"

namespace editor {

// List-directed values, which a name or the group's end cuts short, and ! comments.
class NamelistReader : public ListReader {
public:
    bool has_found_group = false;
    std::string subject;  // what stands before the latest equals sign

    NamelistReader(TextInput& input, const Settings& given) : ListReader(input, given, true) {}

    void finish() {
        find_group();
        while (next_designator()) {
            settings.group->assign(designator_, *this);
            if (repeats_ && !repeats_null_)
                throw Fault{"surplus repeats",
                            {},
                            {},
                            "Repeat count too large for namelist object " + in_lower_case(subject)};
            repeats_ = 0;
        }
        ListReader::finish();
    }

    // For the group

    void pass_equals_sign() {
        if (next_character() != '=')
            throw Fault{
                "equals sign",
                designator_,
                {},
                "Equal sign must follow namelist object name " + in_lower_case(designator_)};
        subject = designator_, ++p_, after_comma_ = true;
    }

    // Whether another value follows, for a variable of this type.
    NAGIO_INLINE bool has_value(Type type) { return repeats_ || !values_end(type); }

    // False if the values have ended first.
    bool fill(const Item& item) {
        char* address = item.address;
        for (Size k = 0; k < item.count; ++k, address += item.stride) {
            if (!has_value(item.type)) return false;
            ++count, is_bare_ = false, value(item, address);
            in_string_ = is_bare_ && p_ < end_ && *p_ == '/';
        }
        return true;
    }

    // Before the procedure of a derived type reads on from here.
    void hand_over() { leave_off(); }

private:
    static constexpr Size MOST_SKIPPED_RECORDS = 2'000'000, MOST_SKIPPED_BYTES = 1 << 30,
                          LONGEST_DESIGNATOR = 1 << 12;

    void find_group() {
        const std::string name = in_lower_case(settings.group_name);
        for (Size records = 0, bytes = 0; !(has_found_group = find_in_record(name));
             next_record()) {
            if (++records == MOST_SKIPPED_RECORDS || (bytes += end_ - first_) > MOST_SKIPPED_BYTES)
                throw Fault{"no group",
                            {},
                            {std::to_string(MOST_SKIPPED_RECORDS)},
                            "End of file",
                            END_OF_FILE};
            records_spent_ = bytes_spent_ = 0;
        }
    }

    bool find_in_record(const std::string& name) {
        for (; p_ < end_; ++p_) {
            if (*p_ == '!') return input_.skip_rest(), false;
            if (*p_ == '\'' || *p_ == '"') {
                const char* closing = std::find(p_ + 1, end_, *p_);
                p_ = closing < end_ ? closing : p_;
            } else if ((*p_ == '&' || *p_ == '$') && starts_with_word(rest().substr(1), name)) {
                const char* after = p_ + 1 + name.size();
                if (ends_value(after) || *after == ',') return p_ = after, true;
            }
        }
        return false;
    }

    // False at the end of the group.
    bool next_designator() {
        records_spent_ = bytes_spent_ = 0;
        while (is_comma(next_character())) ++p_, in_string_ = false;
        value_start_ = p_, look_further();
        if (*p_ == '/' || *p_ == '&' || *p_ == '$') return check_end(), false;
        const char* stop = take_designator(p_, end_);
        if (!stop) throw_not_a_name();
        for (; settings.is_gfortran && has_open_bracket(stop); stop = take_designator(p_, end_))
            join_next_record();
        subject.clear(), designator_.assign(p_, stop), p_ = stop;
        return true;
    }

    [[noreturn]] void throw_not_a_name() const {
        const std::string text(rest().substr(0, rest().find_first_of(" \t")));
        const std::string name = in_lower_case(text.substr(0, text.find_first_of("=(%")));
        throw Fault{*p_ == '#'        ? "hash"
                    : subject.empty() ? "name"
                                      : "surplus value",
                    text,
                    {},
                    "Cannot match namelist object name " + name};
    }

    bool is_end_of_line(const char* p) const {
        return (p = skip_space(p, end_)) == end_ || *p == '!';
    }

    // namelists/endings.py judges any end that is not a plain one.
    void check_end() {
        const bool is_slash = *p_ == '/',
                   is_word = !is_slash && starts_with_word(rest().substr(1), "end");
        const char* after = p_ + (is_word ? 4 : 1);
        if (!is_slash && !is_word && settings.is_gfortran)
            throw Fault{"name", std::string(rest()), {}, "namelist not terminated with / or &end"};
        if (!((is_slash || is_word) && is_end_of_line(after)) &&
            !(is_word && settings.is_gfortran)) {
            const Gil gil;
            const Reference record = object_of(view_of(first_, end_));
            call_hook(NAME("check_end"), input_.source(), record,
                      count_characters(view_of(first_, p_)), settings.group_name,
                      in_string_ && !settings.is_gfortran);
        }
        p_ = after;
    }

    NAGIO_INLINE bool values_end(Type type) {
        const char first = start_of_value();
        if (is_letter(first)) return is_next_name(type);
        in_string_ |= first == '/' && type == Type::CHARACTER && after_comma_;
        return first == '/' || first == '&' || first == '$' || first == '#';
    }

    // Tells a name from a value that starts with a letter.
    bool is_next_name(Type type) {
        look_further();
        const char *stop = take_designator(p_, end_), *next = skip_space(stop, end_);
        if (next < end_ && *next == '=') return true;
        const std::string_view designator = view_of(p_, stop);
        const std::string name = in_lower_case(view_of(p_, std::find_if_not(p_, end_, is_in_name)));
        const bool is_logical = type == Type::LOGICAL;
        if (is_logical && (name == "t" || name == "f")) return false;
        const bool is_member = settings.group->has(name);
        if (type == Type::CHARACTER && !is_member)
            throw Fault{"bare string",
                        std::string(designator),
                        {},
                        "Cannot match namelist object name " + name};
        const bool is_word = (name == "inf" || name == "infinity" || name == "nan") &&
                             designator.substr(name.size(), 1) != "%";
        const bool is_value = is_logical ? name[0] == 't' || name[0] == 'f' : is_word;
        if (is_member && is_value && settings.is_gfortran && is_end_of_line(stop)) {
            end_ = stop;  // only what comes next can tell
            return join_next_record(), is_next_name(type);
        }
        return is_member && (is_end_of_line(stop) || !is_value);
    }

    bool has_open_bracket(const char* p) const {
        return (p = skip_space(p, end_)) < end_ && *p == '(' &&
               view_of(p, end_).find_first_of(")=") == std::string_view::npos &&
               end_ - p_ < LONGEST_DESIGNATOR;
    }

    // Adds the next record that holds anything to what is left of this one.
    void join_next_record() {
        std::string joined = std::string(rest()) + ' ';
        p_ = end_, next_character();
        take_joined(std::move(joined.append(rest())));
    }

    void take_joined(std::string&& joined) {
        joined_ = std::move(joined);
        first_ = p_ = value_start_ = joined_.data(), end_ = p_ + joined_.size();
    }

    // A piece of a long record may end within a name's subscripts.
    void look_further() {
        if (!input_.line.continues || end_ - p_ >= LONGEST_DESIGNATOR) return;
        columns_before_ += count_characters(view_of(first_, p_));
        std::string joined(rest());
        input_.next(comma_);
        take_joined(std::move(joined.append(input_.line.view())));
    }

    std::string designator_, joined_;
    bool in_string_ = false;  // whether a string without quotes would reach the position
};

}  // namespace editor
