// Each tool, with a mouse.

import assert from "node:assert/strict";

import { circle, CLEAR, type Editor } from "./page";
import { BLUE, CORAL, drawDisc, drawFourLines, scene } from "./scene";

/** The number of control points of each segment of each source curve. */
async function degrees(editor: Editor) {
  const { curves } = JSON.parse(await editor.download("Save")) as { curves: { segments: unknown[][] }[] };
  return curves.map((curve) => curve.segments.map((segment) => segment.length));
}

scene("the pencil fits a few curves, and closes a loop that ends near its start", async (editor) => {
  await editor.press("Pencil");
  await editor.drag(...circle([400, 300], 100, 0.99));
  await editor.expect([1, 1, 1]);
  const [loop = []] = await degrees(editor);
  assert.ok(loop.length <= 6 && loop.includes(3), loop.join());
  await editor.click([700, 300]);
  await editor.expect([1, 1, 1]);
});

scene("the pen makes corners and curves, steps back, and ends on a point or with Enter", async (editor) => {
  await editor.press("Bézier pen");
  await editor.click([200, 200], [400, 200], [700, 600]);
  await editor.keys("Backspace");
  await editor.drag([400, 400], [340, 450]);
  await editor.expect([0, 0, 0]);
  await editor.click([202, 201]);
  await editor.expect([1, 1, 1]);
  await editor.click([600, 200], [700, 300], [700, 300], [600, 400], [700, 500]);
  await editor.keys("Enter");
  assert.deepEqual(await degrees(editor), [[1, 3, 3], [1], [1]]);
});

scene("ends snap to vertices unless Alt is held, and Shift keeps a line level", async (editor) => {
  await editor.keys("l");
  await editor.drag([200, 200], [400, 200]);
  await editor.drag([404, 204], [300, 400]);
  await editor.drag([297, 404], [196, 204]);
  await editor.expect([3, 3, 1]);
  await editor.page.keyboard.down("Alt");
  await editor.drag([405, 197], [500, 100]);
  await editor.page.keyboard.up("Alt");
  await editor.expect([5, 4, 1]);
  await editor.page.keyboard.down("Shift");
  await editor.drag([200, 500], [500, 540]);
  assert.notEqual(await editor.colourAt([490, 500]), CLEAR);
});

scene("the face or edge under the pointer lights up", async (editor) => {
  await drawFourLines(editor);
  const lit = async () =>
    [await editor.colourAt([450, 300], "#marks"), await editor.colourAt([250, 200], "#marks")].map(
      (colour) => colour !== CLEAR,
    );
  await editor.press("Paint bucket");
  await editor.hover([400, 250]);
  assert.deepEqual(await lit(), [true, false]);
  await editor.press("Eraser");
  await editor.hover([270, 204]);
  assert.deepEqual(await lit(), [false, true]);
  await editor.hover([270, 230]);
  assert.deepEqual(await lit(), [false, false]);
});

scene("the eraser takes all that a drag crosses, as one step, and Escape drops a drag", async (editor) => {
  await drawFourLines(editor);
  await editor.press("Eraser");
  await editor.drag([250, 150], [250, 450], [650, 450]);
  await editor.expect([8, 8, 1], [[230, 400], CLEAR], [[600, 470], CLEAR]);
  await editor.press("Undo");
  await editor.page.mouse.move(450, 100);
  await editor.page.mouse.down();
  await editor.hover([450, 500]);
  await editor.keys("Escape");
  await editor.page.mouse.up();
  await editor.expect([12, 12, 1]);
});

scene("the bucket closes gaps up to its setting, and only those around its face", async (editor) => {
  await editor.press("Pencil");
  for (const x of [300, 600]) await editor.drag(...circle([x, 300], 100, 0.97));
  await editor.press("Coral");
  await editor.click([300, 300]);
  await editor.expect([4, 2, 0], [[300, 300], CLEAR]);
  assert.match(await editor.page.getByRole("alert").innerText(), /Nothing on this layer encloses/);
  await editor.page.getByLabel("Close gaps").fill("25");
  await editor.click([300, 300]);
  await editor.expect([4, 3, 1], [[300, 300], CORAL], [[600, 300], CLEAR]);
  await editor.press("No paint");
  await editor.click([300, 300]);
  await editor.expect([4, 3, 1], [[300, 300], CLEAR]);
  await editor.press("Undo", "Undo");
  await editor.expect([4, 2, 0]);
});

scene("the shape builder merges the faces dragged over, and clean takes the loose ends", async (editor) => {
  await drawFourLines(editor);
  for (const x of [450, 500, 550]) await editor.drag([x, 170], [x, 430]);
  await editor.press("Coral");
  await editor.click([350, 300]);
  await editor.press("Shape builder");
  await editor.drag([350, 300], [520, 300]);
  await editor.expect([24, 25, 2], [[520, 300], CORAL], [[570, 300], CLEAR]);
  await editor.press("Clean loose ends");
  await editor.click([150, 300]);
  await editor.expect([6, 7, 2], [[520, 300], CORAL], [[250, 200], CLEAR]);
});

scene("the cookie-cutter keeps what is inside a loop", async (editor) => {
  await drawDisc(editor);
  await editor.press("Cookie-cutter");
  await editor.drag(...circle([500, 300], 80, 0.95));
  await editor.expect([2, 3, 2], [[460, 300], CORAL], [[350, 300], CLEAR], [[550, 300], CLEAR]);
});

scene("paint follows a curve that is moved, whatever it passes on the way", async (editor) => {
  await drawDisc(editor);
  await editor.press("Ellipse");
  await editor.drag([550, 450], [650, 550]);
  await editor.press("Blue");
  await editor.click([600, 500]);
  await editor.press("Move a curve");
  await editor.drag([300, 300], [450, 450], [500, 500], [700, 200]);
  await editor.expect([2, 2, 2], [[800, 200], CORAL], [[400, 300], CLEAR], [[600, 500], BLUE]);
  await editor.press("Undo");
  await editor.expect([2, 2, 2], [[800, 200], CLEAR], [[400, 300], CORAL], [[600, 500], BLUE]);
});

scene("the other rounding keeps the paint and the erasures, and points can be shown", async (editor) => {
  await drawDisc(editor);
  await editor.press("Line");
  await editor.drag([250, 250], [550, 280]);
  await editor.press("Eraser");
  await editor.click([260, 251]);
  const isCurved = async () => /C\d/.test(await editor.download("Export SVG"));
  await editor.press("Polyline rounding: curves become lines");
  await editor.expect([3, 4, 2], [[400, 350], CORAL], [[260, 251], CLEAR]);
  assert.equal(await isCurved(), false);
  await editor.press("Undo");
  assert.equal(await isCurved(), true);
  await editor.keys("a");
  await editor.expect([3, 4, 2], [[550, 280], "#2563ebff"], [[455, 400], "#ffffffff"]);
});

scene(
  "redrawing what changed gives the picture that drawing everything does",
  async (editor) => {
    await editor.press("Pencil");
    await editor.drag(...circle([500, 350], 150, 0.8));
    await editor.press("Eraser");
    await editor.drag([300, 200], [700, 420]);
    await editor.press("Move a curve");
    await editor.drag([350, 350], [420, 300]);
    await editor.press("Undo", "Undo", "Redo");
    const strayed = await editor.page.locator("#artwork").evaluate(async (canvas: HTMLCanvasElement) => {
      const alphas = () => canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
      const before = alphas();
      for (const key of "aa") dispatchEvent(new KeyboardEvent("keydown", { key }));
      await Promise.resolve();
      // Colours are compared by their weight, and smoothing may differ a little where a path is clipped.
      const weighed = (all: typeof before, i: number) => ((all[i] ?? 0) * (all[i | 3] ?? 0)) / 255;
      const after = alphas();
      return [...after.keys()].filter((i) => Math.abs(weighed(after, i) - weighed(before, i)) > 80).length;
    });
    assert.equal(strayed, 0);
  },
  { example: true, deviceScaleFactor: 1.5 },
);

scene(
  "a slip with the cutter or with clean costs nothing, and Space pans after a click on a colour",
  async (editor) => {
    await drawDisc(editor);
    await editor.press("Undo", "Cookie-cutter");
    await editor.drag([200, 200], [400, 301], [600, 400]);
    await editor.press("Clean loose ends");
    await editor.click([700, 500]);
    await editor.press("Redo", "Blue");
    await editor.page.keyboard.down("Space");
    await editor.drag([350, 300], [450, 300]);
    await editor.expect([1, 1, 1], [[590, 300], CORAL]);
  },
);
