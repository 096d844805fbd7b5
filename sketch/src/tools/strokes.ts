// The tools that draw with one drag: line, ellipse, pencil and cookie-cutter.

import type { Drawing } from "../drawing";
import { constrain, ellipse, fitCurve, offset, type Change, type Point } from "../library";
import type { Marks } from "../marks";
import { tell } from "../notice";
import { command, dragging, isDrag, snap, snapped, through, type Gesture, type Pointer, type Tool } from "./tool";

/** A fitted curve strays from the hand by about so many pixels. */
const SMOOTHING = 3;

/** A tool whose curve depends on the two ends of a drag alone. */
function spanning(drawing: Drawing, hint: string, curve: (from: Point, to: Pointer) => string): Tool {
  return {
    hint,
    hover: (pointer): Marks => ({ snaps: snap(drawing, pointer) }),
    press(start): Gesture {
      const from = snapped(drawing, start);
      return dragging(start, {
        marks: (last): Marks => ({
          draft: isDrag(start, last) ? curve(from, last) : "",
          snaps: [...snap(drawing, start), ...(last.shift ? [] : snap(drawing, last))],
        }),
        end(last): void {
          if (isDrag(start, last)) drawing.edit((map): Change => map.insert(curve(from, last)));
        },
      });
    },
  };
}

export function line(drawing: Drawing): Tool {
  return spanning(drawing, "Drag to draw a line. Shift keeps it level, upright or diagonal.", (from, to): string => {
    return command("M", from) + command("L", to.shift ? constrain(from, to.at, 8) : snapped(drawing, to));
  });
}

export function oval(drawing: Drawing): Tool {
  return spanning(drawing, "Drag to draw an ellipse. Shift makes it a circle.", (from, to): string =>
    ellipse(from, to.shift ? constrain(from, to.at, 4) : snapped(drawing, to)),
  );
}

/** A curve fitted to a trail, with other ends. Positions before the hand has left an end would make a hook. */
function fitted(start: Pointer, trail: readonly Pointer[], [from, to]: [Point, Point]): string {
  const last = trail.at(-1) ?? start;
  const margin = (end: Pointer, wanted: Point): Pointer => ({ ...end, pixel: wanted === end.at ? 0 : end.reach / 2 });
  const first = trail.findIndex((pointer): boolean => isDrag(margin(start, from), pointer));
  const beyond = trail.findLastIndex((pointer): boolean => isDrag(margin(last, to), pointer)) + 1;
  const between = trail.slice(first, beyond).map((pointer): Point => pointer.at);
  return fitCurve([from, ...between, to], SMOOTHING * start.pixel);
}

function hasLeft(start: Pointer, trail: readonly Pointer[]): boolean {
  return trail.some((pointer): boolean => isDrag(start, pointer));
}

export function pencil(drawing: Drawing): Tool {
  return {
    hint: "Draw freehand. Your stroke becomes smooth curves, and splits what it crosses.",
    hover: (pointer): Marks => ({ snaps: snap(drawing, pointer) }),
    press(start): Gesture {
      const from = snapped(drawing, start);
      const isNearStart = (pointer: Pointer): boolean => !isDrag({ ...start, pixel: start.reach / 3 }, pointer);
      const ending = (last: Pointer, trail: readonly Pointer[]): [Point] | [] =>
        isNearStart(last) && !last.alt && !trail.every(isNearStart) ? [from] : snap(drawing, last);
      return dragging(start, {
        marks: (last, trail): Marks => ({
          draft: through(trail),
          snaps: [...snap(drawing, start), ...ending(last, trail)],
        }),
        end(last, trail): void {
          const curve = fitted(start, trail, [from, ending(last, trail)[0] ?? last.at]);
          if (hasLeft(start, trail)) drawing.edit((map): Change => map.insert(curve));
        },
      });
    },
  };
}

export function cutter(drawing: Drawing): Tool {
  return {
    hint: "Draw a loop: all that is outside it is cut away. With Shift, drag an ellipse.",
    hover: (): Marks => ({}),
    press: (start): Gesture =>
      dragging(start, {
        marks: (last, trail): Marks => ({ draft: last.shift ? ellipse(start.at, last.at) : `${through(trail)}Z` }),
        end(last, trail): void {
          if (!(last.shift ? isDrag(start, last) : hasLeft(start, trail))) return;
          const shape = last.shift ? ellipse(start.at, last.at) : fitted(start, trail, [start.at, last.at]);
          if (offset([`${shape}Z`], -2 * start.pixel) === "")
            tell("That encloses nothing. Draw a loop around what is to stay.");
          else drawing.edit((map): Change => map.cut(shape));
        },
      }),
  };
}
