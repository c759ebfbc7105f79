//! Collocation at the three Radau points of a time step, which is of the fifth order and damps stiff modes.

use std::array::from_fn;

pub(super) type Three = [f64; 3];
pub(super) type Matrix = [Three; 3];

const ROOT_6: f64 = 2.449_489_742_783_178;
/// As shares of the time step.
pub(super) const SHARES: Three = [(4.0 - ROOT_6) / 10.0, (4.0 + ROOT_6) / 10.0, 1.0];
/// Row `k` integrates the parabola through three values up to the share `k`.
pub(super) const INTEGRALS: Matrix = [
    [
        (88.0 - 7.0 * ROOT_6) / 360.0,
        (296.0 - 169.0 * ROOT_6) / 1800.0,
        (-2.0 + 3.0 * ROOT_6) / 225.0,
    ],
    [
        (296.0 + 169.0 * ROOT_6) / 1800.0,
        (88.0 + 7.0 * ROOT_6) / 360.0,
        (-2.0 - 3.0 * ROOT_6) / 225.0,
    ],
    [(16.0 - ROOT_6) / 36.0, (16.0 + ROOT_6) / 36.0, 1.0 / 9.0],
];

pub(super) fn times(matrix: &Matrix, values: Three) -> Three {
    matrix.map(|row| row[0] * values[0] + row[1] * values[1] + row[2] * values[2])
}

/// The inverse of `1 + INTEGRALS diag(rates)`, which gives the values of a quantity that decays at these rates per time step.
pub(super) fn decay(rates: Three) -> Matrix {
    // Scaled, so that no product overflows.
    let scale = rates
        .iter()
        .fold(1.0, |most: f64, rate| most.max(rate.abs()))
        .recip();
    let entry = |row: usize, column: usize| {
        scale
            * (f64::from(row % 3 == column % 3)
                + INTEGRALS[row % 3][column % 3] * rates[column % 3])
    };
    let cofactor = |row, column| {
        entry(row + 1, column + 1) * entry(row + 2, column + 2)
            - entry(row + 1, column + 2) * entry(row + 2, column + 1)
    };
    let determinant: f64 = (0..3)
        .map(|column| entry(0, column) * cofactor(0, column))
        .sum();
    from_fn(|row| from_fn(|column| scale * cofactor(column, row) / determinant))
}

/// A function of the share of the time step, by rising powers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Curve([f64; 4]);

impl Curve {
    pub(super) fn parabola(values: Three) -> Self {
        let [a, b, c] = SHARES;
        let slope = (values[1] - values[0]) / (b - a);
        let bend = ((values[2] - values[1]) / (c - b) - slope) / (c - a);
        Self([
            values[0] - a * slope + a * b * bend,
            slope - (a + b) * bend,
            bend,
            0.0,
        ])
    }

    pub(super) fn cubic(start: f64, values: Three) -> Self {
        let Self([first, slope, bend, _]) = Self::parabola(values);
        // The gap, times the cubic that is 1 at the start and 0 at the three points.
        let gap = start - first;
        Self([start, slope - 9.0 * gap, bend + 18.0 * gap, -10.0 * gap])
    }

    /// By how much the parabola misses the start.
    pub(super) fn gap(&self) -> f64 {
        0.1 * self.0[3].abs()
    }

    #[inline(always)]
    pub(super) fn at(&self, share: f64) -> f64 {
        let [a, b, c, d] = self.0;
        a + share * b + share * share * (c + share * d)
    }

    /// For one that is a parabola.
    #[inline(always)]
    pub(super) fn parabola_at(&self, share: f64) -> f64 {
        self.0[0] + share * (self.0[1] + share * self.0[2])
    }
}
