// All semidefinite blocks of a problem, laid end to end in flat arrays.
// sdpa/solver/interior/cone/numpy_blocks.py documents each method, and is the Python twin.
#pragma once

#include <deque>

#include "block.hpp"

namespace kernels {

class Blocks {
public:
    explicit Blocks(int threads) : scratch(threads) {}

    void append(int n, int head, const int* rows, const int* columns, Index size,
                BlockEntries entries) {
        placed.push_back({Block(n, head, rows, columns, size, entries), pattern_size, full_size});
        pattern_size += size;
        full_size += Index(n) * n;
        schur_cycles += placed.back().block.plan.cycles;
        sampling_cycles += placed.back().block.sampling_cycles();
    }

    bool factorise_slack(const double* slack) {
        for (auto& [block, p, f] : placed)
            if (!block.factorise_slack(slack + p, scratch.threads)) return false;
        return true;
    }

    bool factorise_dual(const double* y) {
        for (auto& [block, p, f] : placed)
            if (!block.factorise_dual(y + f, scratch.threads)) return false;
        return true;
    }

    void invert_slack(double* z) {
        for (auto& [block, p, f] : placed) block.invert_slack(z + f, scratch);
    }

    void dual_direction(const double* z, const Products& products, double target, double keep,
                        const double* base, double* out) {
        for (auto& [block, p, f] : placed)
            block.dual_direction(z + f, within(products, p, f), target, keep, base + f, out + f,
                                 scratch);
    }

    void sample_products(const double* z, const Products& products, double* out) {
        for (auto& [block, p, f] : placed)
            block.sample_products(z + f, within(products, p, f), out + p, scratch);
    }

    double slack_step(const double* slack, const double* change, double limit, double accuracy) {
        for (auto& [block, p, f] : placed)
            if (limit > 0)
                limit = block.slack_step(slack + p, change + p, limit, accuracy, scratch);
        return limit;
    }

    double dual_step(const double* y, const double* change, double limit, double accuracy) {
        for (auto& [block, p, f] : placed)
            if (limit > 0) limit = block.dual_step(y + f, change + f, limit, accuracy, scratch);
        return limit;
    }

    // Adds to the upper triangle of a full matrix of order m.
    void add_schur(const double* y, const double* z, Index m, double* schur) {
        assemble(y, z, [=](int i, int j, double value) {
            schur[std::min(i, j) * m + std::max(i, j)] += value;
        });
    }

    // Adds to an upper triangle in compressed, sorted rows, which has a place for every pair.
    void add_sparse_schur(const double* y, const double* z, const int* start, const int* index,
                          double* schur) {
        assemble(y, z, [=](int i, int j, double value) {
            const int row = std::min(i, j), column = std::max(i, j);
            schur[std::lower_bound(index + start[row], index + start[row + 1], column) - index] +=
                value;
        });
    }

    Index pattern_size = 0, full_size = 0;
    double schur_cycles = 0, sampling_cycles = 0;

private:
    struct Placed {
        Block block;
        Index p, f;  // Where it starts in an array of pattern values, and in one of full matrices.
    };

    const Products& within(const Products& products, Index p, Index f) {
        shifted.clear();
        for (const Product& product : products)
            shifted.push_back({product.slack + p, product.full + f});
        return shifted;
    }

    template <class Add>
    void assemble(const double* y, const double* z, Add add) {
        for (auto& [block, p, f] : placed) block.plan.assemble(y + f, z + f, scratch.schur, add);
    }

    std::deque<Placed> placed;
    Products shifted;
    Scratch scratch;
};

}  // namespace kernels
