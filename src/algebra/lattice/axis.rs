//! The modes of diffusion along one axis, and the transforms to and from them.
//!
//! A walled axis is half of a periodic one of twice the length, mirrored.

use std::f64::consts::PI;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex64;

use crate::geometry::grid::Boundary;

const FITS: &str = "the buffers were made for this plan, and the spectrum is that of a real line";

#[derive(Clone)]
pub(super) struct Axis {
    length: usize,
    /// The plans know it too, but asking them is a dynamic call for each entry of a matrix.
    period: usize,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    /// With walls, the phase of each mode of a mirrored line. Without, empty.
    phases: Vec<Complex64>,
}

pub(super) struct Buffers {
    line: Vec<f64>,
    spectrum: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Axis {
    /// It is not generic, or each user's crate would compile all of the planner's algorithms again.
    #[inline(never)]
    pub(super) fn all(shape: &[usize], boundaries: &[Boundary]) -> Vec<Self> {
        let mut planner = RealFftPlanner::new();
        let both = shape.iter().zip(boundaries);
        both.map(|(&length, &boundary)| Self::new(length, boundary, &mut planner))
            .collect()
    }

    fn new(length: usize, boundary: Boundary, planner: &mut RealFftPlanner<f64>) -> Self {
        let (period, phases) = match boundary {
            Boundary::Periodic => (length, 0),
            Boundary::Wall => (2 * length, length),
        };
        Self {
            length,
            period,
            forward: planner.plan_fft_forward(period),
            inverse: planner.plan_fft_inverse(period),
            phases: (0..phases)
                .map(|mode| Complex64::cis(PI * mode as f64 / period as f64))
                .collect(),
        }
    }

    #[inline]
    pub(super) fn period(&self) -> usize {
        self.period
    }

    /// The number of distances along this axis, the short way round its period.
    #[inline]
    pub(super) fn distances(&self) -> usize {
        self.period() / 2 + 1
    }

    /// The distance from `from` to `to` and, with walls, to its mirror image.
    #[inline]
    pub(super) fn distances_to_images(&self, from: usize, to: usize) -> (usize, Option<usize>) {
        let short_way = |distance: usize| distance.min(self.period() - distance);
        (
            short_way(from.abs_diff(to)),
            self.is_walled().then(|| short_way(from + to + 1)),
        )
    }

    /// `2 - 2 cos k` for the first `count` modes, in a form that keeps the digits of long waves.
    pub(super) fn eigenvalues(&self, count: usize) -> Vec<f64> {
        let half_angle =
            |mode: usize| PI * mode.min(self.period() - mode) as f64 / self.period() as f64;
        (0..count)
            .map(|mode| 4.0 * half_angle(mode).sin().powi(2))
            .collect()
    }

    pub(super) fn buffers(&self) -> Buffers {
        Buffers {
            line: self.forward.make_input_vec(),
            spectrum: self.forward.make_output_vec(),
            scratch: vec![
                Complex64::ZERO;
                self.forward
                    .get_scratch_len()
                    .max(self.inverse.get_scratch_len())
            ],
        }
    }

    /// Replaces values by amplitudes. Without walls, mode `k` is a cosine and mode `L - k` its sine.
    pub(super) fn analyse(&self, values: &mut [f64], buffers: &mut Buffers) {
        let Buffers {
            line,
            spectrum,
            scratch,
        } = buffers;
        let (own, mirrored) = line.split_at_mut(self.length);
        own.copy_from_slice(values);
        mirrored
            .iter_mut()
            .zip(values.iter().rev())
            .for_each(|(image, value)| *image = *value);
        self.forward
            .process_with_scratch(line, spectrum, scratch)
            .expect(FITS);
        if self.is_walled() {
            let modes = spectrum.iter().zip(&self.phases);
            values
                .iter_mut()
                .zip(modes)
                .for_each(|(value, (mode, phase))| *value = (mode * phase.conj()).re);
        } else {
            let (cosines, sines) = values.split_at_mut(spectrum.len());
            cosines
                .iter_mut()
                .zip(&*spectrum)
                .for_each(|(value, mode)| *value = mode.re);
            sines
                .iter_mut()
                .rev()
                .zip(&spectrum[1..])
                .for_each(|(value, mode)| *value = mode.im);
        }
    }

    /// Undoes [`analyse`](Self::analyse), but for a factor of the period.
    pub(super) fn synthesise(&self, values: &mut [f64], buffers: &mut Buffers) {
        let spectrum = &mut buffers.spectrum;
        if self.is_walled() {
            let modes = values
                .iter()
                .zip(&self.phases)
                .map(|(value, phase)| value * phase);
            spectrum
                .iter_mut()
                .zip(modes.chain([Complex64::ZERO]))
                .for_each(|(mode, new)| *mode = new);
        } else {
            let (cosines, sines) = values.split_at(spectrum.len());
            spectrum
                .iter_mut()
                .zip(cosines)
                .for_each(|(mode, value)| *mode = value.into());
            spectrum[1..]
                .iter_mut()
                .zip(sines.iter().rev())
                .for_each(|(mode, value)| mode.im = *value);
        }
        self.invert(values, buffers);
    }

    /// Replaces one weight per wavenumber by the sum of their cosines at each distance.
    pub(super) fn sum_cosines(&self, values: &mut [f64], buffers: &mut Buffers) {
        buffers
            .spectrum
            .iter_mut()
            .zip(&*values)
            .for_each(|(mode, value)| *mode = value.into());
        self.invert(values, buffers);
    }

    fn invert(
        &self,
        values: &mut [f64],
        Buffers {
            line,
            spectrum,
            scratch,
        }: &mut Buffers,
    ) {
        self.inverse
            .process_with_scratch(spectrum, line, scratch)
            .expect(FITS);
        values.copy_from_slice(&line[..values.len()]);
    }

    #[inline]
    pub(super) fn is_walled(&self) -> bool {
        !self.phases.is_empty()
    }
}
