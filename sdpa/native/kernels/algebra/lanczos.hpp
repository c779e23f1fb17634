// The least eigenvalue of a symmetric operator, which limits the length of a step.
#pragma once

#include <cmath>
#include <cstdint>

#include "rows.hpp"

namespace kernels {

struct Tridiagonal {
    Vector diagonal, beside;  // beside[k] joins k and k + 1. Its last entry leads outside.

    // By bisection: T - shift is positive definite exactly if all its pivots are positive.
    double least_eigenvalue() const {
        double high = *std::min_element(diagonal.begin(), diagonal.end());
        double low = high - 2 * *std::max_element(beside.begin(), beside.end());
        for (int halving = 0; halving < 100; ++halving) {
            if (high - low < 1e-7 * std::max(std::abs(low), 1e-2)) break;
            const double middle = (low + high) / 2;
            double pivot = diagonal[0] - middle;
            for (size_t k = 1; k < diagonal.size() && pivot > 0; ++k)
                pivot = diagonal[k] - middle - beside[k - 1] * beside[k - 1] / pivot;
            (pivot > 0 ? low : high) = middle;
        }
        return low;
    }

    // The norm of the Ritz vector's residual: its last component times the entry that leads out.
    // The recurrence runs from the last component to the first, the way in which they grow.
    double residual(double eigenvalue) const {
        double next = 0, current = 1, squares = 1;
        for (size_t k = diagonal.size() - 1; k > 0; --k) {
            const double previous =
                ((eigenvalue - diagonal[k]) * current - beside[k] * next) / beside[k - 1];
            next = current;
            current = previous;
            squares += current * current;
        }
        return beside.back() / std::sqrt(squares);
    }
};

inline double normalise(double* vector, int n) {
    const double norm = std::sqrt(dot(vector, vector, n));
    if (norm > 0)
        for (int i = 0; i < n; ++i) vector[i] /= norm;
    return norm;
}

// An estimate from below, good to `accuracy` times its size. It is worked out no further once
// it is clearly above -relevant. apply(in, out) is the operator.
template <class Apply>
double least_eigenvalue(int n, double relevant, double accuracy, Vector& buffer, Apply apply) {
    const int most = std::min(n, 60), fewest = std::min(n, accuracy < 0.03 ? 8 : 4);
    double* basis = room(buffer, Index(most + 1) * n);
    std::uint32_t state = 12345;
    for (int i = 0; i < n; ++i) basis[i] = (state = state * 1664525 + 1013904223) / 4.3e9 - 0.5;
    normalise(basis, n);

    Tridiagonal reduced;
    for (int k = 0;; ++k) {
        double* next = basis + Index(k + 1) * n;
        apply(next - n, next);
        reduced.diagonal.push_back(dot(next - n, next, n));
        for (const double* earlier = next; earlier != basis;) {
            earlier -= n;
            const double overlap = dot(earlier, next, n);
            for (int i = 0; i < n; ++i) next[i] -= overlap * earlier[i];
        }
        const double norm = normalise(next, n);
        if (!std::isfinite(norm)) return -HUGE_VAL;
        reduced.beside.push_back(norm);
        const bool exhausted = k + 1 == most || norm < 1e-9 * relevant;
        if (k + 1 < fewest && !exhausted) continue;
        const double estimate = reduced.least_eigenvalue();
        const double error = reduced.residual(estimate);
        if (exhausted || error < accuracy * std::abs(estimate) || estimate - 3 * error > -relevant)
            return estimate - error;
    }
}

}  // namespace kernels
