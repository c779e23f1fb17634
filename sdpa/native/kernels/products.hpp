// A sum of steps in the slack, each times a full matrix. It is given a strip of columns at a time,
// so that the caller can finish with a strip while it is in the cache.
#pragma once

#include "algebra/dense.hpp"
#include "algebra/ordering.hpp"

namespace kernels {

// A step in the slack, times a full symmetric matrix.
struct Product {
    const double *slack, *full;
};
using Products = std::vector<Product>;

inline bool is_sparse(Index entries, Index n) { return entries * dense_advantage < n * n; }

class ProductSum {
public:
    // Each step is sparse or dense by its own count: it is often sparser than the pattern.
    void set(int order, const Pattern& pattern, Index size, const Products& products) {
        n = order, count = products.size(), cycles = 0, is_dense = false;
        if (terms.size() < count) terms.resize(count);
        for (size_t k = 0; k < count; ++k) {
            const double* slack = products[k].slack;
            const Index entries = 2 * (size - std::count(slack, slack + size, 0.0)) - n;
            Term& term = terms[k];
            term.full = products[k].full;
            term.is_sparse = is_sparse(entries, n) && n > small_order;
            if (term.is_sparse) pattern.compress(slack, term.sparse);
            else pattern.expand(slack, room(term.dense, Index(n) * n));
            cycles +=
                n * (term.is_sparse ? 0.5 * entries + 2.0 * n : 2.0 * n * n / flops_per_cycle);
            is_dense |= !term.is_sparse;
        }
    }

    // Writes n rows of `width` columns, and may overwrite as much of `spare`.
    void strip(int first, int width, double* out, double* spare) const {
        for (size_t k = 0; k < count; ++k) {
            const Term& term = terms[k];
            if (term.is_sparse) add_sparse(term, first, width, k == 0, out, spare);
            else multiply(n, width, term.dense.data(), term.full + first, n, k == 0 ? 0 : 1, out);
        }
    }

    double cycles = 0;      // An estimate of the work in all strips.
    bool is_dense = false;  // Whether any step is.

private:
    struct Term {
        bool is_sparse;
        SparseRows sparse;
        Vector dense;
        const double* full;
    };

    void add_sparse(const Term& term, int first, int width, bool clear, double* out,
                    double* packed) const {
        if (clear) std::fill_n(out, Index(n) * width, 0.0);
        for (int done = 0, now; done < width; done += now) {
            now = std::min(64, width - done);
            for (Index i = 0; i < n; ++i)
                std::copy_n(term.full + i * n + first + done, now, packed + i * now);
            for (Index i = 0; i < n; ++i)
                add_rows(out + i * width + done, now, term.sparse[i], packed, now);
        }
    }

    int n = 0;
    size_t count = 0;
    std::vector<Term> terms;
};

}  // namespace kernels
