// Samples analogue inputs with the Arduino API alone, and sends them in the frames of ../README.md, as 12-bit values.
// It is meant for the ESP32, the Raspberry Pi Pico and the Uno R4. For research, not diagnosis.

// Set these: a pin and a name for each channel, and the rate.
#ifndef PINS
#define PINS A0
#define NAMES "pulse"
#define RATE_HZ 250
#endif
#define BAUD 115200

const uint8_t INPUTS[] = {PINS};
const uint8_t CHANNELS = sizeof INPUTS;
const uint8_t ROWS_A_FRAME = RATE_HZ >= 200 ? 8 : 1;
const uint32_t PERIOD_US = 1000000UL / RATE_HZ;
const uint32_t BYTES_A_SECOND = (uint32_t)RATE_HZ * (10 + 2 * CHANNELS * ROWS_A_FRAME) / ROWS_A_FRAME + 200;
// A sample that is later than this is lost, so that none stands at a wrong time.
const uint32_t LATEST_US = PERIOD_US / 4;

static_assert(CHANNELS <= 6, "PINS must list one to six pins");
static_assert(PERIOD_US * RATE_HZ == 1000000UL, "RATE_HZ must divide a million, as 50, 100, 125, 200, 250 and 500 do");
static_assert(BYTES_A_SECOND < BAUD / 10 * 0.9, "The serial line is too slow: lower RATE_HZ or use fewer PINS");

constexpr uint8_t countNames(const char *text) { return *text ? (*text == ',') + countNames(text + 1) : 1; }
constexpr bool hasSpace(const char *text) { return *text && (*text == ' ' || hasSpace(text + 1)); }
static_assert(countNames(NAMES) == CHANNELS && !hasSpace(NAMES), "NAMES needs one name for each pin, without spaces");

// Text waits here, and goes out between samples.
char queue[512];
uint16_t queueStart = 0, queued = 0;
uint16_t checksum;

uint16_t samples[ROWS_A_FRAME * CHANNELS];
uint8_t rows = 0;
uint32_t counter = 0, dueAt;
// The mean time from the first channel's reading to each other's, measured at the start.
uint16_t skewUs[CHANNELS];

uint16_t read12Bits(uint8_t pin) {
#ifdef ARDUINO_ARCH_AVR
  return analogRead(pin) << 2;
#else
  return analogRead(pin);
#endif
}

// With no room the line is torn, and its checksum shows the receiver that it is lost.
void enqueue(char character) {
  if (queued < sizeof queue) queue[(queueStart + queued++) % sizeof queue] = character;
}

// CRC-16/CCITT-FALSE.
void put(char character) {
  uint8_t mixed = (checksum >> 8) ^ character;
  mixed ^= mixed >> 4;
  checksum = (checksum << 8) ^ ((uint16_t)mixed << 12) ^ ((uint16_t)mixed << 5) ^ mixed;
  enqueue(character);
}

void putText(const char *text) {
  while (*text) put(*text++);
}

void putDecimal(uint16_t value) {
  if (value >= 10) putDecimal(value / 10);
  put('0' + value % 10);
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
  enqueue('\n');
}

void announce() {
  beginLine("#pulse version=1 rate=");
  putDecimal(RATE_HZ);
  putText(" channels=" NAMES " skew_us=");
  for (uint8_t channel = 0; channel < CHANNELS; channel++) {
    putDecimal(skewUs[channel]);
    put(channel + 1 < CHANNELS ? ',' : ' ');
  }
  endLine();
}

void sendFrame() {
  if (rows == 0) return;
  beginLine("@");
  putDigits(CHANNELS, 1);
  putDigits(counter - rows, 4);
  for (uint8_t i = 0; i < rows * CHANNELS; i++) putDigits(samples[i], 2);
  endLine();
  rows = 0;
}

// Gives the time that the readings took.
uint32_t readRow(uint16_t *row) {
  const uint32_t began = micros();
  for (uint8_t channel = 0; channel < CHANNELS; channel++) row[channel] = read12Bits(INPUTS[channel]);
  return micros() - began;
}

void measureSkew() {
  const uint8_t TRIES = 32;
  uint32_t total = 0;
  readRow(samples);
  for (uint8_t i = 0; i < TRIES; i++) total += readRow(samples);
  for (uint8_t channel = 0; channel < CHANNELS; channel++) skewUs[channel] = total * channel / CHANNELS / TRIES;
}

void setup() {
  Serial.begin(BAUD);
#ifndef ARDUINO_ARCH_AVR
  analogReadResolution(12);
#endif
  measureSkew();
  announce();
  dueAt = micros() + PERIOD_US;
}

void loop() {
  const int32_t lateUs = micros() - dueAt;
  if (lateUs < 0) {
    // A write may wait for the character before it, so none is begun just before a sample.
    if (queued == 0 || lateUs > -(int32_t)(2 * 10 * 1000000UL / BAUD)) return;
    Serial.write(queue[queueStart]);
    queueStart = (queueStart + 1) % sizeof queue;
    queued--;
    return;
  }
  if ((uint32_t)lateUs > LATEST_US) sendFrame();
  else readRow(samples + CHANNELS * rows++);
  counter++;
  dueAt += PERIOD_US;
  if (rows == ROWS_A_FRAME) sendFrame();
  if (counter % RATE_HZ == 0) announce();
}
