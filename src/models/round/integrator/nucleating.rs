//! The nuclei of a time step whose existing crystals have been solved for.

use super::control::{Cohort, LARGEST_RATIO, worse};
use super::layout::Layout;
use super::newton::conserve_mass;
use super::poisson::{Birth, Intensity, Sampler};
use super::stop::require_memory_for;
use super::time_step::solid_of;
use super::trial::{Outset, Search, Trial};
use crate::algebra::continuum::Care;
use crate::geometry::space::Point;
use crate::support::chunks;
use crate::support::error::Result;

/// A law that fails may do so only later than anyone asks, so the time at which it does is found to this share.
const PRECISELY: f64 = 1e-9;

impl Search<'_> {
    /// Adds the nuclei, unless their rate changes too fast for this trial, and returns their error ratio.
    pub(super) fn nucleate(&mut self, trial: &mut Trial) -> Result<f64> {
        let Outset {
            setup,
            before,
            layout,
            ..
        } = *self.outset;
        let (space, concentration) = (setup.space, before.end_concentration());
        let rise = self.passage.solubility_change;
        let most_dissolved =
            (concentration + (trial.curve.change + rise).max(0.0)) * space.volume();
        let given =
            (self.net_supply(trial.length) * trial.length - trial.curve.change) * space.volume();
        let law = self.birth_law(trial.length, given);
        let law = law.filter(|law| law.fixed_size().is_none_or(|size| size <= most_dissolved));
        let Some((law, (rng_seed, _))) = law.zip(setup.programme.nucleation()) else {
            return Ok(0.0);
        };
        let sample = |points: &[Point]| match layout {
            Some(layout) => (layout.require_memory_to_sample(points.len()))
                .map(|()| self.sample(layout, trial, points)),
            None => Ok(Vec::new()),
        };
        let intensity = Intensity::new(
            space,
            (law, rng_seed),
            (trial.curve, trial.length),
            trial.poisson,
            layout.map(|_| &sample as Sampler),
            self.estimator.living,
        )?;
        if intensity.expected().is_nan()
            && trial.length <= PRECISELY * before.end() + f64::MIN_POSITIVE.sqrt()
        {
            intensity.require_rates()?;
        }
        let ratio = if intensity.expected().is_nan() {
            f64::NAN
        } else {
            self.estimator.intensity_ratio(&intensity)
        };
        if ratio > LARGEST_RATIO || ratio.is_nan() {
            return Ok(ratio);
        }
        // Their number scatters about its mean.
        let likely = (1.1 * intensity.expected()) as usize;
        require_memory_for(self.particles.len() + likely.min(self.outset.most_births))?;
        (trial.births, trial.poisson) =
            intensity.draw([concentration, rise], self.outset.most_births);
        let cohort = self.grow_nuclei(trial);
        let excess = trial.curve.at(1.0) + cohort.uptake;
        Ok(worse(
            ratio,
            self.estimator.cohort_ratio(&cohort, &law, excess),
        ))
    }

    fn sample(&self, layout: &Layout, trial: &Trial, points: &[Point]) -> Vec<Option<f64>> {
        let scale = trial.length * self.lone.law.diffusivity;
        let charges: Vec<f64> = trial
            .growths
            .iter()
            .map(|growth| growth.gain / scale)
            .collect();
        let both = self.particles.iter().zip(&trial.growths);
        let radii: Vec<f64> = both
            .map(|(particle, growth)| particle.mid_radius(growth.radius))
            .collect();
        let care = self
            .coupling
            .as_ref()
            .map_or(Care::Full, |coupling| coupling.care);
        let samples = layout.sample(&charges, &radii, points, care).into_iter();
        samples
            .map(|(depletion, is_inside)| (!is_inside).then_some(depletion))
            .collect()
    }

    /// Grows the nuclei to the end of the time step, and takes their mass from the solution and the existing crystals.
    fn grow_nuclei(&mut self, trial: &mut Trial) -> Cohort {
        let (setup, lone, count) = (self.outset.setup, self.lone, trial.births.len());
        let mut cohort = Cohort {
            count,
            ..Cohort::default()
        };
        if count == 0 {
            return cohort;
        }
        let nuclei = chunks::map(count, |index| lone.particle(trial.births[index].size, 1.0));
        let surroundings =
            |birth: &Birth| trial.curve.mean_between(birth.share, 1.0) - birth.depletion;
        let growths = lone.grow(count, |index| {
            let birth = &trial.births[index];
            (
                nuclei[index],
                surroundings(birth),
                (1.0 - birth.share) * trial.length,
            )
        });
        for ((birth, nucleus), growth) in trial
            .births
            .iter()
            .zip(&nuclei)
            .zip(&growths)
            .filter(|(_, growth)| growth.radius > 0.0)
        {
            cohort.survivors += 1;
            cohort.born_solid += nucleus.size;
            cohort.grown += growth.gain.abs();
            cohort.rate += lone.law.conductance(nucleus, growth.radius)
                * (surroundings(birth) - lone.law.excess_solubility(growth.radius)).max(0.0);
        }
        self.particles.extend(&nuclei);
        trial.growths.extend(growths);
        trial
            .depletions
            .extend(trial.births.iter().map(|birth| birth.depletion));

        let volume = setup.space.volume();
        let given = volume * self.net_supply(trial.length) * trial.length
            - solid_of(nuclei.iter().map(|nucleus| nucleus.size));
        let change = conserve_mass(
            &self.particles,
            &mut trial.growths,
            given,
            volume,
            trial.curve.change,
            trial.relaxation.weight,
        );
        cohort.uptake = trial.curve.change - change;
        trial.curve = trial.relaxation.curve(change);
        cohort
    }
}
