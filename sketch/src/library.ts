// The WebAssembly package, which does all the geometry.

export * from "../pkg/planimap.js";
export { default as load } from "../pkg/planimap.js";
