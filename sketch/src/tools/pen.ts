// The Bézier pen. Its curve goes into the map when it is finished.

import type { Drawing } from "../drawing";
import { penCurve, type Anchor, type Change, type Point } from "../library";
import type { Marks } from "../marks";
import { command, isDrag, snap, snapped, type Gesture, type Pointer, type Tool } from "./tool";

export class Pen implements Tool {
  readonly hint = "Click for a corner, drag for a curve. End on the first or the last point, or with Enter.";
  private anchors: Anchor[] = [];

  constructor(private readonly drawing: Drawing) {}

  hover(pointer: Pointer | undefined): Marks {
    const next = pointer && !this.isOn(-1, pointer) ? [{ point: this.target(pointer) }] : [];
    const closing = pointer && this.closes(pointer) ? [this.target(pointer)] : snap(this.drawing, pointer);
    return { ...this.marks([...this.anchors, ...next]), snaps: closing };
  }

  press(start: Pointer): Gesture | undefined {
    if (this.isOn(-1, start)) {
      this.finish();
      return undefined;
    }
    const [point, closes] = [this.target(start), this.closes(start)];
    let anchor: Anchor = closes ? { ...this.anchors[0], point } : { point };
    return {
      move(trail): void {
        const last = trail.at(-1);
        if (last && isDrag(start, last)) anchor = { point, handle: last.at };
      },
      marks: (): Marks => this.marks([...this.anchors, anchor]),
      end: (): void => {
        this.anchors.push(anchor);
        if (closes) this.finish();
      },
    };
  }

  finish(): boolean {
    const anchors = this.anchors.splice(0);
    if (anchors.length > 1) this.drawing.edit((map): Change => map.insert(penCurve(anchors)));
    return anchors.length > 0;
  }

  stepBack(): boolean {
    return this.anchors.pop() !== undefined;
  }

  private isOn(position: number, pointer: Pointer): boolean {
    const anchor = this.anchors.at(position);
    return anchor !== undefined && !isDrag({ ...pointer, at: anchor.point, pixel: pointer.reach / 4 }, pointer);
  }

  private closes(pointer: Pointer): boolean {
    return this.anchors.length > 1 && this.isOn(0, pointer);
  }

  private target(pointer: Pointer): Point {
    return (this.closes(pointer) ? this.anchors[0]?.point : undefined) ?? snapped(this.drawing, pointer);
  }

  private marks(anchors: Anchor[]): Marks {
    const arm = ({ point, handle }: Anchor): string => (handle ? command("M", point) + command("L", handle) : "");
    return {
      draft: penCurve(anchors),
      guides: anchors.map(arm).join(""),
      dots: anchors.length > 1 || this.anchors.length > 0 || anchors[0]?.handle ? anchors.flatMap(pointsOf) : [],
    };
  }
}

function pointsOf({ point, handle }: Anchor): Point[] {
  return handle ? [point, handle] : [point];
}
