// Statements and intrinsics that stand in programs' inner loops. The core can often do them alone,
// and Python serves them when it cannot.
#pragma once

#include "served.hpp"

namespace runtime::shortcuts {

// `quickly` says whether it has done the job. If not, the result is Python's.
template <typename Quickly, typename... Arguments>
Word attempt(const void* code, Quickly quickly, const char* name, Arguments... arguments) {
    Word result = 0;
    served::with_session(code, [&](Session& session) {
        const Word w[4] = {Word(arguments)...};
        return quickly(session.caller, result)
                   ? nullptr
                   : session.serve(result, name, "(nnnn)", w[0], w[1], w[2], w[3]);
    });
    return result;
}

#define NAGIO_ATTEMPT(condition, ...)                                                     \
    attempt(                                                                              \
        __builtin_return_address(0),                                                      \
        [&](editor::Caller& caller, [[maybe_unused]] Word& result) { return condition; }, \
        __VA_ARGS__)

inline void flush(CommonBlock* block) {
    NAGIO_ATTEMPT(caller.flush(block->unit), "st_flush", block);
}

inline void backspace(CommonBlock* block) {
    NAGIO_ATTEMPT(caller.backspace(block->unit), "st_backspace", block);
}

inline void rewind(CommonBlock* block) {
    NAGIO_ATTEMPT(caller.rewind(block->unit), "st_rewind", block);
}

inline bool answer(editor::Caller& caller, InquiryBlock& block) {
    const std::uint32_t known = block.EXIST | block.OPENED | block.NUMBER | block.POS;
    if (block.flags & ~(known | block.HANDLERS)) return false;
    if (block.has(block.POS)) {
        const std::int64_t offset = caller.tell(block.unit);
        if (offset < 0) return false;
        *block.pos = offset + 1;
    } else if (!caller.is_connected(block.unit)) {
        return false;
    }
    if (block.has(block.EXIST)) *block.exist = true;
    if (block.has(block.OPENED)) *block.opened = true;
    if (block.has(block.NUMBER)) *block.number = block.unit;
    return true;
}

inline void inquire(InquiryBlock* block) {
    NAGIO_ATTEMPT(answer(caller, *block), "st_inquire", block);
}

inline void call_flush(int* unit) { NAGIO_ATTEMPT(unit && caller.flush(*unit), "flush_i4"); }

inline Word ftell(int* unit) {
    return NAGIO_ATTEMPT((result = caller.tell(*unit)) >= 0, "ftell", unit);
}

inline bool get(editor::Caller& caller, int unit, char* text, std::size_t length, int* status) {
    const int byte = length ? caller.get_byte(unit) : -1;
    if (byte < 0) return false;
    std::memset(text, ' ', length);
    *text = static_cast<char>(byte);
    if (status) *status = 0;
    return true;
}

inline bool put(editor::Caller& caller, int unit, const char* text, int* status) {
    if (!caller.put_byte(unit, *text)) return false;
    if (status) *status = 0;
    return true;
}

inline Word fgetc(int* unit, char* text, std::size_t length) {
    return NAGIO_ATTEMPT(get(caller, *unit, text, length, nullptr), "fgetc", unit, text, length);
}

inline void call_fgetc(int* unit, char* text, int* status, std::size_t length) {
    NAGIO_ATTEMPT(get(caller, *unit, text, length, status), "fgetc_i4_sub", unit, text, status,
                  length);
}

inline Word fputc(int* unit, char* text) {
    return NAGIO_ATTEMPT(put(caller, *unit, text, nullptr), "fputc", unit, text);
}

inline void call_fputc(int* unit, char* text, int* status) {
    NAGIO_ATTEMPT(put(caller, *unit, text, status), "fputc_i4_sub", unit, text, status);
}

}  // namespace runtime::shortcuts
