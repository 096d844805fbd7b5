// The tools that take hold of faces: paint bucket, shape builder and clean.

import type { Drawing } from "../drawing";
import type { Change, FaceId } from "../library";
import type { Marks } from "../marks";
import { tell } from "../notice";
import { dragging, through, type Gesture, type Pointer, type Tool } from "./tool";

export interface Bucket {
  /** No colour takes paint away. */
  readonly colour: string | undefined;
  /** Gaps of so many pixels are closed. */
  readonly gap: number;
}

function faceUnder(drawing: Drawing, pointer: Pointer | undefined): [FaceId] | [] {
  const face = pointer && drawing.map.faceAt(pointer.at);
  return face ? [face] : [];
}

/** A tool that acts where it is released, so that a finger can first see what it is on. */
function clicking(hint: string, hover: Tool["hover"], act: (pointer: Pointer) => void): Tool {
  return { hint, hover, press: (start): Gesture => dragging(start, { marks: hover, end: act }) };
}

export function bucket(drawing: Drawing, settings: Bucket): Tool {
  const hover = (pointer: Pointer | undefined): Marks => ({ faces: faceUnder(drawing, pointer) });
  return clicking(
    "Click a face to paint it. Then draw across it, and watch it split.",
    hover,
    ({ at, pixel }): void => {
      const { colour, gap } = settings;
      drawing.edit(
        (map): Change | undefined => (gap > 0 && colour ? map.closeGapsAround(at, gap * pixel) : undefined),
        (map): Change | undefined => {
          const face = map.faceAt(at);
          if (!face) tell("Nothing on this layer encloses that point. Close its outline, or widen the gap setting.");
          return face && map.colour(face) !== colour ? map.paint(face, colour) : undefined;
        },
      );
    },
  );
}

export function cleaner(drawing: Drawing): Tool {
  const hover = (pointer: Pointer | undefined): Marks => ({
    faces: faceUnder(drawing, pointer),
    edges: pointer ? drawing.map.danglingEdges(drawing.map.faceAt(pointer.at)) : [],
    areDoomed: true,
  });
  return clicking("Click a face, or outside all faces, to erase the loose ends there.", hover, ({ at }): void => {
    const face = drawing.map.faceAt(at);
    if (drawing.map.danglingEdges(face).length > 0) drawing.edit((map): Change => map.clean(face));
  });
}

export function builder(drawing: Drawing): Tool {
  return {
    hint: "Drag across faces to merge them into one shape.",
    hover: (pointer): Marks => ({ faces: faceUnder(drawing, pointer) }),
    press(start): Gesture {
      const faces = new Set<FaceId>();
      return dragging(start, {
        stretch(from, to): void {
          for (const face of drawing.map.facesAlong(from.at, to.at)) faces.add(face);
        },
        marks: (_, trail): Marks => ({ faces, guides: through(trail) }),
        end(): void {
          if (faces.size > 1) drawing.edit((map): Change => map.mergeFaces([...faces]));
        },
      });
    },
  };
}
