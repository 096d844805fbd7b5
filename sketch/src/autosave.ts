// When the work is stored: as soon as the hand rests, and at the latest when the page goes.

import { element } from "./dom";
import type { Drawing } from "./drawing";
import { toJson } from "./files";
import type { Stage } from "./stage";
import type { Store } from "./store";
import type { View } from "./view";

/** Storing blocks the page, so a larger drawing waits for a longer rest. */
const REST_MS = { least: 100, anEdge: 0.15, most: 3000 };

export function autosave(store: Store, drawing: Drawing, view: View, stage: Stage): void {
  // These count changes: all so far, those handed to the store, and those that it has confirmed.
  let [made, sent, stored] = [0, 0, 0];
  let timer: number | undefined;

  const flush = (): void => {
    void store.put("view", view.placement);
    if (sent === made) return;
    const json = toJson(drawing.layers);
    const version = (sent = made);
    void store.put("work", { json, active: drawing.activePosition }).then((isStored): void => {
      if (isStored) stored = version;
      element("#unkept", HTMLElement).hidden = isStored;
    });
  };
  const wait = (): void => {
    const edges = drawing.layers.reduce((sum, layer): number => sum + layer.sheet.edges.size, 0);
    clearTimeout(timer);
    timer = setTimeout(
      (): void => (stage.isBusy ? wait() : flush()),
      Math.min(REST_MS.least + REST_MS.anEdge * edges, REST_MS.most),
    );
  };

  drawing.listen((): void => {
    made++;
    wait();
  });
  view.listen(wait);
  document.addEventListener("visibilitychange", flush);
  addEventListener("beforeunload", (event): void => {
    stage.settle();
    flush();
    if (stored !== made) event.preventDefault();
  });
}
