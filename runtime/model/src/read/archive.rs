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
    use std::io::{Cursor, ErrorKind, Read};

    use super::{Packing, ReadError};
    use crate::read::input::at_most;

    const EXTENSIONS: [&str; 8] = [
        "stp", "step", "p21", "stpz", "stpnc", "ifc", "stp.gz", "step.gz",
    ];
    /// The root of an archive that follows edition 3 of Part 21.
    const ROOT: &str = "ISO-10303.p21";

    pub fn unpack(bytes: &[u8], packing: Packing, limit: u64) -> Result<Vec<u8>, ReadError> {
        match packing {
            Packing::Gzip => {
                // The trailer holds the size, modulo 4 GiB. Only a truncated file has none.
                let size = bytes
                    .last_chunk()
                    .map_or(0, |size| u32::from_le_bytes(*size));
                let expected = u64::from(size).min(16 * bytes.len() as u64);
                inflate(
                    flate2::bufread::MultiGzDecoder::new(bytes),
                    "gzip",
                    expected,
                    limit,
                )
            }
            Packing::Zip => {
                let mut archive = zip::ZipArchive::new(Cursor::new(bytes))
                    .map_err(|error| broken("zip", &error))?;
                // A name in a legacy code page is no reason to refuse the content.
                let names = archive.file_names().map(Result::unwrap_or_default);
                let names: Vec<_> = names.map(String::from).collect();
                let name = member(names.iter().map(String::as_str).collect())?;
                let position = names.iter().position(|other| other == name).unwrap_or(0);
                let file = archive.by_index(position).map_err(|error| {
                    ReadError::Archive(format!("cannot unpack {name:?} from the zip file: {error}"))
                })?;
                check_size(file.size(), limit)?;
                let expected = file.size().min(16 * bytes.len() as u64);
                inflate(file, "zip", expected, limit)
            }
        }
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

    fn inflate(
        input: impl Read,
        kind: &str,
        expected: u64,
        limit: u64,
    ) -> Result<Vec<u8>, ReadError> {
        let mut bytes = at_most(input, limit, expected).map_err(|error| match error.kind() {
            ErrorKind::OutOfMemory => error.into(),
            _ => broken(kind, &error),
        })?;
        check_size(bytes.len() as u64, limit)?;
        bytes.shrink_to_fit();
        Ok(bytes)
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
