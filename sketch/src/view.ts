// Which part of the drawing is on the screen. Screen coordinates are CSS pixels from the corner of the stage.

import type { Box, Point } from "./library";

/** A step of the grid is between so few and so many pixels wide. */
const PIXELS_A_STEP = [1e-4, 8] as const;

export interface Placement {
  readonly x: number;
  readonly y: number;
  readonly zoom: number;
}

export function around(boxes: Iterable<Box>): Box | undefined {
  let all: Box | undefined;
  for (const [left, top, right, bottom] of boxes) {
    all ??= [left, top, right, bottom];
    all = [Math.min(all[0], left), Math.min(all[1], top), Math.max(all[2], right), Math.max(all[3], bottom)];
  }
  return all;
}

export class View {
  placement: Placement = { x: 0, y: 0, zoom: 1 };
  private readonly listeners: (() => void)[] = [];

  constructor(private readonly steps: () => number[]) {}

  listen(listener: () => void): void {
    this.listeners.push(listener);
  }

  get matrix(): DOMMatrix {
    const { x, y, zoom } = this.placement;
    return new DOMMatrix([zoom, 0, 0, zoom, x, y]);
  }

  toDrawing(screen: Point): Point {
    const { x, y, zoom } = this.placement;
    return { x: (screen.x - x) / zoom, y: (screen.y - y) / zoom };
  }

  place(placement: Placement): void {
    this.placement = placement;
    for (const listener of this.listeners) listener();
  }

  /** Brings what is at one point of the screen to another, and zooms about it. */
  carry(from: Point, to: Point, factor = 1): void {
    this.put(this.toDrawing(from), to, this.placement.zoom * factor);
  }

  fit([left, top, right, bottom]: Box, room: DOMRect): void {
    const zoom = Math.min(room.width / (right - left), room.height / (bottom - top));
    const middle = { x: room.x + room.width / 2, y: room.y + room.height / 2 };
    this.put({ x: (left + right) / 2, y: (top + bottom) / 2 }, middle, zoom);
  }

  private put(point: Point, screen: Point, wanted: number): void {
    const [coarsest, finest] = [Math.max(...this.steps()), Math.min(...this.steps())];
    const zoom = Math.min(Math.max(wanted, PIXELS_A_STEP[0] / coarsest), PIXELS_A_STEP[1] / finest);
    this.place({ x: screen.x - point.x * zoom, y: screen.y - point.y * zoom, zoom });
  }
}
