// Preloaded into a program whose CPUID instructions were made illegal. It answers for them, less
// the bit that QEDCRYPT_HIDE names as "LEAF REGISTER BIT". Other illegal instructions stay fatal.

#define _GNU_SOURCE
#include <cpuid.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <ucontext.h>

static unsigned hidden_leaf, hidden_ebx, hidden_ecx;

static void answer(int number, siginfo_t *info, void *context) {
    (void)info;
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    const unsigned char *code = (const unsigned char *)registers[REG_RIP];
    if (code[0] != 0x0f || code[1] != 0x04) {
        signal(number, SIG_DFL);
        return;
    }
    // Other threads get to run in the middle of detection, which brings out any race there.
    nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
    unsigned leaf = registers[REG_RAX], subleaf = registers[REG_RCX], eax, ebx, ecx, edx;
    __cpuid_count(leaf, subleaf, eax, ebx, ecx, edx);
    // Leaf 1 has no subleaves.
    if (leaf == hidden_leaf && (leaf == 1 || subleaf == 0)) {
        ebx &= ~hidden_ebx;
        ecx &= ~hidden_ecx;
    }
    registers[REG_RAX] = eax;
    registers[REG_RBX] = ebx;
    registers[REG_RCX] = ecx;
    registers[REG_RDX] = edx;
    registers[REG_RIP] += 2;
}

__attribute__((constructor)) static void install(void) {
    const char *hide = getenv("QEDCRYPT_HIDE");
    char letter;
    unsigned bit;
    if (hide && sscanf(hide, "%u e%cx %u", &hidden_leaf, &letter, &bit) == 3) {
        *(letter == 'b' ? &hidden_ebx : &hidden_ecx) = 1u << bit;
    }
    struct sigaction action = {.sa_sigaction = answer, .sa_flags = SA_SIGINFO};
    sigaction(SIGILL, &action, NULL);
}
