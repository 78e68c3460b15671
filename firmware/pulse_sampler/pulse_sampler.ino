// Samples one to six inputs of an Arduino Uno or Nano on a timer, and sends them in checked frames.
// ../README.md describes the protocol and the wiring. For research, not diagnosis.
#include <util/crc16.h>

// Other chips number their inputs and timers otherwise.
#if !defined(__AVR_ATmega328P__) && !defined(__AVR_ATmega328__) && !defined(__AVR_ATmega168__)
#error "This sampler is for the ATmega328 of an Uno, Nano or Pro Mini. On this board, use portable_sampler."
#endif
#if F_CPU != 16000000L && F_CPU != 8000000L
#error "This sampler needs a clock of 16 or 8 MHz. On this board, use portable_sampler."
#endif

// Set these four. Channels are read from A0 upwards.
#ifndef CHANNELS
#define CHANNELS 3
#define NAMES "vata,pitta,kapha"
#define RATE_HZ 500
#endif
// An 8 MHz clock cannot make 115200 baud closely enough.
#define BAUD (F_CPU == 16000000L ? 115200 : 57600)

const uint8_t ROWS_A_FRAME = RATE_HZ >= 200 ? 8 : 1;
const uint8_t FRAMES = 8;
// The converter's clock is 125 kHz at either speed. A conversion takes 13 cycles, and the next starts on the cycle after.
const uint8_t ADC_DIVIDER_BITS = _BV(ADPS2) | _BV(ADPS1) | (F_CPU == 16000000L ? _BV(ADPS0) : 0);
const uint16_t SKEW_US = 112;
const uint16_t TIMER_DIVIDER = RATE_HZ >= 40 ? 8 : 64;
const uint32_t TIMER_TICKS = F_CPU / TIMER_DIVIDER / RATE_HZ;
const uint32_t BYTES_A_SECOND = (uint32_t)RATE_HZ * (10 + 2 * CHANNELS * ROWS_A_FRAME) / ROWS_A_FRAME + 200;

static_assert(CHANNELS >= 1 && CHANNELS <= 6, "CHANNELS must be 1 to 6");
static_assert(TIMER_TICKS <= 65536 && TIMER_TICKS * TIMER_DIVIDER * RATE_HZ == F_CPU,
              "RATE_HZ must divide the timer's clock, as 25, 50, 100, 125, 200, 250, 400, 500 and 1000 do");
static_assert((uint32_t)(CHANNELS + 1) * SKEW_US * RATE_HZ < 1000000, "The converter is too slow for this rate");
static_assert(BYTES_A_SECOND < BAUD / 10 * 0.9, "The serial line is too slow: lower RATE_HZ or CHANNELS");

constexpr uint8_t countNames(const char *text) { return *text ? (*text == ',') + countNames(text + 1) : 1; }
constexpr bool hasSpace(const char *text) { return *text && (*text == ' ' || hasSpace(text + 1)); }
static_assert(countNames(NAMES) == CHANNELS && !hasSpace(NAMES), "NAMES needs one name a channel, without spaces");

struct Frame {
  uint32_t counter;
  uint16_t samples[ROWS_A_FRAME * CHANNELS];
};

// The interrupts fill frames[filling], and loop() sends those from frames[sending] up to it.
volatile Frame frames[FRAMES];
volatile uint8_t filling = 0, sending = 0;
volatile bool warmedUp = false;
uint8_t channel = 0;
uint16_t checksum;

void convert(uint8_t input) {
  channel = input;
  ADMUX = _BV(REFS0) | input;
  ADCSRA |= _BV(ADSC);
}

ISR(TIMER1_COMPA_vect) { convert(0); }

ISR(ADC_vect) {
  static uint8_t filled = 0;
  static uint32_t counter = 0;
  const uint16_t value = ADC;
  if (!warmedUp) {
    warmedUp = true;
    return;
  }
  if (channel + 1 < CHANNELS) convert(channel + 1);
  frames[filling].samples[filled++] = value;
  if (filled < ROWS_A_FRAME * CHANNELS) return;
  frames[filling].counter = counter;
  counter += ROWS_A_FRAME;
  filled = 0;
  // With no room, the frame is written over; the counter shows the receiver what was lost.
  const uint8_t next = (filling + 1) % FRAMES;
  if (next != sending) filling = next;
}

void put(char character) {
  checksum = _crc_xmodem_update(checksum, character);
  Serial.write(character);
}

void putText(const char *text) {
  while (*text) put(*text++);
}

void putDecimal(uint16_t value) {
  char digits[6];
  putText(utoa(value, digits, 10));
}

void putDigits(uint32_t value, uint8_t count) {
  static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  while (count--) put(ALPHABET[(value >> (6 * count)) & 63]);
}

void beginLine(const char *marker) {
  checksum = 0xffff;
  putText(marker);
}

void endLine() {
  putDigits(checksum, 3);
  Serial.write('\n');
}

void announce() {
  beginLine("#pulse version=1 rate=");
  putDecimal(RATE_HZ);
  putText(" channels=" NAMES " skew_us=");
  for (uint8_t input = 0; input < CHANNELS; input++) {
    putDecimal(input * SKEW_US);
    put(input + 1 < CHANNELS ? ',' : ' ');
  }
  endLine();
}

void setup() {
  Serial.begin(BAUD);
  announce();
  // Timer 0 serves millis(), which is not used, and its interrupt would delay samples.
  TIMSK0 = 0;
  DIDR0 = _BV(CHANNELS) - 1;
  ADCSRA = _BV(ADEN) | _BV(ADIE) | ADC_DIVIDER_BITS;
  // The first conversion is slow, so it is spent here.
  convert(0);
  while (!warmedUp) {}
  TCCR1A = 0;
  TCCR1B = 0;
  TCNT1 = 0;
  OCR1A = TIMER_TICKS - 1;
  TIFR1 = _BV(OCF1A);
  TIMSK1 = _BV(OCIE1A);
  TCCR1B = _BV(WGM12) | (TIMER_DIVIDER == 8 ? _BV(CS11) : _BV(CS11) | _BV(CS10));
}

void loop() {
  static uint16_t rowsSinceAnnouncing = 0;
  if (sending == filling) return;
  beginLine("@");
  putDigits(CHANNELS, 1);
  putDigits(frames[sending].counter, 4);
  for (uint8_t i = 0; i < ROWS_A_FRAME * CHANNELS; i++) putDigits(frames[sending].samples[i], 2);
  endLine();
  sending = (sending + 1) % FRAMES;
  if ((rowsSinceAnnouncing += ROWS_A_FRAME) < RATE_HZ) return;
  rowsSinceAnnouncing = 0;
  announce();
}
