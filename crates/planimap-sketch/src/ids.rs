//! Ids as strings that say what kind of part they name.

use planimap::map::{CurveId, EdgeId, FaceId};
use wasm_bindgen::JsError;

use crate::values::Result;

pub(crate) trait Id: Copy + Ord {
    const KIND: &str;
    const TO_BITS: fn(Self) -> u64;
    const FROM_BITS: fn(u64) -> Self;

    fn text(self) -> String {
        format!("{}-{:x}", Self::KIND, Self::TO_BITS(self))
    }

    fn parse(text: &str) -> Result<Self> {
        let digits = text.split_once('-').filter(|(kind, _)| *kind == Self::KIND);
        let bits = digits.and_then(|(_, digits)| u64::from_str_radix(digits, 16).ok());
        bits.map(Self::FROM_BITS).ok_or_else(|| JsError::new(&format!("{text:?} is no {} id", Self::KIND)))
    }

    fn parse_all(texts: &[String]) -> Result<Vec<Self>> {
        texts.iter().map(|text| Self::parse(text)).collect()
    }
}

impl Id for EdgeId {
    const KIND: &str = "edge";
    const TO_BITS: fn(Self) -> u64 = Self::to_bits;
    const FROM_BITS: fn(u64) -> Self = Self::from_bits;
}

impl Id for FaceId {
    const KIND: &str = "face";
    const TO_BITS: fn(Self) -> u64 = Self::to_bits;
    const FROM_BITS: fn(u64) -> Self = Self::from_bits;
}

impl Id for CurveId {
    const KIND: &str = "curve";
    const TO_BITS: fn(Self) -> u64 = Self::to_bits;
    const FROM_BITS: fn(u64) -> Self = Self::from_bits;
}
