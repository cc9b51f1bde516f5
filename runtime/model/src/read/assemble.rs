//! Puts parsed chunks together, and resolves their references.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chunk::{Chunk, Event};
use super::instance::{self, Tables};
use super::report::{Place, Report, too_many_keywords};
use super::statement::Statement;
use super::{ReadError, check_count, data, recover};
use crate::store::{Entry, IdTable, Numbers, tag};
use crate::{DataSection, ExternalReference, Index, KeywordId, Param};

/// The columns and tables of a store.
#[derive(Default)]
pub(super) struct Instances {
    pub entries: Vec<Entry>,
    pub ids: Numbers,
    pub offsets: Numbers,
    pub untidy: Vec<Index>,
    pub tables: Tables,
    pub sections: Vec<DataSection>,
    /// Where each of them starts.
    pub section_offsets: Vec<usize>,
    /// The offset of the last ENDSEC.
    pub data_end: Option<usize>,
    pub has_scopes: bool,
    /// The offset after `END-ISO-10303-21;`.
    pub end: Option<usize>,
}

/// How to renumber what a run of cells points to.
#[derive(Default)]
struct Renumbering {
    cells: Range<usize>,
    keywords: Vec<KeywordId>,
    first_text: u64,
    first_wide: u64,
}

pub(super) struct Assembly<'r, 't> {
    report: &'r mut Report<'t>,
    references: &'r [ExternalReference],
    external_names: FxHashSet<&'r str>,
    instances: Instances,
    renumberings: Vec<Renumbering>,
    damaged: Vec<(Index, Range<usize>)>,
    scopes: Vec<(u64, Place)>,
    in_section: bool,
    /// How many instances have been given to a section.
    placed: u32,
}

impl<'r, 't> Assembly<'r, 't> {
    pub fn new(report: &'r mut Report<'t>, references: &'r [ExternalReference]) -> Self {
        Self {
            report,
            references,
            external_names: references.iter().map(|r| r.name.as_str()).collect(),
            instances: Instances::default(),
            renumberings: Vec::new(),
            damaged: Vec::new(),
            scopes: Vec::new(),
            in_section: false,
            placed: 0,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.instances.end.is_some()
    }

    /// Makes room for about so many instances. Columns that grow lose their large pages.
    pub fn reserve(&mut self, instances: usize) {
        self.instances.entries.reserve(instances);
        self.instances.ids.reserve(instances);
        self.instances.offsets.reserve(instances);
    }

    pub fn append(&mut self, mut chunk: Chunk) -> Result<(), ReadError> {
        let first = self.instances.entries.len() as u32;
        check_count(first as usize + chunk.entries.len(), "instances")?;
        self.instances.offsets.extend(&chunk.offsets);
        for (before, place, event) in chunk.events {
            match event {
                Event::Section(statement) => self.section(statement, first + before, place)?,
                Event::Fault(cause) => self.report.fault(place, cause)?,
                Event::Truncated(how) => self.report.truncation(place.instance, how)?,
                Event::Damaged(text) => self.damaged.push((Index(first + before), text)),
                Event::ScopeStart(id) => {
                    self.instances.has_scopes = true;
                    self.scopes.push((id, place));
                }
                Event::ScopeEnd => match self.scopes.pop() {
                    Some((id, _)) => chunk.ids[before as usize] = id,
                    None => self.misplaced(place, "ENDSCOPE closes no scope")?,
                },
                Event::ValueName(name) if self.external_names.contains(name.as_str()) => {}
                Event::ValueName(name) => {
                    let message = format!("{name} is not defined in a REFERENCE section");
                    self.report
                        .error("structure.undefined_value", place, message)?;
                }
            }
        }
        self.report.tally.append(&chunk.tally);

        let Instances { tables, .. } = &mut self.instances;
        let names = chunk.tables.keywords.names.iter();
        let keywords: Option<Vec<_>> = names.map(|name| tables.keywords.intern(name)).collect();
        let keywords = keywords.ok_or_else(too_many_keywords)?;
        let mut shapes = Vec::with_capacity(chunk.tables.shapes.all.len());
        for shape in &mut chunk.tables.shapes.all {
            for part in &mut shape.parts {
                part.0 = keywords[part.0.index()];
            }
            shapes.push(tables.shapes.intern(&shape.parts, shape.complex));
        }
        self.renumberings.push(Renumbering {
            cells: chunk.cells,
            keywords,
            first_text: tables.texts.len() as u64,
            first_wide: tables.wide.len() as u64,
        });
        tables.has_externals |= chunk.tables.has_externals;
        tables.texts.append(&chunk.tables.texts);
        tables.wide.extend(chunk.tables.wide);

        let all = &mut self.instances;
        all.entries.extend(chunk.entries.iter().map(|entry| Entry {
            shape: shapes[entry.shape.index()],
            ..*entry
        }));
        all.ids.extend(&chunk.ids);
        all.untidy
            .extend(chunk.untidy.iter().map(|at| Index(first + at)));
        Ok(())
    }

    fn misplaced(&mut self, place: Place, message: &str) -> Result<(), ReadError> {
        self.report.error("syntax.section", place, message)
    }

    /// Gives the instances before `end` to the open section, or opens one for them.
    fn place_instances(&mut self, end: u32) -> Result<(), ReadError> {
        if !self.in_section && end > self.placed {
            let offset = self.instances.offsets.get(self.placed as usize) as usize;
            self.misplaced(offset.into(), "`DATA;` is missing before this instance")?;
            self.open_section(Vec::new(), offset);
        }
        if let (Some(section), true) = (self.instances.sections.last_mut(), self.in_section) {
            section.instances.end = end;
        }
        self.placed = end;
        Ok(())
    }

    fn open_section(&mut self, parameters: Vec<crate::Value>, offset: usize) {
        self.instances.section_offsets.push(offset);
        self.in_section = true;
        self.instances.sections.push(DataSection {
            parameters,
            instances: self.placed..self.placed,
        });
    }

    fn section(
        &mut self,
        statement: Statement,
        before: u32,
        place: Place,
    ) -> Result<(), ReadError> {
        self.place_instances(before)?;
        match (statement == Statement::EndSection, self.in_section) {
            (true, false) => self.misplaced(place, "ENDSEC closes no section")?,
            (false, true) => self.misplaced(place, "`ENDSEC;` is missing")?,
            _ => {}
        }
        self.in_section = false;
        match statement {
            Statement::Data(parameters) => self.open_section(parameters, place.offset),
            Statement::End => self.instances.end = Some(place.offset),
            _ => self.instances.data_end = Some(place.offset),
        }
        Ok(())
    }

    pub fn finish(
        mut self,
        text: &[u8],
        cells: &mut Vec<Param>,
    ) -> Result<(Instances, IdTable), ReadError> {
        self.place_instances(self.instances.entries.len() as u32)?;
        if !self.is_complete() {
            self.report
                .truncation(None, "without `END-ISO-10303-21;`")?;
        } else if let Some((_, place)) = self.scopes.pop() {
            self.misplaced(place, "this scope has no ENDSCOPE")?;
        }
        self.salvage(text, cells)?;
        self.instances.entries.shrink_to_fit();
        self.instances.ids.shrink_to_fit();
        self.instances.offsets.shrink_to_fit();
        let (id_table, duplicates) = IdTable::new(&self.instances.ids);
        for index in duplicates {
            let id = self.instances.ids.get(index.index());
            let first = id_table.find(&self.instances.ids, id).unwrap_or(index);
            let line = self.report.line(self.place(first).offset);
            self.duplicate(index, &format!("on line {line}"))?;
        }

        let mut externals = FxHashMap::default();
        for ExternalReference { name, .. } in self.references {
            if let Some(Ok(id)) = name.strip_prefix('#').map(str::parse) {
                let position = self.instances.tables.texts.push(name);
                externals.insert(id, Param::tagged(tag::EXTERNAL, position));
                if let Some(index) = id_table.find(&self.instances.ids, id) {
                    self.duplicate(index, "in the REFERENCE section")?;
                }
            }
        }
        let resolver = Resolver {
            instances: &self.instances,
            id_table: &id_table,
            externals,
        };
        let shares = data::shares(cells, self.renumberings.iter().map(|r| r.cells.clone()));
        let mut jobs: Vec<_> = self.renumberings.iter().zip(shares).collect();
        let resolve = |(renumbering, share): (_, &mut _)| resolver.resolve(renumbering, share);
        // The salvaged references are no reason to start threads.
        jobs.pop().map(resolve);
        data::map(jobs, resolve);
        Ok((self.instances, id_table))
    }

    fn place(&self, index: Index) -> Place {
        Place {
            offset: self.instances.offsets.get(index.index()) as usize,
            instance: Some(self.instances.ids.get(index.index())),
        }
    }

    fn duplicate(&mut self, index: Index, first: &str) -> Result<(), ReadError> {
        let id = self.instances.ids.get(index.index());
        let message = format!("#{id} is already defined {first}");
        self.report
            .error("structure.duplicate_id", self.place(index), message)
    }

    /// Gives each damaged instance a list of the references in its text.
    fn salvage(&mut self, text: &[u8], cells: &mut Vec<Param>) -> Result<(), ReadError> {
        let start = cells.len();
        let wide = &mut self.instances.tables.wide;
        let mut added = Vec::new();
        for (index, range) in self.damaged.drain(..) {
            let first = added.len();
            let ids = recover::salvage_references(&text[range]);
            added.extend(ids.map(|id| instance::unresolved(id, wide)));
            let length = added.len() - first;
            self.instances.entries[index.index()].first_cell = (start + added.len()) as u32;
            added.push(instance::list((start + first) as u32, length, false, wide));
        }
        check_count(start + added.len(), "parameters")?;
        cells.reserve_exact(added.len());
        cells.extend(added);
        self.renumberings.push(Renumbering {
            cells: start..cells.len(),
            ..Renumbering::default()
        });
        Ok(())
    }
}

struct Resolver<'a> {
    instances: &'a Instances,
    id_table: &'a IdTable,
    externals: FxHashMap<u64, Param>,
}

impl Resolver<'_> {
    fn resolve(&self, renumbering: &Renumbering, cells: &mut [Param]) {
        let keyword = |local: usize| renumbering.keywords[local].0;
        for cell in cells {
            let (tag, payload) = (cell.tag(), cell.payload());
            if tag == tag::DANGLING {
                *cell = self.target(payload).unwrap_or(*cell);
                continue;
            }
            if tag <= tag::STRING && tag != tag::WIDE_INTEGER || tag == tag::LIST {
                continue;
            }
            let wide = payload + renumbering.first_wide;
            *cell = match tag {
                tag::ENUMERATION => Param::tagged(tag, keyword(payload as usize).into()),
                tag::TYPED => {
                    Param::with_cell(tag, cell.cell(), keyword(cell.extra().into()) as u16)
                }
                tag::WIDE_INTEGER | tag::LONG_LIST => Param::tagged(tag, wide),
                tag::WIDE_DANGLING => {
                    let target = self.target(self.instances.tables.wide[wide as usize]);
                    target.unwrap_or(Param::tagged(tag, wide))
                }
                _ => Param::tagged(tag, payload + renumbering.first_text),
            };
        }
    }

    #[inline]
    fn target(&self, id: u64) -> Option<Param> {
        match self.id_table.find(&self.instances.ids, id) {
            Some(index) => Some(Param::reference(index)),
            None => self.externals.get(&id).copied(),
        }
    }
}
