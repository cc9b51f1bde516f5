//! Names for findings that do not depend on `#` numbers, lines or the order of instances.
//!
//! Baselines store these, so any change to how they are computed needs a new baseline format.

use rustc_hash::FxHashMap;
use stepwright_model::{Finding, Index, Param, ParamView, Store};

/// How many references are followed. More would tell more instances apart, but would turn an
/// accepted finding into a new one whenever something far from it changed.
const DEPTH: u8 = 3;

pub struct Fingerprints<'s> {
    store: Option<&'s Store>,
    known: FxHashMap<(Index, u8), u64>,
}

impl<'s> Fingerprints<'s> {
    pub fn new(store: Option<&'s Store>) -> Self {
        Self {
            store,
            known: FxHashMap::default(),
        }
    }

    /// By the content of its instance; by its message if there is no content to go by.
    pub fn of(&mut self, finding: &Finding) -> u64 {
        self.at(finding, finding.instance)
    }

    /// As [`of`](Self::of), for one offender of a global rule.
    pub fn at(&mut self, finding: &Finding, instance: Option<u64>) -> u64 {
        let hash = Hash::START.text(&finding.code);
        let place = self.store.zip(instance).and_then(|(store, id)| {
            let index = store.find(id).filter(|&index| !store.is_damaged(index))?;
            Some((store, index))
        });
        match place {
            Some((store, index)) => hash.number(self.instance(store, index, DEPTH)).0,
            None => hash.text(&without_places(&finding.message)).0,
        }
    }

    fn instance(&mut self, store: &Store, index: Index, depth: u8) -> u64 {
        if let Some(&known) = self.known.get(&(index, depth)) {
            return known;
        }
        let mut hash = Hash::START;
        for &(keyword, _) in store.parts(store.shape(index)) {
            hash = hash.text(store.keyword(keyword));
        }
        for &param in store.params(index) {
            hash = hash.number(self.param(store, param, depth));
        }
        self.known.insert((index, depth), hash.0);
        hash.0
    }

    fn param(&mut self, store: &Store, param: Param, depth: u8) -> u64 {
        let kind = |name| Hash::START.text(name);
        let hash = match store.view(param) {
            ParamView::Unset => kind("$"),
            ParamView::Derived => kind("*"),
            ParamView::Integer(value) => kind("i").number(value as u64),
            ParamView::Real(value) => kind("r").number((value + 0.0).to_bits()),
            ParamView::String | ParamView::Binary => kind("s").text(store.text(param)),
            ParamView::Enumeration(keyword) => kind("e").text(store.keyword(keyword)),
            ParamView::Reference(target) if depth > 0 => {
                kind("#").number(self.instance(store, target, depth - 1))
            }
            ParamView::Typed(keyword, value) => {
                kind(store.keyword(keyword)).number(self.param(store, value, depth))
            }
            ParamView::List => {
                // Writers sort sets by `#` number, so the order of references does not count.
                let (mut ordered, mut references) = (kind("("), 0_u64);
                for &member in store.list(param) {
                    let hash = self.param(store, member, depth);
                    match store.view(member) {
                        ParamView::Reference(_) => references = references.wrapping_add(hash),
                        _ => ordered = ordered.number(hash),
                    }
                }
                ordered.number(references)
            }
            _ => kind("#"),
        };
        hash.0
    }
}

/// A message with its `#` numbers, lines and columns left out.
pub fn without_places(message: &str) -> String {
    let mut kept = String::with_capacity(message.len());
    for c in message.chars() {
        let after_marker = || ["#", "line ", "column "].iter().any(|m| kept.ends_with(m));
        if !(c.is_ascii_digit() && after_marker()) {
            kept.push(c);
        }
    }
    kept
}

/// A hash that is the same on every platform and in every release.
#[derive(Clone, Copy)]
pub struct Hash(pub u64);

impl Hash {
    pub const START: Self = Self(0x9e37_79b9_7f4a_7c15);

    pub fn number(self, value: u64) -> Self {
        // The finaliser of SplitMix64.
        let mut mixed = (self.0.rotate_left(23) ^ value).wrapping_add(Self::START.0);
        mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(mixed ^ (mixed >> 31))
    }

    pub fn text(self, text: &str) -> Self {
        let start = self.number(text.len() as u64);
        text.as_bytes().chunks(8).fold(start, |hash, chunk| {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            hash.number(u64::from_le_bytes(word))
        })
    }
}
