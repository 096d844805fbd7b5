// How long a pencil stroke on a drawing of 10,000 edges takes: from the release to the last pixel.

import assert from "node:assert/strict";

import { randomness, scribbles } from "./native";
import { LayerWriter, PlanarMap, type Rounding } from "./package";
import { Editor, launch, type Place } from "./page";

const [EDGES, STROKES, FRAME_MS] = [10_000, 60, 1000 / 60];
const COLOURS = ["#ef6351", "#fbbf24", "#8fbf9f", "#4a90d9"];

/** Random cubics, with every other face painted. */
function drawing(rounding: Rounding) {
  const [map, writer] = [new PlanarMap({ grid: 0.1, rounding }), new LayerWriter()];
  for (const curve of scribbles(EDGES, 1200, 900)) if (map.counts.edges < EDGES) map.insert(curve);
  map.contents().faces.forEach(({ id }, i) => map.paint(id, COLOURS[i % 8]));
  writer.add("", false, map);
  return writer.finish();
}

/** The time that the page spends on the next event of a type, and on drawing what it asks for. */
async function stopwatch(editor: Editor, type: string) {
  const watch = await editor.page.evaluateHandle((type) => {
    const time = new Promise<number>((resolve) => {
      let start = 0;
      addEventListener(type, () => (start = performance.now()), { capture: true, once: true });
      const stop = () => {
        // A canvas puts off its work until its pixels are needed.
        for (const canvas of document.querySelectorAll("canvas")) canvas.getContext("2d")?.getImageData(0, 0, 1, 1);
        resolve(performance.now() - start);
      };
      addEventListener(type, stop, { once: true });
    });
    return { time };
  }, type);
  return () => watch.evaluate(({ time }) => time);
}

const browser = await launch();
console.log(
  "| Rounding | Edges | Edges a stroke adds | Median, ms | Nine in ten, ms | Worst, ms | Median, frames | Whole picture, ms |",
);
for (const rounding of ["bezier", "polyline"] as const) {
  const [editor, random, times] = [await Editor.open(browser), randomness(77), [] as number[]];
  const edges = async () => (await editor.counts())?.[1] ?? 0;
  await editor.choose("large.json", drawing(rounding), /\d{5} edges/);
  await editor.press("Pencil");
  const before = await edges();
  for (let stroke = 0; stroke < STROKES; stroke++) {
    // A wave that is 150 pixels long.
    const [x, y, turn] = [330 + 450 * random(), 160 + 380 * random(), 7 * random()];
    const place = (along: number, across = 12 * Math.sin(along / 20)): Place => [
      x + along * Math.cos(turn) - across * Math.sin(turn),
      y + along * Math.sin(turn) + across * Math.cos(turn),
    ];
    const time = await stopwatch(editor, "pointerup");
    await editor.drag(place(-75), ...Array.from({ length: 15 }, (_, i) => place(10 * i - 65)));
    times.push(await time());
  }
  const added = ((await edges()) - before) / STROKES;
  assert.ok(added > 1 && editor.faults.length === 0, editor.faults.join());
  await editor.keys("a");
  const whole = await stopwatch(editor, "keydown");
  await editor.keys("a");
  const at = (share: number) => times.toSorted((a, b) => a - b)[Math.ceil(share * STROKES) - 1] ?? NaN;
  const cells = [added, at(0.5), at(0.9), at(1)].map((figure) => figure.toFixed(1));
  console.log(
    `| ${rounding} | ${before} | ${cells.join(" | ")} | ${(at(0.5) / FRAME_MS).toFixed(2)} | ${(await whole()).toFixed(0)} |`,
  );
  await editor.page.context().close();
}
await browser.close();
