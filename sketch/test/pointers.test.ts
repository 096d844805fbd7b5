// Pan and zoom, touch and pen.

import assert from "node:assert/strict";

import { CLEAR, type Editor, type Place } from "./page";
import { CORAL, drawDisc, scene } from "./scene";

const TABLET = { viewport: { width: 1080, height: 810 }, hasTouch: true, deviceScaleFactor: 2 };

/** Each frame lists where the fingers are. They lift after the last. */
async function touch(editor: Editor, ...frames: Place[][]) {
  const session = await editor.page.context().newCDPSession(editor.page);
  for (const [i, frame] of frames.entries()) {
    const type = frame.length > (frames[i - 1]?.length ?? 0) ? "touchStart" : "touchMove";
    await session.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: frame.map((place, id) => ({ id, ...editor.onPage(place) })),
    });
  }
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

const zoom = (editor: Editor) => editor.page.locator("#zoom").innerText();

scene(
  "Space and the wheel pan, Control and the wheel zoom about the pointer, and a reload keeps the view",
  async (editor) => {
    await drawDisc(editor);
    await editor.page.keyboard.down("Space");
    await editor.drag([400, 300], [700, 300]);
    await editor.page.keyboard.up("Space");
    await editor.expect([1, 1, 1], [[700, 300], CORAL], [[400, 300], CLEAR]);
    await editor.page.keyboard.down("Control");
    for (let i = 0; i < 3; i++) await editor.page.mouse.wheel(0, -100);
    await editor.page.keyboard.up("Control");
    await editor.page.getByText("200%").waitFor();
    await editor.page.mouse.wheel(0, -100);
    await editor.hover([700, 310]);
    await editor.visit();
    await editor.expect([1, 1, 1], [[700, 590], CORAL], [[700, 190], CLEAR]);
    await editor.keys("1");
    assert.equal(await zoom(editor), "100%");
    await editor.keys("0");
    await editor.expect([1, 1, 1], [[550, 70], CORAL]);
  },
);

scene(
  "a finger draws and paints, and a second one turns its stroke into a pinch",
  async (editor) => {
    await editor.button("Ellipse").tap();
    await touch(editor, [[300, 200]], [[400, 300]], [[500, 400]]);
    await editor.button("Coral").tap();
    await touch(editor, [[400, 300]]);
    await editor.expect([1, 1, 1], [[400, 300], CORAL]);
    await editor.button("Line").tap();
    await touch(
      editor,
      [[300, 300]],
      [[350, 300]],
      [
        [350, 300],
        [450, 300],
      ],
      [
        [300, 300],
        [500, 300],
      ],
    );
    assert.equal(await zoom(editor), "200%");
    await editor.expect([1, 1, 1], [[210, 300], CORAL], [[190, 300], CLEAR]);
  },
  TABLET,
);

scene(
  "a pen draws while a hand rests on the glass",
  async (editor) => {
    const session = await editor.page.context().newCDPSession(editor.page);
    const pen = (type: "mousePressed" | "mouseMoved" | "mouseReleased", place: Place) =>
      session.send("Input.dispatchMouseEvent", {
        type,
        pointerType: "pen",
        button: "left",
        clickCount: 1,
        ...editor.onPage(place),
      });
    await editor.press("Line");
    await pen("mousePressed", [200, 200]);
    await pen("mouseMoved", [300, 200]);
    await touch(editor, [[400, 500]], [[480, 560]]);
    await pen("mouseMoved", [500, 200]);
    await pen("mouseReleased", [500, 200]);
    await editor.expect([2, 1, 0]);
    assert.notEqual(await editor.colourAt([490, 200]), CLEAR);
  },
  TABLET,
);
