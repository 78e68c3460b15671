// HDF5, which OpenSignals writes, and which MATLAB's -v7.3 puts behind a header of its own.
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { PulseError } from "../../core/errors";
import { checkUnpacked } from "../bytes";
import type { Format } from "../recording";
import { arraysRecording } from "./arrays";
import type { Hdf5Reply, Hdf5Request } from "./hdf5-thread";
import { checkVariableCount, matrixOf } from "./variables";

const SIGNATURE = "\x89HDF\r\n\x1a\n";
/** A program's own header may come first. */
const SIGNATURE_OFFSETS = [0, 512, 1024, 2048, 4096];
const LONGEST_READ_MS = 120_000;

const damaged = (): PulseError =>
  new PulseError(
    "damaged file",
    "This HDF5 or MATLAB 7.3 file is cut short or damaged, or is compressed by another method than gzip. Save it again.",
  );

/** The library reads without a pause, and never gives memory back, so each file gets a thread that ends with it. */
async function readInThread(request: Hdf5Request): Promise<Hdf5Reply> {
  const worker = new Worker(join(__dirname, "hdf5-thread.js"), {
    workerData: request,
    stdout: true,
    stderr: true,
  });
  const timer = setTimeout(() => void worker.terminate(), LONGEST_READ_MS);
  try {
    return await new Promise((resolve, reject) => {
      worker.once("message", resolve).once("error", reject);
      worker.once("exit", () => reject(damaged()));
    });
  } finally {
    clearTimeout(timer);
    await worker.terminate();
  }
}

export const hdf5: Format = {
  recognises: (head) =>
    head.toString("latin1", 0, 10) === "MATLAB 7.3" ||
    SIGNATURE_OFFSETS.some((at) => head.toString("latin1", at, at + SIGNATURE.length) === SIGNATURE),
  async open(bytes, options) {
    checkUnpacked(bytes.size);
    const file = await bytes.read(0, bytes.size);
    const isMatlab = file.toString("latin1", 0, 6) === "MATLAB";
    const { found, unpacked, visited, isWhole } = await readInThread({ file, isMatlab });
    checkUnpacked(unpacked);
    checkVariableCount(visited);
    if (!isWhole) throw damaged();
    const variables = found.map(({ shape = [], values, ...rest }) => ({
      ...rest,
      // MATLAB lists the sides in reverse, and writes column by column.
      numbers:
        values &&
        matrixOf(isMatlab ? shape.toReversed() : shape, isMatlab ? "by column" : "by row", (index) =>
          Number(values[index]),
        ),
    }));
    return arraysRecording(isMatlab ? "MATLAB 7.3" : "HDF5", variables, options);
  },
};
