// The compiled formats of compiled Fortran, which names a format by its text in each statement.
#pragma once

#include <memory>

#include "../support/objects.hpp"

namespace editor {

struct Program {
    std::string text, code;
    bool has_dec_extensions;
};

// Python parses a format, and each thread remembers those that it has met, by their addresses.
inline const std::shared_ptr<const Program>& program_of(std::string_view text,
                                                        bool has_dec_extensions) {
    constexpr std::size_t SLOTS = 251;
    thread_local std::vector<std::shared_ptr<const Program>> known(SLOTS);
    auto& slot = known[reinterpret_cast<std::uintptr_t>(text.data()) % SLOTS];
    if (!slot || slot->text != text || slot->has_dec_extensions != has_dec_extensions) {
        const Gil gil;
        const Reference code = call_hook(NAME("program_for_gfortran"), text, has_dec_extensions);
        slot = std::make_shared<Program>(
            Program{std::string(text), std::string(content_of(code.get())), has_dec_extensions});
    }
    return slot;
}

}  // namespace editor
