//! The loops that spread charges onto the mesh and read it, by B-splines.
//!
//! A spline's weights are polynomials in the place within a cell. Working them out anew costs less than reading them from memory.

use pulp::{Simd, WithSimd};

use crate::support::vectors::{load, store};

/// The widest spline, which is a whole number of any vectors.
const MOST: usize = 16;

/// Where a point lies on the mesh.
#[derive(Clone, Copy, Default)]
pub(super) struct Spot {
    /// The plane of the mesh below it, and the place in that of the point below it.
    pub(super) plane: u32,
    pub(super) start: u32,
    /// From the middle of its cell, along each axis.
    pub(super) offsets: [f64; 3],
}

pub(super) struct Splines {
    /// For each power of the offset, from the highest, its factor in each weight.
    terms: Vec<[f64; MOST]>,
    /// Of the mesh. The last is the distance between rows, which leaves room for whole vectors.
    pub(super) shape: [usize; 3],
    is_flat: bool,
}

/// Calls a method for the spline's width along the outer axes and along the middle one.
macro_rules! for_width {
    ($job:expr, $simd:expr) => {
        match ($job.splines.terms.len(), $job.splines.is_flat) {
            (4, _) => $job.run::<_, 4, 4>($simd),
            (6, true) => $job.run::<_, 6, 1>($simd),
            (6, false) => $job.run::<_, 6, 6>($simd),
            (10, true) => $job.run::<_, 10, 1>($simd),
            (10, false) => $job.run::<_, 10, 10>($simd),
            (_, true) => $job.run::<_, MOST, 1>($simd),
            (_, false) => $job.run::<_, MOST, MOST>($simd),
        }
    };
}

impl Splines {
    /// They cover `width` points along an axis: 6, 10 or 16, or in 3D also 4.
    pub(super) fn new(width: usize, [planes, rows, length]: [usize; 3], is_flat: bool) -> Self {
        // The recurrence of Cox and de Boor, on polynomials with the lowest power first.
        let mut terms = vec![[0.0; MOST]; width];
        terms[0][0] = 1.0;
        for degree in 1..width {
            let old = terms.clone();
            for (power, k) in (0..=degree).flat_map(|power| (0..=degree).map(move |k| (power, k))) {
                let term = |power: Option<usize>, k: Option<usize>| {
                    power.zip(k).map_or(0.0, |(power, k)| old[power][k])
                };
                let [own, lower] = [Some(k), k.checked_sub(1)]
                    .map(|k| [term(Some(power), k), term(power.checked_sub(1), k)]);
                let rising = ((degree - k) as f64 + 0.5) * lower[0] + lower[1];
                terms[power][k] = (rising + (k as f64 + 0.5) * own[0] - own[1]) / degree as f64;
            }
        }
        terms.reverse();
        Self {
            terms,
            shape: [planes, rows, length + width.next_multiple_of(8)],
            is_flat,
        }
    }

    /// Runs a [`Spread`] or a [`Gather`] with vectors that are no wider than it needs, since those cross fewer cache lines.
    pub(super) fn dispatch(&self, job: impl WithSimd<Output = ()>) {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if self.width() == 4
            && let Some(simd) = pulp::x86::V3::try_new()
        {
            return Simd::vectorize(simd, job);
        }
        pulp::Arch::new().dispatch(job);
    }

    pub(super) fn width(&self) -> usize {
        self.terms.len()
    }

    /// Along each axis. Beyond the width they are 0.
    #[inline(always)]
    fn weights<S: Simd, const W: usize, const MIDDLE: usize>(
        &self,
        simd: S,
        spot: &Spot,
    ) -> [[f64; MOST]; 3] {
        let (mut weights, terms) = ([[0.0; MOST]; 3], &self.terms[..W]);
        for (axis, weights) in weights.iter_mut().enumerate() {
            if axis == 1 && MIDDLE == 1 {
                weights[0] = 1.0;
                continue;
            }
            let offset = simd.splat_f64s(spot.offsets[axis]);
            for vector in 0..W.div_ceil(S::F64_LANES) {
                let at = vector * S::F64_LANES;
                let mut sum = load::<S>(&terms[0], at);
                for term in &terms[1..] {
                    sum = simd.mul_add_e_f64s(sum, offset, load::<S>(term, at));
                }
                store::<S>(weights, at, sum);
            }
        }
        weights
    }

    /// Where in a plane each row of a stencil starts.
    #[inline(always)]
    fn starts<const MIDDLE: usize>(&self, spot: &Spot) -> [usize; MIDDLE] {
        let size = self.shape[1] * self.shape[2];
        let (mut starts, mut next) = ([0; MIDDLE], spot.start as usize);
        for start in &mut starts {
            *start = next;
            next = following(next, self.shape[2], size);
        }
        starts
    }
}

/// Adds charges that all have their corners in one plane, to those planes of their stencils that `values` holds.
pub(super) struct Spread<'a> {
    pub(super) splines: &'a Splines,
    pub(super) spots: &'a [Spot],
    pub(super) charges: &'a [f64],
    /// It starts at the plane that lies this deep in the stencils.
    pub(super) depth: usize,
    pub(super) values: &'a mut [f64],
}

impl WithSimd for Spread<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for_width!(self, simd);
    }
}

impl Spread<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize, const MIDDLE: usize>(self, simd: S) {
        /// Neighbours in the list overlap, and each would wait for the last one's stores. So several parts of it take turns.
        const TURNS: usize = 4;
        let (splines, part) = (self.splines, self.spots.len().div_ceil(TURNS));
        for turn in 0..TURNS * part {
            let index = turn % TURNS * part + turn / TURNS;
            let Some(spot) = self.spots.get(index) else {
                continue;
            };
            let ([outer, middle, inner], starts) = (
                splines.weights::<S, W, MIDDLE>(simd, spot),
                splines.starts::<MIDDLE>(spot),
            );
            for vector in 0..W.div_ceil(S::F64_LANES) {
                let at = vector * S::F64_LANES;
                let line =
                    simd.mul_f64s(load::<S>(&inner, at), simd.splat_f64s(self.charges[index]));
                let (mut lines, size) = ([line; MIDDLE], splines.shape[1] * splines.shape[2]);
                for (line, &share) in lines.iter_mut().zip(&middle) {
                    *line = simd.mul_f64s(*line, simd.splat_f64s(share));
                }
                let mut rest = &mut *self.values;
                for &share in &outer[self.depth..W] {
                    let Some((plane, beyond)) = rest.split_at_mut_checked(size) else {
                        break;
                    };
                    for (&start, &line) in starts.iter().zip(&lines) {
                        let sum = simd.mul_add_e_f64s(
                            simd.splat_f64s(share),
                            line,
                            load::<S>(plane, start + at),
                        );
                        store::<S>(plane, start + at, sum);
                    }
                    rest = beyond;
                }
            }
        }
    }
}

/// Reads the mesh at some spots.
pub(super) struct Gather<'a> {
    pub(super) splines: &'a Splines,
    pub(super) spots: &'a [Spot],
    pub(super) values: &'a [f64],
    pub(super) potentials: &'a mut [f64],
}

impl WithSimd for Gather<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for_width!(self, simd);
    }
}

impl Gather<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize, const MIDDLE: usize>(self, simd: S) {
        let (splines, zero) = (self.splines, simd.splat_f64s(0.0));
        let size = splines.shape[1] * splines.shape[2];
        for (potential, spot) in self.potentials.iter_mut().zip(self.spots) {
            let ([outer, middle, inner], starts) = (
                splines.weights::<S, W, MIDDLE>(simd, spot),
                splines.starts::<MIDDLE>(spot),
            );
            let mut total = zero;
            for vector in 0..W.div_ceil(S::F64_LANES) {
                let (at, mut first, mut lines) = (
                    vector * S::F64_LANES,
                    spot.plane as usize * size,
                    [zero; MIDDLE],
                );
                for &share in &outer[..W] {
                    let plane = &self.values[first..][..size];
                    for (line, &start) in lines.iter_mut().zip(&starts) {
                        *line = simd.mul_add_e_f64s(
                            simd.splat_f64s(share),
                            load::<S>(plane, start + at),
                            *line,
                        );
                    }
                    first = following(first, size, self.values.len());
                }
                let mut sum = zero;
                for (&line, &share) in lines.iter().zip(&middle) {
                    sum = simd.mul_add_e_f64s(simd.splat_f64s(share), line, sum);
                }
                total = simd.mul_add_e_f64s(sum, load::<S>(&inner, at), total);
            }
            *potential = simd.reduce_sum_f64s(total);
        }
    }
}

#[inline(always)]
fn following(place: usize, step: usize, period: usize) -> usize {
    if place + step >= period {
        place + step - period
    } else {
        place + step
    }
}
