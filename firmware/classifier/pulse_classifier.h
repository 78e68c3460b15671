/* Parikh and Thakker's classifier in portable C99: FFT, band energy ratios and the decision. */
#ifndef PULSE_CLASSIFIER_H
#define PULSE_CLASSIFIER_H

#include <stdbool.h>
#include <stddef.h>

#define PULSE_BANDS 10
#define PULSE_BAND_HZ 2

/* The share of the energy in each band, in percent, as the ber node gives it. `count` must be a power of two,
 * and the rate at least 40 Hz. Both arrays hold `count` values and are overwritten. False if the signal is flat,
 * or the count or rate does not fit. */
bool pulse_band_energies(float *samples, float *scratch, size_t count, unsigned rate_hz, float ber[PULSE_BANDS]);

/* By the model in pulse_model.h. */
float pulse_decision(const float ber[PULSE_BANDS]);

const char *pulse_label(float decision);

#endif
