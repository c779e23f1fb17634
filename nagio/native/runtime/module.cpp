// nagio.native._runtime: our statements behind the entry points of gfortran's run-time library.
//
// linking/     redirects a loaded library's imports to the table in entry_points.hpp
// calls/       guards a call into the library, so that a STOP comes back as an exception
// statements/  takes gfortran's statements apart, for the editor's core or for Python
//
// It is for Linux on x86-64 and AArch64, and build.py leaves it out elsewhere.
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "functions.hpp"

PyMODINIT_FUNC PyInit__runtime() {
    static PyModuleDef definition{
        PyModuleDef_HEAD_INIT, "_runtime", nullptr, -1, runtime::functions::TABLE, {}, {}, {}, {}};
    PyObject* module = PyModule_Create(&definition);
    if (module && PyModule_AddIntConstant(module, "GATE", runtime::Word(runtime::GATE)))
        Py_CLEAR(module);
    return module;
}
