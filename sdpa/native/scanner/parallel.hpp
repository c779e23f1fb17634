// Shares tasks between threads that live for one call, so none is left at a fork or an error.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace scanner {

// Calls task(k) for k = 0, ..., count - 1, starting them in that order. Once a task returns
// false, no more are started. The calling thread does `meanwhile`, if any, before it joins in.
template <class Task>
void share_tasks(std::size_t count, std::size_t threads, const Task& task,
                 const std::function<void()>& meanwhile = nullptr) {
    std::atomic<std::size_t> next{0};
    std::exception_ptr failure;
    std::mutex failure_lock;
    const auto work = [&](bool is_caller) {
        try {
            if (is_caller && meanwhile) meanwhile();
            for (std::size_t k; (k = next++) < count;) {
                if (!task(k)) next = count;
            }
        } catch (...) {
            next = count;
            const std::lock_guard<std::mutex> hold(failure_lock);
            failure = std::current_exception();
        }
    };
    std::vector<std::thread> helpers;
    try {
        while (helpers.size() + 1 < std::min(threads, count)) helpers.emplace_back(work, false);
    } catch (const std::exception&) {
        // The system allows no more threads. Those that we have do all of the work.
    }
    work(true);
    for (auto& helper : helpers) helper.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace scanner
