//! Recipes, in the flask and crystal by crystal.

mod bad_input;
mod cases;
mod fits;
mod laws;
#[cfg(feature = "proptest")]
mod random;
mod reference;
mod simulation;
mod spheres;
#[cfg(all(feature = "io", feature = "serde"))]
mod storing;
mod tuning;

use polynuclear::synthesis::{Aliquot, Flask, Recipe, RecipeBuilder, Substance, SubstanceBuilder};

const MOLAR_VOLUME: f64 = 33e-6;

fn dots() -> SubstanceBuilder {
    Substance::builder()
        .molar_volume(MOLAR_VOLUME)
        .surface_energy(0.15)
        .diffusivity(1e-11)
        .solubility(0.1)
        .attachment_velocity(1e-6)
}

/// 10 mL at 550 K.
fn flask_of(substance: SubstanceBuilder) -> RecipeBuilder {
    Recipe::builder(&substance.build().unwrap())
        .volume(1e-5)
        .temperature(550.0)
}

fn on_threads<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(job)
}

fn aliquots<const N: usize>(recipe: RecipeBuilder, times: [f64; N]) -> [Aliquot; N] {
    Flask::new(&recipe.build().unwrap())
        .aliquots(times)
        .unwrap()
        .try_into()
        .unwrap()
}
