//! Unpacks gzip and zip files. A `.stpZ` file may be either.

use std::sync::Arc;

use super::{Origin, ReadError, ReadOptions};
use crate::Store;

/// A `.stpZ` file in a zip file is common; deeper nesting is not.
const MAX_LAYERS: usize = 3;

const EXTENSIONS: [&str; 8] = [
    "stp", "step", "p21", "stpz", "stpnc", "ifc", "stp.gz", "step.gz",
];

/// The root of an archive that follows edition 3 of Part 21.
const ROOT: &str = "ISO-10303.p21";

/// Where in a packed file the content is.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "archives"), allow(dead_code))]
enum Packing {
    Gzip,
    /// The member at this position.
    Zip(usize),
}

/// The content of a packed file, or else the bytes as they are.
pub(super) fn unpack(
    mut bytes: Vec<u8>,
    options: &ReadOptions,
    origin: &mut Origin,
) -> Result<Vec<u8>, ReadError> {
    let limit = options.max_unpacked_size;
    for layer in 0.. {
        let is_zip = matches!(bytes[..], [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]);
        if !is_zip && !bytes.starts_with(&[0x1F, 0x8B]) {
            break;
        } else if layer == MAX_LAYERS {
            return Err(ReadError::Limit {
                option: None,
                reason: format!("archives are nested more than {MAX_LAYERS} deep"),
            });
        }
        origin.is_packed = true;
        if !is_zip {
            bytes = codecs::unpack(&bytes, Packing::Gzip, limit)?;
            continue;
        }
        let names = codecs::names(&bytes)?;
        let zip = Arc::new(Zip { bytes, names });
        let position = zip.main_member(limit)?;
        bytes = codecs::unpack(&zip.bytes, Packing::Zip(position), limit)?;
        let outer = origin.member.as_ref();
        let is_alone = outer.is_none_or(|outer| outer.other_step_files().next().is_none());
        if is_alone && zip.files().nth(1).is_some() {
            origin.member = Some(ZipMember { zip, position });
        }
    }
    Ok(bytes)
}

/// One file of a zip file, from which the others can be reached.
#[derive(Clone)]
pub struct ZipMember {
    zip: Arc<Zip>,
    position: usize,
}

impl ZipMember {
    /// Its path in the zip file, with `/` between folders.
    pub fn name(&self) -> &str {
        &self.zip.names[self.position]
    }

    /// All files of the zip file, itself among them.
    pub fn all(&self) -> impl Iterator<Item = Self> {
        self.zip.files().map(|position| Self {
            zip: self.zip.clone(),
            position,
        })
    }

    /// The other files that are named as STEP files.
    pub fn other_step_files(&self) -> impl Iterator<Item = Self> {
        self.all()
            .filter(|other| other.position != self.position && is_step(other.name()))
    }

    /// Reads it.
    pub fn open(&self, options: &ReadOptions) -> Result<Store, ReadError> {
        let packing = Packing::Zip(self.position);
        let bytes = codecs::unpack(&self.zip.bytes, packing, options.max_unpacked_size)?;
        let mut store = Store::read_with(bytes, options)?;
        store.origin.member = Some(self.clone());
        Ok(store)
    }
}

struct Zip {
    bytes: Vec<u8>,
    names: Vec<String>,
}

impl Zip {
    /// The positions of the members, but for folders and what macOS adds.
    fn files(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(|&position| {
            let name = &self.names[position];
            !name.ends_with('/') && !name.starts_with("__MACOSX/")
        })
    }

    /// The member that stands for the whole: its one STEP file, or the top of its assembly.
    fn main_member(&self, limit: u64) -> Result<usize, ReadError> {
        let files: Vec<_> = self.files().collect();
        let mut steps = files.clone();
        steps.retain(|&position| is_step(&self.names[position]));
        let some = |members: &[usize]| {
            let names: Vec<_> = members.iter().take(3).map(|&at| &self.names[at]).collect();
            let more = if members.len() > 3 { " and more" } else { "" };
            format!("{names:?}{more}")
        };
        let reason = match (&steps[..], &files[..]) {
            _ if let Some(root) = self.names.iter().position(|name| name == ROOT) => {
                return Ok(root);
            }
            ([only], _) | ([], [only]) => return Ok(*only),
            ([], []) => "the zip file is empty".to_owned(),
            ([], _) => format!("the zip file holds no STEP file, but {}", some(&files)),
            _ if let Some(top) = self.top_of_assembly(&steps, limit) => return Ok(top),
            _ => format!(
                "the zip file holds {} STEP files, {}; unpack it and name the folder",
                steps.len(),
                some(&steps)
            ),
        };
        Err(ReadError::Archive(reason))
    }

    /// The one STEP file that no other names in its data, if there is just one.
    fn top_of_assembly(&self, steps: &[usize], mut budget: u64) -> Option<usize> {
        let mut named = rustc_hash::FxHashSet::default();
        for &position in steps {
            let text = codecs::unpack(&self.bytes, Packing::Zip(position), budget).ok()?;
            budget -= text.len() as u64;
            let header = memchr::memmem::find(&text, b"ENDSEC").unwrap_or(text.len());
            let (data, own) = (&text[header..], file_name(&self.names[position]));
            let strings = super::strings(data).map(|string| super::string_value(&data[string]));
            let names = strings.filter(|it| is_step(it)).map(|it| file_name(&it));
            named.extend(names.filter(|name| *name != own));
        }
        let is_top = |position: &&usize| !named.contains(&file_name(&self.names[**position]));
        let mut tops = steps.iter().filter(is_top);
        tops.next().copied().filter(|_| tops.next().is_none())
    }
}

fn is_step(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let mut stems = EXTENSIONS.iter().filter_map(|end| name.strip_suffix(end));
    stems.any(|stem| stem.ends_with('.'))
}

/// The last part of a path, in lower case.
fn file_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next();
    name.unwrap_or(path).to_lowercase()
}

#[cfg(not(feature = "archives"))]
mod codecs {
    use super::{Packing, ReadError};

    fn missing() -> ReadError {
        let reason = "reading gzip and zip needs the feature `archives` of stepwright-model";
        ReadError::Archive(reason.to_owned())
    }

    pub fn names(_: &[u8]) -> Result<Vec<String>, ReadError> {
        Err(missing())
    }

    pub fn unpack(_: &[u8], _: Packing, _: u64) -> Result<Vec<u8>, ReadError> {
        Err(missing())
    }
}

#[cfg(feature = "archives")]
mod codecs {
    use std::io::{Cursor, ErrorKind, Read, copy, sink};

    use super::{Packing, ReadError};
    use crate::read::input::at_most;

    fn open(bytes: &[u8]) -> Result<zip::ZipArchive<Cursor<&[u8]>>, ReadError> {
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| broken("zip", &error))
    }

    /// The paths of a zip file's members. Some programs for Windows write them with `\`.
    pub fn names(bytes: &[u8]) -> Result<Vec<String>, ReadError> {
        // A name in a legacy code page is no reason to refuse the content.
        let archive = open(bytes)?;
        let names = archive.file_names().map(Result::unwrap_or_default);
        Ok(names.map(|name| name.replace('\\', "/")).collect())
    }

    pub fn unpack(bytes: &[u8], packing: Packing, limit: u64) -> Result<Vec<u8>, ReadError> {
        // STEP text packs to about a fifth. Whatever grows far beyond that is only counted at
        // first, so that refusing it takes no memory.
        let plausible = limit.min(20 * bytes.len() as u64);
        let (mut content, size) = with_content(bytes, packing, limit, |input| {
            let content = at_most(&mut *input, plausible, 6 * bytes.len() as u64)?;
            let rest = copy(&mut input.take(limit - plausible), &mut sink())?;
            let size = content.len() as u64 + rest;
            Ok((content, size))
        })?;
        check_size(size, limit)?;
        if size > content.len() as u64 {
            drop(content);
            content = with_content(bytes, packing, limit, |input| at_most(input, size, size))?;
        }
        content.shrink_to_fit();
        Ok(content)
    }

    fn with_content<T>(
        bytes: &[u8],
        packing: Packing,
        limit: u64,
        read: impl FnOnce(&mut dyn Read) -> std::io::Result<T>,
    ) -> Result<T, ReadError> {
        let (kind, result) = match packing {
            Packing::Gzip => (
                "gzip",
                read(&mut flate2::bufread::MultiGzDecoder::new(bytes)),
            ),
            Packing::Zip(position) => {
                let mut archive = open(bytes)?;
                let mut file = archive.by_index(position).map_err(|error| {
                    let name = &names(bytes).unwrap_or_default()[position];
                    ReadError::Archive(format!("cannot unpack {name:?} from the zip file: {error}"))
                })?;
                check_size(file.size(), limit)?;
                ("zip", read(&mut file))
            }
        };
        result.map_err(|error| match error.kind() {
            ErrorKind::OutOfMemory => error.into(),
            _ => broken(kind, &error),
        })
    }

    fn broken(kind: &str, error: &dyn std::fmt::Display) -> ReadError {
        ReadError::Archive(format!("the {kind} file is truncated or damaged: {error}"))
    }

    fn check_size(size: u64, limit: u64) -> Result<(), ReadError> {
        if size > limit {
            return Err(ReadError::Limit {
                option: Some("max_unpacked_size"),
                reason: format!("the file unpacks to more than the limit of {limit} bytes"),
            });
        }
        Ok(())
    }
}
