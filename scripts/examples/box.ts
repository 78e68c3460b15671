export type Json = Record<string, unknown> & { id: string; type: string };

/** A grid of nodes that runs once from left to right. A group with a long chain has several, one below the other. */
export interface Line {
  group: string;
}

export interface Cell {
  line: Line;
  row: number;
  column: number;
}

/** A node on the canvas. */
export class Box {
  readonly wires: Box[][];

  constructor(
    readonly json: Json,
    readonly cell: Cell,
    outputs: number,
  ) {
    this.wires = Array.from({ length: outputs }, () => []);
  }

  /** Wires a chain from the first output, and gives its last node. */
  to(...chain: Box[]): Box {
    return this.from(0, ...chain);
  }

  from(output: number, ...[next, ...rest]: Box[]): Box {
    this.wires[output].push(next);
    return rest.length ? next.to(...rest) : next;
  }
}
