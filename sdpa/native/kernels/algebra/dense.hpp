// Dense factorisations and products, shared among our own threads.
//
// BLAS itself is held to one thread. Its workers wait by spinning, which made a solve twenty times
// slower as soon as another process wanted a core; ours sleep, and take work as it comes.
//
// Matrices are stored by rows. A Cholesky factor L is kept as L', in the upper triangle: to BLAS,
// which reads by columns, that is L in the lower one.
#pragma once

#include <cmath>

#include "blas.hpp"
#include "parallel.hpp"

namespace kernels {

// Up to this order, plain loops beat the cost of a call.
constexpr int small_order = 24;
constexpr double flops_per_cycle = 20;

// c = a b + keep c, with a square of order n, and b and c of n rows and `width` columns. The rows
// of b are `stride` apart.
inline void multiply(int n, int width, const double* a, const double* b, int stride, double keep,
                     double* c) {
    gemm("NN", width, n, n, 1, View<const double>{b, stride}, View<const double>{a, n}, keep,
         View<double>{c, width});
}

template <class Real>
bool small_cholesky(int n, Real* a) {
    for (int j = 0; j < n; ++j) {
        Real* row = a + j * n;
        if (!(row[j] > 0 && std::isfinite(row[j]))) return false;
        const Real scale = 1 / std::sqrt(row[j]);
        for (int i = j; i < n; ++i) row[i] *= scale;
        for (int k = j + 1; k < n; ++k)
            for (int i = k; i < n; ++i) a[k * n + i] -= row[k] * row[i];
    }
    return true;
}

// Factorises the matrix whose row i, from the diagonal on, fill(i) writes into `a`. False if it is
// not positive definite. A thread takes the next strip of L, and subtracts the earlier strips'
// products as they become ready.
template <class Real, class Fill>
bool cholesky(int n, Real* a, int threads, Fill fill) {
    if (n <= small_order) {
        for (int i = 0; i < n; ++i) fill(i);
        return small_cholesky(n, a);
    }
    const View<Real> factor{a, n};
    const int strip = n < 600 ? 48 : n < 1500 ? 96 : 192;
    Milestone ready;
    for_strips(n, strip, threads, 1.0 * n * n * n / flops_per_cycle, [&](int j, int width, int) {
        if (ready.is_abandoned()) return;
        for (Index i = j; i < j + width; ++i) {
            std::fill(a + i * n + j, a + i * n + i, Real(0));
            fill(i);
        }
        for (int done = 0, now; done < j; done = now) {
            // The groups do not depend on what is ready, so neither does the rounding.
            now = done + std::clamp((j - done) / strip * 2 / 3, 1, 4) * strip;
            if (!ready.wait_for(now)) return;
            gemm("NT", n - j, width, now - done, -1, factor.at(j, done), factor.at(j, done), 1,
                 factor.at(j, j));
        }
        const int last = j + width - 1;
        if (!potrf(width, factor.at(j, j)) || !std::isfinite(*factor.at(last, last).data))
            return ready.abandon();
        divide("T", n - j - width, width, factor.at(j, j), factor.at(j + width, j));
        ready.reach(j + width);
    });
    return !ready.is_abandoned();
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

// Calls visit(i, j) for each place in a strip of n rows, in an order that suits its transpose too.
template <class Visit>
void for_transposed(int n, int width, Visit visit) {
    constexpr Index tile = 64;
    for (Index top = 0; top < n; top += tile)
        for (Index j = 0; j < width; ++j)
            for (Index i = top, end = std::min<Index>(top + tile, n); i < end; ++i) visit(i, j);
}

inline void invert_small_factor(int n, const double* factor, double* out) {
    double inverse[small_order][small_order];  // Row j is column j of L^-1.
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

// out = (L L')^-1, in both triangles. From row and column j on, the inverse depends only on that
// part of L, so each strip is two triangular solves of its own.
inline void invert_factor(int n, const double* factor, double* out, int threads) {
    if (n <= small_order) return invert_small_factor(n, factor, out);
    const double cycles = 1.0 * n * n * n / flops_per_cycle;
    for_strips(n, n < 400 ? 48 : 96, threads, cycles, [=](int j, int height, int) {
        const View<const double> part = View<const double>{factor, n}.at(j, j);
        Vector rows(Index(height) * (n - j));
        const View<double> strip{rows.data(), height};
        for (int i = 0; i < height; ++i) *strip.at(i, i).data = 1;
        divide("T", height, n - j, part, strip);
        divide("N", height, n - j, part, strip);
        for (Index i = j; i < n; ++i) std::copy_n(&rows[(i - j) * height], height, out + i * n + j);
    });
    for_mirror_pairs(n, threads, [=](Index upper, Index lower) { out[upper] = out[lower]; });
}

}  // namespace kernels
