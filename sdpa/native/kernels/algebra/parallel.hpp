// Shares a loop among threads. They end with the loop, so a fork never finds one.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

#include "rows.hpp"

namespace kernels {

using platform::NoSubnormals;

// How far a job has come, for threads that need its results.
class Milestone {
public:
    void reach(int place) {
        {
            const std::lock_guard<std::mutex> lock(mutex);
            reached = place;
        }
        changed.notify_all();
    }
    void abandon() { reach(-1); }
    bool is_abandoned() const { return reached < 0; }

    // False if the job was abandoned before it reached this place.
    bool wait_for(int place) {
        auto is_settled = [&] { return reached >= place || is_abandoned(); };
        // Most waits are shorter than it takes to fall asleep and wake up.
        for (int turn = 0; turn < 200 && !is_settled(); ++turn) std::this_thread::yield();
        std::unique_lock<std::mutex> lock(mutex);
        changed.wait(lock, is_settled);
        return !is_abandoned();
    }

private:
    std::atomic<int> reached{0};
    std::mutex mutex;
    std::condition_variable changed;
};

// Starting a thread pays off only for about this many processor cycles of work.
constexpr double cycles_per_thread = 5e5;

inline int workers_for(double cycles, int threads) {
    return int(std::clamp(cycles / cycles_per_thread, 1.0, double(threads)));
}

// Calls task(item, worker) for each item below count, with worker below threads. Items are begun
// in order.
template <class Task>
void parallel_for(Index count, int threads, double cycles, Task task) {
    const int workers = int(std::min<Index>(workers_for(cycles, threads), count));
    if (workers <= 1) {
        for (Index item = 0; item < count; ++item) task(item, 0);
        return;
    }
    std::atomic<Index> next{0};
    std::vector<std::exception_ptr> failures(workers);
    auto work = [&](int worker) {
        const NoSubnormals guard;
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
