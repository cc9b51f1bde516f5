//! Routines as bytes, so that a program need only decode those that a file makes it run.

use super::{Plan, Routine};

impl Plan {
    /// The routines one after another, and the start and end of each.
    pub fn encode_routines(&self) -> (Vec<u8>, Vec<(u32, u32)>) {
        let mut bytes = Vec::new();
        let mut spans = Vec::new();
        for routine in &self.routines {
            let start = bytes.len() as u32;
            bytes = postcard::to_extend(routine, bytes).expect("a vector takes any routine");
            spans.push((start, bytes.len() as u32));
        }
        (bytes, spans)
    }
}

impl Routine {
    /// One routine of [`Plan::encode_routines`].
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }
}

/// Changes whenever the same schema could give other bytes, or the same bytes mean another plan.
pub const ENCODING: &str = env!("SOURCE_HASH");
