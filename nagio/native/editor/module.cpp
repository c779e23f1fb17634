// The compiled core of Fortran's READ and WRITE. docs/architecture.md traces a statement through
// it.
#define PY_SSIZE_T_CLEAN
#include "python/statements.hpp"
#include "python/types.hpp"
#include "python/undeclared.hpp"
#include "statements/caller.hpp"

namespace editor {
namespace {

using Arguments = PyObject* const*;

// The functions have the arguments of their twins in statements/twin.py.

Reference read(Arguments a) {
    return PythonStatement({false, a[0], a[1], nullptr, a[2], a[3], a[4], a[5], a[6], a[7],
                            is_true(borrowed(a[8]))})
        .run();
}

Reference write(Arguments a) {
    return PythonStatement({true, a[0], a[1], nullptr, a[2], a[3], a[4], a[5], a[6], a[7]}).run();
}

Reference read_internal(Arguments a) {
    return PythonStatement(
               {false, nullptr, nullptr, a[0], a[1], a[2], nullptr, nullptr, Py_True, a[3]})
        .run();
}

Reference write_internal(Arguments a) {
    return PythonStatement(
               {true, nullptr, nullptr, nullptr, a[0], a[1], nullptr, nullptr, Py_True, a[2]})
        .run();
}

Reference backspace(Arguments a) { return object_of(backspace_alone(a[0], a[1])); }

// What it takes from the module lives as long as the process.
Reference install(Arguments a) {
    const auto get = [&](const char* name) {
        return checked(PyObject_GetAttrString(a[0], name)).release();
    };
    const auto type = [&](const char* name) { return reinterpret_cast<PyTypeObject*>(get(name)); };
    python = {type("ndarray"),        type("generic"),        type("Character"),
              type("Block"),          type("StoredBlock"),    type("Namelist"),
              type("Indexed"),        type("FileObjManager"), get("SCALAR_CODES"),
              get("default_manager"), get("ENTERED"),         get("ACTIVE"),
              get("OUTERMOST_TABLE"), get("OUTERMOST_UNITS"), get("PROGRAMS")};
    hooks = Py_NewRef(a[0]);
    return borrowed(Py_None);
}

// `ITEMS` is the place of the argument that must be a tuple.
template <Reference (*body)(Arguments), Size COUNT, Size ITEMS = -1>
PyMethodDef function(const char* name) {
    PyObject* (*wrapper)(PyObject*, Arguments, Size) = [](PyObject*, Arguments arguments,
                                                          Size count) {
        if (count != COUNT || (ITEMS >= 0 && !PyTuple_Check(arguments[std::max<Size>(ITEMS, 0)])) ||
            (!hooks && COUNT > 1))
            return PyErr_Format(PyExc_TypeError, "wrong arguments");
        return guarded([&] { return body(arguments); });
    };
    return {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(wrapper)),
            METH_FASTCALL, nullptr};
}

PyMethodDef functions[] = {
    function<read, 9, 3>("read"),
    function<write, 8, 3>("write"),
    function<read_internal, 4, 2>("read_internal"),
    function<write_internal, 3, 1>("write_internal"),
    function<backspace, 2>("backspace"),
    function<scan_namelists, 4>("scan_namelists"),
    function<install, 1>("install"),
    {},
};

PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_editor", nullptr, -1, functions, {}, {}, {}, {}};

Core core = {open_caller};

}  // namespace
}  // namespace editor

PyMODINIT_FUNC PyInit__editor() {
    using namespace editor;
    return guarded([] {
        const Reference module = checked(PyModule_Create(&definition));
        lock_type::add_to(module.get()), port_type::add_to(module.get());
        const Reference capsule = checked(PyCapsule_New(&core, CORE_CAPSULE, nullptr));
        if (PyModule_AddObjectRef(module.get(), "core", capsule.get()) < 0) throw_error();
        return module;
    });
}
