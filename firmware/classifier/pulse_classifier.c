#include "pulse_classifier.h"

#include <math.h>

#include "pulse_model.h"

#ifndef PULSE_BER_BANDS
#error "The model must use only the default band energies of one channel."
#endif

static void reverse_bit_order(float *values, size_t count) {
  for (size_t i = 1, j = 0; i < count; i++) {
    size_t bit = count >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) {
      const float held = values[i];
      values[i] = values[j];
      values[j] = held;
    }
  }
}

/* Radix 2, in place, of a real signal. */
static void fft(float *real, float *imaginary, size_t count) {
  reverse_bit_order(real, count);
  for (size_t i = 0; i < count; i++) imaginary[i] = 0;
  for (size_t half = 1; half < count; half <<= 1) {
    for (size_t k = 0; k < half; k++) {
      const float angle = -3.14159265f * (float)k / (float)half;
      const float c = cosf(angle), s = sinf(angle);
      for (size_t low = k; low < count; low += 2 * half) {
        const size_t high = low + half;
        const float re = c * real[high] - s * imaginary[high], im = s * real[high] + c * imaginary[high];
        real[high] = real[low] - re;
        imaginary[high] = imaginary[low] - im;
        real[low] += re;
        imaginary[low] += im;
      }
    }
  }
}

/* The first sample is taken off before summing, so that a large offset costs no precision. */
static void remove_mean(float *samples, size_t count) {
  const float first = samples[0];
  float sum = 0;
  for (size_t i = 0; i < count; i++) sum += samples[i] -= first;
  for (size_t i = 0; i < count; i++) samples[i] -= sum / (float)count;
}

bool pulse_band_energies(float *samples, float *scratch, size_t count, unsigned rate_hz, float ber[PULSE_BANDS]) {
  if (count < 2 || (count & (count - 1)) || rate_hz < 2 * PULSE_BANDS * PULSE_BAND_HZ) return false;
  remove_mean(samples, count);
  fft(samples, scratch, count);
  float total = 0;
  for (size_t band = 0; band < PULSE_BANDS; band++) ber[band] = 0;
  for (size_t bin = 0, band; (band = bin * rate_hz / (count * PULSE_BAND_HZ)) < PULSE_BANDS; bin++) {
    const float power = samples[bin] * samples[bin] + scratch[bin] * scratch[bin];
    ber[band] += power;
    total += power;
  }
  if (!(total > 0)) return false;
  for (size_t band = 0; band < PULSE_BANDS; band++) ber[band] *= 100 / total;
  return true;
}

float pulse_decision(const float ber[PULSE_BANDS]) {
  static const unsigned char bands[PULSE_FEATURE_COUNT] = PULSE_BER_BANDS;
  float decision = PULSE_CONSTANT;
  for (size_t i = 0; i < PULSE_FEATURE_COUNT; i++) {
    const float d = ber[bands[i]] - PULSE_CENTRE[i];
    decision += (PULSE_LINEAR[i] + PULSE_QUADRATIC[i] * d) * d;
  }
  return decision;
}

const char *pulse_label(float decision) { return decision >= 0 ? PULSE_POSITIVE : PULSE_NEGATIVE; }
