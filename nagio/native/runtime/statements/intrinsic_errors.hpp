// libgfortran's own run-time errors, as when MATMUL is given arrays that do not conform.
//
// It prints such an error and calls exit, by no entry point of its own. So we redirect those of its
// imports. They go on to the C library unless an error begins inside a guarded call.
#pragma once

#include <pthread.h>
#include <sys/uio.h>

#include "served.hpp"

namespace runtime::intrinsic_errors {

struct Capture {
    served::MessageText text;
    std::size_t length;
    // Just before such a message, libgfortran marks the thread, so as to abort at its next error.
    pthread_key_t mark;
    bool has_mark;
};
inline thread_local Capture capture{};

inline void stop_program(int status) {
    if (capture.length && std::exchange(capture.has_mark, false)) {
        void* flag = pthread_getspecific(capture.mark);
        pthread_setspecific(capture.mark, nullptr);
        std::free(flag);
    }
    capture.text[std::exchange(capture.length, 0)] = '\0';
    this_thread.busy = 0;
    served::serve(nullptr, "intrinsic_error", {Word(capture.text), status});
}

// Whether the text is part of an error's message, which is then kept back.
inline bool takes(int descriptor, std::string_view text) {
    auto starts = [&](std::string_view start) { return text.substr(0, start.size()) == start; };
    if (descriptor != STDERR_FILENO || !this_thread.session()) return false;
    if (!capture.length && !starts("Fortran runtime error: ") && !starts("Internal Error: ") &&
        !starts("Operating system error: "))
        return false;
    if (starts("\nError termination")) stop_program(2);  // before a backtrace
    const std::size_t room = sizeof capture.text - 1 - capture.length;
    capture.length += text.copy(capture.text + capture.length, room);
    return true;
}

inline ssize_t write(int descriptor, const char* text, std::size_t size) {
    return takes(descriptor, {text, size}) ? size : ::write(descriptor, text, size);
}

inline ssize_t writev(int descriptor, const iovec* parts, int count) {
    ssize_t size = 0;
    for (const iovec* part = parts; part != parts + count; size += part++->iov_len)
        if (!takes(descriptor, {static_cast<char*>(part->iov_base), part->iov_len}))
            return ::writev(descriptor, parts, count);
    return size;
}

inline int set_specific(pthread_key_t key, void* value) {
    capture.mark = key, capture.has_mark = value;
    return pthread_setspecific(key, value);
}

// With no message, it is the STOP of a library that is not attached but that ours has called.
inline void exit(int status) {
    const Call* call = this_thread.call;
    if (capture.length || (call && call->landing && call->process == getpid()))
        stop_program(status);
    std::exit(status);
}

// With the GIL. The handle must stay open for ever.
inline bool catch_in(void* libgfortran) {
    static auto& copies = *new std::map<void*, Image>;
    const auto [copy, is_new] = copies.try_emplace(libgfortran, libgfortran);
    return !is_new || copy->second.redirect([](std::string_view name) {
        return name == "write"                 ? reinterpret_cast<void*>(write)
               : name == "writev"              ? reinterpret_cast<void*>(writev)
               : name == "pthread_setspecific" ? reinterpret_cast<void*>(set_specific)
               : name == "exit"                ? reinterpret_cast<void*>(exit)
                                               : nullptr;
    });
}

}  // namespace runtime::intrinsic_errors
