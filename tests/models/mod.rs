//! The models, their units and their closed forms.

#[cfg(all(feature = "proptest", feature = "io"))]
mod any;
mod diffusing;
mod green;
mod lattice;
mod mean_field;
mod round;
mod seed_point;
mod sink_units;
mod solved;
mod theory;
mod units;
