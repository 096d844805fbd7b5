// The canvas above the artwork: what is under the pointer, and what is being drawn.

import { ACCENT, DANGER, Ink, LINE_WIDTH } from "./ink";
import type { EdgeId, FaceId, Point } from "./library";
import type { Sheet } from "./sheet";

export interface Marks {
  readonly faces?: Iterable<FaceId>;
  readonly edges?: Iterable<EdgeId>;
  /** Whether the edges are about to go. */
  readonly areDoomed?: boolean;
  /** Path data: a curve that is not in the map yet, and thin lines that help to draw it. */
  readonly draft?: string;
  readonly guides?: string;
  readonly dots?: readonly Point[];
  /** The vertices that ends have snapped to. */
  readonly snaps?: readonly Point[];
}

export function drawMarks(context: CanvasRenderingContext2D, view: DOMMatrix, sheet: Sheet, marks: Marks): void {
  context.resetTransform();
  context.clearRect(0, 0, context.canvas.width, context.canvas.height);
  const ink = new Ink(context, view);
  for (const id of marks.faces ?? []) {
    const path = new Path2D(sheet.map.facePath(id));
    ink.area(path, `${ACCENT}22`);
    ink.lines([path], ACCENT, 2.5);
  }
  const edges = [...(marks.edges ?? [])].flatMap((id): Path2D | [] => sheet.edges.get(id)?.path ?? []);
  ink.lines(edges, "#ffffffcc", 7);
  ink.lines(edges, marks.areDoomed ? DANGER : ACCENT, 3.5);
  ink.lines([new Path2D(marks.guides)], marks.areDoomed ? DANGER : ACCENT, 0.75);
  ink.lines([new Path2D(marks.draft)], ACCENT, LINE_WIDTH + 0.5);
  ink.dots(marks.dots ?? [], 3, "white", ACCENT);
  ink.dots(marks.snaps ?? [], 6, `${ACCENT}55`, ACCENT);
}
