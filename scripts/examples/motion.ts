import { stages } from "./common";
import { Flow } from "./flow";

export function inMotion(): Flow {
  const flow = new Flow(
    "motion",
    "A rate in motion",
    `Follows the pulse rate of a runner, with the help of an accelerometer. Watch it at /pulse/motion.

The runner is SIMULATED, with a pulse of 110 and 160 steps a minute, and rests for 20 s of every minute.

**Your own data.** Open the node "runner", and set *Signal from* to a file or to messages. Columns with names such as \`acc_x\` are taken as motion.`,
  );
  flow.group("Track the rate, then find the beats");
  const runner = flow.pulse(
    "source",
    { mode: "simulate", bpm: 110, steps: 1, accelerometer: true },
    "runner",
  );
  const study = runner.to(flow.pulse("study", { study: "motion" }));
  runner.from(1, study);
  study.to(...stages(flow, "bandpass", "track", "peak-detect"), flow.pulse("review", { study: "motion" }));
  return flow;
}
