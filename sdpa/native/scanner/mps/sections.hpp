// Each function takes one line as sdpa/formats/mps/sections would, or declines it and changes
// nothing. It declines whatever calls for an error, a warning or a note.
#pragma once

#include <cmath>
#include <limits>

#include "fields.hpp"
#include "store.hpp"

namespace scanner::mps {

constexpr double INFINITE_BOUND = 1e20;
constexpr double INF = std::numeric_limits<double>::infinity();
constexpr double UNSET = std::numeric_limits<double>::quiet_NaN();

// A line's one or two pairs of a known name and a value.
struct Pairs {
    bool read(const Fields& fields, const NameTable& names) {
        count = fields[SECOND_NAME].empty() && fields[SECOND_VALUE].empty() ? 1 : 2;
        for (int k = 0; k < count; ++k) {
            numbers[k] = names.find(fields[NAME + 2 * k]);
            if (numbers[k] < 0 || !read_number(fields[VALUE + 2 * k], values[k])) return false;
        }
        return fields[CODE].empty();
    }

    bool repeats() const { return count == 2 && numbers[0] == numbers[1]; }

    int count;
    std::int64_t numbers[2];
    double values[2];
};

inline bool take_row(Store& store, const Line& line, const Text& text) {
    Fields fields;
    if (!line.fields(text.layout, CODE, fields)) return false;
    const Word code = fields[CODE], name = fields[OWNER];
    if (code.size() != 1 || Word("NGLE").find(code[0]) == Word::npos || name.empty()) return false;
    for (int field = NAME; field < FIELD_COUNT; ++field) {
        if (!fields[field].empty()) return false;
    }
    if (store.rows.find(name) >= 0) return false;
    store.add_row(name, static_cast<std::uint8_t>(code[0]));
    return true;
}

inline bool take_marker(Store& store, const Line& line, const Text& text) {
    if (line.words[2] != (store.marker_line ? "'INTEND'" : "'INTORG'")) return false;
    if (store.rows.find(line.words[1]) >= 0) return false;
    store.marker_line = store.marker_line ? 0 : text.line;
    store.column_open = false;
    return true;
}

inline bool take_entries(Store& store, const Line& line, const Text& text) {
    if (line.count == 3 && line.words[1] == "'MARKER'") return take_marker(store, line, text);
    Fields fields;
    Pairs pairs;
    if (!line.fields(text.layout, OWNER, fields) || !pairs.read(fields, store.rows)) return false;
    if (pairs.repeats()) return false;
    const Word name = fields[OWNER];
    if (store.column_open && (name.empty() || name == store.columns[store.columns.size() - 1])) {
        for (int k = 0; k < pairs.count; ++k) {
            if (store.has_entry(pairs.numbers[k])) return false;
        }
    } else {
        if (name.empty() || store.columns.find(name) >= 0) return false;
        store.add_column(name);
    }
    for (int k = 0; k < pairs.count; ++k) store.add_entry(pairs.numbers[k], pairs.values[k]);
    return true;
}

inline bool take_terms(Store& store, const Line& line, const Text& text) {
    Fields fields;
    Pairs pairs;
    if (!line.fields(text.layout, OWNER, fields) || !pairs.read(fields, store.columns))
        return false;
    const std::int64_t first = store.columns.find(fields[OWNER]);
    if (first < 0) return false;
    for (int k = 0; k < pairs.count; ++k) store.add_term(first, pairs.numbers[k], pairs.values[k]);
    return true;
}

inline bool is_in_set(const Fields& fields, Word set) {
    return fields[OWNER].empty() || fields[OWNER] == set;
}

// RHS or RANGES. `values` has an element for each row.
inline bool take_row_values(const Store& store, const Line& line, const Text& text, Word set,
                            double* values) {
    Fields fields;
    Pairs pairs;
    if (!line.fields(text.layout, line.count % 2 ? OWNER : NAME, fields)) return false;
    if (!is_in_set(fields, set) || !pairs.read(fields, store.rows) || pairs.repeats()) return false;
    for (int k = 0; k < pairs.count; ++k) {
        const std::int64_t row = pairs.numbers[k];
        if (store.kinds[row] == 'N' || !std::isnan(values[row])) return false;
        if (std::abs(pairs.values[k]) >= INFINITE_BOUND) return false;
    }
    for (int k = 0; k < pairs.count; ++k) values[pairs.numbers[k]] = pairs.values[k];
    return true;
}

// Each array has an element for each column.
struct Bounds {
    double *lower, *upper;
    std::uint8_t* integer;
    std::int64_t* lines;
};

struct BoundType {
    Word code;
    bool lower_is_value, upper_is_value;
    double lower, upper;
    bool integer;

    bool needs_value() const { return lower_is_value || upper_is_value; }
};

inline const BoundType* find_bound_type(Word code) {
    static constexpr BoundType TYPES[] = {
        {"UP", false, true, UNSET, UNSET, false}, {"LO", true, false, UNSET, UNSET, false},
        {"FX", true, true, UNSET, UNSET, false},  {"BV", false, false, 0, 1, true},
        {"FR", false, false, -INF, INF, false},   {"MI", false, false, -INF, UNSET, false},
        {"PL", false, false, UNSET, INF, false},  {"LI", true, false, UNSET, UNSET, true},
        {"UI", false, true, UNSET, UNSET, true},
    };
    for (const BoundType& type : TYPES) {
        if (type.code == code) return &type;
    }
    return nullptr;
}

// Sets one side, unless that would replace another finite bound.
inline bool tighten(double& side, double bound) {
    if (std::isnan(bound)) return true;
    if (std::isfinite(side) && side != bound) return false;
    return side = bound, true;
}

inline bool take_bound(const Store& store, const Line& line, const Text& text, Word set,
                       const Bounds& bounds) {
    Fields fields;
    if (!line.fields(text.layout, CODE, fields)) return false;
    const BoundType* type = find_bound_type(fields[CODE]);
    if (!type || !fields[SECOND_NAME].empty() || !fields[SECOND_VALUE].empty()) return false;
    if (text.layout == FREE && line.count == 2u + type->needs_value()) {  // no set is named
        if (store.columns.find(fields[NAME]) >= 0) return false;
        fields[VALUE] = fields[NAME], fields[NAME] = fields[OWNER], fields[OWNER] = {};
    }
    const std::int64_t column = store.columns.find(fields[NAME]);
    if (!is_in_set(fields, set) || column < 0) return false;

    double value = 0;
    const bool has_value = type->needs_value() || !fields[VALUE].empty();
    if (has_value && !read_number(fields[VALUE], value)) return false;
    if (std::abs(value) >= INFINITE_BOUND) value = std::copysign(INF, value);
    double lower = bounds.lower[column], upper = bounds.upper[column];
    if (!tighten(lower, type->lower_is_value ? value : type->lower)) return false;
    if (!tighten(upper, type->upper_is_value ? value : type->upper)) return false;
    if (lower == INF || upper == -INF || lower > upper) return false;

    bounds.lower[column] = lower, bounds.upper[column] = upper;
    bounds.integer[column] |= type->integer;
    bounds.lines[column] = text.line;
    return true;
}

}  // namespace scanner::mps
