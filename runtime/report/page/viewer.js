// Draws a scene with WebGL.

import { Camera, dot, transformed } from "./camera.js";
import { element } from "./dom.js";

/** @import { Body, Scene, Vector } from "./data.js" */

/**
 * @typedef {[first: number, end: number]} Span
 * @typedef {{label: string, mesh: Mesh, triangles: Span, lines: Span}} Piece
 * @typedef {object} Mesh
 * @property {Body} body
 * @property {Float32Array} positions
 * @property {Uint32Array} indices Those of the triangles, then those of the lines.
 * @property {number} firstLine
 * @property {number[]} pieces
 * @property {number[]} colour
 * @property {WebGLVertexArrayObject} arrays
 */

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
uniform mat4 view, model;
uniform mat3 axes;
out vec3 facing, place;
void main() {
  vec4 placed = model * vec4(position, 1.0);
  gl_Position = view * placed;
  place = placed.xyz * axes;
  facing = (mat3(model) * normal) * axes;
}`;

// The inside of a face is drawn in another hue, so that an open or reversed shell shows.
const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform vec4 colour;
uniform bool shaded;
in vec3 facing, place;
out vec4 pixel;
void main() {
  vec3 rgb = colour.rgb;
  vec3 ofTriangle = cross(dFdx(place), dFdy(place));
  if (shaded) {
    vec3 n = normalize(dot(facing, facing) == 0.0 ? ofTriangle : gl_FrontFacing ? facing : -facing);
    float key = max(dot(n, vec3(-0.33, 0.66, 0.67)), 0.0);
    rgb *= 0.42 + 0.42 * key + 0.24 * abs(n.z);
    if (!gl_FrontFacing) rgb *= vec3(1.0, 0.8, 0.78);
  }
  pixel = vec4(rgb * colour.a, colour.a);
}`;

const PART_COLOURS = [[0.72, 0.78, 0.86], [0.7, 0.83, 0.76], [0.84, 0.82, 0.72], [0.76, 0.74, 0.88], [0.64, 0.81, 0.86]];
const LAYER_COLOURS = new Map([["pmi", [0.05, 0.2, 0.55]], ["supplemental", [0.05, 0.55, 0.4]]]);
const EDGE_COLOUR = [0.13, 0.16, 0.21];
const LIT_COLOUR = [1, 0.5, 0.05];

/** @param {string} text */
function decode(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let n = 0; n < bytes.length; n++) bytes[n] = binary.charCodeAt(n);
  return bytes.buffer;
}

export class Viewer {
  camera = new Camera();
  /** @type {Piece[]} */ pieces = [];
  layers = new Set(["shape", "edges", "pmi", "supplemental"]);
  /** The annotations of the chosen saved view. @type {Set<number> | null} */ annotations = null;
  /** @type {Set<number>} */ litPieces = new Set();
  /** @type {Set<number | null>} */ litNodes = new Set();
  /** @type {Set<number | null>} */ hiddenNodes = new Set();
  /** Holds the texts that the file stores as characters. */
  labels = element("div", { className: "labels" });
  #pending = false;

  /** @param {HTMLCanvasElement} canvas @param {WebGL2RenderingContext} gl @param {Scene} scene */
  constructor(canvas, gl, scene) {
    this.canvas = canvas;
    this.gl = gl;
    const program = gl.createProgram();
    for (const [kind, source] of new Map([[Number(gl.VERTEX_SHADER), VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]])) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    this.uniforms = Object.fromEntries(["view", "model", "axes", "colour", "shaded"]
      .map((name) => [name, gl.getUniformLocation(program, name)]));
    this.meshes = scene.bodies.map((body) => this.#upload(body));
    let radius = 0;
    for (const point of this.#points()) radius = Math.max(radius, dot(point, point));
    this.camera.radius = Math.sqrt(radius) || 1;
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
    [positions, new Int8Array(decode(body.normals))].forEach((values, location) => {
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, 3, location ? gl.BYTE : gl.FLOAT, location > 0, 0, 0);
    });
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
    const colour = LAYER_COLOURS.get(body.layer) ?? PART_COLOURS[body.tint % PART_COLOURS.length];
    const firstLine = triangles.length;
    /** @type {Mesh} */
    const mesh = { body, positions, indices, firstLine, pieces: [], colour, arrays };
    let triangle = 0, line = 0;
    for (const [label, triangleEnd, lineEnd] of body.pieces) {
      mesh.pieces.push(this.pieces.length);
      this.pieces.push({ label, mesh, triangles: [triangle, triangleEnd], lines: [firstLine + line, firstLine + lineEnd] });
      [triangle, line] = [triangleEnd, lineEnd];
    }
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

  /** @returns {Generator<Vector>} */
  *#points() {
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

  get #aspect() {
    return this.canvas.clientWidth / this.canvas.clientHeight || 1;
  }

  fit() {
    this.camera.fit(this.#points(), this.#aspect);
    this.redraw();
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
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const capability of [gl.DEPTH_TEST, gl.BLEND, gl.POLYGON_OFFSET_FILL]) gl.enable(capability);
    gl.depthFunc(gl.LEQUAL);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.uniformMatrix4fv(this.uniforms.view, false, camera.matrix(this.#aspect));
    gl.uniformMatrix3fv(this.uniforms.axes, false, [...camera.right, ...camera.up, ...camera.toward]);
    for (const mesh of this.meshes) {
      const { layer } = mesh.body;
      const shown = this.#shown(mesh);
      gl.depthMask(layer !== "supplemental");
      this.#paint(mesh, shown, "triangles", mesh.colour, layer === "supplemental" ? 0.18 : 1);
      if (layer !== "shape") this.#paint(mesh, shown, "lines", mesh.colour, 1);
      else if (this.layers.has("edges")) this.#paint(mesh, shown, "lines", EDGE_COLOUR, 1);
    }
    // What is lit shows faintly through whatever hides it, and fully where it is in sight.
    gl.depthMask(false);
    for (const [test, opacity] of [[gl.GREATER, 0.3], [gl.LEQUAL, 1]]) {
      gl.depthFunc(test);
      for (const mesh of this.meshes) {
        const lit = mesh.pieces.filter((piece) => this.litPieces.has(piece));
        this.#paint(mesh, lit, "triangles", LIT_COLOUR, opacity * (mesh.body.layer === "supplemental" ? 0.5 : 1));
        this.#paint(mesh, lit, "lines", LIT_COLOUR, opacity);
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
    const view = this.camera.matrix(this.#aspect);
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
    gl.uniform1i(this.uniforms.shaded, Number(isShape && kind === "triangles"));
    for (const { matrix } of placements) {
      gl.uniformMatrix4fv(this.uniforms.model, false, matrix);
      for (const [first, end] of spans) {
        gl.drawElements(kind === "lines" ? gl.LINES : gl.TRIANGLES, end - first, gl.UNSIGNED_INT, 4 * first);
      }
    }
  }
}
