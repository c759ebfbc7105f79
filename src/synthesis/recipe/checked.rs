//! A recipe that has passed its checks.

use std::fmt;
use std::sync::Arc;

use super::builder::RecipeBuilder;
use super::stages::{Stage, stages_of};
use super::substance::Substance;
use crate::support::error::Result;

/// All that is put into a flask and done to it, in SI units.
///
/// Run it in a [`Flask`](crate::synthesis::Flask), or crystal by crystal with
/// [`SphereModel::from_recipe`](crate::SphereModel::from_recipe). A clone shares its data. With `serde` it is stored as it
/// was given, and checked when read. One with a law of one's own cannot be stored.
#[derive(Clone)]
pub struct Recipe(Arc<Checked>);

struct Checked {
    written: RecipeBuilder,
    stages: Vec<Stage>,
    dosed: f64,
}

impl RecipeBuilder {
    /// Checks the recipe.
    ///
    /// # Errors
    /// A number is missing or out of its range, times are out of order, a temperature lies outside a table, or classical
    /// births lack a surface energy.
    pub fn build(self) -> Result<Recipe> {
        self.require_valid()?;
        let stages = stages_of(&self)?;
        let dosed = self.doses().map(|dose| dose.solute + dose.precursor).sum();
        Ok(Recipe(Arc::new(Checked {
            written: self,
            stages,
            dosed,
        })))
    }
}

impl Recipe {
    /// Starts from pure solvent.
    pub fn builder(substance: &Substance) -> RecipeBuilder {
        RecipeBuilder::new(substance.clone())
    }

    /// What crystallises.
    pub fn substance(&self) -> &Substance {
        &self.written().substance
    }

    pub(crate) fn written(&self) -> &RecipeBuilder {
        &self.0.written
    }

    pub(crate) fn stages(&self) -> &[Stage] {
        &self.0.stages
    }

    /// At the start.
    pub(crate) fn volume(&self) -> f64 {
        self.written().volume.unwrap_or(1.0)
    }

    /// All the solute and precursor that it ever has.
    pub(crate) fn moles(&self) -> f64 {
        self.volume() * (self.written().solute + self.written().precursor) + self.0.dosed
    }

    pub(crate) fn conversion(&self, temperature: f64) -> f64 {
        self.written()
            .conversion
            .as_ref()
            .map_or(0.0, |rate| rate.at(temperature))
    }

    /// The longest time up to `length`, after so much has `passed` in a stage, in which the temperature changes the logarithm of no property
    /// by much `more`, and no law of one's own goes unwatched.
    pub(crate) fn gentle_length(
        &self,
        stage: &Stage,
        passed: f64,
        mut length: f64,
        more: f64,
    ) -> f64 {
        if self.written().has_own_law() {
            // It could change with the time alone, so a tenth of the time so far, or of a millisecond, is the most.
            length = length.min(0.1 * (stage.start + passed).max(1e-3));
        }
        if stage.is_isothermal() {
            return length;
        }
        let values = |passed: f64| {
            let at = self.substance().at(stage.temperature(passed));
            let conversion = self.conversion(at.temperature).max(1e-100);
            [
                at.temperature.powi(4),
                at.diffusivity,
                at.attachment_velocity,
                at.solubility,
                conversion,
            ]
        };
        let first = values(passed);
        // The changes are nearly in proportion to the time, so two rounds do.
        for _ in 0..2 {
            let changes = first
                .iter()
                .zip(values(passed + length))
                .map(|(first, last)| (last / first).ln().abs());
            length *= more / changes.fold(more, f64::max);
        }
        length
    }
}

impl PartialEq for Recipe {
    fn eq(&self, other: &Self) -> bool {
        self.written() == other.written()
    }
}

impl fmt::Debug for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Recipe").field(self.written()).finish()
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Recipe {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.written().serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Recipe {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        RecipeBuilder::deserialize(deserializer)?
            .build()
            .map_err(serde::de::Error::custom)
    }
}
