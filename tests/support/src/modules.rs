//! Splits a long form into a tree of short forms that mean the same.
//!
//! It works on the text alone and shares no code with the linker, which it is there to test. The
//! main schema leaves out what a linker must find by itself: supertypes, called functions, SELECTs
//! and global rules. One module adds declarations that a linker must leave out.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

/// The entity that is in the tree, and must not be in its long form.
pub const STRAY: &str = "stray_subtype";

/// The path of the main schema in the tree.
pub const MAIN: &str = "main/mim.exp";

struct Declaration<'t> {
    /// In lower case, as the name is.
    keyword: String,
    name: String,
    /// Words and other characters, with the blanks and remarks between them.
    pieces: &'t [&'t str],
    module: usize,
}

impl Declaration<'_> {
    /// Its lower-case tokens, without blanks and remarks.
    fn tokens(&self) -> Vec<String> {
        let tokens = self.pieces.iter().filter(|piece| is_token(piece));
        tokens.map(|token| token.to_ascii_lowercase()).collect()
    }

    fn clause(&self) -> &'static str {
        match &*self.keyword {
            "entity" | "type" => "USE",
            _ => "REFERENCE",
        }
    }
}

/// The files of a tree with `count` modules beside the main schema, each by its relative path.
pub fn split(long_form: &str, count: usize, seed: u64) -> Vec<(String, String)> {
    let mut random = Rng::with_seed(seed);
    let pieces = pieces(long_form);
    let (main, mut declarations) = declarations(&pieces);
    (declarations.iter_mut()).for_each(|it| it.module = random.usize(..count));
    let tree = Tree {
        main: &main,
        by_name: (declarations.iter().filter(|it| is_interfaceable(it)))
            .map(|it| (&*it.name, it))
            .collect(),
    };
    let mut modules: Vec<Vec<&Declaration>> = vec![Vec::new(); count];
    (declarations.iter()).for_each(|it| modules[it.module].push(it));
    let mut files = vec![
        (MAIN.to_owned(), tree.main_schema(&declarations)),
        ("strays.exp".to_owned(), tree.strays(count)),
    ];
    for (number, own) in modules.iter().enumerate() {
        let path = format!("modules/{}/m{number}/mim.exp", number % 7);
        files.push((path, tree.module(number, own, &mut random)));
    }
    files
}

struct Tree<'d> {
    main: &'d str,
    by_name: BTreeMap<&'d str, &'d Declaration<'d>>,
}

impl Tree<'_> {
    fn main_schema(&self, declarations: &[Declaration]) -> String {
        let is = |name: &String, keyword| {
            self.by_name
                .get(&**name)
                .is_some_and(|it| it.keyword == keyword)
        };
        let mut implicit = BTreeSet::new();
        for declaration in declarations {
            let tokens = declaration.tokens();
            let after = |word: &'static str| tokens.iter().skip_while(move |it| *it != word);
            let listed = |word| after(word).take_while(|it| *it != ";");
            if declaration.keyword == "entity" {
                let calls = after("where").zip(after("where").skip(1));
                let calls = calls.filter(|(name, next)| *next == "(" && is(name, "function"));
                implicit.extend(listed("subtype").chain(calls.map(|it| it.0)).cloned());
            } else if declaration.keyword == "type" && listed("select").any(|it| is(it, "entity")) {
                implicit.insert(declaration.name.clone());
            }
        }
        let named = (self.by_name.values().copied()).filter(|it| !implicit.contains(&it.name));
        format!(
            "SCHEMA {};\nUSE FROM strays ({});\n{}END_SCHEMA;\n",
            self.main,
            self.first_entity(),
            interfaces(named)
        )
    }

    fn first_entity(&self) -> &str {
        let mut entities = self.by_name.values().filter(|it| it.keyword == "entity");
        &entities.next().expect("the schema has an entity").name
    }

    /// A schema that leads to every module. If its rule applied, no file would pass.
    fn strays(&self, count: usize) -> String {
        let entity = self.first_entity();
        format!(
            "SCHEMA strays;\nUSE FROM m{};\n\
             ENTITY {STRAY} SUBTYPE OF ({entity}); END_ENTITY;\n\
             SUBTYPE_CONSTRAINT stray_kinds FOR {entity}; ONEOF ({STRAY}); END_SUBTYPE_CONSTRAINT;\n\
             RULE stray_rule FOR ({entity}, {STRAY}); WHERE wr1 : FALSE; END_RULE;\n\
             END_SCHEMA;\n",
            count - 1
        )
    }

    /// As ISO's modules do, each USEs all of some earlier ones, and names what else it needs.
    fn module(&self, number: usize, own: &[&Declaration], random: &mut Rng) -> String {
        let mut text = format!("SCHEMA m{number};\n");
        if number > 0 {
            for earlier in [number - 1, random.usize(..number), random.usize(..number)] {
                text += &format!("USE FROM m{earlier};\n");
            }
        }
        let words: BTreeSet<String> = own.iter().flat_map(|it| it.tokens()).collect();
        let needed = words.iter().filter_map(|word| self.by_name.get(&**word));
        let has_arrived = |it: &Declaration| it.module < number && it.clause() == "USE";
        text += &interfaces(
            needed
                .copied()
                .filter(|it| it.module != number && !has_arrived(it)),
        );
        let mut own = own.to_vec();
        own.sort_by_key(|it| it.keyword != "constant");
        for declaration in own {
            let pieces = declaration.pieces.iter();
            let body: String = pieces
                .map(|it| self.respelled(it, number, random))
                .collect();
            text += &match &*declaration.keyword {
                "constant" => format!("CONSTANT {body} END_CONSTANT;\n"),
                _ => body + "\n",
            };
        }
        text + "END_SCHEMA;\n"
    }

    /// A string names a declaration by the schema that declares it, or by the one that it is in.
    fn respelled(&self, piece: &str, number: usize, random: &mut Rng) -> String {
        let prefix = format!("'{}.", self.main.to_ascii_uppercase());
        let Some(rest) = piece.strip_prefix(&prefix) else {
            return piece.to_owned();
        };
        let name = rest.split(['.', '\'']).next().unwrap_or_default();
        let declared = self.by_name.get(&*name.to_ascii_lowercase());
        let module = declared.filter(|_| random.bool()).map(|it| it.module);
        format!("'M{}.{rest}", module.unwrap_or(number))
    }
}

fn interfaces<'d>(declarations: impl Iterator<Item = &'d Declaration<'d>>) -> String {
    let mut lists: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for it in declarations {
        lists
            .entry((it.module, it.clause()))
            .or_default()
            .push(&it.name);
    }
    let clause = |((module, clause), names): (_, Vec<&str>)| {
        format!("{clause} FROM m{module} ({});\n", names.join(", "))
    };
    lists.into_iter().map(clause).collect()
}

fn is_interfaceable(declaration: &Declaration) -> bool {
    !matches!(&*declaration.keyword, "rule" | "subtype_constraint")
}

/// The schema's name, and its declarations.
fn declarations<'t>(pieces: &'t [&'t str]) -> (String, Vec<Declaration<'t>>) {
    let tokens = (0..).zip(pieces).filter(|(_, piece)| is_token(piece));
    let tokens: Vec<(usize, String)> = tokens
        .map(|(at, it)| (at, it.to_ascii_lowercase()))
        .collect();
    let (mut declarations, mut in_constants, mut next) = (Vec::new(), false, 3);
    while let Some((start, word)) = tokens.get(next) {
        let (keyword, name, length) = match &**word {
            "constant" | "end_constant" | "end_schema" | ";" => {
                (in_constants, next) = (word == "constant", next + 1);
                continue;
            }
            _ if in_constants => {
                let length = tokens[next..].iter().position(|it| it.1 == ";");
                ("constant", word, length)
            }
            keyword => {
                let (end, mut depth) = (format!("end_{keyword}"), 0);
                let closes = tokens[next..].iter().position(|(_, word)| {
                    depth += i32::from(word == keyword) - i32::from(*word == end);
                    depth == 0
                });
                (keyword, &tokens[next + 1].1, closes.map(|at| at + 1))
            }
        };
        next += length.expect("the declaration ends") + 1;
        declarations.push(Declaration {
            keyword: keyword.to_owned(),
            name: name.clone(),
            pieces: &pieces[*start..=tokens[next - 1].0],
            module: 0,
        });
    }
    (tokens[1].1.clone(), declarations)
}

fn is_token(piece: &str) -> bool {
    !(piece.starts_with("(*") || piece.starts_with("--") || piece.trim().is_empty())
}

fn pieces(mut text: &str) -> Vec<&str> {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let length = match first {
            '(' if text.starts_with("(*") => {
                let mut ends = text.match_indices("*)").map(|(at, _)| at + 2).zip(1..);
                (ends.find(|(end, closed)| text[..*end].matches("(*").count() == *closed))
                    .map(|it| it.0)
            }
            '-' if text.starts_with("--") => text.find('\n'),
            '\'' => text[1..].find('\'').map(|at| at + 2),
            _ if first.is_whitespace() => text.find(|c: char| !c.is_whitespace()),
            _ if is_in_word(first) => text.find(|c| !is_in_word(c)),
            _ => Some(first.len_utf8()),
        };
        let (piece, rest) = text.split_at(length.unwrap_or(text.len()));
        pieces.push(piece);
        text = rest;
    }
    pieces
}
