/* Collects a window of samples, classifies it, and prints the verdict on USART1 (PA9, PA10) at 115200 baud.
 * Samples come from the ADC on PA0, or with -DSAMPLES_FROM_UART as one whole number a line.
 * It runs on the 16 MHz clock that the chip starts with. Addresses are from ST's reference manual RM0090. */
#include <stdint.h>

#include "pulse_classifier.h"

#ifndef RATE_HZ
#define RATE_HZ 250
#endif
#ifndef WINDOW
#define WINDOW 2048
#endif
#define CLOCK_HZ 16000000u

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define RCC_AHB1ENR REGISTER(0x40023830)
#define RCC_APB2ENR REGISTER(0x40023844)
#define GPIOA_MODER REGISTER(0x40020000)
#define GPIOA_AFRH REGISTER(0x40020024)
#define USART1_SR REGISTER(0x40011000)
#define USART1_DR REGISTER(0x40011004)
#define USART1_BRR REGISTER(0x40011008)
#define USART1_CR1 REGISTER(0x4001100c)
#define ADC1_SR REGISTER(0x40012000)
#define ADC1_CR2 REGISTER(0x40012008)
#define ADC1_SMPR2 REGISTER(0x40012010)
#define ADC1_DR REGISTER(0x4001204c)
#define SYSTICK_CTRL REGISTER(0xe000e010)
#define SYSTICK_LOAD REGISTER(0xe000e014)
#define SYSTICK_VALUE REGISTER(0xe000e018)

enum {
  GPIOA_CLOCK = 1 << 0,
  USART1_CLOCK = 1 << 4,
  ADC1_CLOCK = 1 << 8,
  PA9_PA10_ALTERNATE = 0xa << 18,
  PA9_PA10_USART = 0x77 << 4,
  PA0_ANALOGUE = 3,
  USART_ON = 1 << 13 | 1 << 3 | 1 << 2,
  USART_RECEIVED = 1 << 5,
  USART_CAN_SEND = 1 << 7,
  ADC_ON = 1,
  ADC_START = 1 << 30,
  ADC_DONE = 1 << 1,
  ADC_LONGEST_SAMPLING = 7,
  SYSTICK_ON = 5,
  SYSTICK_ELAPSED = 1 << 16,
};

static void print(const char *text) {
  for (; *text; text++) {
    while (!(USART1_SR & USART_CAN_SEND)) {}
    USART1_DR = (uint8_t)*text;
  }
}

static void print_thousandths(float value) {
  const float size = value < 0 ? -value : value;
  uint32_t rest = size < 4e6f ? (uint32_t)(1000 * size + 0.5f) : 4000000000u;
  char digits[14] = {0}, *at = digits + 13;
  for (int place = 0; place < 4 || rest; place++, rest /= 10) {
    if (place == 3) *--at = '.';
    *--at = (char)('0' + rest % 10);
  }
  if (value < 0) *--at = '-';
  print(at);
}

#ifdef SAMPLES_FROM_UART
static void begin_window(void) {}

static float next_sample(void) {
  float value = 0, sign = 1;
  for (int digits = 0;;) {
    while (!(USART1_SR & USART_RECEIVED)) {}
    const char character = (char)USART1_DR;
    if (character == '-') sign = -1;
    else if (character >= '0' && character <= '9') value = 10 * value + (float)(character - '0'), digits++;
    else if (digits) return sign * value;
  }
}
#else
static void begin_window(void) {
  RCC_APB2ENR |= ADC1_CLOCK;
  GPIOA_MODER |= PA0_ANALOGUE;
  ADC1_SMPR2 = ADC_LONGEST_SAMPLING;
  ADC1_CR2 = ADC_ON;
  SYSTICK_LOAD = CLOCK_HZ / RATE_HZ - 1;
  SYSTICK_VALUE = 0;
  SYSTICK_CTRL = SYSTICK_ON;
}

static float next_sample(void) {
  while (!(SYSTICK_CTRL & SYSTICK_ELAPSED)) {}
  ADC1_CR2 |= ADC_START;
  while (!(ADC1_SR & ADC_DONE)) {}
  return (float)ADC1_DR;
}
#endif

int main(void) {
  static float samples[WINDOW], scratch[WINDOW];
  RCC_AHB1ENR |= GPIOA_CLOCK;
  RCC_APB2ENR |= USART1_CLOCK;
  (void)RCC_APB2ENR; /* A peripheral needs a moment after its clock starts. */
  GPIOA_MODER |= PA9_PA10_ALTERNATE;
  GPIOA_AFRH |= PA9_PA10_USART;
  USART1_BRR = (CLOCK_HZ + 115200 / 2) / 115200;
  USART1_CR1 = USART_ON;
  print("ready\n");
  for (;;) {
    float ber[PULSE_BANDS];
    begin_window();
    for (size_t i = 0; i < WINDOW; i++) samples[i] = next_sample();
    if (pulse_band_energies(samples, scratch, WINDOW, RATE_HZ, ber)) {
      const float decision = pulse_decision(ber);
      print_thousandths(decision);
      print(" ");
      print(pulse_label(decision));
    } else {
      print("flat signal");
    }
    print("\n");
  }
}
