import { randomUUID } from "node:crypto";
import { mkdir, open, readdir, rm } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { basename, join } from "node:path";
import { listed, PulseError } from "../../core/errors";
import { fileError } from "../../core/file-error";
import { checkRate } from "../../core/signal/read-signal";
import { pulseNames } from "../../core/signal/roles";
import { defaultChannelNames } from "../../core/signal/signal";
import type { Signal } from "../../core/signal/types";
import { splitList } from "../../core/text";
import { type Bytes, fileBytes } from "../../input/bytes";
import { metaFromName } from "../../input/folder";
import { openRecording } from "../../input/open-recording";
import { wholeRecord } from "../../input/read-records";
import { CONTENTS } from "../../input/recording";
import { sendInTurn } from "../actions";
import { MOST_SENSORS } from "../live/placement";
import type { UploadReply } from "../protocol";
import type { Study } from "../study";
import { HttpError } from "./http";

/** A file within the request's body. The first is the recording, and any others are its companions. */
interface SentFile {
  name: string;
  from: number;
  size: number;
}

const PREFIX = ".upload-";
const receiving = new Set<string>();

/** The body goes to a hidden file in the study's folder, so that a large one needs no memory. */
async function receive(request: IncomingMessage, path: string, limitMb: number): Promise<void> {
  const tooLarge = new HttpError(
    413,
    `The file is over the limit of ${limitMb} MB. Raise the study node's Upload limit, or read the file with pulse-source.`,
  );
  if (Number(request.headers["content-length"]) > limitMb * 2 ** 20) throw tooLarge;
  if (request.readableEnded) throw new HttpError(415, "Send the file as application/octet-stream.");
  const file = await open(path, "wx").catch((error: unknown) =>
    Promise.reject(fileError(error, "write", path)),
  );
  try {
    let size = 0;
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      if ((size += chunk.length) > limitMb * 2 ** 20) throw tooLarge;
      await file.writeFile(chunk).catch((error: unknown) => Promise.reject(fileError(error, "write", path)));
    }
  } finally {
    await file.close();
  }
}

/** A recording can reach only the files that came with it, whatever its header names. */
function bytesOf(body: Bytes, files: readonly SentFile[], { name, from, size }: SentFile): Bytes {
  return {
    name,
    size,
    read: (offset, length) => body.read(from + offset, Math.max(0, Math.min(length, size - offset))),
    async sibling(wanted) {
      const file = files.find((other) => other.name === wanted);
      if (file) return bytesOf(body, files, file);
      throw new PulseError(
        "companion missing",
        `It needs the file "${wanted.slice(0, 80)}". Add both at the same time.`,
      );
    },
  };
}

function filesOf(query: URLSearchParams, total: number): SentFile[] {
  const sizes = query.getAll("size").map(Number);
  let from = 0;
  const files = query.getAll("name").map((name, index) => {
    const size = Math.min(total - from, sizes[index] >= 0 ? Math.floor(sizes[index]) : total);
    from += size;
    return { name: basename(name.replaceAll("\\", "/")).slice(0, 200), from: from - size, size };
  });
  if (files.length === 0) throw new HttpError(400, "Give the file's name in the query, as name=take.csv.");
  return files;
}

async function recordIn(body: Bytes, query: URLSearchParams): Promise<Signal> {
  const files = filesOf(query, body.size);
  const [rate, channels, pattern] = ["rate", "channels", "pattern"].map(
    (name) => query.get(name)?.trim() ?? "",
  );
  const named = pattern ? metaFromName(files[0].name, pattern) : {};
  const picked = splitList(channels);
  // A lone channel's features then have the same names as those of a one-channel device.
  const content = CONTENTS.find((name) => name === query.get("content"));
  const options = { content, channels: picked, names: picked.length === 1 ? defaultChannelNames(1) : [] };
  const bytes = bytesOf(body, files, files[0]);
  // The page's rate may be left from other files, so it serves only a file that has none.
  const recording = await openRecording(bytes, options).catch((error: unknown) => {
    if (!rate || !(error instanceof PulseError) || error.status !== "no sample rate") throw error;
    return openRecording(bytes, { ...options, rate: checkRate(Number(rate) || rate, "The sample rate") });
  });
  const record = await wholeRecord(recording);
  return { ...record, meta: { ...record.meta, file: files[0].name, ...named } };
}

function channelRemark(record: Signal): string[] {
  const names = pulseNames(record);
  return names.length > MOST_SENSORS
    ? [
        `it has ${names.length} channels, ${listed(names)}; to use only one, remove the take and add the file with that one under Channels`,
      ]
    : [];
}

async function clearLeftovers(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const name of await readdir(folder))
    if (name.startsWith(PREFIX) && !receiving.has(join(folder, name)))
      await rm(join(folder, name), { force: true });
}

/** Adds a file that was dropped on the page. */
export async function addUpload(
  study: Study,
  request: IncomingMessage,
  query: URLSearchParams,
): Promise<UploadReply> {
  const folder = study.takes.folder.path;
  const path = join(folder, PREFIX + randomUUID());
  receiving.add(path);
  try {
    await clearLeftovers(folder).catch((error: unknown) => Promise.reject(fileError(error, "write", folder)));
    await receive(request, path, study.settings.uploadLimitMb);
    const record = await recordIn(await fileBytes(path), query);
    const { take, isNew } = await study.takes.add(record);
    if (isNew) sendInTurn(study, [take]).catch((error: unknown) => study.report(error));
    return {
      takeId: take.id,
      outcome: isNew ? "added" : take.inBin ? "in the bin" : "known",
      notes: [...record.notes, ...channelRemark(record)],
    };
  } finally {
    receiving.delete(path);
    await rm(path, { force: true });
  }
}
