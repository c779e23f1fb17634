// The names and the matrix of an MPS file. sdpa/formats/mps/python_store.py documents them.
#pragma once

#include "../column.hpp"
#include "names.hpp"

namespace scanner::mps {

struct Store {
    explicit Store(std::int64_t seed)
        : rows(static_cast<std::uint64_t>(seed)), columns(static_cast<std::uint64_t>(seed)) {}

    void add_row(std::string_view name, std::uint8_t kind) {
        kinds.push_back(kind);
        last_columns.push_back(0);
        rows.add(name);
    }

    void add_column(std::string_view name) {
        starts.push_back(static_cast<std::int64_t>(values.size()));
        marks.push_back(marker_line > 0);
        columns.add(name);
        column_open = true;
    }

    // Whether the last column has named the row.
    bool has_entry(std::int64_t row) const { return last_columns[row] == marks.size(); }

    void add_entry(std::int64_t row, double value) {
        last_columns[row] = static_cast<std::uint32_t>(marks.size());
        if (value != 0) entry_rows.push_back(row), values.push_back(value);
    }

    void add_term(std::int64_t first, std::int64_t second, double value) {
        term_firsts.push_back(first), term_seconds.push_back(second), term_values.push_back(value);
    }

    NameTable rows, columns;
    std::int64_t marker_line = 0;
    bool column_open = false;
    Column<std::uint8_t> kinds, marks;
    Column<std::uint32_t> last_columns;
    Column<std::int64_t> starts, entry_rows, term_firsts, term_seconds;
    Column<double> values, term_values;
};

}  // namespace scanner::mps
