// The tools that take hold of edges: eraser and move.

import type { Drawing } from "../drawing";
import { constrain, type Change, type CurveId, type EdgeId } from "../library";
import type { Marks } from "../marks";
import { dragging, isDrag, through, type Gesture, type Pointer, type Tool } from "./tool";

function edgeUnder(drawing: Drawing, pointer: Pointer | undefined): [EdgeId] | [] {
  const edge = pointer && drawing.map.nearestEdge(pointer.at, pointer.reach);
  return edge ? [edge] : [];
}

export function eraser(drawing: Drawing): Tool {
  return {
    hint: "Click an edge to erase it from crossing to crossing, or drag across many.",
    hover: (pointer): Marks => ({ edges: edgeUnder(drawing, pointer), areDoomed: true }),
    press(start): Gesture {
      // Nothing goes before the release: edges would join, and the drag would take more than it showed.
      const edges = new Set(edgeUnder(drawing, start));
      let hasLeft = false;
      return dragging(start, {
        stretch(from, to): void {
          hasLeft ||= isDrag(start, to);
          if (hasLeft) for (const edge of drawing.map.edgesAlong(from.at, to.at)) edges.add(edge);
        },
        marks: (_, trail): Marks => ({ edges, areDoomed: true, guides: through(trail) }),
        end(): void {
          if (edges.size > 0) drawing.edit((map): Change => map.eraseEdges([...edges]));
        },
      });
    },
  };
}

export function mover(drawing: Drawing): Tool {
  const curveUnder = (pointer: Pointer | undefined): CurveId | undefined =>
    edgeUnder(drawing, pointer)
      .flatMap((edge): CurveId[] => drawing.map.curvesOf(edge))
      .at(-1);
  const lit = (curve: CurveId | undefined): Marks => ({ edges: curve ? drawing.map.edgesOf(curve) : [] });
  return {
    hint: "Drag a curve. The paint follows it.",
    hover: (pointer): Marks => lit(curveUnder(pointer)),
    press(start): Gesture | undefined {
      const [curve, trial] = [curveUnder(start), drawing.trial()];
      if (!curve) return undefined;
      return {
        // Each position is tried from where the curve began, so the way there loses no paint.
        move(trail): void {
          const last = trail.at(-1) ?? start;
          const to = last.shift ? constrain(start.at, last.at, 8) : last.at;
          trial.takeBack();
          if (!isDrag(start, last)) return;
          trial.apply((map): Change => map.transformCurve(curve, [1, 0, 0, 1, to.x - start.at.x, to.y - start.at.y]));
        },
        marks: (): Marks => lit(curve),
        end: (): void => trial.keep(),
        cancel: (): void => trial.takeBack(),
      };
    },
  };
}
