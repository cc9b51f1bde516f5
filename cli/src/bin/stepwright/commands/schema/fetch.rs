//! `stepwright schema fetch`.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use stepwright_catalog::Edition;

use crate::output::write_stdout;
use crate::{Status, terminal};
use stepwright::internal::editions;

const EXAMPLES: &str = "\
Examples:
  stepwright schema fetch
  stepwright schema fetch ap242e2 --mirror https://files.example.com/schemas";

/// Download editions into the schema store, and verify their hashes
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The editions [default: all that are not at hand]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Download URL/NAME.exp instead of the pinned address
    #[arg(long, value_name = "URL", env = "STEPWRIGHT_SCHEMA_MIRROR")]
    mirror: Option<String>,
}

pub fn run(args: Args) -> Result<Status> {
    let named = args.names.iter().map(|name| {
        stepwright_catalog::edition(name).with_context(|| {
            format!("no edition is called `{name}`; `stepwright schema list` names them all")
        })
    });
    let mut wanted = named.collect::<Result<Vec<_>>>()?;
    if wanted.is_empty() {
        wanted.extend(stepwright_catalog::editions());
    }
    let search = editions::search();
    let mut failed = Vec::new();
    for edition in wanted {
        if search.load(edition).is_ok() {
            write_stdout(|out| Ok(writeln!(out, "{}: already at hand", edition.name)?))?;
        } else if let Err(error) = fetch(edition, args.mirror.as_deref()) {
            terminal::warn(format!("{}: {error:#}", edition.name));
            failed.push(edition.name);
        }
    }
    ensure!(
        failed.is_empty(),
        "could not fetch {}; on a closed network, download elsewhere and run \
         `stepwright schema add FILE.exp`",
        failed.join(", ")
    );
    Ok(Status::Clean)
}

fn fetch(edition: &Edition, mirror: Option<&str>) -> Result<()> {
    let url = match mirror {
        Some(mirror) => format!("{}/{}", mirror.trim_end_matches('/'), edition.file_name()),
        None => edition.url.to_owned(),
    };
    let text = download(&url).with_context(|| format!("cannot download {url}"))?;
    let hash = stepwright_catalog::sha256(&text);
    ensure!(
        hash == edition.sha256,
        "{url} has the hash {hash}, not the pinned {}",
        edition.sha256
    );
    super::add::store(edition.name, &text)
}

#[cfg(feature = "download")]
fn download(url: &str) -> Result<Vec<u8>> {
    use std::time::Duration;
    /// Ten times the largest edition.
    const MOST_BYTES: u64 = 32 << 20;

    // The only failure is that a provider is installed already.
    #[allow(
        deprecated,
        reason = "ring builds fast; the text is public, and its hash is pinned"
    )]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let config = ureq::Agent::config_builder()
        .timeout_connect(Some(Duration::from_secs(15)))
        .timeout_global(Some(Duration::from_secs(300)));
    let mut response = config.build().new_agent().get(url).call()?;
    let body = response.body_mut().with_config();
    Ok(body.limit(MOST_BYTES).read_to_vec()?)
}

#[cfg(not(feature = "download"))]
fn download(_url: &str) -> Result<Vec<u8>> {
    anyhow::bail!("this stepwright was built without the feature `download`")
}
