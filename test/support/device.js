const { constants, existsSync, openSync, writeSync, closeSync } = require("node:fs");
const { join } = require("node:path");
const { eventually, scratchFolder } = require("./checks");
const { run } = require("./processes");

const WRITE_EVERY_MS = 20;

/** A serial device on a socat pty. It prints its lines in real time, or `speed` times as fast, round and round. */
class Device {
  constructor(rate, speed = 1) {
    const folder = scratchFolder();
    Object.assign(this, {
      rate,
      speed,
      port: join(folder, "port"),
      ownEnd: join(folder, "device"),
      lines: [],
    });
  }

  /** From the first of these lines on. */
  play(lines) {
    Object.assign(this, { lines, sent: 0, began: performance.now() });
  }

  async plugIn() {
    this.socat = run(
      "socat",
      [this.ownEnd, this.port].map((link) => `pty,raw,echo=0,link=${link}`),
    );
    await eventually(() => existsSync(this.ownEnd) && existsSync(this.port), "the pty pair");
    this.file = openSync(this.ownEnd, constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
    this.play(this.lines);
    this.timer = setInterval(() => this.write(), WRITE_EVERY_MS).unref();
    return this;
  }

  async unplug() {
    if (this.file === undefined) return;
    clearInterval(this.timer);
    closeSync(this.file);
    this.file = undefined;
    await this.socat.stop();
  }

  write() {
    let text = "";
    const due = ((performance.now() - this.began) * this.rate * this.speed) / 1000;
    for (; this.lines.length && this.sent < due; this.sent++)
      text += `${this.lines[this.sent % this.lines.length]}\r\n`;
    try {
      writeSync(this.file, text);
    } catch (error) {
      // Nobody reads the port, so what a real device sends would be lost too.
      if (error.code !== "EAGAIN" && error.code !== "EIO") throw error;
    }
  }
}

module.exports = { Device };
