//! The modes of diffusion along one axis, and the transforms to and from them.
//!
//! A walled axis is half of a periodic one of twice the length, mirrored.

use std::f64::consts::PI;
use std::sync::Arc;

use ndarray::{ArrayViewMut2, Axis as Across};
use num_complex::Complex64;

use super::plan::{Lines, Plan};
use crate::geometry::grid::Boundary;
use crate::support::chunks;

const ONE_WAY: &str = "either the lines or the values across them lie side by side in memory";

#[derive(Clone)]
pub(crate) struct Axis {
    length: usize,
    period: usize,
    plan: Arc<Plan>,
    /// With walls, the phase of each mode of a mirrored line. Without, empty.
    phases: Vec<Complex64>,
}

/// Each is real and linear, so the real and the imaginary part of a complex line take one real line each.
#[derive(Clone, Copy)]
pub(crate) enum Transform {
    /// Replaces values by amplitudes. Without walls this is Hartley's transform, whose mode `k` is a cosine plus a sine.
    Analyse,
    /// Undoes that, but for a factor of the period.
    Synthesise,
    /// Replaces one weight per wavenumber by the sum of their cosines at each distance.
    SumCosines,
}

/// `view` cut into views of as many of its columns as are best transformed together.
pub(crate) fn bundles(mut view: ArrayViewMut2<'_, f64>) -> Vec<ArrayViewMut2<'_, f64>> {
    // Sixteen lines fill the vectors. Very long ones would take too much memory.
    let most = match (view.nrows(), view.strides()[1]) {
        (0x2_0000.., _) => 2,
        (..=256, 1) => 32,
        _ => 16,
    };
    let mut bundles = Vec::with_capacity(view.ncols().div_ceil(most));
    while view.ncols() > most {
        let bundle;
        (bundle, view) = view.split_at(Across(1), most);
        bundles.push(bundle);
    }
    bundles.push(view);
    bundles
}

impl Axis {
    pub(crate) fn new(length: usize, boundary: Boundary) -> Self {
        let (period, phases) = match boundary {
            Boundary::Periodic => (length, 0),
            Boundary::Wall => (2 * length, length),
        };
        Self {
            length,
            period,
            plan: Arc::new(Plan::new(period)),
            phases: (0..phases)
                .map(|mode| Complex64::cis(PI * mode as f64 / period as f64))
                .collect(),
        }
    }

    #[inline]
    pub(crate) fn period(&self) -> usize {
        self.period
    }

    /// The number of distances along this axis, the short way round its period.
    #[inline]
    pub(crate) fn distances(&self) -> usize {
        self.period() / 2 + 1
    }

    /// The distance from `from` to `to` and, with walls, to its mirror image.
    #[inline]
    pub(crate) fn distances_to_images(&self, from: usize, to: usize) -> (usize, Option<usize>) {
        let short_way = |distance: usize| distance.min(self.period() - distance);
        (
            short_way(from.abs_diff(to)),
            self.is_walled().then(|| short_way(from + to + 1)),
        )
    }

    /// `2 - 2 cos k` for the first `count` modes, in a form that keeps the digits of long waves.
    pub(crate) fn eigenvalues(&self, count: usize) -> Vec<f64> {
        let half_angle =
            |mode: usize| PI * mode.min(self.period() - mode) as f64 / self.period() as f64;
        (0..count)
            .map(|mode| 4.0 * half_angle(mode).sin().powi(2))
            .collect()
    }

    /// Transforms each column of a [bundle](bundles).
    pub(crate) fn apply(
        &self,
        transform: Transform,
        bundle: &mut ArrayViewMut2<'_, f64>,
        lines: &mut Lines,
    ) {
        self.load(bundle, lines);
        self.transform(transform, lines);
        store(lines, bundle);
    }

    /// Analyses each column, multiplies the amplitudes of mode `k` by `factors(k)`, which has one for each column, and synthesises.
    pub(crate) fn filter<'a>(
        &self,
        factors: &dyn Fn(usize) -> &'a [f64],
        bundle: &mut ArrayViewMut2<'_, f64>,
        lines: &mut Lines,
    ) {
        self.load(bundle, lines);
        self.transform(Transform::Analyse, lines);
        let width = lines.width;
        chunks::vectorised(
            #[inline(always)]
            || {
                for mode in 0..self.length {
                    for (part, factors) in lines.parts.iter_mut().zip(factors(mode).chunks(width)) {
                        part[mode * width..][..width]
                            .iter_mut()
                            .zip(factors)
                            .for_each(|(value, factor)| *value *= factor);
                    }
                }
            },
        );
        self.transform(Transform::Synthesise, lines);
        store(lines, bundle);
    }

    fn load(&self, bundle: &ArrayViewMut2<'_, f64>, lines: &mut Lines) {
        let (length, count) = bundle.dim();
        // A spare lane costs less than the scalar code for what is left of a vector, as long as all fits into the cache.
        let width = if count > 4 && self.period <= 4096 {
            count.div_ceil(2).next_multiple_of(8)
        } else {
            count.div_ceil(2)
        };
        lines.width = width;
        lines.reserve(self.period);
        if count < 2 * width {
            lines
                .parts
                .iter_mut()
                .for_each(|part| part[..length * width].fill(0.0));
        }
        if bundle.strides()[1] == 1 {
            for (place, row) in bundle.rows().into_iter().enumerate() {
                for (part, values) in lines
                    .parts
                    .iter_mut()
                    .zip(row.to_slice().expect(ONE_WAY).chunks(width))
                {
                    copy(values, &mut part[place * width..][..values.len()]);
                }
            }
        } else {
            for (line, values) in bundle.columns().into_iter().enumerate() {
                let (rows, lane) = (
                    lines.parts[line / width].chunks_exact_mut(width),
                    line % width,
                );
                rows.zip(values.to_slice().expect(ONE_WAY))
                    .for_each(|(row, value)| row[lane] = *value);
            }
        }
    }

    fn transform(&self, transform: Transform, lines: &mut Lines) {
        let (length, period, width) = (self.length, self.period, lines.width);
        // Copies values from the first half of the period, so that `k` and `sum - k` are alike.
        let mirror = |lines: &mut Lines, sum: usize| {
            for (part, to) in
                (0..2).flat_map(|part| (sum / 2 + 1..period).map(move |to| (part, to)))
            {
                lines.parts[part]
                    .copy_within((sum - to) * width..(sum - to + 1) * width, to * width);
            }
        };
        match (transform, self.is_walled()) {
            (Transform::SumCosines, _) => {
                mirror(lines, period);
                self.plan.transform(lines);
            }
            (_, false) => {
                self.plan.transform(lines);
                to_hartley(lines, period);
            }
            (Transform::Analyse, true) => {
                mirror(lines, period - 1);
                self.plan.transform(lines);
                lines.turn(&self.phases, -1.0);
            }
            (Transform::Synthesise, true) => {
                // The waves that run one way, and then their mirror images. Mode 0 is its own.
                for part in &mut lines.parts {
                    part[..width].iter_mut().for_each(|value| *value *= 0.5);
                    part[length * width..period * width].fill(0.0);
                }
                lines.turn(&self.phases, -1.0);
                self.plan.transform(lines);
                for part in &mut lines.parts {
                    let (own, images) = part[..period * width].split_at_mut(length * width);
                    for (own, image) in own.chunks_exact_mut(width).zip(images.rchunks_exact(width))
                    {
                        own.iter_mut()
                            .zip(image)
                            .for_each(|(value, image)| *value += image);
                    }
                }
            }
        }
    }

    #[inline]
    pub(crate) fn is_walled(&self) -> bool {
        !self.phases.is_empty()
    }
}

fn to_hartley(lines: &mut Lines, period: usize) {
    let width = lines.width;
    let [re, im] = lines
        .parts
        .each_mut()
        .map(|part| part[width..period * width].split_at_mut((period - 1) / 2 * width));
    chunks::vectorised(
        #[inline(always)]
        || {
            let rising =
                re.0.chunks_exact_mut(width)
                    .zip(im.0.chunks_exact_mut(width));
            let falling =
                re.1.rchunks_exact_mut(width)
                    .zip(im.1.rchunks_exact_mut(width));
            for ((a, b), (c, d)) in rising.zip(falling) {
                let combine = |a: f64, b: f64, c: f64, d: f64| {
                    let (cosines, sines) = (
                        [0.5 * (a + c), 0.5 * (b + d)],
                        [0.5 * (d - b), 0.5 * (a - c)],
                    );
                    [
                        cosines[0] + sines[0],
                        cosines[1] + sines[1],
                        cosines[0] - sines[0],
                        cosines[1] - sines[1],
                    ]
                };
                let [a, b, c, d] = [
                    a.as_chunks_mut::<8>(),
                    b.as_chunks_mut(),
                    c.as_chunks_mut(),
                    d.as_chunks_mut(),
                ];
                for (((a, b), c), d) in a.0.iter_mut().zip(b.0).zip(c.0).zip(d.0) {
                    let old = [*a, *b, *c, *d];
                    let mut new = old;
                    for lane in 0..8 {
                        [new[0][lane], new[1][lane], new[2][lane], new[3][lane]] =
                            combine(old[0][lane], old[1][lane], old[2][lane], old[3][lane]);
                    }
                    [*a, *b, *c, *d] = new;
                }
                for (((a, b), c), d) in a.1.iter_mut().zip(b.1).zip(c.1).zip(d.1) {
                    [*a, *b, *c, *d] = combine(*a, *b, *c, *d);
                }
            }
        },
    );
}

fn store(lines: &Lines, bundle: &mut ArrayViewMut2<'_, f64>) {
    let width = lines.width;
    if bundle.strides()[1] == 1 {
        for (place, row) in bundle.rows_mut().into_iter().enumerate() {
            for (part, values) in lines
                .parts
                .iter()
                .zip(row.into_slice().expect(ONE_WAY).chunks_mut(width))
            {
                copy(&part[place * width..][..values.len()], values);
            }
        }
    } else {
        for (line, values) in bundle.columns_mut().into_iter().enumerate() {
            let (rows, lane) = (lines.parts[line / width].chunks_exact(width), line % width);
            rows.zip(values.into_slice().expect(ONE_WAY))
                .for_each(|(row, value)| *value = row[lane]);
        }
    }
}

/// The usual lengths need no call.
#[inline(always)]
fn copy(from: &[f64], to: &mut [f64]) {
    match from.len() {
        8 => to[..8].copy_from_slice(&from[..8]),
        16 => to[..16].copy_from_slice(&from[..16]),
        _ => to.copy_from_slice(from),
    }
}
