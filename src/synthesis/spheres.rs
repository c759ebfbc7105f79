//! A recipe, crystal by crystal.

use std::sync::Arc;

use super::recipe::{Constants, Now, Recipe, Seeding};
use crate::geometry::ball;
use crate::geometry::space::Space;
use crate::models::round::laws::{Addition, MOST_CRYSTALS, Schedule};
use crate::models::round::{Centres, Material, RoundBuilder, SphereModel};
use crate::support::error::{Error, Result, require_room_for};
use crate::support::random;

/// A precursor is followed closely while it lies further from its balance than this share of all that the recipe has.
const SETTLED: f64 = 1e-7;

impl SphereModel {
    /// Follows a recipe crystal by crystal, in a periodic box with these `sides` in m. One step is a second.
    ///
    /// The box holds its share of the doses and seeds. The `rng_seed` places the seeds, and decides when and where nuclei form.
    /// Neighbours compete, unless the builder is told that they are [`stirred`](RoundBuilder::stirred). It also takes an
    /// accuracy and a step duration, but no radii, concentration, supply or nucleation. Concentrations of the model are those
    /// of the recipe times the molar volume, and solute counts as [`fed`](Self::fed) when the precursor releases it.
    ///
    /// ```
    /// use polynuclear::synthesis::{Births, Recipe, Substance};
    /// use polynuclear::SphereModel;
    ///
    /// let dots = Substance::builder().molar_volume(33e-6).surface_energy(0.15).diffusivity(1e-11).solubility(0.1);
    /// let recipe = Recipe::builder(&dots.attachment_velocity(1e-6).build()?).temperature(573.0).solute(30.0);
    /// let recipe = recipe.births(Births::classical()).build()?;
    /// let mut spheres = SphereModel::from_recipe(&recipe, [5e-7; 3], 1)?.build()?;
    /// spheres.advance_to(30.0)?;
    /// assert!(spheres.radius_distribution()?.len() > 500);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// A side is out of range, or the box would hold none of some seeds, or more than 2<sup>24</sup>. Or the recipe has what a
    /// fixed box cannot follow: a dose with a volume, or a law of growth of one's own.
    pub fn from_recipe(recipe: &Recipe, sides: [f64; 3], rng_seed: u64) -> Result<RoundBuilder<3>> {
        let centres = Centres::none(sides)?;
        recipe.require_fits(sides.iter().product())?;
        Ok(Self::builder(&centres, recipe.material(0, 0.0))
            .following(Arc::new(recipe.clone()), rng_seed))
    }
}

impl Recipe {
    /// Whether spheres in a box of this `volume` can follow it.
    pub(crate) fn require_fits(&self, volume: f64) -> Result<()> {
        let (written, mut seeds) = (self.written(), 0.0);
        let refusal = |what: &str| {
            Err(Error::undefined(
                "a `SphereModel` of this recipe",
                format!("it cannot follow {what}; use a `Flask`"),
            ))
        };
        if self
            .stages()
            .iter()
            .any(|stage| stage.flow.volume > 0.0 || stage.injection.volume > 0.0)
        {
            return refusal(if written.overflow {
                "an overflow"
            } else {
                "a changing volume, so no dose may have one"
            });
        }
        if written.growth.is_some() {
            return refusal("a law of growth of one's own");
        }
        for seeding in written.seeds.iter().filter(|seeding| seeding.count > 0.0) {
            let count = self.share_of(seeding, volume);
            seeds += count.round();
            if count < 0.5 || seeds > MOST_CRYSTALS as f64 {
                return Err(Error::parameter(
                    "the number of seeds in the box",
                    count,
                    "at least 1, and at most 2^24 in all; change its sides",
                ));
            }
        }
        Ok(())
    }

    fn share_of(&self, seeding: &Seeding, volume: f64) -> f64 {
        seeding.count * volume / self.volume()
    }

    fn constants(&self, stage: usize, time: f64) -> Constants {
        let stage = &self.stages()[stage];
        self.substance().at(stage.temperature(time - stage.start))
    }

    /// The concentration that a mole makes, in the units of round crystals.
    fn per_mole(&self) -> f64 {
        self.substance().molar_volume / self.volume()
    }
}

impl Schedule for Recipe {
    fn stages(&self) -> usize {
        self.stages().len()
    }

    fn end_of(&self, stage: usize) -> f64 {
        self.stages()[stage].end
    }

    fn addition(&self, index: usize, space: Space, rng_seed: u64) -> Result<Addition> {
        let (written, stage) = (self.written(), &self.stages()[index]);
        let at_start = if index == 0 {
            written.substance.molar_volume
        } else {
            0.0
        };
        let mut seeds = Vec::new();
        for &number in &stage.seedings {
            // The nuclei count their streams from 0.
            let mut rng =
                random::generator(random::derive_seed(rng_seed, u64::MAX - number as u64));
            let count = self
                .share_of(&written.seeds[number], space.volume())
                .round() as usize;
            require_room_for("the seeds", &mut seeds, count)?;
            let (classes, mut class, mut below) = (written.seeds[number].classes(), 0, 0.0);
            // Their radii are even quantiles, so that few seeds stand well for many.
            for quantile in (0..count).map(|seed| (seed as f64 + 0.5) / count as f64) {
                while class + 1 < classes.len() && below + classes[class].share < quantile {
                    (below, class) = (below + classes[class].share, class + 1);
                }
                let within = ((quantile - below) / classes[class].share).min(1.0);
                let radius = classes[class].centre + (2.0 * within - 1.0) * classes[class].reach;
                seeds.push((space.anywhere(&mut rng), ball::size(3, radius)));
            }
        }
        Ok(Addition {
            concentration: at_start * written.solute + self.per_mole() * stage.injection.solute,
            precursor: at_start * written.precursor + self.per_mole() * stage.injection.precursor,
            seeds,
        })
    }

    fn material(&self, stage: usize, time: f64) -> Material {
        let at = self.constants(stage, time);
        Material::nearest(
            [at.diffusivity, at.attachment_velocity],
            self.substance().molar_volume * at.solubility,
            at.capillary_length,
        )
    }

    fn release(&self, stage: usize, time: f64, length: f64, precursor: f64) -> [f64; 2] {
        let stage = &self.stages()[stage];
        let rate =
            |share: f64| self.conversion(stage.temperature(time + share * length - stage.start));
        // Simpson's rule. At a constant temperature all of this is exact.
        let decay = length * (rate(0.0) + 4.0 * rate(0.5) + rate(1.0)) / 6.0;
        let [solute, pumped] =
            [stage.flow.solute, stage.flow.precursor].map(|moles| self.per_mole() * moles * length);
        let converted = -(-decay).exp_m1();
        let lasting = if decay > 0.0 {
            (converted / decay).min(1.0)
        } else {
            1.0
        };
        [
            solute + precursor * converted + pumped * (1.0 - lasting),
            precursor * (-decay).exp() + pumped * lasting,
        ]
    }

    fn gentle_length(
        &self,
        stage: usize,
        time: f64,
        mut length: f64,
        precursor: f64,
        share: f64,
    ) -> f64 {
        let stage = &self.stages()[stage];
        let rate = self.conversion(stage.temperature(time - stage.start));
        let balance = self.per_mole() * stage.flow.precursor / rate;
        if rate > 0.0 && (precursor - balance).abs() > SETTLED * self.per_mole() * self.moles() {
            length = length.min(share / rate);
        }
        self.gentle_length(stage, time - stage.start, length, share)
    }

    fn is_steady(&self, stage: usize, precursor: f64) -> bool {
        let stage = &self.stages()[stage];
        let is_converting = precursor > 0.0 && self.conversion(stage.temperature(0.0)) > 0.0;
        stage.is_isothermal()
            && stage.flow == Default::default()
            && !is_converting
            && !self.written().has_own_law()
    }

    fn has_births(&self) -> bool {
        self.written().births.is_some()
    }

    fn births(
        &self,
        stage: usize,
        time: f64,
        concentration: f64,
        solid_fraction: f64,
    ) -> Result<[f64; 2]> {
        let (substance, at) = (self.substance(), self.constants(stage, time));
        let now = Now::new(
            time,
            at.temperature,
            [concentration / substance.molar_volume, at.solubility],
            solid_fraction,
        );
        let nucleus = self
            .written()
            .births
            .as_ref()
            .map(|births| births.at(substance, &at, &now));
        Ok(nucleus
            .transpose()?
            .map_or([0.0; 2], |nucleus| [nucleus.rate, nucleus.radius]))
    }
}
