import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../../core/errors";
import { CONTENTS } from "../../input/recording";
import type { UploadReply } from "../../study/protocol";
import { apiUrl, request } from "../api";
import { t } from "../words";
import { type Remark, RemarkList } from "./upload-remarks";

/** A recording, followed by the files that belong to it. */
type Bundle = File[];

interface Upload {
  bundle: Bundle;
  reply?: UploadReply;
  error?: string;
}

interface Options {
  rate: string;
  channels: string;
  pattern: string;
  content: string;
}

export interface Uploads {
  list: Upload[];
  options: Options;
  setOptions(options: Options): void;
  add(files: File[]): void;
  retry(): void;
  clear(): void;
}

const OPTIONS: [key: keyof Options, title: string, placeholder: string][] = [
  ["rate", t("upload.rate"), t("upload.rate.hint")],
  ["channels", t("upload.channels"), t("upload.channels.hint")],
  ["pattern", t("upload.pattern"), t("upload.pattern.hint", { example: "{label}_{subject}" })],
];

const stemOf = ({ name }: File): string => name.replace(/\.[^.]*(\.gz)?$/, "");

/** A WFDB header goes with its data file, and a BIDS recording with its sidecar. */
function bundled(files: File[]): Bundle[] {
  const headers = files.filter(({ name }) => /\.(hea|tsv\.gz)$/.test(name));
  const ownerOf = (file: File): File => headers.find((header) => stemOf(header) === stemOf(file)) ?? file;
  return files
    .filter((file) => ownerOf(file) === file)
    .map((file) => [file, ...files.filter((other) => other !== file && ownerOf(other) === file)]);
}

async function send(bundle: Bundle, options: Options, limitMb: number): Promise<Upload> {
  const body = new Blob(bundle);
  if (body.size > limitMb * 2 ** 20) return { bundle, error: t("upload.tooLarge", { limit: limitMb }) };
  const query = [
    ...bundle.flatMap(({ name, size }) => [
      ["name", name],
      ["size", String(size)],
    ]),
    ...Object.entries(options),
  ];
  const headers = { "Content-Type": "application/octet-stream" };
  return request<UploadReply>(apiUrl("files", query), { method: "POST", headers, body }).then(
    (reply) => ({ bundle, reply }),
    (error: unknown) => ({
      bundle,
      error: messageOf(error).replace(", or as msg.rate", ` ${t("upload.rateRemedy")}`),
    }),
  );
}

export function useUploads(limitMb: number): Uploads {
  const [list, setList] = useState<Upload[]>([]);
  const [options, setOptions] = useState({ rate: "", channels: "", pattern: "", content: "" });

  async function sendAll(bundles: Bundle[]): Promise<void> {
    setList((before) => [
      ...before.filter(({ bundle }) => !bundles.some(([{ name }]) => name === bundle[0].name)),
      ...bundles.map((bundle) => ({ bundle })),
    ]);
    for (const bundle of bundles) {
      const upload = await send(bundle, options, limitMb);
      setList((before) => before.map((other) => (other.bundle === bundle ? upload : other)));
    }
  }

  return {
    list,
    options,
    setOptions,
    add: (files) => void sendAll(bundled(files)),
    retry: () => void sendAll(list.filter(({ error }) => error).map(({ bundle }) => bundle)),
    clear: () => setList([]),
  };
}

const OUTCOMES = {
  known: t("upload.known"),
  "in the bin": t("upload.inBin"),
};

const notesOf = ({ outcome, notes }: UploadReply): string[] =>
  outcome === "added" ? notes : [OUTCOMES[outcome]];

/** Without the file's name in front, so that the same fault in many files is told once. */
const remarkOn = ([{ name }]: Bundle, text: string): Remark => ({
  file: name,
  text: text.startsWith(`${name}: `) ? text.slice(name.length + 2) : text,
});

/** Choosing files, how to read them, and how that went. */
export function UploadPanel({ uploads, limitMb }: { uploads: Uploads; limitMb: number }): VNode {
  const { list, options } = uploads;
  const waiting = list.filter(({ reply, error }) => !reply && !error).length;
  const failed = list.filter(({ error }) => error).length;
  const added = list.filter(({ reply }) => reply?.outcome === "added").length;
  const failures = list.flatMap(({ bundle, error }) => (error ? remarkOn(bundle, error) : []));
  const notes = list.flatMap(({ bundle, reply }) =>
    (reply ? notesOf(reply) : []).map((text) => remarkOn(bundle, text)),
  );

  function choose({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    uploads.add([...input.files!]);
    input.value = "";
  }

  return (
    <section class="card stack drop" aria-label={t("upload.add")}>
      <div class="row">
        <label class="button">
          {t("upload.add")}
          <input type="file" multiple class="unseen" onChange={choose} />
        </label>
        <span class="muted grow">{t("upload.drop", { limit: limitMb })}</span>
      </div>
      {list.length > 0 && (
        <div class={`notice ${failed ? "bad" : ""}`} role="status">
          <div class="row">
            <strong class="grow">
              {t("upload.added", { count: added })}
              {failed > 0 && `, ${t("upload.failed", { count: failed })}`}
              {waiting > 0 && `, ${t("upload.waiting", { count: waiting })}`}
            </strong>
            {failed > 0 && !waiting && (
              <button class="primary" onClick={uploads.retry}>
                {t("upload.retry")}
              </button>
            )}
            {!waiting && <button onClick={uploads.clear}>{t("common.close")}</button>}
          </div>
          {failed > 0 && <RemarkList remarks={failures} />}
        </div>
      )}
      {notes.length > 0 && (
        <section class="notice" aria-label={t("upload.notes")}>
          <RemarkList remarks={notes} />
        </section>
      )}
      <details open={failed > 0 || Object.values(options).some(Boolean) || undefined}>
        <summary>{t("upload.options")}</summary>
        <div class="fields wide">
          {OPTIONS.map(([key, title, placeholder]) => (
            <label key={key} class="field">
              <span>{title}</span>
              <input
                value={options[key]}
                placeholder={placeholder}
                onInput={({ currentTarget }) =>
                  uploads.setOptions({ ...options, [key]: currentTarget.value })
                }
              />
            </label>
          ))}
          <label class="field">
            <span>{t("upload.content")}</span>
            <select
              value={options.content || "auto"}
              onChange={({ currentTarget }) =>
                uploads.setOptions({ ...options, content: currentTarget.value })
              }
            >
              {CONTENTS.map((content) => (
                <option key={content} value={content}>
                  {t(`upload.content.${content}`)}
                </option>
              ))}
            </select>
          </label>
        </div>
      </details>
    </section>
  );
}
