import FFT from "fft.js";

const PLANS_KEPT = 4;

/** Remembers the last few results, since a live stream asks for the same length again and again. */
function remembered<Plan>(make: (length: number) => Plan): (length: number) => Plan {
  const plans = new Map<number, Plan>();
  return (length) => {
    const plan = plans.get(length) ?? make(length);
    plans.delete(length);
    plans.set(length, plan);
    if (plans.size > PLANS_KEPT) plans.delete(plans.keys().next().value!);
    return plan;
  };
}

export const nextPowerOfTwo = (length: number): number => 2 ** Math.max(2, Math.ceil(Math.log2(length)));

const fftOf = remembered((size) => ({
  fft: new FFT(size),
  input: new Float64Array(2 * size),
  output: new Float64Array(2 * size),
}));

/** Bluestein's chirp, and its transform: they turn a DFT of any length into a convolution. */
const chirpOf = remembered((length) => {
  const size = nextPowerOfTwo(1.5 * length + 1);
  const chirp = new Float64Array(2 * length),
    kernel = new Float64Array(2 * size),
    transformed = new Float64Array(2 * size);
  for (let n = 0; n < length; n++) {
    const angle = (Math.PI * ((n * n) % (2 * length))) / length;
    chirp.set([Math.cos(angle), Math.sin(angle)], 2 * n);
    if (n <= length / 2) kernel.set(chirp.subarray(2 * n, 2 * n + 2), 2 * n);
    if (n) kernel.set(chirp.subarray(2 * n, 2 * n + 2), 2 * (size - n));
  }
  fftOf(size).fft.transform(transformed, kernel);
  return { size, chirp, transformed };
});

/** A transform whose magnitudes are the DFT's, interleaved. It is valid until the next call. */
function transform(x: Float64Array): Float64Array {
  if (x.length === nextPowerOfTwo(x.length)) {
    const { fft, output } = fftOf(x.length);
    fft.realTransform(output, x);
    return output;
  }
  const { size, chirp, transformed } = chirpOf(x.length);
  const { fft, input, output } = fftOf(size);
  input.fill(0, 2 * x.length);
  for (let n = 0; n < x.length; n++) {
    input[2 * n] = x[n] * chirp[2 * n];
    input[2 * n + 1] = -x[n] * chirp[2 * n + 1];
  }
  fft.transform(output, input);
  for (let k = 0; k < 2 * size; k += 2) {
    input[k] = output[k] * transformed[k] - output[k + 1] * transformed[k + 1];
    input[k + 1] = output[k] * transformed[k + 1] + output[k + 1] * transformed[k];
  }
  fft.inverseTransform(output, input);
  return output;
}

/** The first `bins` of |DFT|², up to half the rate, for any length and without padding. */
export function powerSpectrum(x: Float64Array, bins: number): Float64Array {
  const complex = transform(x);
  const power = new Float64Array(Math.min(bins, (x.length >> 1) + 1));
  for (let k = 0; k < power.length; k++)
    power[k] = complex[2 * k] * complex[2 * k] + complex[2 * k + 1] * complex[2 * k + 1];
  return power;
}

/** Writes `x`, less its mean and under a Hann window, to the start of `result`. */
export function hannWindowed(x: Float64Array, result: Float64Array): Float64Array {
  const window = hannOf(x.length);
  let centre = 0;
  for (let i = 0; i < x.length; i++) centre += window[i] * x[i];
  centre *= 2 / x.length;
  for (let i = 0; i < x.length; i++) result[i] = (x[i] - centre) * window[i];
  return result;
}

const hannOf = remembered((length) =>
  Float64Array.from({ length }, (_, i) => 0.5 - 0.5 * Math.cos((2 * Math.PI * i) / length)),
);
