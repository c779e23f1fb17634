// The compiled formats of compiled Fortran, which names a format by its text in each statement.
#pragma once

#include "../support/objects.hpp"
#include "../support/shared.hpp"

namespace editor {

struct Program {
    std::string text, code;
    bool has_dec_extensions;
    int standard;
};

// Python parses a format, and each thread remembers those that it has met, by their addresses.
inline const Shared<Program>& program_of(const Control& control) {
    const std::string_view text = control.text;
    const bool has_dec_extensions = control.has_dec_extensions;
    constexpr std::size_t SLOTS = 251;
    thread_local std::vector<Shared<Program>> known(SLOTS);
    auto& slot = known[reinterpret_cast<std::uintptr_t>(text.data()) % SLOTS];
    if (!slot || slot->text != text || slot->has_dec_extensions != has_dec_extensions ||
        slot->standard != control.standard) {
        const Gil gil;
        const Reference code =
            call_hook(NAME("program_for_gfortran"), text, has_dec_extensions, control.standard);
        slot = Shared<Program>(Program{std::string(text), std::string(content_of(code.get())),
                                       has_dec_extensions, control.standard});
    }
    return slot;
}

}  // namespace editor
