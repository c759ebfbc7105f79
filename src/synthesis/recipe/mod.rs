//! Substances and recipes: plain, checked data. They know no solver.

mod builder;
mod checked;
mod dose;
mod laws;
mod property;
mod quantity;
mod seeding;
mod stages;
mod substance;

pub use builder::RecipeBuilder;
pub use checked::Recipe;
pub use dose::Dose;
pub use laws::{Births, Now};
pub(crate) use laws::{Nucleus, OwnGrowth, RADII};
#[cfg(feature = "io")]
pub(crate) use property::Form;
pub use property::Property;
pub(crate) use quantity::{require_in, require_time};
pub(crate) use seeding::{Class, Seeding};
pub(crate) use stages::Stage;
pub(crate) use substance::Constants;
pub use substance::{Substance, SubstanceBuilder};
