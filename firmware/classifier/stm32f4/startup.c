#include <stdint.h>

extern uint32_t stack_top[], data_source[], data_start[], data_end[], bss_end[];
int main(void);

static void halt(void) {
  for (;;) {}
}

void reset(void) {
  /* CPACR: switch the floating-point unit on before any code uses it. */
  *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
  __asm__ volatile("dsb\n isb");
  for (volatile uint32_t *word = data_start; word < bss_end; word++) *word = word < data_end ? data_source[word - data_start] : 0;
  main();
}

__attribute__((section(".vectors"), used)) static const struct {
  uint32_t *stack;
  void (*handlers[3])(void);
} vectors = {stack_top, {reset, halt, halt}};
