//! Reading tables of numbers, as people really save them.
//!
//! Bytes become text (`decode`) and rows (`rows`). The header is found by the wanted names (`header`)
//! or there is none (`headerless`); either gives a `Structure`, by which every row is checked (`body`),
//! chosen (`selection`) and told from a summary (`summary`). Sieves and particle sizers have `classes`,
//! whose `weights` may be cumulative or densities.

mod axes;
mod body;
mod classes;
mod decode;
mod extra_cell;
mod fault;
mod header;
mod headerless;
mod heading;
mod names;
mod numbers;
mod points;
mod reader;
mod rows;
mod search;
mod selection;
mod series;
mod structure;
mod summary;
mod units;
mod weights;

pub use names::Column;
pub use numbers::DecimalMark;
pub use reader::{TableReader, read_points, read_seeds, read_sizes};
pub use rows::Separator;
pub use weights::Density;
