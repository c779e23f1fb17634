// Orders a symmetric pattern by minimum degree, as far as sparse elimination pays.
#pragma once

#include <cmath>
#include <iterator>
#include <queue>
#include <utility>

#include "rows.hpp"

namespace kernels {

struct Ordering {
    std::vector<int> order;  // The rows, in the order of their elimination.
    int head;                // So many are eliminated sparsely. The rest make a dense tail.
};

// A sparse column of d entries spares the tail one of t entries, which LAPACK would work
// through about this many times faster.
constexpr int dense_advantage = 8;

inline std::vector<std::vector<int>> adjacency(int n, const int* rows, const int* columns,
                                               Index count) {
    std::vector<std::vector<int>> neighbours(n);
    for (Index k = 0; k < count; ++k) {
        if (rows[k] == columns[k]) continue;
        neighbours[rows[k]].push_back(columns[k]);
        neighbours[columns[k]].push_back(rows[k]);
    }
    for (auto& list : neighbours) std::sort(list.begin(), list.end());
    return neighbours;
}

inline Ordering minimum_degree(int n, const int* rows, const int* columns, Index count) {
    auto neighbours = adjacency(n, rows, columns, count);
    // A hub goes to the tail unseen: to keep its list up to date would take quadratic time.
    enum State : char { waiting, hub, eliminated };
    std::vector<State> state(n, waiting);
    using Candidate = std::pair<Index, int>;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
    for (int i = 0; i < n; ++i) {
        if (neighbours[i].size() > 20 * std::sqrt(n)) state[i] = hub;
        else queue.emplace(neighbours[i].size(), i);
    }

    Ordering result{{}, 0};
    std::vector<int> merged;
    while (!queue.empty()) {
        const Index degree = queue.top().first;
        const int pivot = queue.top().second;
        queue.pop();
        if (state[pivot] != waiting || degree != Index(neighbours[pivot].size())) continue;
        if (degree * dense_advantage > n - result.head) break;
        state[pivot] = eliminated;
        result.order.push_back(pivot);
        ++result.head;
        const std::vector<int> clique = std::move(neighbours[pivot]);
        for (int i : clique) {
            if (state[i] == hub) continue;
            merged.clear();
            std::set_union(neighbours[i].begin(), neighbours[i].end(), clique.begin(), clique.end(),
                           std::back_inserter(merged));
            auto gone = [&](int j) { return j == i || j == pivot; };
            neighbours[i].assign(merged.begin(),
                                 std::remove_if(merged.begin(), merged.end(), gone));
            queue.emplace(neighbours[i].size(), i);
        }
    }
    for (int i = 0; i < n; ++i)
        if (state[i] != eliminated) result.order.push_back(i);
    return result;
}

}  // namespace kernels
