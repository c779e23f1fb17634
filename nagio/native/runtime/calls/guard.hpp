// The two ends of a STOP: the guard around a call, and the jump back to it.
#pragma once

#include <stdio_ext.h>

#include <cfenv>

#include "gate.hpp"
#include "signals.hpp"

namespace runtime {

inline unsigned long main_thread = 0;

inline std::atomic<bool> process_is_ending{false};

// While one thread finishes the units, the others must not begin statements on them.
inline void wait_if_process_is_ending() {
    if (process_is_ending)
        for (FreedGil freed;;) pause();
}

// Python finishes the units and prints the cause. Of several threads that come here, one does so.
[[noreturn]] inline void end_process(Thread& thread, Ending ending) {
    thread.abandon_transfers(nullptr, false);
    if (process_is_ending.exchange(true)) wait_if_process_is_ending();
    Session* session = thread.session();
    const bool is_resident = resident_session && !thread.call;
    long status = 1;
    {
        HeldGil gil;
        if (session && !session->try_to_hand_back()) PyErr_Clear();
        const auto attachment = session ? session->attachment : registry.attachment_at(nullptr);
        PyObject* answer =
            PyObject_CallMethod(attachment->host, "last_words", "Oi", ending, is_resident);
        if (answer) status = PyLong_AsLong(answer);
        else PyErr_Print();
    }
    std::fflush(nullptr);
    if (is_resident) std::exit(status);
    _exit(status);
}

// No frame between the program's and this one may hold anything that needs a destructor.
[[noreturn]] inline void stop(Thread& thread, Ending ending) {
    Call* call = thread.call;
    const bool can_land = call && call->landing && (HeldGil(), call->frame == PyEval_GetFrame());
    ++thread.busy;
    if (!can_land) end_process(thread, ending);
    thread.abandon_transfers(call->landing->transfer, true);
    thread.leave_critical_sections(call->landing->critical_sections);
    --thread.busy;
    call->ending = ending;
    land(*call->landing);
}

// The frame of every entry point. `work` returns the exception that stops the program, if any.
template <typename Work>
inline void enter(Work work) {
    Thread* found = &this_thread;
    asm("" : "+r"(found));  // or the compiler would look it up again at each use
    Thread& thread = *found;
    ++thread.busy;
    const Ending ending = work(thread);
    --thread.busy;
    if (ending) stop(thread, ending);
    CallbackWatch::renew(thread);
}

// Runs some of the program from inside an entry point. A STOP there comes back here, so that the
// frames in between can end in order. `pending_ending` then has it.
template <typename Procedure>
__attribute__((noinline)) void run_program_part(Thread& thread, Procedure procedure) {
    Call* const call = thread.call;
    Landing* const outer = call ? call->landing : nullptr;
    Landing landing{thread.transfer, thread.critical_sections().size()};
    if (outer) call->landing = &landing;
    const int busy = std::exchange(thread.busy, 0);
    if (!setjmp(landing.place)) procedure();
    thread.busy = busy;
    if (outer) call->landing = outer;
}

inline bool is_stopping(const Thread& thread) { return thread.call && thread.call->ending; }

inline Ending pending_ending(Thread& thread) {
    return thread.call ? std::exchange(thread.call->ending, nullptr) : nullptr;
}

template <typename Invoke>
__attribute__((noinline)) PyObject* invoke_with_landing(Landing& landing, Invoke& invoke) {
    PyThreadState* const state = PyThreadState_Get();
    if (!setjmp(landing.place)) return invoke();
    if (!PyGILState_Check()) PyEval_RestoreThread(state);
    return nullptr;
}

constexpr int STANDARD_OUTPUT = 6;

// What C code beside the Fortran has printed must keep its place among unit 6's records.
inline void flush_c_output(Session& session) {
    if (__fpending(stdout)) session.caller.flush(STANDARD_OUTPUT), std::fflush(stdout);
}

// What could not be written outweighs a STOP, which may be a program's usual end.
inline Ending finish_call(Session& session, Ending ending) {
    flush_c_output(session);
    if (session.caller.hand_back()) return ending;
    PyObject* failure = take_exception();
    if (ending && !PyErr_GivenExceptionMatches(ending, PyExc_Exception))
        return Py_DECREF(failure), ending;
    PyObject* error = PyObject_CallMethod(session.attachment->host, "unwritten_output", "NN",
                                          failure, ending ? ending : Py_NewRef(Py_None));
    return error ? error : take_exception();
}

// With the GIL: `invoke` makes a call that reaches `target`, through the gate if there is one.
// `may_call_back` says that the library may run Python code without our knowledge.
template <typename Invoke>
PyObject* guarded(std::shared_ptr<Attachment> attachment, void* target, bool may_call_back,
                  Invoke invoke) {
    Thread& thread = this_thread;
    thread.is_main = PyThread_get_thread_ident() == main_thread;
    if (Session* outer = thread.session(); outer && !outer->try_to_hand_back()) return nullptr;
    const std::unique_ptr<Session> session = Session::open(std::move(attachment));
    if (!session) return nullptr;
    session->caller.set_deferring(thread.is_main || !may_call_back);

    const SignalWatch signals(thread.is_main && !thread.call);
    std::fenv_t arithmetic;  // the rounding and the traps, which a STOP leaves as they are
    std::fegetenv(&arithmetic);
    Landing landing{thread.transfer, thread.critical_sections().size()};
    Call call{thread.call,
              *session,
              PyEval_GetFrame(),
              getpid(),
              target,
              &landing,
              thread.is_main && may_call_back};
    const int busy = std::exchange(thread.busy, 0);
    thread.call = &call;
    PyObject* result = invoke_with_landing(landing, invoke);
    thread.call = call.outer;
    thread.busy = busy;

    if (call.ending) std::fesetenv(&arithmetic), PyErr_Clear();
    Ending ending = call.ending ? call.ending : result ? nullptr : take_exception();
    // f2py jumps out of a callback that fails, and so may leave these open.
    thread.abandon_transfers(landing.transfer, false);
    thread.leave_critical_sections(landing.critical_sections);
    if (!(ending = finish_call(*session, ending))) return result;
    Py_XDECREF(result);
    set_exception(ending);
    return nullptr;
}

}  // namespace runtime
