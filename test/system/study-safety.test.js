const assert = require("node:assert/strict");
const { createHash } = require("node:crypto");
const { readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { launch, openPage } = require("../support/browser");
const { scratchFolder } = require("../support/checks");
const { request, startNodeRed, stopAll } = require("../support/processes");

const NAME = "../a <b> trial";
const LOGIN = { authorization: `Basic ${Buffer.from("lab:secret").toString("base64")}` };
const BYTES = { "content-type": "application/octet-stream" };

describe("a study's page behind a login", () => {
  let red, base;
  const ask = (path, { headers, ...options } = {}) =>
    request(base + path, { headers: { ...LOGIN, ...headers }, ...options });
  const upload = (query, body, headers) =>
    ask(`/api/files?${query}`, { method: "POST", body, headers: { ...BYTES, ...headers } });
  const studyFolder = () =>
    join(red.userDir, "pulse", "studies", readdirSync(join(red.userDir, "pulse", "studies"))[0]);

  before(async () => {
    const flows = [
      { id: "tab", type: "tab" },
      {
        id: "study",
        z: "tab",
        x: 0,
        y: 0,
        type: "pulse-study",
        study: NAME,
        uploadLimitMb: 0.01,
        wires: [[]],
      },
    ];
    red = await startNodeRed(flows, {
      settings: {
        httpNodeRoot: "/lab",
        httpNodeAuth: { user: "lab", pass: createHash("md5").update("secret").digest("hex") },
      },
      script:
        'module.exports.httpNodeMiddleware = (req, res, next) => req.headers["x-deny"] ? res.sendStatus(418) : next();',
    });
    base = `${red.url}/lab/pulse/${encodeURIComponent(NAME)}`;
  });
  after(stopAll);

  it("obeys the root, the login and the middleware, for the page and its data", async () => {
    assert.equal((await request(`${red.url}/pulse/${encodeURIComponent(NAME)}`)).status, 404);
    for (const path of ["", "/assets/page.js", "/api/events", "/api/downloads/raw"]) {
      assert.equal((await request(base + path)).status, 401, path);
      assert.equal((await ask(path, { headers: { "x-deny": "1" } })).status, 418, path);
    }
    const browser = await launch();
    try {
      const page = await openPage(browser, base, {
        httpCredentials: { username: "lab", password: "secret" },
      });
      await page.getByRole("heading", { name: NAME }).waitFor();
      assert.deepEqual(page.problems, []);
    } finally {
      await browser.close();
    }
  });

  it("refuses a change from another origin", async () => {
    for (const headers of [
      { origin: "http://elsewhere.test" },
      { origin: "null" },
      { "sec-fetch-site": "same-site" },
    ]) {
      assert.equal(
        (await ask("/api/actions", { method: "POST", body: '{"action":"simulate"}', headers })).status,
        403,
      );
      assert.equal((await upload("name=a.csv&rate=10", "1\n2\n3\n", headers)).status, 403);
    }
    assert.equal((await upload("name=../../a.csv&rate=10", "1\n2\n3\n", { origin: red.url })).status, 200);
    assert.equal(readdirSync(studyFolder()).length, 2);
  });

  it("reaches no file outside its folder", async () => {
    const outside = join(scratchFolder(), "other.dat");
    writeFileSync(outside, Buffer.alloc(200, 1));
    const refusal = await upload("name=a.hea", `a 1 100 100\n${outside} 16 200 16 0 0 0 0 PLETH\n`);
    assert.equal(refusal.status, 400);
    for (const path of [
      "/api/takes/..%2F..%2Fflows",
      "/assets/..%2Fstudy.js",
      "/api/downloads/raw?take=../../../flows",
    ])
      assert.ok([400, 404].includes((await ask(path)).status), path);
  });

  it("states its upload limit, and leaves nothing behind", async () => {
    const refusal = await upload("name=a.csv&rate=10", "1\n".repeat(6000));
    assert.deepEqual([refusal.status, /limit of 0.01 MB/.test((await refusal.json()).error)], [413, true]);
    assert.equal(readdirSync(studyFolder()).length, 2);
  });

  it("keeps users' text as text in a download", async () => {
    const takeId = readdirSync(studyFolder())[0].replace(/\..*/, "");
    const payload = { takeId, meta: { subject: '=1+1"\r\nX-Extra: 1' } };
    await ask("/api/actions", { method: "POST", body: JSON.stringify({ action: "update", payload }) });
    const reply = await ask("/api/downloads/features");
    assert.equal(reply.headers.get("x-extra"), null);
    assert.match(await reply.text(), /"'=1\+1""\r\nX-Extra: 1".*no review node/);
    assert.match(readFileSync(join(studyFolder(), `${takeId}.json`), "utf8"), /X-Extra/);
  });
});
