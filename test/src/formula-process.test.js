const assert = require("node:assert/strict");
const { subscribe, unsubscribe } = require("node:diagnostics_channel");
const { once } = require("node:events");
const { readFileSync } = require("node:fs");
const { mock } = require("node:test");
const { FormulaProcess } = require("../../dist/src/work");
const { eventually } = require("../support/checks");
const { run, stopAll } = require("../support/processes");

const ENDLESS = "($again := function($n) { $again($n + 1) }; $again(0))";

/** The values that the first release gave, with JSONata 2.0. */
const BEAT = { height: 1.2345, interval_ms: 833.3, b_a: -0.71, good: true, label: "rest", age: 41 };
const RELEASED = [
  ["height / interval_ms", 0.0014814592583703348],
  ["$sqrt(height) * $power(b_a, 2)", 0.5600957078437577],
  ["$round(interval_ms / 7, 2)", 119.04],
  ["$round(2.5) + $floor(b_a) + $ceil(height)", 3],
  ["interval_ms % 100", 33.299999999999955],
  ["$abs(b_a) > 0.5 and good", 1],
  ['label = "rest" ? age : -age', 41],
  ["$average([height, b_a, missing])", 0.26225],
  ["$max([1..5].($ * $$.height))", 6.172499999999999],
  ["$reduce([1..10], function($a, $b) { $a + $b / age }, 0)", 1.3414634146341464],
  ["($f := function($n) { $n < 2 ? 1 : $n * $f($n - 1) }; $f(10))", 3628800],
  ["$number($string(height / 7))", 0.176357142857143],
  ["[height, age] ~> $sum()", 42.2345],
  ["$exists(missing) ? missing : 0.5", 0.5],
  ["missing + 1", null],
  ["$sqrt(b_a)", null],
  ["height / 0", null],
];

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // In a container, nothing may collect an orphan that has ended.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

describe("the process for formulas", () => {
  let formulas, children;
  const onChild = ({ process: child }) => children.push(child);
  const valueOf = async (expression) => (await formulas.evaluate({ name: "x", expression }, [BEAT]))[0];

  beforeEach(() => {
    [formulas, children] = [new FormulaProcess(), []];
    subscribe("child_process", onChild);
  });
  afterEach(() => {
    mock.timers.reset();
    unsubscribe("child_process", onChild);
    return Promise.all([formulas.close(), stopAll()]);
  });

  it("gives the values that were released, from one process", async () => {
    for (const [expression, value] of RELEASED) assert.equal(await valueOf(expression), value, expression);
    assert.equal(children.length, 1);
  });

  it("keeps the order of more inputs than go at once", async () => {
    const counts = Array.from({ length: 401 }, (_, n) => n);
    const inputs = counts.map((n) => ({ n }));
    assert.deepEqual(await formulas.evaluate({ name: "x", expression: "n" }, inputs), counts);
  });

  it("survives an expression that is too large even to read", async () => {
    // JSONata copies the left side of each ??, so this doubles forty times.
    const expression = `${"(".repeat(40)}a${" ?? 1)".repeat(40)}`;
    await assert.rejects(formulas.check({ name: "x", expression }), /more than 64 MB|stopped after 3 s/);
    assert.equal(await valueOf("age"), 41);
  });

  it("blames the formula whose branch runs on after its error, and not the next one", async () => {
    await assert.rejects(valueOf(`[$error("no"), ${ENDLESS}]`), /stopped after 3 s/);
    assert.equal(await valueOf("age"), 41);
  });

  it("cuts a formula's own error short", async () => {
    await assert.rejects(valueOf('$error($pad("", 100000, "a"))'), /failed: a{300}\. Correct it/);
  });

  it("starts again after something else has ended it", async () => {
    await valueOf("age");
    const endless = valueOf(ENDLESS);
    children[0].kill("SIGKILL");
    await assert.rejects(endless, { status: "bad formula" });
    assert.equal(await valueOf("age"), 41);
  });

  it("ends after two idle minutes, and starts again", async () => {
    mock.timers.enable({ apis: ["setTimeout"] });
    await valueOf("age");
    mock.timers.tick(120_000);
    await once(children[0], "exit");
    assert.equal(await valueOf("age"), 41);
  });

  it("ends when it is closed, without waiting for a formula's time to run out", async () => {
    mock.timers.enable({ apis: ["setTimeout"] });
    await valueOf("age");
    const endless = valueOf(ENDLESS);
    await new Promise(setImmediate);
    await formulas.close();
    assert.deepEqual([await endless, isRunning(children[0].pid)], [null, false]);
  });

  it("does not outlive a parent that is killed in the middle of a formula", async () => {
    const parent = run(process.execPath, [
      "-e",
      `let child;
      require("node:diagnostics_channel").subscribe("child_process", (made) => (child = made.process));
      const formulas = new (require("./dist/src/work").FormulaProcess)();
      const endless = { name: "x", expression: ${JSON.stringify(ENDLESS)} };
      formulas.check(endless).then(() => {
        formulas.evaluate(endless, [{}]);
        setImmediate(() => console.log("child %s.", String(child.pid)));
      });`,
    ]);
    const pid = Number((await parent.printed(/child (\d+)\./))[1]);
    try {
      assert.ok(isRunning(pid));
      await parent.stop("SIGKILL");
      await eventually(() => !isRunning(pid), "the child's end");
    } finally {
      if (isRunning(pid)) process.kill(pid, "SIGKILL");
    }
  });
});
