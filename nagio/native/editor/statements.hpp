// Whole small statements, straight from their Python items. Each does all of one, or declines.
#pragma once

#include <type_traits>

#include "reading.hpp"
#include "unformatted.hpp"
#include "writing.hpp"

namespace editor {

constexpr Size MOST_SCALARS = 64;

inline PyObject* array_type = nullptr;   // numpy.ndarray
inline PyObject* number_type = nullptr;  // numpy.number

// Attribute names, made once.
inline struct {
    PyObject *base, *table, *by_unit, *quick, *intake, *data, *index, *place, *passed;
} names;

// An owned reference.
class Reference {
public:
    explicit Reference(PyObject* object = nullptr) : object_(object) {}
    Reference(const Reference&) = delete;
    Reference& operator=(const Reference&) = delete;
    ~Reference() { Py_XDECREF(object_); }

    PyObject* get() const { return object_; }

private:
    PyObject* object_;
};

inline bool is_array(PyObject* item) {
    return reinterpret_cast<PyObject*>(Py_TYPE(item)) == array_type;
}

// Whether what is read into the array outlives the statement. If not, Python has a warning to give.
inline bool is_kept(PyObject* array) {
    if (Py_REFCNT(array) > 1) return true;
    const Reference base(PyObject_GetAttr(array, names.base));
    if (!base.get()) PyErr_Clear();
    return base.get() && base.get() != Py_None && Py_REFCNT(base.get()) > 2;
}

inline bool is_of(PyObject* item, PyTypeObject& type) {
    return item == reinterpret_cast<PyObject*>(&type) || Py_TYPE(item) == &type;
}

// Returns the scalars as `read` does, or null, with no error set, to decline. `commit` moves the
// unit, before any allocation that could let the garbage collector, and so another thread, run.
template <class Reader, class Commit>
PyObject* read_items(Reader& reader, PyObject* items, const Commit& commit) {
    constexpr Type INTEGER = std::is_same_v<Reader, RecordReader> ? Type::INT32 : Type::INT64;
    struct {
        Parsed value;
        bool is_real;
    } scalars[MOST_SCALARS];
    Size count = 0;
    // A faulty item must be refused before anything is read.
    for (Size k = 0; k < PyTuple_GET_SIZE(items); ++k) {
        PyObject* item = PyTuple_GET_ITEM(items, k);
        if (is_of(item, PyFloat_Type) || is_of(item, PyLong_Type)) {
            if (++count > MOST_SCALARS) return nullptr;
        } else if (!is_array(item) || !is_kept(item) || (k && !Array().open(item, true))) {
            return nullptr;
        }
    }
    count = 0;
    for (Size k = 0; k < PyTuple_GET_SIZE(items); ++k) {
        PyObject* item = PyTuple_GET_ITEM(items, k);
        if (is_array(item)) {
            Array array;
            if (!array.open(item, true)) return nullptr;
            Elements elements(&array, 1, 0);
            if (!reader.fill(elements)) return nullptr;
            continue;
        }
        auto& [value, is_real] = scalars[count++];
        is_real = is_of(item, PyFloat_Type);
        Scalar scalar(is_real ? Type::DOUBLE : INTEGER);
        if (!reader.fill(scalar)) return nullptr;
        if (is_real) {
            value.real = scalar.cell().real();
        } else {
            value.integer = scalar.cell().integer();
        }
    }
    if (!reader.finish() || !commit()) return nullptr;
    const auto object = [&](Size k) {
        const auto& [value, is_real] = scalars[k];
        return is_real ? PyFloat_FromDouble(value.real) : PyLong_FromLongLong(value.integer);
    };
    if (count < 2) return count ? object(0) : Py_NewRef(Py_None);
    PyObject* tuple = PyTuple_New(count);
    for (Size k = 0; tuple && k < count; ++k) {
        PyObject* scalar = object(k);
        PyTuple_SET_ITEM(tuple, k, scalar);
        if (!scalar) Py_CLEAR(tuple);
    }
    return tuple;
}

// One READ at the start of `records`. The program is empty if it is list-directed, and None if it
// is unformatted. commit(bytes, records) hears how much it took.
template <class Commit>
PyObject* read_statement(Records records, PyObject* program, PyObject* items,
                         const Commit& commit) {
    const char* first = records.ahead;
    if (program == Py_None) {
        RecordReader reader;
        if (!reader.open(first, records.limit)) return nullptr;
        return read_items(reader, items, [&] { return commit(reader.end() - first, 1); });
    }
    if (!records.next()) return nullptr;
    const auto run = [&](auto& reader) {
        reader.records = records;
        return read_items(reader, items, [&] {
            return commit(reader.records.ahead - first, reader.records.count);
        });
    };
    if (PyBytes_GET_SIZE(program) == 0) {
        ListReader reader;
        return run(reader);
    }
    FormatReader reader;
    reader.control.program = PyBytes_AS_STRING(program);
    return run(reader);
}

template <class Writer>
bool write_item(Writer& writer, PyObject* item) {
    if (PyFloat_Check(item)) {
        Scalar scalar(Type::DOUBLE);
        scalar.cell().set(PyFloat_AS_DOUBLE(item));
        return writer.put(scalar);
    }
    if (PyLong_CheckExact(item)) {
        int overflow;
        const long long value = PyLong_AsLongLongAndOverflow(item, &overflow);
        const bool is_small = value >= INT32_MIN && value <= INT32_MAX;
        if (overflow || (!is_small && std::is_same_v<Writer, RecordWriter>)) return false;
        Scalar scalar(is_small ? Type::INT32 : Type::INT64);
        Parsed parsed;
        parsed.integer = value;
        store(scalar.cell(), parsed);
        return writer.put(scalar);
    }
    if (PyUnicode_Check(item)) {
        if (!PyUnicode_IS_ASCII(item)) return false;
        const char* string = static_cast<const char*>(PyUnicode_DATA(item));
        const Size length = PyUnicode_GET_LENGTH(item);
        return !std::memchr(string, '\n', static_cast<std::size_t>(length)) &&
               writer.put_string(string, length);
    }
    const bool is_number =
        PyType_IsSubtype(Py_TYPE(item), reinterpret_cast<PyTypeObject*>(number_type));
    Array array;
    if (!(is_array(item) || is_number) || !array.open(item, false) || array.size() > 4096)
        return false;
    Elements elements(&array, 1, 0);
    return writer.put(elements);
}

// Returns the bytes and the number of records, or None to decline.
template <class Writer>
PyObject* write_items(Writer& writer, PyObject* items) {
    for (Size k = 0; k < PyTuple_GET_SIZE(items); ++k) {
        if (!write_item(writer, PyTuple_GET_ITEM(items, k))) Py_RETURN_NONE;
    }
    if (!writer.finish()) Py_RETURN_NONE;
    const Reference data(PyBytes_FromStringAndSize(writer.text.data(), writer.text.size()));
    const Reference records(PyLong_FromSsize_t(writer.records));
    return data.get() && records.get() ? PyTuple_Pack(2, data.get(), records.get()) : nullptr;
}

}  // namespace editor
