// Guards the routines of an f2py module, whoever calls them. Each module has its own copy of their
// type, so no other module is touched.
#pragma once

#include "guard.hpp"

namespace runtime::f2py {

// As in NumPy's fortranobject.h.
struct Definition {
    const char* name;
    int rank;  // -1 for a routine
    Py_intptr_t dimensions[40];
    int type, element_size;
    void* routine;
    PyObject* (*wrapper)(PyObject* self, PyObject* arguments, PyObject* keywords, void* routine);
};
struct Object {
    PyObject head;
    int count;
    Definition* definitions;
};

inline PyObject* call(PyObject* self, PyObject* arguments, PyObject* keywords) {
    std::shared_ptr<Attachment> attachment = registry.attachment_at(Py_TYPE(self));
    const Library& library = *attachment->library_at(Py_TYPE(self));
    const Definition& definition = *reinterpret_cast<Object*>(self)->definitions;
    const bool takes_gate = GATE && definition.rank == -1 && definition.routine &&
                            library.holds(reinterpret_cast<void*>(definition.wrapper));
    return guarded(std::move(attachment), definition.routine, false, [&] {
        return takes_gate ? definition.wrapper(self, arguments, keywords, GATE)
                          : library.f2py_call(self, arguments, keywords);
    });
}

inline void guard_routines(Library& library, PyTypeObject* type) {
    if (library.f2py_type) return;
    library.f2py_type = type;
    library.f2py_call = std::exchange(type->tp_call, call);
}

// In place of PyObject_CallObject, by which a module runs its callbacks.
inline PyObject* call_back(PyObject* function, PyObject* arguments) {
    Session* session = this_thread.session();
    if (session && !session->try_to_hand_back()) return nullptr;
    return PyObject_CallObject(function, arguments);
}

}  // namespace runtime::f2py
