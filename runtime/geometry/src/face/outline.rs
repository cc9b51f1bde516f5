//! Winding numbers of points in parameter space.

use glam::DVec2;

use crate::numeric::ordered;

/// A part of a boundary along which u only rises or only falls.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chord<T> {
    pub from: DVec2,
    pub to: DVec2,
    pub weight: i32,
    pub data: T,
}

impl<T> Chord<T> {
    /// The v of the straight line between its ends.
    pub fn height(&self, u: f64) -> f64 {
        self.from.y + (self.to.y - self.from.y) * (u - self.from.x) / (self.to.x - self.from.x)
    }
}

/// Closed chains of chords, sorted into columns.
#[derive(Debug)]
pub(crate) struct Outline<T> {
    chords: Vec<Chord<T>>,
    columns: Vec<Vec<u32>>,
    left: f64,
    width: f64,
    /// Zero where a parameter is not periodic.
    periods: DVec2,
}

impl<T> Outline<T> {
    pub fn new(mut chords: Vec<Chord<T>>, periods: DVec2) -> Self {
        chords.retain(|chord| chord.from.x != chord.to.x);
        let us = || chords.iter().flat_map(|chord| [chord.from.x, chord.to.x]);
        let left = us().fold(f64::INFINITY, f64::min);
        let width = if periods.x > 0.0 {
            periods.x
        } else {
            us().fold(left, f64::max) - left
        };
        // Long chords, as of a comb, are listed in many columns; fewer columns bound that.
        let overlap: f64 = chords
            .iter()
            .map(|chord| (chord.to.x - chord.from.x).abs() / width)
            .sum();
        let count = ((chords.len() as f64 / overlap.max(2.0)) as usize).clamp(1, 1 << 16);
        let mut outline = Self {
            chords,
            columns: vec![Vec::new(); count],
            left,
            width,
            periods,
        };
        for index in 0..outline.chords.len() {
            let Chord { from, to, .. } = outline.chords[index];
            let [first, last] = ordered([from.x, to.x]).map(|u| outline.column(u));
            for column in (first.saturating_sub(1)..=last.saturating_add(1)).take(count) {
                outline.columns[column.rem_euclid(count as i64) as usize].push(index as u32);
            }
        }
        outline
    }

    fn column(&self, u: f64) -> i64 {
        ((u - self.left) / self.width * self.columns.len() as f64).floor() as i64
    }

    /// How often the boundary goes round a point, by a ray towards greater v. `height`
    /// gives a chord's v at some u, well enough to say whether it is above the point.
    pub fn winding(&self, point: DVec2, height: impl Fn(&Chord<T>, f64) -> f64) -> i32 {
        let column = self.column(point.x).rem_euclid(self.columns.len() as i64) as usize;
        let mut winding = 0;
        for chord in self.columns[column]
            .iter()
            .map(|&index| &self.chords[index as usize])
        {
            let [left, right] = ordered([chord.from.x, chord.to.x]);
            let mut u = point.x;
            if self.periods.x > 0.0 {
                u += ((left - u) / self.periods.x).ceil() * self.periods.x;
            }
            if left <= u && u < right {
                let above = height(chord, u) - point.y;
                // On a torus the ray meets a copy of the chord in each period.
                let copies = if self.periods.y > 0.0 {
                    (above / self.periods.y).ceil() as i32
                } else {
                    i32::from(above > 0.0)
                };
                winding += copies
                    * if chord.to.x < chord.from.x {
                        chord.weight
                    } else {
                        -chord.weight
                    };
            }
        }
        winding
    }
}
