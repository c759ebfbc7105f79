//! Building, reading, changing and storing a model.

mod advancing;
mod builder;
mod centres;
mod changing;
mod clock;
mod field;
mod reading;
mod running;
mod scheduled;
mod state;
mod stored;

pub use builder::RoundBuilder;
pub use centres::Centres;
pub(crate) use clock::{Clock, Instant};
pub use reading::{DiscModel, RoundModel, SphereModel};
pub(crate) use state::State;
