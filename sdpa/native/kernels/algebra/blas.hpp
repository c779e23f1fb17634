// SciPy's BLAS and LAPACK, by overloads that take values. As in Fortran, storage is by columns.
#pragma once

#include "rows.hpp"

namespace kernels {

using Text = const char*;
using Int = const int*;

// Filled in when the module is imported.
template <class Real>
struct Routines {
    using In = const Real*;
    void (*gemm)(Text, Text, Int, Int, Int, In, In, Int, In, Int, In, Real*, Int);
    void (*trsm)(Text, Text, Text, Text, Int, Int, In, In, Int, Real*, Int);
    void (*symv)(Text, Int, In, In, Int, In, Int, In, Real*, Int);
    void (*trsv)(Text, Text, Text, Int, In, Int, Real*, Int);
    void (*potrf)(Text, Int, Real*, Int, int*);
};
template <class Real>
inline Routines<Real> routines;

// A part of a matrix whose columns are `stride` apart.
template <class Real>
struct View {
    Real* data;
    int stride;
    View at(int row, int column) const { return {data + Index(column) * stride + row, stride}; }
};

// c = scale op(a) op(b) + keep c, where c is m by n, and `ops` has N or T for each of a and b.
template <class Real, class A, class B>
void gemm(Text ops, int m, int n, int k, double scale, A a, B b, double keep, View<Real> c) {
    const Real alpha = Real(scale), beta = Real(keep);
    if (m > 0 && n > 0)
        routines<Real>.gemm(ops, ops + 1, &m, &n, &k, &alpha, a.data, &a.stride, b.data, &b.stride,
                            &beta, c.data, &c.stride);
}

// b = b op(L)^-1, where b is m by n. By halves, since gemm is several times as fast as trsm.
template <class Real, class Factor>
void divide(Text op, int m, int n, Factor factor, View<Real> b) {
    if (m == 0) return;
    if (n <= 16) {
        const Real one = 1;
        return routines<Real>.trsm("R", "L", op, "N", &m, &n, &one, factor.data, &factor.stride,
                                   b.data, &b.stride);
    }
    const int half = (n / 2 + 7) / 8 * 8, rest = n - half;
    if (*op == 'T') {
        divide(op, m, half, factor, b);
        gemm("NT", m, rest, half, -1, b, factor.at(half, 0), 1, b.at(0, half));
        divide(op, m, rest, factor.at(half, half), b.at(0, half));
    } else {
        divide(op, m, rest, factor.at(half, half), b.at(0, half));
        gemm("NN", m, half, rest, -1, b.at(0, half), factor.at(half, 0), 1, b);
        divide(op, m, half, factor, b);
    }
}

template <class Real>
bool potrf(int n, View<Real> a) {
    int info;
    routines<Real>.potrf("L", &n, a.data, &a.stride, &info);
    return info == 0;
}

// vector = op(L)^-1 vector
inline void trsv(Text op, int n, const double* factor, double* vector) {
    const int unit = 1;
    if (n > 0) routines<double>.trsv("L", op, "N", &n, factor, &n, vector, &unit);
}

// out = a vector
inline void symv(int n, const double* a, const double* vector, double* out) {
    const int unit = 1;
    const double zero = 0, one = 1;
    routines<double>.symv("L", &n, &one, a, &n, vector, &unit, &zero, out, &unit);
}

}  // namespace kernels
