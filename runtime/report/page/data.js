// The shape of the data that the report's writer embeds in the page.

/**
 * @typedef {object} Report
 * @property {Verdict} verdict
 * @property {FileReport[]} files
 *
 * @typedef {object} Verdict
 * @property {string} word
 * @property {string} tone
 * @property {string} counts
 *
 * @typedef {object} FileReport
 * @property {string} path
 * @property {Verdict} verdict
 * @property {boolean | null} usable
 * @property {string} schema
 * @property {number} instances
 * @property {number} errors
 * @property {number} warnings
 * @property {[string, string][]} facts
 * @property {string[]} gaps What could not be checked.
 * @property {Group[]} groups
 * @property {Property[]} properties
 * @property {Item[]} pmi
 * @property {Item[]} supplemental
 * @property {TreeNode[]} tree Parents come before their children.
 * @property {Scene | null} scene
 *
 * @typedef {object} Group
 * @property {string} code
 * @property {string[]} also Codes that the same instances break, or that follow from it.
 * @property {string} check
 * @property {string} severity
 * @property {string} impact
 * @property {number} count
 * @property {string} gist
 * @property {string[]} remarks
 * @property {string} rule
 * @property {Finding[]} findings
 *
 * @typedef {object} Finding
 * @property {string} place
 * @property {string} message
 * @property {string} [source]
 * @property {string[]} [why]
 * @property {Runs} [pieces]
 *
 * @typedef {object} Property
 * @property {string} place
 * @property {string} kind
 * @property {string} subject
 * @property {string} declared
 * @property {string} computed
 * @property {string} deviation
 * @property {string} grade
 * @property {string} words
 * @property {Runs} pieces
 *
 * @typedef {object} Item
 * @property {string} section
 * @property {string} detail
 * @property {string} text
 * @property {string | null} symbol The geometric characteristic, for a feature control frame.
 * @property {string[][]} frame The compartments of each line of a frame.
 * @property {Runs} pieces
 *
 * @typedef {object} TreeNode
 * @property {string} name
 * @property {number | null} parent
 *
 * @typedef {object} Scene
 * @property {Body[]} bodies
 * @property {SavedView[]} views
 * @property {string[]} remarks
 *
 * @typedef {object} Body Arrays are little-endian, in base 64.
 * @property {string} layer `shape`, `pmi` or `supplemental`.
 * @property {number} tint
 * @property {string} positions Three 32-bit floats for each vertex.
 * @property {string} normals Three signed bytes for each vertex; zero for flat shading.
 * @property {string} triangles 32-bit indices.
 * @property {string} lines 32-bit indices.
 * @property {[string, number, number][]} pieces Label, and where its triangle and line indices end.
 *   Pieces are numbered through all bodies in turn.
 * @property {[number, string, Vector][]} labels Texts, each with its piece of this body and its position.
 * @property {{matrix: number[], node: number | null}[]} placements
 *
 * @typedef {object} SavedView
 * @property {string} name
 * @property {Vector} toward From the model to the eye.
 * @property {Vector} up
 * @property {Runs} pieces The annotations that it shows.
 *
 * @typedef {number[]} Runs Numbers of pieces, as the first and the end of each run of them.
 * @typedef {[number, number, number]} Vector
 */

export {};
