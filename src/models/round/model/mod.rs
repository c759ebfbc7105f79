//! Building, reading, changing and storing a model.

mod builder;
mod centres;
mod field;
mod reading;
mod running;
mod state;
mod stored;

pub use builder::RoundBuilder;
pub use centres::Centres;
pub use reading::{DiscModel, RoundModel, SphereModel};
pub(crate) use state::State;
