//! Strips of a cylinder, cone, sphere or torus, in closed form.
//!
//! Each moment is an integral along the profile times a power of the angle's sine and cosine.
//! Along a profile of radius `r` and height `z`, the area element is `a`, the radial and axial
//! parts of the normal times it are `nr` and `nz`, and `w = r nr + z nz`.

use glam::{DMat3, DVec2, DVec3};

use super::chart::Profile;
use super::moments::Moments;
use super::second_moments::Cubics;
use crate::numeric::nodes;

/// The integrals of `a, r a, z a, nr, nz, r nr, r nz, z nr, z nz, r w, z w`.
type Lower = [f64; 11];

/// The integrals of `r², r z` and `z²`, times `nr`, times `nz` and times `w`.
type Higher = [[f64; 3]; 3];

/// Products of an angle's cosine `c` and sine `s`, or their integrals over a range of angles.
pub(super) struct Spokes {
    one: f64,
    /// `c, s`
    first: [f64; 2],
    /// `cc, cs, ss`
    second: [f64; 3],
    /// `ccc, ccs, css, sss`
    third: [f64; 4],
}

impl Spokes {
    #[inline]
    pub fn at(angle: f64) -> Self {
        let (s, c) = angle.sin_cos();
        Self {
            one: 1.0,
            first: [c, s],
            second: [c * c, c * s, s * s],
            third: [c * c * c, c * c * s, c * s * s, s * s * s],
        }
    }

    pub fn between(from: f64, to: f64) -> Self {
        let (start, end, one) = (Self::at(from), Self::at(to), to - from);
        let (c, s) = (end.first[1] - start.first[1], start.first[0] - end.first[0]);
        let wobble = end.second[1] - start.second[1];
        let ccs = (start.third[0] - end.third[0]) / 3.0;
        let css = (end.third[3] - start.third[3]) / 3.0;
        Self {
            one,
            first: [c, s],
            second: [one + wobble, end.second[2] - start.second[2], one - wobble]
                .map(|it| 0.5 * it),
            third: [c - css, ccs, css, s - ccs],
        }
    }
}

pub(super) struct TurnedStrips {
    profile: Profile,
    base: f64,
    /// The sine and cosine of `base`, on an arc.
    spoke: (f64, f64),
}

impl TurnedStrips {
    pub fn new(profile: Profile, base: f64) -> Self {
        let spoke = match profile {
            Profile::Arc { .. } => base.sin_cos(),
            Profile::Line { .. } => (0.0, 0.0),
        };
        Self {
            profile,
            base,
            spoke,
        }
    }

    /// As [`Strips::up_to`](super::strip::Strips::up_to), at the angles of `spokes`.
    pub fn up_to(&self, v: f64, spokes: &Spokes, cubics: Option<(&mut Cubics, f64)>) -> Moments {
        let mut higher = Higher::default();
        let wanted = cubics.is_some().then_some(&mut higher);
        let [a, ra, za, nr, nz, rnr, rnz, znr, znz, rw, zw] = match self.profile {
            Profile::Line { .. } => self.along_line(v, wanted),
            Profile::Arc { major, minor } => self.along_arc(major, minor, v, wanted),
        };
        let (one, [c, s], [cc, cs, ss]) = (spokes.one, spokes.first, spokes.second);
        if let Some((cubics, weight)) = cubics {
            let [ccc, ccs, css, sss] = spokes.third;
            let row = |[rr, rz, zz]: [f64; 3], [xx, xy, yy]: [f64; 3], [x, y]: [f64; 2], z: f64| {
                [rr * xx, rr * yy, zz * z, rr * xy, rz * x, rz * y]
            };
            let strip = Cubics([
                row(higher[0], [ccc, ccs, css], [cc, cs], c),
                row(higher[0], [ccs, css, sss], [cs, ss], s),
                row(higher[1], spokes.second, spokes.first, one),
                row(higher[2], spokes.second, spokes.first, one),
            ]);
            cubics.add(&strip, weight);
        }
        let vector = |r: f64, z: f64| DVec3::new(r * c, r * s, z * one);
        Moments {
            area: a * one,
            position: vector(ra, za),
            normal: vector(nr, nz),
            flux: DMat3::from_cols(
                DVec3::new(rnr * cc, rnr * cs, znr * c),
                DVec3::new(rnr * cs, rnr * ss, znr * s),
                vector(rnz, znz),
            ),
            flux_moment: vector(rw, zw),
        }
    }

    /// The integrands are cubics at most, which two nodes integrate exactly.
    #[inline]
    fn along_line(&self, to: f64, mut higher: Option<&mut Higher>) -> Lower {
        let mut sums = Lower::default();
        for (v, weight) in nodes(2, self.base, to) {
            let (DVec2 { x: r, y: z }, slope) = self.profile.eval(v);
            let a = r * weight;
            let (nr, nz) = (a * slope.y, -a * slope.x);
            let w = r * nr + z * nz;
            let terms = [
                a,
                r * a,
                z * a,
                nr,
                nz,
                r * nr,
                r * nz,
                z * nr,
                z * nz,
                r * w,
                z * w,
            ];
            for k in 0..sums.len() {
                sums[k] += terms[k];
            }
            if let Some(higher) = &mut higher {
                for ([rr, rz, zz], factor) in higher.iter_mut().zip([nr, nz, w]) {
                    *rr += r * r * factor;
                    *rz += r * z * factor;
                    *zz += z * z * factor;
                }
            }
        }
        sums
    }

    /// With the minor radius `m`: `a = m r`, `nr = a cos v`, `nz = a sin v`, `z = m sin v` and
    /// `w = a (major cos v + m)`. So each integrand is a polynomial in the cosine, or the sine
    /// times one.
    fn along_arc(&self, major: f64, m: f64, to: f64, higher: Option<&mut Higher>) -> Lower {
        type Polynomial = [f64; 5];
        let antiderivatives = |v: f64, (s, c): (f64, f64)| {
            let (cc, square) = (c * c, 0.5 * (v + s * c));
            [
                [
                    v,
                    s,
                    square,
                    s - s * s * s / 3.0,
                    0.75 * square + 0.25 * s * c * cc,
                ],
                [-c, -0.5 * cc, -c * cc / 3.0, -0.25 * cc * cc, 0.0],
            ]
        };
        let (start, end) = (
            antiderivatives(self.base, self.spoke),
            antiderivatives(to, to.sin_cos()),
        );
        let integral = |p: Polynomial, kind: usize| -> f64 {
            (0..5).map(|k| p[k] * (end[kind][k] - start[kind][k])).sum()
        };
        let (even, odd) = (|p| integral(p, 0), |p| integral(p, 1));
        let times = |p: Polynomial, a: f64, b: f64| -> Polynomial {
            [
                a * p[0],
                a * p[1] + b * p[0],
                a * p[2] + b * p[1],
                a * p[3] + b * p[2],
                a * p[4] + b * p[3],
            ]
        };
        let (by_r, by_cosine) = (|p| times(p, major, m), |p| times(p, 0.0, 1.0));
        let by_sines = |p| times(times(p, 1.0, 1.0), 1.0, -1.0);
        let a = [m * major, m * m, 0.0, 0.0, 0.0];
        let (ra, nr, w) = (by_r(a), by_cosine(a), times(a, m, major));
        if let Some(higher) = higher {
            let of_even = |p| {
                [
                    even(by_r(by_r(p))),
                    m * odd(by_r(p)),
                    m * m * even(by_sines(p)),
                ]
            };
            let of_nz = [
                odd(by_r(ra)),
                m * even(by_sines(ra)),
                m * m * odd(by_sines(a)),
            ];
            *higher = [of_even(nr), of_nz, of_even(w)];
        }
        [
            even(a),
            even(ra),
            m * odd(a),
            even(nr),
            odd(a),
            even(by_cosine(ra)),
            odd(ra),
            m * odd(nr),
            m * even(by_sines(a)),
            even(by_r(w)),
            m * odd(w),
        ]
    }
}
