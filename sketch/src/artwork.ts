// The canvas that shows the layers. After an edit only the tiles under what changed are drawn again.

import { Damage } from "./damage";
import { pen } from "./dom";
import type { Drawing } from "./drawing";
import { ACCENT, INK, Ink, LINE_WIDTH } from "./ink";
import type { Box } from "./library";
import type { Outline, Sheet } from "./sheet";
import type { View } from "./view";

/** Lines and dots reach at most so many pixels beyond their boxes. */
const BLEED = { lines: 2, dots: 6 };
/** A picture that takes longer to draw is slid and stretched while the view moves, and drawn when it rests. */
const QUICK_PARTS = 2000;
const REST_MS = 120;

export class Artwork {
  private readonly context: CanvasRenderingContext2D;
  private arePointsShown = false;
  private stale: Box[] | "anywhere" | undefined;
  /** The view that the pixels were drawn in. */
  private drawnIn = new DOMMatrix();
  private resting: number | undefined;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly drawing: Drawing,
    private readonly view: View,
  ) {
    this.context = pen(canvas);
    drawing.listen((where): void => this.invalidate(where));
    view.listen((): void => this.followView());
  }

  get showsPoints(): boolean {
    return this.arePointsShown;
  }

  set showsPoints(areShown: boolean) {
    this.arePointsShown = areShown;
    this.invalidate("anywhere");
  }

  /** Draws once the running event has been handled, which is before the next frame. */
  invalidate(where: Box[] | "anywhere"): void {
    if (!this.stale) queueMicrotask((): void => this.refresh());
    const isAll = where === "anywhere" || this.stale === "anywhere" || this.resting !== undefined;
    this.stale = isAll ? "anywhere" : where.concat((this.stale as Box[] | undefined) ?? []);
  }

  private followView(): void {
    const parts = this.drawing.layers.reduce((sum, layer): number => sum + layer.sheet.edges.size, 0);
    if (parts < QUICK_PARTS) {
      this.invalidate("anywhere");
      return;
    }
    this.canvas.style.transform = this.view.matrix.multiply(this.drawnIn.inverse()).toString();
    clearTimeout(this.resting);
    this.resting = setTimeout((): void => this.invalidate("anywhere"), REST_MS);
  }

  private refresh(): void {
    const { stale = [], canvas, context, view, drawing } = this;
    this.stale = undefined;
    if (stale === "anywhere") {
      clearTimeout(this.resting);
      [this.resting, this.drawnIn, canvas.style.transform] = [undefined, view.matrix, ""];
    } else if (stale.length === 0) return;
    const damage = new Damage(canvas, view.placement, this.arePointsShown ? BLEED.dots : BLEED.lines, stale);
    const shows = ({ box }: Outline): boolean => damage.meets(box);
    context.save();
    context.clip(damage.outline());
    context.clearRect(0, 0, canvas.width, canvas.height);
    const ink = new Ink(context, view.matrix);
    for (const { sheet } of drawing.layers.filter((layer): boolean => !layer.hidden)) {
      for (const face of sheet.paint.values()) if (shows(face)) ink.area(face.path, face.colour);
      const paths: Path2D[] = [];
      for (const edge of sheet.edges.values()) if (shows(edge)) paths.push(edge.path);
      ink.lines(paths, INK, LINE_WIDTH);
    }
    if (this.arePointsShown && !drawing.active.hidden) drawPoints(ink, drawing.active.sheet, shows);
    context.restore();
  }
}

function drawPoints(ink: Ink, sheet: Sheet, shows: (edge: Outline) => boolean): void {
  const shown = [...sheet.edges].filter(([, edge]): boolean => shows(edge));
  const { arms, handles, joints, vertices } = sheet.map.controlPoints(shown.map(([id]): typeof id => id));
  ink.lines([new Path2D(arms)], ACCENT, 0.75);
  ink.dots(handles, 2.25, "white", ACCENT);
  ink.dots(joints, 1, ACCENT, ACCENT);
  ink.dots(vertices, 3.5, ACCENT, "white");
}
