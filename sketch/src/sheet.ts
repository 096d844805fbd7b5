// A map, and what the canvas needs of it, kept up to date from the map's change reports alone.

import type { Box, Change, EdgeId, FaceId, PlanarMap } from "./library";

export interface Outline {
  readonly path: Path2D;
  readonly box: Box;
}

export class Sheet {
  readonly edges = new Map<EdgeId, Outline>();
  readonly paint = new Map<FaceId, Outline & { readonly colour: string }>();

  constructor(readonly map: PlanarMap) {
    this.follow(map.contents());
  }

  /** Takes in a report, and returns the boxes in which the picture is now different. */
  follow(change: Change): Box[] {
    const [lines, areas]: [Box[], Box[]] = [[], []];
    const drop = <Id>(parts: Map<Id, Outline>, id: Id, boxes: Box[]): void => {
      const old = parts.get(id);
      if (old) boxes.push(old.box);
      parts.delete(id);
    };
    for (const id of change.removedEdges) drop(this.edges, id, lines);
    for (const id of change.removedFaces) drop(this.paint, id, areas);
    for (const { id, path, box } of change.edges) {
      drop(this.edges, id, lines);
      this.edges.set(id, { path: new Path2D(path), box });
      lines.push(box);
    }
    for (const { id, paint } of change.faces) {
      drop(this.paint, id, areas);
      if (!paint) continue;
      this.paint.set(id, { ...paint, path: new Path2D(paint.path) });
      areas.push(paint.box);
    }
    return change.onlySplits ? lines : lines.concat(areas);
  }
}
