// nagio.native._runtime: our statements behind the entry points of gfortran's run-time library.
//
// linking/     redirects a loaded library's imports to the table in entry_points.hpp
// calls/       guards a call into the library, so that a STOP comes back as an exception
// statements/  takes gfortran's statements apart, for the editor's core or for Python
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#if defined(__linux__) && defined(__LP64__) && (defined(__x86_64__) || defined(__AARCH64EL__))

#include "functions.hpp"

PyMODINIT_FUNC PyInit__runtime() {
    static PyModuleDef definition{PyModuleDef_HEAD_INIT, "_runtime", nullptr, -1,
                                  runtime::functions::TABLE};
    PyObject* module = PyModule_Create(&definition);
    if (module && PyModule_AddIntConstant(module, "GATE", runtime::Word(runtime::GATE)))
        Py_CLEAR(module);
    return module;
}

#else

PyMODINIT_FUNC PyInit__runtime() {
    PyErr_SetString(PyExc_ImportError, "it needs Linux on x86-64 or AArch64");
    return nullptr;
}

#endif
