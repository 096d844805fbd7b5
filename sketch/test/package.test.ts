// The package as a web page would use it.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { commandLine, scratch, scribbles } from "./native";
import * as planimap from "./package";
import { LayerWriter, openLayers, Picture, PlanarMap, SvgFile, type Change, type FaceId } from "./package";

const bytes = (text: string) => new TextEncoder().encode(text);
const SQUARE = "M0 0H10V10H0Z";
const whole = { grid: 1 };

function toJson(map: PlanarMap) {
  const writer = new LayerWriter();
  writer.add("", false, map);
  return writer.finish();
}

await test("the example in the manual prints what it says", async () => {
  const code = /```js\n(.*?)```/s.exec(readFileSync("../docs/web.md", "utf8"))?.[1] ?? "";
  const script = code
    .replace('"planimap"', JSON.stringify(new URL("../../pkg/planimap.js", import.meta.url).href))
    .replace("init()", 'init({ module_or_path: (await import("node:fs")).readFileSync("pkg/planimap_bg.wasm") })')
    .replaceAll("console.log", "printed.push");
  const url = `data:text/javascript,${encodeURIComponent(`export const printed = [];\n${script}`)}`;
  const { printed } = (await import(url)) as { printed: unknown[] };
  assert.deepEqual(
    printed.map(String),
    [...code.matchAll(/console\.log.* \/\/ (.*)/g)].map((match) => match[1]),
  );
  assert.ok(printed.length > 0);
});

await test("offsets and strokes take their joins and caps", () => {
  assert.equal(planimap.offset([SQUARE], 2, { grid: 1, join: "miter" }), "M-2 12L-2 -2L12 -2L12 12Z");
  assert.equal(planimap.offset([SQUARE], -6), "");
  assert.match(planimap.offset([SQUARE], 2), /C/);
  assert.equal(planimap.stroke(["M0 0H10"], 4, { grid: 1, cap: "square" }), "M12 2L-2 2L-2 -2L12 -2Z");
});

await test("a shape's fill rule goes before that of the options", () => {
  const twice = SQUARE + SQUARE;
  assert.equal(planimap.union([twice], { fillRule: "evenodd" }), "");
  assert.notEqual(planimap.union([{ path: twice, fillRule: "nonzero" }], { fillRule: "evenodd" }), "");
});

await test("curves are made from what a pointer does", () => {
  const arc = Array.from({ length: 200 }, (_, i) => ({ x: 99 * Math.cos(i / 99), y: 99 * Math.sin(i / 99) }));
  assert.match(planimap.fitCurve(arc, 2), /^M99 0(C[^CL]*){1,2}$/);
  assert.match(planimap.ellipse({ x: 8, y: 0 }, { x: 0, y: 4 }), /^M8 2C.* 4 4C.* 0 2C.* 4 0C.* 8 2Z$/);
  const [a, b, c] = [
    { x: 0, y: 0 },
    { x: 9, y: 1 },
    { x: 9, y: 9 },
  ];
  assert.equal(
    planimap.penCurve([{ point: a }, { point: b }, { point: c, handle: { x: 7, y: 9 } }]),
    "M0 0L9 1C9 1 11 9 9 9",
  );
  assert.deepEqual(
    [planimap.constrain(a, b, 8), planimap.constrain(a, b, 4)],
    [
      { x: 9, y: 0 },
      { x: 5, y: 5 },
    ],
  );
});

await test("bad input throws the cause, and leaves the map as it was", () => {
  const map = new PlanarMap(whole, [SQUARE]);
  const [before, edge] = [toJson(map), map.nearestEdge({ x: 0, y: 5 }, 1) ?? assert.fail()];
  const refusals: [() => unknown, RegExp][] = [
    [() => map.insert("M0 0L1 x"), /cannot read the path/],
    [() => map.insert("M0 0L1e300 0"), /steps/],
    [() => map.paint(edge as FaceId, "red"), /"edge-\w+" is no face id/],
    [() => map.eraseEdges([edge, "edge-7700000077"]), /removed|no longer|not in/],
    [() => map.faceAt(JSON.parse('{"x":1}') as planimap.Point), /cannot read `at`: missing field `y`/],
    [() => map.withRounding("cubic" as planimap.Rounding), /"cubic" is no rounding/],
    [() => planimap.union([SQUARE, "M0 0L"]), /input 1: cannot read the path/],
    [() => planimap.union([SQUARE], { grid: -1 }), /step|grid/],
    [() => planimap.offset([SQUARE], NaN), /radius/],
    [() => planimap.fitCurve([{ x: NaN, y: 0 }], 1), /finite/],
    [() => new SvgFile(bytes(`<svg>${"<g>".repeat(100_000)}`)), /nested more than/],
    [() => openLayers(bytes(before.replace('"step":1.0', '"step":2.0'))), /checksum/],
    [() => new LayerWriter().finish(), /no layer/],
  ];
  for (const [refused, cause] of refusals) assert.throws(refused, cause);
  assert.equal(toJson(map), before);
});

await test("the deepest SVG that is let in fits the stack", () => {
  const nested = `<svg>${"<g>".repeat(197)}<path d="${SQUARE}"/>${"</g>".repeat(197)}</svg>`;
  assert.equal(new SvgFile(bytes(nested)).toMap().counts.faces, 1);
});

await test("a renderer that follows the reports has what the map has", () => {
  const [map, seen] = [new PlanarMap({ grid: 0.1 }), new Map<string, unknown>()];
  const entries = ({ edges, faces, curves }: Change) =>
    [...edges, ...faces, ...curves.map((id) => ({ id }))].map((part): [string, unknown] => [
      part.id,
      // A ring may begin at another of its vertices.
      "paint" in part ? [part.paint?.colour, part.paint?.box] : part,
    ]);
  const follow = (change: Change | undefined) => {
    assert.ok(change);
    for (const id of [...change.removedEdges, ...change.removedFaces, ...change.removedCurves])
      assert.ok(seen.delete(id));
    for (const [id, part] of entries(change)) seen.set(id, part);
    assert.deepEqual(seen, new Map(entries(map.contents())));
  };
  for (const [i, curve] of scribbles(25, 200, 200).entries()) {
    follow(map.insert(curve));
    const at = { x: 100 + 2 * i, y: 100 };
    const [face, edge] = [map.faceAt(at), map.nearestEdge(at, Infinity) ?? assert.fail()];
    if (face) follow(map.paint(face, `colour ${i}`));
    if (i % 4 === 2) follow(map.transformCurve(map.curvesOf(edge)[0] ?? assert.fail(), [1, 0, 0, 1, 7, 3]));
    if (i % 4 === 3) follow(map.eraseEdges([edge]));
  }
  follow(map.cut(planimap.ellipse({ x: 50, y: 50 }, { x: 200, y: 200 })));
  map.validate();
  for (let change = map.undo(); change; change = map.undo()) follow(change);
  assert.equal(seen.size, 0);
});

// The golden files are small, and take none of the short cuts for large drawings.
for (const rounding of ["bezier", "polyline"] as const) {
  for (const grid of [1, rounding === "bezier" ? 1e-6 : 0.05]) {
    await test(`a large ${rounding} map on a grid of ${grid} has the bytes of the command line's`, () => {
      const svg = `<svg>${scribbles(1500, 1200, 900)
        .map((data) => `<path d="${data}"/>`)
        .join("")}</svg>`;
      writeFileSync(scratch("large.svg"), svg);
      commandLine(
        "map",
        scratch("large.svg"),
        "--grid",
        String(grid),
        "--rounding",
        rounding,
        "-o",
        scratch("map.svg"),
      );
      const file = new SvgFile(bytes(svg));
      const picture = Picture.over(file);
      picture.addMap(new PlanarMap({ grid, rounding }, file.shapes(1)));
      assert.ok(picture.finish() === readFileSync(scratch("map.svg"), "utf8"));
    });
  }
}
