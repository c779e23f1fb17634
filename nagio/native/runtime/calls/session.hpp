// One attachment's use of one manager's units: for a call, or for a single statement.
#pragma once

#include <optional>
#include <set>

#include "../linking/attachment.hpp"

namespace runtime {

inline const editor::Core* core = nullptr;

// The exception that is to stop the program, as a new reference, or null if it goes on.
using Ending = PyObject*;

class Session {
public:
    // With the GIL. Null means a Python error.
    static std::unique_ptr<Session> open(std::shared_ptr<Attachment> attachment) {
        static PyObject* const method = PyUnicode_InternFromString("choose_manager");
        PyObject* manager = PyObject_CallMethodNoArgs(attachment->host, method);
        editor::Caller* caller = manager ? core->open_caller(manager) : nullptr;
        if (caller) return std::unique_ptr<Session>(new Session(attachment, manager, *caller));
        Py_XDECREF(manager);
        return nullptr;
    }

    ~Session() {
        HeldGil gil;
        caller.release();
        Py_DECREF(manager);
    }

    // Has Python serve an entry point, once the file objects are up to date. `arguments` and
    // `values` are those of Py_BuildValue, for a tuple.
    template <typename... Values>
    Ending serve(Word& result, const char* entry, const char* arguments, Values... values) {
        HeldGil gil;
        PyObject* answer = !try_to_hand_back()
                               ? nullptr
                               : PyObject_CallMethod(attachment->host, "serve", "sON", entry,
                                                     manager, Py_BuildValue(arguments, values...));
        if (!answer) return take_exception();
        if (PyExceptionInstance_Check(answer)) return answer;
        result = answer == Py_None ? 0 : PyLong_AsSsize_t(answer);
        Py_DECREF(answer);
        return nullptr;
    }

    // With the GIL. What cannot be written is kept, and fails again when the call ends. So false
    // means Ctrl-C or its like, which is then set.
    bool try_to_hand_back() {
        if (caller.hand_back()) return true;
        if (!PyErr_ExceptionMatches(PyExc_Exception)) return false;
        PyErr_Clear();
        return true;
    }

    // Tells the program of a statement's failure, or stops it if it has not asked to be told.
    Ending fail(CommonBlock& block, const editor::Failure& failure) {
        if (failure.is_fatal) return HeldGil(), Py_NewRef(failure.cause);
        block.report(failure.iostat, failure.message);
        if (block.catches(failure.iostat)) return nullptr;
        Word unused;
        return serve(unused, "unhandled_failure", "(niy#O)", Word(&block), failure.iostat,
                     failure.message.data(), Py_ssize_t(failure.message.size()),
                     failure.cause ? failure.cause : Py_None);
    }

    // -fconvert and its like hold also for a unit that no OPEN of the program has connected.
    Ending lay_out(const CommonBlock& block) {
        {
            const std::lock_guard lock(mutex_);
            if (laid_out_.count(block.unit)) return nullptr;
        }
        Word unused;
        if (Ending ending = serve(unused, "lay_out", "(i)", block.unit)) return ending;
        const std::lock_guard lock(mutex_);
        laid_out_.insert(block.unit);
        return nullptr;
    }

    void forget_layouts() {
        const std::lock_guard lock(mutex_);
        laid_out_.clear();
    }

    const std::shared_ptr<Attachment> attachment;
    PyObject* const manager;
    editor::Caller& caller;

private:
    Session(std::shared_ptr<Attachment> attachment, PyObject* manager, editor::Caller& caller)
        : attachment(std::move(attachment)), manager(manager), caller(caller) {}

    std::mutex mutex_;
    std::set<int> laid_out_;
};

// That of a Fortran executable which has started Python inside itself.
inline Session* resident_session = nullptr;

}  // namespace runtime
