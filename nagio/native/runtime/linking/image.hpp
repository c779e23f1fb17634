// A loaded ELF object: what it imports and exports, and the redirection of its imports.
#pragma once

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace runtime {

class Image {
public:
    // `handle` is one from dlopen, which must stay open.
    explicit Image(void* handle) : handle_(handle) {
        dlinfo(handle, RTLD_DI_LINKMAP, &map_);
        dl_iterate_phdr(note_segments, this);
    }
    Image(const Image&) = delete;
    ~Image() {
        for (auto [slot, before] : redirected_) store(slot, before);
    }

    void* handle() const { return handle_; }
    bool holds(const void* address) const { return whole_.holds(address); }

    // What the name means to the object, but for our redirection.
    template <typename Pointer = void*>
    Pointer find(const std::string& name) const {
        void* found = dlsym(handle_, name.c_str());
        return reinterpret_cast<Pointer>(found ? found : dlsym(RTLD_DEFAULT, name.c_str()));
    }

    std::vector<std::string> needed() const {
        std::vector<std::string> names;
        for (const ElfW(Dyn)* entry = map_->l_ld; entry->d_tag != DT_NULL; ++entry)
            if (entry->d_tag == DT_NEEDED) names.push_back(strings() + entry->d_un.d_val);
        return names;
    }

    std::vector<std::string> imports() const {
        std::vector<std::string> names;
        for_each_import([&](const char* name, void**) { names.push_back(name); });
        return names;
    }

    std::vector<std::string> exported_functions() const {
        std::vector<std::string> names;
        for (std::size_t k = 1, count = symbol_count(); k < count; ++k) {
            const ElfW(Sym) & symbol = symbols()[k];
            if (symbol.st_shndx != SHN_UNDEF && ELF64_ST_TYPE(symbol.st_info) == STT_FUNC)
                names.push_back(strings() + symbol.st_name);
        }
        return names;
    }

    // Whether the object's constants include this text.
    bool mentions(std::string_view text) const {
        return std::any_of(constants_.begin(), constants_.end(), [&](const Range& range) {
            return memmem(reinterpret_cast<void*>(range.start), range.end - range.start,
                          text.data(), text.size());
        });
    }

    // Points each import at `hook_for(name)` unless that is null, for as long as the image lives.
    // False means that the system forbids it, and errno says why.
    template <typename Lookup>
    bool redirect(Lookup hook_for) {
        bool succeeded = true;
        for_each_import([&](const char* name, void** slot) {
            if (void* hook = succeeded ? hook_for(name) : nullptr) {
                redirected_.emplace_back(slot, *slot);
                succeeded = store(slot, hook);
            }
        });
        return succeeded;
    }

    bool store(void** slot, void* value) const {
        const std::uintptr_t page_size = sysconf(_SC_PAGESIZE);
        const std::uintptr_t page = reinterpret_cast<std::uintptr_t>(slot) & -page_size;
        auto protect = [&](int access) {
            // The loader seals only those pages that end inside the segment.
            const bool is_sealed = sealed_.holds(slot) && page + page_size <= sealed_.end;
            return !is_sealed || mprotect(reinterpret_cast<void*>(page), page_size, access) == 0;
        };
        if (!protect(PROT_READ | PROT_WRITE)) return false;
        __atomic_store_n(slot, value, __ATOMIC_RELEASE);
        return protect(PROT_READ);
    }

private:
    struct Range {
        std::uintptr_t start = UINTPTR_MAX, end = 0;
        bool holds(const void* pointer) const {
            const auto address = reinterpret_cast<std::uintptr_t>(pointer);
            return start <= address && address < end;
        }
    };

    static int note_segments(dl_phdr_info* object, std::size_t, void* context) {
        Image& image = *static_cast<Image*>(context);
        if (object->dlpi_addr != image.map_->l_addr) return 0;
        for (int k = 0; k < object->dlpi_phnum; ++k) {
            const ElfW(Phdr) & header = object->dlpi_phdr[k];
            const std::uintptr_t start = object->dlpi_addr + header.p_vaddr;
            const Range range{start, start + header.p_memsz};
            if (header.p_type == PT_GNU_RELRO) image.sealed_ = range;
            if (header.p_type != PT_LOAD) continue;
            image.whole_ = {std::min(image.whole_.start, start),
                            std::max(image.whole_.end, range.end)};
            if ((header.p_flags & (PF_R | PF_W)) == PF_R) image.constants_.push_back(range);
        }
        return 1;
    }

    std::uintptr_t value_of(ElfW(Sxword) tag) const {
        for (const ElfW(Dyn)* entry = map_->l_ld; entry->d_tag != DT_NULL; ++entry)
            if (entry->d_tag == tag) return entry->d_un.d_val;
        return 0;
    }

    // glibc has added the object's base to these addresses already, and musl has not.
    template <typename Element>
    const Element* table(ElfW(Sxword) tag) const {
        const std::uintptr_t address = value_of(tag);
        const bool is_relative = address && address < map_->l_addr;
        return reinterpret_cast<const Element*>(is_relative ? map_->l_addr + address : address);
    }
    const char* strings() const { return table<char>(DT_STRTAB); }
    const ElfW(Sym) * symbols() const { return table<ElfW(Sym)>(DT_SYMTAB); }

    // Only a hash table knows it. In GNU's, it is where the last bucket's chain ends.
    std::size_t symbol_count() const {
        const auto* words = table<std::uint32_t>(DT_GNU_HASH);
        if (!words) return table<std::uint32_t>(DT_HASH)[1];
        const std::uint32_t bucket_count = words[0], first = words[1], filter_size = words[2];
        const std::uint32_t *buckets = words + 4 + 2 * filter_size,
                            *chains = buckets + bucket_count;
        std::uint32_t last = *std::max_element(buckets, chains);
        if (last < first) return first;
        while (!(chains[last - first] & 1)) ++last;
        return last + 1;
    }

    // Calls go through the first table, or with -fno-plt through the second.
    template <typename Visit>
    void for_each_import(Visit visit) const {
        for (auto [place, size] : {std::pair{DT_JMPREL, DT_PLTRELSZ}, {DT_RELA, DT_RELASZ}}) {
            const auto* relocations = table<ElfW(Rela)>(place);
            for (std::size_t k = 0, count = value_of(size) / sizeof *relocations; k < count; ++k) {
                const ElfW(Rela) & relocation = relocations[k];
                const auto type = ELF64_R_TYPE(relocation.r_info);
                if (type == (place == DT_JMPREL ? CALL_SLOT : ADDRESS_SLOT))
                    visit(strings() + symbols()[ELF64_R_SYM(relocation.r_info)].st_name,
                          reinterpret_cast<void**>(map_->l_addr + relocation.r_offset));
            }
        }
    }

#ifdef __x86_64__
    static constexpr unsigned CALL_SLOT = R_X86_64_JUMP_SLOT, ADDRESS_SLOT = R_X86_64_GLOB_DAT;
#else
    static constexpr unsigned CALL_SLOT = R_AARCH64_JUMP_SLOT, ADDRESS_SLOT = R_AARCH64_GLOB_DAT;
#endif

    void* handle_;
    link_map* map_ = nullptr;
    Range whole_, sealed_;
    std::vector<Range> constants_;
    std::vector<std::pair<void**, void*>> redirected_;
};

}  // namespace runtime
