const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { strToU8, zipSync } = require("fflate");
const { readRecordFile } = require("../../dist/src");
const { scratchFolder } = require("./checks");

/** Writes files into a new folder, and gives the path of the first. */
function writeFiles(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return join(folder, Object.keys(files)[0]);
}

const readContent = (content, options) => readRecordFile(writeFiles({ recording: content }), options);

/** An xlsx workbook. Texts are shared; a cell such as { time: 0.5 } is a number styled as a time of day. */
function workbook(sheets) {
  const strings = [];
  const cell = (value, column, row) => {
    const place = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (value === null) return "";
    if (typeof value === "string") return `<c ${place} t="s"><v>${strings.push(value) - 1}</v></c>`;
    return typeof value === "number"
      ? `<c ${place}><v>${value}</v></c>`
      : `<c ${place} s="1"><v>${value.time}</v></c>`;
  };
  const names = Object.keys(sheets);
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="r"><sheets>${names.map((name, i) => `<sheet name="${name}" r:id="id${i}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, i) => `<Relationship Id="id${i}" Target="worksheets/s${i}.xml"/>`).join("")}</Relationships>`,
    "xl/styles.xml":
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="hh:mm:ss.000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>',
  };
  names.forEach((name, i) => {
    const rows = sheets[name];
    const body =
      typeof rows === "string"
        ? rows
        : rows
            .map(
              (cells, row) => `<row>${cells.map((value, column) => cell(value, column, row)).join("")}</row>`,
            )
            .join("");
    parts[`xl/worksheets/s${i}.xml`] = `<worksheet><sheetData>${body}</sheetData></worksheet>`;
  });
  parts["xl/sharedStrings.xml"] =
    `<sst>${strings.map((text) => `<si><t>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</t></si>`).join("")}</sst>`;
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])), {
      level: 1,
    }),
  );
}

/** An EDF file with 1 s data records, laid out by hand from the specification. */
function edfFile(signals, records, kind = "") {
  const field = (width) => (value) => String(value).padEnd(width);
  const each = (width, pick) => signals.map(pick).map(field(width)).join("");
  const header = [
    field(8)(0),
    field(160)("X"),
    "01.01.2410.00.00",
    field(8)(256 * (signals.length + 1)),
    field(44)(kind),
    field(8)(records.length),
    field(8)(1),
    field(4)(signals.length),
    each(16, ({ label }) => label),
    each(88, () => ""),
    each(8, () => -10),
    each(8, () => 30),
    each(8, () => -1000),
    each(8, () => 1000),
    each(80, () => ""),
    each(8, ({ count }) => count),
    each(32, () => ""),
  ].join("");
  const body = records.flatMap((record) =>
    record.map((values, i) =>
      typeof values === "string"
        ? Buffer.from(values.padEnd(2 * signals[i].count, "\0"))
        : Buffer.from(Int16Array.from(values).buffer),
    ),
  );
  return Buffer.concat([Buffer.from(header), ...body]);
}

/** A line of the firmware's protocol, with a checksum computed bit by bit. */
function checkedLine(body) {
  let crc = 0xffff;
  for (const byte of Buffer.from(body)) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1) & 0xffff;
  }
  return `${body}${digits(crc, 3)}\n`;
}

function digits(value, count) {
  const bytes = Buffer.alloc(3);
  bytes.writeUIntBE(value, 0, 3);
  return bytes.toString("base64").slice(-count);
}

const frameLine = (counter, rows) =>
  checkedLine(
    `@${digits(rows[0].length, 1)}${digits(counter, 4)}${rows
      .flat()
      .map((value) => digits(value, 2))
      .join("")}`,
  );

module.exports = { writeFiles, readContent, workbook, edfFile, checkedLine, frameLine };
