// Loaded into a real Node-RED, this lets a test see what passes along the wires, and send a node a message.
module.exports = (RED) => {
  const seen = {};
  const errors = [];

  /** The first and the latest payload of each kind, so that a stream's blocks do not push a result out. */
  function note(id, way, payload) {
    seen[id] ??= { sent: {}, got: {} };
    const kept = (seen[id][way][payload?.kind ?? typeof payload] ??= []);
    kept[Math.min(kept.length, 1)] = payload ?? null;
  }

  RED.hooks.add("onSend", (events) => {
    for (const { source, destination, msg } of events) {
      if (source.node.type === "catch") errors.push({ tab: source.node.z, ...msg.error });
      note(source.id, "sent", msg.payload);
      note(destination.id, "got", msg.payload);
    }
  });

  RED.httpAdmin.get("/probe", (_, response) => response.json({ reached: Object.keys(seen), errors }));
  RED.httpAdmin.get("/probe/:way/:id", ({ params: { way, id } }, response) =>
    response.json(Object.values(seen[id]?.[way] ?? {}).flat()),
  );
  RED.httpAdmin.post("/probe/:id", ({ params, body }, response) => {
    RED.nodes.getNode(params.id).receive(body);
    response.json({});
  });

  // Node-RED drops what leaves an unwired output before any hook sees it, so such outputs are wired to this.
  RED.nodes.registerType("probe", function (config) {
    RED.nodes.createNode(this, config);
  });
};
