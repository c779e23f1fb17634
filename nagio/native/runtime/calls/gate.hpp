// The gate stands between a routine and the wrapper that calls it, which is ctypes's or f2py's.
// It notes the wrapper's registers and jumps to the routine. A STOP can then return to the wrapper
// as the routine would have, so that the wrapper frees what it holds.
//
// With no gate a STOP jumps over the wrapper, whose references to the arguments are then lost.
#pragma once

#include "thread.hpp"

#if defined(__x86_64__) && !defined(NAGIO_PORTABLE)

extern "C" {
__attribute__((visibility("hidden"))) void nagio_gate();
[[noreturn]] __attribute__((visibility("hidden"))) void nagio_return_through_gate(const void*);

// Takes rbx, rbp, r12 to r15 and rsp, and returns the routine.
__attribute__((visibility("hidden"), used)) inline void* nagio_enter_gate(const void* registers) {
    runtime::Call& call = *runtime::this_thread.call;
    std::memcpy(&call.landing->place, registers, 7 * sizeof(void*));
    call.landing->is_gate = true;
    return call.target;
}
}

asm(R"(
    .pushsection .text
    .globl nagio_gate, nagio_return_through_gate
    .hidden nagio_gate, nagio_return_through_gate
    .type nagio_gate, @function
nagio_gate:
    endbr64
    mov %rsp, %r11
    sub $248, %rsp
    .set .Lnagio_at, 0
    .irp register, rbx, rbp, r12, r13, r14, r15, r11, rdi, rsi, rdx, rcx, r8, r9, rax
        mov %\register, .Lnagio_at(%rsp)
        .set .Lnagio_at, .Lnagio_at + 8
    .endr
    .irp k, 0, 1, 2, 3, 4, 5, 6, 7
        movaps %xmm\k, 112 + 16 * \k(%rsp)
    .endr
    mov %rsp, %rdi
    call nagio_enter_gate
    mov %rax, %r11
    .set .Lnagio_at, 56
    .irp register, rdi, rsi, rdx, rcx, r8, r9, rax
        mov .Lnagio_at(%rsp), %\register
        .set .Lnagio_at, .Lnagio_at + 8
    .endr
    .irp k, 0, 1, 2, 3, 4, 5, 6, 7
        movaps 112 + 16 * \k(%rsp), %xmm\k
    .endr
    add $248, %rsp
    jmp *%r11

    .type nagio_return_through_gate, @function
nagio_return_through_gate:
    .set .Lnagio_at, 0
    .irp register, rbx, rbp, r12, r13, r14, r15, rsp
        mov .Lnagio_at(%rdi), %\register
        .set .Lnagio_at, .Lnagio_at + 8
    .endr
    xor %eax, %eax
    ret
    .popsection
)");

namespace runtime {
inline void* const GATE = reinterpret_cast<void*>(nagio_gate);

[[noreturn]] inline void land(Landing& landing) {
    if (landing.is_gate) nagio_return_through_gate(&landing.place);
    std::longjmp(landing.place, 1);
}
}  // namespace runtime

#else

namespace runtime {
inline void* const GATE = nullptr;

[[noreturn]] inline void land(Landing& landing) { std::longjmp(landing.place, 1); }
}  // namespace runtime

#endif
