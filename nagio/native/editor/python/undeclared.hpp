// Takes the plainly written parts of a namelist file whose declarations are not known.
//
// It stops before anything else, at the start of an assignment or of the text between two groups.
// undeclared/namelists/scanning.py reads that part by READ's own rules, and hands back. So this
// changes the speed, and never a result or an error.
#pragma once

#include "../support/objects.hpp"
#include "../values/parsing.hpp"

namespace editor {

// `Char` is what Python holds this text in, so offsets count characters.
template <class Char>
class PlainNamelists {
public:
    PlainNamelists(PyObject* text, PyObject* groups)
        : text_(text),
          groups_(groups),
          first_(static_cast<const Char*>(PyUnicode_DATA(text))),
          end_(first_ + PyUnicode_GET_LENGTH(text)) {}

    // Returns the offset at which it stopped, and whether that is within the last of the groups.
    Reference scan(Size offset, bool is_within) {
        const Char* done = first_ + offset;
        while (p_ = done, is_within ? assignment() || (p_ = done, end_of_group(is_within))
                                    : (is_within = start_of_group()))
            done = p_;
        return tuple_of(static_cast<Size>(done - first_), is_within);
    }

private:
    static constexpr Size LONGEST_TOKEN = 64, LONGEST_GAP = 50'000;

    // Past the end, and for any character but ASCII's, it gives one that nothing here takes.
    char at(const Char* p) const { return p < end_ && *p < 128 ? static_cast<char>(*p) : '\0'; }
    static bool is_letter(char c) { return lower(c) >= 'a' && lower(c) <= 'z'; }
    static bool is_in_name(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
    static bool is_blank(char c) { return c == ' ' || c == '\t'; }
    static bool ends_line(char c) { return c == '\n' || c == '\r'; }
    static bool is_gap(char c) { return is_blank(c) || ends_line(c) || c == '!'; }
    static bool ends_value(char c) { return is_gap(c) || c == ',' || c == '/'; }

    void skip_blanks() {
        while (is_blank(at(p_))) ++p_;
    }

    // Blanks, line ends and comments. Returns the next character.
    char skip_gap() {
        for (Size lines = 0; is_gap(at(p_)); ++p_) {
            if (at(p_) == '!') {
                while (p_ + 1 < end_ && !ends_line(at(p_ + 1))) ++p_;
            } else if (ends_line(at(p_)) && ++lines > LONGEST_GAP) {
                return '\0';
            }
        }
        return at(p_);
    }

    Reference lower_case(const Char* start, const Char* stop) {
        token_.clear();
        for (const Char* p = start; p < stop; ++p) {
            if (!is_blank(at(p))) token_ += lower(at(p));
        }
        return object_of(token_);
    }

    static void append(PyObject* list, const Reference& value) {
        if (PyList_Append(list, value.get()) < 0) throw_error();
    }

    // A group is a list of its name, its assignments, and the offsets of its start and its end.
    PyObject* group() const { return PyList_GET_ITEM(groups_, PyList_GET_SIZE(groups_) - 1); }

    bool start_of_group() {
        if (const char mark = skip_gap(); (mark != '&' && mark != '$') || !is_letter(at(p_ + 1)))
            return false;
        const Char* start = ++p_;
        while (is_in_name(at(p_))) ++p_;
        const Reference name = lower_case(start, p_);
        if (!ends_value(at(p_)) || token_ == "end") return false;
        const Reference facts =
            tuple_of(name, checked(PyList_New(0)), static_cast<Size>(p_ - first_), -1);
        return append(groups_, checked(PySequence_List(facts.get()))), true;
    }

    bool end_of_group(bool& is_within) {
        const char mark = skip_gap();
        const Char* start = p_;
        if (mark == '&' || mark == '$') {
            while (is_in_name(at(++p_))) {
            }
            if (lower_case(start + 1, p_); token_ != "end") return false;
        } else if (mark != '/') {
            return false;
        }
        p_ += mark == '/';
        const Char* stop = p_;
        skip_blanks();
        const char next = at(p_);
        if (p_ < end_ && !is_gap(next) && (p_ == stop || (next != '&' && next != '$')))
            return false;
        PyList_SetItem(group(), 3, object_of(static_cast<Size>(start - first_)).release());
        return p_ = stop, is_within = false, true;
    }

    // Goes past a designator and its equals sign, if both are there. Returns the first one's end.
    const Char* designator() {
        for (;; ++p_) {
            if (!is_letter(at(p_))) return nullptr;
            while (is_in_name(at(p_))) ++p_;
            if (at(p_) == '(') {
                for (++p_; is_digit(at(p_)) || (at(p_) && std::strchr(" ,:+-", at(p_)));) ++p_;
                if (at(p_) != ')') return nullptr;
                ++p_;
            }
            if (at(p_) != '%') break;
        }
        const Char* stop = p_;
        skip_blanks();
        return at(p_) == '=' ? (++p_, stop) : nullptr;
    }

    bool values_end(char next) {
        if (next == '/' || next == '&' || next == '$') return true;
        const Char* here = p_;
        const bool is_name = is_letter(next) && designator();
        return p_ = here, is_name;
    }

    bool assignment() {
        skip_gap();
        const Char *start = p_, *stop = designator();
        if (!stop) return false;
        const Reference values = checked(PyList_New(0));
        bool has_repeats = false, is_due = true;  // whether a comma would be a null value
        for (char next; !values_end(next = skip_gap());) {
            if (next == ',') {
                if (++p_; std::exchange(is_due, true)) append(values.get(), borrowed(Py_None));
                continue;
            }
            const Size count = repeat_count();
            const Reference value = count && ends_value(at(p_)) ? borrowed(Py_None) : constant();
            if (!value || !ends_value(at(p_))) return false;
            append(values.get(), count > 1 ? tuple_of(count, value) : value);
            has_repeats |= count > 1, is_due = false;
        }
        // A slash that something follows closely may belong to a path.
        if (at(p_) == '/' && p_ + 1 < end_ && !is_gap(at(p_ + 1))) return false;
        append(PyList_GET_ITEM(group(), 1),
               tuple_of(lower_case(start, stop), values, static_cast<Size>(start - first_),
                        has_repeats));
        return true;
    }

    // 0 if there is none.
    Size repeat_count() {
        Size count = 0;
        const Char* p = p_;
        for (; is_digit(at(p)) && p - p_ < 8; ++p) count = 10 * count + (at(p) - '0');
        return at(p) == '*' && count ? (p_ = p + 1, count) : 0;
    }

    Reference constant() {
        const char first = at(p_);
        if (first == '\'' || first == '"') return string(first);
        if (first == '(') return complex();
        if (!take_token()) return {};
        const char *start = token_.data(), *stop = start + token_.size();
        std::int64_t whole;
        if (parse_integer(start, stop, {Type::INTEGER, 8, nullptr, 8}, whole) == stop)
            return object_of(whole);
        double real;
        if (token_.find_first_of(".eEdD") != token_.npos && is_real(real))
            return checked(PyFloat_FromDouble(real));
        for (char& c : token_) c = lower(c);
        if (token_ == "t" || token_ == ".true." || token_ == ".t.") return logical(true);
        if (token_ == "f" || token_ == ".false." || token_ == ".f.") return logical(false);
        return {};
    }

    bool take_token() {
        token_.clear();
        for (char c; (c = at(p_)) && !ends_value(c) && c != ')' && size_of(token_) < LONGEST_TOKEN;
             ++p_)
            token_ += c;
        return !token_.empty();
    }

    bool is_real(double& real) const {
        const char *start = token_.data(), *stop = start + token_.size();
        return parse_real(start, stop, 8, {}, real) == stop;
    }

    // A T or an F may yet prove to be a name, with its subscripts or its equals sign further on.
    Reference logical(bool truth) {
        const Char* stop = p_;
        const char next = skip_gap();
        p_ = stop;
        return !next || next == '=' || next == '(' || next == '%' ? Reference() : object_of(truth);
    }

    Reference complex() {
        double parts[2];
        for (int k = 0; k < 2; ++k) {
            ++p_, skip_blanks();
            if (!take_token() || !is_real(parts[k])) return {};
            if (skip_blanks(); at(p_) != ",)"[k]) return {};
        }
        return ++p_, checked(PyComplex_FromDoubles(parts[0], parts[1]));
    }

    // One that stays on its line, and has no doubled quote.
    Reference string(char quote) {
        const Char* start = ++p_;
        while (p_ < end_ && at(p_) != quote && !ends_line(at(p_))) ++p_;
        if (at(p_) != quote) return {};
        return checked(PyUnicode_Substring(text_, start - first_, p_++ - first_));
    }

    PyObject *text_, *groups_;
    const Char *first_, *end_, *p_ = nullptr;
    std::string token_;
};

// The arguments are the text, an offset, whether that is within a group, and the list of groups.
inline Reference scan_namelists(PyObject* const* a) {
    const Size offset = static_cast<Size>(number_of(borrowed(a[1])));
    const bool is_within = is_true(borrowed(a[2]));
    if (!PyUnicode_Check(a[0]) || offset < 0 || offset > PyUnicode_GET_LENGTH(a[0]) ||
        !PyList_Check(a[3]) || (is_within && !PyList_GET_SIZE(a[3])))
        PyErr_SetString(PyExc_TypeError, "wrong arguments"), throw_error();
    const int width = PyUnicode_KIND(a[0]);
    if (width == 1) return PlainNamelists<Py_UCS1>(a[0], a[3]).scan(offset, is_within);
    if (width == 2) return PlainNamelists<Py_UCS2>(a[0], a[3]).scan(offset, is_within);
    return PlainNamelists<Py_UCS4>(a[0], a[3]).scan(offset, is_within);
}

}  // namespace editor
