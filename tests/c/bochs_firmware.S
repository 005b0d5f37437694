/* Firmware that runs one static Linux program on Bochs, which emulates AVX-512, with no system
 * beneath it. Bochs has put the program at its own address, and its start-up stack at STACK with
 * the entry point on top. Four system calls are served, which is enough for the C library. */
#define ROM 0xf0000
#define TABLES 0x1000
#define HEAP 0x4000000
#define BREAK_POINTER 0x8000
#define CONSOLE_PORT 0xe9
#define SHUTDOWN_PORT 0x8900

    .code16
real_mode:
    lgdtl %cs:descriptor_table - real_mode
    movl $TABLES + 0x1003, TABLES /* map the first gigabyte to itself, in 2 MB pages */
    movl $TABLES + 0x2003, TABLES + 0x1000
    mov $0x83, %eax
    mov $TABLES + 0x2000, %di
1:  mov %eax, (%di)
    add $0x200000, %eax
    add $8, %di
    cmp $TABLES + 0x3000, %di
    jb 1b
    mov $TABLES, %eax
    mov %eax, %cr3
    mov $0x40620, %eax /* wide addresses, SSE and XSAVE */
    mov %eax, %cr4
    mov $0xc0000080, %ecx /* EFER: long mode and system calls */
    mov $0x101, %eax
    xor %edx, %edx
    wrmsr
    mov $0x80000023, %eax /* paging, protection and the floating-point unit */
    mov %eax, %cr0
    ljmpl $8, $long_mode

    .code64
long_mode:
    mov $0xc0000082, %ecx /* LSTAR: where a system call arrives */
    mov $system_call, %eax
    wrmsr
    xor %ecx, %ecx /* XCR0: the registers of SSE, AVX and AVX-512 */
    mov $0xe7, %eax
    xsetbv
    fninit
    movq $HEAP, BREAK_POINTER
    mov $STACK - 8, %esp
    ret

system_call:
    lea -128(%rsp), %rsp /* past the caller's red zone */
    push %rcx
    push %rdx
    push %rsi
    cmp $1, %eax
    je write
    cmp $12, %eax
    je brk
    cmp $158, %eax
    je set_thread_pointer
    cmp $231, %eax
    je exit
    mov $-38, %rax /* ENOSYS. Without mmap, malloc falls back on brk. */
return:
    pop %rsi
    pop %rdx
    ret $128

write:
    mov %rdx, %rax
    mov %rdx, %rcx
    mov $CONSOLE_PORT, %dx
    rep outsb
    jmp return

/* The heap never shrinks, since malloc expects new memory to hold zeros. */
brk:
    mov BREAK_POINTER, %rax
    cmp %rax, %rdi
    cmova %rdi, %rax
    mov %rax, BREAK_POINTER
    jmp return

set_thread_pointer:
    mov $0xc0000100, %ecx
    mov %esi, %eax
    xor %edx, %edx
    wrmsr
    xor %eax, %eax
    jmp return

exit:
    mov $shutdown, %esi
    mov $8, %ecx
    mov $SHUTDOWN_PORT, %dx
    rep outsb
    hlt

shutdown:
    .ascii "Shutdown"
descriptors:
    .quad 0, 0x00af9b000000ffff /* none, and 64-bit code */
descriptor_table:
    .word 15
    .long descriptors

    .code16
    .org 0xfff0 /* where a processor starts */
    ljmp $ROM >> 4, $0
    .org 0x10000
