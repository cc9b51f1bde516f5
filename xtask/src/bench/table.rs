//! Prints figures beside their targets.

use std::path::PathBuf;

#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub struct Table {
    /// Whether each file gets a row.
    pub files: bool,
}

impl Table {
    pub fn row(&self, what: &str, figure: f64, target: Target, detail: &str) {
        let (bound, met) = match target {
            Target::AtLeast(bound) => (format!(">= {bound}"), Some(figure >= bound)),
            Target::AtMost(bound) => (format!("<= {bound}"), Some(figure <= bound)),
            Target::None => (String::new(), None),
        };
        let verdict = met.map_or("", |met| if met { "met" } else { "MISSED" });
        let row = format!("  {what:<58} {figure:>8.2} {bound:<7} {verdict:<6} {detail}");
        println!("{}", row.trim_end());
    }

    /// The ratio of two times.
    pub fn ratio(&self, what: &str, above: f64, below: f64, target: Target) {
        self.row(what, above / below, target, &quotient(above, below));
    }

    /// The ratios of two times on each file: their geometric mean, and the worst of them.
    pub fn ratios(
        &self,
        what: &str,
        files: &[PathBuf],
        [above, below]: [&[f64]; 2],
        [mean_target, worst_target]: [Target; 2],
    ) {
        let ratio = |at: usize| above[at] / below[at];
        let name = |at: usize| files[at].file_name().unwrap_or_default().display();
        let (above_mean, below_mean) = (geometric_mean(above), geometric_mean(below));
        let mean = format!("{what}, mean of {}", files.len());
        self.ratio(&mean, above_mean, below_mean, mean_target);

        let mut order: Vec<_> = (0..files.len()).collect();
        order.sort_by(|&a, &b| ratio(b).total_cmp(&ratio(a)));
        if let Target::AtLeast(_) = mean_target {
            order.reverse();
        }
        for (rank, &at) in order.iter().enumerate() {
            if rank == 0 {
                let worst = format!("  worst: {}", name(at));
                self.ratio(&worst, above[at], below[at], worst_target);
            } else if self.files {
                self.ratio(
                    &format!("  {}", name(at)),
                    above[at],
                    below[at],
                    Target::None,
                );
            }
        }
    }
}

pub fn geometric_mean(numbers: &[f64]) -> f64 {
    (numbers.iter().map(|number| number.ln()).sum::<f64>() / numbers.len() as f64).exp()
}

fn quotient(above: f64, below: f64) -> String {
    let time = |seconds: f64| match seconds {
        1.0.. => format!("{seconds:.2} s"),
        _ => format!("{:.1} ms", seconds * 1e3),
    };
    format!("{} / {}", time(above), time(below))
}
