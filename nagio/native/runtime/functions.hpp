// What nagio/fortran/libraries calls.
#pragma once

#include "entry_points.hpp"
#include "statements/intrinsic_errors.hpp"

namespace runtime::functions {

// Python holds an attachment as a capsule, which is empty once it is detached.
using Share = std::shared_ptr<Attachment>;

inline const EntryPoints* entry_points = nullptr;

inline int to_address(PyObject* number, void** address) {
    *address = PyLong_AsVoidPtr(number);
    return !PyErr_Occurred();
}

inline int to_share(PyObject* capsule, Share** share) {
    *share = static_cast<Share*>(PyCapsule_GetPointer(capsule, nullptr));
    if (*share && !**share) PyErr_SetString(PyExc_RuntimeError, "the library has been detached");
    return !PyErr_Occurred();
}

// (names of the entry points that Python serves, the main thread) -> all that are redirected
inline PyObject* prepare(PyObject*, PyObject* arguments) {
    PyObject* names;
    if (!PyArg_ParseTuple(arguments, "O!k", &PyList_Type, &names, &main_thread)) return nullptr;
    if (!entry_points) {
        core = static_cast<editor::Core*>(PyCapsule_Import(editor::CORE_CAPSULE, 0));
        if (!core) return nullptr;
        if (PyList_GET_SIZE(names) > Py_ssize_t(served::MOST_ENTRIES))
            return PyErr_Format(PyExc_ValueError, "too many entry points");
        for (Py_ssize_t k = 0; k < PyList_GET_SIZE(names); ++k) {
            const char* name = PyUnicode_AsUTF8(PyList_GET_ITEM(names, k));
            if (!name) return nullptr;
            served::names.push_back(name);
        }
        entry_points = new EntryPoints;
        pthread_atfork(nullptr, nullptr, [] {
            registry.renew_lock();
            main_thread = PyThread_get_thread_ident();
        });
    }
    return list_of(entry_points->names());
}

// (handle) -> the libraries that it needs, its imports, and the functions that it exports
inline PyObject* describe(PyObject*, PyObject* handle) {
    void* address;
    if (!to_address(handle, &address)) return nullptr;
    const Image image(address);
    return Py_BuildValue("NNN", list_of(image.needed()), list_of(image.imports()),
                         list_of(image.exported_functions()));
}

// (handle, bytes) -> whether they are among its constants
inline PyObject* mentions(PyObject*, PyObject* arguments) {
    void* handle;
    const char* text;
    if (!PyArg_ParseTuple(arguments, "O&y", to_address, &handle, &text)) return nullptr;
    return PyBool_FromLong(Image(handle).mentions(text));
}

// (host, handles of the libraries, handles of their copies of libgfortran) -> attachment
inline PyObject* attach(PyObject*, PyObject* arguments) {
    PyObject *host, *libraries, *runtimes;
    if (!PyArg_ParseTuple(arguments, "OO!O!", &host, &PyList_Type, &libraries, &PyList_Type,
                          &runtimes))
        return nullptr;
    auto for_each = [](PyObject* handles, auto step) {
        for (Py_ssize_t k = 0; k < PyList_GET_SIZE(handles); ++k) {
            void* handle;
            if (!to_address(PyList_GET_ITEM(handles, k), &handle)) return false;
            if (!step(handle)) return PyErr_SetFromErrno(PyExc_OSError), false;
        }
        return true;
    };
    const Share attachment = std::make_shared<Attachment>(host);
    auto redirect = [&](void* handle) {
        const auto [library, is_new] = registry.join(attachment, handle);
        return !is_new || library->redirect(std::cref(*entry_points));
    };
    if (!for_each(libraries, redirect) || !for_each(runtimes, intrinsic_errors::catch_in))
        return nullptr;
    return PyCapsule_New(new Share(attachment), nullptr, [](PyObject* capsule) {
        delete static_cast<Share*>(PyCapsule_GetPointer(capsule, nullptr));
    });
}

// (attachment)
inline PyObject* detach(PyObject*, PyObject* capsule) {
    Share* share;
    if (!to_share(capsule, &share)) return nullptr;
    std::exchange(*share, nullptr)->is_detached = true;
    Py_RETURN_NONE;
}

// (attachment, the type of an f2py module's routines)
inline PyObject* guard_f2py(PyObject*, PyObject* arguments) {
    Share* share;
    PyTypeObject* type;
    if (!PyArg_ParseTuple(arguments, "O&O!", to_share, &share, &PyType_Type, &type)) return nullptr;
    for (const auto& library : (*share)->libraries)
        if (library->holds(type)) f2py::guard_routines(*library, type);
    Py_RETURN_NONE;
}

// (attachment, routine, whether it may call back, ctypes's pointer to it or to the gate, arguments)
inline PyObject* call(PyObject*, PyObject* arguments) {
    Share* share;
    void* target;
    int may_call_back;
    PyObject *function, *values;
    if (!PyArg_ParseTuple(arguments, "O&O&pOO!", to_share, &share, to_address, &target,
                          &may_call_back, &function, &PyTuple_Type, &values))
        return nullptr;
    return guarded(*share, target, may_call_back,
                   [&] { return Py_TYPE(function)->tp_call(function, values, nullptr); });
}

// (attachment) Serves every thread from now on, with no guard.
inline PyObject* reside(PyObject*, PyObject* capsule) {
    Share* share;
    if (!to_share(capsule, &share) || !(resident_session = Session::open(*share).release()))
        return nullptr;
    resident_session->caller.set_deferring(true);
    Py_RETURN_NONE;
}

// (attachment, and three flags of its main program, and the standard that it is held to)
inline PyObject* set_options(PyObject*, PyObject* arguments) {
    Share* share;
    int shows_negative_zero, is_legacy, has_own_layout, standard;
    if (!PyArg_ParseTuple(arguments, "O&pppi", to_share, &share, &shows_negative_zero, &is_legacy,
                          &has_own_layout, &standard))
        return nullptr;
    (*share)->shows_negative_zero = shows_negative_zero;
    (*share)->is_legacy = is_legacy;
    (*share)->standard = standard;
    (*share)->has_own_layout = has_own_layout;
    Py_RETURN_NONE;
}

// (block, iostat, message) -> whether the program catches this failure
inline PyObject* report(PyObject*, PyObject* arguments) {
    CommonBlock* block;
    int iostat;
    const char* message;
    Py_ssize_t size;
    if (!PyArg_ParseTuple(arguments, "O&iy#", to_address, &block, &iostat, &message, &size))
        return nullptr;
    block->report(iostat, {message, std::size_t(size)});
    return PyBool_FromLong(block->catches(iostat));
}

// () -> the manager of the call that is under way in this thread, or None
inline PyObject* current_manager(PyObject*, PyObject*) {
    const Session* session = this_thread.session();
    return Py_NewRef(session ? session->manager : Py_None);
}

// () Brings that call's file objects up to date.
inline PyObject* hand_back(PyObject*, PyObject*) {
    Session* session = this_thread.session();
    return session && !session->try_to_hand_back() ? nullptr : Py_NewRef(Py_None);
}

inline PyMethodDef TABLE[] = {
    {"prepare", prepare, METH_VARARGS, nullptr},
    {"describe", describe, METH_O, nullptr},
    {"mentions", mentions, METH_VARARGS, nullptr},
    {"attach", attach, METH_VARARGS, nullptr},
    {"detach", detach, METH_O, nullptr},
    {"guard_f2py", guard_f2py, METH_VARARGS, nullptr},
    {"call", call, METH_VARARGS, nullptr},
    {"reside", reside, METH_O, nullptr},
    {"set_options", set_options, METH_VARARGS, nullptr},
    {"report", report, METH_VARARGS, nullptr},
    {"current_manager", current_manager, METH_NOARGS, nullptr},
    {"hand_back", hand_back, METH_NOARGS, nullptr},
    {},
};

}  // namespace runtime::functions
