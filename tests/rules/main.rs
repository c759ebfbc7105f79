//! The modules that the models are built from, each on its own.

mod checking;
mod diffusing;
mod endless;
mod flatness;
#[cfg(all(feature = "proptest", feature = "io"))]
mod generic;
mod kinetics;
mod labelling;
mod layers;
mod manual;
#[cfg(feature = "proptest")]
mod printouts;
mod run;
mod seeds;
#[cfg(feature = "serde")]
mod serialising;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: polynuclear::Result<T>, words: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}
