//! The complex Fourier transform of any length.

use std::f64::consts::PI;

use aligned_vec::{AVec, CACHELINE_ALIGN};
use num_complex::Complex64;

use super::butterflies::{Job, LARGEST_RADIX, Pass};
use crate::support::chunks;

/// The smallest length from `least` on that has no prime factor above 5.
pub(crate) fn quick_length(least: usize) -> usize {
    (least.max(1)..)
        .find(|&length| radices(length, 5).is_some())
        .unwrap_or(least)
}

/// `None` if a prime factor is above `largest`.
fn radices(mut length: usize, largest: usize) -> Option<Vec<usize>> {
    let mut radices = Vec::new();
    for radix in [4, 2].into_iter().chain((3..=largest).step_by(2)) {
        while length.is_multiple_of(radix) {
            radices.push(radix);
            length /= radix;
        }
    }
    (length == 1).then_some(radices)
}

/// Complex lines that lie side by side: value `k` of line `l` is at `k * width + l`.
pub(crate) struct Lines {
    pub(super) width: usize,
    /// The real and the imaginary parts, and room for as many.
    pub(super) parts: [AVec<f64>; 2],
    spare: [AVec<f64>; 2],
}

impl Default for Lines {
    fn default() -> Self {
        let empty = || [(); 2].map(|()| AVec::new(CACHELINE_ALIGN));
        Self {
            width: 0,
            parts: empty(),
            spare: empty(),
        }
    }
}

impl Lines {
    /// Makes room for this `length`. The values stay.
    pub(super) fn reserve(&mut self, length: usize) {
        for part in self
            .parts
            .iter_mut()
            .chain(&mut self.spare)
            .filter(|part| part.len() < length * self.width)
        {
            let longer = part
                .iter()
                .copied()
                .chain(std::iter::repeat(0.0))
                .take(length * self.width);
            *part = AVec::from_iter(CACHELINE_ALIGN, longer);
        }
    }

    /// Multiplies the first values of each line by these `factors`, or by their conjugates for a `sign` of -1.
    pub(super) fn turn(&mut self, factors: &[Complex64], sign: f64) {
        let [re, im] = &mut self.parts;
        chunks::vectorised(
            #[inline(always)]
            || {
                for ((re, im), factor) in re
                    .chunks_exact_mut(self.width)
                    .zip(im.chunks_exact_mut(self.width))
                    .zip(factors)
                {
                    for (re, im) in re.iter_mut().zip(im) {
                        (*re, *im) = (
                            *re * factor.re - *im * sign * factor.im,
                            *im * factor.re + *re * sign * factor.im,
                        );
                    }
                }
            },
        );
    }

    /// A transform between two of these is its inverse, but for a factor of the length.
    pub(super) fn swap_parts(&mut self) {
        self.parts.swap(0, 1);
    }
}

#[derive(Clone)]
pub(super) struct Plan {
    length: usize,
    passes: Vec<Pass>,
    /// For a length with a large prime factor, Bluestein's chirp and the transform of its filter. The passes are then for that.
    chirp: Option<[Vec<Complex64>; 2]>,
}

impl Plan {
    pub(super) fn new(length: usize) -> Self {
        let Some(radices) = radices(length, LARGEST_RADIX) else {
            return Self::by_chirp(length);
        };
        let mut parts = length;
        let pass = |radix: usize| {
            parts /= radix;
            Pass::new(radix, parts)
        };
        Self {
            length,
            passes: radices.into_iter().map(pass).collect(),
            chirp: None,
        }
    }

    fn by_chirp(length: usize) -> Self {
        let inner = Self::new(quick_length(2 * length - 1));
        let angle = |index: usize| {
            PI * ((index as u128).pow(2) % (2 * length as u128)) as f64 / length as f64
        };
        let chirp = Vec::from_iter((0..length).map(|index| Complex64::cis(-angle(index))));
        let mut filter = Lines {
            width: 1,
            ..Lines::default()
        };
        filter.reserve(inner.length);
        for (index, value) in chirp.iter().enumerate() {
            for at in [index, (inner.length - index) % inner.length] {
                (filter.parts[0][at], filter.parts[1][at]) = (value.re, -value.im);
            }
        }
        inner.transform(&mut filter);
        let filter = (0..inner.length).map(|at| {
            Complex64::new(filter.parts[0][at], filter.parts[1][at]) / inner.length as f64
        });
        Self {
            length,
            chirp: Some([chirp, filter.collect()]),
            ..inner
        }
    }

    /// Replaces each line `x` by the sums of `x[j] exp(-2 π i j k / length)`.
    pub(super) fn transform(&self, lines: &mut Lines) {
        let Some([chirp, filter]) = &self.chirp else {
            return self.pass_through(lines, self.length);
        };
        lines.reserve(filter.len());
        lines.turn(chirp, 1.0);
        for part in &mut lines.parts {
            part[self.length * lines.width..filter.len() * lines.width].fill(0.0);
        }
        self.pass_through(lines, filter.len());
        lines.turn(filter, 1.0);
        lines.swap_parts();
        self.pass_through(lines, filter.len());
        lines.swap_parts();
        lines.turn(chirp, 1.0);
    }

    fn pass_through(&self, lines: &mut Lines, length: usize) {
        let (arch, mut stride, size) = (pulp::Arch::new(), lines.width, length * lines.width);
        for pass in &self.passes {
            let (from, to) = (
                lines.parts.each_ref().map(|part| &part[..size]),
                lines.spare.each_mut().map(|part| &mut part[..size]),
            );
            arch.dispatch(Job {
                pass,
                from,
                to,
                stride,
                done: 0,
            });
            std::mem::swap(&mut lines.parts, &mut lines.spare);
            stride *= pass.radix;
        }
    }
}
