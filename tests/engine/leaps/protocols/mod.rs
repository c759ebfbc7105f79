//! Random protocols, drawn from all that the builders offer, and how leaps fare on them against
//! exact steps. The tests draw a few, and `cargo bench --bench speed -- protocols` many.

pub mod comparing;
mod drawing;
pub mod running;
