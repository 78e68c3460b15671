export type Json = Record<string, unknown> & { id: string; type: string };

/** A node on the canvas. */
export class Box {
  readonly wires: Box[][];

  constructor(
    readonly json: Json,
    readonly group: string,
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
