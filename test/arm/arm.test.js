const assert = require("node:assert/strict");
const { near } = require("../support/checks");
const { installed, nodeProgram, nodeRedCommand, tarball } = require("../support/install");
const { MAIN_JOB_PACKAGES, runMainJob } = require("../support/main-job");
const { stopAll } = require("../support/processes");

/** One release on every processor, so that a difference can only come from the processor. */
const NODE = "20.11.0";
const PROCESSORS = [
  { build: "armv7l", arch: "arm", emulator: ["qemu-arm", "-L", "/usr/arm-linux-gnueabihf"] },
  { build: "arm64", arch: "arm64", emulator: ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"] },
];
/** On arm64, functions such as Math.cos can differ from x64's in the last bit. */
const RELATIVE_TOLERANCE = 1e-9;

/** Everything in `value` that is not a list or an object, as [path, value]. */
const leavesOf = (value, path = "") =>
  value && typeof value === "object"
    ? Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, `${path}/${key}`))
    : [[path, value]];

function assertSameNumbers(actual, expected) {
  assert.deepEqual([...actual.keys()], [...expected.keys()]);
  let [differing, largest] = [0, 0];
  for (const [path, value] of expected) {
    if (actual.get(path) === value) continue;
    assert.equal(typeof value, "number", `${path} is ${actual.get(path)}, not ${value}`);
    near(actual.get(path), value, RELATIVE_TOLERANCE * Math.abs(value), path);
    differing++;
    largest = Math.max(largest, Math.abs(actual.get(path) / value - 1));
  }
  console.log(
    `      ${differing} of ${expected.size} values differ, by at most ${largest.toPrecision(2)} of their size`,
  );
}

describe("the main job from the tarball", () => {
  let folders, expected;

  async function numbersOn({ build, arch, emulator }) {
    const { red, numbers } = await runMainJob({ ...folders, node: nodeProgram(NODE, build), emulator });
    assert.match(red.output, new RegExp(`Linux \\S+ ${arch} LE`));
    await red.stop();
    return new Map(leavesOf(numbers));
  }

  before(async () => {
    // One install serves all: the serial port's package holds a binary for each processor.
    folders = { red: nodeRedCommand("4.1"), userDir: installed([tarball(), ...MAIN_JOB_PACKAGES]) };
    expected = await numbersOn({ build: "x64", arch: "x64" });
  });
  afterEach(stopAll);

  for (const processor of PROCESSORS)
    it(`gives the same numbers on ${processor.build} as on x64`, async () =>
      assertSameNumbers(await numbersOn(processor), expected));
});
