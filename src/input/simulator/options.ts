export interface SimulatorOptions {
  /** Samples a second. */
  rate: number;
  names: readonly string[];
  /** A piezo signal is the derivative of the pressure shape. */
  shape: "optical" | "pressure" | "piezo";
  bpm: number;
  /** The SD of the intervals, as a share of their mean. */
  variability: number;
  /** The heights of the second and third waves, as shares of the first. */
  tidal: number;
  dicrotic: number;
  /** For each channel. */
  gains: readonly number[];
  delaysMs: readonly number[];
  /** For each channel, the corner of a first-order high-pass, as a piezo element into a resistor has. */
  cornersHz: readonly number[];
  /** Every second beat is lower by this share. */
  alternans: number;
  // These five are shares of the pulse's height.
  noise: number;
  hum: number;
  breathing: number;
  /** Jolts. */
  motion: number;
  /** Running, in bouts of 40 s with 20 s of rest before each. */
  steps: number;
  /** Steps a minute. */
  cadence: number;
  /** Adds the motion channels acc_x, acc_y and acc_z, which feel the jolts and the steps. */
  accelerometer: boolean;
  humHz: number;
  offset: number;
  seed: number;
}

export const SIMULATOR_DEFAULTS: SimulatorOptions = {
  rate: 250,
  names: ["pulse"],
  shape: "optical",
  bpm: 72,
  variability: 0.03,
  tidal: 0.45,
  dicrotic: 0.35,
  gains: [],
  delaysMs: [],
  cornersHz: [],
  alternans: 0,
  noise: 0.005,
  hum: 0,
  breathing: 0.05,
  motion: 0,
  steps: 0,
  cadence: 160,
  accelerometer: false,
  humHz: 50,
  offset: 0,
  seed: 1,
};
