//! What the page says of the file's sender and of each part.

use serde::Serialize;
use stepwright_checks::Context;
use stepwright_product::info;

use super::pieces::{Pieces, Runs};
use crate::info::{file_facts, hex, name_of, part_facts, value_of};

/// How many IDs of one part are listed. A part may have one for each face.
const MOST_IDS: usize = 20;

#[derive(Serialize, Default)]
pub struct Contents {
    facts: Vec<(&'static str, String)>,
    parts: Vec<PartCard>,
}

#[derive(Serialize)]
struct PartCard {
    name: String,
    quantity: u64,
    facts: Vec<(String, String)>,
    colours: Vec<String>,
    pieces: Runs,
}

impl Contents {
    pub fn new(context: &Context<'_>, pieces: &Pieces<'_>) -> Self {
        let info = info::read(context);
        let cards = info.parts.iter().map(|part| {
            let facts = part_facts(part)
                .into_iter()
                .map(|(label, text)| (label.to_owned(), text));
            let mut facts: Vec<_> = facts.collect();
            facts.extend(part.attributes.iter().map(|it| (name_of(it), value_of(it))));
            facts.extend(
                part.ids
                    .iter()
                    .take(MOST_IDS)
                    .map(|it| ("id".to_owned(), it.id.clone())),
            );
            if part.ids.len() > MOST_IDS {
                let more = format!(
                    "and {} more, which `stepwright info` lists",
                    part.ids.len() - MOST_IDS
                );
                facts.push(("id".to_owned(), more));
            }
            PartCard {
                name: part.name.clone(),
                quantity: part.quantity,
                facts,
                colours: part.colours.iter().map(hex).collect(),
                pieces: pieces.named(part.defined_in.is_none().then_some(part.instance)),
            }
        });
        Self {
            facts: file_facts(&info),
            parts: cards.collect(),
        }
    }
}
