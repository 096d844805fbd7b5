// What all tools have in common.

import type { Drawing } from "../drawing";
import type { Point } from "../library";
import type { Marks } from "../marks";

export interface Pointer {
  /** In the drawing's units. */
  readonly at: Point;
  /** The length in the drawing of a pixel, and of what still counts as a hit. */
  readonly pixel: number;
  readonly reach: number;
  readonly shift: boolean;
  readonly alt: boolean;
}

/** From a press to its release. */
export interface Gesture {
  /** Gets every position since the last call, the latest last. */
  move(trail: readonly Pointer[]): void;
  marks(): Marks;
  end(): void;
  cancel?(): void;
}

export interface Tool {
  readonly hint: string;
  /** What lights up. There is no pointer when a finger has lifted. */
  hover(pointer: Pointer | undefined): Marks;
  press(pointer: Pointer): Gesture | undefined;
  /** For a tool that takes several presses: ends its work, or takes back its last press. True if there was any. */
  finish?(): boolean;
  stepBack?(): boolean;
}

/** A press that strays by fewer pixels is a click. */
const CLICK = 3;

export function isDrag(from: Pointer, to: Pointer): boolean {
  return Math.max(Math.abs(to.at.x - from.at.x), Math.abs(to.at.y - from.at.y)) > CLICK * from.pixel;
}

/** The vertex within reach, unless Alt is held. */
export function snap(drawing: Drawing, pointer: Pointer | undefined): [Point] | [] {
  const vertex = pointer && !pointer.alt && drawing.map.nearestVertex(pointer.at, pointer.reach);
  return vertex ? [vertex] : [];
}

export function snapped(drawing: Drawing, pointer: Pointer): Point {
  return snap(drawing, pointer)[0] ?? pointer.at;
}

/** Path data for a command and its points. */
export function command(letter: "M" | "L" | "C", ...points: Point[]): string {
  return letter + points.map(({ x, y }): string => `${x} ${y}`).join(" ");
}

/** Path data through the positions of a drag. */
export function through(trail: readonly Pointer[]): string {
  return trail.map(({ at }, i): string => command(i === 0 ? "M" : "L", at)).join("");
}

/** A gesture that keeps its whole trail. It hears of each new stretch, and first of the press as one with no length. */
export function dragging(
  start: Pointer,
  does: {
    stretch?(from: Pointer, to: Pointer): void;
    marks(last: Pointer, trail: readonly Pointer[]): Marks;
    end(last: Pointer, trail: readonly Pointer[]): void;
  },
): Gesture {
  const trail = [start];
  let last = start;
  does.stretch?.(start, start);
  return {
    move(further): void {
      for (const next of further) {
        does.stretch?.(last, next);
        trail.push((last = next));
      }
    },
    marks: (): Marks => does.marks(last, trail),
    end: (): void => does.end(last, trail),
  };
}
