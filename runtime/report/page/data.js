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
 * @property {[string, string, number][]} coverage A group, a kind of PMI element, and its count.
 * @property {Item[]} supplemental
 * @property {Contents} contents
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
 * @typedef {object} Contents
 * @property {[string, string][]} facts What the file says of its sender and its units.
 * @property {PartCard[]} parts
 *
 * @typedef {object} PartCard
 * @property {string} name
 * @property {number} quantity
 * @property {[string, string][]} facts
 * @property {string[]} colours
 * @property {Runs} pieces
 *
 * @typedef {object} Comparison
 * @property {Verdict} verdict
 * @property {string[]} uncompared
 * @property {{kind: string, change: string, part: string, message: string}[]} differences
 * @property {{path: string, scene: Scene | null, lights: Light[]}[]} sides The old file and the new.
 *
 * @typedef {object} Light What shows one difference in one model.
 * @property {Runs} pieces
 * @property {number[]} nodes
 * @property {boolean} early It is lit when the page opens.
 *
 * @typedef {object} TreeNode
 * @property {string} name
 * @property {number | null} parent
 *
 * @typedef {object} Scene
 * @property {Body[]} bodies
 * @property {SavedView[]} views
 * @property {string[]} remarks
 * @property {[number, number[]][]} node_colours The colours that parts have at some nodes only.
 *
 * @typedef {object} Body Arrays are little-endian, in base 64.
 * @property {string} layer `shape`, `pmi` or `supplemental`.
 * @property {number} tint
 * @property {string} positions Three 32-bit floats for each vertex.
 * @property {string} normals Three signed bytes for each vertex; zero for flat shading.
 * @property {string} triangles 32-bit indices.
 * @property {string} lines 32-bit indices.
 * @property {BodyPiece[]} pieces They are numbered through all bodies in turn.
 * @property {[number, string, Vector][]} labels Texts, each with its piece of this body and its position.
 * @property {{matrix: number[], node: number | null}[]} placements
 *
 * @typedef {object} BodyPiece
 * @property {string} label
 * @property {[number, number]} ends Where its triangle and line indices end.
 * @property {number[]} [colour] The file's own, from 0 to 255.
 * @property {number[]} [faces] The pieces of this body that its lines bound.
 * @property {{normal: Vector, reading: Vector}} [plane] How the text of an annotation lies.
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
