// The table of the imports that we redirect.
#pragma once

#include "calls/f2py.hpp"
#include "calls/openmp.hpp"
#include "statements/shortcuts.hpp"
#include "statements/transfers.hpp"

namespace runtime {

class EntryPoints {
public:
    EntryPoints() {
        add_served(std::make_index_sequence<served::MOST_ENTRIES>());
        add("st_flush", shortcuts::flush), add("flush_i4", shortcuts::call_flush);
        add("st_backspace", shortcuts::backspace), add("st_rewind", shortcuts::rewind);
        add("st_inquire", shortcuts::inquire), add("ftell", shortcuts::ftell);
        add("fgetc", shortcuts::fgetc), add("fgetc_i4_sub", shortcuts::call_fgetc);
        add("fputc", shortcuts::fputc), add("fputc_i4_sub", shortcuts::call_fputc);
        add("runtime_error", served::runtime_error);
        add("runtime_error_at", served::runtime_error_at);
        add("runtime_warning_at", served::runtime_warning_at);
        add("os_error_at", served::os_error_at);

        add("st_read", transfers::begin<false>), add("st_read_done", transfers::end);
        add("st_write", transfers::begin<true>), add("st_write_done", transfers::end);
        add("st_iolength", transfers::begin_length), add("st_iolength_done", transfers::end);
        add("st_set_nml_var", namelists::declare);
        add("st_set_nml_dtio_var", namelists::declare_with_procedure);
        add("st_set_nml_var_dim", namelists::declare_dimension);
        add_items();

        add_regions(std::make_index_sequence<std::size(openmp::STARTS)>());
        add_import("GOMP_critical_start", openmp::enter_critical<false>);
        add_import("GOMP_critical_name_start", openmp::enter_critical<true>);
        add_import("GOMP_critical_end", openmp::leave_critical);
        add_import("GOMP_critical_name_end", openmp::leave_critical);
        add_import("PyObject_CallObject", f2py::call_back);
        add_import("exit", served::c_exit);
    }

    void* operator()(std::string_view name) const {
        const auto found = hooks_.find(name);
        return found == hooks_.end() ? nullptr : found->second;
    }

    std::vector<std::string> names() const {
        std::vector<std::string> all;
        for (const auto& [name, hook] : hooks_) all.push_back(name);
        return all;
    }

private:
    template <typename Function>
    void add_import(const std::string& name, Function* hook) {
        hooks_[name] = reinterpret_cast<void*>(hook);
    }

    template <typename Function>
    void add(const std::string& name, Function* hook) {
        add_import("_gfortran_" + name, hook);
    }

    void add_items() {
        using editor::Type, transfers::scalar;
        auto add_item = [&](const std::string& type, auto* hook) {
            add("transfer_" + type, hook), add("transfer_" + type + "_write", hook);
        };
        add_item("integer", scalar<Type::INTEGER, &Libgfortran::integer>);
        add_item("unsigned", scalar<Type::UNSIGNED, &Libgfortran::unsigned_integer>);
        add_item("logical", scalar<Type::LOGICAL, &Libgfortran::logical>);
        for (const std::string width : {"", "128"}) {
            add_item("real" + width, scalar<Type::REAL, &Libgfortran::real>);
            add_item("complex" + width, scalar<Type::COMPLEX, &Libgfortran::complex>);
        }
        add_item("character", transfers::character);
        add_item("character_wide", transfers::wide_character);
        add_item("array", transfers::array);
        add("transfer_derived", transfers::derived_value);
    }

    template <std::size_t... INDEX>
    void add_served(std::index_sequence<INDEX...>) {
        const std::array hooks{served::entry<INDEX>...};
        for (std::size_t k = 0; k < served::names.size(); ++k) add(served::names[k], hooks[k]);
    }

    template <std::size_t... INDEX>
    void add_regions(std::index_sequence<INDEX...>) {
        (add_import(openmp::STARTS[INDEX], openmp::start<INDEX>), ...);
    }

    std::map<std::string, void*, std::less<>> hooks_;
};

}  // namespace runtime
