import type { Reading } from "../../store/takes/readings";
import { apiUrl } from "../api";

/** A recording, followed by the files that belong to it. */
export type Bundle = File[];

const stemOf = ({ name }: File): string => name.replace(/\.[^.]*(\.gz)?$/, "");

/** A WFDB header goes with its data file, and a BIDS recording with its sidecar. */
export function bundled(files: File[]): Bundle[] {
  const headers = files.filter(({ name }) => /\.(hea|tsv\.gz)$/.test(name));
  const ownerOf = (file: File): File => headers.find((header) => stemOf(header) === stemOf(file)) ?? file;
  return files
    .filter((file) => ownerOf(file) === file)
    .map((file) => [file, ...files.filter((other) => other !== file && ownerOf(other) === file)]);
}

export const sizeOf = (bundle: Bundle): number => new Blob(bundle).size;

/** The address and the request that send a bundle to one of the routes for files. */
export function sending(route: string, bundle: Bundle, reading?: Reading): [string, RequestInit] {
  const query = bundle.flatMap(({ name, size }) => [
    ["name", name],
    ["size", String(size)],
  ]);
  if (reading) query.push(["reading", JSON.stringify(reading)]);
  return [
    apiUrl(route, query),
    { method: "POST", headers: { "Content-Type": "application/octet-stream" }, body: new Blob(bundle) },
  ];
}
