import { PulseError } from "../errors";
import { missingRate } from "../formats/pick-channels";
import { LIMITS } from "../limits";
import { isNumber, isObject } from "../objects";
import { describePayload, isSignal, readRawSignal } from "../signal/read-signal";
import type { Signal } from "../signal/types";
import { Frames } from "./frames";
import { GatewayBlocks } from "./gateway-blocks";
import { LineSplitter } from "./line-splitter";
import { parseLine, readingOf } from "./parse-line";
import { Receiver, type ReceiverOptions } from "./receiver";
import { SketchOutput } from "./sketch-output";
import { Words, type WordType } from "./words";

export interface LiveOptions extends ReceiverOptions {
  encoding?: "text" | WordType;
  /** How many channels raw words take in turn. */
  wordChannels?: number;
}

/** A whole block or record as JSON text, as an mqtt node gives it when it does not parse. */
export function signalInText(payload: unknown): unknown {
  const text = Buffer.isBuffer(payload) && payload[0] === 0x7b ? payload.toString() : payload;
  if (typeof text !== "string" || text[0] !== "{" || !text.includes('"kind"')) return payload;
  try {
    const value: unknown = JSON.parse(text);
    return isSignal(value) ? value : payload;
  } catch {
    return payload;
  }
}

/** One live stream, from whatever a device, a function or a gateway sends, to blocks and records. */
export class LiveInput {
  readonly receiver: Receiver;
  private readonly splitter = new LineSplitter();
  private readonly frames: Frames;
  private readonly sketch: SketchOutput;
  private readonly gateway: GatewayBlocks;
  private readonly words?: Words;
  private valueColumns?: string;

  constructor(options: LiveOptions, send: (signal: Signal) => void) {
    const { encoding = "text", wordChannels = 1 } = options;
    this.receiver = new Receiver(options, send);
    this.frames = new Frames(this.receiver);
    this.sketch = new SketchOutput(this.receiver);
    this.gateway = new GatewayBlocks(this.receiver);
    if (encoding !== "text") this.words = new Words(this.receiver, encoding, wordChannels);
  }

  push(payload: unknown): void {
    if (this.words && typeof payload === "string")
      throw new PulseError(
        "needs bytes",
        "16-bit words must arrive as bytes. Set the serial port to deliver binary buffers.",
      );
    if (this.words && payload instanceof Uint8Array) this.words.push(payload);
    else if (typeof payload === "string" || payload instanceof Uint8Array) this.text(payload);
    else if (isSignal(payload)) this.gateway.push(readRawSignal(payload));
    else this.values(payload);
  }

  /** The device fell silent: unless it counts its samples, some may be missing. */
  markSilence(): void {
    if (!this.frames.active && !this.gateway.active) this.receiver.doubtNext();
  }

  /** Reads what is pending, and gives the last block and record. */
  end(): { block?: Signal; record?: Signal } {
    this.text("\n");
    this.frames.end();
    if (!this.frames.active) this.sketch.end();
    if (this.receiver.stream || this.receiver.options.rate) this.words?.push(new Uint8Array(), true);
    return this.receiver.stream?.end() ?? {};
  }

  private text(piece: string | Uint8Array): void {
    const { rate, decimal } = this.receiver.options;
    let problem: PulseError | undefined;
    for (const line of this.splitter.split(piece)) {
      if (line === undefined)
        problem = new PulseError(
          "line too long",
          `A line is longer than ${LIMITS.serialLineBytes} characters, and was dropped. End each sample with a line break, and check the baud rate.`,
        );
      if ((line && this.frames.line(line)) || this.frames.active) continue;
      const reading = line === undefined ? undefined : parseLine(line, decimal === "comma");
      if (!reading) this.sketch.text(line ?? "");
      else if (rate) this.sketch.reading(reading);
      else problem = missingRate("the device does not announce one");
    }
    if (problem && !this.frames.active) throw problem;
  }

  /** A number is one sample, a flat array is a run of one channel, and an array or object within is a row. */
  private values(payload: unknown): void {
    const runs = isObject(payload)
      ? Object.entries(payload).filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]))
      : [];
    if (runs.some(([, run]) => run.length !== runs[0][1].length))
      throw new PulseError("unequal channels", "The payload's arrays must have equal lengths.");
    const items = runs.length
      ? runs[0][1].map((_, i) => Object.fromEntries(runs.map(([name, run]) => [name, run[i]])))
      : Array.isArray(payload)
        ? payload
        : ArrayBuffer.isView(payload)
          ? Array.from(payload as Float64Array)
          : [payload];
    const readings = items.map(readingOf);
    const isMissing = (item: unknown): boolean =>
      item === null ||
      (typeof item === "number" && !isNumber(item)) ||
      (Array.isArray(item) && item.some(isMissing));
    const bad = items.findIndex((item, i) => !readings[i] && !(isMissing(item) && payload !== null));
    if (bad >= 0)
      throw new PulseError(
        "not samples",
        `${items[bad] === payload ? "The payload" : `Item ${bad} of the payload`} is ${describePayload(items[bad])}, not samples. Send text, bytes, numbers or a block, or name a file in msg.filename.`,
      );
    const first = readings.find(Boolean);
    if (
      first &&
      !first.names &&
      readings.some((reading) => reading && reading.values.length !== first.values.length)
    )
      throw new PulseError("unequal rows", "Each row of the payload must have the same number of values.");
    const columns = first && (first.names ?? first.values.map(() => ""));
    if (columns && JSON.stringify(columns) !== this.valueColumns) {
      this.receiver.announce({ columns });
      this.valueColumns = JSON.stringify(columns);
    }
    for (const reading of readings) {
      if (!reading) this.receiver.lose(1);
      else
        this.receiver.add(
          reading.names
            ? columns!.map((name) => reading.values[reading.names!.indexOf(name)])
            : reading.values,
        );
    }
  }
}
