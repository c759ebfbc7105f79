//! The smooth cloud that splits a point's potential into a near part and a part for the mesh.
//!
//! Ewald's cloud is a Gaussian. This one is Kaiser and Bessel's, `I1(c √t) / √t` with `t = 1 - r²`. It ends at
//! `r = 1`, so the near part does too, and its transform is below about `exp(-c)` beyond the wave number `c`.
//! Its potential and its transform are both power series. Lengths are in units of its radius.

use std::f64::consts::PI;

/// Beyond this multiple of `c`, the transform is taken as 0.
const BAND: f64 = 1.15;

#[derive(Clone, Debug)]
pub(super) struct Cloud {
    dimensions: usize,
    /// In powers of `1 - r²`.
    potential: Vec<f64>,
    /// In powers of the squared wave number.
    transform: Vec<f64>,
    band: f64,
}

impl Cloud {
    /// `sharpness` is `c`.
    pub(super) fn new(dimensions: usize, sharpness: f64) -> Self {
        let half = dimensions as f64 / 2.0;
        // Cutting the series short changes the cloud a little, but what follows is exact for the changed one.
        let terms = (0.6 * sharpness) as usize + 3;
        let mut density = vec![1.0];
        for j in 1..terms {
            density.push(density[j - 1] * sharpness.powi(2) / (4 * j * (j + 1)) as f64);
        }

        // Poisson's equation, power by power from the highest. The slope at the edge is a unit charge's.
        let mut potential = vec![0.0; terms + 2];
        for j in (0..terms).rev() {
            let from_above = (4 * (j + 2) * (j + 1)) as f64 * potential[j + 2];
            potential[j + 1] =
                (density[j] + from_above) / ((j + 1) * (4 * j + 2 * dimensions)) as f64;
        }
        potential.pop();
        let scale = 1.0 / (4.0 * PI * (dimensions - 1) as f64 * potential[1]);
        potential.iter_mut().for_each(|term| *term *= scale);
        potential[0] = free(dimensions, 1.0);

        // The transform of each power of `t` is a Bessel function, here as its series.
        let mut transform = vec![0.0; (2.0 * sharpness) as usize + 8];
        let mut integral = 1.0;
        for (j, density) in density.iter().enumerate() {
            let order = half + j as f64 + 1.0;
            let mut term = density * integral;
            for (m, total) in transform.iter_mut().enumerate() {
                *total += term;
                term /= -4.0 * (m + 1) as f64 * (order + m as f64);
            }
            integral *= (j + 1) as f64 / order;
        }
        let charge = transform[0];
        transform.iter_mut().for_each(|term| *term /= charge);
        Self {
            dimensions,
            potential,
            transform,
            band: BAND * sharpness,
        }
    }

    /// Turns squared distances, up to 1, into a point's potential less the cloud's.
    ///
    /// The point's is held level within the squared distance `core`.
    #[inline(always)]
    pub(super) fn near_potentials(&self, squares: &mut [f64], core: f64) {
        // Enough to hide the latency of each term.
        const AT_ONCE: usize = 64;
        for squares in squares.chunks_mut(AT_ONCE) {
            let (mut smooth, mut rests) = ([0.0; AT_ONCE], [0.0; AT_ONCE]);
            rests
                .iter_mut()
                .zip(&*squares)
                .for_each(|(rest, square)| *rest = 1.0 - square);
            for &term in self.potential.iter().rev() {
                smooth
                    .iter_mut()
                    .zip(&rests)
                    .for_each(|(smooth, rest)| *smooth = *smooth * rest + term);
            }
            let both = squares.iter_mut().zip(&smooth);
            if self.dimensions == 3 {
                both.for_each(|(square, smooth)| {
                    *square = free(3, square.max(core).sqrt()) - smooth
                });
            } else {
                both.for_each(|(square, smooth)| {
                    *square = 0.5 * free(2, square.max(core)) - smooth
                });
            }
        }
    }

    pub(super) fn central_potential(&self) -> f64 {
        self.potential.iter().sum()
    }

    /// The integral of the near part over all space.
    pub(super) fn near_integral(&self) -> f64 {
        -self.transform[1]
    }

    /// In 3D, the integral of the near part from this distance on, and the mean square distance at which that lies.
    pub(super) fn faint_shell(&self, from: f64) -> [f64; 2] {
        const SLICES: usize = 32;
        let width = (1.0 - from) / SLICES as f64;
        let squares: [f64; SLICES] =
            std::array::from_fn(|slice| (from + (slice as f64 + 0.5) * width).powi(2));
        let mut weights = squares;
        self.near_potentials(&mut weights, 0.0);
        let moment = |power: i32| {
            weights
                .iter()
                .zip(squares)
                .map(|(weight, square)| 4.0 * PI * width * weight * square.powi(power))
                .sum::<f64>()
        };
        [moment(1), moment(2) / moment(1)]
    }

    /// The transform of the cloud's potential, without its mean.
    pub(super) fn spectrum(&self, squared_wave_number: f64) -> f64 {
        if squared_wave_number == 0.0 || squared_wave_number > self.band.powi(2) {
            return 0.0;
        }
        let terms = self.transform.iter().rev();
        terms.fold(0.0, |total, term| total * squared_wave_number + term) / squared_wave_number
    }
}

/// The potential `g` of a unit charge in free space.
#[inline(always)]
pub(super) fn free(dimensions: usize, distance: f64) -> f64 {
    if dimensions == 3 {
        1.0 / (4.0 * PI * distance)
    } else {
        -distance.ln() / (2.0 * PI)
    }
}
