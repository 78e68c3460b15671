// fili designs only the even Butterworth sections and the notches. It cannot design odd orders, it gets Chebyshev
// and filtfilt wrong, and a plain loop runs a filter faster.
import { CalcCascades } from "fili";
import type { Section } from "./sections";

export interface EdgeOptions {
  pass: "lowpass" | "highpass";
  hz: number;
  rate: number;
  order: number;
  family?: "butterworth" | "chebyshev";
  /** Chebyshev's ripple in the pass band, in dB. */
  ripple?: number;
}

const fili = new CalcCascades();

const fromFili = ({ a, b, k }: { a: number[]; b: number[]; k: number }): Section => [
  b[0] * k,
  b[1] * k,
  b[2] * k,
  a[0],
  a[1],
];

/** The analogue prototype's poles through the bilinear transform, for what fili cannot design. */
function fromPrototype({ pass, hz, rate, order, family, ripple = 1 }: EdgeOptions): Section[] {
  const epsilon = Math.sqrt(10 ** (ripple / 10) - 1);
  const spread = Math.asinh(1 / epsilon) / order;
  const [width, height] = family === "chebyshev" ? [Math.sinh(spread), Math.cosh(spread)] : [1, 1];
  const warp = Math.tan((Math.PI * hz) / rate);
  const low = pass === "lowpass";
  const sections: Section[] = [];
  if (order % 2) {
    const k = low ? warp * width : warp / width;
    const gain = (low ? k : 1) / (1 + k);
    sections.push([gain, low ? gain : -gain, 0, (k - 1) / (k + 1), 0]);
  }
  for (let pair = (order >> 1) - 1; pair >= 0; pair--) {
    const angle = (Math.PI * (2 * pair + 1)) / (2 * order);
    const real = width * Math.sin(angle);
    const radius = Math.hypot(real, height * Math.cos(angle));
    const k = low ? warp * radius : warp / radius;
    const damping = (2 * real * k) / radius;
    const a0 = 1 + damping + k * k;
    // An even Chebyshev filter starts at the bottom of its ripple.
    const level = family === "chebyshev" && order % 2 === 0 && pair === 0 ? 10 ** (-ripple / 20) : 1;
    const gain = (level * (low ? k * k : 1)) / a0;
    sections.push([gain, (low ? 2 : -2) * gain, gain, (2 * (k * k - 1)) / a0, (1 - damping + k * k) / a0]);
  }
  return sections;
}

/** A low-pass or high-pass edge, as scipy's `butter` and `cheby1` design it. */
export function designEdge(options: EdgeOptions): Section[] {
  const { pass, hz, rate, order, family } = options;
  if (family === "chebyshev" || order % 2) return fromPrototype(options);
  return fili[pass]({
    order: order / 2,
    characteristic: "butterworth",
    Fs: rate,
    Fc: hz,
    preGain: false,
  }).map(fromFili);
}

/** A notch as scipy's `iirnotch` designs it. fili ignores Q, so it is given the equal bandwidth in octaves. */
export function designNotch({ hz, q, rate }: { hz: number; q: number; rate: number }): Section {
  const angle = (2 * Math.PI * hz) / rate;
  const octaves =
    (2 * Math.sin(angle) * Math.asinh(Math.tan(angle / (2 * q)) / Math.sin(angle))) / (angle * Math.LN2);
  return fromFili(
    fili.bandstop({ order: 1, characteristic: "butterworth", Fs: rate, Fc: hz, BW: octaves })[0],
  );
}
