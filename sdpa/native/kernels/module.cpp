// The solver's kernels as a Python module. Python allocates the arrays; the GIL is released.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "algebra/ordering.hpp"
#include "blocks.hpp"

namespace py = pybind11;
using namespace kernels;

namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style>;
using Doubles = Array<double>;
using Ints = Array<int>;
using Offsets = Array<std::int64_t>;
using Pairs = std::vector<std::pair<Doubles, Doubles>>;

template <class Function>
void load(Function& function, const char* library, const std::string& name) {
    const py::capsule capsule = py::module_::import(library).attr("__pyx_capi__")[name.c_str()];
    function = reinterpret_cast<Function>(capsule.get_pointer());
}

template <class Real>
void load_routines(const std::string& prefix) {
    const char* blas = "scipy.linalg.cython_blas";
    load(routines<Real>.gemm, blas, prefix + "gemm");
    load(routines<Real>.trsm, blas, prefix + "trsm");
    load(routines<Real>.symv, blas, prefix + "symv");
    load(routines<Real>.trsv, blas, prefix + "trsv");
    load(routines<Real>.potrf, "scipy.linalg.cython_lapack", prefix + "potrf");
}

// The data of an array, which must have this size. Outputs are written through it too.
template <class T>
T* data(const Array<T>& array, Index size) {
    if (array.size() != size) throw std::length_error("an array has the wrong size");
    return const_cast<T*>(array.data());
}

double* sparse(const Blocks& blocks, const Doubles& array) {
    return data(array, blocks.pattern_size);
}
double* full(const Blocks& blocks, const Doubles& array) { return data(array, blocks.full_size); }

Products products(const Blocks& blocks, const Pairs& pairs) {
    if (pairs.empty()) throw std::length_error("there must be a product");
    Products result;
    for (const auto& pair : pairs)
        result.push_back({sparse(blocks, pair.first), full(blocks, pair.second)});
    return result;
}

// The arguments are evaluated first, with the GIL.
template <class Function, class... Arguments>
auto unlocked(Function function, Arguments&&... arguments) {
    py::gil_scoped_release release;
    const NoSubnormals guard;
    return std::invoke(function, std::forward<Arguments>(arguments)...);
}

std::unique_ptr<Blocks> make_blocks(Ints orders, Ints heads, Offsets pattern_starts, Ints rows,
                                    Ints columns, Offsets entry_starts, Ints variables,
                                    Ints positions, Doubles values, int threads) {
    const Index count = orders.size();
    const int *order = orders.data(), *head = data(heads, count);
    const std::int64_t *p = data(pattern_starts, count + 1), *e = data(entry_starts, count + 1);
    const int *row = data(rows, p[count]), *column = data(columns, p[count]);
    const int *variable = data(variables, e[count]), *position = data(positions, e[count]);
    const double* value = data(values, e[count]);
    py::gil_scoped_release release;
    auto blocks = std::make_unique<Blocks>(std::max(threads, 1));
    for (Index k = 0; k < count; ++k)
        blocks->append(order[k], head[k], row + p[k], column + p[k], Index(p[k + 1] - p[k]),
                       {variable + e[k], position + e[k], value + e[k], Index(e[k + 1] - e[k])});
    return blocks;
}

void bind_blocks(py::module_& module) {
    py::class_<Blocks>(module, "Blocks")
        .def(py::init(&make_blocks))
        .def_readonly("schur_cycles", &Blocks::schur_cycles)
        .def_readonly("sampling_cycles", &Blocks::sampling_cycles)
        .def("factorise_slack",
             [](Blocks& b, Doubles s) {
                 return unlocked(&Blocks::factorise_slack, b, sparse(b, s));
             })
        .def("factorise_dual",
             [](Blocks& b, Doubles y) { return unlocked(&Blocks::factorise_dual, b, full(b, y)); })
        .def("invert_slack",
             [](Blocks& b, Doubles z) { unlocked(&Blocks::invert_slack, b, full(b, z)); })
        .def("dual_direction",
             [](Blocks& b, Doubles z, Pairs pairs, double target, double keep, Doubles base,
                Doubles out) {
                 unlocked(&Blocks::dual_direction, b, full(b, z), products(b, pairs), target, keep,
                          full(b, base), full(b, out));
             })
        .def("sample_products",
             [](Blocks& b, Doubles z, Pairs pairs, Doubles out) {
                 unlocked(&Blocks::sample_products, b, full(b, z), products(b, pairs),
                          sparse(b, out));
             })
        .def("slack_step",
             [](Blocks& b, Doubles s, Doubles change, double limit, double accuracy) {
                 return unlocked(&Blocks::slack_step, b, sparse(b, s), sparse(b, change), limit,
                                 accuracy);
             })
        .def("dual_step",
             [](Blocks& b, Doubles y, Doubles change, double limit, double accuracy) {
                 return unlocked(&Blocks::dual_step, b, full(b, y), full(b, change), limit,
                                 accuracy);
             })
        .def("add_schur",
             [](Blocks& b, Doubles y, Doubles z, Doubles schur) {
                 const Index m = schur.shape(0);
                 unlocked(&Blocks::add_schur, b, full(b, y), full(b, z), m, data(schur, m * m));
             })
        .def("add_sparse_schur",
             [](Blocks& b, Doubles y, Doubles z, Ints start, Ints index, Doubles schur) {
                 unlocked(&Blocks::add_sparse_schur, b, full(b, y), full(b, z), start.data(),
                          index.data(), data(schur, index.size()));
             });
}

void bind_sparse_cholesky(py::module_& module) {
    module.def("minimum_degree", [](int n, Ints rows, Ints columns) {
        const Index count = rows.size();
        const Ordering found =
            unlocked(minimum_degree, n, rows.data(), data(columns, count), count);
        return py::make_tuple(Ints(n, found.order.data()), found.head);
    });
    py::class_<Cholesky>(module, "Cholesky")
        .def(py::init([](int n, int head, Ints rows, Ints columns) {
            return std::make_unique<Cholesky>(n, head, rows.data(), data(columns, rows.size()),
                                              rows.size());
        }))
        .def("factorise",
             [](Cholesky& factor, Doubles values, int threads) {
                 return unlocked(&Cholesky::factorise, factor, data(values, factor.size()),
                                 threads);
             })
        .def("solve_rows", [](const Cholesky& factor, Doubles rows) {
            const Index count = rows.shape(0);
            double* row = data(rows, count * factor.n);
            py::gil_scoped_release release;
            for (Index k = 0; k < count; ++k, row += factor.n) {
                factor.forward(row);
                factor.backward(row);
            }
        });
}

// Factorises D matrix D, with its diagonal set to 1 + shift, into `out`.
template <class Real>
bool factorise_scaled(Doubles matrix, Doubles scale, double shift, Array<Real> out, int threads) {
    const Index n = scale.size();
    const double* source = data(matrix, n * n);
    Real* factor = data(out, n * n);
    const double* d = scale.data();
    auto fill = [=](Index i) {
        factor[i * n + i] = Real(1 + shift);
        for (Index j = i + 1; j < n; ++j) factor[i * n + j] = Real(source[i * n + j] * d[i] * d[j]);
    };
    return unlocked([=] { return cholesky(int(n), factor, threads, fill); });
}

}  // namespace

PYBIND11_MODULE(_kernels, module) {
    load_routines<double>("d");
    load_routines<float>("s");
    bind_blocks(module);
    bind_sparse_cholesky(module);
    module.def("factorise_scaled", factorise_scaled<double>);
    module.def("factorise_scaled", factorise_scaled<float>);
}
