// Python's objects and errors, for code that may not hold the GIL. It uses Python's own C
// interface, since a statement's whole budget is less than a call through a binding library costs.
#pragma once

#include <utility>

#include "buffer.hpp"

namespace editor {

// Holds the GIL while it lives.
class Gil {
public:
    Gil() : state_(PyGILState_Ensure()) {}
    Gil(const Gil&) = delete;
    ~Gil() { PyGILState_Release(state_); }

private:
    PyGILState_STATE state_;
};

// An owned reference. Like all else here, it needs the GIL.
class Reference {
public:
    Reference() = default;
    explicit Reference(PyObject* object) : object_(object) {}
    Reference(const Reference& other) : object_(Py_XNewRef(other.object_)) {}
    Reference(Reference&& other) noexcept : object_(other.release()) {}
    Reference& operator=(Reference other) noexcept {
        std::swap(object_, other.object_);
        return *this;
    }
    ~Reference() { Py_XDECREF(object_); }

    PyObject* get() const { return object_; }
    PyObject* release() { return std::exchange(object_, nullptr); }
    explicit operator bool() const { return object_; }

private:
    PyObject* object_ = nullptr;
};

inline Reference borrowed(PyObject* object) { return Reference(Py_XNewRef(object)); }

// Drops a reference where the GIL may not be held.
inline void drop(Reference& reference) {
    if (!reference) return;
    const Gil gil;
    reference = Reference();
}

// A Python exception on its way through C++. Whoever catches it owns `error`.
struct Raised {
    PyObject* error;
};

inline Reference take_error() {
    PyObject *type, *error, *traceback;
    PyErr_Fetch(&type, &error, &traceback);
    PyErr_NormalizeException(&type, &error, &traceback);
    if (traceback) PyException_SetTraceback(error, traceback);
    Py_XDECREF(type);
    Py_XDECREF(traceback);
    return Reference(error);
}

inline void set_error(Reference error) {
    PyObject* type = Py_NewRef(reinterpret_cast<PyObject*>(Py_TYPE(error.get())));
    PyObject* traceback = PyException_GetTraceback(error.get());
    PyErr_Restore(type, error.release(), traceback);
}

[[noreturn]] NAGIO_RARE inline void throw_error() { throw Raised{take_error().release()}; }
[[noreturn]] inline void throw_error(Reference error) { throw Raised{error.release()}; }

// The result of one of Python's functions, which is null after an error.
inline Reference checked(PyObject* result) {
    if (!result) throw_error();
    return Reference(result);
}

inline Reference object_of(PyObject* object) { return borrowed(object ? object : Py_None); }
inline Reference object_of(const Reference& object) { return object_of(object.get()); }
inline Reference object_of(bool truth) { return borrowed(truth ? Py_True : Py_False); }
inline Reference object_of(long long number) { return checked(PyLong_FromLongLong(number)); }
inline Reference object_of(long number) { return object_of(static_cast<long long>(number)); }
inline Reference object_of(int number) { return object_of(static_cast<long long>(number)); }
inline Reference object_of(std::string_view text) {
    return checked(PyUnicode_DecodeUTF8(text.data(), size_of(text), "surrogateescape"));
}
inline Reference object_of(const char* text) { return object_of(std::string_view(text)); }

inline Reference bytes_of(std::string_view data) {
    return checked(PyBytes_FromStringAndSize(data.data(), size_of(data)));
}

// None stands for a negative number.
inline Reference count_or_none(std::int64_t count) {
    return count < 0 ? borrowed(Py_None) : object_of(count);
}

inline std::int64_t number_of(const Reference& object) {
    if (object.get() == Py_None) return -1;
    const long long number = PyLong_AsLongLong(object.get());
    if (number == -1 && PyErr_Occurred()) throw_error();
    return number;
}

inline bool is_true(const Reference& object) {
    const int truth = PyObject_IsTrue(object.get());
    if (truth < 0) throw_error();
    return truth;
}

// The content of a bytes object or a bytearray.
inline std::string_view content_of(PyObject* data) {
    if (PyBytes_Check(data)) return {PyBytes_AS_STRING(data), unsigned_size(Py_SIZE(data))};
    if (PyByteArray_Check(data)) return {PyByteArray_AS_STRING(data), unsigned_size(Py_SIZE(data))};
    PyErr_SetString(PyExc_TypeError, "bytes are due");
    throw_error();
}

// A string in UTF-8. `holder` is given whatever else keeps that alive.
inline std::string_view utf8_of(PyObject* text, Reference& holder) {
    if (PyUnicode_Check(text) && PyUnicode_IS_ASCII(text)) {
        const auto* data = static_cast<const char*>(PyUnicode_DATA(text));
        return {data, unsigned_size(PyUnicode_GET_LENGTH(text))};
    }
    holder = checked(PyUnicode_AsEncodedString(text, "utf-8", "surrogateescape"));
    return content_of(holder.get());
}

inline std::string string_of(PyObject* text) {
    Reference holder;
    return std::string(utf8_of(text, holder));
}

// An attribute's name, made once.
#define NAME(text)                                                    \
    ([] {                                                             \
        static PyObject* name = nullptr;                              \
        return name ? name : name = PyUnicode_InternFromString(text); \
    }())

inline Reference attribute(PyObject* object, PyObject* name) {
    return checked(PyObject_GetAttr(object, name));
}

inline Reference element(const Reference& sequence, Size index) {
    return checked(PySequence_GetItem(sequence.get(), index));
}

// Calls a function. Null means that an error is set.
template <class... Arguments>
PyObject* try_call(PyObject* function, const Arguments&... arguments) {
    const Reference owned[] = {Reference(), object_of(arguments)...};
    PyObject* objects[sizeof...(Arguments) + 1];
    for (std::size_t k = 0; k <= sizeof...(Arguments); ++k) objects[k] = owned[k].get();
    const std::size_t count = sizeof...(Arguments) | PY_VECTORCALL_ARGUMENTS_OFFSET;
    return PyObject_Vectorcall(function, objects + 1, count, nullptr);
}

template <class... Arguments>
Reference call(PyObject* function, const Arguments&... arguments) {
    return checked(try_call(function, arguments...));
}

template <class... Arguments>
Reference call_method(PyObject* object, PyObject* name, const Arguments&... arguments) {
    return call(attribute(object, name).get(), arguments...);
}

template <class... Parts>
Reference tuple_of(const Parts&... parts) {
    const Reference owned[] = {object_of(parts)...};
    Reference tuple = checked(PyTuple_New(sizeof...(Parts)));
    Size index = 0;
    for (const Reference& part : owned)
        PyTuple_SET_ITEM(tuple.get(), index++, Py_NewRef(part.get()));
    return tuple;
}

// Calls `use` with each thing that Python's `iterable` gives, until it returns false.
template <class Use>
bool for_each(PyObject* iterable, const Use& use) {
    const Reference iterator = checked(PyObject_GetIter(iterable));
    while (const Reference next{PyIter_Next(iterator.get())}) {
        if (!use(next.get())) return false;
    }
    if (PyErr_Occurred()) throw_error();
    return true;
}

// The module statements/hooks.py, which holds all that the core asks of Python.
inline PyObject* hooks = nullptr;

template <class... Arguments>
Reference call_hook(PyObject* name, const Arguments&... arguments) {
    return call_method(hooks, name, arguments...);
}

// Runs the body of a function that Python calls, and sets the error if it throws one.
template <class Body>
PyObject* guarded(const Body& body) noexcept {
    try {
        return body().release();
    } catch (const Raised& raised) {
        set_error(Reference(raised.error));
    } catch (const std::bad_alloc&) {
        PyErr_NoMemory();
    }
    return nullptr;
}

}  // namespace editor
