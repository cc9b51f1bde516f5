// The one WebGL program, and the record of which face is in sight at each pixel.

/** What is being drawn. */
export const PASS = { sight: 0, shape: 1, edges: 2, flat: 3 };

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 paint;
layout(location = 3) in uvec2 pieces;
uniform mat4 view, model;
uniform mat3 axes;
uniform float nearer;
out vec3 facing, place;
flat out vec4 painted;
flat out uvec2 faces;
void main() {
  vec4 placed = model * vec4(position, 1.0);
  gl_Position = view * placed - vec4(0.0, 0.0, nearer, 0.0);
  place = placed.xyz * axes;
  facing = (mat3(model) * normal) * axes;
  painted = paint;
  faces = pieces;
}`;

// Edges are drawn a little nearer than their faces, which also lets through the edges behind a
// thin wall. So an edge is drawn only where one of the faces that it bounds is in sight.
// The inside of a face is drawn in another hue, so that an open or reversed shell shows.
const FRAGMENT_SHADER = `#version 300 es
precision highp float;
precision highp int;
uniform vec4 colour, colourHere;
uniform float own, faded;
uniform int pass;
uniform uint firstFace;
uniform highp sampler2D sight;
in vec3 facing, place;
flat in vec4 painted;
flat in uvec2 faces;
out vec4 pixel;
const uvec4 BYTES = uvec4(0, 8, 16, 24);
bool isBesideItsFace() {
  for (int n = 0; n < 9; n++) {
    uvec4 bytes = uvec4(texelFetch(sight, ivec2(gl_FragCoord.xy) + ivec2(n % 3 - 1, n / 3 - 1), 0) * 255.0 + 0.5) << BYTES;
    uint face = bytes.r | bytes.g | bytes.b | bytes.a;
    if (face == 0u || any(equal(faces + firstFace, uvec2(face)))) return true;
  }
  return false;
}
void main() {
  vec3 ofTriangle = cross(dFdx(place), dFdy(place));
  if (pass == ${PASS.sight}) {
    pixel = vec4((uvec4(faces.x + firstFace) >> BYTES) & 255u) / 255.0;
    return;
  }
  if (pass == ${PASS.edges} && faces.x != 0u && !isBesideItsFace()) discard;
  vec4 given = colourHere.a > 0.0 ? colourHere : painted;
  vec3 rgb = mix(colour.rgb, given.rgb, given.a * own);
  // A white line would be lost against the background.
  if (pass == ${PASS.edges}) rgb *= 1.0 - 0.5 * given.a * own * min(rgb.r, rgb.g);
  if (pass == ${PASS.shape}) {
    rgb = mix(rgb, vec3(0.5, 0.53, 0.58) + 0.3 * dot(rgb, vec3(0.3, 0.55, 0.15)), faded * given.a * own);
    vec3 n = normalize(dot(facing, facing) == 0.0 ? ofTriangle : gl_FrontFacing ? facing : -facing);
    float light = 0.42 + 0.42 * max(dot(n, vec3(-0.33, 0.66, 0.67)), 0.0) + 0.24 * abs(n.z);
    // Black has some sheen, or its faces and edges could not be told apart.
    rgb = (rgb + 0.3 * pow(1.0 - max(rgb.r, max(rgb.g, rgb.b)), 2.0)) * light;
    if (!gl_FrontFacing) rgb *= vec3(1.0, 0.8, 0.78);
  }
  pixel = vec4(rgb * colour.a, colour.a);
}`;

/** Compiles the program and returns its uniforms. @param {WebGL2RenderingContext} gl */
export function startProgram(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of new Map([[Number(gl.VERTEX_SHADER), VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]])) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  return Object.fromEntries(["view", "model", "axes", "colour", "colourHere", "own", "faded", "pass", "firstFace", "nearer"]
    .map((name) => [name, gl.getUniformLocation(program, name)]));
}

/** A texture with the number of the nearest face at each pixel. */
export class Sight {
  #size = "";

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.target = gl.createFramebuffer();
    this.depth = gl.createRenderbuffer();
    // The shader needs some texture to read even while it writes to the real one.
    const make = () => {
      const texture = gl.createTexture();
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
      return texture;
    };
    this.texture = make();
    this.blank = make();
  }

  /** Records what `draw` draws, and leaves the canvas ready. @param {number} width @param {number} height @param {() => void} draw */
  record(width, height, draw) {
    const gl = this.gl;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.target);
    if (this.#size !== `${width} ${height}`) {
      this.#size = `${width} ${height}`;
      gl.bindTexture(gl.TEXTURE_2D, this.texture);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, width || 1, height || 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, this.texture, 0);
      gl.bindRenderbuffer(gl.RENDERBUFFER, this.depth);
      gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH_COMPONENT24, width || 1, height || 1);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.RENDERBUFFER, this.depth);
    }
    const modes = [gl.BLEND, gl.POLYGON_OFFSET_FILL, gl.DITHER];
    gl.bindTexture(gl.TEXTURE_2D, this.blank);
    modes.forEach((mode) => gl.disable(mode));
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    draw();
    modes.forEach((mode) => gl.enable(mode));
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.bindTexture(gl.TEXTURE_2D, this.texture);
  }
}
