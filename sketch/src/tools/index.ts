// All tools, by the names of their buttons.

import type { Drawing } from "../drawing";
import type { Marks } from "../marks";
import { eraser, mover } from "./edges";
import { bucket, builder, cleaner, type Bucket } from "./faces";
import { Pen } from "./pen";
import { cutter, line, oval, pencil } from "./strokes";
import type { Tool } from "./tool";

/** The stage itself pans for this one. */
export const HAND: Tool = {
  hint: "Drag to pan. With any tool: hold Space, or use two fingers.",
  hover: (): Marks => ({}),
  press: (): undefined => undefined,
};

export function makeTools(drawing: Drawing, paint: Bucket): ReadonlyMap<string, Tool> {
  return new Map(
    Object.entries({
      move: mover(drawing),
      hand: HAND,
      pencil: pencil(drawing),
      line: line(drawing),
      ellipse: oval(drawing),
      pen: new Pen(drawing),
      bucket: bucket(drawing, paint),
      eraser: eraser(drawing),
      builder: builder(drawing),
      clean: cleaner(drawing),
      cutter: cutter(drawing),
    }),
  );
}
