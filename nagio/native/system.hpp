// All that the portable extensions ask about the compiler, the processor and the system.
// Each fast way has a fallback in plain C++17, and -DNAGIO_PORTABLE builds the fallbacks.
#pragma once

#include <charconv>
#include <cstddef>
#include <cstdint>

// MSVC does not say, and all of its machines are little-endian.
#if !defined(__BYTE_ORDER__) || __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define NAGIO_LITTLE_ENDIAN 1
#endif

// The built-in functions, attributes and vectors of GCC and Clang.
#if defined(__GNUC__) && !defined(NAGIO_PORTABLE)
#define NAGIO_BUILTINS 1
#define NAGIO_INLINE inline __attribute__((always_inline))
#define NAGIO_RARE __attribute__((noinline))
#else
#define NAGIO_INLINE inline
#define NAGIO_RARE
#endif

#if defined(NAGIO_BUILTINS) && defined(__SIZEOF_INT128__)
#define NAGIO_INT128 1
#endif

// Where the loader can choose by processor, a hot loop is compiled twice. Elsewhere, once.
#if defined(NAGIO_BUILTINS) && defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define NAGIO_HOT_LOOP __attribute__((target_clones("fma", "default")))
#else
#define NAGIO_HOT_LOOP
#endif

// Whether std::to_chars takes reals. libc++ does not announce it, since its from_chars (which we
// never give a real) came much later, and Apple ships it from macOS 13.3.
#if defined(__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__)
#define NAGIO_OLD_MACOS (__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__ < 130300)
#else
#define NAGIO_OLD_MACOS 0
#endif
#if defined(__cpp_lib_to_chars) || (defined(_LIBCPP_VERSION) && _LIBCPP_VERSION >= 14000)
#if !NAGIO_OLD_MACOS && !defined(NAGIO_PORTABLE)
#define NAGIO_FORMATS_NUMBERS 1
#endif
#endif

#if (defined(__SSE2__) || defined(_M_X64)) && !defined(NAGIO_PORTABLE)
#define NAGIO_SSE 1
#include <xmmintrin.h>
#endif

#if defined(__linux__) && !defined(NAGIO_PORTABLE)
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace platform {

// Faulting memory in by small pages takes about as long as parsing the text that fills it.
inline void prefer_large_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE) && !defined(NAGIO_PORTABLE)
    if (bytes < (std::size_t{4} << 20)) return;
    const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
    const auto address = reinterpret_cast<std::uintptr_t>(block);
    madvise(reinterpret_cast<void*>(address - address % page), bytes + address % page,
            MADV_HUGEPAGE);
#endif
}

// While one exists, this thread rounds subnormal results to zero. The inverse of a sparse matrix
// decays into that range, where x86 processors are a hundred times slower.
struct NoSubnormals {
#ifdef NAGIO_SSE
    const unsigned before = _MM_GET_FLUSH_ZERO_MODE();
    NoSubnormals() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
    ~NoSubnormals() { _MM_SET_FLUSH_ZERO_MODE(before); }
#else
    ~NoSubnormals() {}
#endif
};

}  // namespace platform
