// How a call in the main thread notices two things that nobody tells it: a signal, and a callback.
#pragma once

#include <signal.h>
#include <time.h>

#include "thread.hpp"

namespace runtime {

// Python runs its signal handlers only when it is asked, which takes the GIL. So a statement asks
// at once after Ctrl-C, which this watch sees on its way to Python, and otherwise now and then.
class SignalWatch {
public:
    explicit SignalWatch(bool is_wanted) {
        if (!is_wanted) return;
        next_look_ = now() + INTERVAL;
        struct sigaction action;
        sigaction(SIGINT, nullptr, &action);
        const auto handler = action.sa_handler;
        if (action.sa_flags & SA_SIGINFO || handler == SIG_DFL || handler == SIG_IGN) return;
        if (handler != note) pythons_handler_ = handler;
        action.sa_handler = note;
        is_installed_ = sigaction(SIGINT, &action, nullptr) == 0;
    }
    SignalWatch(const SignalWatch&) = delete;

    ~SignalWatch() {
        struct sigaction action;
        if (!is_installed_ || sigaction(SIGINT, nullptr, &action) || action.sa_handler != note)
            return;
        action.sa_handler = pythons_handler_;
        sigaction(SIGINT, &action, nullptr);
    }

    static Ending look(const Thread& thread) {
        if (!thread.is_main || !thread.call || !thread.call->landing) return nullptr;
        if (!has_seen_ctrl_c_ && (++statements_ % 8 || now() < next_look_)) return nullptr;
        has_seen_ctrl_c_ = false;
        next_look_ = now() + INTERVAL;
        HeldGil gil;
        return PyErr_CheckSignals() ? take_exception() : nullptr;
    }

private:
    static constexpr std::int64_t INTERVAL = 50'000'000;  // nanoseconds

    static void note(int signal) {
        pythons_handler_(signal);
        has_seen_ctrl_c_ = true;
    }

    static std::int64_t now() {
        timespec time;
        clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
        return time.tv_sec * 1'000'000'000 + time.tv_nsec;
    }

    static inline void (*pythons_handler_)(int) = nullptr;
    static inline std::atomic<bool> has_seen_ctrl_c_{false};
    static inline std::int64_t next_look_ = 0;
    static inline unsigned statements_ = 0;
    bool is_installed_ = false;
};

// A callback must find the file objects up to date. Python runs a pending call before the first
// line of any function in the main thread, so one is left waiting while the program runs.
class CallbackWatch {
public:
    static void renew(const Thread& thread) {
        if (thread.call && thread.call->watches_for_callbacks && !is_waiting_)
            is_waiting_ = Py_AddPendingCall(hand_back, nullptr) == 0;
    }

private:
    static int hand_back(void*) {
        is_waiting_ = false;
        const Thread& thread = this_thread;
        const bool is_callback = thread.call && !thread.busy;
        return is_callback && !thread.call->session.try_to_hand_back() ? -1 : 0;
    }

    static inline bool is_waiting_ = false;
};

}  // namespace runtime
