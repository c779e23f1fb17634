// What the Python faces of the scanners share.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "column.hpp"
#include "text/characters.hpp"

namespace py = pybind11;

namespace scanner {

template <class T>
using Array = py::array_t<T, py::array::c_style>;

template <class Work>
auto without_gil(const Work& work) {
    const py::gil_scoped_release released;
    return work();
}

inline void require(bool condition, const char* complaint) {
    if (!condition) throw py::value_error(complaint);
}

// A NumPy array that takes over the column's memory.
template <class T>
Array<T> to_array(Column<T>& column) {
    const auto size = static_cast<py::ssize_t>(column.size());
    T* data = column.release();
    return Array<T>(size, data, py::capsule(data, [](void* block) { std::free(block); }));
}

// Part of a buffer. While it lives, the buffer cannot be resized.
struct Window {
    Window(const py::buffer& buffer, py::ssize_t start, py::ssize_t stop) : view(buffer.request()) {
        require(view.ndim == 1 && view.strides[0] == 1, "the buffer must hold plain bytes");
        require(0 <= start && start <= stop && stop <= view.size - PADDING,
                "the buffer needs padding");
        text = static_cast<const char*>(view.ptr), begin = text + start, end = text + stop;
    }

    py::buffer_info view;
    const char *text, *begin, *end;
};

}  // namespace scanner
