const { LiveInput } = require("../../dist/src/input/live/live-input");
const { seededRandom } = require("../../dist/src/core/random");

/** What a live stream makes of these payloads. `missing` lists the samples that lie in gaps. */
function receive(pieces, options = { rate: 100 }) {
  const sent = [];
  const input = new LiveInput({ windowSeconds: 1, everySeconds: 0.5, ...options }, (signal) =>
    sent.push(signal),
  );
  for (const piece of pieces) input.push(piece);
  const { block, record } = input.end();
  const [blocks, records] = ["block", "record"].map((kind) =>
    [...sent, block, record].filter((signal) => signal?.kind === kind),
  );
  const channels = Object.fromEntries(
    Object.keys(block?.channels ?? {}).map((name) => [
      name,
      blocks.flatMap((one) => one.channels[name] ?? []),
    ]),
  );
  const missing = blocks.flatMap(({ gaps, rate }) =>
    gaps.flatMap(({ from, to }) =>
      Array.from({ length: Math.round((to - from) * rate) }, (_, i) => Math.round(from * rate) + i),
    ),
  );
  return { rate: block?.rate, blocks, records, channels, missing, lost: input.receiver.stream?.lost };
}

function cutAtRandom(bytes, seed) {
  const random = seededRandom(seed);
  const pieces = [];
  for (let at = 0; at < bytes.length;)
    pieces.push(bytes.subarray(at, (at += 1 + random.below(seed % 2 ? 5 : 300))));
  return pieces;
}

module.exports = { receive, cutAtRandom };
