/** Prints a figure beside its limit. One that falls short makes the command fail. */
export function judge(holds: boolean, line: string): void {
  console.log(`${holds ? "ok   " : "SHORT"} ${line}`);
  if (!holds) process.exitCode = 1;
}

export const tell = (line: string): void => console.log(`      ${line}`);

export const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MB`;

export function heapAfterCollecting(): number {
  globalThis.gc!();
  globalThis.gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
