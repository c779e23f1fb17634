// The start of an OpenMP region. Its threads share the caller's session, and may need the GIL.
#pragma once

#include "guard.hpp"

namespace runtime::openmp {

// Each takes the region's function and its data, and then at most six integers.
constexpr const char* STARTS[] = {
    "GOMP_parallel_reductions",
    "GOMP_parallel",
    "GOMP_parallel_sections",
    "GOMP_parallel_loop_static",
    "GOMP_parallel_loop_dynamic",
    "GOMP_parallel_loop_guided",
    "GOMP_parallel_loop_runtime",
    "GOMP_parallel_loop_nonmonotonic_dynamic",
    "GOMP_parallel_loop_nonmonotonic_guided",
    "GOMP_parallel_loop_nonmonotonic_runtime",
    "GOMP_parallel_loop_maybe_nonmonotonic_runtime",
    "GOMP_teams_reg",
};
constexpr std::size_t WITH_REDUCTIONS = 0;

struct Region {
    void* reductions;  // libgomp looks for them at the start of the data
    void (*function)(void*);
    void* data;
    std::shared_ptr<Team> team;
    int (*team_size)();  // null unless the caller held the GIL
};

inline void join(const std::shared_ptr<Team>& team) {
    static thread_local std::shared_ptr<Team> kept;
    this_thread.team = (kept = team).get();
}

inline void run_in_team(void* context) {
    const Region& region = *static_cast<Region*>(context);
    // In a nested region, a thread stays in the outer team, which lasts longer.
    if (const Team* team = this_thread.team; !team || !team->session) join(region.team);
    std::optional<HeldGil> gil;  // f2py's callbacks count on it, and a lone thread can keep it
    if (region.team_size && region.team_size() == 1) gil.emplace();
    region.function(region.data);
    ++region.team->finished;
}

template <std::size_t INDEX>
Word start(void (*function)(void*), void* data, Word a, Word b, Word c, Word d, Word e, Word f) {
    const void* const address = reinterpret_cast<void*>(function);
    Word result = 0;
    enter([&](Thread& thread) -> Ending {
        Session* session;
        std::unique_ptr<Session> own;
        if (Ending ending = find_session(thread, address, session, own)) return ending;
        const Library& library = *session->attachment->library_at(address);
        using Start = Word (*)(void (*)(void*), void*, Word, Word, Word, Word, Word, Word);
        const auto theirs = reinterpret_cast<Start>(library.original(STARTS[INDEX]));

        const FreedGil freed;
        Region region{INDEX == WITH_REDUCTIONS ? *static_cast<void**>(data) : nullptr, function,
                      data, std::make_shared<Team>(), nullptr};
        region.team->session = session;
        if (freed.was_held())
            region.team_size = reinterpret_cast<int (*)()>(library.original("omp_get_num_threads"));
        Landing* const landing =
            thread.call ? std::exchange(thread.call->landing, nullptr) : nullptr;
        --thread.busy;
        result = theirs(run_in_team, &region, a, b, c, d, e, f);
        ++thread.busy;
        if (thread.call) thread.call->landing = landing;
        region.team->finished.load();
        region.team->session = nullptr;
        return nullptr;
    });
    return result;
}

// A STOP in a critical section, outside any region, must not keep the next call out of it. So each
// thread knows the sections that it is in. Those with no name ignore the argument.
template <bool IS_NAMED>
void enter_critical(void* name) {
    Thread& thread = this_thread;
    const void* const address = __builtin_return_address(0);
    const Session* session = thread.session();
    const auto other = other_attachment(session, address);
    const Library& library = *(other ? other : session->attachment)->library_at(address);
    const auto [enter, leave] = library.critical[IS_NAMED];
    enter(name);
    thread.critical_sections().push_back({leave, name});
}

inline void leave_critical(void*) {
    Thread& thread = this_thread;
    thread.leave_critical_sections(thread.critical_sections().size() - 1);
}

}  // namespace runtime::openmp
