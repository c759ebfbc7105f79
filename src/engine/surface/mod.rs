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
mod probe;
mod records;
mod ruled;
mod sinks;
mod sites;
mod sites_copy;
mod view;

pub use choice::{AnySurface, SeedKind, SurfaceSettings};
pub use classes::ByClass;
pub use closed::ClosedSite;
pub use draft::{Draft, contradiction, moderate};
pub use kind::{Nature, Tempo};
pub use medium::{Medium, OwnedSite};
pub use probe::{Dependence, Fastest, Findings, Probe};
pub use ruled::Rule;
pub use sites::Sites;
pub use view::MediumView;
