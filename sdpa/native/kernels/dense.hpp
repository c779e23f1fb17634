// Dense linear algebra on SciPy's BLAS and LAPACK, with plain loops where a call costs too much.
//
// Matrices are stored by rows. A Cholesky factor L is kept as L', in the upper triangle, which
// is what LAPACK calls the lower one.
#pragma once

#include <cmath>

#include "parallel.hpp"

namespace kernels {

// Filled in when the module is imported.
struct Routines {
    using Text = const char*;
    using Int = const int*;
    using In = const double*;
    void (*dgemm)(Text, Text, Int, Int, Int, In, In, Int, In, Int, In, double*, Int);
    void (*dsymv)(Text, Int, In, In, Int, In, Int, In, double*, Int);
    void (*dtrsv)(Text, Text, Text, Int, In, Int, double*, Int);
    void (*dpotrf)(Text, Int, double*, Int, int*);
    void (*spotrf)(Text, Int, float*, Int, int*);
    void (*dpotri)(Text, Int, double*, Int, int*);
};
inline Routines lapack;

constexpr int small_order = 24;
constexpr int unit_stride = 1;
constexpr double zero = 0, one = 1;

// c = a b + keep c, with a square of order n, and b and c of n rows and `width` columns.
inline void multiply(int n, int width, const double* a, const double* b, double keep, double* c) {
    if (n > 0) lapack.dgemm("N", "N", &width, &n, &n, &one, b, &width, a, &n, &keep, c, &width);
}

// c = a' b, with a and b of `rank` rows and n columns.
inline void multiply_transposed(int n, int rank, const double* a, const double* b, double* c) {
    lapack.dgemm("N", "T", &n, &n, &rank, &one, b, &n, a, &n, &zero, c, &n);
}

inline void multiply_symmetric(int n, const double* a, const double* vector, double* out) {
    lapack.dsymv("L", &n, &one, a, &n, vector, &unit_stride, &zero, out, &unit_stride);
}

// Factorises in place. False if the matrix is not positive definite.
inline bool cholesky(int n, double* a) {
    if (n > small_order) {
        int info;
        lapack.dpotrf("L", &n, a, &n, &info);
        return info == 0 && std::isfinite(a[Index(n) * n - 1]);
    }
    for (int j = 0; j < n; ++j) {
        double* row = a + j * n;
        if (!(row[j] > 0 && std::isfinite(row[j]))) return false;
        const double scale = 1 / std::sqrt(row[j]);
        for (int i = j; i < n; ++i) row[i] *= scale;
        for (int k = j + 1; k < n; ++k)
            for (int i = k; i < n; ++i) a[k * n + i] -= row[k] * row[i];
    }
    return true;
}

inline bool cholesky(int n, float* a) {
    int info;
    lapack.spotrf("L", &n, a, &n, &info);
    return info == 0 && std::isfinite(a[Index(n) * n - 1]);
}

// vector = L^-1 vector
inline void solve_forward(int n, const double* factor, double* vector) {
    if (n > 0) lapack.dtrsv("L", "N", "N", &n, factor, &n, vector, &unit_stride);
}

// vector = L'^-1 vector
inline void solve_backward(int n, const double* factor, double* vector) {
    if (n > 0) lapack.dtrsv("L", "T", "N", &n, factor, &n, vector, &unit_stride);
}

// Calls visit(upper, lower) with the two offsets of each i <= j, in tiles that stay in the cache.
template <class Visit>
void for_mirror_pairs(int n, int threads, Visit visit) {
    constexpr int tile = 16;
    for_strips(n, tile, threads, 4.0 * n * n, [&](int top, int height, int) {
        for (int left = top; left < n; left += tile)
            for (Index i = top; i < top + height; ++i)
                for (Index j = std::max<Index>(left, i); j < std::min(left + tile, n); ++j)
                    visit(i * n + j, j * n + i);
    });
}

// out = (L L')^-1, in both triangles.
inline void invert_factor(int n, const double* factor, double* out, int threads) {
    if (n > small_order) {
        int info;
        std::copy_n(factor, Index(n) * n, out);
        lapack.dpotri("L", &n, out, &n, &info);
        for_mirror_pairs(n, threads, [=](Index upper, Index lower) { out[lower] = out[upper]; });
        return;
    }
    // Row j of inverse is column j of L^-1.
    double inverse[small_order][small_order];
    for (int j = 0; j < n; ++j) {
        std::fill_n(inverse[j], n, 0.0);
        inverse[j][j] = 1;
        for (int k = j; k < n; ++k) {
            const double solved = inverse[j][k] /= factor[k * n + k];
            for (int i = k + 1; i < n; ++i) inverse[j][i] -= factor[k * n + i] * solved;
        }
        for (int i = 0; i <= j; ++i)
            out[i * n + j] = out[j * n + i] = dot(inverse[i] + j, inverse[j] + j, n - j);
    }
}

// out = D a D + floor off the diagonal, and 1 + shift on it, in the upper triangle.
//
// Entries that decay with distance end as subnormal numbers, on which processors are a hundred
// times slower. A floor far below the rounding error keeps the factorisation clear of them.
template <class Real>
void scale_to_unit_diagonal(int n, const double* a, const double* scale, double shift, Real* out,
                            int threads) {
    const double floor = sizeof(Real) == sizeof(float) ? 1e-14 : 1e-100;
    for_strips(n, 16, threads, 2.0 * n * n, [=](int top, int height, int) {
        for (Index i = top; i < top + height; ++i) {
            for (Index j = i + 1; j < n; ++j)
                out[i * n + j] = Real(a[i * n + j] * scale[i] * scale[j] + floor);
            out[i * n + i] = Real(1 + shift);
        }
    });
}

}  // namespace kernels
