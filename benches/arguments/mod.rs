//! The words after `cargo bench --`, which cargo hands to every benchmark.

/// The words that are no options, if this benchmark is to run.
///
/// It is not under `cargo test --benches`, nor with any other option than `--bench`, since those are criterion's.
pub fn words() -> Option<Vec<String>> {
    let (options, words): (Vec<String>, _) =
        (std::env::args().skip(1)).partition(|word| word.starts_with('-'));
    (options == ["--bench"]).then_some(words)
}

/// The `tables` that are named, or all if none is. A word that names none may be for another benchmark.
#[allow(dead_code, reason = "some benchmarks have one table")]
pub fn chosen<T>(tables: impl IntoIterator<Item = (&'static str, T)>) -> Vec<(&'static str, T)> {
    let Some(words) = words() else {
        return Vec::new();
    };
    let (chosen, others): (Vec<_>, Vec<_>) = (tables.into_iter())
        .partition(|(name, _)| words.is_empty() || words.iter().any(|word| word == name));
    if chosen.len() < words.len() {
        let names: Vec<_> = chosen.iter().chain(&others).map(|(name, _)| name).collect();
        println!("Not all of {words:?} are among this benchmark's tables, {names:?}.");
    }
    chosen
}
