// Internal files stay with libgfortran. It would end the process at an error, so each statement
// gets an IOSTAT if it has none.
#pragma once

#include "namelists.hpp"

namespace runtime::internal {

// After each of libgfortran's steps.
inline Ending outcome(Thread& thread, Transfer& transfer) {
    if (is_stopping(thread)) return pending_ending(thread);
    TransferBlock& block = *transfer.block;
    if (!transfer.own_flags || !transfer.iostat) return nullptr;
    CommonBlock programs = block;
    programs.flags &= ~transfer.own_flags;
    if (programs.catches(transfer.iostat)) return nullptr;
    const editor::Failure failure{transfer.iostat, std::string(without_padding(block.iomsg))};
    programs.flags |= TransferBlock::INTERNAL;
    if (Ending ending = find_session(thread, transfer.code, transfer.session, transfer.own_session))
        return ending;
    return transfer.session->fail(programs, failure);
}

inline Ending begin(Thread& thread, Transfer& transfer, const Transfer* parent) {
    TransferBlock& block = *transfer.block;
    transfer.route = Transfer::Route::LIBGFORTRAN;
    if (parent) {
        transfer.libgfortran = parent->libgfortran;
        block.unit = parent->unit_of_children;
    } else {
        const Session* session = thread.session();
        const auto other = other_attachment(session, transfer.code);
        transfer.libgfortran =
            (other ? other : session->attachment)->library_at(transfer.code)->libgfortran;
    }
    transfer.iostat = 0;
    transfer.own_flags = block.has(block.IOSTAT) ? 0 : ~block.flags & (block.IOSTAT | block.IOMSG);
    if (transfer.own_flags & block.IOSTAT) block.iostat = &transfer.iostat;
    if (transfer.own_flags & block.IOMSG) block.iomsg = {sizeof transfer.iomsg, transfer.iomsg};
    block.flags |= transfer.own_flags;
    if (block.has(block.NAMELIST)) namelists::give_to_libgfortran(transfer);
    const Libgfortran& theirs = *transfer.libgfortran;
    (transfer.writes ? theirs.write : theirs.read).begin(&block);
    return outcome(thread, transfer);
}

inline Ending end(Thread& thread, Transfer& transfer) {
    const Libgfortran& theirs = *transfer.libgfortran;
    (transfer.writes ? theirs.write : theirs.read).end(transfer.block);
    transfer.route = Transfer::Route::NONE;
    return outcome(thread, transfer);
}

}  // namespace runtime::internal
