//! Finds the sources of a schema in files and folders.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_slices::Order;
use walkdir::{DirEntry, WalkDir};

use crate::syntax::scan::{self, Heading};
use crate::{Source, syntax, with_stack};

/// Collects files and folders, and picks from them the schemas that the main one needs.
///
/// Files are only scanned for the names of their schemas and interfaces, so a faulty one that is
/// not needed does no harm.
///
/// ```no_run
/// use stepwright_express::{Loader, compile};
///
/// let mut loader = Loader::new();
/// loader.add("modules/shop/mim.exp")?;
/// loader.include("resources")?;
/// let compilation = compile(&loader.needed()?);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Loader {
    files: Vec<File>,
    /// The position of each file by its canonical path, so that it counts once.
    positions: FxHashMap<PathBuf, usize>,
    /// The first file of an added folder that could not be read.
    unreadable: Option<String>,
}

#[derive(Debug)]
struct File {
    source: Source,
    origin: Origin,
    headings: Vec<Heading>,
}

/// How a file was found. Of two copies of a schema, the one that was found more directly wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Named,
    InFolder,
    Included,
}

/// A schema: the position of its file, and its position there.
type Place = (usize, usize);

/// The winning copies of each schema.
type Index<'l> = FxHashMap<&'l str, Vec<Place>>;

impl Loader {
    /// A loader with no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or the `.exp` files of a folder to any depth. The main schema is in one of them.
    ///
    /// # Errors
    /// If the path cannot be read, or is a folder with no such file. The error does not name it.
    pub fn add(&mut self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        if !path.is_dir() {
            self.read(path, Origin::Named)
        } else if self.walk(path, Origin::InFolder)? == 0 {
            Err(io::Error::new(
                io::ErrorKind::NotFound,
                "it holds no .exp file",
            ))
        } else {
            Ok(())
        }
    }

    /// Adds text that is in memory, as if it were a file.
    pub fn add_source(&mut self, source: Source) {
        match self.files.iter_mut().find(|file| file.source == source) {
            Some(known) => known.origin = Origin::Named,
            None => self.push(source, Origin::Named),
        }
    }

    /// Searches a folder, to any depth, for the schemas that the added ones interface.
    ///
    /// # Errors
    /// If the path cannot be read.
    pub fn include(&mut self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        match path.is_dir() {
            true => self.walk(path, Origin::Included).map(drop),
            false => self.read(path, Origin::Included),
        }
    }

    /// The main schema, then those that it needs, for [`compile`](crate::compile).
    ///
    /// The main schema is the first in the added files that no other there interfaces. If only
    /// folders were added, it is the one that needs the most others.
    ///
    /// # Errors
    /// If the folders hold several schemas that could as well be the main one.
    pub fn needed(&self) -> io::Result<Vec<Source>> {
        let index = self.index();
        let mut added = self.files.iter().filter(|it| it.origin != Origin::Included);
        let first_named = self.files.iter().find(|it| it.origin == Origin::Named);
        let main = match first_named {
            Some(file) if file.headings.is_empty() => return Ok(vec![file.source.clone()]),
            Some(_) => self.roots(Origin::Named).first().copied(),
            None => self.widest(&index).map_err(|tied| self.ambiguous(tied))?,
        };
        let Some(main) = main else {
            // No file holds a schema. The parser will say what is wrong with the first.
            return Ok(Vec::from_iter(added.next().map(|it| it.source.clone())));
        };
        Ok(self.excerpts(self.reach(vec![main], &index)))
    }

    /// As [`needed`](Self::needed), with the main schema given by its lower-case name. Empty if no
    /// file has it.
    #[doc(hidden)]
    pub fn needed_by(&self, main: &str) -> Vec<Source> {
        let index = self.index();
        self.excerpts(self.reach(index.get(main).cloned().unwrap_or_default(), &index))
    }

    /// Every added file, then the included schemas that any of them needs, for
    /// [`compile_each`](crate::compile_each).
    ///
    /// # Errors
    /// If a file in an added folder could not be read.
    pub fn all(&self) -> io::Result<Vec<Source>> {
        if let Some(message) = &self.unreadable {
            return Err(io::Error::other(message.clone()));
        }
        let index = self.index();
        let is_added = |file: usize| self.files[file].origin != Origin::Included;
        let mut added: Vec<usize> = (0..self.files.len()).filter(|it| is_added(*it)).collect();
        // The compiler takes the first schema that no other interfaces as the main one.
        if self.files.iter().all(|it| it.origin != Origin::Named)
            && let Ok(Some(main)) = self.widest(&index)
            && self.roots(Origin::InFolder)[0] != main
        {
            added.order_by_key(|file| *file != main.0);
        }
        let starts = self.places().filter(|place| is_added(place.0)).collect();
        let mut included = self.reach(starts, &index);
        included.retain(|place| !is_added(place.0));
        let added = added.into_iter().map(|it| self.files[it].source.clone());
        Ok(added.chain(self.excerpts(included)).collect())
    }

    fn read(&mut self, path: &Path, origin: Origin) -> io::Result<()> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(&known) = self.positions.get(&identity) {
            self.files[known].origin = self.files[known].origin.min(origin);
            return Ok(());
        }
        let source = Source::read(path)?;
        self.positions.insert(identity, self.files.len());
        self.push(source, origin);
        Ok(())
    }

    fn push(&mut self, source: Source, origin: Origin) {
        self.files.push(File {
            headings: scan::headings(&source.text),
            source,
            origin,
        });
    }

    /// Reads the `.exp` files under `folder`, except in hidden folders, and counts them.
    fn walk(&mut self, folder: &Path, origin: Origin) -> io::Result<usize> {
        std::fs::read_dir(folder)?;
        let is_shown = |entry: &DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let is_express = |entry: &DirEntry| {
            let ending = entry.path().extension().unwrap_or_default();
            entry.file_type().is_file() && ending.eq_ignore_ascii_case("exp")
        };
        let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name();
        let entries = entries.into_iter().filter_entry(is_shown).flatten();
        let mut count = 0;
        for entry in entries.filter(is_express) {
            count += 1;
            if let Err(error) = self.read(entry.path(), origin)
                && origin == Origin::InFolder
            {
                let message = format!("cannot read {}: {error}", entry.path().display());
                self.unreadable.get_or_insert(message);
            }
        }
        Ok(count)
    }

    fn places(&self) -> impl Iterator<Item = Place> {
        let files = self.files.iter().enumerate();
        files.flat_map(|(at, file)| (0..file.headings.len()).map(move |schema| (at, schema)))
    }

    fn heading(&self, (file, schema): Place) -> &Heading {
        &self.files[file].headings[schema]
    }

    fn index(&self) -> Index<'_> {
        let origin = |place: &Place| self.files[place.0].origin;
        let mut places: Vec<Place> = self.places().collect();
        places.order_by_key(origin);
        let mut index = Index::default();
        for place in places {
            let copies = index.entry(&self.heading(place).name).or_default();
            if copies.first().is_none_or(|it| origin(it) == origin(&place)) {
                copies.push(place);
            }
        }
        index
    }

    /// The schemas of one origin that no other of them interfaces, or else the first of them.
    fn roots(&self, origin: Origin) -> Vec<Place> {
        let all = || (self.places()).filter(|place| self.files[place.0].origin == origin);
        let interfaced = all().flat_map(|place| &self.heading(place).interfaced);
        let interfaced: FxHashSet<&String> = interfaced.collect();
        let roots = all().filter(|place| !interfaced.contains(&self.heading(*place).name));
        match roots.collect::<Vec<_>>() {
            roots if roots.is_empty() => all().take(1).collect(),
            roots => roots,
        }
    }

    /// The schema of the added folders that needs the most others, or two that need as many.
    fn widest(&self, index: &Index) -> Result<Option<Place>, [Place; 2]> {
        let roots = self.roots(Origin::InFolder).into_iter();
        let sized: Vec<_> = roots
            .map(|root| (self.reach(vec![root], index).len(), root))
            .collect();
        let most = sized.iter().map(|(size, _)| *size).max();
        let widest = sized.iter().filter(|(size, _)| Some(*size) == most);
        let widest: Vec<Place> = widest.map(|(_, root)| *root).collect();
        if widest.len() < 2 {
            return Ok(widest.first().copied());
        }
        let parses = |place: &Place| {
            let source = self.excerpt(*place);
            with_stack(|| syntax::parse(0, &source.text).is_ok())
        };
        let mut sound = widest.iter().copied().filter(parses);
        match (sound.next(), sound.next()) {
            (Some(first), Some(second)) => Err([first, second]),
            (first, _) => Ok(first.or(Some(widest[0]))),
        }
    }

    fn ambiguous(&self, tied: [Place; 2]) -> io::Error {
        let [first, second] = tied.map(|place| {
            let file = &self.files[place.0].source.name;
            format!("`{}` in {file}", self.heading(place).name)
        });
        io::Error::other(format!(
            "the main schema could be {first} or {second}; name its file, and include the folder"
        ))
    }

    /// `places`, then every copy of each schema that they lead to.
    fn reach(&self, mut places: Vec<Place>, index: &Index) -> Vec<Place> {
        let mut seen: FxHashSet<Place> = places.iter().copied().collect();
        let mut next = 0;
        while let Some(&place) = places.get(next) {
            let Heading {
                name, interfaced, ..
            } = self.heading(place);
            let names = [name].into_iter().chain(interfaced);
            let copies = names.filter_map(|name| index.get(name.as_str())).flatten();
            places.extend(copies.filter(|copy| seen.insert(**copy)));
            next += 1;
        }
        places
    }

    fn excerpts(&self, places: Vec<Place>) -> Vec<Source> {
        places.into_iter().map(|it| self.excerpt(it)).collect()
    }

    /// One schema of a file, after blanks that keep it on its line and column.
    fn excerpt(&self, (file, schema): Place) -> Source {
        let File {
            source, headings, ..
        } = &self.files[file];
        let start = if schema == 0 {
            0
        } else {
            headings[schema].start
        };
        let end = (headings.get(schema + 1)).map_or(source.text.len(), |next| next.start);
        let before = &source.text[..start];
        let column = before.chars().rev().take_while(|c| *c != '\n').count();
        let blanks = "\n".repeat(before.matches('\n').count()) + &" ".repeat(column);
        Source::new(&source.name, blanks + &source.text[start..end])
    }
}
