// Starts the editor on the work from last time, or on the example.

import { autosave } from "./autosave";
import { Drawing, GRID } from "./drawing";
import { Editor } from "./editor";
import example from "./example.txt";
import { fromJson } from "./files";
import { load, PlanarMap } from "./library";
import { causeOf, tell } from "./notice";
import { Sheet } from "./sheet";
import { Store } from "./store";

const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);

async function restore(store: Store): Promise<Drawing | undefined> {
  const work = await store.get("work");
  try {
    return work && new Drawing(fromJson(bytesOf(work.json)), work.active);
  } catch (error) {
    if (work) await store.put("damaged", work);
    tell(`Your last drawing cannot be opened, and is put aside in the browser's storage: ${causeOf(error)}`, "error");
    return undefined;
  }
}

function drawExample(): Drawing {
  const map = new PlanarMap({ grid: GRID });
  map.runSteps(bytesOf(example));
  return new Drawing([{ name: "", hidden: false, sheet: new Sheet(map) }], 0);
}

// An edit that fails leaves the map as it was, so all there is to do is to say why.
addEventListener("error", (event): void => tell(causeOf(event.error ?? event.message), "error"));
addEventListener("unhandledrejection", (event): void => tell(causeOf(event.reason), "error"));

const [store] = await Promise.all([Store.open(), load()]);
const [restored, placement] = await Promise.all([restore(store), store.get("view")]);
const drawing = restored ?? drawExample();
const editor = new Editor(drawing, !restored);
if (restored && placement) editor.view.place(placement);
else editor.fit();
autosave(store, drawing, editor.view, editor.stage);
document.body.removeAttribute("aria-busy");
