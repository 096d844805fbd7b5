// The part of a canvas that is out of date, as square tiles of whole pixels, so that drawing it again leaves no seam.

import type { Box } from "./library";
import { around, type Placement } from "./view";

const TILE = 8;
const EVERYTHING: Box = [-Infinity, -Infinity, Infinity, Infinity];

export class Damage {
  private readonly scale = devicePixelRatio / TILE;
  private readonly columns: number;
  private readonly rows: number;
  private readonly tiles: Uint8Array;
  /** What does not meet this box of the drawing shows on no marked tile. */
  private readonly bounds: Box;

  /** What lies in a box may show up to `bleed` CSS pixels beyond it. */
  constructor(
    canvas: HTMLCanvasElement,
    private readonly placement: Placement,
    private readonly bleed: number,
    where: readonly Box[] | "anywhere",
  ) {
    [this.columns, this.rows] = [Math.ceil(canvas.width / TILE), Math.ceil(canvas.height / TILE)];
    this.tiles = new Uint8Array(this.columns * this.rows);
    const [left, top, right, bottom] = where === "anywhere" ? EVERYTHING : (around(where) ?? EVERYTHING);
    const margin = (2 * bleed + 1 / this.scale) / placement.zoom;
    this.bounds = [left - margin, top - margin, right + margin, bottom + margin];
    if (where === "anywhere") this.tiles.fill(1);
    else for (const box of where) this.someRow(box, this.mark);
  }

  meets(box: Box): boolean {
    const { bounds } = this;
    const isNear = box[0] <= bounds[2] && box[2] >= bounds[0] && box[1] <= bounds[3] && box[3] >= bounds[1];
    return isNear && this.someRow(box, this.isMarked);
  }

  /** The tiles, in the pixels of the canvas. */
  outline(): Path2D {
    const path = new Path2D();
    if (!this.tiles.includes(0)) {
      path.rect(0, 0, this.columns * TILE, this.rows * TILE);
      return path;
    }
    for (let row = 0; row < this.rows; row++) {
      const tiles = this.tiles.subarray(row * this.columns, (row + 1) * this.columns);
      for (let from = tiles.indexOf(1); from >= 0;) {
        const to = tiles.includes(0, from) ? tiles.indexOf(0, from) : this.columns;
        path.rect(from * TILE, row * TILE, (to - from) * TILE, TILE);
        from = tiles.indexOf(1, to);
      }
    }
    return path;
  }

  private readonly mark = (from: number, to: number): boolean => {
    this.tiles.fill(1, from, to);
    return false;
  };

  private readonly isMarked = (from: number, to: number): boolean => {
    for (let tile = from; tile < to; tile++) if (this.tiles[tile]) return true;
    return false;
  };

  /** Visits the range of tiles that a box has in each row, until one gives true. */
  private someRow(box: Box, visit: (from: number, to: number) => boolean): boolean {
    const { x, y, zoom } = this.placement;
    const { scale, bleed, columns, rows } = this;
    const left = Math.max(Math.floor((box[0] * zoom + x - bleed) * scale), 0);
    const right = Math.min(Math.ceil((box[2] * zoom + x + bleed) * scale), columns);
    const bottom = Math.min(Math.ceil((box[3] * zoom + y + bleed) * scale), rows);
    for (let row = Math.max(Math.floor((box[1] * zoom + y - bleed) * scale), 0); left < right && row < bottom; row++) {
      if (visit(row * columns + left, row * columns + right)) return true;
    }
    return false;
  }
}
