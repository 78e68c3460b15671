// Simulated movement: what it adds to a pulse, and what an accelerometer feels of it.
import { clamp } from "../../core/maths/descriptive";
import { seededRandom } from "../../core/random";
import type { SimulatorOptions } from "./options";

export const AXES = ["acc_x", "acc_y", "acc_z"];

const JOLT_EVERY_SECONDS = 8;
const BOUT = { restSeconds: 20, runSeconds: 40, rampSeconds: 2 };
/** The acceleration, in g, that disturbs the pulse by its own height. */
const G_A_HEIGHT = 0.3;
/** The pulse sensor answers to a step this much later. */
const STEP_LAG_SECONDS = 0.08;
/** The arm swings once in two steps, and adds this share of a step to the pulse. */
const SWING_SHARE = 0.5;

function joltAt(time: number, { motion, seed }: SimulatorOptions): number {
  if (!motion) return 0;
  const slot = Math.floor(time / JOLT_EVERY_SECONDS);
  const jolt = seededRandom(seed * 1009 + slot);
  const since = time - (slot + 0.2 + 0.6 * jolt.uniform()) * JOLT_EVERY_SECONDS;
  return (
    motion * Math.exp(-0.5 * (since / 0.3) ** 2) * Math.sin(2 * Math.PI * (1 + 3 * jolt.uniform()) * since)
  );
}

function runningAt(time: number, { steps, cadence }: SimulatorOptions): { step: number; swing: number } {
  const since = (time % (BOUT.restSeconds + BOUT.runSeconds)) - BOUT.restSeconds;
  const size = steps * clamp(Math.min(since, BOUT.runSeconds - since) / BOUT.rampSeconds, 0, 1);
  const angle = (2 * Math.PI * cadence * time) / 60;
  return { step: size * Math.sin(angle), swing: size * Math.sin(angle / 2) };
}

/** As a share of the pulse's height. */
export function artefactAt(time: number, options: SimulatorOptions): number {
  if (!options.steps) return joltAt(time, options);
  const { step, swing } = runningAt(time - STEP_LAG_SECONDS, options);
  return joltAt(time, options) + step + SWING_SHARE * swing;
}

/** In g, along each axis. Gravity lies along the last. */
export function accelerationAt(time: number, options: SimulatorOptions): number[] {
  const { step, swing } = runningAt(time, options);
  return [G_A_HEIGHT * swing, G_A_HEIGHT * joltAt(time, options), 1 + G_A_HEIGHT * step];
}
