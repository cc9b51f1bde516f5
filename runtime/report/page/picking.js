// Turns the faces that are picked in the 3D view into an entry for `stepwright annotate`.

import { element } from "./dom.js";

/** @import { Stage } from "./stage.js" */

/** @param {number[]} faces */
function selection(faces) {
  return faces.length === 1 ? `${faces[0]}` : `[${faces.join(", ")}]`;
}

/**
 * Each kind of entry, for the faces in the order in which they were picked.
 * @type {Record<string, (faces: number[]) => string>}
 */
const ENTRIES = {
  "Geometric tolerance": (faces) => `[[tolerance]]\ntype = "surface_profile"\non = ${selection(faces)}\nvalue = 0.1`,
  "Datum": (faces) => `[[datum]]\nlabel = "A"\non = ${selection(faces)}`,
  "Diameter": (faces) => `[[dimension]]\ntype = "diameter"\non = ${selection(faces)}\nvalue = 0  # fill in\nplus_minus = 0.1`,
  "Distance": ([from, ...to]) => `[[dimension]]\ntype = "distance"\nfrom = ${from}\n`
    + `to = ${selection(to)}${to.length > 0 ? "" : "  # pick a second face"}\nvalue = 0  # fill in\nplus_minus = 0.1`,
  "Roughness": (faces) => `[[roughness]]\non = ${selection(faces)}\nvalue = 1.6`,
  "Note": (faces) => `[[note]]\non = ${selection(faces)}\ntext = ""  # fill in`,
};

/** @param {Stage} stage */
export function annotateTab(stage) {
  /** The piece of each picked face. @type {Map<number, number>} */
  const picked = new Map();
  const kind = element("select", { ariaLabel: "Kind of entry" }, ...Object.keys(ENTRIES).map((name) => element("option", {}, name)));
  const text = element("textarea", { rows: 8, ariaLabel: "Entry to paste", placeholder: "Click faces in the 3D view." });
  const refresh = () => {
    text.value = picked.size > 0 ? `${ENTRIES[kind.value]([...picked.keys()])}\n` : "";
    stage.choose(null, [...picked.values()].flatMap((piece) => [piece, piece + 1]));
  };
  const clear = element("button", { className: "plain" }, "Clear");
  clear.onclick = () => {
    picked.clear();
    refresh();
  };
  kind.onchange = refresh;
  text.onfocus = () => text.select();
  const tab = element("div", { className: "picking" },
    element("p", {}, "Click faces to add or remove them, then paste the entry into the TOML of ", element("code", {}, "stepwright annotate"), "."),
    element("div", { className: "filters" }, kind, clear), text);
  stage.onpick = (piece, label) => {
    if (!tab.isConnected) return false;
    const face = Number(/^face #(\d+)/.exec(label)?.[1]);
    if (face && !picked.delete(face)) picked.set(face, piece);
    refresh();
    return true;
  };
  return tab;
}
