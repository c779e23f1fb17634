// Python's scalars as items: those that a WRITE is given, and those that a READ makes.
#pragma once

#include "arrays.hpp"

namespace editor {

// The place into which a READ puts one value, and the object that it then becomes.
class InputScalar {
public:
    Item item{};

    // From a scalar or its type. False unless it is one of the usual ones.
    NAGIO_INLINE bool open(PyObject* given, bool is_unformatted) {
        const bool is_type = PyType_CheckExact(given);
        type_ = is_type ? reinterpret_cast<PyTypeObject*>(given) : Py_TYPE(given);
        if (type_ == &PyFloat_Type) return set(Type::REAL, 8, 8);
        // A Python int is a default integer in a file, but its text may have any 64-bit value.
        if (type_ == &PyLong_Type) return set(Type::INTEGER, 4, is_unformatted ? 4 : 8);
        if (type_ == &PyBool_Type) return set(Type::LOGICAL, 4, 4);
        if (type_ == &PyComplex_Type) return set(Type::COMPLEX, 8, 16);
        if (type_ == python.character && !is_type)
            return open_string(PyUnicode_GET_LENGTH(given), nullptr);
        if (type_ == &PyUnicode_Type)
            return open_string(-1, is_type || !is_unformatted ? nullptr : given);
        PyObject* code = PyDict_GetItem(python.scalar_codes, reinterpret_cast<PyObject*>(type_));
        if (!code) return false;
        item.address = bytes_, item.size = PyLong_AsSsize_t(PyTuple_GET_ITEM(code, 1));
        return take_code(PyBytes_AS_STRING(PyTuple_GET_ITEM(code, 0)), item);
    }

    // From a `Kind`, and the value that is there now. Its `make` then finishes the object.
    void open_kind(PyObject* kind, PyObject* old, bool is_unformatted) {
        const Reference make = attribute(kind, NAME("make"));
        if (attribute(kind, NAME("type")).get() != reinterpret_cast<PyObject*>(&PyUnicode_Type)) {
            if (!open(make.get(), is_unformatted))
                throw_error(call_hook(NAME("unusable_array"), make));
            return;
        }
        type_ = &PyUnicode_Type;
        open_string(number_of(attribute(kind, NAME("length"))),
                    is_unformatted && old && PyUnicode_Check(old) ? old : nullptr);
    }

    NAGIO_INLINE Reference object() const {
        if (type_ == &PyFloat_Type) return checked(PyFloat_FromDouble(load<double>(bytes_)));
        if (type_ == &PyLong_Type) return object_of(load_integer(item, bytes_));
        if (item.type == Type::CHARACTER) return string();
        PyObject* type = reinterpret_cast<PyObject*>(type_);
        if (item.kind > 8 || (item.type == Type::REAL && item.kind == 2))
            return call_hook(NAME("from_bytes"), type,
                             bytes_of({bytes_, unsigned_size(item.size)}));
        const Reference plain = plain_object();
        return Py_TYPE(plain.get()) == type_ ? plain : call(type, plain);
    }

private:
    NAGIO_INLINE bool set(Type type, int kind, Size size) {
        return item = {type, kind, bytes_, size}, true;
    }

    // An unformatted READ into a str takes as many bytes as that has now.
    bool open_string(Size length, PyObject* old) {
        Reference holder;
        string_.length = length,
        string_.stored_size = length < 0 && old ? size_of(utf8_of(old, holder)) : length;
        return item = {Type::CHARACTER, NEW_STRING, reinterpret_cast<char*>(&string_), 0}, true;
    }

    double part(Size offset) const {
        return item.kind == 8 ? load<double>(bytes_ + offset) : load<float>(bytes_ + offset);
    }

    Reference plain_object() const {
        if (item.type == Type::LOGICAL) return object_of(load_logical(bytes_, item.size));
        if (item.type == Type::REAL) return checked(PyFloat_FromDouble(part(0)));
        if (item.type == Type::COMPLEX)
            return checked(PyComplex_FromDoubles(part(0), part(item.kind)));
        return is_narrow(item) ? object_of(load_integer(item, bytes_))
                               : checked(PyLong_FromUnsignedLongLong(load<std::uint64_t>(bytes_)));
    }

    Reference string() const {
        if (type_ == &PyUnicode_Type) return object_of(string_.text);
        const Text whole{string_.text, count_characters(string_.text)},
            text = whole.cut(string_.length);
        const Reference padded =
            whole.columns == string_.length
                ? object_of(text.bytes)
                : object_of(std::string(text.bytes)
                                .append(unsigned_size(string_.length - text.columns), ' '));
        return checked(PyUnicode_Type.tp_new(type_, tuple_of(padded).get(), nullptr));
    }

    PyTypeObject* type_;
    char bytes_[32] = {};
    NewString string_;
};

// Gives `use` the value as an item, if it is a scalar. Returns whether it is one.
template <class Use>
NAGIO_INLINE bool give_scalar(PyObject* value, bool is_unformatted, const Use& use) {
    char bytes[16];
    const auto give = [&](Type type, int kind, Size size) {
        return use(Item{type, kind, bytes, size}), true;
    };
    const auto give_text = [&](std::string_view text) {
        return use(Item{Type::CHARACTER, UTF8, const_cast<char*>(text.data()), size_of(text)}),
               true;
    };
    if (PyFloat_CheckExact(value))
        return store(bytes, PyFloat_AS_DOUBLE(value)), give(Type::REAL, 8, 8);
    if (PyBool_Check(value))
        return store_integer(bytes, 4, value == Py_True), give(Type::LOGICAL, 4, 4);
    if (PyLong_Check(value)) {
        int overflow;
        const long long number = PyLong_AsLongLongAndOverflow(value, &overflow);
        const int kind = overflow ? 16 : number == static_cast<std::int32_t>(number) ? 4 : 8;
        if (kind > 4 && is_unformatted) throw_error(call_hook(NAME("fault"), "wide integer"));
        if (!overflow) return store_integer(bytes, kind, number), give(Type::INTEGER, kind, kind);
        const Reference data = call_hook(NAME("bytes_of_huge"), value);
        std::memcpy(bytes, content_of(data.get()).data(), sizeof bytes);
        return give(overflow > 0 ? Type::UNSIGNED : Type::INTEGER, 16, 16);
    }
    if (PyUnicode_Check(value)) {
        Reference holder;
        const bool is_fixed = is_unformatted && PyObject_TypeCheck(value, python.character);
        if (PyUnicode_IS_ASCII(value)) return give_text(utf8_of(value, holder));
        holder = call_hook(NAME("encoded"), value,
                           count_or_none(is_fixed ? PyUnicode_GET_LENGTH(value) : -1));
        return give_text(content_of(holder.get()));
    }
    if (PyFloat_Check(value)) return store(bytes, PyFloat_AS_DOUBLE(value)), give(Type::REAL, 8, 8);
    if (PyComplex_Check(value))
        return store(bytes, PyComplex_AsCComplex(value)), give(Type::COMPLEX, 8, 16);
    if (PyBytes_Check(value)) return give_text(content_of(value));
    ArrayView view;
    const bool is_number =
        PyObject_TypeCheck(value, python.generic) && view.open(value, false) && !view.rank();
    return is_number && (use(view.first), true);
}

// Gives `use` the items of a WRITE's value, of whatever kind that is, until it returns false.
template <class Use>
bool give_value(PyObject* value, bool is_unformatted, const Use& use, bool is_checked = false) {
    bool goes_on = true;
    if (give_scalar(value, is_unformatted, [&](const Item& item) { goes_on = use(item); }))
        return goes_on;
    if (ArrayView view; is_array(value) && view.open(value, false))
        return view.transfer(view.whole(), use);
    if (Py_TYPE(value) == python.block) return BlockView(value, false).transfer(use);
    if (Py_TYPE(value) == python.stored_block) return use(StoredView(value).all);
    if (is_checked) throw_error(call_hook(NAME("unusable_array"), value));
    const bool is_sequence = PyList_CheckExact(value) || PyTuple_CheckExact(value);
    const Reference parts =
        is_sequence ? borrowed(value) : call_hook(NAME("output_values"), tuple_of(value));
    if (Py_EnterRecursiveCall(" in the items of a WRITE")) throw_error();
    const struct Leave {
        ~Leave() { Py_LeaveRecursiveCall(); }
    } leave;
    return for_each(parts.get(), [&](PyObject* part) {
        return give_value(part, is_unformatted, use, !is_sequence);
    });
}

// Gives `use` the items of one `Target` of a READ. `stored` counts the values that were not null.
template <class Use, class Count>
bool fill_target(PyObject* target, bool is_unformatted, const Use& use, const Count& stored) {
    if (!PyTuple_Check(target)) return BlockView(target, true).transfer(use);
    PyObject *kind = PyTuple_GET_ITEM(target, 0), *container = PyTuple_GET_ITEM(target, 1),
             *key = PyTuple_GET_ITEM(target, 2);
    const Reference old = is_unformatted ? checked(PyObject_GetItem(container, key)) : Reference();
    InputScalar scalar;
    scalar.open_kind(kind, old.get(), is_unformatted);
    const Size before = stored();
    const bool goes_on = use(scalar.item);
    if (stored() == before) return goes_on;
    const Reference value = scalar.item.type == Type::CHARACTER
                                ? call_method(kind, NAME("make"), scalar.object())
                                : scalar.object();
    if (PyObject_SetItem(container, key, value.get()) < 0) throw_error();
    return goes_on;
}

}  // namespace editor
