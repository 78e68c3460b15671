import FFT from "fft.js";

const PLANS_KEPT = 4;

/** Remembers the last few results, since a live stream asks for the same length again and again. */
function remembered<Plan>(make: (...sizes: number[]) => Plan): (...sizes: number[]) => Plan {
  const plans = new Map<string, Plan>();
  return (...sizes) => {
    const key = sizes.join();
    const plan = plans.get(key) ?? make(...sizes);
    plans.delete(key);
    plans.set(key, plan);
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

/** Sets a complex number, of which fft.js keeps the two parts side by side, to e to the power of i × `angle`. */
function setPhase(numbers: Float64Array, index: number, angle: number): void {
  numbers[2 * index] = Math.cos(angle);
  numbers[2 * index + 1] = Math.sin(angle);
}

/**
 * Bluestein's chirp-z transform turns a DFT of any length into a convolution. Here each pair of samples is one
 * complex number, and only the bins from -`top` to `top` are worked out, which halves the size.
 */
const chirpPlanOf = remembered((length, top) => {
  const pairs = Math.ceil(length / 2);
  const size = nextPowerOfTwo(pairs + 2 * top);
  const chirp = new Float64Array(2 * (pairs + top));
  for (let n = 0; n < pairs + top; n++) setPhase(chirp, n, (2 * Math.PI * ((n * n) % length)) / length);
  const kernel = new Float64Array(2 * size);
  for (let n = 1 - pairs - top; n <= top; n++) {
    const [from, to] = [2 * Math.abs(n), 2 * ((n + size) % size)];
    kernel[to] = chirp[from];
    kernel[to + 1] = chirp[from + 1];
  }
  const transformed = new Float64Array(2 * size);
  fftOf(size).fft.transform(transformed, kernel);
  return { size, pairs, chirp, transformed };
});

/** How a delay of one sample turns each bin. */
const delaysOf = remembered((length, top) => {
  const delays = new Float64Array(2 * (top + 1));
  for (let k = 0; k <= top; k++) setPhase(delays, k, (-2 * Math.PI * k) / length);
  return delays;
});

/** As `pairsTransform`, for a length that is no power of two. Only the bins from -`top` to `top` are right. */
function chirpTransform(x: Float64Array, top: number): Float64Array {
  const { size, pairs, chirp, transformed } = chirpPlanOf(x.length, top);
  const { fft, input, output } = fftOf(size);
  input.fill(0, 2 * pairs);
  for (let n = 0; n < 2 * pairs; n += 2) {
    const odd = n + 1 < x.length ? x[n + 1] : 0;
    input[n] = x[n] * chirp[n] + odd * chirp[n + 1];
    input[n + 1] = odd * chirp[n] - x[n] * chirp[n + 1];
  }
  fft.transform(output, input);
  for (let k = 0; k < 2 * size; k += 2) {
    input[k] = output[k] * transformed[k] - output[k + 1] * transformed[k + 1];
    input[k + 1] = output[k] * transformed[k + 1] + output[k + 1] * transformed[k];
  }
  fft.inverseTransform(output, input);
  for (let k = -top; k <= top; k++) {
    const at = 2 * ((size + k) % size);
    const cos = chirp[2 * Math.abs(k)];
    const sin = chirp[2 * Math.abs(k) + 1];
    input[at] = output[at] * cos + output[at + 1] * sin;
    input[at + 1] = output[at + 1] * cos - output[at] * sin;
  }
  return input;
}

/** The transform of `x`, with each pair of samples taken as one complex number. Negative bins count from its end. */
function pairsTransform(x: Float64Array): Float64Array {
  const { fft, output } = fftOf(x.length / 2);
  fft.transform(output, x);
  return output;
}

/** Bins k and -k together tell the even samples' transform from the odd ones', which lag by one sample. */
function addUnpaired(paired: Float64Array, delays: Float64Array, power: Float64Array, scale: number): void {
  // Its length is a power of two, so this mask takes an index round its end.
  const mask = paired.length - 1;
  for (let k = 0; k < power.length; k++) {
    const up = (2 * k) & mask;
    const down = (paired.length - 2 * k) & mask;
    const oddReal = paired[up + 1] + paired[down + 1];
    const oddImaginary = paired[down] - paired[up];
    const real = paired[up] + paired[down] + oddReal * delays[2 * k] - oddImaginary * delays[2 * k + 1];
    const imaginary =
      paired[up + 1] - paired[down + 1] + oddReal * delays[2 * k + 1] + oddImaginary * delays[2 * k];
    power[k] += scale * (real * real + imaginary * imaginary);
  }
}

/** Adds `scale` times |DFT|² to the bins of `power`, which reach to half the rate at most. */
export function addPowerSpectrum(x: Float64Array, power: Float64Array, scale: number): Float64Array {
  const top = power.length - 1;
  const paired = x.length === nextPowerOfTwo(x.length) ? pairsTransform(x) : chirpTransform(x, top);
  addUnpaired(paired, delaysOf(x.length, top), power, scale / 4);
  return power;
}

/** The first `bins` of |DFT|², up to half the rate, for any length and without padding. */
export const powerSpectrum = (x: Float64Array, bins: number): Float64Array =>
  addPowerSpectrum(x, new Float64Array(Math.min(bins, (x.length >> 1) + 1)), 1);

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
