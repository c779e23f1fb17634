// Calls the program's own procedure for the I/O of a derived type.
#pragma once

#include "../calls/guard.hpp"

namespace runtime::derived {

using Formatted = void (*)(void* value, const int* unit, const char* iotype,
                           ArrayDescriptor* v_list, int* iostat, char* iomsg,
                           std::size_t iotype_size, std::size_t iomsg_size);
using Unformatted = void (*)(void* value, const int* unit, int* iostat, char* iomsg, std::size_t);

// Whether the statement may go on.
inline bool run(Transfer& transfer, void* procedure, void* value,
                const editor::DerivedRequest& request) {
    Thread& thread = this_thread;
    const int unit = transfer.block->unit;
    int iostat = 0;
    std::memset(transfer.iomsg, ' ', sizeof transfer.iomsg);
    const LengthThenText own{sizeof transfer.iomsg, transfer.iomsg};
    const LengthThenText iomsg =
        transfer.block->has(CommonBlock::IOMSG) ? transfer.block->iomsg : own;
    ArrayDescriptor v_list{reinterpret_cast<char*>(const_cast<int*>(request.v_list.data())),
                           -1,
                           {sizeof(int), 0, 1, ElementType::INTEGER, 0},
                           sizeof(int),
                           {{1, 1, Size(request.v_list.size())}}};
    if (!v_list.first) v_list.first = transfer.iomsg;  // an empty array must have an address too
    transfer.has_children = true;
    run_program_part(thread, [&] {
        if (request.iotype.empty())
            reinterpret_cast<Unformatted>(procedure)(value, &unit, &iostat, iomsg.text,
                                                     iomsg.length);
        else
            reinterpret_cast<Formatted>(procedure)(value, &unit, request.iotype.data(), &v_list,
                                                   &iostat, iomsg.text, request.iotype.size(),
                                                   iomsg.length);
    });
    transfer.has_children = false;
    if (is_stopping(thread)) transfer.statement->fail(BAD_OPTION, "The program has stopped");
    else if (iostat) transfer.statement->fail(iostat, without_padding(iomsg));
    return !transfer.statement->failure();
}

inline bool run_for_member(void* context, editor::Statement&, char* element,
                           const editor::DerivedRequest& request) {
    const auto& binding = *static_cast<Transfer::Binding*>(context);
    ClassValue value{element, binding.type_table};
    if (binding.is_polymorphic) value.object = reinterpret_cast<ClassValue*>(element)->object;
    return run(*binding.transfer, binding.procedure, &value, request);
}

// libgfortran numbers an internal file as it does a NEWUNIT, so its number may be one of our units.
// The procedure is therefore given this one, which no OPEN gives.
constexpr int INTERNAL_UNIT = -2;

// What libgfortran calls in place of the procedure, for an internal file.
inline void run_for_libgfortran(ClassValue* value, const int* unit, const char* iotype,
                                ArrayDescriptor* v_list, int* iostat, char* iomsg,
                                std::size_t iotype_size, std::size_t iomsg_size) {
    Thread& thread = this_thread;
    Transfer& transfer = *thread.transfer;
    void* procedure = transfer.bindings.back()->procedure;
    for (const auto& binding : transfer.bindings)
        if (binding->type_table == value->type_table) procedure = binding->procedure;
    transfer.unit_of_children = *unit;
    transfer.has_children = true;
    if (!is_stopping(thread))
        run_program_part(thread, [&] {
            reinterpret_cast<Formatted>(procedure)(value, &INTERNAL_UNIT, iotype, v_list, iostat,
                                                   iomsg, iotype_size, iomsg_size);
        });
    transfer.has_children = false;
}

// The statement whose procedure may use this unit, if there is one.
inline Transfer* parent_on(int unit, Transfer* transfer) {
    for (; transfer; transfer = transfer->outer) {
        const bool is_internal = transfer->route == Transfer::Route::LIBGFORTRAN;
        if (transfer->route == Transfer::Route::LENGTH) continue;
        if (is_internal ? unit == INTERNAL_UNIT && transfer->has_children
                        : unit == transfer->block->unit)
            return transfer->has_children ? transfer : nullptr;
    }
    return nullptr;
}

}  // namespace runtime::derived
