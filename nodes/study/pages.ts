import type { NodeAPI } from "node-red";
import { sendError } from "../../src/study/web/http";
import { answer } from "../../src/study/web/routes";
import { servedStudy } from "./open-studies";

const ADDRESS = /^\/pulse\/([^/]+)(\/.*)?$/;

/** Serves every study at pulse/NAME. It stands beside the http in nodes, behind the same login and middleware. */
export function servePages(RED: NodeAPI): void {
  const middleware = [RED.settings.httpNodeMiddleware ?? []]
    .flat()
    .filter((step) => typeof step === "function");
  const isOurs = (path = ""): boolean => /^(\/?$|\/(api|assets)\/)/.test(path);
  RED.httpNode.all(
    ADDRESS,
    // Any other address under pulse/ may belong to an http in node.
    ({ params }, _response, next) => next(servedStudy(params[0]) && isOurs(params[1]) ? undefined : "route"),
    ...middleware,
    (request, response, next) => {
      const study = servedStudy(request.params[0]);
      if (!study) return next();
      answer(study, request, response, request.params[1] ?? "").catch((error: unknown) =>
        sendError(response, error),
      );
    },
  );
}
