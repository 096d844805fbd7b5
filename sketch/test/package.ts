// The JavaScript package as Node loads it, and the project's fixtures.

import { readFileSync } from "node:fs";

import { initSync } from "../pkg/planimap.js";

export * from "../pkg/planimap.js";

initSync({ module: readFileSync("pkg/planimap_bg.wasm") });

export const fixture = (name: string) => readFileSync(`../fixtures/${name}`);
