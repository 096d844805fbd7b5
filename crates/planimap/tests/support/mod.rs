//! Random drawings and the checks that they must pass. The property tests and `cargo xtask soak` share them.

pub(crate) mod checks;
pub(crate) mod drawing;
pub(crate) mod generate;
pub(crate) mod oracle;
