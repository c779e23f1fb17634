// The entry points of READ, WRITE and INQUIRE(IOLENGTH=): begin, one for each item, and end.
#pragma once

#include "control.hpp"
#include "internal.hpp"

namespace runtime::transfers {

using Route = Transfer::Route;

// Ends a statement of the core, which may have failed. Its later items are passed over.
inline Ending conclude(Thread& thread, Transfer& transfer) {
    if (is_stopping(thread)) return pending_ending(thread);
    editor::Statement& statement = *transfer.statement;
    TransferBlock& block = *transfer.block;
    transfer.route = Route::NONE;
    const bool succeeded = statement.end();
    if (block.has(block.SIZE)) *block.size = statement.size();
    if (is_stopping(thread)) return pending_ending(thread);
    return succeeded ? nullptr : transfer.session->fail(block, *statement.failure());
}

inline Ending begin_external(Thread& thread, Transfer& transfer, Transfer* parent) {
    TransferBlock& block = *transfer.block;
    if (parent) transfer.session = parent->session;
    else if (Ending ending =
                 find_session(thread, transfer.code, transfer.session, transfer.own_session))
        return ending;
    Session& session = *transfer.session;
    editor::Control control;
    control.writes = transfer.writes;
    control.shows_negative_zero = session.attachment->shows_negative_zero;
    control.is_legacy = session.attachment->is_legacy;
    control.pads_exponents = session.attachment->libgfortran().pads_exponents;
    control.standard = session.attachment->standard;
    if (const auto fault = read_control(block, control)) return session.fail(block, *fault);
    if (control.form == editor::Form::UNFORMATTED && session.attachment->has_own_layout && !parent)
        if (Ending ending = session.lay_out(block)) return ending;
    if (block.unit == STANDARD_OUTPUT) flush_c_output(session);
    // An asynchronous transfer is done at once, so a WAIT has nothing to tell apart.
    if (block.has(block.ID)) *block.id = 1;

    transfer.statement =
        parent ? &parent->statement->child(control) : &session.caller.begin(block.unit, control);
    transfer.route = Route::CORE;
    if (transfer.statement->failure()) return conclude(thread, transfer);
    if (control.form == editor::Form::NAMELIST) namelists::give_to_core(transfer);
    return nullptr;
}

template <bool WRITES>
void begin(TransferBlock* block) {
    const void* const code = __builtin_return_address(0);
    enter([&](Thread& thread) {
        wait_if_process_is_ending();
        const bool is_internal = block->has(block->INTERNAL);
        Transfer* parent = is_internal ? nullptr : derived::parent_on(block->unit, thread.transfer);
        Transfer& transfer = thread.push(block);
        transfer.code = code;
        transfer.writes = WRITES;
        Ending ending = SignalWatch::look(thread);
        // The compiled code may have refused the unit's number already.
        if (!ending && (block->flags & block->OUTCOME) != block->FAILED)
            ending = is_internal || (parent && parent->route == Route::LIBGFORTRAN)
                         ? internal::begin(thread, transfer, parent)
                         : begin_external(thread, transfer, parent);
        if (block->has(block->NAMELIST)) namelists::waiting.clear();
        return ending;
    });
}

inline void begin_length(TransferBlock* block) {
    this_thread.push(block).route = Route::LENGTH;
    *block->iolength = 0;
}

inline void end(TransferBlock*) {
    enter([](Thread& thread) {
        Transfer& transfer = *thread.transfer;
        const Ending ending = transfer.route == Route::CORE ? conclude(thread, transfer)
                              : transfer.route == Route::LIBGFORTRAN
                                  ? internal::end(thread, transfer)
                                  : nullptr;
        thread.pop();
        return ending;
    });
}

// One item of the list. `ours` gives it to the core, and `theirs` to libgfortran.
template <typename Ours, typename Theirs>
inline void item(Size bytes, Ours ours, Theirs theirs) {
    enter([&](Thread& thread) -> Ending {
        Transfer& transfer = *thread.transfer;
        if (transfer.route == Route::CORE)
            return ours(transfer) ? nullptr : conclude(thread, transfer);
        if (transfer.route == Route::LENGTH) *transfer.block->iolength += bytes;
        if (transfer.route != Route::LIBGFORTRAN) return nullptr;
        theirs(transfer, *transfer.libgfortran);
        return internal::outcome(thread, transfer);
    });
}

template <editor::Type TYPE, Libgfortran::Scalar Libgfortran::* THEIRS>
void scalar(TransferBlock* block, char* address, int kind) {
    const Size size = (kind == 10 ? 16 : kind) * (TYPE == editor::Type::COMPLEX ? 2 : 1);
    item(
        size, [&](Transfer& to) { return to.statement->item({TYPE, kind, address, size}); },
        [&](Transfer&, const Libgfortran& theirs) { (theirs.*THEIRS)(block, address, kind); });
}

inline void wide_character(TransferBlock* block, char* address, std::size_t length, int kind) {
    const editor::Item text{editor::Type::CHARACTER, kind, address, Size(length) * kind};
    item(
        text.size, [&](Transfer& to) { return to.statement->item(text); },
        [&](Transfer&, const Libgfortran& theirs) {
            theirs.character(block, address, length, kind);
        });
}

inline void character(TransferBlock* block, char* address, std::size_t length) {
    wide_character(block, address, length, 1);
}

// Gives the core an array in as few evenly spaced runs as it can.
inline bool give_array(editor::Statement& statement, const ArrayDescriptor& array,
                       editor::Item run) {
    const int rank = array.element.rank;
    int axis = 0;
    run.stride = run.size;
    for (; axis < rank; ++axis) {
        const Size extent = array.axes[axis].extent(), stride = array.axes[axis].stride * run.size;
        if (run.count == 1) run.stride = stride;
        else if (extent != 1 && stride != run.count * run.stride) break;
        run.count *= extent;
    }
    Size index[ArrayDescriptor::MOST_DIMENSIONS] = {};
    for (const int outer = axis; statement.item(run);) {
        for (axis = outer; axis < rank; ++axis) {
            const Size stride = array.axes[axis].stride * run.size;
            run.address += stride;
            if (++index[axis] < array.axes[axis].extent()) break;
            run.address -= stride * std::exchange(index[axis], 0);
        }
        if (axis == rank) return true;
    }
    return false;
}

inline void array(TransferBlock* block, ArrayDescriptor* array, int kind, std::size_t length) {
    const bool is_text = array->element.code == ElementType::CHARACTER;
    const editor::Item first{array->element.type(), kind, array->first,
                             Size(is_text ? length * kind : array->element.size)};
    Size count = 1;
    for (int axis = 0; axis < array->element.rank; ++axis) count *= array->axes[axis].extent();
    item(
        count * first.size,
        [&](Transfer& to) { return !count || give_array(*to.statement, *array, first); },
        [&](Transfer&, const Libgfortran& theirs) { theirs.array(block, array, kind, length); });
}

inline void derived_value(TransferBlock* block, ClassValue* value, void* procedure) {
    item(
        0,
        [&](Transfer& to) {
            editor::DerivedRequest request;
            return to.statement->derived(request) ? derived::run(to, procedure, value, request)
                                                  : !to.statement->failure();
        },
        [&](Transfer& to, const Libgfortran& theirs) {
            to.bindings.clear();
            to.bindings.emplace_back(new Transfer::Binding{procedure, nullptr, false, &to});
            theirs.derived(block, value, reinterpret_cast<void*>(derived::run_for_libgfortran));
        });
}

}  // namespace runtime::transfers
