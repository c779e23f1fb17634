// The Python face of the scanner. sdpa/formats/text/python_scanner.py has the same interface,
// and documents it. The GIL is released around all real work.
#include <memory>
#include <string>

#include "binding.hpp"
#include "entries/entry_store.hpp"
#include "entries/ordering.hpp"
#include "mps/binding.hpp"
#include "text/formatting.hpp"
#include "text/number_runs.hpp"

using namespace scanner;

namespace {

// From Python's (threads, piece_size, meanwhile). The tuple must outlive the result.
Sharing make_sharing(const py::tuple& settings) {
    const py::handle meanwhile = settings[2].ptr();
    const Sharing sharing{settings[0].cast<std::size_t>(), settings[1].cast<std::ptrdiff_t>(), [=] {
                              const py::gil_scoped_acquire held;
                              meanwhile();
                          }};
    require(sharing.threads > 0 && sharing.piece_size > 0,
            "threads and piece_size must be positive");
    return sharing;
}

auto make_store(std::uint32_t first_matrix, std::uint32_t last_matrix,
                const Array<std::int64_t>& sizes, std::size_t capacity) {
    Layout layout{first_matrix, last_matrix, {}};
    layout.blocks.reserve(static_cast<std::size_t>(sizes.size()));
    std::int64_t offset = 0;
    for (const std::int64_t* size = sizes.data(); size != sizes.data() + sizes.size(); ++size) {
        layout.blocks.push_back({offset, static_cast<std::uint64_t>(std::abs(*size)), *size < 0});
        offset += std::abs(*size);
    }
    return std::make_unique<EntryStore>(std::move(layout), capacity);
}

py::tuple scan_entries(EntryStore& store, const py::buffer& buffer, py::ssize_t start,
                       py::ssize_t stop, std::int64_t line, unsigned allowed,
                       const py::tuple& settings) {
    const Window window(buffer, start, stop);
    const Sharing sharing = make_sharing(settings);
    const auto done =
        without_gil([&] { return store.scan(window.begin, window.end, line, allowed, sharing); });
    return py::make_tuple(done.stop - window.text, done.line, done.declined);
}

std::int64_t line_of(const EntryStore& store, std::int64_t index) {
    require(0 <= index && index < store.lines.size(), "there is no such entry");
    return store.lines.line_of(index);
}

py::tuple release_entries(EntryStore& store) {
    return py::make_tuple(to_array(store.matrices), to_array(store.rows), to_array(store.columns),
                          to_array(store.values));
}

template <class Number>
py::tuple scan_numbers(const py::buffer& buffer, py::ssize_t start, py::ssize_t stop,
                       std::size_t most, bool across_lines, bool comma_pairs,
                       const py::tuple& settings) {
    const Window window(buffer, start, stop);
    const RunRules rules{window.text, most, across_lines, comma_pairs};
    const Sharing sharing = make_sharing(settings);
    auto run =
        without_gil([&] { return scan_run<Number>(window.begin, window.end, rules, sharing); });
    const Array<std::int64_t> breaks(static_cast<py::ssize_t>(run.breaks.size()),
                                     run.breaks.data());
    return py::make_tuple(to_array(run.numbers), run.stop - window.text, run.stop != run.end,
                          run.joined, breaks, run.line_start ? run.line_start - window.text : 0);
}

py::object sort_entries(Array<std::uint32_t> matrices, Array<std::int64_t> rows,
                        Array<std::int64_t> columns, Array<double> values, std::uint32_t nvar,
                        std::uint64_t dimension, std::uint64_t largest_order, std::size_t threads) {
    const py::ssize_t size = values.size();
    require(matrices.size() == size && rows.size() == size && columns.size() == size && threads > 0,
            "the arrays must have one length");
    const KeyFormat format(nvar, dimension, largest_order);
    if (!format.fits()) return py::none();
    const EntryArrays entries{static_cast<std::size_t>(size), matrices.mutable_data(),
                              rows.mutable_data(), columns.mutable_data(), values.mutable_data()};
    auto origins = without_gil([&] { return Sorter(entries, format, nvar, threads).sort(); });
    return to_array(origins);
}

void count_by_matrix(const Array<std::uint32_t>& matrices, Array<std::int64_t> counts) {
    const auto size = static_cast<std::size_t>(matrices.size());
    require(size == 0 || py::ssize_t{matrices.data()[size - 1]} < counts.size(),
            "counts is too short");
    count_entries(matrices.data(), size, counts.mutable_data());
}

#ifdef NAGIO_FORMATS_NUMBERS

template <class Put>
py::bytes format(py::ssize_t count, std::size_t longest, std::size_t threads, const Put& put) {
    const auto parts = without_gil(
        [&] { return format_items(static_cast<std::size_t>(count), longest, threads, put); });
    std::size_t size = 0;
    for (const auto& part : parts) size += part.size();
    py::bytes text(nullptr, size);
    char* out = PyBytes_AS_STRING(text.ptr());
    for (const auto& part : parts) out = std::copy_n(part.data(), part.size(), out);
    return text;
}

py::bytes format_entries(const std::array<Array<std::int64_t>, 4>& indices,
                         const Array<double>& values, bool all_digits, std::size_t threads) {
    for (const auto& index : indices) require(index.size() == values.size(), "lengths differ");
    return format(values.size(), 5 * LONGEST_NUMBER, threads, [&](char* out, std::size_t k) {
        for (const auto& index : indices) out = put_integer(out, index.data()[k]), *out++ = ' ';
        out = put_real(out, values.data()[k], all_digits);
        return *out = '\n', out + 1;
    });
}

py::bytes format_reals(const Array<double>& values, const Array<std::uint8_t>& choices,
                       const std::vector<std::string>& endings, bool all_digits,
                       std::size_t threads) {
    require(choices.size() == values.size(), "lengths differ");
    std::size_t longest = 0;
    for (const auto& ending : endings) longest = std::max(longest, ending.size());
    return format(values.size(), LONGEST_NUMBER + longest, threads, [&](char* out, std::size_t k) {
        const std::string& ending = endings.at(choices.data()[k]);
        return std::copy(ending.begin(), ending.end(), put_real(out, values.data()[k], all_digits));
    });
}

#endif

}  // namespace

PYBIND11_MODULE(_scanner, module) {
    py::class_<EntryStore>(module, "EntryStore", py::module_local())
        .def(py::init(&make_store))
        .def("scan", &scan_entries)
        .def("add",
             [](EntryStore& store, std::uint32_t matrix, std::int64_t row, std::int64_t column,
                double value, std::int64_t line) { store.add({matrix, row, column, value}, line); })
        .def("line_of", &line_of)
        .def("release", &release_entries)
        .def_readonly("count", &EntryStore::count)
        .def_readonly("forms", &EntryStore::forms)
        .def_property_readonly("ordered",
                               [](const EntryStore& store) { return store.ordered.load(); });
    mps::bind(module);
    module.def("scan_sizes", &scan_numbers<std::int64_t>);
    module.def("scan_reals", &scan_numbers<double>);
    module.def("sort_entries", &sort_entries);
    module.def("count_by_matrix", &count_by_matrix);
#ifdef NAGIO_FORMATS_NUMBERS
    module.def("format_entries", &format_entries);
    module.def("format_reals", &format_reals);
#endif
}
