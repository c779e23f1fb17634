// Steps through the caller's numbers: one scalar, or arrays that each give an element in turn.
#pragma once

#include <Python.h>

#include <cstdint>
#include <cstring>
#include <vector>

namespace editor {

using Size = Py_ssize_t;

enum class Type { DOUBLE, SINGLE, INT64, INT32 };

inline bool is_real(Type type) { return type == Type::DOUBLE || type == Type::SINGLE; }
inline Size size_of(Type type) { return type == Type::DOUBLE || type == Type::INT64 ? 8 : 4; }

// The place of one number, which need not be aligned.
struct Cell {
    char* address;
    Type type;

    template <class Number>
    Number get() const {
        Number number;
        std::memcpy(&number, address, sizeof number);
        return number;
    }
    template <class Number>
    void set(Number number) const {
        std::memcpy(address, &number, sizeof number);
    }
    double real() const { return type == Type::DOUBLE ? get<double>() : get<float>(); }
    std::int64_t integer() const {
        return type == Type::INT64 ? get<std::int64_t>() : get<std::int32_t>();
    }
};

// Evenly spaced numbers of one type.
struct Stretch {
    Cell first{};
    Size stride = 0, count = 0;
};

// One array, by columns.
class Array {
public:
    static constexpr int MOST_DIMENSIONS = 8;

    Array() = default;
    Array(const Array&) = delete;
    Array& operator=(const Array&) = delete;
    ~Array() {
        if (view_.obj) PyBuffer_Release(&view_);
    }

    // False if it is not an array of a plain type. No Python error is left then.
    bool open(PyObject* object, bool writable) {
        if (PyObject_GetBuffer(object, &view_, writable ? PyBUF_RECORDS : PyBUF_RECORDS_RO) < 0) {
            view_.obj = nullptr;
            PyErr_Clear();
            return false;
        }
        const char* code = view_.format + (view_.format[0] == '=');
        if (view_.ndim > MOST_DIMENSIONS || !code[0] || code[1]) return false;
        if (*code == 'd' || *code == 'f') {
            cell_.type = *code == 'd' ? Type::DOUBLE : Type::SINGLE;
        } else if (*code == 'i' || *code == 'l' || *code == 'q') {
            cell_.type = view_.itemsize == 8 ? Type::INT64 : Type::INT32;
        } else {
            return false;
        }
        go_to(0);
        return view_.itemsize == size_of(cell_.type);
    }

    Size size() const { return view_.len / view_.itemsize; }
    Cell cell() const { return cell_; }

    void go_to(Size index) {
        cell_.address = static_cast<char*>(view_.buf);
        for (int axis = 0; axis < view_.ndim && view_.len; ++axis) {
            index_[axis] = index % view_.shape[axis];
            index /= view_.shape[axis];
            cell_.address += index_[axis] * view_.strides[axis];
        }
    }

    // The elements from here along the first axis, less the last, at which `next` must carry.
    Stretch stretch() const {
        return view_.ndim ? Stretch{cell_, view_.strides[0], view_.shape[0] - index_[0] - 1}
                          : Stretch{};
    }
    void pass(Size count) { index_[0] += count, cell_.address += count * view_.strides[0]; }

    // After the last element comes the first.
    void next() {
        for (int axis = 0; axis < view_.ndim; ++axis) {
            if (++index_[axis] < view_.shape[axis]) {
                cell_.address += view_.strides[axis];
                return;
            }
            cell_.address -= (index_[axis] - 1) * view_.strides[axis];
            index_[axis] = 0;
        }
    }

private:
    Py_buffer view_{};
    Size index_[MOST_DIMENSIONS] = {};
    Cell cell_{};
};

// The values of some arrays of one size, from the one numbered `done` on.
class Elements {
public:
    Elements(Array* arrays, Size width, Size done)
        : done(done),
          arrays_(arrays),
          width_(width),
          count_(width * arrays->size()),
          turn_(done % width) {
        for (Size k = 0; done && k < width; ++k) arrays[k].go_to(done / width + (k < turn_));
    }

    bool any() const { return done < count_; }
    Cell cell() const { return arrays_[turn_].cell(); }
    void next() {
        arrays_[turn_].next();
        ++done;
        if (++turn_ == width_) turn_ = 0;
    }

    Stretch stretch() const { return width_ == 1 ? arrays_->stretch() : Stretch{}; }
    void pass(Size count) { arrays_->pass(count), done += count; }

    Size done;

private:
    Array* arrays_;
    Size width_, count_, turn_;
};

// The same interface, for one number.
class Scalar {
public:
    explicit Scalar(Type type) : type_(type) {}

    bool any() const { return !is_done_; }
    Cell cell() { return {bytes_, type_}; }
    void next() { is_done_ = true; }
    Stretch stretch() const { return {}; }
    void pass(Size) {}

private:
    char bytes_[8] = {};
    Type type_;
    bool is_done_ = false;
};

}  // namespace editor
