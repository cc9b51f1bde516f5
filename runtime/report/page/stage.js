// The 3D view with its controls.

import { Camera } from "./camera.js";
import { element } from "./dom.js";
import { readableView } from "./opening.js";
import { Viewer } from "./viewer.js";

/** @import { Runs, Scene, Vector } from "./data.js" */

/** @type {{name: string, toward: Vector, up: Vector, pieces?: Runs}[]} */
const STANDARD_VIEWS = [
  { name: "Isometric", toward: [1, -1.2, 0.9], up: [0, 0, 1] },
  { name: "Isometric from below", toward: [-1, 1.2, -0.9], up: [0, 0, 1] },
  { name: "Front", toward: [0, -1, 0], up: [0, 0, 1] },
  { name: "Top", toward: [0, 0, 1], up: [0, 1, 0] },
  { name: "Right", toward: [1, 0, 0], up: [0, 0, 1] },
];

const HINT = "Drag to turn, Shift-drag to move, scroll to zoom, click to name a face.";

/** @param {Runs} runs */
function expand(runs) {
  /** @type {Set<number>} */
  const pieces = new Set();
  for (let run = 0; run < runs.length; run += 2) {
    for (let piece = runs[run]; piece < runs[run + 1]; piece++) pieces.add(piece);
  }
  return pieces;
}

export class Stage {
  node = element("section", { className: "stage" });
  /** Offered each clicked piece with its label, and says whether it took the click. @type {(piece: number, label: string) => boolean} */
  onpick = () => false;
  #caption = element("div", { className: "caption", role: "status" });
  /** @type {Viewer | null} */ #viewer = null;
  /** @type {Element | null} */ #chosen = null;
  #remarks = "";
  #isMoved = false;

  /** Those that share its camera, itself among them. @type {Stage[]} */ #linked;

  /** @param {Scene | null} scene @param {Stage} [beside] A stage that it turns and zooms with. */
  constructor(scene, beside) {
    /** @type {Camera} */
    this.camera = beside?.camera ?? new Camera();
    this.#linked = beside ? beside.#linked : [];
    this.#linked.push(this);
    this.node.hidden = !scene;
    if (!scene) return;
    const canvas = element("canvas", { ariaLabel: "3D view of the model" });
    const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
    if (!gl) {
      this.node.append(element("p", { className: "empty" }, "The 3D view needs WebGL 2, which this browser has not enabled."));
      return;
    }
    const viewer = new Viewer(canvas, gl, scene, this.camera);
    viewer.onchange = () => this.#linked.forEach((stage) => stage.#viewer?.redraw());
    this.#viewer = viewer;
    this.#remarks = scene.remarks.map((remark) => `${remark}\n`).join("");
    this.#say(HINT);
    this.node.append(canvas, viewer.labels, this.#tools(viewer, scene), this.#caption);
    this.#listen(viewer);
    // The model fills the view, whatever its size, until somebody moves it.
    for (const type of ["pointerdown", "wheel"]) {
      canvas.addEventListener(type, () => this.#linked.forEach((stage) => { stage.#isMoved = true; }), { passive: true });
    }
    new ResizeObserver(() => this.#isMoved ? viewer.redraw() : this.#fit()).observe(canvas);
  }

  /**
   * Marks a row and lights what it is about; choosing it again clears it.
   * @param {Element | null} row @param {Runs} pieces @param {number[]} nodes
   */
  choose(row, pieces, nodes = []) {
    const again = row !== null && row === this.#chosen;
    this.#chosen?.classList.remove("chosen");
    this.#chosen = again ? null : row;
    this.#chosen?.classList.add("chosen");
    const viewer = this.#viewer;
    if (!viewer) return;
    viewer.litPieces = expand(again ? [] : pieces);
    viewer.litNodes = new Set(again ? [] : nodes);
    viewer.redraw();
    const labels = [...viewer.litPieces].map((piece) => viewer.pieces[piece].label);
    const more = labels.length > 5 ? ` and ${labels.length - 5} more` : "";
    if (labels.length > 0) this.#say(`Lit: ${labels.slice(0, 5).join(", ")}${more}`);
    else this.#say(this.#chosen && nodes.length === 0 ? "This has no geometry to light." : HINT);
  }

  /** @param {number[]} nodes @param {boolean} shown */
  show(nodes, shown) {
    for (const node of nodes) this.#viewer?.hiddenNodes[shown ? "delete" : "add"](node);
    this.#viewer?.redraw();
  }

  #fit() {
    const viewers = this.#linked.flatMap((stage) => stage.#viewer ?? []);
    this.camera.fit(function* points() { for (const viewer of viewers) yield* viewer.points(); }(), viewers[0].aspect);
    viewers[0].redraw();
  }

  /** @param {string} text */
  #say(text) {
    this.#caption.textContent = this.#remarks + text;
  }

  /** @param {Viewer} viewer @param {Scene} scene */
  #tools(viewer, scene) {
    const readable = readableView(viewer.pieces.flatMap(({ plane }) => plane ?? []));
    const standard = readable ? [{ name: "Facing the PMI", pieces: undefined, ...readable }, ...STANDARD_VIEWS] : STANDARD_VIEWS;
    const views = [...standard, ...scene.views];
    viewer.camera.look(views[0].toward, views[0].up);
    const options = views.map(({ name }) => element("option", {}, name));
    const saved = options.splice(standard.length);
    const menu = element("select", { ariaLabel: "View" }, ...options,
      saved.length > 0 && element("optgroup", { label: "Saved views" }, ...saved));
    menu.onchange = () => {
      const { toward, up, pieces } = views[menu.selectedIndex];
      viewer.camera.look(toward, up);
      viewer.annotations = pieces ? expand(pieces) : null;
      this.#fit();
    };
    const switches = [["colours", "Colours"], ["edges", "Edges"], ["pmi", "PMI"], ["supplemental", "Supplemental"]]
      .filter(([layer]) => layer === "edges" || scene.bodies.some((body) =>
        layer === "colours" ? body.pieces.some(({ colour }) => colour) : body.layer === layer))
      .map(([layer, label]) => {
        const box = element("input", { type: "checkbox", checked: true });
        box.onchange = () => {
          viewer.layers[box.checked ? "add" : "delete"](layer);
          viewer.redraw();
        };
        return element("label", {}, box, ` ${label}`);
      });
    const fit = element("button", { className: "plain", onclick: () => this.#fit() }, "Fit");
    return element("div", { className: "tools" }, menu, fit, ...switches);
  }

  /** @param {Viewer} viewer */
  #listen(viewer) {
    const { canvas, camera } = viewer;
    /** @param {MouseEvent} event @returns {[number, number]} */
    const place = (event) => [
      (event.offsetX - canvas.clientWidth / 2) / canvas.clientHeight,
      event.offsetY / canvas.clientHeight - 0.5,
    ];
    /** @type {Map<number, [number, number]>} */
    const pointers = new Map();
    let travelled = 0;
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, place(event));
      travelled = 0;
    };
    canvas.onpointermove = (event) => {
      const before = pointers.get(event.pointerId);
      if (!before) return;
      const now = place(event);
      const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
      pointers.set(event.pointerId, now);
      const x = now[0] - before[0], y = now[1] - before[1];
      travelled += Math.hypot(x, y);
      if (other) {
        const apart = (/** @type {number[]} */ point) => Math.hypot(point[0] - other[0], point[1] - other[1]) || 1;
        camera.zoom(apart(before) / apart(now), ...other);
      } else if (event.shiftKey || event.buttons !== 1) camera.pan(x, y);
      else camera.turn(x, y);
      viewer.redraw();
    };
    canvas.onlostpointercapture = (event) => pointers.delete(event.pointerId);
    canvas.onclick = (event) => {
      if (travelled > 0.01) return;
      const piece = viewer.pick(...place(event));
      if (piece !== null && this.onpick(piece, viewer.pieces[piece].label)) return;
      this.choose(null, piece === null ? [] : [piece, piece + 1]);
    };
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      camera.zoom(Math.exp(Math.max(-0.3, Math.min(0.3, event.deltaY / 400))), ...place(event));
      viewer.redraw();
    }, { passive: false });
  }
}
