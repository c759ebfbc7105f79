//! The mean field's whole state, and the range of each part.

use crate::geometry::seeds::MAX_SEEDS;
use crate::growth::concentration::Concentration;
use crate::kinetics::Rates;
use crate::support::error::{
    Error, Result, require, require_non_negative, require_positive, require_within,
};
use crate::support::summation::sum;

/// The present is always computed from `origin`, so no error builds up from call to call.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MeanFieldState {
    pub(crate) rates: Rates,
    pub(crate) cell_sizes: Vec<f64>,
    /// Each cell's seed, of 2 or 3 coordinates. Empty in a model made from cell sizes.
    pub(crate) seeds: Vec<Vec<usize>>,
    pub(crate) steps: u64,
    /// The step count at the last feed, change of rates or `finish`.
    pub(crate) origin: u64,
    /// `u` at `origin`.
    pub(crate) concentration: Vec<f64>,
    /// `x` at `origin`.
    pub(crate) sizes: Vec<f64>,
    pub(crate) initial_solute: f64,
    pub(crate) fed: f64,
}

impl MeanFieldState {
    pub(super) fn require_valid(&self) -> Result<()> {
        require_mean_field_rates(self.rates)?;
        require_cell_sizes(&self.cell_sizes)?;
        let cells = self.cell_sizes.len();
        let seeds = if self.seeds.is_empty() {
            cells
        } else {
            self.seeds.len()
        };
        for (name, length) in [
            ("the seeds", seeds),
            ("the concentration", self.concentration.len()),
            ("the sizes", self.sizes.len()),
        ] {
            if length != cells {
                return Err(Error::shape(
                    name,
                    &[length],
                    format!("[{cells}], one per cell"),
                ));
            }
        }
        if let Some(seed) = self
            .seeds
            .iter()
            .find(|seed| !(2..=3).contains(&seed.len()) || seed.len() != self.seeds[0].len())
        {
            return Err(Error::shape(
                "a seed",
                &[seed.len()],
                "[2] for all seeds or [3] for all",
            ));
        }
        require(
            "the step of the last change",
            self.origin as f64,
            self.origin <= self.steps,
            "in the past",
        )?;
        // Far above anything that can be fed, and low enough not to overflow.
        for &u in &self.concentration {
            require_within("a concentration", u, 0.0..=1e130)?;
        }
        for &mass in self.sizes.iter().chain([&self.initial_solute, &self.fed]) {
            require_within("a mass", mass, 0.0..=1e200)?;
        }
        Ok(())
    }
}

pub(crate) fn require_mean_field_rates(rates: Rates) -> Result<()> {
    require_non_negative("the diffusion constant D", rates.diffusion)?;
    require_positive("the growth rate c", rates.growth).map(drop)
}

pub(super) fn wrong_cell_count(count: usize) -> Error {
    Error::parameter("the number of cells", count as f64, "from 1 to 2^26")
}

pub(crate) fn require_cell_sizes(sizes: &[f64]) -> Result<()> {
    if !(1..=MAX_SEEDS).contains(&sizes.len()) {
        return Err(wrong_cell_count(sizes.len()));
    }
    match sizes.iter().position(|size| !(1e-50..=1e50).contains(size)) {
        Some(index) => Err(Error::parameter(
            format!("the size of cell {index}"),
            sizes[index],
            "positive and finite, from 1e-50 to 1e50",
        )),
        None => Ok(()),
    }
}

pub(super) fn per_cell(concentration: &Concentration, cells: usize) -> Result<Vec<f64>> {
    let checked = concentration.check(&[cells])?;
    Ok((0..cells).map(|cell| checked.at(cell)).collect())
}

/// The solute in cells of these sizes.
pub(super) fn mass(cell_sizes: &[f64], concentration: &[f64]) -> f64 {
    sum(cell_sizes
        .iter()
        .zip(concentration)
        .map(|(size, u)| size * u))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::seeds::Seeds;
    use crate::models::VoronoiMeanField;

    #[test]
    fn a_state_that_the_rules_cannot_produce_is_refused() {
        let seeds = Seeds::at([8, 8], [[1, 1], [4, 5]]).unwrap();
        let model = VoronoiMeanField::new(
            &seeds,
            Rates {
                diffusion: 0.2,
                growth: 0.5,
            },
        )
        .unwrap();
        let damages: [fn(&mut MeanFieldState); 10] = [
            |state| state.rates.growth = 0.0,
            |state| state.cell_sizes[1] = -1.0,
            |state| state.seeds.truncate(1),
            |state| state.seeds[1].push(0),
            |state| state.origin = 1,
            |state| state.concentration.clear(),
            |state| state.concentration[0] = f64::NAN,
            |state| state.sizes.push(0.0),
            |state| state.sizes[0] = -1.0,
            |state| state.fed = f64::INFINITY,
        ];
        for damage in damages {
            let mut state = model.state().clone();
            damage(&mut state);
            assert!(
                VoronoiMeanField::from_state(state.clone()).is_err(),
                "{state:?}"
            );
        }
    }
}
