//! The concentration: its storage, its diffusion and its sums. It knows nothing of crystals.

mod any_order;
mod backend;
mod balance;
mod cache;
mod copy;
mod drift;
mod geometry;
mod joiner;
mod schedule;
mod settling;
mod slab;
mod slabs;
mod stencil;
mod storage;
mod stretch;
mod survey;
mod values;

pub use any_order::Tally;
pub use backend::{Backend, instruction_set};
pub use balance::{Balance, Sums};
pub use copy::{FieldCopy, SettleAndCopy};
pub use drift::Drift;
pub use geometry::Geometry;
#[cfg(test)]
pub use schedule::Schedule;
pub use settling::{Settling, share};
pub use slab::{SiteData, Slab};
pub use slabs::Slabs;
pub use stencil::Weights;
pub use storage::{Address, Storage};
pub use survey::Survey;
