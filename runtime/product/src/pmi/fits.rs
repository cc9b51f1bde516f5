//! The limits of size that a tolerance class of ISO 286 stands for.
//!
//! The tables are in micrometres. Each has one value for each range of sizes, and stops where the
//! standard does.

use super::model::Fit;

/// The upper end of each range of nominal sizes, in millimetres.
const RANGES: [u16; 21] = [
    3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500,
    3150,
];

/// The finer ranges of the deviations that lie far from the nominal.
const FINE_RANGES: [u16; 25] = [
    3, 6, 10, 14, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315,
    355, 400, 450, 500,
];

/// IT01, IT0 and IT1 to IT4, in tenths of a micrometre.
#[rustfmt::skip]
const FINE_GRADES: [&[u16]; 6] = [
    &[3, 4, 4, 5, 6, 6, 8, 10, 12, 20, 25, 30, 40],
    &[5, 6, 6, 8, 10, 10, 12, 15, 20, 30, 40, 50, 60],
    &[8, 10, 10, 12, 15, 15, 20, 25, 35, 45, 60, 70, 80, 90, 100, 110, 130, 150, 180, 220, 260],
    &[12, 15, 15, 20, 25, 25, 30, 40, 50, 70, 80, 90, 100, 110, 130, 150, 180, 210, 250, 300, 360],
    &[20, 25, 25, 30, 40, 40, 50, 60, 80, 100, 120, 130, 150, 160, 180, 210, 240, 290, 350, 410, 500],
    &[30, 40, 40, 50, 60, 70, 80, 100, 120, 140, 160, 180, 200, 220, 250, 280, 330, 390, 460, 550, 680],
];

/// IT5 to IT11. Each later grade is ten times the one five before it.
#[rustfmt::skip]
const GRADES: [&[u16]; 7] = [
    &[4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27, 32, 36, 40, 47, 55, 65, 78, 96],
    &[6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40, 44, 50, 56, 66, 78, 92, 110, 135],
    &[10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63, 70, 80, 90, 105, 125, 150, 175, 210],
    &[14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97, 110, 125, 140, 165, 195, 230, 280, 330],
    &[25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155, 175, 200, 230, 260, 310, 370, 440, 540],
    &[40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250, 280, 320, 360, 420, 500, 600, 700, 860],
    &[60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400, 440, 500, 560, 660, 780, 920, 1100, 1350],
];

/// Marks a range for which a letter is not defined.
const NONE: u16 = u16::MAX;

/// How far the nearer limit of a shaft lies from its nominal: below it up to `h`, above it from `k`.
#[rustfmt::skip]
const DEVIATIONS: [(&str, &[u16], &[u16]); 26] = [
    ("a", &FINE_RANGES, &[270, 270, 280, 290, 290, 300, 300, 310, 320, 340, 360, 380, 410, 460, 520, 580, 660, 740, 820, 920, 1050, 1200, 1350, 1500, 1650]),
    ("b", &FINE_RANGES, &[140, 140, 150, 150, 150, 160, 160, 170, 180, 190, 200, 220, 240, 260, 280, 310, 340, 380, 420, 480, 540, 600, 680, 760, 840]),
    ("c", &FINE_RANGES, &[60, 70, 80, 95, 95, 110, 110, 120, 130, 140, 150, 170, 180, 200, 210, 230, 240, 260, 280, 300, 330, 360, 400, 440, 480]),
    ("cd", &RANGES, &[34, 46, 56, 70, 85, 100]),
    ("d", &RANGES, &[20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230, 260, 290, 320, 350, 390, 430, 480, 520]),
    ("e", &RANGES, &[14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135, 145, 160, 170, 195, 220, 240, 260, 290]),
    ("ef", &RANGES, &[10, 14, 18, 23, 28, 35]),
    ("f", &RANGES, &[6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68, 76, 80, 86, 98, 110, 120, 130, 145]),
    ("fg", &RANGES, &[4, 6, 8, 10, 12, 15]),
    ("g", &RANGES, &[2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20, 22, 24, 26, 28, 30, 32, 34, 38]),
    ("h", &RANGES, &[0; 21]),
    ("k", &RANGES, &[0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5, 0, 0, 0, 0, 0, 0, 0, 0]),
    ("m", &RANGES, &[2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23, 26, 30, 34, 40, 48, 58, 68, 76]),
    ("n", &RANGES, &[4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40, 44, 50, 56, 66, 78, 92, 110, 135]),
    ("p", &RANGES, &[6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68, 78, 88, 100, 120, 140, 170, 195, 240]),
    ("r", &FINE_RANGES, &[10, 15, 19, 23, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126, 132]),
    ("s", &FINE_RANGES, &[14, 19, 23, 28, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140, 158, 170, 190, 208, 232, 252]),
    ("t", &FINE_RANGES, &[NONE, NONE, NONE, NONE, NONE, NONE, 41, 48, 54, 66, 75, 91, 104, 122, 134, 146, 166, 180, 196, 218, 240, 268, 294, 330, 360]),
    ("u", &FINE_RANGES, &[18, 23, 28, 33, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284, 315, 350, 390, 435, 490, 540]),
    ("v", &FINE_RANGES, &[NONE, NONE, NONE, NONE, 39, 47, 55, 68, 81, 102, 120, 146, 172, 202, 228, 252, 284, 310, 340, 385, 425, 475, 530, 595, 660]),
    ("x", &FINE_RANGES, &[20, 28, 34, 40, 45, 54, 64, 80, 97, 122, 146, 178, 210, 248, 280, 310, 350, 385, 425, 475, 525, 590, 660, 740, 820]),
    ("y", &FINE_RANGES, &[NONE, NONE, NONE, NONE, NONE, 63, 75, 94, 114, 144, 174, 214, 254, 300, 340, 380, 425, 470, 520, 580, 650, 730, 820, 920, 1000]),
    ("z", &FINE_RANGES, &[26, 35, 42, 50, 60, 73, 88, 112, 136, 172, 210, 258, 310, 365, 415, 465, 520, 575, 640, 710, 790, 900, 1000, 1100, 1250]),
    ("za", &FINE_RANGES, &[32, 42, 52, 64, 77, 98, 118, 148, 180, 226, 274, 335, 400, 470, 535, 600, 670, 740, 820, 920, 1000, 1150, 1300, 1450, 1600]),
    ("zb", &FINE_RANGES, &[40, 50, 67, 90, 108, 136, 160, 200, 242, 300, 360, 445, 525, 620, 700, 780, 880, 960, 1050, 1200, 1300, 1500, 1650, 1850, 2100]),
    ("zc", &FINE_RANGES, &[60, 80, 97, 130, 150, 188, 218, 274, 325, 405, 480, 585, 690, 800, 900, 1000, 1150, 1250, 1350, 1550, 1700, 1900, 2100, 2400, 2600]),
];

/// `j` and `J` follow no rule. This is how far they reach below the nominal of a shaft, or above
/// that of a hole.
fn j_row(is_hole: bool, grade: i32) -> Option<&'static [u16]> {
    Some(match (is_hole, grade) {
        (false, 5 | 6) => &[2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20],
        (false, 7) => &[4, 4, 5, 6, 8, 10, 12, 15, 18, 21, 26, 28, 32],
        (false, 8) => &[6],
        (true, 6) => &[2, 5, 5, 6, 8, 10, 13, 16, 18, 22, 25, 29, 33],
        (true, 7) => &[4, 6, 8, 10, 12, 14, 18, 22, 26, 30, 36, 39, 43],
        (true, 8) => &[6, 10, 12, 15, 20, 24, 28, 34, 41, 47, 55, 60, 66],
        _ => return None,
    })
}

fn look_up(ranges: &[u16], row: &[u16], size: f64) -> Option<f64> {
    let range = ranges.iter().position(|&end| size <= f64::from(end))?;
    let value = *row.get(range)?;
    (value != NONE).then_some(value.into())
}

/// The width of a tolerance. IT01 is the grade -1.
fn width(grade: i32, size: f64) -> Option<f64> {
    match grade {
        -1..=4 => Some(look_up(&RANGES, FINE_GRADES[(grade + 1) as usize], size)? / 10.0),
        5..=11 => look_up(&RANGES, GRADES[grade as usize - 5], size),
        12..=18 => Some(10.0 * width(grade - 5, size)?),
        _ => None,
    }
}

struct Class {
    /// In lower case.
    letters: String,
    is_hole: bool,
    grade: i32,
}

impl Class {
    fn parse(text: &str) -> Option<Self> {
        let (letters, grade) = text.split_at(text.find(|it: char| it.is_ascii_digit())?);
        let class = Self {
            letters: letters.to_ascii_lowercase(),
            is_hole: letters.starts_with(char::is_uppercase),
            grade: if grade == "01" {
                -1
            } else {
                grade.parse().ok()?
            },
        };
        let is_letter = matches!(&*class.letters, "j" | "js")
            || DEVIATIONS.iter().any(|row| row.0 == class.letters);
        (is_letter && class.grade <= 18).then_some(class)
    }

    /// The lower deviation.
    fn lower(&self, size: f64, whole: f64) -> Option<f64> {
        let (letters, grade) = (&*self.letters, self.grade);
        if letters == "js" {
            return Some(-whole / 2.0);
        } else if letters == "j" {
            let reach = look_up(&RANGES, j_row(self.is_hole, grade)?, size)?;
            return Some(if self.is_hole { reach - whole } else { -reach });
        }
        let (_, ranges, row) = DEVIATIONS.iter().find(|row| row.0 == letters)?;
        let deviation = look_up(ranges, row, size)?;
        Some(match (self.is_hole, letters) {
            (true, _) if letters <= "h" => deviation,
            (false, _) if letters <= "h" => -deviation - whole,
            (false, "k") if !(4..=7).contains(&grade) => 0.0,
            (false, _) => deviation,
            (true, _) => self.upper_of_tight_hole(size, whole, deviation)? - whole,
        })
    }

    /// A fine hole from `K` on is moved so that it fits a shaft one grade finer as `H` would.
    fn upper_of_tight_hole(&self, size: f64, whole: f64, deviation: f64) -> Option<f64> {
        let (letters, grade) = (&*self.letters, self.grade);
        let is_fine = grade <= if letters <= "n" { 8 } else { 7 };
        Some(match letters {
            _ if size <= 3.0 || size > 500.0 => -deviation,
            "m" if grade == 6 && size > 250.0 && size <= 315.0 => -9.0,
            _ if is_fine && grade >= 3 => whole - width(grade - 1, size)? - deviation,
            "k" | "n" if !is_fine => 0.0,
            _ => -deviation,
        })
    }
}

impl Fit {
    /// Whether ISO 286 has such a tolerance class.
    pub fn is_iso_286(&self) -> bool {
        Class::parse(&self.to_string()).is_some()
    }

    /// The lower and the upper limit of size that ISO 286 gives a nominal size, in millimetres.
    /// Above 500 mm only `d` to `p` and `D` to `P` are known.
    pub fn limits(&self, nominal: f64) -> Option<[f64; 2]> {
        let class = Class::parse(&self.to_string()).filter(|_| nominal > 0.0)?;
        let whole = width(class.grade, nominal)?;
        let lower = class.lower(nominal, whole)?;
        // Rounded, so that 10 H7 ends at 10.015 and not a hair below it.
        Some([lower, lower + whole].map(|it| ((nominal * 1e3 + it) * 1e6).round() / 1e9))
    }
}
