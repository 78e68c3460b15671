import type { NodeAPI } from "node-red";
import { OUTSIDE } from "../../src/core/registry";
import { escapeHtml } from "../../src/core/text";
import { htmlSection } from "../../src/present/html";
import { readShown } from "../../src/present/payload";
import { watchSent } from "../shared/last-sent";
import { userFolder } from "../shared/stage";
import { offersFor } from "./offers";

const LONGEST_TEXT = 2000;

function describe(payload: unknown): string {
  if (payload === undefined)
    return "<p>The last record was too long to keep. Send it again with this tab open.</p>";
  try {
    return htmlSection(readShown(payload));
  } catch {
    return `<pre>${escapeHtml((typeof payload === "string" ? payload : JSON.stringify(payload)).slice(0, LONGEST_TEXT))}</pre>`;
  }
}

export = (RED: NodeAPI): void => {
  // It reads the files that a dialog names, so it needs the right to deploy.
  RED.httpAdmin.post(
    "/pulse/offers",
    RED.auth.needsPermission("pulse-offers.write"),
    ({ body }, response) => {
      offersFor(userFolder(RED), { ...body?.node }, [body?.upstream ?? []].flat()).then(
        (offers) => response.json(offers),
        () => response.json({}),
      );
    },
  );
  RED.httpAdmin.post(
    "/pulse/extensions",
    RED.auth.needsPermission("pulse-extensions.read"),
    (_, response) => {
      response.json(OUTSIDE);
    },
  );
  RED.httpAdmin.get(
    "/pulse/last/:id",
    RED.auth.needsPermission("pulse-sidebar.read"),
    ({ params, query }, response) => {
      const sent = watchSent(String(params.id));
      response.set("Cache-Control", "no-store");
      if (!sent || String(sent.count) === query.seen) response.json({ count: sent?.count });
      else
        response.json({
          count: sent.count,
          html: (sent.topic ? `<p>topic: ${escapeHtml(sent.topic)}</p>` : "") + describe(sent.payload),
        });
    },
  );
};
