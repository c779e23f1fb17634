// Sparse rows, and the two vector loops in which most time outside LAPACK is spent.
#pragma once

#include <algorithm>
#include <cstddef>
#include <new>
#include <vector>

#include "../../../../nagio/native/system.hpp"

namespace kernels {

using Index = std::ptrdiff_t;

// Starts each array on a cache line, so that no vector load straddles two.
template <class T>
struct Aligned {
    using value_type = T;
    Aligned() = default;
    template <class Other>
    Aligned(const Aligned<Other>&) {}
    T* allocate(size_t count) {
        return static_cast<T*>(::operator new(count * sizeof(T), std::align_val_t{64}));
    }
    void deallocate(T* array, size_t) { ::operator delete(array, std::align_val_t{64}); }
    bool operator==(const Aligned&) const { return true; }
    bool operator!=(const Aligned&) const { return false; }
};
using Vector = std::vector<double, Aligned<double>>;

// Four doubles that are added and multiplied as one, at any alignment.
#ifdef NAGIO_BUILTINS
typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));
#else
struct Quad {
    double lane[4];
    double operator[](int i) const { return lane[i]; }
    void operator+=(const Quad& b) {
        for (int i = 0; i < 4; ++i) lane[i] += b[i];
    }
    Quad operator*(const Quad& b) const {
        return {lane[0] * b[0], lane[1] * b[1], lane[2] * b[2], lane[3] * b[3]};
    }
    Quad operator*(double b) const { return *this * Quad{b, b, b, b}; }
};
#endif

inline Quad* quads(double* values) { return reinterpret_cast<Quad*>(values); }
inline const Quad* quads(const double* values) { return reinterpret_cast<const Quad*>(values); }

struct SparseRow {
    const int* index;
    const double* value;
    Index size;
};

// A matrix in compressed rows, built one row after another.
struct SparseRows {
    std::vector<Index> start{0};
    std::vector<int> index;
    Vector value;

    Index count() const { return Index(start.size()) - 1; }
    SparseRow operator[](Index i) const {
        return {index.data() + start[i], value.data() + start[i], start[i + 1] - start[i]};
    }
    void push(int column, double entry) {
        index.push_back(column);
        value.push_back(entry);
    }
    void end_row() { start.push_back(Index(index.size())); }
    void clear() {
        start.resize(1);
        index.clear();
        value.clear();
    }
};

// Positions of a matrix, grouped by row. Each remembers where in a list its value is kept.
struct Pattern {
    struct Entry {
        int row, column;
        Index source;
    };
    std::vector<Index> start;
    std::vector<Entry> entries;

    Pattern() = default;
    Pattern(int rows, const std::vector<Entry>& listed) : start(rows + 1), entries(listed.size()) {
        for (const Entry& entry : listed) ++start[entry.row + 1];
        for (int i = 0; i < rows; ++i) start[i + 1] += start[i];
        std::vector<Index> next(start);
        for (const Entry& entry : listed) entries[next[entry.row]++] = entry;
    }

    struct Range {
        const Entry *first, *last;
        const Entry* begin() const { return first; }
        const Entry* end() const { return last; }
    };
    Range operator[](int row) const {
        return {entries.data() + start[row], entries.data() + start[row + 1]};
    }

    // The matrix with these values, less its zeros.
    void compress(const double* values, SparseRows& out) const {
        out.clear();
        for (int i = 0; i < order(); ++i) {
            for (const Entry& entry : (*this)[i])
                if (values[entry.source] != 0) out.push(entry.column, values[entry.source]);
            out.end_row();
        }
    }

    // The same as a full square.
    void expand(const double* values, double* out) const {
        const Index n = order();
        if (Index(entries.size()) < n * n) std::fill_n(out, n * n, 0.0);
        for (const Entry& entry : entries) out[entry.row * n + entry.column] = values[entry.source];
    }

    int order() const { return int(start.size()) - 1; }
};

// out[0:width] += sum over k of weights.value[k] * matrix[weights.index[k], 0:width]
NAGIO_HOT_LOOP inline void add_rows(double* out, Index width, SparseRow weights,
                                    const double* matrix, Index stride) {
    Index column = 0;
    for (; column + 32 <= width; column += 32) {
        Quad sum[8];
        for (int i = 0; i < 8; ++i) sum[i] = quads(out + column)[i];
        for (Index k = 0; k < weights.size; ++k) {
            const Quad* row = quads(matrix + weights.index[k] * stride + column);
            for (int i = 0; i < 8; ++i) sum[i] += row[i] * weights.value[k];
        }
        for (int i = 0; i < 8; ++i) quads(out + column)[i] = sum[i];
    }
    for (; column + 4 <= width; column += 4) {
        Quad sum = *quads(out + column);
        for (Index k = 0; k < weights.size; ++k)
            sum += *quads(matrix + weights.index[k] * stride + column) * weights.value[k];
        *quads(out + column) = sum;
    }
    for (; column < width; ++column) {
        double sum = out[column];
        for (Index k = 0; k < weights.size; ++k)
            sum += matrix[weights.index[k] * stride + column] * weights.value[k];
        out[column] = sum;
    }
}

NAGIO_HOT_LOOP inline double dot(const double* a, const double* b, Index size) {
    Quad sum[4] = {};
    Index k = 0;
    for (; k + 16 <= size; k += 16)
        for (int i = 0; i < 4; ++i) sum[i] += quads(a + k)[i] * quads(b + k)[i];
    for (; k + 4 <= size; k += 4) sum[0] += *quads(a + k) * *quads(b + k);
    for (int i = 1; i < 4; ++i) sum[0] += sum[i];
    double total = (sum[0][0] + sum[0][1]) + (sum[0][2] + sum[0][3]);
    for (; k < size; ++k) total += a[k] * b[k];
    return total;
}

inline double dot(SparseRow a, const double* b) {
    double total = 0;
    for (Index k = 0; k < a.size; ++k) total += a.value[k] * b[a.index[k]];
    return total;
}

// A buffer that only grows, so that one allocation serves every block and iteration.
inline double* room(Vector& buffer, Index size) {
    if (Index(buffer.size()) < size) buffer.resize(size);
    return buffer.data();
}

}  // namespace kernels
