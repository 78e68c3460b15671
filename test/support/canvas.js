// How a tab looks in the editor, by what the browser has drawn.

/** What a 1366 px window shows beside the palette and the scroll bar, with the sidebar closed. */
const CANVAS_WIDTH = 1160;
const WIRE_STEP = 3;

function drawnFaults([z, width, step]) {
  const boxes = RED.nodes.filterNodes({ z });
  const isWithin = ({ x, y, w, h }, point) => Math.abs(point.x - x) < w / 2 && Math.abs(point.y - y) < h / 2;
  const faults = boxes.flatMap((a, index) => [
    ...(a.x - a.w / 2 < 0 || a.x + a.w / 2 > width ? [`${a.id} is off the canvas`] : []),
    ...boxes
      .slice(0, index)
      .filter((b) => isWithin({ ...a, w: a.w + b.w, h: a.h + b.h }, b))
      .map((b) => `${a.id} overlaps ${b.id}`),
  ]);
  const wires = [...document.querySelectorAll(".red-ui-flow-link-line:not(.red-ui-flow-link-link)")];
  for (const wire of wires) {
    const { source, target } = wire.__data__;
    const points = Array.from({ length: wire.getTotalLength() / step }, (_, i) =>
      wire.getPointAtLength(i * step),
    );
    for (const box of boxes.filter((one) => one !== source && one !== target))
      if (points.some((point) => isWithin(box, point)))
        faults.push(`the wire from ${source.id} to ${target.id} passes through ${box.id}`);
  }
  return wires.length ? faults : ["no wire is drawn"];
}

/** Shows a tab or a subflow, and says what is off the canvas, overlaps, or has a wire through it. */
async function faultsOnCanvas(page, z) {
  await page.evaluate(async (id) => {
    RED.workspaces.show(id);
    RED.view.redraw(true, true);
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  }, z);
  return page.evaluate(drawnFaults, [z, CANVAS_WIDTH, WIRE_STEP]);
}

module.exports = { faultsOnCanvas };
