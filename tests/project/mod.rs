//! What holds for the source, the manual or the API as a whole.

mod endless;
mod layers;
mod manual;
#[cfg(feature = "serde")]
mod serialising;
