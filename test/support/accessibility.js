// A page as it is for someone with a screen reader, or without a mouse.
const assert = require("node:assert/strict");
const { source } = require("axe-core");

const MOST_TABS = 300;
const MOST_TOLD = 4;

/** What axe-core finds against any of its default rules, a line for each of the first elements. */
async function violationsOn(page) {
  if (!(await page.evaluate(() => "axe" in globalThis))) await page.evaluate(source);
  const { violations } = await page.evaluate(() => globalThis.axe.run({ resultTypes: ["violations"] }));
  return violations.flatMap(({ id, nodes }) =>
    nodes.slice(0, MOST_TOLD).map(({ html, any }) => `${id}: ${html.slice(0, 120)} ${any[0]?.message ?? ""}`),
  );
}

/** Presses Tab, or Shift and Tab, until `control` has the focus, which must then be seen. */
async function tabTo(control) {
  await control.waitFor();
  const whereIs = (element) => {
    if (element === element.ownerDocument.activeElement) return "here";
    const isBehind =
      element.compareDocumentPosition(element.ownerDocument.activeElement) &
      element.DOCUMENT_POSITION_FOLLOWING;
    return isBehind ? "Shift+Tab" : "Tab";
  };
  for (let presses = 0, key; (key = await control.evaluate(whereIs)) !== "here"; presses++) {
    assert.ok(presses < MOST_TABS, `The keyboard does not reach ${control}.`);
    await control.page().keyboard.press(key);
  }
  const outline = await control.evaluate(
    (element) => globalThis.getComputedStyle(element.closest(".button") ?? element).outlineStyle,
  );
  assert.notEqual(outline, "none", `The focus on ${control} cannot be seen.`);
}

async function pressOn(control, key = "Enter") {
  await tabTo(control);
  await control.page().keyboard.press(key);
}

async function typeInto(control, text) {
  await pressOn(control, "ControlOrMeta+a");
  await control.page().keyboard.type(text);
}

module.exports = { violationsOn, tabTo, pressOn, typeInto };
