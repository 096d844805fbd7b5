// What the tests need outside the browser: the command line, scratch files and drawings.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const folder = mkdtempSync(join(tmpdir(), "planimap-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export const scratch = (name: string) => join(folder, name);

export function setting(name: string) {
  return process.env[name] ?? assert.fail(`${name} is not set: run \`cargo xtask sketch --test\``);
}

export function commandLine(...words: string[]) {
  return execFileSync(setting("PLANIMAP"), words, { encoding: "utf8" });
}

/** Seeded numbers from 0 to 1. */
export function randomness(seed: number) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Path data of cubics that are each about a hundred units long, strewn over a box. */
export function scribbles(count: number, width: number, height: number) {
  const random = randomness(20261);
  return Array.from({ length: count }, () => {
    const handles = Array.from({ length: 6 }, () => (160 * random() - 80).toFixed(2));
    return `M${(width * random()).toFixed(2)} ${(height * random()).toFixed(2)}c${handles.join(" ")}`;
  });
}
