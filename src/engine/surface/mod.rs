//! The crystals: their sites and labels, and what they take. It knows nothing of time.
//!
//! A new kind of surface implements `Surface`, and gets its place in `choice.rs`.

mod choice;
mod classes;
mod closed;
mod copy;
mod draft;
mod facets;
mod kind;
mod links;
mod medium;
mod records;
mod ruled;
mod sinks;
mod sites;
mod sites_copy;
mod view;

pub(crate) use choice::on_surface;
pub use choice::{AnySurface, SeedKind, SurfaceSettings};
pub use classes::{ByClass, NUCLEUS};
pub use closed::ClosedSite;
pub use draft::{Draft, contradiction, moderate};
pub use kind::{Nature, Surface};
pub use medium::{Medium, OwnedSite};
pub use records::{Frozen, Growing};
pub use ruled::{Rule, Ruled};
pub use sites::Sites;
pub use view::MediumView;
