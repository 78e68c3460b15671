import { NODE_SPECS } from "../../nodes/specs";
import { FORMAT_VERSION } from "../../src/core/format/version";
import { mapValues } from "../../src/core/objects";
import { Box, type Json } from "./box";
import { layOut } from "./layout";
import { globalConfig } from "./packages";

const slug = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-")
    .replace(/^-|-$/g, "");

/** Builds an example. Ids come from names, so the same code always gives the same JSON. */
export class Flow {
  private readonly boxes: Box[] = [];
  private readonly configs: Json[] = [];
  private readonly ids = new Set<string>();
  private current = "";

  constructor(
    readonly id: string,
    readonly title: string,
    private readonly about: string,
  ) {}

  /** The nodes made from now on belong to this group. */
  group(name: string): void {
    this.current = name;
  }

  node(type: string, name: string, properties: object = {}, outputs = 1): Box {
    const box = new Box(
      { id: this.newId(name || type), type, z: this.id, name, ...properties },
      this.current,
      outputs,
    );
    this.boxes.push(box);
    return box;
  }

  pulse(kind: string, settings: Record<string, unknown> = {}, name = ""): Box {
    const { fields, outputs } = NODE_SPECS.find((spec) => spec.name === kind)!;
    const unknown = Object.keys(settings).find((setting) => !(setting in fields));
    if (unknown) throw new Error(`${kind} has no setting ${unknown}`);
    return this.node(
      `pulse-${kind}`,
      name,
      {
        formatVersion: FORMAT_VERSION,
        ...mapValues(fields, ({ initial, forNew = initial }) => forNew),
        ...settings,
      },
      outputs,
    );
  }

  /** Fires on deploy, and when clicked. */
  start(name = "run"): Box {
    return this.node("inject", name, {
      props: [],
      repeat: "",
      crontab: "",
      once: true,
      onceDelay: "1",
      topic: "",
    });
  }

  /** Each rule sets a property of msg (or `flow.x`) from a value of a type that the change node knows. */
  set(name: string, rules: [property: string, value: string, type: string][]): Box {
    return this.node("change", name, {
      rules: rules.map(([property, to, tot]) => ({
        t: "set",
        p: property.replace(/^flow\./, ""),
        pt: property.startsWith("flow.") ? "flow" : "msg",
        to,
        tot,
      })),
    });
  }

  /** Passes on only the messages whose property equals `value`. */
  only(name: string, property: string, value: string | true): Box {
    const rule = value === true ? { t: "true" } : { t: "eq", v: value, vt: "str" };
    return this.node("switch", name, {
      property,
      propertyType: "msg",
      rules: [rule],
      checkall: "true",
      repair: false,
      outputs: 1,
    });
  }

  config(type: string, name: string, properties: object): string {
    const id = this.newId(`${type} ${name}`);
    this.configs.push({ id, type, name, ...properties });
    return id;
  }

  toJSON(): Json[] {
    const comment = {
      id: `${this.id}-about`,
      type: "comment",
      z: this.id,
      name: `${this.title}: open this note first`,
      info: this.about,
      x: 260,
      y: 40,
      wires: [],
    };
    const nodes = [
      { id: this.id, type: "tab", label: this.title, disabled: false, info: this.about },
      comment,
      ...layOut(this.id, this.boxes),
      ...this.configs,
    ];
    return [...nodes, globalConfig(`${this.id}-packages`, nodes)];
  }

  private newId(name: string): string {
    const base = `${this.id}-${slug(name.replace(/^pulse-/, ""))}`;
    let id = base;
    for (let copy = 2; this.ids.has(id); copy++) id = `${base}-${copy}`;
    this.ids.add(id);
    return id;
  }
}
