export interface Point {
  readonly x: number;
  readonly y: number;
}

export type Box = readonly [left: number, top: number, right: number, bottom: number];
/** As SVG's `matrix()` lists it. */
export type Matrix = readonly [a: number, b: number, c: number, d: number, e: number, f: number];
export type Rounding = "bezier" | "polyline";
export type FillRule = "nonzero" | "evenodd" | "positive" | "negative";

export interface Options {
  /** Results lie on multiples of this. The default makes the drawing at least 100,000 steps across. */
  readonly grid?: number;
  /** The default, `"bezier"`, keeps curves. */
  readonly rounding?: Rounding;
  /** For the shapes that bring none. The default is `"nonzero"`. */
  readonly fillRule?: FillRule;
}

export interface OffsetOptions extends Options {
  /** Both are round by default. */
  readonly join?: "round" | "miter" | "bevel";
  readonly cap?: "round" | "butt" | "square";
  /** The default is 4. */
  readonly miterLimit?: number;
}

/** SVG path data, perhaps with a fill rule. */
export type Shape = string | { readonly path: string; readonly fillRule?: FillRule };

/** A connected area, and the positions of the shapes that cover it. */
export interface Piece {
  readonly path: string;
  readonly operands: number[];
}

/** A point of a pen's curve. The curve leaves it towards the handle, and arrives from the opposite side. */
export interface Anchor {
  readonly point: Point;
  readonly handle?: Point;
}

/** An id is good in the map that gave it, until an edit removes what it names. An undo makes it good again. */
export type EdgeId = `edge-${string}`;
export type FaceId = `face-${string}`;
export type CurveId = `curve-${string}`;

export interface Counts {
  readonly vertices: number;
  readonly edges: number;
  /** The bounded ones. */
  readonly faces: number;
}

/** What an edit did, so that a renderer can follow. A box holds all control points of its path. */
export interface Change {
  readonly isEmpty: boolean;
  /** Whether the paint is as it was, outside the boxes of the new and the removed edges. */
  readonly onlySplits: boolean;
  /** What is new or different. */
  readonly edges: { readonly id: EdgeId; readonly path: string; readonly box: Box }[];
  readonly faces: {
    readonly id: FaceId;
    readonly paint?: { readonly colour: string; readonly path: string; readonly box: Box };
  }[];
  readonly curves: CurveId[];
  readonly removedEdges: EdgeId[];
  readonly removedFaces: FaceId[];
  readonly removedCurves: CurveId[];
}

export interface ControlPoints {
  readonly vertices: Point[];
  /** Where the segments of an edge meet. */
  readonly joints: Point[];
  readonly handles: Point[];
  /** Path data of the lines from the ends of segments to their handles. */
  readonly arms: string;
}

export interface SvgShape {
  readonly path: string;
  readonly fillRule: FillRule;
  readonly fill?: string;
}

export interface SavedLayer {
  readonly name: string;
  readonly hidden: boolean;
  readonly map: PlanarMap;
}
