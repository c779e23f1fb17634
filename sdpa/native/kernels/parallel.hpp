// Shares a loop among threads. They end with the loop, so a fork never finds one.
#pragma once

#include <atomic>
#include <exception>
#include <system_error>
#include <thread>

#include "rows.hpp"

namespace kernels {

// Starting a thread pays off only for about this many processor cycles of work.
constexpr double cycles_per_thread = 5e5;

// Calls task(item, worker) for each item below count, with worker below threads.
template <class Task>
void parallel_for(Index count, int threads, double cycles, Task task) {
    const int workers = int(std::min({double(threads), double(count), cycles / cycles_per_thread}));
    if (workers <= 1) {
        for (Index item = 0; item < count; ++item) task(item, 0);
        return;
    }
    std::atomic<Index> next{0};
    std::vector<std::exception_ptr> failures(workers);
    auto work = [&](int worker) {
        try {
            for (Index item; (item = next++) < count;) task(item, worker);
        } catch (...) {
            failures[worker] = std::current_exception();
        }
    };
    std::vector<std::thread> started;
    started.reserve(workers);
    try {
        for (int worker = 1; worker < workers; ++worker) started.emplace_back(work, worker);
    } catch (const std::system_error&) {
        // No more threads are to be had: those that did start do all the work.
    }
    work(0);
    for (std::thread& thread : started) thread.join();
    for (const std::exception_ptr& failure : failures)
        if (failure) std::rethrow_exception(failure);
}

// Calls task(first, width, worker) for strips that together cover the columns below n.
template <class Task>
void for_strips(int n, int width, int threads, double cycles, Task task) {
    parallel_for((n + width - 1) / width, threads, cycles, [&](Index strip, int worker) {
        const int first = int(strip) * width;
        task(first, std::min(width, n - first), worker);
    });
}

}  // namespace kernels
