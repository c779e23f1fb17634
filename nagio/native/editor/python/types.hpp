// The lock and the port, as the Python objects that a connection holds.
#pragma once

#include "../units/port.hpp"

namespace editor {

// A method, from a function that takes the C++ object, the arguments and their number.
template <class Content, Reference (*function)(Content&, PyObject* const*, Size), Size LEAST = 0>
PyMethodDef method(const char* name) {
    PyObject* (*wrapper)(PyObject*, PyObject* const*,
                         Size) = [](PyObject* self, PyObject* const* arguments, Size count) {
        if (count < LEAST) return PyErr_Format(PyExc_TypeError, "too few arguments");
        return guarded([&] { return function(Boxed<Content>::of(self), arguments, count); });
    };
    return {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(wrapper)),
            METH_FASTCALL, nullptr};
}

template <class Content>
void destroy(PyObject* self) {
    PyTypeObject* type = Py_TYPE(self);
    if (PyType_IS_GC(type)) PyObject_GC_UnTrack(self);
    Boxed<Content>::of(self).~Content();
    type->tp_free(self);
    Py_DECREF(type);
}

template <class Content>
void add_type(PyObject* module, const char* name, unsigned flags, std::vector<PyType_Slot> slots) {
    slots.push_back({Py_tp_dealloc, reinterpret_cast<void*>(destroy<Content>)}),
        slots.push_back({0, nullptr});
    PyType_Spec specification{name, sizeof(Boxed<Content>), 0,
                              static_cast<unsigned>(Py_TPFLAGS_DEFAULT) | flags, slots.data()};
    Boxed<Content>::type =
        reinterpret_cast<PyTypeObject*>(checked(PyType_FromSpec(&specification)).release());
    if (PyModule_AddType(module, Boxed<Content>::type) < 0) throw_error();
}

namespace lock_type {

inline PyObject* make(PyTypeObject* type, PyObject*, PyObject*) {
    PyObject* self = type->tp_alloc(type, 0);
    if (self) new (&Boxed<Lock>::of(self)) Lock;
    return self;
}

inline Reference enter(Lock& lock, PyObject* const*, Size) { return object_of(lock.acquire()); }

// acquire(blocking=True, timeout=-1), as an RLock has it, but with no keywords.
inline Reference acquire(Lock& lock, PyObject* const* arguments, Size count) {
    const double seconds = count > 1 ? PyFloat_AsDouble(arguments[1]) : -1;
    if (PyErr_Occurred()) throw_error();
    return object_of(count && !is_true(borrowed(arguments[0])) ? lock.try_acquire()
                                                               : lock.acquire(seconds));
}

inline Reference release(Lock& lock, PyObject* const*, Size) {
    if (!lock.is_ours())
        PyErr_SetString(PyExc_RuntimeError, "cannot release un-acquired lock"), throw_error();
    return lock.release(), borrowed(Py_None);
}

inline Reference reset(Lock& lock, PyObject* const*, Size) {
    return lock.reset(), borrowed(Py_None);
}

inline void add_to(PyObject* module) {
    static PyMethodDef methods[] = {
        method<Lock, enter>("__enter__"),       method<Lock, release>("__exit__"),
        method<Lock, acquire>("acquire"),       method<Lock, release>("release"),
        method<Lock, reset>("_at_fork_reinit"), {}};
    add_type<Lock>(module, "nagio.native._editor.Lock", 0,
                   {{Py_tp_new, reinterpret_cast<void*>(make)}, {Py_tp_methods, methods}});
}

}  // namespace lock_type

namespace port_type {

inline PyObject* make(PyTypeObject* type, PyObject* arguments, PyObject*) {
    PyObject* lock;
    PyObject* self = PyArg_ParseTuple(arguments, "O!", Boxed<Lock>::type, &lock)
                         ? type->tp_alloc(type, 0)
                         : nullptr;
    if (self) new (&Boxed<Port>::of(self)) Port(lock);
    return self;
}

inline int traverse(PyObject* self, visitproc visit, void* arg) {
    Py_VISIT(Py_TYPE(self));
    return Boxed<Port>::of(self).traverse(visit, arg);
}

inline Reference lend(Port& port, PyObject* const* arguments, Size) {
    return port.describe(arguments[0]), port.lend(arguments[1]), borrowed(Py_None);
}

inline Reference report(Port& port, PyObject* const* arguments, Size) {
    return port.report(arguments[0]);
}
inline Reference clear(Port& port, PyObject* const*, Size) {
    return port.clear(), borrowed(Py_None);
}
inline Reference revoke(Port& port, PyObject* const*, Size) {
    return port.is_revoked = true, borrowed(Py_None);
}

inline void add_to(PyObject* module) {
    static PyMethodDef methods[] = {method<Port, lend, 2>("lend"),
                                    method<Port, report, 1>("report"),
                                    method<Port, clear>("clear"),
                                    method<Port, revoke>("revoke"),
                                    {}};
    add_type<Port>(module, "nagio.native._editor.Port", Py_TPFLAGS_HAVE_GC,
                   {{Py_tp_new, reinterpret_cast<void*>(make)},
                    {Py_tp_traverse, reinterpret_cast<void*>(traverse)},
                    {Py_tp_methods, methods}});
}

}  // namespace port_type

}  // namespace editor
