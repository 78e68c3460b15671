// npm run screenshots: takes the manual's pictures anew, from npm start and simulated subjects.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { simulate } from "../src/input/simulator/simulator";
import { launchBrowser } from "./browser";
import { ROOT } from "./paths";

const PORT = "18807";
const ADDRESS = `http://127.0.0.1:${PORT}`;
/** Long enough for a plot to settle. */
const SETTLE_MS = 1200;

async function save(page: Page, name: string): Promise<void> {
  await page.waitForTimeout(SETTLE_MS);
  await page.screenshot({ path: join(ROOT, "docs", "images", `${name}.png`) });
}

const act = (action: string, payload?: unknown): Promise<unknown> =>
  fetch(`${ADDRESS}/pulse/study/api/actions`, { method: "POST", body: JSON.stringify({ action, payload }) });

async function studyPage(page: Page): Promise<void> {
  const goTo = (view: string): Promise<void> => page.getByRole("navigation").getByText(view).click();
  const { record } = simulate({ seconds: 180, motion: 4, seed: 5, tidal: 0.4, dicrotic: 0.42, gains: [100] });
  await act("simulate");
  await act("add", { ...record, meta: { ...record.meta, subject: "sim21", label: "helathy", age: 34 } });
  await page.goto(`${ADDRESS}/pulse/study#takes`);
  await page.getByText("look alike").waitFor();
  await save(page, "takes");
  await page.getByRole("button", { name: "Use “healthy” for both" }).click();
  await page.getByRole("button", { name: "Close" }).click();

  await goTo("Review");
  await page.getByText("Pulse rate", { exact: true }).waitFor();
  for (const key of ["n", "x"]) await page.keyboard.press(key, { delay: SETTLE_MS });
  await save(page, "review");

  await goTo("Results");
  await page.getByRole("button", { name: "Run the study" }).click();
  await page.getByText("Download the report").waitFor({ timeout: 120_000 });
  await save(page, "results");

  await goTo("Record");
  await page.getByLabel("Subject", { exact: true }).fill("sim22");
  await page.getByLabel("Label", { exact: true }).fill("healthy");
  await page.getByText("Live result").waitFor();
  await page.getByRole("button", { name: "Record", exact: true }).click();
  await page.getByText("0:55").first().waitFor();
  await save(page, "record");
}

async function editor(page: Page): Promise<void> {
  await page.goto(`${ADDRESS}/#flow/own`);
  await page.locator("#own-your-formulas").waitFor();
  await page.evaluate('RED.editor.edit(RED.nodes.node("own-your-formulas"))');
  await page.getByText("On the last record").waitFor();
  await save(page, "formula");
}

async function main(): Promise<void> {
  const userDir = mkdtempSync(join(tmpdir(), "pulse-"));
  const start = [join(__dirname, "start", "main.js"), "--user-dir", userDir, "--http-port", PORT];
  const demo = spawn(process.execPath, start, { stdio: ["ignore", "pipe", "inherit"] });
  const browser = await launchBrowser();
  try {
    for await (const text of demo.stdout.iterator({ destroyOnReturn: false }))
      if (String(text).includes("Study page")) break;
    const page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
    await studyPage(page);
    await editor(page);
  } finally {
    await browser.close();
    if (demo.kill()) await once(demo, "exit");
    rmSync(userDir, { recursive: true });
  }
}

void main();
