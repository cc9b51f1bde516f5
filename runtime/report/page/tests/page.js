// Drives the pages in the folder PAGES with the browser CHROMIUM. cli/tests/reports/page.rs runs it.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { Page } from "playwright-core" */

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
after(() => browser.close());

/**
 * Runs `steps` on a page, which must log no error and ask for nothing.
 * @param {string} name @param {(page: Page) => Promise<void>} steps
 */
async function visit(name, steps) {
  const page = await browser.newPage({ viewport: { width: 1100, height: 700 }, offline: true });
  const address = pathToFileURL(join(process.env.PAGES ?? "", name)).href;
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => request.url() !== address && complaints.push(request.url()));
  await page.goto(address);
  // What is lit is told by its hue, which a file's own colours may have too.
  const colours = page.getByRole("checkbox", { name: "Colours" });
  if (!name.startsWith("painted") && await colours.count() === 1) await colours.uncheck();
  await steps(page);
  assert.deepEqual(complaints, []);
  await page.close();
}

/** How many pixels of the view are drawn, are in the colour of what is lit, and are as dark as an edge. @param {Page} page */
function pixels(page) {
  return page.locator("canvas").first().evaluate(async (/** @type {HTMLCanvasElement} */ canvas) => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    const copy = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(canvas.width, canvas.height).getContext("2d"));
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    let drawn = 0, lit = 0, dark = 0;
    for (let at = 0; at < data.length; at += 4) {
      drawn += Number(data[at + 3] > 0);
      lit += Number(data[at + 3] > 0 && data[at] > data[at + 2] + 30);
      dark += Number(data[at + 3] === 255 && data[at + 2] < 100);
    }
    return { drawn, lit, dark };
  });
}

test("a part's findings are filtered, and light their geometry", () => visit("part.html", async (page) => {
  assert.match(await page.locator("h1").innerText(), /^FAIL/);
  const groups = page.locator(".group");
  const all = await groups.count();
  await page.getByLabel("Any check").selectOption("where");
  assert.ok(await groups.count() < all);
  await page.getByLabel("Any check").selectOption("");
  await page.getByLabel("Any severity").selectOption("error");
  assert.deepEqual(new Set(await page.locator("summary .badge").allInnerTexts()), new Set(["error"]));
  await page.getByLabel("Any severity").selectOption("");
  await page.getByLabel("Search findings").fill("nothing like this");
  assert.equal(await groups.count(), 0);

  assert.equal((await pixels(page)).lit, 0);
  await page.getByLabel("Search findings").fill("item_identified_representation_usage");
  await page.locator(".group:not([open]) summary").evaluateAll((all) => all.forEach((it) => it.parentElement?.setAttribute("open", "")));
  await page.locator(".finding").first().click();
  assert.ok((await pixels(page)).lit > 0);
}));

test("a tolerance is drawn as a frame, and lights its faces", () => visit("part.html", async (page) => {
  await page.getByRole("tab", { name: "PMI" }).click();
  const withAnnotations = await pixels(page);
  await page.getByRole("checkbox", { name: "PMI" }).uncheck();
  assert.ok((await pixels(page)).drawn < withAnnotations.drawn);
  const position = page.locator(".item", { has: page.getByTitle("position") }).first();
  assert.deepEqual((await position.locator(".line .cell").allInnerTexts()).slice(1), ["A", "B", "C"]);
  await page.locator(".item", { has: page.getByTitle("flatness") }).click();
  assert.match(await page.getByRole("status").innerText(), /Lit: face #\d+/);
  assert.ok((await pixels(page)).lit > 1000);
  await page.locator(".chosen").click();
  assert.equal((await pixels(page)).lit, 0);

  const before = await pixels(page);
  await page.getByLabel("View", { exact: true }).selectOption(await page.locator("optgroup option").first().innerText());
  assert.notEqual((await pixels(page)).drawn, before.drawn);
}));

test("an assembly's tree lights and hides components", () => visit("assembly.html", async (page) => {
  await page.getByRole("tab", { name: "Properties" }).click();
  assert.match(await page.locator(".property").first().innerText(), /green[^]*agrees with the model/);
  await page.getByRole("tab", { name: "Assembly" }).click();
  const whole = await pixels(page);
  const plate = page.locator(".tree li > div", { hasText: /^plate/ });
  await plate.locator(".row").click();
  assert.ok((await pixels(page)).lit > whole.drawn / 4);
  await plate.getByRole("checkbox").uncheck();
  assert.ok((await pixels(page)).drawn < whole.drawn);
  await plate.getByRole("checkbox").check();
  await page.locator("canvas").click();
  assert.match(await page.getByRole("status").innerText(), /Lit: face #\d+/);
}));

test("a part has the file's colours, and its tab gives its mass", () => visit("painted.html", async (page) => {
  const { drawn, lit: red } = await pixels(page);
  assert.ok(red > drawn / 2);
  await page.getByRole("checkbox", { name: "Colours" }).uncheck();
  assert.ok((await pixels(page)).lit < red / 100);
  await page.getByRole("tab", { name: "Parts" }).click();
  assert.match(await page.locator(".card", { hasText: "bolt" }).innerText(), /3 × bolt[^]*Greek Ascoloy[^]*0\.0271/);
}));

test("no edge shows through a thin wall", async () => {
  /** @type {number[]} */
  const dark = [];
  for (const name of ["box.html", "filled-box.html"]) await visit(name, async (page) => { dark.push((await pixels(page)).dark); });
  assert.ok(dark[0] > 500 && Math.abs(dark[1] - dark[0]) < 10, `${dark}`);
});

test("the view opens facing the PMI", () => visit("part.html", async (page) => {
  assert.equal(await page.getByLabel("View", { exact: true }).inputValue(), "Facing the PMI");
}));

test("the coverage of PMI is counted", () => visit("part.html", async (page) => {
  await page.getByRole("tab", { name: "Coverage" }).click();
  assert.match(await page.locator(".coverage").innerText(), /Geometric tolerances\s+position\s+2\b/);
}));

test("a picked face gives an entry for annotate", () => visit("painted.html", async (page) => {
  await page.getByRole("tab", { name: "Annotate" }).click();
  await page.locator("canvas").click();
  await page.getByLabel("Kind of entry").selectOption("Datum");
  const entry = page.getByLabel("Entry to paste");
  assert.match(await entry.inputValue(), /^\[\[datum\]\]\nlabel = "A"\non = \d+\n$/);
  await page.locator("canvas").click();
  assert.equal(await entry.inputValue(), "");
}));

test("a comparison opens with the changed faces lit", () => visit("changes.html", async (page) => {
  assert.match(await page.locator("h1").innerText(), /^DIFFERENT/);
  assert.equal(await page.locator("canvas").count(), 2);
  assert.ok((await pixels(page)).lit > 0);
  await page.getByLabel("Any kind").selectOption("name");
  assert.equal((await pixels(page)).lit, 0);
}));

test("names from a file stay text", () => visit("hostile.html", async (page) => {
  for (const tab of await page.getByRole("tab").all()) {
    await tab.click();
    assert.equal(await page.locator("img").count(), 0);
  }
  assert.ok((await page.locator(".tree").innerText()).includes("</script><img src=x>"));
}));

test("a batch is a table that leads to each file", () => visit("batch.html", async (page) => {
  assert.deepEqual(await page.locator(".file .badge").allInnerTexts(), ["PASS", "FAIL", "UNREADABLE"]);
  await page.getByLabel("Search files").fill("hole.wr1");
  await page.locator(".file").click();
  assert.match(await page.locator("h1").innerText(), /faulty\.stp/);
  await page.getByText("All files").click();
  assert.equal(await page.locator(".file").count(), 1);
}));
