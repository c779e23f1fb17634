// A group's members. The program names them before it begins the statement, so they wait here.
#pragma once

#include "derived.hpp"

namespace runtime::namelists {

struct Declaration {
    char* address;
    const char* name;
    int kind;
    std::size_t length;
    ElementType element;
    void *procedure, *type_table;
    std::vector<editor::NamelistMember::Dimension> dimensions;
};

inline thread_local std::vector<Declaration> waiting;

inline void declare_with_procedure(TransferBlock*, char* address, const char* name, int kind,
                                   std::size_t length, ElementType element, void* procedure,
                                   void* type_table) {
    waiting.push_back({address, name, kind, length, element, procedure, type_table, {}});
}

inline void declare(TransferBlock* block, char* address, const char* name, int kind,
                    std::size_t length, ElementType element) {
    declare_with_procedure(block, address, name, kind, length, element, nullptr, nullptr);
}

inline void declare_dimension(TransferBlock*, int, Size stride, Size lower, Size upper) {
    waiting.back().dimensions.push_back({lower, upper, stride});
}

inline Transfer::Binding* bind(Transfer& transfer, const Declaration& member) {
    const bool is_polymorphic = member.element.code == ElementType::CLASS;
    return transfer.bindings
        .emplace_back(
            new Transfer::Binding{member.procedure, member.type_table, is_polymorphic, &transfer})
        .get();
}

inline void give_to_core(Transfer& transfer) {
    for (Declaration& member : waiting) {
        const bool is_text = member.element.code == ElementType::CHARACTER;
        const Size size = is_text ? member.length * member.kind : member.element.size;
        transfer.statement->member({member.name,
                                    {member.element.type(), member.kind, member.address, size},
                                    std::move(member.dimensions),
                                    member.procedure ? derived::run_for_member : nullptr,
                                    member.procedure ? bind(transfer, member) : nullptr});
    }
}

inline void give_to_libgfortran(Transfer& transfer) {
    const Libgfortran& theirs = *transfer.libgfortran;
    for (const Declaration& member : waiting) {
        if (member.procedure) bind(transfer, member);
        void* procedure = reinterpret_cast<void*>(derived::run_for_libgfortran);
        theirs.member(transfer.block, member.address, member.name, member.kind, member.length,
                      member.element, member.procedure ? procedure : nullptr, member.type_table);
        int axis = 0;
        for (const auto& [lower, upper, stride] : member.dimensions)
            theirs.dimension(transfer.block, axis++, stride, lower, upper);
    }
}

}  // namespace runtime::namelists
