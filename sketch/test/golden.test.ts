// Every golden file, made again by the package that the page loads. The jobs are those of xtask/src/golden.rs.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";

import * as planimap from "./package";
import { fixture, Picture, PlanarMap, SvgFile, type Rounding } from "./package";

const cases = readdirSync("../fixtures/cases");

function output(name: string, job: string, rounding: Rounding) {
  const isCase = cases.includes(`${name}.svg`);
  const options = { grid: isCase ? 1 : 0.1, rounding };
  if (job === "edit") {
    const [map, picture] = [new PlanarMap(options), new Picture()];
    map.runSteps(fixture(`edits/${name}.txt`));
    picture.addPaintedMap(map);
    return picture.finish();
  }
  const file = new SvgFile(fixture(`${isCase ? "cases" : "drawings"}/${name}.svg`));
  const [shapes, picture] = [file.shapes(options.grid / 10), Picture.over(file)];
  const filled = shapes.filter((shape) => shape.fill !== undefined);
  const add = (path: string, paintedAs = 0) => picture.addArea(path, filled[paintedAs]?.fill ?? "");
  const jobs: Record<string, () => void> = {
    union: () => add(planimap.union(filled, options)),
    intersect: () => add(planimap.intersect(filled.slice(0, 2), options)),
    subtract: () => add(planimap.subtract(filled, options)),
    xor: () => add(planimap.xor(filled, options)),
    "remove-overlaps": () => filled.forEach((shape, i) => add(planimap.removeOverlaps(shape, options), i)),
    divide: () => planimap.divide(filled, options).forEach((piece) => add(piece.path, piece.operands.at(-1))),
    clip: () => picture.addCurves(planimap.clip(shapes.slice(1), filled[0] ?? "", options), "black"),
    map: () => picture.addMap(new PlanarMap(options, shapes)),
  };
  (jobs[job] ?? assert.fail(`no job is named ${job}`))();
  return picture.finish();
}

for (const rounding of ["bezier", "polyline"] as const) {
  await test(`the ${rounding} golden files have the same bytes in WebAssembly`, () => {
    const files = readdirSync(`../fixtures/golden/${rounding}`);
    assert.ok(files.length > cases.length);
    for (const file of files) {
      const [, name = "", job = ""] = /^(.*)\.([a-z-]+)\.svg$/.exec(file) ?? [];
      assert.equal(output(name, job, rounding), fixture(`golden/${rounding}/${file}`).toString(), file);
    }
  });
}
