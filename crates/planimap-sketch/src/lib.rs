//! [`planimap`] for web pages. `docs/web.md` is its manual, and `types.d.ts` declares the values that go in and out.
//!
//! Curves are SVG path data, which a canvas takes as it is. A failure is thrown with the library's message.

// What is exported goes to JavaScript, and not to Rust.
#![allow(unreachable_pub)]

mod booleans;
mod edits;
mod files;
mod ids;
mod map;
mod options;
mod report;
mod strokes;
mod values;

#[wasm_bindgen::prelude::wasm_bindgen(typescript_custom_section)]
const TYPES: &str = include_str!("types.d.ts");
