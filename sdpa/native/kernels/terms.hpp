// Writes a sparse symmetric matrix as a short sum of products: A = sum of left_t right_t'.
//
// Y A Z is then the sum of (Y left_t)(Z right_t)', so the work grows with the number of terms.
#pragma once

#include <cmath>

#include "algebra/rows.hpp"

namespace kernels {

struct Triplet {
    int row, column;
    double value;
};

class Terms {
public:
    SparseRows left, right;

    // Appends the terms of the matrix with this upper triangle. `degree` is scratch space: a zero
    // for each row, before and after.
    void append(std::vector<Triplet>& entries, std::vector<int>& degree) {
        const size_t upper = entries.size();
        for (size_t k = 0; k < upper; ++k) {
            const Triplet entry = entries[k];
            if (entry.row != entry.column)
                entries.push_back({entry.column, entry.row, entry.value});
        }
        size_t rows = 0;
        for (const Triplet& entry : entries) rows += degree[entry.row]++ == 0;
        if (entries.size() != rows * rows || !append_rank_one(entries, degree.size()))
            append_lines(entries, degree, rows);
        for (const Triplet& entry : entries) degree[entry.row] = 0;
    }

private:
    // A full matrix of rank one is a a' / a_p, where a is its row p.
    bool append_rank_one(const std::vector<Triplet>& entries, size_t n) {
        const int p = entries[0].row;
        Vector a(n);
        for (const Triplet& entry : entries)
            if (entry.row == p) a[entry.column] = entry.value;
        for (const Triplet& entry : entries) {
            const double error = a[entry.row] * (a[entry.column] / a[p]) - entry.value;
            if (!(std::abs(error) <= 1e-15 * std::abs(entry.value))) return false;
        }
        for (const Triplet& entry : entries) {
            if (entry.row != p) continue;
            left.push(entry.column, entry.value);
            right.push(entry.column, entry.value / a[p]);
        }
        left.end_row();
        right.end_row();
        return true;
    }

    // One term for each of a set of rows and columns that covers the entries. Each entry goes to
    // the fuller of its two lines, unless the rows alone would be fewer.
    void append_lines(const std::vector<Triplet>& entries, const std::vector<int>& degree,
                      size_t rows) {
        std::vector<Triplet> in_rows, in_columns;
        for (const Triplet& entry : entries) {
            if (degree[entry.row] >= degree[entry.column]) in_rows.push_back(entry);
            else in_columns.push_back({entry.column, entry.row, entry.value});
        }
        if (sort_into_lines(in_rows) + sort_into_lines(in_columns) > rows) {
            in_columns.clear();
            sort_into_lines(in_rows = entries);
        }
        emit(in_rows, left, right);
        emit(in_columns, right, left);
    }

    static size_t sort_into_lines(std::vector<Triplet>& entries) {
        std::sort(entries.begin(), entries.end(),
                  [](const Triplet& a, const Triplet& b) { return a.row < b.row; });
        size_t lines = 0;
        for (size_t k = 0; k < entries.size(); ++k) lines += ends_line(entries, k);
        return lines;
    }

    static bool ends_line(const std::vector<Triplet>& entries, size_t k) {
        return k + 1 == entries.size() || entries[k + 1].row != entries[k].row;
    }

    static void emit(const std::vector<Triplet>& entries, SparseRows& units, SparseRows& lines) {
        for (size_t k = 0; k < entries.size(); ++k) {
            lines.push(entries[k].column, entries[k].value);
            if (!ends_line(entries, k)) continue;
            lines.end_row();
            units.push(entries[k].row, 1);
            units.end_row();
        }
    }
};

}  // namespace kernels
