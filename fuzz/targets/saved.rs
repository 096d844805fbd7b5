//! Saved maps, with their checksums put right: one that opens can be edited, and saved again.

#![no_main]

use planimap::kurbo::{Line, Shape};
use planimap::validate;
use planimap_formats::saved;
use planimap_fuzz::allowed;
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(bytes);
});

fn run(bytes: &[u8]) -> Option<()> {
    _ = saved::open(bytes);
    let mut file: Value = serde_json::from_slice(bytes).ok()?;
    sign(&mut file);
    let mut layers = saved::open(file.to_string().as_bytes()).ok()?;
    let map = &mut layers[0].map;
    let ends: Vec<_> = map.vertices().map(|vertex| vertex.point()).collect();
    allowed(map.insert(Line::new(*ends.first()?, ends[ends.len() / 2]).to_path(1.0)))?;
    allowed(map.erase_edge(map.edges().last()?.id()))?;
    validate::map(map).unwrap();
    saved::open(saved::to_json(&layers).unwrap().as_bytes()).unwrap();
    Some(())
}

/// As `docs/saved-map.md` lays it down.
fn sign(file: &mut Value) {
    let layers = file.get_mut("layers").and_then(Value::as_array_mut).into_iter().flatten();
    layers.filter_map(|layer| layer.get_mut("map")).for_each(sign);
    if file.get("checksum").is_some() {
        file["checksum"] = "".into();
        let fold = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        file["checksum"] = format!("{:016x}", spelling(file).into_iter().fold(0xcbf2_9ce4_8422_2325, fold)).into();
    }
}

fn spelling(value: &Value) -> Vec<u8> {
    match value {
        Value::Null | Value::Bool(_) => value.to_string().as_bytes()[..1].into(),
        Value::Number(number) => {
            let nearest = number.as_f64().unwrap_or_default();
            let exact = number.as_i128().filter(|&whole| whole != nearest as i128);
            nearest.to_le_bytes().into_iter().chain(exact.into_iter().flat_map(i128::to_le_bytes)).collect()
        }
        Value::String(text) => [text.as_bytes(), &[0xff]].concat(),
        Value::Array(items) => items.iter().flat_map(spelling).chain(*b"]").collect(),
        Value::Object(members) => {
            let mut members: Vec<_> = members.iter().collect();
            members.sort_by_key(|member| member.0);
            let member = |(name, value): (&String, &Value)| [spelling(&name.as_str().into()), spelling(value)].concat();
            members.into_iter().flat_map(member).chain(*b"}").collect()
        }
    }
}
