// What --file, --port and --folder do to the flows.
import type { Box, Json } from "../examples/box";
import { serialSensor } from "../examples/device";
import { Flow } from "../examples/flow";

export interface Input {
  file?: string;
  port?: string;
  baud?: string;
  rate?: string;
  channels?: string;
  folder?: string;
  namePattern?: string;
}

/** Each live source's own settings, by id, from before a flag replaced them. */
export type OwnSettings = Record<string, Record<string, unknown>>;

/** Every node that the flags add has an id that begins with this. */
const OURS = "start-input";
const STUDY_NODE = "study-study";
const PAGE_NODE = "study-to-the-page";
const FIRST_LINK_X = 640;
const LINK_SPACING = 180;
/** From the first release, whose --port put its nodes on the monitor's tab. */
const FORMER_NODES = ["monitor-serial", "monitor-serial-port"];
const FORMER_SOURCE = "parikh-simulated-device";

const isLiveSource = ({ id, type, z }: Json): boolean =>
  type === "pulse-source" && (id === `${String(z)}-signal` || id === FORMER_SOURCE);

/** A link in node above the tab's groups, which carries messages to `target`. */
const linkInto = (target: Json, from: string, name: string, x: number): Json => ({
  id: `${from}-to-${target.id}`,
  type: "link in",
  z: target.z,
  name,
  l: true,
  links: [from],
  x,
  y: 40,
  wires: [[target.id]],
});

/** One port can be read only once, so a tab of its own reads it for all the others. */
function inputTab(
  flows: Json[],
  { port, baud, folder, rate = "", channels = "", namePattern = "" }: Input,
): Json[] {
  const flow = new Flow(
    OURS,
    "Input (npm start)",
    "This tab is written anew whenever the flags of npm start change.",
  );
  const links: Json[] = [];
  function linkOut(name: string, targets: Json[]): Box {
    const out = flow.node("link out", name, { mode: "link" }, 0);
    const x = FIRST_LINK_X + LINK_SPACING * new Set(links.map((link) => link.name)).size;
    links.push(...targets.map((target) => linkInto(target, out.json.id, name, x)));
    out.json.links = links.slice(-targets.length).map(({ id }) => id);
    return out;
  }
  if (port) {
    flow.group("--port");
    serialSensor(flow, port, baud).to(linkOut("--port", flows.filter(isLiveSource)));
  }
  if (folder) {
    const study = flows.find(({ id }) => id === STUDY_NODE);
    if (!study)
      throw new Error(
        'The "Study" tab\'s study node was deleted, so --folder has nowhere to go. Use --user-dir with a new folder.',
      );
    flow.group("--folder");
    flow
      .start()
      .to(
        flow.pulse("source", { mode: "files", path: folder, rate, channels, namePattern }, "recordings"),
        linkOut("--folder", [study]),
      );
    // A file that cannot be read must show on the page.
    const page = flows.filter(({ id }) => id === PAGE_NODE);
    flow.row();
    if (page.length)
      flow
        .node("catch", "unreadable files", { scope: null, uncaught: false })
        .to(linkOut("--folder's errors", page));
  }
  return port || folder ? [...flow.toJSON().filter(({ type }) => type !== "global-config"), ...links] : [];
}

/** The flows with every live source fed from the flags. A source gets its own settings back when they are dropped. */
export function withInput(
  given: Json[],
  input: Input,
  own: OwnSettings,
): { flows: Json[]; own: OwnSettings } {
  const { file, port, rate = "", channels = "" } = input;
  const restored = given
    .filter(({ id }) => !id.startsWith(OURS) && !FORMER_NODES.includes(id))
    .map((node) => ({ ...node, ...own[node.id] }));
  const sources = file || port ? restored.filter(isLiveSource) : [];
  if ((file || port) && sources.length === 0)
    throw new Error(
      'Every "signal" node was deleted, so --file and --port have nowhere to go. Use --user-dir with a new folder.',
    );
  const flagged = { mode: file ? "replay" : "input", path: file ?? "", loop: Boolean(file), rate, channels };
  const settingsOf = (source: Json): Record<string, unknown> =>
    Object.fromEntries(Object.keys(flagged).map((name) => [name, source[name] ?? ""]));
  return {
    flows: [
      ...restored.map((node) => (sources.includes(node) ? { ...node, ...flagged } : node)),
      ...inputTab(restored, input),
    ],
    own: Object.fromEntries(sources.map((source) => [source.id, settingsOf(source)])),
  };
}
