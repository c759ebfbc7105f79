//! `SeedPointModel`.

mod first_mode;
mod ripening;
mod solving;
mod stability;
