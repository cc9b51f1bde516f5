//! Unpacks gzip and zip files. A `.stpZ` file may be either.

use super::{ReadError, ReadOptions};

/// A `.stpZ` file in a zip file is common; deeper nesting is not.
const MAX_LAYERS: usize = 3;

#[derive(Clone, Copy)]
enum Packing {
    Gzip,
    Zip,
}

/// The content of a packed file, or else the bytes as they are.
pub(super) fn unpack(mut bytes: Vec<u8>, options: &ReadOptions) -> Result<Vec<u8>, ReadError> {
    for layer in 0.. {
        let packing = match bytes[..] {
            [0x1F, 0x8B, ..] => Packing::Gzip,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Packing::Zip,
            _ => break,
        };
        if layer == MAX_LAYERS {
            return Err(ReadError::Limit {
                option: None,
                reason: format!("archives are nested more than {MAX_LAYERS} deep"),
            });
        }
        bytes = codecs::unpack(&bytes, packing, options.max_unpacked_size)?;
    }
    Ok(bytes)
}

#[cfg(not(feature = "archives"))]
mod codecs {
    use super::{Packing, ReadError};

    pub fn unpack(_: &[u8], _: Packing, _: u64) -> Result<Vec<u8>, ReadError> {
        let reason = "reading gzip and zip needs the feature `archives` of stepwright-model";
        Err(ReadError::Archive(reason.to_owned()))
    }
}

#[cfg(feature = "archives")]
mod codecs {
    use std::io::{Cursor, ErrorKind, Read, copy, sink};

    use super::{Packing, ReadError};
    use crate::read::input::at_most;

    const EXTENSIONS: [&str; 8] = [
        "stp", "step", "p21", "stpz", "stpnc", "ifc", "stp.gz", "step.gz",
    ];
    /// The root of an archive that follows edition 3 of Part 21.
    const ROOT: &str = "ISO-10303.p21";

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
            Packing::Zip => {
                let mut archive = zip::ZipArchive::new(Cursor::new(bytes))
                    .map_err(|error| broken("zip", &error))?;
                // A name in a legacy code page is no reason to refuse the content.
                let names = archive.file_names().map(Result::unwrap_or_default);
                let names: Vec<_> = names.map(String::from).collect();
                let name = member(names.iter().map(String::as_str).collect())?;
                let position = names.iter().position(|other| other == name).unwrap_or(0);
                let mut file = archive.by_index(position).map_err(|error| {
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

    /// The name of the one STEP file in a zip file.
    fn member(mut names: Vec<&str>) -> Result<&str, ReadError> {
        names.retain(|name| !name.ends_with('/') && !name.starts_with("__MACOSX/"));
        let is_step = |name: &&str| {
            let name = name.to_ascii_lowercase();
            let mut stems = EXTENSIONS.iter().filter_map(|end| name.strip_suffix(end));
            stems.any(|stem| stem.ends_with('.'))
        };
        let steps: Vec<_> = names.iter().copied().filter(is_step).collect();
        let some = |names: &[&str]| {
            let more = if names.len() > 3 { " and more" } else { "" };
            format!("{:?}{more}", &names[..names.len().min(3)])
        };
        let reason = match (&steps[..], &names[..]) {
            _ if names.contains(&ROOT) => return Ok(ROOT),
            ([name], _) | ([], [name]) => return Ok(name),
            ([], []) => "the zip file is empty".to_owned(),
            ([], _) => format!("the zip file holds no STEP file, but {}", some(&names)),
            _ => format!(
                "the zip file holds {} STEP files, {}; unpack it and name the folder",
                steps.len(),
                some(&steps)
            ),
        };
        Err(ReadError::Archive(reason))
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
