// Draws a scene with WebGL.

import { cross, dot, transformed, turned } from "./camera.js";
import { element } from "./dom.js";
import { PASS, Sight, startProgram } from "./shaders.js";

/** @import { Camera } from "./camera.js" */
/** @import { Body, Scene, Vector } from "./data.js" */

/**
 * @typedef {[first: number, end: number]} Span
 * @typedef {{label: string, mesh: Mesh, triangles: Span, lines: Span, plane?: {normal: Vector, reading: Vector}}} Piece
 * @typedef {object} Mesh
 * @property {Body} body
 * @property {Float32Array} positions
 * @property {Uint32Array} indices Those of the triangles, then those of the lines.
 * @property {number} firstLine
 * @property {number[]} pieces
 * @property {number[]} colour
 * @property {WebGLVertexArrayObject} arrays
 */

const PART_COLOURS = [[0.72, 0.78, 0.86], [0.7, 0.83, 0.76], [0.84, 0.82, 0.72], [0.76, 0.74, 0.88], [0.64, 0.81, 0.86]];
const LAYER_COLOURS = new Map([["pmi", [0.05, 0.2, 0.55]], ["supplemental", [0.05, 0.55, 0.4]]]);
const EDGE_COLOUR = [0.13, 0.16, 0.21];
/** How many pixels nearer than its faces an edge is drawn. */
const EDGE_LEAD = 5;
const LIT_COLOUR = [1, 0.5, 0.05];

/** @param {string} text */
function decode(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let n = 0; n < bytes.length; n++) bytes[n] = binary.charCodeAt(n);
  return bytes.buffer;
}

export class Viewer {
  /** @type {Piece[]} */ pieces = [];
  layers = new Set(["shape", "colours", "edges", "pmi", "supplemental"]);
  /** The annotations of the chosen saved view. @type {Set<number> | null} */ annotations = null;
  /** @type {Set<number>} */ litPieces = new Set();
  /** @type {Set<number | null>} */ litNodes = new Set();
  /** @type {Set<number | null>} */ hiddenNodes = new Set();
  /** Holds the texts that the file stores as characters. */
  labels = element("div", { className: "labels" });
  /** Called when the view has to be drawn again. */
  onchange = () => {};
  #pending = false;
  #sight;
  #nodeColours;

  /** @param {HTMLCanvasElement} canvas @param {WebGL2RenderingContext} gl @param {Scene} scene @param {Camera} camera */
  constructor(canvas, gl, scene, camera) {
    this.canvas = canvas;
    this.gl = gl;
    this.camera = camera;
    this.uniforms = startProgram(gl);
    this.#sight = new Sight(gl);
    this.#nodeColours = new Map(scene.node_colours.map(([node, colour]) => [node, colour.map((part) => part / 255)]));
    this.meshes = scene.bodies.map((body) => this.#upload(body));
    let radius = 0;
    for (const point of this.points()) radius = Math.max(radius, dot(point, point));
    camera.radius = Math.max(camera.radius, Math.sqrt(radius)) || 1;
  }

  /** @param {Body} body @returns {Mesh} */
  #upload(body) {
    const gl = this.gl;
    const positions = new Float32Array(decode(body.positions));
    const triangles = new Uint32Array(decode(body.triangles));
    const lines = new Uint32Array(decode(body.lines));
    const indices = new Uint32Array(triangles.length + lines.length);
    indices.set(triangles);
    indices.set(lines, triangles.length);
    const arrays = gl.createVertexArray();
    gl.bindVertexArray(arrays);
    const colours = new Uint8Array(positions.length / 3 * 4), faces = new Uint32Array(positions.length / 3 * 2);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
    const colour = LAYER_COLOURS.get(body.layer) ?? PART_COLOURS[body.tint % PART_COLOURS.length];
    const firstLine = triangles.length;
    /** @type {Mesh} */
    const mesh = { body, positions, indices, firstLine, pieces: [], colour, arrays };
    let triangle = 0, line = 0;
    const first = this.pieces.length + 1, matrix = body.placements[0]?.matrix;
    for (const { label, ends, colour: own, faces: bounded = [], plane } of body.pieces) {
      const rgba = own ? [...own, 255] : [0, 0, 0, 0], number = this.pieces.length;
      const sides = [bounded[0], bounded.at(-1)].map((face) => face === undefined ? 0 : first + face);
      for (const index of triangles.subarray(triangle, ends[0])) {
        colours.set(rgba, 4 * index);
        faces[2 * index] = number + 1;
      }
      for (const index of lines.subarray(line, ends[1])) {
        if (bounded.length === 0) colours.set(rgba, 4 * index);
        faces.set(sides, 2 * index);
      }
      mesh.pieces.push(number);
      this.pieces.push({
        label, mesh, triangles: [triangle, ends[0]], lines: [firstLine + line, firstLine + ends[1]],
        plane: plane && matrix && { normal: turned(matrix, plane.normal), reading: turned(matrix, plane.reading) },
      });
      [triangle, line] = ends;
    }
    [positions, new Int8Array(decode(body.normals)), colours, faces].forEach((values, location) => {
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
      gl.enableVertexAttribArray(location);
      if (values === faces) gl.vertexAttribIPointer(location, 2, gl.UNSIGNED_INT, 0, 0);
      else gl.vertexAttribPointer(location, values === colours ? 4 : 3, [gl.FLOAT, gl.BYTE, gl.UNSIGNED_BYTE][location], location > 0, 0, 0);
    });
    return mesh;
  }

  /** @param {Mesh} mesh */
  #placements(mesh) {
    return mesh.body.placements.filter(({ node }) => !this.hiddenNodes.has(node));
  }

  /** @param {Mesh} mesh */
  #shown(mesh) {
    if (!this.layers.has(mesh.body.layer)) return [];
    const only = mesh.body.layer === "pmi" ? this.annotations : null;
    return only ? mesh.pieces.filter((piece) => only.has(piece)) : mesh.pieces;
  }

  /** Every point that is shown. @returns {Generator<Vector>} */
  *points() {
    for (const mesh of this.meshes) {
      /** @type {Set<number>} */
      const used = new Set();
      for (const number of this.#shown(mesh)) {
        const { triangles, lines } = this.pieces[number];
        for (const span of [triangles, lines]) mesh.indices.subarray(...span).forEach((index) => used.add(index));
      }
      for (const { matrix } of this.#placements(mesh)) {
        for (const index of used) yield transformed(matrix, mesh.positions, index);
      }
    }
  }

  get aspect() {
    return this.canvas.clientWidth / this.canvas.clientHeight || 1;
  }

  /** The nearest piece under a point, in view heights from the middle. @param {number} x @param {number} y */
  pick(x, y) {
    const { right, up, toward, centre, reach } = this.camera;
    const across = dot(centre, right) + 2 * x * reach, along = dot(centre, up) - 2 * y * reach;
    let nearest = -Infinity, found = null;
    for (const mesh of this.meshes.filter(({ body }) => body.layer !== "supplemental")) {
      for (const { matrix } of this.#placements(mesh)) {
        for (const number of this.#shown(mesh)) {
          const [first, end] = this.pieces[number].triangles;
          for (let n = first; n < end; n += 3) {
            const corners = [0, 1, 2].map((corner) => transformed(matrix, mesh.positions, mesh.indices[n + corner]));
            const [a, b, c] = corners.map((point) => [dot(point, right) - across, dot(point, up) - along]);
            const weights = [b[0] * c[1] - b[1] * c[0], c[0] * a[1] - c[1] * a[0], a[0] * b[1] - a[1] * b[0]];
            const area = weights[0] + weights[1] + weights[2];
            if (!area || weights.some((weight) => weight * area < 0)) continue;
            const depth = corners.reduce((sum, point, corner) => sum + dot(point, toward) * weights[corner], 0) / area;
            if (depth > nearest) [nearest, found] = [depth, number];
          }
        }
      }
    }
    return found;
  }

  redraw() {
    if (this.#pending) return;
    this.#pending = true;
    this.onchange();
    requestAnimationFrame(() => {
      this.#pending = false;
      this.#draw();
    });
  }

  #draw() {
    const { gl, canvas, camera } = this;
    const width = Math.round(canvas.clientWidth * devicePixelRatio), height = Math.round(canvas.clientHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.uniformMatrix4fv(this.uniforms.view, false, camera.matrix(this.aspect));
    gl.uniformMatrix3fv(this.uniforms.axes, false, [...camera.right, ...camera.up, ...camera.toward]);
    const shapes = this.meshes.filter(({ body }) => body.layer === "shape");
    this.#sight.record(width, height, () => {
      gl.uniform1i(this.uniforms.pass, PASS.sight);
      for (const mesh of shapes) this.#paint(mesh, this.#shown(mesh), "triangles", mesh.colour, 1);
    });
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    // The file's colours fade while something is lit, which could otherwise be lost among them.
    const isLit = this.litPieces.size + this.litNodes.size > 0;
    gl.uniform1f(this.uniforms.own, this.layers.has("colours") ? 1 : 0);
    gl.uniform1f(this.uniforms.faded, Number(isLit));
    gl.uniform1i(this.uniforms.pass, PASS.shape);
    for (const mesh of shapes) this.#paint(mesh, this.#shown(mesh), "triangles", mesh.colour, 1);
    gl.uniform1i(this.uniforms.pass, PASS.edges);
    gl.uniform1f(this.uniforms.nearer, EDGE_LEAD * 2 * camera.reach / (height * camera.radius));
    gl.depthMask(false);
    if (this.layers.has("edges")) for (const mesh of shapes) this.#paint(mesh, this.#shown(mesh), "lines", EDGE_COLOUR, 1);
    gl.uniform1f(this.uniforms.nearer, 0);
    gl.uniform1f(this.uniforms.own, 0);
    gl.uniform1f(this.uniforms.faded, 0);
    gl.uniform1i(this.uniforms.pass, PASS.flat);
    for (const mesh of this.meshes.filter(({ body }) => body.layer !== "shape")) {
      const isSolid = mesh.body.layer === "pmi", shown = this.#shown(mesh);
      // An annotation that is seen from behind reads backwards, so it keeps out of the way.
      const isBackwards = (/** @type {number} */ piece) => dot(this.pieces[piece].plane?.normal ?? camera.toward, camera.toward) < -0.01;
      for (const [pieces, opacity] of new Map([[shown.filter(isBackwards), 0.2], [shown.filter((piece) => !isBackwards(piece)), 1]])) {
        gl.depthMask(isSolid && opacity === 1);
        this.#paint(mesh, pieces, "triangles", mesh.colour, isSolid ? opacity : 0.18);
        this.#paint(mesh, pieces, "lines", mesh.colour, opacity);
      }
    }
    // What is lit shows faintly through whatever hides it, and fully where it is in sight.
    gl.depthMask(false);
    for (const [test, opacity] of [[gl.GREATER, 0.3], [gl.LEQUAL, 1]]) {
      gl.depthFunc(test);
      for (const mesh of this.meshes) {
        const lit = mesh.pieces.filter((piece) => this.litPieces.has(piece));
        gl.uniform1i(this.uniforms.pass, PASS.flat);
        this.#paint(mesh, lit, "lines", LIT_COLOUR, opacity);
        if (mesh.body.layer === "shape") gl.uniform1i(this.uniforms.pass, PASS.shape);
        this.#paint(mesh, lit, "triangles", LIT_COLOUR, opacity * (mesh.body.layer === "supplemental" ? 0.5 : 1));
        if (mesh.body.layer !== "shape" || this.litNodes.size === 0) continue;
        const placements = this.#placements(mesh).filter(({ node }) => this.litNodes.has(node));
        this.#paint(mesh, mesh.pieces, "triangles", LIT_COLOUR, opacity, placements);
      }
    }
    this.labels.replaceChildren(...this.meshes.flatMap((mesh) => this.#label(mesh)));
  }

  /** @param {Mesh} mesh */
  #label(mesh) {
    const shown = new Set(mesh.body.labels.length > 0 ? this.#shown(mesh) : []);
    const labels = mesh.body.labels.filter(([piece]) => shown.has(mesh.pieces[piece]));
    const view = this.camera.matrix(this.aspect);
    return this.#placements(mesh).slice(0, 1).flatMap(({ matrix }) => labels.map(([, text, position]) => {
      const [x, y] = transformed(view, transformed(matrix, position, 0), 0);
      const label = element("span", {}, text);
      label.style.left = `${50 + 50 * x}%`;
      label.style.bottom = `${50 + 50 * y}%`;
      return label;
    }));
  }

  /**
   * @param {Mesh} mesh @param {number[]} pieces @param {"triangles" | "lines"} kind
   * @param {number[]} colour @param {number} opacity
   */
  #paint(mesh, pieces, kind, colour, opacity, placements = this.#placements(mesh)) {
    const gl = this.gl;
    /** @type {Span[]} */
    const spans = [];
    for (const piece of pieces) {
      const [first, end] = this.pieces[piece][kind];
      const last = spans.at(-1);
      if (last?.[1] === first) last[1] = end;
      else if (end > first) spans.push([first, end]);
    }
    if (spans.length === 0) return;
    const isShape = mesh.body.layer === "shape";
    gl.polygonOffset(isShape ? 1.5 : 0, isShape ? 4 : 0);
    gl.bindVertexArray(mesh.arrays);
    gl.uniform4fv(this.uniforms.colour, [...colour, opacity]);
    for (const { matrix, node } of placements) {
      const here = kind === "triangles" && node !== null ? this.#nodeColours.get(node) : undefined;
      gl.uniform4fv(this.uniforms.colourHere, here ? [...here, 1] : [0, 0, 0, 0]);
      gl.uniform1ui(this.uniforms.firstFace, (node ?? 0) * this.pieces.length % 2 ** 32);
      const [x, y, z] = [0, 4, 8].map((column) => /** @type {Vector} */ (matrix.slice(column, column + 3)));
      gl.frontFace(dot(cross(x, y), z) < 0 ? gl.CW : gl.CCW);
      gl.uniformMatrix4fv(this.uniforms.model, false, matrix);
      for (const [first, end] of spans) {
        gl.drawElements(kind === "lines" ? gl.LINES : gl.TRIANGLES, end - first, gl.UNSIGNED_INT, 4 * first);
      }
    }
  }
}
