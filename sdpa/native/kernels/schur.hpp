// One block's share of the Schur matrix, B_ij = tr(A_i Y A_j Z) with Z the inverse of the slack.
//
// The A_i are sorted from dense to sparse (Fujisawa, Kojima and Nakata, 1997) and taken eight at
// a time, one to each lane of the vector registers. For such a panel, G = Y A_i Z + Z A_i Y is
// found at the positions that it and the later matrices use: term by term, or from the whole
// product where that is cheaper. B_ij is then a sparse inner product with G.
#pragma once

#include "algebra/dense.hpp"
#include "terms.hpp"

namespace kernels {

constexpr int lanes = 8;
constexpr int terms_per_pass = 4;

struct Position {
    int row, column;
};

// The entries of the A_i in one block, sorted by variable.
struct BlockEntries {
    const int *variable, *position;
    const double* value;
    Index count;
};

struct SchurScratch {
    Vector sampled, left, right, rows, whole, products;
};

// sampled[k] += sum over t of left[p][t] right[q][t] + left[q][t] right[p][t], lane by lane, where
// (p, q) is position k.
NAGIO_HOT_LOOP inline void sample_terms(const Position* positions, Index count, const double* left,
                                        const double* right, int terms, double* sampled) {
    const Index stride = Index(terms) * lanes;
    for (Index k = 0; k < count; ++k) {
        const Index p = positions[k].row * stride, q = positions[k].column * stride;
        Quad* out = quads(sampled + k * lanes);
        Quad low = out[0], high = out[1], mirror_low = {}, mirror_high = {};
        for (int t = 0; t < 2 * terms; t += 2) {
            low += quads(left + p)[t] * quads(right + q)[t];
            high += quads(left + p)[t + 1] * quads(right + q)[t + 1];
            mirror_low += quads(left + q)[t] * quads(right + p)[t];
            mirror_high += quads(left + q)[t + 1] * quads(right + p)[t + 1];
        }
        low += mirror_low;
        high += mirror_high;
        out[0] = low;
        out[1] = high;
    }
}

// products[j - first] = the inner product of row j with sampled, lane by lane.
NAGIO_HOT_LOOP inline void inner_products(const SparseRows& rows, Index first, Index last,
                                          const double* sampled, double* products) {
    for (Index j = first; j < last; ++j) {
        const SparseRow row = rows[j];
        Quad sum[4] = {};
        Index k = 0;
        for (; k + 2 <= row.size; k += 2)
            for (int i = 0; i < 4; ++i)
                sum[i] +=
                    quads(sampled)[2 * Index(row.index[k + i / 2]) + i % 2] * row.value[k + i / 2];
        for (int i = 0; i < 2; ++i) {
            if (k < row.size) sum[i] += quads(sampled)[2 * Index(row.index[k]) + i] * row.value[k];
            sum[i] += sum[i + 2];
            quads(products)[2 * (j - first) + i] = sum[i];
        }
    }
}

class SchurPlan {
public:
    SchurPlan(int n, const int* rows, const int* columns, Index pattern_size, BlockEntries entries)
        : n(n) {
        const std::vector<Span> spans = sorted_spans(entries);
        const std::vector<int> place =
            number_positions(spans, entries, rows, columns, pattern_size);
        std::vector<Triplet> triplets;
        std::vector<int> degree(n);
        for (const Span& span : spans) {
            triplets.clear();
            for (Index k = span.first; k < span.last; ++k) {
                const int p = entries.position[k];
                triplets.push_back({rows[p], columns[p], entries.value[k]});
                // G counts a diagonal position twice.
                matrices.push(place[p], entries.value[k] * (rows[p] == columns[p] ? 0.5 : 1));
            }
            matrices.end_row();
            variables.push_back(entries.variable[span.first]);
            terms.append(triplets, degree);
            first_term.push_back(terms.left.count());
        }
        for (Index first = 0; first < count(); first += lanes) plan_panel(first);
    }

    // Calls add(i, j, value) once for each pair of this block's variables, in either order.
    template <class Add>
    void assemble(const double* y, const double* z, std::vector<SchurScratch>& scratch,
                  Add add) const {
        parallel_for(panels.size(), int(scratch.size()), cycles, [&](Index index, int worker) {
            const Panel& panel = panels[index];
            sample_panel(panel, y, z, scratch[worker]);
            constexpr Index batch = 256;
            double* products = room(scratch[worker].products, batch * lanes);
            for (Index first = panel.first; first < count(); first += batch) {
                const Index last = std::min(first + batch, count());
                inner_products(matrices, first, last, scratch[worker].sampled.data(), products);
                for (int lane = 0; lane < panel.width; ++lane) {
                    const Index i = panel.first + lane;
                    for (Index j = std::max(first, i); j < last; ++j)
                        add(variables[i], variables[j], products[(j - first) * lanes + lane]);
                }
            }
        });
    }

    double cycles = 0;  // An estimate of the work in one assembly.

private:
    struct Span {
        Index first, last;
    };
    struct Panel {
        Index first;
        int width;
        int sampled_rank;  // A matrix with more terms than this has its whole product formed.
    };

    Index count() const { return Index(variables.size()); }
    int rank(Index i) const { return int(first_term[i + 1] - first_term[i]); }

    // Sizes within a factor of four count as equal: the variables' own order writes B fastest.
    static std::vector<Span> sorted_spans(BlockEntries entries) {
        std::vector<Span> spans;
        for (Index k = 0; k < entries.count; ++k) {
            if (k == 0 || entries.variable[k] != entries.variable[k - 1]) spans.push_back({k, k});
            ++spans.back().last;
        }
        auto size_class = [](Span span) { return std::ilogb(double(span.last - span.first)) / 2; };
        std::stable_sort(spans.begin(), spans.end(),
                         [&](Span a, Span b) { return size_class(a) > size_class(b); });
        return spans;
    }

    // Numbers the positions so that the matrices from i on use only the first needed[i].
    std::vector<int> number_positions(const std::vector<Span>& spans, BlockEntries entries,
                                      const int* rows, const int* columns, Index pattern_size) {
        std::vector<int> place(pattern_size, -1);
        needed.resize(spans.size());
        for (size_t i = spans.size(); i-- > 0;) {
            for (Index k = spans[i].first; k < spans[i].last; ++k) {
                const int p = entries.position[k];
                if (place[p] >= 0) continue;
                place[p] = int(positions.size());
                positions.push_back({rows[p], columns[p]});
            }
            needed[i] = Index(positions.size());
        }
        return place;
    }

    // The cost model, in processor cycles. Sampling serves all lanes at the price of one.
    void plan_panel(Index first) {
        Panel panel{first, int(std::min<Index>(lanes, count() - first)), 0};
        double least = HUGE_VAL;
        for (int candidate = -1; candidate < panel.width; ++candidate) {
            const int limit = candidate < 0 ? 0 : rank(first + candidate);
            double cost = limit * (8.0 * needed[first] + 24.0 * n);
            for (Index i = first; i < first + panel.width; ++i)
                if (rank(i) > limit) cost += (0.1 * rank(i) + 0.5) * n * n + 4.0 * needed[i] + 300;
            if (cost < least) least = cost, panel.sampled_rank = limit;
        }
        const Index own = matrices.start[first + panel.width] - matrices.start[first];
        const Index later = matrices.start.back() - matrices.start[first];
        cycles += least + 1.0 * own * n + 3.0 * later + 4.0 * lanes * (count() - first);
        panels.push_back(panel);
    }

    void sample_panel(const Panel& panel, const double* y, const double* z,
                      SchurScratch& scratch) const {
        const Index size = needed[panel.first];
        double* sampled = room(scratch.sampled, size * lanes);
        std::fill_n(sampled, size * lanes, 0.0);
        for (int done = 0; done < panel.sampled_rank; done += terms_per_pass) {
            const int now = std::min(terms_per_pass, panel.sampled_rank - done);
            interleave(panel, done, now, terms.left, y, scratch.rows, scratch.left);
            interleave(panel, done, now, terms.right, z, scratch.rows, scratch.right);
            sample_terms(positions.data(), size, scratch.left.data(), scratch.right.data(), now,
                         sampled);
        }
        for (int lane = 0; lane < panel.width; ++lane)
            if (rank(panel.first + lane) > panel.sampled_rank)
                sample_whole(panel.first + lane, y, z, scratch, sampled + lane);
    }

    // out[p][t][lane] = entry p of matrix * (vector done + t of the lane's terms).
    void interleave(const Panel& panel, int done, int now, const SparseRows& vectors,
                    const double* matrix, Vector& row_buffer, Vector& out_buffer) const {
        double* rows = room(row_buffer, Index(lanes) * n);
        double* out = room(out_buffer, Index(lanes) * n * now);
        for (int t = 0; t < now; ++t) {
            std::fill_n(rows, Index(lanes) * n, 0.0);
            for (int lane = 0; lane < panel.width; ++lane) {
                const Index i = panel.first + lane;
                if (done + t < rank(i) && rank(i) <= panel.sampled_rank)
                    add_rows(rows + lane * n, n, vectors[first_term[i] + done + t], matrix, n);
            }
            for (Index p = 0; p < n; ++p)
                for (int lane = 0; lane < lanes; ++lane)
                    out[(p * now + t) * lanes + lane] = rows[lane * n + p];
        }
    }

    void sample_whole(Index i, const double* y, const double* z, SchurScratch& scratch,
                      double* lane) const {
        const Index size = Index(rank(i)) * n;
        double *left = room(scratch.left, size), *right = room(scratch.right, size);
        std::fill_n(left, size, 0.0);
        std::fill_n(right, size, 0.0);
        for (Index t = 0; t < rank(i); ++t) {
            add_rows(left + t * n, n, terms.left[first_term[i] + t], y, n);
            add_rows(right + t * n, n, terms.right[first_term[i] + t], z, n);
        }
        double* whole = room(scratch.whole, Index(n) * n);
        gemm("NT", n, n, rank(i), 1, View<double>{left, n}, View<double>{right, n}, 0,
             View<double>{whole, n});
        for (Index k = 0; k < needed[i]; ++k) {
            const Index p = positions[k].row, q = positions[k].column;
            lane[k * lanes] = whole[p * n + q] + whole[q * n + p];
        }
    }

    int n;
    std::vector<int> variables;
    SparseRows matrices;  // Row i holds A_i, by the numbers of its positions.
    std::vector<Position> positions;
    std::vector<Index> needed, first_term{0};
    Terms terms;
    std::vector<Panel> panels;
};

}  // namespace kernels
