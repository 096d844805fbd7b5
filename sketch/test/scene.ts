// Tests that each get a fresh editor, and fail on anything that the page throws or fetches.

import assert from "node:assert/strict";
import { after, test } from "node:test";

import type { BrowserContextOptions } from "playwright-core";

import { Editor, launch } from "./page";

export const [CORAL, BLUE] = ["#ef6351ff", "#4a90d9ff"];

const browser = await launch();
after(() => browser.close());

/** It begins with a new drawing, unless it asks for the example. */
export function scene(
  name: string,
  run: (editor: Editor) => Promise<void>,
  { example = false, ...options }: BrowserContextOptions & { example?: boolean } = {},
) {
  void test(name, async () => {
    const editor = await Editor.open(browser, options);
    try {
      if (!example) await editor.press("New");
      await run(editor);
      assert.deepEqual(editor.faults, []);
    } finally {
      await editor.page.context().close();
    }
  });
}

/** Four lines that cross around the rectangle from 300, 200 to 600, 400. */
export async function drawFourLines(editor: Editor) {
  await editor.press("Line");
  for (const y of [200, 400]) await editor.drag([220, y], [450, y + 30], [680, y]);
  for (const x of [300, 600]) await editor.drag([x, 120], [x, 480]);
}

/** An ellipse in coral, around 400, 300 and 200 across. */
export async function drawDisc(editor: Editor) {
  await editor.press("Ellipse");
  await editor.drag([300, 200], [500, 400]);
  await editor.press("Coral");
  await editor.click([400, 300]);
}
