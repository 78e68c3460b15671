// Groups stand one below the other. Within each, wires run left to right; between them, link nodes carry the messages.
import { groupBy } from "../../src/objects";
import type { Box, Json } from "./flow";

type Placed = Pick<Box, "json" | "group"> & { wires: Placed[][] };

const ROW = 60,
  SPACING = 40,
  MARGIN = 60;

const isLink = ({ json }: Placed): boolean => json.type.startsWith("link ");
const labelOf = ({ json: { name, type, view, operation, analysis } }: Placed): string =>
  String(name || type.replace("pulse-", "") + ((view ?? operation ?? analysis) ? ": waveform plot" : ""));
const widthOf = (box: Placed): number =>
  isLink(box) ? 30 : Math.max(100, 20 * Math.ceil((7.2 * labelOf(box).length + 55) / 20));

function withLinks(tab: string, boxes: readonly Placed[]): Placed[] {
  const copies = new Map(
    boxes.map((box) => [box, { json: box.json, group: box.group, wires: [] } as Placed]),
  );
  const links: Placed[] = [];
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
      const ins = [...byGroup].map(([group, far], index) => ({
        json: {
          id: `${id}-in-${index + 1}`,
          type: "link in",
          z: tab,
          name: `from ${box.group}`,
          links: [id],
        },
        group,
        wires: [far],
      }));
      const out = {
        json: {
          id,
          type: "link out",
          z: tab,
          name: `to ${[...byGroup.keys()].join(", ")}`,
          mode: "link",
          links: ins.map(({ json }) => json.id),
        },
        group: box.group,
        wires: [],
      };
      links.push(out, ...ins);
      return [...near, out];
    });
  }
  return [...links, ...copies.values()];
}

/** Each node's left edge, past all that feed it, and its row. */
function arrange(members: Placed[]): Map<Placed, { left: number; row: number }> {
  const places = new Map<Placed, { left: number; row: number }>();
  let rows = 0;
  function visit(box: Placed, left: number, inherited?: number): void {
    const known = places.get(box);
    const row = known?.row ?? inherited ?? rows++;
    places.set(box, { left: Math.max(left, known?.left ?? 0), row });
    let spare: number | undefined = row;
    for (const next of box.wires.flat()) {
      const isNew = !places.has(next);
      visit(next, places.get(box)!.left + widthOf(box) + SPACING, spare);
      if (isNew) spare = undefined;
    }
  }
  for (const root of members.filter((box) => !members.some(({ wires }) => wires.flat().includes(box))))
    visit(root, MARGIN);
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
