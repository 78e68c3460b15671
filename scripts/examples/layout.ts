// Groups stand one below the other. Within each, wires run left to right; between them, link nodes carry the messages.
import { groupBy } from "../../src/core/objects";
import type { Box, Json } from "./box";

type Placed = Pick<Box, "json" | "group"> & { wires: Placed[][] };

const ROW = 60,
  SPACING = 40,
  MARGIN = 60;
/** What a 1366 px window shows beside the palette. */
const CANVAS = 1160;

const isLink = ({ json }: Placed): boolean => json.type.startsWith("link ");
const labelOf = ({ json: { name, type, view, operation, analysis } }: Placed): string =>
  String(name || type.replace("pulse-", "") + ((view ?? operation ?? analysis) ? ": waveform plot" : ""));
const widthOf = (box: Placed): number =>
  isLink(box) ? 30 : Math.max(100, 20 * Math.ceil((7.2 * labelOf(box).length + 55) / 20));

/** Wires between groups become link nodes. Those that lead to the same nodes share one link in node. */
function withLinks(tab: string, boxes: readonly Placed[]): Placed[] {
  const copies = new Map(
    boxes.map((box) => [box, { json: box.json, group: box.group, wires: [] } as Placed]),
  );
  const ins = new Map<string, Placed>();
  const outs: Placed[] = [];

  function linkInto(targets: Placed[], outId: string): string {
    const key = targets.map(({ json }) => json.id).join();
    const json = {
      id: `${tab}-link-in-${ins.size + 1}`,
      type: "link in",
      z: tab,
      name: `into ${labelOf(targets[0])}`,
      links: [],
    };
    if (!ins.has(key)) ins.set(key, { json, group: targets[0].group, wires: [targets] });
    (ins.get(key)!.json.links as string[]).push(outId);
    return ins.get(key)!.json.id;
  }

  for (const [box, copy] of copies) {
    copy.wires = box.wires.map((targets, output) => {
      const byGroup = groupBy(
        targets.map((target) => copies.get(target)!),
        ({ group }) => group,
      );
      const near = byGroup.get(box.group) ?? [];
      byGroup.delete(box.group);
      if (byGroup.size === 0) return near;
      const id = `${box.json.id}-link-${output + 1}`;
      const links = [...byGroup.values()].map((far) => linkInto(far, id));
      const json = {
        id,
        type: "link out",
        z: tab,
        name: `to ${[...byGroup.keys()].join(", ")}`,
        mode: "link",
        links,
      };
      outs.push({ json, group: box.group, wires: [] });
      return [...near, outs.at(-1)!];
    });
  }
  return [...ins.values(), ...outs, ...copies.values()];
}

/** Each node's left edge and its row. A node follows the last of those that feed it, or starts a row where there is no room. */
function arrange(members: Placed[]): Map<Placed, { left: number; row: number }> {
  const places = new Map<Placed, { left: number; row: number }>();
  const lastInRow: Placed[] = [];
  const feedersOf = (box: Placed): Placed[] => members.filter(({ wires }) => wires.flat().includes(box));
  const after = (box: Placed): number => places.get(box)!.left + widthOf(box) + SPACING;

  function visit(box: Placed): void {
    const feeders = feedersOf(box);
    if (places.has(box) || !feeders.every((feeder) => places.has(feeder))) return;
    const left = Math.max(MARGIN, ...feeders.map(after));
    const fits = left + widthOf(box) <= CANVAS;
    const free = fits ? lastInRow.findIndex((last) => feeders.includes(last)) : -1;
    const row = free < 0 ? lastInRow.length : free;
    places.set(box, { left: fits ? left : MARGIN + SPACING, row });
    lastInRow[row] = box;
    box.wires.flat().forEach(visit);
  }
  members.forEach(visit);
  return places;
}

export function layOut(tab: string, boxes: readonly Placed[]): Json[] {
  const all = withLinks(tab, boxes);
  let top = 120;
  return [...new Set(boxes.map(({ group }) => group))].flatMap((name, index) => {
    const id = `${tab}-group-${index + 1}`;
    const places = [...arrange(all.filter(({ group }) => group === name))];
    const nodes = places.map(([box, { left, row }]) => ({
      ...box.json,
      g: id,
      x: left + widthOf(box) / 2,
      y: top + row * ROW,
      wires: box.wires.map((targets) => targets.map(({ json }) => json.id)),
    }));
    const [right, bottom] = [
      Math.max(...places.map(([box, { left }]) => left + widthOf(box))),
      Math.max(...nodes.map(({ y }) => y)),
    ];
    const group = {
      id,
      type: "group",
      z: tab,
      name: `${index + 1}. ${name}`,
      style: { label: true },
      nodes: nodes.map((node) => node.id),
      x: MARGIN - 26,
      y: top - 41,
      w: right - MARGIN + 52,
      h: bottom - top + 82,
    };
    top = bottom + 120;
    return [group, ...nodes];
  });
}
