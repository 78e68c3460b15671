const assert = require("node:assert/strict");
const { closeSync, ftruncateSync, openSync, readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { LIMITS, readRecordFile, simulate } = require("../../dist/src");
const { eventually, near } = require("../support/checks");
const { workbook, writeFiles } = require("../support/files");
const { httpChains, startNodeRed, stopAll } = require("../support/processes");

const onTab = (nodes) => [
  { id: "tab", type: "tab" },
  ...nodes.map((node) => ({ z: "tab", x: 0, y: 0, ...node })),
];
const LIVE = { id: "live", type: "pulse-source", mode: "simulate", channelCount: 3 };

describe("the recorder", () => {
  afterEach(stopAll);

  it("leaves files that open after kill -9, and lack at most the last second", async () => {
    const red = await startNodeRed(
      onTab([
        { ...LIVE, wires: [[], ["csv", "edf", "tell"]] },
        ...["csv", "edf"].map((format) => ({ id: format, type: "pulse-recorder", format, wires: [] })),
        { id: "tell", type: "function", func: "node.log(`reached ${msg.payload.start + 0.1}`);", outputs: 0 },
      ]),
    );
    await red.printed(/reached 3\.4/);
    await red.stop("SIGKILL");
    const reached = Number([...red.output.matchAll(/reached (\S+)/g)].at(-1)[1]);
    const folder = join(red.userDir, "pulse", "recordings");
    const { vata } = simulate({ seconds: 10, names: ["vata", "pitta", "kapha"] }).record.channels;
    const saved = (
      await Promise.all(readdirSync(folder).map((name) => readRecordFile(join(folder, name))))
    ).map(({ channels }) => channels.vata);
    assert.equal(saved.length, 2);
    for (const samples of saved) {
      assert.ok(samples.length / 250 >= reached - 1);
      near(samples, vata.slice(0, samples.length), 2e-4);
    }
  });

  it("tells Catch when the disk takes no more, and keeps what it wrote", async () => {
    // A limit on file size fails a write part-way, as a full disk does, and needs no root.
    const red = await startNodeRed(
      onTab([
        { ...LIVE, wires: [[], ["recorder"]] },
        { id: "recorder", type: "pulse-recorder", wires: [] },
        { id: "caught", type: "catch", wires: [["tell"]] },
        { id: "tell", type: "function", func: "node.log(`caught ${msg.error.message}`);", outputs: 0 },
      ]),
      { command: ["prlimit", "--fsize=60000", process.execPath] },
    );
    const [, file] = await red.printed(/caught .*Cannot write (\S+\.csv): the disk/);
    // The write that failed is taken back, so the file ends with a whole row.
    const text = readFileSync(file, "utf8");
    assert.ok(text.length > 50_000 && text.endsWith("\n"), `${text.length} characters`);
    assert.ok((await readRecordFile(file)).channels.vata.length > 700);
    await eventually(() => readdirSync(join(file, "..")).length === 2, "a new file");
  });
});

describe("under a 200 MB heap", () => {
  let red;
  before(async () => {
    const count = [
      "function",
      {
        func: 'context.set("n", (context.get("n") ?? 0) + msg.payload.channels.pulse.length); if (msg.complete) return { ...msg, payload: { samples: context.get("n") } };',
        outputs: 1,
      },
    ];
    const chains = {
      read: [["pulse-source"]],
      windows: [["pulse-source", { fileOutput: "windows", everySeconds: 10 }], count],
      learn: [["pulse-classify"]],
    };
    red = await startNodeRed(httpChains(chains), {
      command: [process.execPath, "--max-old-space-size=200"],
      settings: { apiMaxLength: "20mb" },
    });
  });
  after(stopAll);

  const tooLong = () => writeFiles({ long: Buffer.alloc(4 * 31e6, "512\n") });
  function sparse(size) {
    const path = writeFiles({ sparse: "1\n" });
    const file = openSync(path, "r+");
    ftruncateSync(file, size);
    closeSync(file);
    return path;
  }
  const bomb = () => workbook({ a: "<row/>".repeat(LIMITS.unpackedBytes / 6 + 9) });
  function lyingBomb() {
    const bytes = bomb();
    bytes.writeUInt32LE(1000, bytes.lastIndexOf("xl/worksheets/s0.xml") - 22);
    return bytes;
  }
  const PAST_A_LIMIT = {
    "a file": [() => sparse(LIMITS.fileBytes + 1), /limit is 16 GiB/],
    "a record": [tooLong, /Read it in windows/],
    "a line": [() => writeFiles({ line: Buffer.alloc(2 * LIMITS.fileLineBytes, "512,") }), /line is longer/],
    "the channels": [() => writeFiles({ wide: `${"1,2,".repeat(50)}3\n`.repeat(100) }), /limit is 64/],
    "the columns": [() => writeFiles({ wide: `${"1,2,".repeat(5000)}3\n`.repeat(100) }), /limit is 1024/],
    "a workbook": [() => writeFiles({ bomb: bomb() }), /unpacks to more than the limit/],
    "a workbook that lies about its size": [() => writeFiles({ bomb: lyingBomb() }), /more than it states/],
  };
  for (const [what, [make, refusal]] of Object.entries(PAST_A_LIMIT)) {
    it(`${what} past its limit is refused`, async () =>
      assert.match((await red.post("/read", { filename: make(), rate: 100 })).error, refusal));
  }

  it("a table past its limit is refused", async () => {
    assert.match(
      (await red.post("/learn", { payload: new Array(LIMITS.tableRows + 1).fill({ label: "a", x: 1 }) }))
        .error,
      /has 100001 rows .* limits are \d+ rows .*max-old-space-size/,
    );
  });

  it("a file that is too long for one record is read in windows", async () => {
    assert.deepEqual(await red.post("/windows", { filename: tooLong(), rate: 1000 }), { samples: 31e6 });
  });
});
