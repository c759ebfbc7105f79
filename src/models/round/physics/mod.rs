//! The conditions at a time, the laws of growth and of births, and a crystal's fate. It knows no steps and no accuracy.

mod births;
mod conditions;
mod fate;
mod growth;
mod material;
mod nuclei;
mod schedule;

pub(crate) use births::BirthLaw;
pub(crate) use conditions::{Conditions, Programme};
pub(crate) use fate::{Fate, MOST_CRYSTALS};
pub(crate) use growth::{GrowthLaw, Particle, SphereLaw};
pub use material::Material;
pub(crate) use material::{require_concentration, require_scale, require_scale_or_zero};
pub(crate) use nuclei::USUAL_LIMIT;
pub use nuclei::{NucleationLaw, Nuclei};
pub(crate) use schedule::{Addition, Passage, Schedule, Scheduled};
