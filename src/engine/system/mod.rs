//! A field with a surface, a supply, nucleation and a ledger. It is told how long a pass is.

mod absorbing;
mod ledger;
mod nuclei;
mod pass;
mod settings;
mod whole;

pub use absorbing::Tempo;
pub use ledger::{Birth, Dissolution, Ledger, RuleFault};
pub use pass::Epilogue;
pub use settings::{Change, Settings};
pub use whole::System;
