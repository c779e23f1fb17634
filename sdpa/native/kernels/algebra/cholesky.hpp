// A Cholesky factorisation with a sparse head and a dense tail, either of which may be empty.
//
// The matrix is C C' with C = (I - N) diag(roots, T): N is strictly lower triangular with entries
// in the head's columns only, and T is the dense factor of what their elimination leaves.
#pragma once

#include "dense.hpp"

namespace kernels {

class Cholesky {
public:
    // The positions are those of the upper triangle, in the order in which values will be given.
    Cholesky(int n, int head, const int* rows, const int* columns, Index count)
        : n(n), head(head), tail(n - head), roots(head) {
        std::vector<Pattern::Entry> listed(count);
        for (Index k = 0; k < count; ++k) listed[k] = {rows[k], columns[k], k};
        upper = Pattern(n, listed);
        if (head > 0) find_fill();
    }

    // False if the matrix is not positive definite.
    bool factorise(const double* values, int threads) {
        Vector column(head > 0 ? n : 0);
        for (int j = 0; j < head; ++j) {
            gather_column(j, values, column.data(), 0);
            if (!store_head_column(j, column.data())) return false;
        }
        double* factor = room(tail_factor, Index(tail) * tail);
        return cholesky(tail, factor, threads, [&](Index i) {
            std::fill(factor + i * tail + i, factor + (i + 1) * tail, 0.0);
            gather_column(head + int(i), values, factor + i * tail, head);
        });
    }

    // vector = C^-1 vector
    void forward(double* vector) const {
        for (Index i = 0; i < by_row.count(); ++i) vector[i] += dot(by_row[i], vector);
        for (int j = 0; j < head; ++j) vector[j] /= roots[j];
        trsv("N", tail, tail_factor.data(), vector + head);
    }

    // vector = C'^-1 vector
    void backward(double* vector) const {
        trsv("T", tail, tail_factor.data(), vector + head);
        for (int j = head; j-- > 0;) vector[j] = vector[j] / roots[j] + dot(by_column[j], vector);
    }

    // Writes the whole inverse, and prepares for apply_inverse.
    void invert(double* inverse, int threads) {
        if (head == 0) return invert_factor(n, tail_factor.data(), inverse, threads);
        invert_factor(tail, tail_factor.data(), room(tail_inverse, Index(tail) * tail), threads);
        for (Index i = 0; i < tail; ++i)
            std::copy_n(&tail_inverse[i * tail], tail, inverse + (head + i) * n + head);
        // Takahashi's recurrence: Z = D^-1 + N'Z holds on and above the diagonal.
        for (Index j = head; j-- > 0;) {
            double* row = inverse + j * n;
            std::fill(row + j, row + n, 0.0);
            add_rows(row + j + 1, n - j - 1, by_column[j], inverse + j + 1, n);
            row[j] = 1 / (roots[j] * roots[j]) + dot(by_column[j], row);
            for (Index i = j + 1; i < n; ++i) inverse[i * n + j] = row[i];
        }
    }

    // out = inverse * strip, through the sparse factor if there is one. Destroys the strip, which
    // has n rows and `width` columns.
    void apply_inverse(const double* inverse, int width, double* strip, double* out) const {
        if (head == 0) return multiply(n, width, inverse, strip, width, 0, out);
        for (Index i = 0; i < n; ++i) add_rows(strip + i * width, width, by_row[i], strip, width);
        const Index offset = Index(head) * width;
        multiply(tail, width, tail_inverse.data(), strip + offset, width, 0, out + offset);
        for (Index j = head; j-- > 0;) {
            const double scale = 1 / (roots[j] * roots[j]);
            for (Index k = j * width; k < (j + 1) * width; ++k) out[k] = strip[k] * scale;
            add_rows(out + j * width, width, by_column[j], out, width);
        }
    }

    // An estimate of the processor cycles in apply_inverse, for n columns.
    double inverse_cycles() const {
        return (0.5 * by_row.index.size() + 2.0 * n + 2.0 * tail * tail / flops_per_cycle) * n;
    }

    Index size() const { return Index(upper.entries.size()); }

    const int n, head, tail;

private:
    // A column's pattern is the matrix's own, joined with those of its children in the
    // elimination tree.
    void find_fill() {
        std::vector<std::vector<int>> inherited(head);
        std::vector<Pattern::Entry> listed;
        for (int j = 0; j < head; ++j) {
            std::vector<int> rows = std::move(inherited[j]);
            for (const auto& entry : upper[j])
                if (entry.column != j) rows.push_back(entry.column);
            std::sort(rows.begin(), rows.end());
            rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
            for (int i : rows) {
                listed.push_back({i, j, Index(by_column.index.size())});
                by_column.push(i, 0);
            }
            by_column.end_row();
            if (!rows.empty() && rows[0] < head)
                inherited[rows[0]].insert(inherited[rows[0]].end(), rows.begin() + 1, rows.end());
        }
        const Pattern transposed(n, listed);
        for (int i = 0; i < n; ++i) {
            for (const auto& entry : transposed[i]) {
                by_row.push(entry.column, 0);
                place_in_column.push_back(entry.source);
            }
            by_row.end_row();
        }
    }

    // Column j, from the diagonal down, after the elimination of the head's earlier columns.
    // `column` begins at row `top`.
    void gather_column(int j, const double* values, double* column, int top) {
        for (const auto& entry : upper[j]) column[entry.column - top] = values[entry.source];
        if (head == 0) return;
        for (Index link = by_row.start[j]; link < by_row.start[j + 1]; ++link) {
            const int k = by_row.index[link];
            const Index first = place_in_column[link];
            by_row.value[link] = by_column.value[first];
            const double weight = by_column.value[first] * roots[k] * roots[k];
            for (Index place = first; place < by_column.start[k + 1]; ++place)
                column[by_column.index[place] - top] -= weight * by_column.value[place];
        }
    }

    bool store_head_column(int j, double* column) {
        const double pivot = column[j];
        if (!(pivot > 0 && std::isfinite(pivot))) return false;
        roots[j] = std::sqrt(pivot);
        for (Index place = by_column.start[j]; place < by_column.start[j + 1]; ++place) {
            by_column.value[place] = -column[by_column.index[place]] / pivot;
            column[by_column.index[place]] = 0;
        }
        return true;
    }

    Pattern upper;
    SparseRows by_column, by_row;  // N, twice.
    std::vector<Index> place_in_column;
    Vector roots, tail_factor, tail_inverse;
};

}  // namespace kernels
