// From the first stroke to the files, and back.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { commandLine, scratch } from "./native";
import { CLEAR, Editor, type Place } from "./page";
import { BLUE, CORAL, drawDisc, drawFourLines, scene } from "./scene";

/** What the command line prints and writes for some steps on a saved map. */
function edited(saved: string, steps: string, output: string) {
  writeFileSync(scratch("saved.json"), saved);
  writeFileSync(scratch("steps.txt"), steps);
  const printed = commandLine("edit", scratch("steps.txt"), "--from", scratch("saved.json"), "-o", scratch(output));
  return { printed, written: readFileSync(scratch(output), "utf8") };
}

scene("four lines become a painted rectangle, which is saved, reloaded and exported", async (editor) => {
  const inside: Place = [450, 300];
  await editor.expect([0, 0, 0], [inside, CLEAR]);
  await drawFourLines(editor);
  await editor.expect([12, 12, 1], [inside, CLEAR]);
  await editor.press("Coral");
  await editor.click(inside);
  await editor.expect([12, 12, 1], [inside, CORAL], [[250, 300], CLEAR]);

  await editor.press("Eraser");
  const level = [200, 400].flatMap((y) => [250, 650].map((x): Place => [x, y]));
  const upright = [300, 600].flatMap((x) => [150, 450].map((y): Place => [x, y]));
  for (const overshoot of [...level, ...upright]) {
    assert.notEqual(await editor.colourAt(overshoot), CLEAR);
    await editor.click(overshoot);
    assert.deepEqual([await editor.colourAt(overshoot), await editor.colourAt(inside)], [CLEAR, CORAL]);
    assert.equal((await editor.counts())?.[2], 1);
  }
  await editor.expect([4, 4, 1]);
  await editor.keys("Control+z");
  await editor.expect([5, 5, 1], [inside, CORAL]);
  assert.notEqual(await editor.colourAt([600, 450]), CLEAR);
  await editor.keys("Control+Shift+z");
  await editor.expect([4, 4, 1], [[600, 450], CLEAR]);

  const saved = await editor.download("Save");
  await editor.visit();
  await editor.expect([4, 4, 1], [inside, CORAL], [[250, 200], CLEAR]);
  assert.equal(await editor.download("Save"), saved);
  const exported = await editor.download("Export SVG");
  assert.deepEqual(exported.match(/class="face" fill="[^"]*"/g), ['class="face" fill="#ef6351"']);
  assert.equal(exported.match(/class="edge"/g)?.length, 4);

  assert.deepEqual(edited(saved, "locate 450 300", "again.json"), {
    printed: "face area 60000 holes 0 paint #ef6351\n",
    written: saved,
  });
  assert.equal(edited(saved, "", "again.svg").written, exported);
  await editor.press("New");
  await editor.choose("blue.json", edited(saved, "paint 450 300 #4a90d9", "blue.json").written, "1 face");
  await editor.expect([4, 4, 1], [[550, 350], BLUE]);
});

scene("a stroke just before a reload is kept", async (editor) => {
  await drawDisc(editor);
  await editor.visit();
  await editor.expect([1, 1, 1], [[400, 300], CORAL]);
});

scene("a second tab says that its work is not kept, and leaves the first one's alone", async (editor) => {
  await drawDisc(editor);
  const second = await new Editor(await editor.page.context().newPage()).visit();
  assert.match(await second.page.getByRole("alert").innerText(), /another tab/);
  await second.press("New");
  await second.visit();
  await editor.visit();
  await editor.expect([1, 1, 1], [[400, 300], CORAL]);
});

scene("layers are stacked, hidden, renamed, saved and undone", async (editor) => {
  await drawDisc(editor);
  await editor.press("Add layer");
  await drawFourLines(editor);
  await editor.press("Blue");
  await editor.click([550, 300]);
  await editor.expect([12, 12, 1], [[400, 300], BLUE]);
  await editor.press("Send layer back");
  await editor.expect([12, 12, 1], [[400, 300], CORAL], [[550, 300], BLUE]);
  await editor.page.getByLabel("Layer name").last().click();
  await editor.page.getByLabel("Layer name").last().fill("<b>sea</b>");
  await editor.keys("Enter");
  await editor.button("Visible").first().click();
  await editor.expect([12, 12, 1], [[400, 300], BLUE]);

  const [saved, exported] = [await editor.download("Save"), await editor.download("Export SVG")];
  assert.deepEqual(
    [edited(saved, "", "again.json").written, edited(saved, "", "again.svg").written],
    [saved, exported],
  );
  assert.ok(exported.includes("#4a90d9") && !exported.includes("#ef6351"));
  await editor.press("Delete layer");
  await editor.expect([1, 1, 1], [[400, 300], CLEAR]);
  await editor.press("Undo");
  await editor.visit();
  await editor.expect([12, 12, 1], [[400, 300], BLUE]);
  assert.deepEqual(await editor.layerNames(), ["Layer 1", "<b>sea</b>"]);
});

const FLAG = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">
  <rect width="24" height="24" fill="#4a90d9"/> <circle cx="12" cy="12" r="5" fill="#ef6351"/> <text>words</text>
</svg>`;

scene(
  "an SVG takes the place of the untouched example, with its paint, and says what is left out",
  async (editor) => {
    assert.ok(((await editor.counts())?.[2] ?? 0) > 8);
    assert.match(await editor.page.locator("#hint").innerText(), /^Click a face/);
    await editor.choose("flag.svgz", gzipSync(FLAG), /flag\.svgz: .*text/);
    await editor.expect([2, 2, 2], [[550, 350], CORAL], [[550, 90], BLUE]);
    assert.deepEqual(await editor.layerNames(), ["Layer 1"]);
  },
  { example: true },
);

scene("a dropped file is laid over the work", async (editor) => {
  await drawDisc(editor);
  writeFileSync(scratch("flag.svg"), FLAG);
  const session = await editor.page.context().newCDPSession(editor.page);
  const data = { items: [], files: [scratch("flag.svg")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await session.send("Input.dispatchDragEvent", { type, data, ...editor.onPage([400, 300]) });
  }
  await editor.page.getByText("2 faces").waitFor();
  assert.deepEqual(await editor.layerNames(), ["flag", "Layer 1"]);
});

scene("a bad file shows the library's message as text, and loses nothing", async (editor) => {
  await drawDisc(editor);
  const saved = await editor.download("Save");
  const markup = "<img src=x onerror=alert(1)>";
  await editor.choose(`${markup}.json`, `{"format":"${markup}","version":1}`, "not a saved map");
  assert.equal(
    await editor.page.getByRole("alert").innerText(),
    `${markup}.json: this is not a saved map: its format is "${markup}"`,
  );
  assert.equal(await editor.page.locator("#notice img").count(), 0);
  await editor.choose("cut.json", saved.slice(0, 200), "cut.json: the saved map is damaged");
  await editor.choose("bad.svg", "<svg><path d='M0 0 L9 x'/></svg>", /bad\.svg: 1:\d+: /);
  await editor.choose("empty.svg", "<svg/>", "it has no curves");
  await editor.choose("photo.png", "PNG", "only .svg");
  assert.equal(await editor.download("Save"), saved);
  await editor.press("Undo");
  await editor.expect([1, 1, 1], [[400, 300], CLEAR]);
});

scene("a small icon hides no work, ends a renaming, and its undo brings the view back", async (editor) => {
  await editor.keys("-", "-", "-", "-");
  await drawDisc(editor);
  await editor.page.getByLabel("Layer name").click();
  await editor.page.getByLabel("Layer name").fill("disc");
  await editor.page
    .locator("#file")
    .setInputFiles({ name: "flag.svg", mimeType: "image/svg+xml", buffer: Buffer.from(FLAG) });
  await editor.page.getByText("2 faces").waitFor();
  assert.deepEqual(await editor.layerNames(), ["flag", "disc"]);
  assert.ok(parseFloat(await editor.page.locator("#zoom").innerText()) < 100);
  await editor.press("Undo");
  await editor.expect([1, 1, 1], [[310, 300], CORAL], [[290, 300], CLEAR]);
});

scene("a pen's unfinished curve survives a reload", async (editor) => {
  await editor.press("Bézier pen");
  await editor.click([200, 200], [400, 200], [400, 400]);
  await editor.visit();
  await editor.expect([2, 1, 0]);
});
