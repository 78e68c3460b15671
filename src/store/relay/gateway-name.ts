import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { digest } from "../../core/digest";
import { safeFileName } from "../base/file-names";
import { readIfPresent, writeAtomically } from "../base/files";

const BOARD_SERIAL = "/proc/device-tree/serial-number";
const ID_LENGTH = 6;

async function drawnId(path: string): Promise<string> {
  const known = (await readIfPresent(path))?.trim();
  if (known) return known;
  const id = randomUUID();
  await writeAtomically(path, id);
  return id;
}

/**
 * A name that no other gateway has, though every Pi starts as "raspberrypi" and cards get copied. It rests on the
 * board's serial number, or else on an id that is drawn once and kept at `idPath`.
 */
export async function gatewayName(idPath: string): Promise<string> {
  const serial = await readIfPresent(BOARD_SERIAL).catch(() => undefined);
  return `${safeFileName(hostname())}-${digest(serial ?? (await drawnId(idPath))).slice(0, ID_LENGTH)}`;
}
