//! The Green's function of a box with any number of sites.
//!
//! A fine spacing can give far more sites than a transform can take. But the function is smooth except
//! near its source, and there it has a closed form. So a coarser lattice gives the one part, and the
//! closed form the other.

use std::f64::consts::{PI, TAU};

use crate::algebra::lattice::{Coupling, Green, NearPairs, Precision};
use crate::geometry::grid::{Boundary, Grid};
use crate::support::error::{Error, Result};

/// The most sites that are transformed, in a fraction of a second.
const MAX_SITES: f64 = (1 << 21) as f64;

/// A shorter coarse side would be distorted by over 2% when it is rounded to whole sites.
const SHORTEST_COARSE_SIDE: usize = 25;

/// Beyond this many coarse sites, rounding a position to them changes the function by little.
const NEAR: usize = 12;

/// On an endless square lattice, `G(0) - G(r)` tends to `(ln r + this) / 2π`: Euler's constant + `ln 8 / 2`.
const SQUARE_OFFSET: f64 = 1.616_936_435_741_451;

/// `G(0)` on an endless cubic lattice, from Watson's integral.
const CUBIC_ORIGIN: f64 = 0.252_731_009_858_663;

pub(super) struct Potential<const D: usize> {
    coarse: Green<D>,
    shape: [usize; D],
    /// The sites along one side of a coarse site, which is 1 if the box is small enough.
    coarsening: f64,
}

impl<const D: usize> Potential<D> {
    pub fn new(shape: [usize; D], boundaries: [Boundary; D]) -> Result<Self> {
        let sites: f64 = shape.iter().map(|&side| side as f64).product();
        let coarsening = (sites / MAX_SITES).powf(1.0 / D as f64).max(1.0);
        let coarse_shape = shape.map(|side| (side as f64 / coarsening).round() as usize);
        if coarsening > 1.0 && coarse_shape.iter().any(|&side| side < SHORTEST_COARSE_SIDE) {
            return Err(Error::TooMuchWork {
                unit: "sites in so thin a box",
                count: sites,
                limit: MAX_SITES as u64,
                remedy: "crop the window",
            });
        }
        let grid = Grid::new(coarse_shape)?.with_boundaries(boundaries);
        Ok(Self {
            coarse: Green::of(grid)?,
            shape,
            coarsening,
        })
    }

    /// The product with the function between each two sites, up to a constant.
    pub fn among(
        &self,
        sites: &[[usize; D]],
        precision: Precision,
    ) -> Result<impl FnMut(&[f64], &mut [f64])> {
        let coarse_shape = self.coarse.grid().shape();
        let coarse_site = |site: &[usize; D]| -> [usize; D] {
            std::array::from_fn(|axis| {
                let share = (site[axis] as f64 + 0.5) / self.shape[axis] as f64;
                (share * coarse_shape[axis] as f64) as usize
            })
        };
        let coarse: Vec<_> = sites.iter().map(coarse_site).collect();
        let scale = self.coarsening.powi(2 - D as i32);
        // What `fall` measures from: the function at the source, on the fine lattice less the coarse one.
        let deeper = match D {
            2 => self.coarsening.ln() / TAU,
            _ => CUBIC_ORIGIN * (1.0 - scale),
        };
        let correction = |a: usize, b: usize| {
            let roughly = self.squared_distance(coarse[a], coarse[b], coarse_shape);
            let exactly = self.squared_distance(sites[a], sites[b], self.shape);
            deeper + scale * fall::<D>(roughly) - fall::<D>(exactly)
        };
        let near = match self.coarsening > 1.0 {
            true => NearPairs::new(self.coarse.grid(), &coarse, NEAR, usize::MAX, correction)?,
            false => None,
        };
        let mut coupling = Coupling::of_green(&self.coarse, &coarse, precision)?;
        Ok(move |charges: &[f64], potentials: &mut [f64]| {
            coupling.times(charges, potentials);
            if let Some(near) = &near {
                potentials.iter_mut().for_each(|value| *value *= scale);
                near.add_product(charges, potentials);
            }
        })
    }

    fn squared_distance(&self, a: [usize; D], b: [usize; D], shape: [usize; D]) -> f64 {
        let boundaries = self.coarse.grid().boundaries();
        let along = |axis: usize| {
            let direct = a[axis].abs_diff(b[axis]);
            match boundaries[axis] {
                Boundary::Periodic => direct.min(shape[axis] - direct) as f64,
                Boundary::Wall => direct as f64,
            }
        };
        (0..D).map(|axis| along(axis).powi(2)).sum()
    }
}

/// `G(0) - G(r)` on an endless lattice: exact at 0 and 1, and otherwise the form for large `r`, within 2%.
fn fall<const D: usize>(squared_distance: f64) -> f64 {
    if squared_distance <= 1.0 {
        squared_distance / (2 * D) as f64
    } else if D == 2 {
        (0.5 * squared_distance.ln() + SQUARE_OFFSET) / TAU
    } else {
        CUBIC_ORIGIN - 1.0 / (4.0 * PI * squared_distance.sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::diffusion::GreenFunction;

    fn assert_falls_as_on_a_lattice<const D: usize>(side: usize, offsets: [[usize; D]; 4]) {
        let green = GreenFunction::new([side; D]).unwrap();
        for offset in offsets {
            let squared: usize = offset.iter().map(|along| along * along).sum();
            let expected = green.resistance([0; D], offset).unwrap() / 2.0;
            approx::assert_relative_eq!(fall::<D>(squared as f64), expected, max_relative = 0.02);
        }
    }

    #[test]
    fn the_closed_form_is_the_greens_function_near_its_source() {
        assert_falls_as_on_a_lattice(200, [[1, 0], [1, 1], [2, 0], [5, 7]]);
        assert_falls_as_on_a_lattice(50, [[1, 0, 0], [1, 1, 0], [2, 0, 0], [3, 4, 5]]);
    }
}
