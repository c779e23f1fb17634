// The little that this extension needs from Python's C interface.
#pragma once

#include <Python.h>

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace runtime {

// An integer or an address, as a register holds it.
using Word = std::intptr_t;

// Holds the GIL for its scope, whether or not the thread had it.
class HeldGil {
public:
    HeldGil() : before_(PyGILState_Ensure()) {}
    HeldGil(const HeldGil&) = delete;
    ~HeldGil() { PyGILState_Release(before_); }

private:
    PyGILState_STATE before_;
};

// Lets go of the GIL for its scope, if the thread has it.
class FreedGil {
public:
    FreedGil() : state_(PyGILState_Check() ? PyEval_SaveThread() : nullptr) {}
    FreedGil(const FreedGil&) = delete;
    ~FreedGil() {
        if (state_) PyEval_RestoreThread(state_);
    }
    bool was_held() const { return state_; }

private:
    PyThreadState* state_;
};

// The exception that is set, as a new reference. It is then no longer set.
inline PyObject* take_exception() {
    PyObject *type, *exception, *traceback;
    PyErr_Fetch(&type, &exception, &traceback);
    PyErr_NormalizeException(&type, &exception, &traceback);
    if (traceback) PyException_SetTraceback(exception, traceback);
    Py_XDECREF(type);
    Py_XDECREF(traceback);
    return exception;
}

// Takes over the reference.
inline void set_exception(PyObject* exception) {
    PyErr_Restore(Py_NewRef(Py_TYPE(exception)), exception, PyException_GetTraceback(exception));
}

inline PyObject* list_of(const std::vector<std::string>& names) {
    PyObject* list = PyList_New(0);
    for (const std::string& name : names) {
        PyObject* item = list ? PyUnicode_DecodeFSDefault(name.c_str()) : nullptr;
        if (!item || PyList_Append(list, item)) Py_CLEAR(list);
        Py_XDECREF(item);
    }
    return list;
}

}  // namespace runtime
