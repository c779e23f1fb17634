// Walks through the Python objects of a `Namelist` for its WRITE. Any that is not a usual one is
// left to `assignments` in namelists/writing.py.
#pragma once

#include "../namelists/writing.hpp"
#include "scalars.hpp"

namespace editor {

class ObjectWriter {
public:
    explicit ObjectWriter(NamelistWriter& writer) : writer_(writer) {}

    // Those in a dict, whose keys are their names.
    void components(const std::string& prefix, const Reference& dict, int depth = 0) {
        for_each(dict.get(), [&](PyObject* key) {
            const Reference value = checked(PyObject_GetItem(dict.get(), key));
            const std::string name =
                prefix + in_upper_case(string_of(checked(PyObject_Str(key)).get()));
            if (depth > DEEPEST || !usual(name, value, depth)) any(name, value);
            return true;
        });
    }

private:
    static constexpr int DEEPEST = 32;

    auto adder() {
        return [this](const Item& item) { return writer_.add(item), true; };
    }

    // False, with nothing written, if the value is not one of the usual ones.
    bool usual(const std::string& name, const Reference& value, int depth) {
        PyObject* object = value.get();
        if (is_array(object)) {
            ArrayView view;
            if (!view.open(object, false)) return structured(name, value);
            if (view.size())
                writer_.open(name), view.transfer(view.whole(), adder()), writer_.close();
            return true;
        }
        if (give_scalar(object, false, [&](const Item& item) {
                writer_.open(name), writer_.add(item), writer_.close();
            }))
            return true;
        const bool is_list = PyList_CheckExact(object) && Py_SIZE(object);
        Reference parts = components_of(is_list ? element(value, 0) : value);
        if (parts.get() == Py_None) return false;
        if (!is_list) return components(name + "%", parts, depth + 1), true;
        for (Size k = 0; k < Py_SIZE(object); ++k) {
            if ((parts = components_of(element(value, k))).get() != Py_None)
                components(subscripted(name, k), parts, depth + 1);
        }
        return true;
    }

    // A dict, or None.
    static Reference components_of(const Reference& value) {
        return PyDict_CheckExact(value.get()) ? value : call_hook(NAME("components_of"), value);
    }

    static std::string subscripted(const std::string& name, Size index) {
        return name + "(" + std::to_string(index + 1) + ")%";
    }

    // An array of one dimension, whose fields are of Fortran's own types.
    bool structured(const std::string& name, const Reference& array) {
        const Reference names =
            attribute(attribute(array.get(), NAME("dtype")).get(), NAME("names"));
        if (!PyTuple_Check(names.get()) || number_of(attribute(array.get(), NAME("ndim"))) != 1)
            return false;
        std::vector<ArrayView> fields(unsigned_size(Py_SIZE(names.get())));
        std::vector<std::string> labels;
        for (ArrayView& field : fields) {
            const Reference label = element(names, static_cast<Size>(labels.size()));
            if (!field.open(checked(PyObject_GetItem(array.get(), label.get())).get(), false) ||
                !field.size())
                return false;
            labels.push_back(in_upper_case(string_of(label.get())));
        }
        for (Size row = 0; !fields.empty() && row < fields[0].extent(0); ++row) {
            for (std::size_t k = 0; k < fields.size(); ++k) {
                const ArrayView& field = fields[k];
                Section section(field.first.address + row * field.stride(0));
                for (int axis = 1; axis < field.rank(); ++axis)
                    section.add(field.extent(axis), field.stride(axis));
                writer_.open(subscripted(name, row) + labels[k]), field.transfer(section, adder()),
                    writer_.close();
            }
        }
        return true;
    }

    void any(const std::string& name, const Reference& value) {
        for_each(call_hook(NAME("assignments_of"), name, value).get(), [&](PyObject* assignment) {
            writer_.open(string_of(PyTuple_GET_ITEM(assignment, 0)));
            return give_value(PyTuple_GET_ITEM(assignment, 1), false, adder()), writer_.close(),
                   true;
        });
    }

    NamelistWriter& writer_;
};

}  // namespace editor
