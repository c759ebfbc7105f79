//! Polynomials through their values at the eight Gauss-Lobatto points from -1 to 1.

use std::array::from_fn;

pub(super) const LANES: usize = 8;
pub(super) const LAST: usize = LANES - 1;
pub(super) type Lanes = [f64; LANES];

/// The ends, and the extremes of the seventh Legendre polynomial.
pub(super) const POINTS: Lanes = {
    let [a, b, c] = [
        0.871_740_148_509_606_6,
        0.591_700_181_433_142_3,
        0.209_299_217_902_478_87,
    ];
    [-1.0, -a, -b, -c, c, b, a, 1.0]
};

/// Row `k` gives the coefficient of `x^k` from the values.
const FIT: [Lanes; LANES] = {
    let mut fit = [[0.0; LANES]; LANES];
    let mut point = 0;
    while point < LANES {
        fit[0][point] = 1.0;
        let mut other = 0;
        while other < LANES {
            let mut power = if other == point { 0 } else { LANES };
            while power > 0 {
                power -= 1;
                let lower = if power > 0 {
                    fit[power - 1][point]
                } else {
                    0.0
                };
                fit[power][point] =
                    (lower - POINTS[other] * fit[power][point]) / (POINTS[point] - POINTS[other]);
            }
            other += 1;
        }
        point += 1;
    }
    fit
};

/// They sum to 2, and integrate polynomials up to the degree 13.
pub(super) const WEIGHTS: Lanes = {
    let mut weights = [0.0; LANES];
    let mut point = 0;
    while point < LANES {
        weights[point] =
            2.0 * (FIT[0][point] + FIT[2][point] / 3.0 + FIT[4][point] / 5.0 + FIT[6][point] / 7.0);
        point += 1;
    }
    weights
};

/// Unlike `from_fn`, it is always inlined, and so gets the instructions of its caller.
#[inline(always)]
pub(super) fn each(value: impl Fn(usize) -> f64) -> Lanes {
    let mut values = [0.0; LANES];
    for (lane, place) in values.iter_mut().enumerate() {
        *place = value(lane);
    }
    values
}

/// The points, moved to lie from `low` to `high`.
pub(super) fn spanning(low: f64, high: f64) -> Lanes {
    from_fn(|lane| 0.5 * (low * (1.0 - POINTS[lane]) + high * (1.0 + POINTS[lane])))
}

#[inline(always)]
pub(super) fn largest(values: &Lanes) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let pair = |lane: usize| larger(values[lane], values[lane + 4]);
    larger(larger(pair(0), pair(2)), larger(pair(1), pair(3)))
}

#[inline(always)]
pub(super) fn total(values: &Lanes) -> f64 {
    ((values[0] + values[4]) + (values[2] + values[6]))
        + ((values[1] + values[5]) + (values[3] + values[7]))
}

/// About how far the polynomial through these values is from the function that they sample: its last two Chebyshev coefficients.
pub(super) fn roughness(values: &Lanes) -> f64 {
    let coefficient = |power: usize| {
        total(&from_fn(|lane| {
            FIT[power][lane] * (values[lane] - values[0])
        }))
    };
    coefficient(7).abs() / 64.0 + coefficient(6).abs() / 32.0
}

/// By rising powers, with room for an integral.
#[derive(Clone, Copy)]
pub(super) struct Polynomial([f64; LANES + 1]);

impl Polynomial {
    pub(super) fn through(values: &Lanes) -> Self {
        // Nearly equal values would lose their differences in the sums.
        let offsets: Lanes = from_fn(|lane| values[lane] - values[0]);
        let mut coefficients = from_fn(|power| {
            FIT.get(power)
                .map_or(0.0, |row| total(&from_fn(|lane| row[lane] * offsets[lane])))
        });
        coefficients[0] += values[0];
        Self(coefficients)
    }

    pub(super) fn at(&self, points: &Lanes) -> Lanes {
        self.0.iter().rev().fold([0.0; LANES], |sum, coefficient| {
            from_fn(|lane| sum[lane] * points[lane] + coefficient)
        })
    }

    pub(super) fn derivative(&self) -> Self {
        Self(from_fn(|power| {
            self.0
                .get(power + 1)
                .map_or(0.0, |next| next * (power + 1) as f64)
        }))
    }

    /// From -1.
    pub(super) fn integral(&self) -> Self {
        let mut integral = Self(from_fn(|power| {
            if power == 0 {
                0.0
            } else {
                self.0[power - 1] / power as f64
            }
        }));
        integral.0[0] = -integral
            .0
            .iter()
            .rev()
            .fold(0.0, |sum, coefficient| coefficient - sum);
        integral
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rule_integrates_every_power_up_to_the_thirteenth() {
        for power in 0..14 {
            let exact = f64::from((power + 1) % 2 * 2) / f64::from(power + 1);
            assert!(
                (total(&from_fn(|lane| WEIGHTS[lane] * POINTS[lane].powi(power))) - exact).abs()
                    < 1e-14
            );
        }
    }
}
