// The entry points that Python serves: OPEN, INQUIRE, STOP, the intrinsics and the like.
#pragma once

#include <array>
#include <cstdarg>
#include <cstdio>

#include "../calls/guard.hpp"

namespace runtime::served {

// Python names them once. Each takes at most eight integers or addresses, and may return one.
constexpr std::size_t MOST_ENTRIES = 144;
inline std::vector<std::string>& names = *new std::vector<std::string>;

template <typename Job>
void with_session(const void* code, Job job) {
    enter([&](Thread& thread) {
        wait_if_process_is_ending();
        Session* session;
        std::unique_ptr<Session> own;
        Ending ending = SignalWatch::look(thread);
        if (!ending) ending = find_session(thread, code, session, own);
        return ending ? ending : job(*session);
    });
}

__attribute__((noinline)) inline Word serve(const void* code, const char* name,
                                            const std::array<Word, 8>& w) {
    Word result = 0;
    with_session(code, [&](Session& session) {
        session.forget_layouts();
        return session.serve(result, name, "(nnnnnnnn)", w[0], w[1], w[2], w[3], w[4], w[5], w[6],
                             w[7]);
    });
    return result;
}

template <std::size_t INDEX>
Word entry(Word a, Word b, Word c, Word d, Word e, Word f, Word g, Word h) {
    return serve(__builtin_return_address(0), names[INDEX].c_str(), {a, b, c, d, e, f, g, h});
}

// The compiled code's own checks, whose messages are printf's formats.
using MessageText = char[1024];

#define NAGIO_FORMAT_MESSAGE(text, format)             \
    MessageText text;                                  \
    va_list values;                                    \
    va_start(values, format);                          \
    std::vsnprintf(text, sizeof text, format, values); \
    va_end(values)

inline void runtime_error(const char* format, ...) {
    NAGIO_FORMAT_MESSAGE(text, format);
    serve(__builtin_return_address(0), "runtime_error_at", {0, Word(text)});
}

inline void runtime_error_at(const char* where, const char* format, ...) {
    NAGIO_FORMAT_MESSAGE(text, format);
    serve(__builtin_return_address(0), "runtime_error_at", {Word(where), Word(text)});
}

inline void runtime_warning_at(const char* where, const char* format, ...) {
    NAGIO_FORMAT_MESSAGE(text, format);
    serve(__builtin_return_address(0), "runtime_warning_at", {Word(where), Word(text)});
}

inline void os_error_at(const char* where, const char* format, ...) {
    const int number = errno;
    NAGIO_FORMAT_MESSAGE(text, format);
    serve(__builtin_return_address(0), "os_error_at", {Word(where), Word(text), number});
}

// C's exit, from Fortran or from C beside it. A child that the library has forked really exits.
inline void c_exit(int status) {
    const Call* call = this_thread.call;
    if (call ? call->process != getpid() : resident_session != nullptr) std::exit(status);
    serve(__builtin_return_address(0), "exit_i4", {Word(&status)});
}

}  // namespace runtime::served
