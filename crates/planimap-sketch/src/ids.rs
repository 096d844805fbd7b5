//! Ids as strings that say what kind of part they name.

use planimap::map::{CurveId, EdgeId, FaceId};
use slotmap::{Key, KeyData};
use wasm_bindgen::JsError;

use crate::values::Result;

pub(crate) trait Id: Key {
    const KIND: &str;

    fn text(self) -> String {
        format!("{}-{:x}", Self::KIND, self.data().as_ffi())
    }

    fn parse(text: &str) -> Result<Self> {
        let digits = text.split_once('-').filter(|(kind, _)| *kind == Self::KIND);
        let bits = digits.and_then(|(_, digits)| u64::from_str_radix(digits, 16).ok());
        Ok(KeyData::from_ffi(bits.ok_or_else(|| JsError::new(&format!("{text:?} is no {} id", Self::KIND)))?).into())
    }

    fn parse_all(texts: &[String]) -> Result<Vec<Self>> {
        texts.iter().map(|text| Self::parse(text)).collect()
    }
}

impl Id for EdgeId {
    const KIND: &str = "edge";
}

impl Id for FaceId {
    const KIND: &str = "face";
}

impl Id for CurveId {
    const KIND: &str = "curve";
}
