//! The only code that uses the network.

use anyhow::{Result, anyhow};

/// The content at `url`. An error shows no password, of the address or of a proxy.
pub fn download(url: &str) -> Result<Vec<u8>> {
    get(url).map_err(|error| {
        let why = format!("{error:#}");
        let why: Vec<_> = why.split(' ').map(without_password).collect();
        anyhow!(
            "cannot download {}: {}",
            without_password(url),
            why.join(" ")
        )
    })
}

/// An address with `***` for its user and password.
pub fn without_password(url: &str) -> String {
    let Some((before, host)) = url.rsplit_once('@') else {
        return url.to_owned();
    };
    let scheme = before.find("://").map_or("", |at| &before[..at + 3]);
    format!("{scheme}***@{host}")
}

#[cfg(feature = "download")]
fn get(url: &str) -> Result<Vec<u8>> {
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
        .tls_config(ureq::tls::TlsConfig::builder().root_certs(roots()).build())
        .timeout_connect(Some(Duration::from_secs(15)))
        .timeout_global(Some(Duration::from_secs(300)));
    let mut response = config.build().new_agent().get(url).call()?;
    let body = response.body_mut().with_config();
    Ok(body.limit(MOST_BYTES).read_to_vec()?)
}

/// The roots in `SSL_CERT_FILE` and `SSL_CERT_DIR`, or else the system's, which is where a company
/// puts that of its proxy. A system with none, such as a bare container, gets Mozilla's.
#[cfg(feature = "download")]
fn roots() -> ureq::tls::RootCerts {
    use ureq::tls::{Certificate, RootCerts};

    let found = rustls_native_certs::load_native_certs();
    if found.certs.is_empty() {
        (found.errors.iter()).for_each(crate::terminal::warn);
        return RootCerts::WebPki;
    }
    let certificates = found.certs.iter();
    RootCerts::from(certificates.map(|der| Certificate::from_der(der).to_owned()))
}

#[cfg(not(feature = "download"))]
fn get(_url: &str) -> Result<Vec<u8>> {
    anyhow::bail!("this stepwright was built without the feature `download`")
}
