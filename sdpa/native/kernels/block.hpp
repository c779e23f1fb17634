// One semidefinite block: its factorisations, products and step lengths.
//
// The slack S and its steps are lists of values, one for each position of the block's pattern in
// the upper triangle. Y, its steps and Z = S^-1 are full square matrices.
#pragma once

#include <array>

#include "algebra/cholesky.hpp"
#include "algebra/lanczos.hpp"
#include "algebra/ordering.hpp"
#include "products.hpp"
#include "schur.hpp"

namespace kernels {

// Buffers that all blocks share.
struct Scratch {
    explicit Scratch(int threads) : threads(threads), schur(threads), strips(threads) {}
    int threads;
    Vector expanded, basis, vector, halves;
    SparseRows sparse;
    ProductSum sum;
    std::vector<SchurScratch> schur;
    std::vector<std::array<Vector, 2>> strips;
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
        scratch.sum.set(n, pattern, size, products);
        for_strips_of_product(z, scratch, [=](Index first, int width, const double* strip) {
            for_transposed(n, width, [=](Index i, Index j) {
                const Index k = (first + j) * n + i;
                out[k] = target * z[k] + keep * base[k] - strip[i * width + j];
            });
        });
        for_mirror_pairs(n, scratch.threads, [=](Index upper, Index lower) {
            out[upper] = out[lower] = (out[upper] + out[lower]) / 2;
        });
    }

    // The symmetric part of Z (sum of the products), at the positions that some A_i uses.
    void sample_products(const double* z, const Products& products, double* out,
                         Scratch& scratch) const {
        scratch.sum.set(n, pattern, size, products);
        double* halves = room(scratch.halves, used.entries.size());
        if (is_sparse(used.entries.size(), n)) {
            sample_by_columns(z, halves, scratch);
        } else {
            for_strips_of_product(z, scratch, [&](int first, int width, const double* strip) {
                for (Index k = used.start[first]; k < used.start[first + width]; ++k) {
                    const auto& entry = used.entries[k];
                    halves[k] = strip[Index(entry.column) * width + entry.row - first];
                }
            });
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
        if (sparse) pattern.compress(change, scratch.sparse);
        else pattern.expand(change, room(scratch.expanded, square()));
        return longest_step(limit, accuracy, scratch, [&](double* in, double* out) {
            slack_factor.backward(in);
            if (!sparse) symv(n, scratch.expanded.data(), in, out);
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
    // Calls use(first, width, strip) for the strips of Z times the scratch's sum.
    template <class Use>
    void for_strips_of_product(const double* z, Scratch& scratch, Use use) const {
        const double cycles = scratch.sum.cycles + slack_factor.inverse_cycles();
        const int widest =
            strip_width(scratch.sum.is_dense || slack_factor.head == 0, cycles, scratch.threads);
        for_strips(n, widest, scratch.threads, cycles, [&](int first, int width, int worker) {
            auto& [one, other] = scratch.strips[worker];
            double *sum = room(one, Index(width) * n), *spare = room(other, Index(width) * n);
            scratch.sum.strip(first, width, sum, spare);
            slack_factor.apply_inverse(z, width, sum, spare);
            use(first, width, spare);
        });
    }

    // For each used position (p, q), row q of Z times column p of the scratch's sum.
    void sample_by_columns(const double* z, double* out, Scratch& scratch) const {
        const double cycles = scratch.sum.cycles + 0.5 * used.entries.size() * n;
        const int widest = strip_width(scratch.sum.is_dense, cycles, scratch.threads);
        for_strips(n, widest, scratch.threads, cycles, [&](int first, int width, int worker) {
            auto& [one, other] = scratch.strips[worker];
            double *sum = room(one, Index(width) * n), *columns = room(other, Index(width) * n);
            scratch.sum.strip(first, width, sum, columns);
            for_transposed(n, width,
                           [=](Index i, Index j) { columns[j * n + i] = sum[i * width + j]; });
            for (Index k = used.start[first]; k < used.start[first + width]; ++k) {
                const auto& entry = used.entries[k];
                out[k] =
                    dot(columns + Index(entry.row - first) * n, z + Index(entry.column) * n, n);
            }
        });
    }

    // Sparse work is quickest on a strip that stays in the cache, and BLAS on a wide one.
    int strip_width(bool is_dense, double cycles, int threads) const {
        if (is_dense) return (n / workers_for(cycles, threads) / 8 + 1) * 8;
        return slack_factor.head > 0 && slack_factor.tail > 200 ? 64 : 32;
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
