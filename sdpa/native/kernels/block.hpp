// One semidefinite block: its factorisations, products and step lengths.
//
// The slack S and its steps are lists of values, one for each position of the block's pattern in
// the upper triangle. Y, its steps and Z = S^-1 are full square matrices.
#pragma once

#include "cholesky.hpp"
#include "lanczos.hpp"
#include "ordering.hpp"
#include "schur.hpp"

namespace kernels {

// A step in the slack, times a full symmetric matrix.
struct Product {
    const double *slack, *full;
};
using Products = std::vector<Product>;

// Buffers that all blocks share.
struct Scratch {
    explicit Scratch(int threads) : threads(threads), schur(threads), strips(threads) {}
    int threads;
    Vector sum, result, basis, vector, halves;
    SparseRows sparse;
    std::vector<SchurScratch> schur;
    std::vector<Vector> strips;
};

class Block {
public:
    Block(int n, int head, const int* rows, const int* columns, Index size, BlockEntries entries)
        : n(n),
          size(size),
          plan(n, rows, columns, size, entries),
          slack_factor(n, head, rows, columns, size) {
        std::vector<char> is_used(size);
        for (Index k = 0; k < entries.count; ++k) is_used[entries.position[k]] = true;
        std::vector<Pattern::Entry> all, some;
        for (Index k = 0; k < size; ++k) {
            const Pattern::Entry both[] = {{rows[k], columns[k], k}, {columns[k], rows[k], k}};
            const int distinct = rows[k] == columns[k] ? 1 : 2;
            all.insert(all.end(), both, both + distinct);
            if (is_used[k]) some.insert(some.end(), both, both + distinct);
        }
        pattern = Pattern(n, all);
        used = Pattern(n, some);
    }

    bool factorise_slack(const double* slack, int threads) {
        return slack_factor.factorise(slack, threads);
    }

    bool factorise_dual(const double* y, int threads) {
        double* factor = room(dual_factor, square());
        return cholesky(n, factor, threads, [&](Index i) {
            std::copy_n(y + i * (n + 1), n - i, factor + i * (n + 1));
        });
    }

    void invert_slack(double* z, Scratch& scratch) { slack_factor.invert(z, scratch.threads); }

    // out = target Z + keep base - the symmetric part of Z (sum of the products).
    void dual_direction(const double* z, const Products& products, double target, double keep,
                        const double* base, double* out, Scratch& scratch) const {
        const double* result = times_inverse(z, add_products(products, scratch), scratch);
        for_mirror_pairs(n, scratch.threads, [=](Index upper, Index lower) {
            out[upper] = out[lower] =
                target * z[upper] + keep * base[upper] - (result[upper] + result[lower]) / 2;
        });
    }

    // The symmetric part of Z (sum of the products), at the positions that some A_i uses.
    void sample_products(const double* z, const Products& products, double* out,
                         Scratch& scratch) const {
        double* sum = add_products(products, scratch);
        double* halves = room(scratch.halves, used.entries.size());
        if (is_sparse(used.entries.size())) {
            sample_by_columns(z, sum, halves, scratch);
        } else {
            const double* result = times_inverse(z, sum, scratch);
            for (size_t k = 0; k < used.entries.size(); ++k)
                halves[k] = result[Index(used.entries[k].row) * n + used.entries[k].column];
        }
        std::fill_n(out, size, 0.0);
        for (size_t k = 0; k < used.entries.size(); ++k) {
            const auto& entry = used.entries[k];
            out[entry.source] += entry.row == entry.column ? halves[k] : halves[k] / 2;
        }
    }

    // The longest step up to `limit` that keeps S + step dS positive semidefinite.
    double slack_step(const double* slack, const double* change, double limit, double accuracy,
                      Scratch& scratch) const {
        if (n <= small_order) {
            double trial[small_order * small_order];
            std::fill_n(trial, n * n, 0.0);
            for (const auto& entry : pattern.entries)
                trial[entry.row * n + entry.column] =
                    slack[entry.source] + limit * change[entry.source];
            if (small_cholesky(n, trial)) return limit;
        }
        const bool sparse = Index(pattern.entries.size()) * 4 < square();
        if (sparse) compress(change, scratch.sparse);
        else expand(change, room(scratch.result, square()));
        return longest_step(limit, accuracy, scratch, [&](double* in, double* out) {
            slack_factor.backward(in);
            if (!sparse) symv(n, scratch.result.data(), in, out);
            else
                for (int i = 0; i < n; ++i) out[i] = dot(scratch.sparse[i], in);
            slack_factor.forward(out);
        });
    }

    // The same for Y + step dY.
    double dual_step(const double* y, const double* change, double limit, double accuracy,
                     Scratch& scratch) const {
        if (n <= small_order) {
            double trial[small_order * small_order];
            for (int k = 0; k < n * n; ++k) trial[k] = y[k] + limit * change[k];
            if (small_cholesky(n, trial)) return limit;
        }
        return longest_step(limit, accuracy, scratch, [&](double* in, double* out) {
            trsv("T", n, dual_factor.data(), in);
            symv(n, change, in, out);
            trsv("N", n, dual_factor.data(), out);
        });
    }

    // An estimate of the processor cycles in one call of sample_products.
    double sampling_cycles() const {
        const double entries = double(used.entries.size());
        return 500 + 4.0 * square() + 2 * n * std::min(0.4 * entries, 0.08 * square());
    }

    Index square() const { return Index(n) * n; }

    const int n;
    const Index size;
    const SchurPlan plan;

private:
    bool is_sparse(Index entries) const { return entries * dense_advantage < square(); }

    void compress(const double* values, SparseRows& out) const {
        out.clear();
        for (int i = 0; i < n; ++i) {
            for (const auto& entry : pattern[i])
                if (values[entry.source] != 0) out.push(entry.column, values[entry.source]);
            out.end_row();
        }
    }

    void expand(const double* values, double* out) const {
        if (Index(pattern.entries.size()) < square()) std::fill_n(out, square(), 0.0);
        for (const auto& entry : pattern.entries)
            out[Index(entry.row) * n + entry.column] = values[entry.source];
    }

    // Each product is sparse or dense by its own count: a step is often sparser than the pattern.
    double* add_products(const Products& products, Scratch& scratch) const {
        double* sum = room(scratch.sum, square());
        bool is_first = true;
        for (const Product& product : products) {
            const Index nonzeros = size - std::count(product.slack, product.slack + size, 0.0);
            if (is_sparse(2 * nonzeros - n) && n > small_order) {
                compress(product.slack, scratch.sparse);
                add_sparse_product(scratch.sparse, product.full, is_first, sum, scratch.threads);
            } else {
                expand(product.slack, room(scratch.result, square()));
                multiply(n, n, scratch.result.data(), product.full, is_first ? 0 : 1, sum,
                         scratch.threads);
            }
            is_first = false;
        }
        return sum;
    }

    void add_sparse_product(const SparseRows& sparse, const double* full, bool clear, double* sum,
                            int threads) const {
        const double cycles = (0.5 * sparse.index.size() + 2.0 * n) * n;
        for_strips(n, Cholesky::strip, threads, cycles, [&](int first, int width, int) {
            for (Index i = 0; i < n; ++i) {
                if (clear) std::fill_n(sum + i * n + first, width, 0.0);
                add_rows(sum + i * n + first, width, sparse[i], full + first, n);
            }
        });
    }

    const double* times_inverse(const double* z, double* sum, Scratch& scratch) const {
        double* result = room(scratch.result, square());
        slack_factor.apply_inverse(z, sum, result, scratch.threads);
        return result;
    }

    // For each used position (p, q), row q of Z times column p of the sum.
    void sample_by_columns(const double* z, const double* sum, double* out,
                           Scratch& scratch) const {
        const double cycles = (0.5 * used.entries.size() + 2.0 * n) * n;
        for_strips(n, 16, scratch.threads, cycles, [&](int first, int width, int worker) {
            double* columns = room(scratch.strips[worker], Index(width) * n);
            for (Index i = 0; i < n; ++i)
                for (Index j = 0; j < width; ++j) columns[j * n + i] = sum[i * n + first + j];
            for (Index k = used.start[first]; k < used.start[first + width]; ++k) {
                const auto& entry = used.entries[k];
                out[k] =
                    dot(columns + Index(entry.row - first) * n, z + Index(entry.column) * n, n);
            }
        });
    }

    // With X = C C', X + step dX is semidefinite while step * eigenvalue(C^-1 dX C'^-1) >= -1.
    template <class Apply>
    double longest_step(double limit, double accuracy, Scratch& scratch, Apply apply) const {
        double* copy = room(scratch.vector, n);
        const double least = least_eigenvalue(n, 1 / limit, accuracy, scratch.basis,
                                              [&](const double* in, double* out) {
                                                  std::copy_n(in, n, copy);
                                                  apply(copy, out);
                                              });
        return least * limit < -1 ? -1 / least : limit;
    }

    Pattern pattern, used;  // Both triangles: of the slack, and of the A_i with i > 0.
    Cholesky slack_factor;
    Vector dual_factor;
};

}  // namespace kernels
