// NumPy's arrays and scalars as items, through the buffer protocol.
#pragma once

#include <cfloat>

#include "../editing/binary.hpp"
#include "../namelists/designators.hpp"

namespace editor {

// The types and the variables that statements/hooks.py names, which `install` sets.
inline struct {
    PyTypeObject *array, *generic, *character, *block, *stored_block, *namelist, *indexed, *manager;
    PyObject *scalar_codes, *default_manager, *entered_scope, *active_scopes, *outermost_table,
        *outermost_units, *programs;
} python;

constexpr int LONG_DOUBLE = LDBL_MANT_DIG == 64 ? 10 : LDBL_MANT_DIG == 113 ? 16 : 8;

inline bool is_array(PyObject* object) { return Py_TYPE(object) == python.array; }

// Sets the type and the kind from a code of the struct module. `item.size` is known already.
inline bool take_code(const char* code, Item& item) {
    const bool is_complex = *code == 'Z';
    for (code += is_complex; *code >= '0' && *code <= '9';) ++code;
    if (!*code || code[1]) return false;
    item.kind =
        static_cast<int>(std::min<Size>(item.size, 16 + 16 * is_complex)) / (1 + is_complex);
    if (std::strchr("dfeg", *code)) {
        item.type = is_complex ? Type::COMPLEX : Type::REAL;
        // On Windows NumPy's longdouble is a double, though mingw-w64's own is longer.
        if (*code == 'g' && item.kind != 8) item.kind = LONG_DOUBLE;
        return item.kind != 10 || item.size % 16 == 0;
    }
    if (*code == 's' || *code == 'w')
        return item.type = Type::CHARACTER, item.kind = *code == 's' ? NUMPY_BYTES : NUMPY_UNICODE,
               true;
    item.type = *code == '?'                  ? Type::LOGICAL
                : std::strchr("bhilq", *code) ? Type::INTEGER
                                              : Type::UNSIGNED;
    return std::strchr("?bhilqBHILQ", *code);
}

class ArrayView {
public:
    Item first{};

    ArrayView() {}
    ArrayView(const ArrayView&) = delete;
    ~ArrayView() {
        if (is_open_) PyBuffer_Release(&view_);
    }

    // False if its type is none of Fortran's, or it is read-only. No Python error is left then.
    bool open(PyObject* object, bool writable) {
        if (PyObject_GetBuffer(object, &view_, writable ? PyBUF_RECORDS : PyBUF_RECORDS_RO) < 0)
            return PyErr_Clear(), false;
        is_open_ = true, is_written_ = writable;
        const char* code = view_.format;
        is_swapped_ = *code == '>' || *code == '!';
        first.address = static_cast<char*>(view_.buf), first.size = view_.itemsize;
        return take_code(code + (is_swapped_ || *code == '<' || *code == '=' || *code == '^'),
                         first);
    }

    // For an array that Python has checked.
    void open_checked(PyObject* object, bool writable) {
        if (!open(object, writable)) throw_error(call_hook(NAME("unusable_array"), object));
    }

    int rank() const { return view_.ndim; }
    Size extent(int axis) const { return view_.shape[axis]; }
    Size stride(int axis) const { return view_.strides[axis]; }

    Size size() const {
        Size count = 1;
        for (int axis = 0; axis < rank(); ++axis) count *= extent(axis);
        return count;
    }

    Section whole() const {
        Section section(first.address);
        for (int axis = 0; axis < rank(); ++axis) section.add(extent(axis), stride(axis));
        return section;
    }

    // Gives `use` the section as items, until it returns false.
    template <class Use>
    NAGIO_INLINE bool transfer(const Section& section, const Use& use) const {
        return section.for_each_run([&](char* address, Size count, Size stride) {
            return transfer(address, count, stride, use);
        });
    }

    template <class Use>
    NAGIO_INLINE bool transfer(char* address, Size count, Size stride, const Use& use) const {
        if (!is_swapped_)
            return use(Item{first.type, first.kind, address, first.size, count, stride});
        return transfer_swapped(address, count, stride, use);
    }

private:
    // An array in the other byte order goes through a copy, a piece at a time.
    template <class Use>
    bool transfer_swapped(char* address, Size count, Size stride, const Use& use) const {
        const Size size = first.size, unit = first.kind == NUMPY_UNICODE ? 4 : swapped_size(first);
        Buffer copy;
        for (Size piece; count; count -= piece, address += piece * stride) {
            piece = std::min<Size>(count, 4096), copy.resize(0);
            for (Size k = 0; k < piece; ++k) copy.add(address + k * stride, size);
            swap_bytes(copy.data(), copy.size(), unit);
            const bool goes_on = use(Item{first.type, first.kind, copy.data(), size, piece, size});
            swap_bytes(copy.data(), copy.size(), unit);
            for (Size k = 0; is_written_ && k < piece; ++k)
                copy_bytes(address + k * stride, copy.data() + k * size, size);
            if (!goes_on) return false;
        }
        return true;
    }

    Py_buffer view_;
    bool is_open_ = false, is_written_ = false, is_swapped_ = false;
};

// The arrays of a `Block`, each of which gives an element in turn.
class BlockView {
public:
    BlockView(PyObject* block, bool writable)
        : arrays_(attribute(block, NAME("arrays"))),
          views_(unsigned_size(PyTuple_Size(arrays_.get()))) {
        Size index = 0;
        for (ArrayView& view : views_)
            view.open_checked(PyTuple_GET_ITEM(arrays_.get(), index++), writable);
    }

    const std::vector<ArrayView>& views() const { return views_; }

    template <class Use>
    bool transfer(const Use& use) const {
        if (views_.size() < 2) return views_.empty() || views_[0].transfer(views_[0].whole(), use);
        std::vector<Section> sections;
        for (const ArrayView& view : views_) sections.push_back(view.whole());
        for (Size row = 0, rows = views_[0].size(); row < rows; ++row) {
            for (std::size_t k = 0; k < views_.size(); ++k) {
                if (!views_[k].transfer(sections[k].at(row), 1, 0, use)) return false;
            }
        }
        return true;
    }

private:
    Reference arrays_;
    std::vector<ArrayView> views_;
};

// The values of a `StoredBlock`, which are of any kind that gfortran has.
class StoredView {
public:
    explicit StoredView(PyObject* block) {
        data_.open_checked(attribute(block, NAME("data")).get(), true);
        is_filled_.open_checked(attribute(block, NAME("is_filled")).get(), true);
        const Reference facts = attribute(block, NAME("item"));
        const auto fact = [&](Size index) {
            return static_cast<Size>(number_of(element(facts, index)));
        };
        all = {static_cast<Type>(fact(0)),
               static_cast<int>(fact(1)),
               data_.first.address,
               fact(2),
               fact(3),
               fact(2)};
    }

    // For a READ of text. `stored` counts the values that were not null.
    template <class Use, class Count>
    bool fill(const Use& use, const Count& stored) const {
        for (Size k = 0; k < all.count; ++k) {
            const Size before = stored();
            if (!use(Item{all.type, all.kind, all.address + k * all.size, all.size})) return false;
            is_filled_.first.address[k] = stored() != before;
        }
        return true;
    }

    Item all{};

private:
    ArrayView data_, is_filled_;
};

}  // namespace editor
