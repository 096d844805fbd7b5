//! Saved maps whose data is colours, as `planimap edit` reads and writes them.

use planimap::PlanarMap;
use planimap::map::OpenError;

/// Opens the bytes of a saved map, in UTF-8 or UTF-16. To save one, give [`PlanarMap::to_json`] to
/// [`write_atomically`](crate::write_atomically).
pub fn open(bytes: &[u8]) -> Result<PlanarMap<String>, OpenError> {
    PlanarMap::from_json(
        &crate::text::decode(bytes).map_err(|_| OpenError::NotAMap("it is not UTF-8 or UTF-16 text".into()))?,
    )
}
