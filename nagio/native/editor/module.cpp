// The compiled editor of Fortran's I/O. It uses Python's own C interface, since a statement's whole
// budget is less than a call through a binding library costs.
#define PY_SSIZE_T_CLEAN
#include <memory>
#include <new>

#include "statements.hpp"

namespace editor {
namespace {

// The arrays of one block, and the place among their values.
class Block {
public:
    bool open(PyObject* arrays, Size done, bool writable) {
        const Size width = PyTuple_GET_SIZE(arrays);
        arrays_ = std::make_unique<Array[]>(static_cast<std::size_t>(width));
        for (Size k = 0; k < width; ++k) {
            if (!arrays_[k].open(PyTuple_GET_ITEM(arrays, k), writable)) return false;
            if (arrays_[k].size() != arrays_[0].size()) return false;
        }
        if (width) elements = std::make_unique<Elements>(arrays_.get(), width, done);
        return width > 0;
    }

    std::unique_ptr<Elements> elements;

private:
    std::unique_ptr<Array[]> arrays_;
};

// The bytes of a bytes object or a bytearray from `start` on. No Python code runs while we look.
bool look_at(PyObject* buffer, Size start, Records& records) {
    const bool is_bytes = PyBytes_Check(buffer);
    if (!is_bytes && !PyByteArray_Check(buffer)) return false;
    const char* data = is_bytes ? PyBytes_AS_STRING(buffer) : PyByteArray_AS_STRING(buffer);
    if (start < 0 || start > Py_SIZE(buffer)) return false;
    records.ahead = data + start, records.limit = data + Py_SIZE(buffer);
    return true;
}

const char* ascii_of(PyObject* text) {
    return PyUnicode_IS_ASCII(text) ? static_cast<const char*>(PyUnicode_DATA(text)) : nullptr;
}

PyObject* as_text(const char* data, Size size) {
    return PyUnicode_DecodeASCII(data, size, nullptr);
}

bool load(Control& control, PyObject* program, PyObject* state) {
    PyObject* loops;
    control.program = PyBytes_AS_STRING(program);
    if (!PyArg_ParseTuple(state, "nLnipppO!", &control.next, &control.used, &control.index,
                          &control.scale, &control.plus_sign, &control.blanks_are_zeros,
                          &control.decimal_comma, &PyTuple_Type, &loops)) {
        return false;
    }
    control.depth = static_cast<int>(std::min<Size>(PyTuple_GET_SIZE(loops), Control::DEEPEST));
    for (int k = 0; k < control.depth; ++k)
        control.loops[k] = PyLong_AsLongLong(PyTuple_GET_ITEM(loops, k));
    return !PyErr_Occurred();
}

PyObject* saved(const Control& control) {
    PyObject* loops = PyTuple_New(control.depth);
    for (int k = 0; loops && k < control.depth; ++k) {
        PyObject* count = PyLong_FromLongLong(control.loops[k]);
        PyTuple_SET_ITEM(loops, k, count);
        if (!count) Py_CLEAR(loops);
    }
    return Py_BuildValue("nLniiiiN", control.next, control.used, control.index, control.scale,
                         control.plus_sign, control.blanks_are_zeros, control.decimal_comma, loops);
}

// Returns (done, state, record, bytes taken from the buffer, records taken from it).
template <class Reader, class Save>
PyObject* read_block(Reader& reader, PyObject* record, PyObject* buffer, Size start,
                     PyObject* arrays, Size done, const Save& save) {
    Records& records = reader.records;
    Block block;
    Size taken = 0;
    if (ascii_of(record) && look_at(buffer, start, records) && block.open(arrays, done, true)) {
        records.text = ascii_of(record), records.length = PyUnicode_GET_LENGTH(record);
        const char* first = records.ahead;
        reader.fill(*block.elements);
        done = block.elements->done, taken = records.ahead - first;
    }
    PyObject* text = records.count ? as_text(records.text, records.length) : Py_NewRef(record);
    return Py_BuildValue("nNNnn", done, save(), text, taken, records.count);
}

PyObject* read_list(PyObject*, PyObject* arguments) {
    ListReader reader;
    PyObject *record, *buffer, *arrays;
    Size start, done;
    if (!PyArg_ParseTuple(arguments, "(npp)UOnO!n", &reader.index, &reader.after_comma,
                          &reader.decimal_comma, &record, &buffer, &start, &PyTuple_Type, &arrays,
                          &done)) {
        return nullptr;
    }
    return read_block(reader, record, buffer, start, arrays, done, [&] {
        return Py_BuildValue("nii", reader.index, reader.after_comma, reader.decimal_comma);
    });
}

PyObject* read_fields(PyObject*, PyObject* arguments) {
    FormatReader reader;
    PyObject *program, *state, *record, *buffer, *arrays;
    Size start, done;
    if (!PyArg_ParseTuple(arguments, "SO!UOnO!n", &program, &PyTuple_Type, &state, &record, &buffer,
                          &start, &PyTuple_Type, &arrays, &done) ||
        !load(reader.control, program, state)) {
        return nullptr;
    }
    return read_block(reader, record, buffer, start, arrays, done,
                      [&] { return saved(reader.control); });
}

// Returns (done, text).
PyObject* write_list(PyObject*, PyObject* arguments) {
    PyObject* arrays;
    Size done;
    if (!PyArg_ParseTuple(arguments, "O!n", &PyTuple_Type, &arrays, &done)) return nullptr;
    ListWriter writer;
    Block block;
    if (block.open(arrays, done, false)) {
        writer.put(*block.elements);
        done = block.elements->done;
    }
    return Py_BuildValue("nN", done, as_text(writer.text.data(), writer.text.size()));
}

// Returns (done, state, the finished records, the one in hand).
PyObject* write_fields(PyObject*, PyObject* arguments) {
    FormatWriter writer;
    PyObject *program, *state, *record, *arrays;
    Size done;
    if (!PyArg_ParseTuple(arguments, "SO!UO!n", &program, &PyTuple_Type, &state, &record,
                          &PyTuple_Type, &arrays, &done) ||
        !load(writer.control, program, state)) {
        return nullptr;
    }
    Block block;
    if (!ascii_of(record) || !block.open(arrays, done, false)) {
        return Py_BuildValue("nOsO", done, state, "", record);
    }
    writer.take_over(ascii_of(record), PyUnicode_GET_LENGTH(record));
    writer.put(*block.elements);
    Text& text = writer.text;
    return Py_BuildValue("nNNN", block.elements->done, saved(writer.control),
                         as_text(text.data(), writer.start),
                         as_text(text.data() + writer.start, text.size() - writer.start));
}

PyObject* wrong_arguments() { return PyErr_Format(PyExc_TypeError, "wrong arguments"); }

bool is_program(PyObject* program) { return program == Py_None || PyBytes_Check(program); }

// read(buffer, start, program, items) returns (the scalars, the bytes, the records), or None.
PyObject* read(PyObject*, PyObject* const* arguments, Size count) {
    Records records;
    if (count != 4 || !is_program(arguments[2]) || !PyTuple_Check(arguments[3]) ||
        !look_at(arguments[0], PyLong_AsSsize_t(arguments[1]), records)) {
        return wrong_arguments();
    }
    Size size = 0, passed = 0;
    PyObject* scalars =
        read_statement(records, arguments[2], arguments[3],
                       [&](Size bytes, Size lines) { return size = bytes, passed = lines, true; });
    if (!scalars) return PyErr_Occurred() ? nullptr : Py_NewRef(Py_None);
    return Py_BuildValue("Nnn", scalars, size, passed);
}

PyObject* attribute(PyObject* object, PyObject* name) {
    return object ? PyObject_GetAttr(object, name) : nullptr;
}

Size number_of(PyObject* object, PyObject* name) {
    const Reference number(attribute(object, name));
    return number.get() ? PyLong_AsSsize_t(number.get()) : -1;
}

bool set_number(PyObject* object, PyObject* name, Size value) {
    const Reference number(PyLong_FromSsize_t(value));
    return number.get() && PyObject_SetAttr(object, name, number.get()) == 0;
}

PyObject* read_if_quick(PyObject* manager, PyObject* unit, PyObject* program, PyObject* items) {
    constexpr Size READS_TEXT = 1, READS_BYTES = 2;  // as in statements/quick.py
    const Reference table(attribute(manager, names.table));
    const Reference units(attribute(table.get(), names.by_unit));
    if (!units.get() || !PyDict_CheckExact(units.get()) || !PyIndex_Check(unit)) return nullptr;
    const Reference connection(Py_XNewRef(PyDict_GetItemWithError(units.get(), unit)));
    const Size wanted = program == Py_None ? READS_BYTES : READS_TEXT;
    if (number_of(connection.get(), names.quick) != wanted) return nullptr;
    const Reference intake(attribute(connection.get(), names.intake));
    const Reference place(attribute(connection.get(), names.place));
    const Reference data(attribute(intake.get(), names.data));
    const Size index = number_of(intake.get(), names.index);
    const Size passed = number_of(place.get(), names.passed);
    Records records;
    if (!data.get() || passed < 0 || !look_at(data.get(), index, records)) return nullptr;
    return read_statement(records, program, items, [&](Size bytes, Size lines) {
        return set_number(intake.get(), names.index, index + bytes) &&
               set_number(place.get(), names.passed, passed + lines);
    });
}

// read_unit(manager, unit, fmt, programs, items) does a whole READ from what a unit holds, or
// returns NotImplemented. It needs no lock: no other thread runs between its look at the unit's
// `quick`, which every other job clears first, and its moving the unit.
PyObject* read_unit(PyObject*, PyObject* const* arguments, Size count) {
    if (count != 5 || !PyDict_Check(arguments[3]) || !PyTuple_Check(arguments[4]))
        return wrong_arguments();
    PyObject *fmt = arguments[2], *scalars = nullptr;
    PyObject* program =
        PyUnicode_CheckExact(fmt) ? PyDict_GetItemWithError(arguments[3], fmt) : fmt;
    if (program && (fmt == Py_None || (program != fmt && PyBytes_Check(program)))) {
        scalars = read_if_quick(arguments[0], arguments[1], program, arguments[4]);
    }
    if (scalars || (PyErr_Occurred() && PyErr_ExceptionMatches(PyExc_MemoryError))) return scalars;
    PyErr_Clear();  // Python's path will meet the fault again, and name it
    Py_RETURN_NOTIMPLEMENTED;
}

// write(program, items) returns (the bytes, the records), or None.
PyObject* write(PyObject*, PyObject* const* arguments, Size count) {
    if (count != 2 || !is_program(arguments[0]) || !PyTuple_Check(arguments[1]))
        return wrong_arguments();
    if (arguments[0] == Py_None) {
        RecordWriter writer;
        return write_items(writer, arguments[1]);
    }
    if (PyBytes_GET_SIZE(arguments[0]) == 0) {
        ListWriter writer;
        return write_items(writer, arguments[1]);
    }
    FormatWriter writer;
    writer.control.program = PyBytes_AS_STRING(arguments[0]);
    return write_items(writer, arguments[1]);
}

template <auto function, class... Arguments>
PyObject* guarded(PyObject* module, Arguments... arguments) {
    try {
        return function(module, arguments...);
    } catch (const std::bad_alloc&) {
        return PyErr_NoMemory();
    }
}

template <auto function>
PyMethodDef plain(const char* name) {
    return {name, guarded<function, PyObject*>, METH_VARARGS, nullptr};
}

template <auto function>
PyMethodDef fast(const char* name) {
    const auto any = reinterpret_cast<void (*)()>(guarded<function, PyObject* const*, Size>);
    return {name, reinterpret_cast<PyCFunction>(any), METH_FASTCALL, nullptr};
}

PyMethodDef methods[] = {
    fast<read>("read"),
    fast<read_unit>("read_unit"),
    fast<write>("write"),
    plain<read_list>("read_list"),
    plain<read_fields>("read_fields"),
    plain<write_list>("write_list"),
    plain<write_fields>("write_fields"),
    {},
};

PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_editor", nullptr, -1, methods};

}  // namespace
}  // namespace editor

PyMODINIT_FUNC PyInit__editor() {
    using namespace editor;
    const Reference numpy(PyImport_ImportModule("numpy"));
    if (!numpy.get() || !(array_type = PyObject_GetAttrString(numpy.get(), "ndarray")) ||
        !(number_type = PyObject_GetAttrString(numpy.get(), "number"))) {
        return nullptr;
    }
    const auto name = PyUnicode_InternFromString;
    names = {name("base"), name("_table"), name("by_unit"), name("quick"), name("intake"),
             name("data"), name("index"),  name("place"),   name("passed")};
    if (PyErr_Occurred()) return nullptr;
    return PyModule_Create(&definition);
}
