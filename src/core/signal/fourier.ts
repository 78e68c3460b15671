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
  const delays = new Float64Array(2 * (top + 1));
  for (let k = 0; k <= top; k++) setPhase(delays, k, (-2 * Math.PI * k) / length);
  return { size, pairs, chirp, transformed, delays };
});

/** Fills `power` for a length that is no power of two. */
function chirpPower(x: Float64Array, power: Float64Array): void {
  const { size, pairs, chirp, transformed, delays } = chirpPlanOf(x.length, power.length - 1);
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
  for (let k = 0; k < power.length; k++) {
    const [cos, sin] = [chirp[2 * k], chirp[2 * k + 1]];
    const [up, down] = [2 * k, 2 * ((size - k) % size)];
    const upReal = output[up] * cos + output[up + 1] * sin;
    const upImaginary = output[up + 1] * cos - output[up] * sin;
    const downReal = output[down] * cos + output[down + 1] * sin;
    const downImaginary = output[down + 1] * cos - output[down] * sin;
    // Bins k and -k together tell the even samples' transform from the odd ones', which lag by one sample.
    const oddReal = upImaginary + downImaginary;
    const oddImaginary = downReal - upReal;
    const real = upReal + downReal + oddReal * delays[2 * k] - oddImaginary * delays[2 * k + 1];
    const imaginary =
      upImaginary - downImaginary + oddReal * delays[2 * k + 1] + oddImaginary * delays[2 * k];
    power[k] = (real * real + imaginary * imaginary) / 4;
  }
}

function fftPower(x: Float64Array, power: Float64Array): void {
  const { fft, output } = fftOf(x.length);
  fft.realTransform(output, x);
  for (let k = 0; k < power.length; k++)
    power[k] = output[2 * k] * output[2 * k] + output[2 * k + 1] * output[2 * k + 1];
}

/** The first `bins` of |DFT|², up to half the rate, for any length and without padding. */
export function powerSpectrum(x: Float64Array, bins: number): Float64Array {
  const power = new Float64Array(Math.min(bins, (x.length >> 1) + 1));
  if (x.length === nextPowerOfTwo(x.length)) fftPower(x, power);
  else chirpPower(x, power);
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
