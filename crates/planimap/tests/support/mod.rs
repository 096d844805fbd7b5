//! Random drawings and the checks that they must pass. The property tests and `cargo xtask soak` share them.

#[allow(dead_code, reason = "not every test binary uses it")]
pub(crate) mod bundles;
pub(crate) mod checks;
pub(crate) mod drawing;
pub(crate) mod generate;
pub(crate) mod oracle;
