// The tab of the file's sender and its parts.

import { appendPaged, element, factList } from "./dom.js";

/** @import { Contents } from "./data.js" */
/** @import { Stage } from "./stage.js" */

/** @param {string} colour */
function swatch(colour) {
  const box = element("span", { className: "swatch", title: colour });
  box.style.background = colour;
  return box;
}

/** @param {Contents} contents @param {Stage} stage */
export function partsTab(contents, stage) {
  const list = element("div", {}, element("div", { className: "facts" }, factList(contents.facts)));
  appendPaged(list, contents.parts, (part) => {
    const title = element("button", { className: "row" }, `${part.quantity} × ${part.name} `, ...part.colours.slice(0, 40).map(swatch));
    title.onclick = () => stage.choose(title, part.pieces);
    return element("div", { className: "card" }, title, factList(part.facts));
  });
  return list;
}
