//! Explains the walls of a cavity, seen from above, as rectangles that may lack sides.
//!
//! One wall is a step, two that face each other a slot, four a pocket. Features of one depth
//! that cross share a floor, and come apart here.

use stepwright_geometry::DVec2;
use stepwright_slices::Order;

/// More lines than this are a profile of their own.
const MOST_LINES: usize = 24;

/// The walls on one plane, or the round end of a slot as the line that touches it.
#[derive(Debug, Clone)]
pub(super) struct Line {
    /// Into the cavity.
    pub normal: DVec2,
    pub offset: f64,
    /// Each stretch of wall: its position among the cavity's walls, and its ends.
    pub stretches: Vec<(usize, [DVec2; 2])>,
    /// For a round end, the two lines that it joins.
    pub joins: Option<[usize; 2]>,
}

/// The lines at least x, least y, greatest x and greatest y.
#[derive(Debug, Clone)]
pub(super) struct Rectangle {
    pub x: DVec2,
    pub sides: [Option<usize>; 4],
    pub min: DVec2,
    pub max: DVec2,
    /// The walls that lie on each side.
    pub walls: [Vec<usize>; 4],
    length: f64,
}

impl Rectangle {
    pub fn local(&self, point: DVec2) -> DVec2 {
        DVec2::new(point.dot(self.x), self.x.perp_dot(point))
    }

    fn new(lines: &[Line], x: DVec2, sides: [Option<usize>; 4], slack: f64) -> Option<Self> {
        let offsets = sides.map(|side| side.map_or(f64::NEG_INFINITY, |line| lines[line].offset));
        let (min, max) = (
            DVec2::new(offsets[0], offsets[1]),
            -DVec2::new(offsets[2], offsets[3]),
        );
        let mut rectangle = Self {
            x,
            sides,
            min,
            max,
            walls: Default::default(),
            length: 0.0,
        };
        let mut stretches = lines.iter().flat_map(|line| &line.stretches);
        if (max - min).min_element() < slack
            || stretches.any(|(_, ends)| rectangle.is_crossed(*ends, slack))
        {
            return None;
        }
        for (side, line) in sides.into_iter().enumerate() {
            let Some(line) = line.map(|line| &lines[line]) else {
                continue;
            };
            for &(wall, ends) in &line.stretches {
                if ends.iter().all(|&end| rectangle.holds(end, slack)) {
                    rectangle.walls[side].push(wall);
                    rectangle.length += ends[0].distance(ends[1]) + slack;
                }
            }
            let joined = line
                .joins
                .is_none_or(|joins| joins.iter().all(|&line| sides.contains(&Some(line))));
            if rectangle.walls[side].is_empty() || !joined {
                return None;
            }
        }
        (rectangle.length > 0.0).then_some(rectangle)
    }

    pub fn holds(&self, point: DVec2, slack: f64) -> bool {
        let point = self.local(point);
        point.cmpge(self.min - slack).all() && point.cmple(self.max + slack).all()
    }

    fn is_crossed(&self, ends: [DVec2; 2], slack: f64) -> bool {
        let [from, to] = ends.map(|end| self.local(end));
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for axis in 0..2 {
            let (low, high) = (
                self.min[axis] + slack - from[axis],
                self.max[axis] - slack - from[axis],
            );
            let rate = to[axis] - from[axis];
            if rate.abs() > 1e-12 {
                enter = enter.max((low / rate).min(high / rate));
                leave = leave.min((low / rate).max(high / rate));
            } else if low > 0.0 || high < 0.0 {
                return false;
            }
        }
        enter < leave
    }
}

/// Rectangles that have every wall on a side, each side with a wall of its own, if there are any.
pub(super) fn cover(lines: &[Line], slack: f64) -> Option<Vec<Rectangle>> {
    if lines.len() > MOST_LINES {
        return None;
    }
    let mut options = Vec::new();
    let mut placed = vec![false; lines.len()];
    for first in 0..lines.len() {
        if placed[first] {
            continue;
        }
        let x = lines[first].normal;
        let choices = [x, x.perp(), -x, -x.perp()].map(|normal| {
            let facing =
                (0..lines.len()).filter(|&line| lines[line].normal.distance(normal) < 1e-4);
            facing
                .inspect(|&line| placed[line] = true)
                .map(Some)
                .chain([None])
                .collect::<Vec<_>>()
        });
        for (&left, &right) in pairs(&choices[0], &choices[2]) {
            let sides =
                pairs(&choices[1], &choices[3]).map(|(&near, &far)| [left, near, right, far]);
            options.extend(sides.filter_map(|sides| Rectangle::new(lines, x, sides, slack)));
        }
    }
    options.order_by(|a, b| b.length.total_cmp(&a.length));
    let mut open: Vec<usize> = lines
        .iter()
        .flat_map(|line| &line.stretches)
        .map(|&(wall, _)| wall)
        .collect();
    let mut chosen = Vec::new();
    for rectangle in options {
        if rectangle
            .walls
            .iter()
            .all(|walls| walls.is_empty() || walls.iter().any(|wall| open.contains(wall)))
        {
            open.retain(|wall| !rectangle.walls.iter().any(|walls| walls.contains(wall)));
            chosen.push(rectangle);
        }
    }
    (open.is_empty() && !chosen.is_empty()).then_some(chosen)
}

fn pairs<'a, T>(a: &'a [T], b: &'a [T]) -> impl Iterator<Item = (&'a T, &'a T)> {
    a.iter().flat_map(move |a| b.iter().map(move |b| (a, b)))
}
