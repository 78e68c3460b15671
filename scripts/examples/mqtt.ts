import type { Box } from "./box";
import { stages } from "./common";
import { liveSignal } from "./device";
import { Flow } from "./flow";
import { Page } from "./page";

const BROKER = "The broker is taken to be on this computer: change it in any mqtt node.";

function mqtt(flow: Flow): {
  publish(name: string, topic?: string): Box;
  subscribe(name: string, topic: string): Box;
} {
  const broker = flow.config("mqtt-broker", "pulse broker", {
    broker: "127.0.0.1",
    port: "1883",
    clientid: "",
    autoConnect: true,
    usetls: false,
    protocolVersion: "5",
    keepalive: "15",
    cleansession: true,
    autoUnsubscribe: true,
  });
  return {
    publish: (name, topic = "") =>
      flow.node("mqtt out", name, { topic, qos: "1", retain: "false", broker }, 0),
    subscribe: (name, topic) =>
      flow.node("mqtt in", name, {
        topic,
        qos: "1",
        datatype: "json",
        broker,
        nl: false,
        rap: true,
        rh: 0,
        inputs: 0,
      }),
  };
}

const retopic = (flow: Flow, from: string, to: string): Box =>
  flow.set(`as ${to}`, [["topic", `$replace(topic, "pulse/${from}/", "pulse/${to}/")`, "jsonata"]]);

export function gateway(): Flow {
  const flow = new Flow(
    "gateway",
    "MQTT gateway",
    `Runs beside the sensor, and sends its live blocks to a broker. Give each device a topic of its own under pulse/blocks/.

It sends a SIMULATED signal until you choose a port in the node "sensor". What is measured while the broker is away is not sent later; add a recorder to keep it.

${BROKER} It needs node-red-node-serialport.`,
  );
  flow.group("Device to broker");
  liveSignal(flow, { meta: "subject=bed-1" }).from(
    1,
    mqtt(flow).publish("blocks", "pulse/blocks/gateway-1/device-1"),
  );
  return flow;
}

export function central(): Flow {
  const flow = new Flow(
    "central",
    "MQTT central",
    `Takes the blocks of every gateway. The source drops repeats, marks what is missing as gaps, and notices a restart.

Each stream must reach one source whole, so blocks cannot be shared out. Its records can: they go to pulse/records/, for any number of "MQTT analysis" flows.

${BROKER} The page needs node-red-dashboard, and shows one device; choose it in the switch node.`,
  );
  const { publish, subscribe } = mqtt(flow);
  flow.group("Join the streams");
  const source = subscribe("all blocks", "pulse/blocks/#").to(flow.pulse("source", {}, "join"));
  source.to(retopic(flow, "blocks", "records"), publish("records"));
  source.from(1, flow.pulse("recorder", { fileName: "{topic}_{time}" }, "keep every sample"));
  flow.group("Measure and store");
  const records = source.to(...stages(flow, "notch", "bandpass", "peak-detect", "apg-features", "ber"));
  const sparing = {
    pauseType: "timed",
    timeout: "5",
    timeoutUnits: "seconds",
    rate: "1",
    nbRateUnits: "1",
    rateUnits: "minute",
    randomFirst: "1",
    randomLast: "5",
    randomUnits: "seconds",
    drop: true,
    allowrate: false,
    outputs: 1,
  };
  records.to(flow.node("delay", "one a minute each", sparing), flow.pulse("dataset", { dataset: "central" }));
  flow.group("Dashboard");
  const page = new Page(flow, 9);
  page.panel("One device");
  const chosen = records.to(flow.only("which device", "topic", "pulse/blocks/gateway-1/device-1"));
  for (const view of [page.plot("waveform", { plot: "waveform" }), page.gauge("rate"), page.text("quality")])
    chosen.to(view);
  return flow;
}

export function sharedAnalysis(): Flow {
  const flow = new Flow(
    "analysis",
    "MQTT analysis",
    `Run this on as many computers as the work needs. Through an MQTT 5 shared subscription, the broker gives each whole record from "MQTT central" to just one of them. The features go to pulse/features/.\n\n${BROKER}`,
  );
  const { publish, subscribe } = mqtt(flow);
  flow.group("A share of the records");
  const measured = subscribe("shared records", "$share/analysis/pulse/records/#").to(
    flow.pulse("source"),
    ...stages(flow, "notch", "bandpass", "peak-detect", "contour-features", "harmonics"),
  );
  flow.group("Publish the features");
  measured.to(
    flow.set("without samples", [
      ["payload", 'payload.{"start": start, "meta": meta, "features": features, "notes": notes}', "jsonata"],
    ]),
    retopic(flow, "records", "features"),
    publish("features"),
  );
  return flow;
}
