//! `peers step-io|load FILE...` prints the best time, in seconds, for reading each file.

use std::error::Error;
use std::fs::File;
use std::time::{Duration, Instant};

use stepwright_model::{Index, Store};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let reader = arguments.next().unwrap_or_default();
    for path in arguments {
        let time = match reader.as_str() {
            "step-io" => best(|| Ok(step_io::read(File::open(&path)?)?)),
            "load" => best(|| Ok(Store::open(&path)?)),
            "index" => best(|| {
                let store = Store::open(&path)?;
                store.users(Index(0));
                Ok(store)
            }),
            _ => return Err("the first argument is step-io, load or index".into()),
        };
        let time = time.map_err(|error| format!("{path}: {error}"))?;
        println!("seconds {}", time.as_secs_f64());
    }
    Ok(())
}

/// Freeing the result is not timed.
fn best<T>(read: impl Fn() -> Result<T, Box<dyn Error>>) -> Result<Duration, Box<dyn Error>> {
    let (first, mut best) = (Instant::now(), Duration::MAX);
    for _ in 0..9 {
        let start = Instant::now();
        let result = std::hint::black_box(read()?);
        best = best.min(start.elapsed());
        drop(result);
        if first.elapsed() > Duration::from_secs(1) {
            break;
        }
    }
    Ok(best)
}
