//! Links the binary to a fixed address on Linux.
//!
//! The schemas' tables hold 100,000 pointers. In a position-independent binary the loader rewrites
//! each at every start, which takes longer than measuring a small file.

fn main() {
    let is = |key: &str, value: &str| std::env::var(key).is_ok_and(|own| own == value);
    let features = std::env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let is_dynamic_glibc = is("CARGO_CFG_TARGET_OS", "linux")
        && is("CARGO_CFG_TARGET_ENV", "gnu")
        && !features.contains("crt-static");
    if is_dynamic_glibc && std::env::var_os("STEPWRIGHT_PIE").is_none() {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    println!("cargo::rerun-if-env-changed=STEPWRIGHT_PIE");
}
