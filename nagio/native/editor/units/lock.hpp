// A stream's lock. To Python it is an RLock, and native code takes it without the GIL.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>

#include "../support/objects.hpp"

namespace editor {

class Lock {
public:
    NAGIO_INLINE bool try_acquire() {
        const unsigned long self = PyThread_get_thread_ident();
        unsigned long owner = 0;
        if (!owner_.compare_exchange_strong(owner, self) && owner != self) return false;
        return ++depth_, true;
    }

    // A negative time has no limit. Ctrl-C ends the wait with an exception.
    NAGIO_INLINE bool acquire(double seconds = -1) { return try_acquire() || wait(seconds); }

    NAGIO_INLINE void release() {
        if (--depth_) return;
        owner_.store(0, std::memory_order_release);
        if (waiters_.load(std::memory_order_relaxed))
            wake();  // one that is missed looks again soon
    }

    bool is_ours() const { return owner_.load() == PyThread_get_thread_ident(); }

    // In a forked child, the thread that held it may be gone.
    void reset() {
        owner_ = 0, depth_ = 0, waiters_ = 0;
        room_ = new WaitingRoom;
    }

private:
    // Waits are rare, so all locks share one place for them. It outlives every thread.
    struct WaitingRoom {
        std::mutex mutex;
        std::condition_variable freed;
    };
    static inline WaitingRoom* room_ = new WaitingRoom;

    NAGIO_RARE bool wait(double seconds) {
        using Clock = std::chrono::steady_clock;
        const auto start = Clock::now();
        const bool has_gil = PyGILState_Check();
        while (seconds < 0 ||
               std::chrono::duration<double>(Clock::now() - start).count() < seconds) {
            PyThreadState* state = has_gil ? PyEval_SaveThread() : nullptr;
            const bool is_taken = wait_a_moment();
            if (has_gil) PyEval_RestoreThread(state);
            if (is_taken) return true;
            if (has_gil && PyErr_CheckSignals() < 0) throw_error();
        }
        return false;
    }

    bool wait_a_moment() {
        std::unique_lock<std::mutex> guard(room_->mutex);
        ++waiters_;
        const bool is_taken = room_->freed.wait_for(guard, std::chrono::milliseconds(2),
                                                    [&] { return try_acquire(); });
        return --waiters_, is_taken;
    }

    NAGIO_RARE static void wake() {
        const std::lock_guard<std::mutex> guard(room_->mutex);
        room_->freed.notify_all();
    }

    std::atomic<unsigned long> owner_{0};
    std::atomic<int> waiters_{0};
    int depth_ = 0;
};

// Holds a lock until it is told to let go, or ends.
class Hold {
public:
    Hold() = default;
    Hold(const Hold&) = delete;
    ~Hold() { let_go(); }

    NAGIO_INLINE void take(Lock& lock) { lock.acquire(), lock_ = &lock; }
    bool try_to_take(Lock& lock) { return lock.try_acquire() && (lock_ = &lock); }
    NAGIO_INLINE void let_go() {
        if (lock_) std::exchange(lock_, nullptr)->release();
    }

private:
    Lock* lock_ = nullptr;
};

// A Python object that is nothing but a C++ one.
template <class Content>
struct Boxed {
    PyObject_HEAD Content content;

    static inline PyTypeObject* type = nullptr;
    static Content& of(PyObject* object) { return reinterpret_cast<Boxed*>(object)->content; }
};

}  // namespace editor
