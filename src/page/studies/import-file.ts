import type { ImportReply } from "../../study/protocol";
import { apiUrl, request } from "../api";

const PIECE_BYTES = 8 * 2 ** 20;

/** Sends a study's file in pieces, and gives the new study's name. An empty `name` keeps the file's own. */
export async function importFile(
  file: File,
  name: string,
  onProgress: (share: number) => void,
): Promise<string> {
  const id = crypto.getRandomValues(new Uint32Array(3)).join("-");
  for (let offset = 0; ; offset += PIECE_BYTES) {
    onProgress(offset / (file.size || 1));
    const end = offset + PIECE_BYTES;
    const reply = await request<ImportReply>(
      apiUrl("studies/import", { id, name, offset: String(offset), ...(end < file.size && { more: "" }) }),
      {
        method: "POST",
        headers: { "Content-Type": "application/octet-stream" },
        body: file.slice(offset, end),
      },
    );
    if (reply.name !== undefined) return reply.name;
  }
}
