//! A point sink whose uptake depends on its size: focusing, and Ostwald ripening.

use crate::support::error::{Result, require, require_amount};

/// The rule of a point sink of side `L = x^(1/d)`, which in one step takes
///
/// ```text
/// max(-x, min(1, c L^m) (u - a/L))
/// ```
///
/// The default is the paper's sink, which takes `c u` whatever its size, without either bound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ripening {
    /// `m`.
    pub(crate) rate_exponent: u32,
    /// `a`.
    pub(crate) capillarity: f64,
    /// What a nucleus takes from its site, and starts with.
    pub(crate) nucleus_size: f64,
}

/// What a sink of some size does with the solute at its site.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand {
    /// `min(1, c L^m)`.
    pub(crate) rate: f64,
    /// `a/L`: the `u` at which it neither grows nor shrinks.
    pub(crate) solubility: f64,
}

impl Ripening {
    /// Far above the subnormal numbers, whose roots [`side`] gets wrong.
    const SMALLEST_SIZE: f64 = 1e-100;

    /// Whether uptake is in proportion to `u`, as in the paper. If not, the rule needs a size.
    pub(crate) fn is_linear(&self) -> bool {
        self.rate_exponent == 0 && self.capillarity == 0.0
    }

    pub(crate) fn require_valid(&self, can_nucleate: bool) -> Result<()> {
        let exponent = self.rate_exponent;
        require(
            "the rate exponent m",
            exponent.into(),
            exponent <= 2,
            "0, 1 or 2",
        )?;
        require_amount("the capillarity a", self.capillarity)?;
        require_amount("the size of a nucleus", self.nucleus_size)?;
        if can_nucleate {
            self.require_size("the size of a nucleus", self.nucleus_size)?;
        }
        Ok(())
    }

    /// Refuses a size of 0 under a rule that needs a size.
    pub(crate) fn require_size(&self, name: &str, size: f64) -> Result<()> {
        let is_valid = self.is_linear() || size >= Self::SMALLEST_SIZE;
        let allowed = "positive (at least 1e-100) under a rate exponent or capillarity";
        require(name, size, is_valid, allowed).map(drop)
    }

    /// For a sink of positive size `x` in 2 or 3 dimensions, at the growth rate `c`.
    #[inline(always)]
    pub(crate) fn demand(&self, growth: f64, x: f64, dimensions: usize) -> Demand {
        let (side, inverse_side) = side(x, dimensions);
        let rate = match self.rate_exponent {
            0 => growth,
            1 => growth * side,
            _ => growth * (side * side),
        };
        Demand {
            rate: if rate < 1.0 { rate } else { 1.0 },
            solubility: self.capillarity * inverse_side,
        }
    }
}

impl Demand {
    /// What a sink of size `x` takes from `u`. It gives back no more than it holds, and has then dissolved.
    #[inline(always)]
    pub(crate) fn take(self, u: f64, x: f64) -> f64 {
        let wanted = self.rate * (u - self.solubility);
        if wanted > -x { wanted } else { -x }
    }
}

/// `x^(1/d)` and its inverse.
#[inline(always)]
fn side(x: f64, dimensions: usize) -> (f64, f64) {
    if dimensions == 2 {
        let side = x.sqrt();
        return (side, side.recip());
    }
    let inverse = inverse_cube_root(x);
    (x * (inverse * inverse), inverse)
}

/// By Newton's method, since the system's `cbrt` is slower, and its last bit differs between systems.
#[inline(always)]
fn inverse_cube_root(x: f64) -> f64 {
    /// A float's bits are nearly its logarithm, so this less a third of them is right to 4%.
    /// It is 4/3 of the bits of 1, lowered to centre the error.
    const FIRST_GUESS: u64 = 0x553e_f000 << 32;
    /// The error falls to 3e-3, 2e-5, 1e-9 and rounding.
    const ITERATIONS: usize = 4;
    const THIRD: f64 = 1.0 / 3.0;
    let mut root = f64::from_bits(FIRST_GUESS - x.to_bits() / 3);
    for _ in 0..ITERATIONS {
        let shortfall = 1.0 - (x * root) * (root * root);
        root += (THIRD * root) * shortfall;
    }
    root
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_side_of_a_cube_is_its_cube_root_to_rounding() {
        for tenth in -3000..=3000 {
            let x = 10_f64.powf(f64::from(tenth) / 10.0);
            let (side, inverse) = side(x, 3);
            assert!((side / x.cbrt() - 1.0).abs() < 1e-15, "{x}");
            assert!((inverse * x.cbrt() - 1.0).abs() < 1e-15, "{x}");
        }
    }
}
