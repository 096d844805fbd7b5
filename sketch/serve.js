// Serves the built page to this machine alone, on the port that is its argument.

import console from "node:console";
import process from "node:process";

import { context } from "esbuild";

const port = Number(process.argv[2]);
try {
  const server = await (await context({})).serve({ servedir: "build/site", host: "127.0.0.1", port });
  console.log(`The editor is at http://127.0.0.1:${server.port}/ until you press Ctrl+C`);
} catch (error) {
  console.error(`Cannot serve on port ${port}: ${error.message}. Pick another with --port.`);
  process.exit(1);
}
