//! Times other programs.

use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Cost {
    /// On the clock, from start to exit.
    pub seconds: f64,
    /// Of all its threads and children, in user and kernel mode.
    pub processor_seconds: f64,
    /// The most memory that one process held.
    pub peak_bytes: u64,
}

impl Cost {
    /// The geometric means of the times of some runs, and their greatest memory.
    fn mean(runs: &[Self]) -> Self {
        let mean = |time: fn(&Self) -> f64| {
            (runs.iter().map(|run| time(run).ln()).sum::<f64>() / runs.len() as f64).exp()
        };
        Self {
            seconds: mean(|run| run.seconds),
            processor_seconds: mean(|run| run.processor_seconds),
            peak_bytes: runs.iter().map(|run| run.peak_bytes).max().unwrap_or(0),
        }
    }

    /// The lesser times of two runs, and the greater memory.
    fn or_quicker(self, other: Self) -> Self {
        Self {
            seconds: self.seconds.min(other.seconds),
            processor_seconds: self.processor_seconds.min(other.processor_seconds),
            peak_bytes: self.peak_bytes.max(other.peak_bytes),
        }
    }
}

/// Runs stepwright or cargo once. The statuses 1 and 3 are verdicts on a file, and no failures.
pub fn once(command: &mut Command) -> Result<Cost> {
    let mut errors = tempfile::tempfile()?;
    command.stdout(Stdio::null()).stderr(errors.try_clone()?);
    let start = Instant::now();
    let child = (command.spawn()).with_context(|| format!("cannot start {command:?}"))?;
    let usage = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    if !matches!(usage.status.code(), Some(0 | 1 | 3)) {
        let mut message = String::new();
        errors.rewind()?;
        errors.read_to_string(&mut message)?;
        bail!(
            "{command:?} ended with {}: {}",
            usage.status,
            message.trim()
        );
    }
    Ok(Cost {
        seconds,
        processor_seconds: (usage.rusage.utime + usage.rusage.stime).as_secs_f64(),
        peak_bytes: usage.rusage.maxrss,
    })
}

/// The quickest of several runs, since other work on the machine only ever adds time.
pub fn best(command: &mut Command) -> Result<Cost> {
    let start = Instant::now();
    let mut best = once(command)?;
    for runs in 1..25 {
        let allowed = if runs < 3 { 10.0 } else { 0.15 };
        if start.elapsed().as_secs_f64() > allowed {
            break;
        }
        best = best.or_quicker(once(command)?);
    }
    Ok(best)
}

/// The mean costs of commands that take turns, so that the slow spells of the machine meet all
/// alike. The best of a few long runs would only show which had met a quiet spell.
pub fn in_turns<const N: usize>(mut commands: [Command; N]) -> Result<[Cost; N]> {
    let (start, mut costs) = (Instant::now(), [const { Vec::new() }; N]);
    for runs in 0..25 {
        let allowed = if runs < 5 { 120.0 } else { 45.0 };
        if start.elapsed().as_secs_f64() > allowed {
            break;
        }
        for (command, costs) in commands.iter_mut().zip(&mut costs) {
            costs.push(once(command)?);
        }
    }
    Ok(costs.map(|costs| Cost::mean(&costs)))
}

/// The numbers of a peer that times itself, and prints lines such as `seconds 0.25`.
pub fn reported(command: &mut Command) -> Result<Vec<f64>> {
    let program = command.get_program().display().to_string();
    let output = (command.output()).with_context(|| format!("cannot start {program}"))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.success(),
        "{program} failed: {}",
        errors.trim()
    );
    let text = String::from_utf8_lossy(&output.stdout);
    let numbers = text
        .lines()
        .filter_map(|line| line.strip_prefix("seconds "));
    Ok(numbers.map(str::parse).collect::<Result<_, _>>()?)
}
