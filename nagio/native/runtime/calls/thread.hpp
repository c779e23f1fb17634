// What a thread is in the middle of: calls into libraries, and their statements.
#pragma once

#include <csetjmp>

#include "session.hpp"

namespace runtime {

// A READ, WRITE or INQUIRE(IOLENGTH=) that has begun. An item may call a function that begins
// another, so a thread has a stack of them, whose nodes it keeps for the next time.
struct Transfer {
    enum class Route { CORE, LIBGFORTRAN, LENGTH, NONE } route = Route::NONE;
    TransferBlock* block = nullptr;
    const void* code = nullptr;  // where in the program it stands
    Session* session = nullptr;
    std::unique_ptr<Session> own_session;  // outside a call
    bool writes = false;

    editor::Statement* statement = nullptr;
    bool has_children = false;  // its procedure for a derived type is running

    char iomsg[256];  // if the statement has none of its own

    // For an internal file.
    const Libgfortran* libgfortran = nullptr;
    std::uint32_t own_flags = 0;  // IOSTAT and IOMSG, if we have added them to the program's
    std::int32_t iostat = 0, unit_of_children = 0;

    // The procedures for derived types, with the tables of their types in a namelist.
    struct Binding {
        void *procedure, *type_table;
        bool is_polymorphic;
        Transfer* transfer;
    };
    std::vector<std::unique_ptr<Binding>> bindings;

    Transfer* outer = nullptr;
    std::unique_ptr<Transfer> inner;
};

// An OpenMP critical section that a thread has entered, which a STOP must leave.
struct CriticalSection {
    void (*leave)(void* name);
    void* name;
};

// Where a STOP goes on.
struct Landing {
    Transfer* transfer = nullptr;       // the statement that stays open
    std::size_t critical_sections = 0;  // how many stay entered
    bool is_gate = false;
    std::jmp_buf place = {};
};

// A call from Python into a library.
struct Call {
    Call* outer;
    Session& session;
    PyFrameObject* frame;  // the caller's: a STOP cannot jump over a later one
    pid_t process;
    void* target;                // for the gate
    Landing* landing;            // null inside an OpenMP region
    bool watches_for_callbacks;  // see `signals.hpp`
    Ending ending = nullptr;
};

// The threads of an OpenMP region. Its tasks may run after the region's own function has returned,
// so a thread stays in its team, and the team loses its session.
struct Team {
    std::atomic<Session*> session;
    std::atomic<int> finished;  // only shows ThreadSanitizer the barrier at the region's end
};

struct Thread {
    Call* call;
    Transfer *transfer, *first_node;
    Team* team;
    int busy;  // how many entry points are at work, rather than the program
    bool is_main;

    static std::vector<CriticalSection>& critical_sections() {
        static thread_local std::vector<CriticalSection> entered;
        return entered;
    }

    static void leave_critical_sections(std::size_t kept) {
        for (auto& entered = critical_sections(); entered.size() > kept; entered.pop_back())
            entered.back().leave(entered.back().name);
    }

    Session* session() const {
        if (call) return &call->session;
        Session* shared = team ? team->session.load() : nullptr;
        return shared ? shared : resident_session;
    }

    Transfer& push(TransferBlock* block) {
        Transfer* next = transfer ? transfer->inner.get() : first_node;
        if (!next) next = add_node();
        next->outer = transfer;
        next->block = block;
        next->route = Transfer::Route::NONE;
        return *(transfer = next);
    }

    Transfer* add_node() {
        static thread_local std::unique_ptr<Transfer> owner;
        std::unique_ptr<Transfer>& node = transfer ? transfer->inner : owner;
        node = std::make_unique<Transfer>();
        first_node = owner.get();
        return node.get();
    }

    void pop() {
        Transfer& last = *transfer;
        if (last.statement) std::exchange(last.statement, nullptr)->release();
        last.has_children = false;
        last.bindings.clear();
        last.own_session.reset();
        transfer = last.outer;
    }

    // Gives up the statements above `kept`. libgfortran's can be ended only while their blocks
    // live.
    void abandon_transfers(const Transfer* kept, bool blocks_live) {
        for (; transfer != kept; pop()) {
            if (transfer->route != Transfer::Route::LIBGFORTRAN || !blocks_live) continue;
            const Libgfortran& theirs = *transfer->libgfortran;
            transfer->block->flags |= CommonBlock::FAILED;
            (transfer->writes ? theirs.write : theirs.read).end(transfer->block);
        }
    }
};

inline thread_local Thread this_thread{};

// The attachment of the code at `address`, if the thread's own session is not the one for it.
inline std::shared_ptr<Attachment> other_attachment(const Session* session, const void* address) {
    if (session && session->attachment->library_at(address)) return nullptr;
    std::shared_ptr<Attachment> attachment = registry.attachment_at(address);
    // After a tail call, the address is that of whoever called the library.
    if (!attachment && !session) attachment = registry.attachment_at(nullptr);
    if (!attachment && !session) Py_FatalError("nagio: a library was detached while it ran");
    return attachment;
}

__attribute__((noinline)) inline Ending open_session(const void* address, Session*& session,
                                                     std::unique_ptr<Session>& own) {
    if (std::shared_ptr<Attachment> attachment = other_attachment(session, address)) {
        HeldGil gil;
        if (!(own = Session::open(std::move(attachment)))) return take_exception();
        session = own.get();
    }
    return nullptr;
}

// The session for an entry point that was called from `address`. If the thread has none for that
// library, one is opened into `own`.
inline Ending find_session(const Thread& thread, const void* address, Session*& session,
                           std::unique_ptr<Session>& own) {
    session = thread.session();
    if (session && session->attachment->library_at(address)) return nullptr;
    return open_session(address, session, own);
}

}  // namespace runtime
