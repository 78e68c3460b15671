const assert = require("node:assert/strict");
const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { simulate } = require("../../dist/src");
const { gapMask } = require("../../dist/src/signal/signal");
const { eventually, near, pause, scratchFolder } = require("../support/checks");
const { freePort, run, startNodeRed, stopAll } = require("../support/processes");

/** A shipped example on the test's broker, with what leaves one node's output also written to a file. */
function tapped(example, port, id, output) {
  const log = join(scratchFolder(), "log");
  const nodes = require(`../../examples/${example}.json`).map((node) => {
    if (node.type === "mqtt-broker") return { ...node, port };
    return node.id === id
      ? { ...node, wires: node.wires.map((wires, index) => (index === output ? [...wires, "tap"] : wires)) }
      : node;
  });
  const tap = {
    id: "tap",
    z: nodes[0].id,
    type: "file",
    filename: log,
    filenameType: "str",
    appendNewline: true,
    overwriteFile: "false",
    x: 0,
    y: 0,
  };
  return {
    flows: [...nodes, tap],
    read: () =>
      existsSync(log)
        ? readFileSync(log, "utf8")
            .split("\n")
            .slice(0, -1)
            .map((line) => JSON.parse(line))
        : [],
  };
}

describe("gateways over MQTT", () => {
  after(stopAll);

  it("deliver every sample once or mark it as a gap, and share whole records", async () => {
    const port = await freePort();
    const config = join(scratchFolder(), "mosquitto.conf");
    writeFileSync(config, `listener ${port} 127.0.0.1\nallow_anonymous true\n`);
    const startBroker = () =>
      run(existsSync("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto", ["-c", config]);
    const start = ({ flows }) => startNodeRed(flows, { settings: { mqttReconnectTime: 500 } });
    const gateway = tapped("10-mqtt-gateway", port, "gateway-signal", 1);
    const central = tapped("11-mqtt-central", port, "central-join", 1);
    const workers = [1, 2].map(() => tapped("12-mqtt-analysis", port, "analysis-without-samples", 0));
    const more = async (blocks) => {
      const count = central.read().length;
      await eventually(() => central.read().length >= count + blocks, "more blocks", 60);
    };

    const broker = startBroker();
    for (const instance of await Promise.all([central, ...workers].map(start)))
      await instance.printed(/Connected to broker/);
    const firstRun = await start(gateway);
    await more(40);
    await broker.stop("SIGKILL");
    await pause(2000);
    startBroker();
    await more(60);
    await firstRun.stop("SIGKILL");
    const sentFirst = gateway.read().length * 25;
    await start(gateway);
    await more(220);
    await stopAll();

    // The simulator is seeded, so each run of the gateway makes these same samples, and no two are equal.
    const made = new Map(
      simulate({ seconds: 120 }).record.channels.pulse.map((value, index) => [value, index]),
    );
    const blocks = central.read();
    const shifts = [];
    let position = Math.round(blocks[0].start * 250),
      inGaps = 0,
      previous = -1;
    for (const block of blocks) {
      // A long loss is skipped by the clock, and listed before the block.
      if (Math.round(block.start * 250) !== position)
        near(
          [block.gaps[0].from, block.gaps[0].to >= block.start - 1e-9 ? block.start : NaN],
          [position / 250, block.start],
          1e-9,
        );
      position = Math.round(block.start * 250);
      gapMask(block).forEach((inGap, i) => {
        inGaps += inGap;
        if (inGap) return;
        const index = made.get(block.channels.pulse[i]);
        assert.notEqual(index, undefined, "a sample outside a gap is one that the gateway made");
        if (shifts.at(-1) !== position + i - index) shifts.push(position + i - index);
        if (shifts.length === 1) previous = index;
      });
      position += block.channels.pulse.length;
    }
    assert.equal(shifts.length, 2, "each sample stands at its own place, on one clock for each run");
    assert.ok(
      shifts[0] === 0 && shifts[1] >= sentFirst - 25 && previous > 2000 && inGaps > 400,
      `${[shifts, previous, inGaps]}`,
    );
    assert.match(blocks.at(-1).notes.join(), /restarted/);

    const starts = workers.map(({ read }) => read().map(({ start: time }) => time));
    assert.ok(
      starts.every(({ length }) => length >= 3),
      `${starts.map(({ length }) => length)}`,
    );
    assert.equal(new Set(starts.flat()).size, starts.flat().length);
    near(workers[0].read().at(-1).features.pulse_rate_bpm, 72, 3);
  });
});
