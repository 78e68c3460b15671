import type { Box } from "./box";
import type { Flow } from "./flow";

/** Stands in the serial port's settings until the user picks a real one. */
export const NO_PORT = "choose-a-port";

const SERIAL_PORT = {
  databits: "8",
  parity: "none",
  stopbits: "1",
  waitfor: "",
  dtr: "none",
  rts: "none",
  cts: "none",
  dsr: "none",
  newline: "\\n",
  bin: "false",
  out: "char",
  addchar: "",
  responsetimeout: "10000",
};

const TRIGGER = { units: "s", reset: "", bytopic: "all", topic: "topic", overrideDelay: false, outputs: 1 };

export function serialIn(flow: Flow, port = NO_PORT, baud = "115200"): Box {
  const serial = flow.config("serial-port", "sensor", { serialport: port, serialbaud: baud, ...SERIAL_PORT });
  return flow.node("serial in", "sensor", { serial });
}

const WHY_REOPEN = `After an unplug, a serial in node can wait for ever and never reopen its port. So when the data stops, this closes the port and opens it again.

If you give the node "sensor" another serial port configuration, choose the same one here in "reopen the port".`;

/** A serial in node that recovers from an unplug. */
export function serialSensor(flow: Flow, port?: string, baud?: string): Box {
  const sensor = serialIn(flow, port, baud);
  const reopening = (input: Box): Box =>
    input.to(
      flow.node("trigger", "silent for 4 s", {
        ...TRIGGER,
        op1: "",
        op1type: "nul",
        op2: "true",
        op2type: "bool",
        duration: "4",
        extend: true,
      }),
      flow.node("trigger", "close, then open", {
        ...TRIGGER,
        op1: '{"enabled":false}',
        op1type: "json",
        op2: '{"enabled":true}',
        op2type: "json",
        duration: "1",
        extend: false,
      }),
      flow.node("serial control", "reopen the port", { serial: sensor.json.serial }),
    );
  const { row, column } = sensor.cell;
  flow.moveTo(row - 1, column + 1);
  sensor.to(flow.subflow("reopen if silent", WHY_REOPEN, "plug", reopening));
  flow.moveTo(row, column + 1);
  return sensor;
}

/** A source, named "signal", that simulates until its sensor sends. */
export function liveSignal(flow: Flow, simulated: Record<string, unknown> = {}): Box {
  return serialSensor(flow).to(flow.pulse("source", { mode: "device", ...simulated }, "signal"));
}
