import type { Box } from "./box";
import type { Flow } from "./flow";

export const OWN_DATA = `**Your own data.** Open the source node of the subjects, set *Signal from* to a file or folder, and give a name pattern such as \`{label}_{subject}.csv\`. The simulated rows are then left out.`;

export const OWN_DEVICE = `**Your own device.** Open the node "sensor", edit its port, and deploy. Unless the device runs our firmware, also give its *Sample rate* in the node "signal". The simulator stops when the device first sends. This needs node-red-node-serialport.`;

export const SIMULATED = `The subjects are SIMULATED, and their differences were put in on purpose. The scores say nothing about real people.`;

export const cohort = (flow: Flow, name: string, subjects: number, label = "simulated subjects"): Box =>
  flow.start().to(flow.pulse("source", { mode: "cohort", cohort: name, subjects }, label));

/** Stages with their default settings. */
export const stages = (flow: Flow, ...kinds: string[]): Box[] => kinds.map((kind) => flow.pulse(kind));
