// Opening, saving and exporting. The library reads and writes every format.

import type { Drawing, Layer } from "./drawing";
import { LayerWriter, openLayers, Picture, SvgFile, type Rounding } from "./library";
import { causeOf, dismiss, tell } from "./notice";
import { Sheet } from "./sheet";

/** Larger files would not fit the memory of WebAssembly. */
const MOST_BYTES = 200_000_000;

export function toJson(layers: readonly Layer[]): string {
  const writer = new LayerWriter();
  for (const { name, hidden, sheet } of layers) writer.add(name, hidden, sheet.map);
  return writer.finish();
}

export function fromJson(bytes: Uint8Array): Layer[] {
  return openLayers(bytes).map(({ name, hidden, map }): Layer => ({ name, hidden, sheet: new Sheet(map) }));
}

export function save(drawing: Drawing): void {
  download("drawing.json", "application/json", toJson(drawing.layers));
}

export function exportSvg(drawing: Drawing): void {
  const picture = new Picture();
  for (const { hidden, sheet } of drawing.layers) if (!hidden) picture.addPaintedMap(sheet.map);
  download("drawing.svg", "image/svg+xml", picture.finish());
}

/** The layers of all files that can be read. The user is told of the others, and of what was left out. */
export async function read(files: readonly File[], rounding: Rounding): Promise<{ file: string; layer: Layer }[]> {
  const [found, errors, warnings]: [{ file: string; layer: Layer }[], string[], string[]] = [[], [], []];
  for (const file of files) {
    try {
      const layers = await layersOf(file, rounding, (warning): number => warnings.push(`${file.name}: ${warning}`));
      for (const layer of layers) found.push({ file: file.name.replace(/\.\w+$/, ""), layer });
    } catch (error) {
      errors.push(`${file.name}: ${causeOf(error)}`);
    }
  }
  if (errors.length + warnings.length === 0) dismiss();
  else tell([...errors, ...warnings].join("\n"), errors.length > 0 ? "error" : "remark");
  return found;
}

async function layersOf(file: File, rounding: Rounding, warn: (warning: string) => void): Promise<Layer[]> {
  const isSaved = /\.json$/i.test(file.name);
  if (!isSaved && !/\.svgz?$/i.test(file.name)) throw new Error("only .svg, .svgz and saved .json maps can be opened");
  if (file.size > MOST_BYTES) throw new Error(`it has over ${MOST_BYTES} bytes`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (isSaved) return fromJson(bytes);
  const svg = new SvgFile(bytes);
  try {
    const sheet = new Sheet(svg.toMap({ rounding }));
    svg.warnings.forEach(warn);
    if (sheet.edges.size === 0) warn("it has no curves");
    return sheet.edges.size > 0 ? [{ name: "", hidden: false, sheet }] : [];
  } finally {
    svg.free();
  }
}

function download(name: string, type: string, text: string): void {
  const link = document.createElement("a");
  [link.href, link.download] = [URL.createObjectURL(new Blob([text], { type })), name];
  link.click();
  setTimeout((): void => URL.revokeObjectURL(link.href), 60_000);
}
