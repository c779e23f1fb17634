// The Python face of the MPS store. sdpa/formats/mps/python_store.py is its twin.
#pragma once

#include "../binding.hpp"
#include "sections.hpp"

namespace scanner::mps {

// `place` is python_store.py's Text. Returns where the scan stopped.
template <class Take>
py::tuple scan(const py::tuple& place, const Take& take) {
    const Window window(place[0].cast<py::buffer>(), place[1].cast<py::ssize_t>(),
                        place[2].cast<py::ssize_t>());
    const int layout = place[4].cast<int>();
    require(FIXED <= layout && layout <= FREE, "there is no such layout");
    const Text text{window.begin, window.end, place[3].cast<std::int64_t>(), Layout(layout),
                    place[5].cast<bool>()};
    const Text left = without_gil([&] { return scan_lines(text, take); });
    return py::make_tuple(left.begin - window.text, left.line);
}

template <bool (*take)(Store&, const Line&, const Text&)>
py::tuple scan_into(Store& store, const py::tuple& place) {
    return scan(place, [&](const Line& line, const Text& text) { return take(store, line, text); });
}

// The elements of an array that has one for each name.
template <class T>
T* one_for_each(const NameTable& names, Array<T>& array) {
    require(static_cast<std::size_t>(array.size()) == names.size(), "an array has the wrong size");
    return array.mutable_data();
}

inline py::tuple scan_row_values(const Store& store, const py::tuple& place, Word set,
                                 Array<double> array) {
    double* values = one_for_each(store.rows, array);
    return scan(place, [&](const Line& line, const Text& text) {
        return take_row_values(store, line, text, set, values);
    });
}

inline py::tuple scan_bounds(const Store& store, const py::tuple& place, Word set,
                             Array<double> lower, Array<double> upper, Array<std::uint8_t> integer,
                             Array<std::int64_t> lines) {
    const NameTable& names = store.columns;
    const Bounds bounds{one_for_each(names, lower), one_for_each(names, upper),
                        one_for_each(names, integer), one_for_each(names, lines)};
    return scan(place, [&](const Line& line, const Text& text) {
        return take_bound(store, line, text, set, bounds);
    });
}

inline bool add_entry(Store& store, std::int64_t row, double value) {
    require(0 <= row && static_cast<std::size_t>(row) < store.rows.size(), "there is no such row");
    if (store.has_entry(row)) return false;
    return store.add_entry(row, value), true;
}

inline void close_column(Store& store) { store.column_open = false; }

inline py::tuple release_names(NameTable& names) {
    names.forget();
    const Column<char> text = std::move(names.text);
    return py::make_tuple(py::bytes(text.data(), text.size()), to_array(names.ends));
}

inline py::tuple release_matrix(Store& store) {
    close_column(store);
    store.starts.push_back(static_cast<std::int64_t>(store.values.size()));
    return py::make_tuple(to_array(store.starts), to_array(store.entry_rows),
                          to_array(store.values));
}

inline py::tuple release_terms(Store& store) {
    return py::make_tuple(to_array(store.term_firsts), to_array(store.term_seconds),
                          to_array(store.term_values));
}

inline Array<std::uint8_t> copy_of(const Column<std::uint8_t>& column) {
    return Array<std::uint8_t>(static_cast<py::ssize_t>(column.size()), column.data());
}

inline void bind(py::module_& module) {
    py::class_<NameTable>(module, "NameTable", py::module_local())
        .def("__len__", &NameTable::size)
        .def("find", &NameTable::find)
        .def("release", &release_names);
    py::class_<Store>(module, "MpsStore", py::module_local())
        .def(py::init<std::int64_t>())
        .def_property_readonly("rows", [](Store& store) -> NameTable& { return store.rows; })
        .def_property_readonly("columns", [](Store& store) -> NameTable& { return store.columns; })
        .def_readwrite("marker_line", &Store::marker_line)
        .def_readonly("column_open", &Store::column_open)
        .def("add_row", &Store::add_row)
        .def("add_column", &Store::add_column)
        .def("close_column", &close_column)
        .def("add_entry", &add_entry)
        .def("add_term", &Store::add_term)
        .def("row_kinds", [](const Store& store) { return copy_of(store.kinds); })
        .def("integer_marks", [](const Store& store) { return copy_of(store.marks); })
        .def("release_matrix", &release_matrix)
        .def("release_terms", &release_terms)
        .def("scan_rows", &scan_into<take_row>)
        .def("scan_columns", &scan_into<take_entries>)
        .def("scan_terms", &scan_into<take_terms>)
        .def("scan_row_values", &scan_row_values)
        .def("scan_bounds", &scan_bounds);
}

}  // namespace scanner::mps
