//! From constants to a better recipe.

mod builder;
mod demands;
mod evolution;
mod tuned;

pub use builder::Tuning;
pub use tuned::Tuned;
