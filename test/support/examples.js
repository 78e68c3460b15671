const assert = require("node:assert/strict");
const { simulate } = require("../../dist/src");
const { eventually } = require("./checks");
const { loadFlow } = require("./flows");

/** The nodes of each subflow on the tab itself, behind a junction, so that a test can reach them by their ids. */
function withSubflowsOpened(nodes) {
  const subflows = new Map(nodes.filter(({ type }) => type === "subflow").map((one) => [one.id, one]));
  return nodes.map((node) => {
    const subflow = subflows.get(node.type.replace("subflow:", ""));
    if (subflow) return { ...node, type: "junction", wires: [subflow.in[0].wires.map(({ id }) => id)] };
    return subflows.has(node.z) ? { ...node, z: nodes[0].id } : node;
  });
}

/** Loads an example as it is shipped. Widgets, files and the network are stood in for by sinks, and every pulse node's output is kept. */
async function runExample(name, { folder = "../../examples", change = (node) => node } = {}) {
  const nodes = withSubflowsOpened(require(`${folder}/${name}.json`))
    .map(change)
    .filter(({ z, type }) => z || type === "tab");
  const isOutside = ({ type }) => /^(ui[_-]|mqtt|http|serial|file|catch|status)/.test(type);
  const taps = nodes
    .filter(({ type }) => type.startsWith("pulse-"))
    .map(({ id, z }) => ({ id: `${id} sent`, z, type: "helper" }));
  const flow = await loadFlow([
    ...nodes.map((node) => {
      if (isOutside(node)) return { ...node, type: "helper", d: false };
      return node.type.startsWith("pulse-")
        ? { ...node, wires: [[...node.wires[0], `${node.id} sent`], ...node.wires.slice(1)] }
        : { ...node, onceDelay: 0.05 };
    }),
    ...taps,
  ]);
  const prefix = nodes[0].id;
  const arriving = (id, fits = () => true) =>
    eventually(
      () => {
        assert.deepEqual(
          flow.got.errors.map(({ error }) => error.message),
          [],
        );
        return flow.got[`${prefix}-${id}`].findLast(fits);
      },
      id,
      120,
    );
  return {
    arriving,
    userDir: flow.userDir,
    all: (id) => flow.got[`${prefix}-${id} sent`].map(({ payload }) => payload),
    shown: async (id, fits = () => true) => (await arriving(id, ({ payload }) => fits(payload))).payload,
    result: async (id, fits = () => true) =>
      (await arriving(`${id} sent`, ({ payload }) => fits(payload))).payload,
    press: (id, msg = {}) => flow.node(`${prefix}-${id}`).send(msg),
    feed: (id, msg) => flow.node(`${prefix}-${id}`).receive(msg),
  };
}

/** A live window at once, so that a test need not wait for the simulator's first. */
const tenSeconds = (options) => simulate({ seconds: 10, ...options }).record;

module.exports = { runExample, tenSeconds };
