//! `stepwright schema fetch`, and fetching what `check` finds missing.

use std::io::{IsTerminal, Write, stderr, stdin};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use stepwright_catalog::Edition;

use super::download::{download, without_password};
use crate::output::write_stdout;
use crate::{Status, terminal};
use stepwright::internal::editions::{self, Fetch};

const MIRROR_VARIABLE: &str = "STEPWRIGHT_SCHEMA_MIRROR";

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
    #[arg(long, value_name = "URL", env = MIRROR_VARIABLE, hide_env_values = true)]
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
        let told = match search.load(edition) {
            Ok(_) => Ok(format!("{}: already at hand", edition.name)),
            Err(_) => fetch(edition, &address(edition, args.mirror.as_deref())),
        };
        match told {
            Ok(told) => write_stdout(|out| Ok(writeln!(out, "{told}")?))?,
            Err(error) => {
                terminal::warn(format!("{}: {error:#}", edition.name));
                failed.push(edition.name);
            }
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

fn address(edition: &Edition, mirror: Option<&str>) -> String {
    match mirror.filter(|mirror| !mirror.is_empty()) {
        Some(mirror) => format!("{}/{}", mirror.trim_end_matches('/'), edition.file_name()),
        None => edition.url.to_owned(),
    }
}

/// Downloads and stores an edition, and gives a line that says so.
fn fetch(edition: &Edition, url: &str) -> Result<String> {
    let text = download(url)?;
    let hash = stepwright_catalog::sha256(&text);
    ensure!(
        hash == edition.sha256,
        "{} has the hash {hash}, not the pinned {}",
        without_password(url),
        edition.sha256
    );
    super::add::store(edition.name, &text)
}

/// Fetches the editions that the files of a run turn out to need.
#[derive(Debug)]
pub struct OnDemand {
    /// Whether the user must agree to each. Threads take turns to ask.
    asks: Mutex<bool>,
}

impl OnDemand {
    /// None if the user has not said `--fetch`, and is not there to be asked.
    pub fn new(unasked: bool) -> Option<Self> {
        let can_ask = cfg!(feature = "download")
            && stdin().is_terminal()
            && stderr().is_terminal()
            // A job may be given a terminal that nobody watches.
            && std::env::var_os("CI").is_none();
        let asks = Mutex::new(!unasked);
        (unasked || can_ask).then_some(Self { asks })
    }
}

impl Fetch for OnDemand {
    fn fetch(&self, edition: &'static Edition) -> bool {
        let asks = self.asks.lock().unwrap_or_else(PoisonError::into_inner);
        let (name, mirror) = (edition.name, std::env::var(MIRROR_VARIABLE).ok());
        let url = address(edition, mirror.as_deref());
        terminal::without_progress(|| {
            let shown = without_password(&url);
            if *asks && !terminal::confirm(format!("{name} is not at hand. Download {shown}?")) {
                return false;
            }
            let told = fetch(edition, &url);
            match &told {
                Ok(told) => terminal::inform(told),
                Err(error) => terminal::warn(format!("{name}: {error:#}")),
            }
            told.is_ok()
        })
    }
}
