// The page: one file's report, or the table of a batch.

import { appendPaged, badge, element, factList, filterMenu, heading, table } from "./dom.js";
import { comparisonView } from "./compare.js";
import { coverageTable } from "./coverage.js";
import { partsTab } from "./parts.js";
import { annotateTab } from "./picking.js";
import { Stage } from "./stage.js";
import { findingsTab, itemsTab, propertiesTab, treeTab } from "./tabs.js";

/** @import { Comparison, FileReport, Report } from "./data.js" */
/** @import { Child } from "./dom.js" */

/** @param {FileReport} file @param {Child} back */
function fileView(file, back) {
  const stage = new Stage(file.scene);
  /** Each tab's name, how much it lists or whether it is there at all, and its contents. @type {[string, number | boolean, () => HTMLElement][]} */
  const tabs = [
    ["Findings", file.groups.length, () => findingsTab(file.groups, stage)],
    ["Properties", file.properties.length, () => propertiesTab(file.properties, stage)],
    ["PMI", file.pmi.length, () => itemsTab(file.pmi, stage)],
    ["Coverage", file.coverage.length > 0, () => coverageTable([file])],
    ["Parts", file.contents.parts.length, () => partsTab(file.contents, stage)],
    ["Assembly", file.tree.length, () => treeTab(file.tree, stage)],
    ["Supplemental", file.supplemental.length, () => itemsTab(file.supplemental, stage)],
    ["Annotate", file.scene !== null, () => annotateTab(stage)],
  ];
  const content = element("div", { className: "tab", role: "tabpanel" });
  const buttons = tabs.filter(([, count], position) => count || position === 0).map(([name, count, build], position) => {
    const button = element("button", { role: "tab" }, name, position > 0 && count !== true && element("span", { className: "faint" }, ` ${count}`));
    /** @type {HTMLElement | undefined} */
    let built;
    button.onclick = () => {
      for (const other of buttons) other.ariaSelected = String(other === button);
      built ??= build();
      content.replaceChildren(built);
    };
    return button;
  });
  buttons[0].click();
  return [
    heading(file.verdict, file.path, factList(file.facts),
      ...file.gaps.map((gap) => element("p", { className: "gap" }, `Not checked: ${gap}`)), back),
    element("main", {},
      element("section", { className: "panel" }, element("nav", { role: "tablist" }, ...buttons), content), stage.node),
  ];
}

/** @param {Report} report @param {HTMLElement} root */
function showBatch(report, root) {
  const search = element("input", { type: "search", placeholder: "File or code", ariaLabel: "Search files" });
  const verdict = filterMenu("Any verdict", report.files.map((file) => file.verdict.word));
  const body = element("tbody", {});
  const view = [
    heading(report.verdict, `${report.files.length} files`),
    element("div", { className: "tab" }, element("div", { className: "filters" }, search, verdict),
      table(["Verdict", "File", "Usable", "Schema", "Instances", "Errors", "Warnings", "First problem"], [4, 5, 6], body),
      report.files.some((file) => file.coverage.length > 0)
        && element("section", {}, element("h2", {}, "PMI coverage"), coverageTable(report.files))),
  ];
  const back = element("p", {}, element("button", { className: "link", onclick: () => root.replaceChildren(...view) }, "← All files"));
  /** @param {FileReport} file */
  const row = (file) => element("tr", { className: "file", onclick: () => root.replaceChildren(...fileView(file, back)) },
    element("td", {}, badge(file.verdict.tone, file.verdict.word)),
    element("td", {}, element("button", { className: "link" }, file.path)),
    element("td", {}, { true: "yes", false: "no", null: "unknown" }[`${file.usable}`]),
    element("td", {}, file.schema),
    ...[file.instances, file.errors, file.warnings].map((count) => element("td", { className: "number" }, count.toLocaleString("en"))),
    element("td", {}, element("code", {}, file.groups[0]?.code)));
  const refresh = () => {
    const wanted = search.value.trim().toLowerCase();
    body.replaceChildren();
    appendPaged(body, report.files.filter((file) => [file.verdict.word, ""].includes(verdict.value)
      && [file.path.toLowerCase(), ...file.groups.flatMap(({ code, also }) => [code, ...also])].some((text) => text.includes(wanted))), row, 500);
  };
  search.oninput = verdict.onchange = refresh;
  refresh();
  root.replaceChildren(...view);
}

/** @type {Report | Comparison} */
const report = JSON.parse(document.getElementById("data")?.textContent ?? "");
const root = /** @type {HTMLElement} */ (document.getElementById("report"));
if ("sides" in report) root.replaceChildren(...comparisonView(report));
else if (report.files.length === 1) root.replaceChildren(...fileView(report.files[0], null));
else showBatch(report, root);
