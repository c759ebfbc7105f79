//! Saving and loading all models.

mod autosave;
mod damage;
mod models;
mod resuming;
mod scarce_memory;
mod version_1;
mod version_2;
mod version_3;
mod version_4;

use polynuclear::io::{self, Checkpoint};

fn bytes(model: &impl Checkpoint) -> Vec<u8> {
    let mut bytes = Vec::new();
    io::save_to(model, &mut bytes).unwrap();
    bytes
}

fn reloaded<M: Checkpoint>(model: &M) -> M {
    io::load_from(&bytes(model)[..]).unwrap()
}
