// The editor in a browser, used and read as a person would: by pointer, keys, labels and pixels.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { context } from "esbuild";
import { chromium, type Browser, type BrowserContextOptions, type Page } from "playwright-core";

import { setting } from "./native";

/** A place on the stage, in CSS pixels. In a new drawing these are the drawing's coordinates too. */
export type Place = readonly [x: number, y: number];

export const CLEAR = "#00000000";

const server = await context({});
const { port } = await server.serve({ servedir: "build/site", host: "127.0.0.1", port: 0 });
const SITE = `http://127.0.0.1:${port}/`;

/** The page is served until the browser closes. */
export async function launch() {
  const off = ["gpu", "quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);
  const browser = await chromium.launch({ executablePath: setting("CHROMIUM"), args: ["--no-first-run", ...off] });
  return browser.on("disconnected", () => void server.dispose());
}

export class Editor {
  /** What the page threw, complained of, or fetched from elsewhere. */
  readonly faults: string[] = [];
  private top = 0;

  constructor(readonly page: Page) {
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => this.faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && this.faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(SITE) || this.faults.push(request.url()));
    page.on("dialog", (dialog) => void (dialog.type() === "beforeunload" ? dialog.accept() : dialog.dismiss()));
  }

  static async open(browser: Browser, options: BrowserContextOptions = {}) {
    const profile = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    return new Editor(await profile.newPage()).visit();
  }

  async visit() {
    await this.page.goto(SITE);
    await this.page.locator("body:not([aria-busy])").waitFor();
    this.top = (await this.page.locator("#stage").boundingBox())?.y ?? assert.fail();
    return this;
  }

  onPage([x, y]: Place) {
    return { x, y: y + this.top };
  }

  button(name: string) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async press(...names: string[]) {
    for (const name of names) await this.button(name).click();
  }

  async keys(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async hover(place: Place) {
    const { x, y } = this.onPage(place);
    await this.page.mouse.move(x, y);
  }

  async drag(first: Place, ...others: Place[]) {
    await this.hover(first);
    await this.page.mouse.down();
    for (const place of others) await this.hover(place);
    await this.page.mouse.up();
  }

  async click(...places: Place[]) {
    for (const place of places) await this.drag(place);
  }

  /** Vertices, edges and faces, as the status line has them. */
  async counts() {
    return (await this.page.locator("#counts").innerText()).match(/\d+/g)?.map(Number);
  }

  colourAt(place: Place, canvas = "#artwork") {
    return this.page.locator(canvas).evaluate((own: HTMLCanvasElement, [x, y]) => {
      const pixel = own.getContext("2d")?.getImageData(x * devicePixelRatio, y * devicePixelRatio, 1, 1).data ?? [];
      return `#${[...pixel].map((value) => value.toString(16).padStart(2, "0")).join("")}`;
    }, place);
  }

  async expect(counts: number[], ...colours: [Place, string][]) {
    assert.deepEqual(await this.counts(), counts);
    for (const [place, colour] of colours) assert.equal(await this.colourAt(place), colour, `at ${place.join()}`);
  }

  async download(button: string) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    return readFileSync(await download.path(), "utf8");
  }

  /** Opens a file, and waits until the page shows a sign of it. */
  async choose(name: string, content: string | Buffer, sign: string | RegExp) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.press("Open")]);
    await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
    await this.page.getByText(sign).waitFor();
  }

  layerNames() {
    return this.page.getByLabel("Layer name").evaluateAll((all: HTMLInputElement[]) => all.map((one) => one.value));
  }
}

export function circle([x, y]: Place, radius: number, turns = 1): [Place, ...Place[]] {
  const at = (angle: number): Place => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  return [at(0), ...Array.from({ length: 40 }, (_, i) => at((turns * Math.PI * (i + 1)) / 20))];
}
