// Lines stand one below the other. A wire leads from the end of one to the start of the next, and link nodes carry the rest.
import { groupBy, unique } from "../../src/core/objects";
import { Box, type Cell, type Json } from "./box";

const ROW = 60;
const GAP = 40;
const LEFT = 60;
const TOP = 120;
/** From the last row of a line to the first of the next, within a group and between two. */
const LINE_STEP = 80;
const GROUP_STEP = 120;
const GROUP_PADDING = { x: 26, y: 41 };

interface Placed {
  box: Box;
  x: number;
  y: number;
}

/** The editor adds a setting to the label of some nodes that have no name. */
function labelOf({ json: { name, type, view, plot, operation, analysis } }: Box): string {
  const telling = view === "plot" ? `${String(plot)} plot` : (view ?? operation ?? analysis);
  return String(name || type.replace(/^pulse-(?!source)/, "") + (telling ? `: ${String(telling)}` : ""));
}

/** As the editor draws it with a wide font. */
function widthOf(box: Box): number {
  if (box.json.type === "junction") return 0;
  if (box.json.type.startsWith("link ")) return 30;
  return Math.max(100, 20 * Math.ceil((7.2 * labelOf(box).length + 55) / 20));
}

const inReadingOrder = (boxes: readonly Box[]): Box[] =>
  boxes.toSorted(({ cell: a }, { cell: b }) => a.row - b.row || a.column - b.column);

const linesOf = (boxes: readonly Box[]): Box[][] =>
  [...groupBy(boxes, ({ cell }) => cell.line).values()].map(inReadingOrder);

/** That cell, or the first free one above it. */
function freeCell(boxes: readonly Box[], { line, row, column }: Cell): Cell {
  const isTaken = boxes.some(({ cell }) => cell.line === line && cell.row === row && cell.column === column);
  return isTaken ? freeCell(boxes, { line, row: row - 1, column }) : { line, row, column };
}

/** The boxes, with link nodes for the wires that leave a line. Wires to the same nodes share one link in node. */
function withLinks(z: string, boxes: readonly Box[]): Box[] {
  const lines = linesOf(boxes);
  const successors = new Map(lines.map((line, index) => [line.at(-1), lines[index + 1]?.[0]]));
  const all = [...boxes];
  const ins = new Map<string, Box>();

  function add(json: Json, cell: Cell, side: -1 | 1): Box {
    all.push(new Box(json, freeCell(all, { ...cell, column: cell.column + side }), side < 0 ? 1 : 0));
    return all.at(-1)!;
  }

  function linkInto(targets: Box[], outId: string): string {
    const key = targets.map(({ json }) => json.id).join();
    if (!ins.has(key)) {
      const [id, name] = [`${z}-link-in-${ins.size + 1}`, `into ${labelOf(targets[0])}`];
      ins.set(key, add({ id, type: "link in", z, name, links: [] }, targets[0].cell, -1));
      ins.get(key)!.wires[0].push(...targets);
    }
    const { json } = ins.get(key)!;
    (json.links as string[]).push(outId);
    return json.id;
  }

  for (const box of boxes)
    for (const [output, wires] of [...box.wires.entries()].reverse()) {
      const far = wires.filter(
        (target) => target.cell.line !== box.cell.line && successors.get(box) !== target,
      );
      if (far.length === 0) continue;
      const id = `${box.json.id}-link-${output + 1}`;
      const links = linesOf(far).map((targets) => linkInto(targets, id));
      const name = `to ${unique(far.map(({ cell }) => cell.line.group)).join(", ")}`;
      // The wire to the next line needs the room beside the node.
      const row = box.cell.row - Number(wires.includes(successors.get(box)!));
      const out = add({ id, type: "link out", z, name, mode: "link", links }, { ...box.cell, row }, 1);
      box.wires[output] = [...wires.filter((target) => !far.includes(target)), out];
    }
  return all;
}

/** Each column is as wide as its widest node, and the nodes stand at its left edge. */
function placeLine(boxes: readonly Box[], top: number): Placed[] {
  const columns = [...groupBy(boxes, ({ cell }) => cell.column)].sort(([a], [b]) => a - b);
  const firstRow = Math.min(...boxes.map(({ cell }) => cell.row));
  const placed: Placed[] = [];
  let left = LEFT;
  for (const [, members] of columns) {
    for (const box of members)
      placed.push({ box, x: left + widthOf(box) / 2, y: top + (box.cell.row - firstRow) * ROW });
    left += Math.max(...members.map(widthOf)) + GAP;
  }
  return placed;
}

function place(boxes: readonly Box[]): Placed[] {
  const placed: Placed[] = [];
  for (const line of linesOf(boxes)) {
    const step = placed.at(-1)?.box.cell.line.group === line[0].cell.line.group ? LINE_STEP : GROUP_STEP;
    placed.push(...placeLine(line, placed.length ? Math.max(...placed.map(({ y }) => y)) + step : TOP));
  }
  return placed;
}

const jsonOf = ({ box, x, y }: Placed): Json => ({
  ...box.json,
  x,
  y,
  wires: box.wires.map((targets) => targets.map(({ json }) => json.id)),
});

function groupAround(id: string, z: string, name: string, members: readonly Placed[]): Json {
  const right = Math.max(...members.map(({ box, x }) => x + widthOf(box) / 2));
  const [top, bottom] = [Math.min(...members.map(({ y }) => y)), Math.max(...members.map(({ y }) => y))];
  return {
    id,
    type: "group",
    z,
    name,
    // The wire from the line above comes in at the top left.
    style: { label: true, "label-position": "ne" },
    nodes: members.map(({ box }) => box.json.id),
    x: LEFT - GROUP_PADDING.x,
    y: top - GROUP_PADDING.y,
    w: right - LEFT + 2 * GROUP_PADDING.x,
    h: bottom - top + 2 * GROUP_PADDING.y,
  };
}

/** The nodes of the tab or subflow `z`, in their groups if those have names. It rewires the boxes, so it serves once. */
export function layOut(z: string, boxes: readonly Box[]): Json[] {
  const groups = [...groupBy(place(withLinks(z, boxes)), ({ box }) => box.cell.line.group)];
  return groups.flatMap(([name, members], index) => {
    if (!name) return members.map(jsonOf);
    const group = groupAround(`${z}-group-${index + 1}`, z, `${index + 1}. ${name}`, members);
    return [group, ...members.map((member) => ({ ...jsonOf(member), g: group.id }))];
  });
}
