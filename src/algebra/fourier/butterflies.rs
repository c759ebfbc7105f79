//! One pass of Stockham's fast Fourier transform, which sorts as it goes.

use std::f64::consts::TAU;

use num_complex::Complex64;
use pulp::{Scalar, Simd, WithSimd};

use crate::support::vectors::{load, store};

/// A prime factor up to this is transformed directly.
pub(super) const LARGEST_RADIX: usize = 61;

/// It splits transforms of the length `radix * parts` into `radix` of the length `parts`.
#[derive(Clone)]
pub(super) struct Pass {
    pub(super) radix: usize,
    parts: usize,
    /// For each part, the factors on all outputs but the first.
    twiddles: Vec<Complex64>,
    /// For an odd radix, `exp(2 π i j k / radix)` for `j` and `k` from 1 to its half.
    roots: Vec<Complex64>,
}

/// A pass from the real and imaginary parts `from` into those of `to`, for `stride` transforms that lie side by side.
pub(super) struct Job<'a> {
    pub(super) pass: &'a Pass,
    pub(super) from: [&'a [f64]; 2],
    pub(super) to: [&'a mut [f64]; 2],
    pub(super) stride: usize,
    /// So many of them are done already.
    pub(super) done: usize,
}

impl Pass {
    pub(super) fn new(radix: usize, parts: usize) -> Self {
        let root = |turns: usize, whole: usize| {
            Complex64::cis(TAU * (turns % whole) as f64 / whole as f64)
        };
        let half = radix / 2;
        Self {
            radix,
            parts,
            twiddles: (0..parts * (radix - 1))
                .map(|at| root(at / (radix - 1) * (1 + at % (radix - 1)), radix * parts).conj())
                .collect(),
            roots: (0..half * half)
                .map(|at| root((1 + at / half) * (1 + at % half), radix))
                .collect(),
        }
    }
}

impl WithSimd for Job<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        if S::F64_LANES > 1 {
            self.in_lanes(simd);
            self.done = self.stride - self.stride % S::F64_LANES;
        }
        if self.done < self.stride {
            self.singly();
        }
    }
}

impl Job<'_> {
    #[inline(never)]
    fn singly(&mut self) {
        self.in_lanes(Scalar);
    }

    #[inline(always)]
    fn in_lanes<S: Simd>(&mut self, simd: S) {
        match self.pass.radix {
            2 => self.with_radix::<S, 2>(simd, 2),
            3 => self.with_radix::<S, 3>(simd, 3),
            4 => self.with_radix::<S, 4>(simd, 4),
            5 => self.with_radix::<S, 5>(simd, 5),
            radix => self.with_radix::<S, LARGEST_RADIX>(simd, radix.min(LARGEST_RADIX)),
        }
    }

    #[inline(always)]
    fn with_radix<S: Simd, const MOST: usize>(&mut self, simd: S, radix: usize) {
        let (
            Pass {
                parts,
                twiddles,
                roots,
                ..
            },
            stride,
        ) = (self.pass, self.stride);
        let ([from_re, from_im], [to_re, to_im]) = (self.from, &mut self.to);
        let (to_re, to_im, from_im) = (
            &mut to_re[..from_re.len()],
            &mut to_im[..from_re.len()],
            &from_im[..from_re.len()],
        );
        let (maths, zero) = (Maths(simd), simd.splat_f64s(0.0));
        let (mut inputs, mut outputs) = ([[zero; 2]; MOST], [[zero; 2]; MOST]);
        for (part, twiddles) in twiddles.chunks_exact(radix - 1).enumerate() {
            let mut lane = self.done;
            while lane + S::F64_LANES <= stride {
                for (index, input) in inputs[..radix].iter_mut().enumerate() {
                    let at = lane + stride * (part + index * parts);
                    *input = [load::<S>(from_re, at), load::<S>(from_im, at)];
                }
                maths.butterfly(&mut inputs[..radix], roots, &mut outputs[..radix]);
                for (index, &output) in outputs[..radix].iter().enumerate() {
                    let [re, im] = if index == 0 {
                        output
                    } else {
                        maths.turned(output, twiddles[index - 1])
                    };
                    let at = lane + stride * (radix * part + index);
                    store::<S>(to_re, at, re);
                    store::<S>(to_im, at, im);
                }
                lane += S::F64_LANES;
            }
        }
    }
}

/// Real and imaginary parts.
type Wave<S> = [<S as Simd>::f64s; 2];

#[derive(Clone, Copy)]
struct Maths<S>(S);

impl<S: Simd> Maths<S> {
    /// The plain transform of a few `inputs`, which it spoils.
    #[inline(always)]
    fn butterfly(self, inputs: &mut [Wave<S>], roots: &[Complex64], outputs: &mut [Wave<S>]) {
        let (radix, half) = (inputs.len(), inputs.len() / 2);
        match *inputs {
            [a, b] => [outputs[0], outputs[1]] = self.sum_and_difference(a, b),
            [a, b, c, d] => {
                let ([even, first], [odd, second]) =
                    (self.sum_and_difference(a, c), self.sum_and_difference(b, d));
                [outputs[0], outputs[2]] = self.sum_and_difference(even, odd);
                [outputs[1], outputs[3]] = self.less_and_plus_i(first, second);
            }
            _ => {
                // Opposite inputs share their cosines and sines.
                outputs[0] = inputs[0];
                for j in 1..=half {
                    [inputs[j], inputs[radix - j]] =
                        self.sum_and_difference(inputs[j], inputs[radix - j]);
                    outputs[0] = self.sum_and_difference(outputs[0], inputs[j])[0];
                }
                for k in 0..half {
                    let (mut even, mut odd) = (inputs[0], [self.0.splat_f64s(0.0); 2]);
                    for (j, root) in roots[k * half..][..half].iter().enumerate() {
                        even = self.plus(even, root.re, inputs[1 + j]);
                        odd = self.plus(odd, root.im, inputs[radix - 1 - j]);
                    }
                    [outputs[1 + k], outputs[radix - 1 - k]] = self.less_and_plus_i(even, odd);
                }
            }
        }
    }

    #[inline(always)]
    fn sum_and_difference(self, a: Wave<S>, b: Wave<S>) -> [Wave<S>; 2] {
        let simd = self.0;
        [
            [simd.add_f64s(a[0], b[0]), simd.add_f64s(a[1], b[1])],
            [simd.sub_f64s(a[0], b[0]), simd.sub_f64s(a[1], b[1])],
        ]
    }

    /// `a - i b` and `a + i b`.
    #[inline(always)]
    fn less_and_plus_i(self, a: Wave<S>, b: Wave<S>) -> [Wave<S>; 2] {
        let simd = self.0;
        [
            [simd.add_f64s(a[0], b[1]), simd.sub_f64s(a[1], b[0])],
            [simd.sub_f64s(a[0], b[1]), simd.add_f64s(a[1], b[0])],
        ]
    }

    #[inline(always)]
    fn plus(self, sum: Wave<S>, factor: f64, wave: Wave<S>) -> Wave<S> {
        let factor = self.0.splat_f64s(factor);
        [
            self.0.mul_add_e_f64s(factor, wave[0], sum[0]),
            self.0.mul_add_e_f64s(factor, wave[1], sum[1]),
        ]
    }

    #[inline(always)]
    fn turned(self, [re, im]: Wave<S>, by: Complex64) -> Wave<S> {
        let (simd, cosine, sine) = (self.0, self.0.splat_f64s(by.re), self.0.splat_f64s(by.im));
        [
            simd.negate_mul_add_e_f64s(sine, im, simd.mul_f64s(cosine, re)),
            simd.mul_add_e_f64s(sine, re, simd.mul_f64s(cosine, im)),
        ]
    }
}
