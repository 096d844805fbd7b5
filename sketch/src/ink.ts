// How lines and dots look. Sizes are in CSS pixels at any zoom.

import type { Point } from "./library";

export const INK = "#263040";
export const ACCENT = "#2563eb";
export const DANGER = "#e11d48";
export const LINE_WIDTH = 1.5;

export class Ink {
  /** The length in the drawing of one pixel. */
  private readonly pixel: number;

  constructor(
    readonly context: CanvasRenderingContext2D,
    view: DOMMatrix,
  ) {
    context.setTransform(new DOMMatrix().scale(devicePixelRatio).multiply(view));
    context.lineCap = context.lineJoin = "round";
    this.pixel = 1 / view.a;
  }

  lines(paths: Iterable<Path2D>, colour: string, width: number): void {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width * this.pixel;
    for (const path of paths) this.context.stroke(path);
  }

  area(path: Path2D, colour: string): void {
    // A colour from a file may be none that the browser knows, and then the style stays as it was.
    this.context.fillStyle = "gray";
    this.context.fillStyle = colour;
    this.context.fill(path);
  }

  dots(points: Iterable<Point>, radius: number, fill: string, rim: string): void {
    for (const { x, y } of points) {
      const dot = new Path2D();
      dot.arc(x, y, radius * this.pixel, 0, 2 * Math.PI);
      this.area(dot, fill);
      this.lines([dot], rim, 1.25);
    }
  }
}
