//! What the weights of classes stand for: amounts, running totals, or densities.

use super::fault::shown;
use crate::statistics::{ClassSizes, WeightedSizes};
use crate::support::error::{Result, require};

/// How words start that call weights cumulative.
const CUMULATIVE: [&str; 9] = [
    "cum",
    "kum",
    "cdf",
    "pass",
    "durchgang",
    "finer",
    "undersize",
    "oversize",
    "%<",
];

/// Shares that are not cumulative sum to no more than this part of their total, even if they are rounded.
const MOST_SUM: f64 = 1.1;

/// A printed curve may miss its total by this share of it.
const TOTAL_ROUNDING: f64 = 1e-3;

/// Two readings whose running totals differ by no more are the same, but for the rounding of the sizes.
const SAME_SHARE: f64 = 0.005;

const LENGTHS: [&str; 8] = ["nm", "um", "µm", "μm", "mm", "cm", "m", "micron"];

/// What a density of sizes is a density in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Density {
    /// Weight per unit of size, such as `q3`, `dN/dD` or `%/µm`.
    PerSize,
    /// Weight per unit of the size's logarithm to any base, such as `dN/dlogD` or `q3*`.
    PerLogSize,
}

/// What the caller has said about the weights.
#[derive(Clone, Copy, Debug)]
pub(super) enum Weights {
    Plain,
    Cumulative(f64),
    Density(Density),
}

impl Density {
    /// Multiplies each density by the width of its class. The `classes` rise in size.
    pub(super) fn integrated(
        self,
        classes: &[(f64, f64)],
        listed: ClassSizes,
    ) -> Result<WeightedSizes> {
        let listed = match listed {
            ClassSizes::Exact => ClassSizes::Middles,
            listed => listed,
        };
        // The edges follow from the sizes alone. An open class and a class that ends at 0 must be empty.
        let is_empty = |index: usize| match listed {
            ClassSizes::LowerEdges => index + 1 == classes.len(),
            ClassSizes::UpperEdges => classes[index].0 == 0.0,
            _ => false,
        };
        let mut weighed = classes.to_vec();
        for (index, class) in weighed.iter_mut().enumerate() {
            class.1 = f64::from(!is_empty(index));
        }
        let bare = WeightedSizes::in_classes(weighed.clone(), listed)?;
        let edges = bare.edges().unwrap_or_default();
        for (index, &[low, high]) in (classes.len() - edges.len()..).zip(edges) {
            weighed[index].1 = match (self, classes[index].1) {
                (_, 0.0) => 0.0,
                (Self::PerSize, density) => density * (high - low),
                (Self::PerLogSize, density) => {
                    let allowed = "positive for a density per logarithm";
                    density
                        * (high / require("the lower edge of a class", low, low > 0.0, allowed)?)
                            .ln()
                }
            };
        }
        WeightedSizes::in_classes(weighed, listed)
    }
}

/// Why weights of this `name` may not be plain amounts. The `classes` rise in size.
pub(super) fn doubt(
    name: &str,
    classes: &[(f64, f64)],
    listed: ClassSizes,
    bare_edge: Option<f64>,
) -> Option<String> {
    let mut weighed = classes.to_vec();
    weighed.retain(|class| Some(class.0) != bare_edge);
    // Where all classes are equally wide, a density is as good as an amount.
    let matters = |density: &Density| {
        let sum: f64 = classes.iter().map(|class| class.1).sum();
        density
            .integrated(classes, listed)
            .map_or(classes.len() > 1 && sum > 0.0, |amounts| {
                let mut gap = 0.0;
                classes
                    .iter()
                    .rev()
                    .zip(amounts.shares().iter().rev())
                    .any(|(class, share)| {
                        gap += class.1 / sum - share;
                        gap.abs() > SAME_SHARE
                    })
            })
    };
    let problem = if seem_cumulative(name, &weighed) {
        "holds cumulative weights; state `cumulative`, with their total"
    } else if named_densities(name).iter().any(matters) {
        "is a density, in classes of unequal width; state `density`, per size or per logarithm of the size"
    } else {
        return None;
    };
    let name = if name.is_empty() {
        "the table".into()
    } else {
        shown(name)
    };
    Some(format!(
        "{name} {problem}, or `plain_weights` if each weight is its class's own amount"
    ))
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|letter: char| !letter.is_alphanumeric() && !"%<*".contains(letter))
}

/// What follows ISO 9276's `q0` to `q3`, if the name has such a `symbol` and is not its difference.
fn after_symbol(name: &str, symbol: char) -> Option<&str> {
    let mut words = words(name).take_while(|word| !["delta", "Delta", "Δ", "δ"].contains(word));
    words.find_map(|word| {
        word.strip_prefix(symbol)?
            .strip_prefix(['0', '1', '2', '3', '₀', '₁', '₂', '₃'])
    })
}

fn seem_cumulative(name: &str, classes: &[(f64, f64)]) -> bool {
    let folded = name.to_lowercase().replace("% <", " %<");
    let says = |starts: &[&str]| {
        words(&folded).any(|word| starts.iter().any(|start| word.starts_with(start)))
    };
    let weights = || classes.iter().map(|class| class.1);
    let (sum, most) = (weights().sum::<f64>(), weights().fold(0.0, f64::max));
    let are_counts = weights().all(|weight| weight.fract() == 0.0)
        && (most == 1.0 || says(&["count", "number", "freq"]));
    let is_overfull = |total: f64, is_named: bool| {
        let ends_there =
            classes.len() > 2 && !are_counts && (most / total - 1.0).abs() <= TOTAL_ROUNDING;
        (is_named || ends_there) && sum > MOST_SUM * total
    };
    let steady = |sign: f64| classes.is_sorted_by_key(|class| sign * class.1);
    steady(1.0) != steady(-1.0)
        && (says(&CUMULATIVE)
            || matches!(after_symbol(name, 'Q'), Some("" | "%"))
            || is_overfull(100.0, name.contains('%') || says(&["percent"]))
            || is_overfull(1.0, most <= 1.0 && says(&["fraction", "share"])))
}

/// The kinds of density that a name may stand for.
fn named_densities(name: &str) -> &'static [Density] {
    let folded = name.to_lowercase();
    let tight = folded
        .replace(" per ", "/")
        .replace(['δ', '∂'], "d")
        .replace('⁻', "-")
        .replace('¹', "1")
        .replace('⁴', "4")
        .replace([' ', '^', '(', '{', '_'], "");
    let has = |parts: &[&str]| parts.iter().any(|part| tight.contains(part));
    let symbol = after_symbol(&folded, 'q').filter(|rest| !rest.starts_with(char::is_numeric));
    let is_named = symbol.is_some() || has(&["densit", "dichte", "pdf"]);
    let is_logarithm = |word| ["log", "log10", "lg", "ln", "*"].contains(&word);
    // A power of 2 or 3 is of the area or the volume that was searched, and 4 is that times a size.
    let is_per = |unit: &&str| {
        let ends = |form: String| {
            tight
                .split(&form)
                .skip(1)
                .any(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        [
            format!("/{unit}"),
            format!("/{unit}4"),
            format!("{unit}-1"),
            format!("{unit}-4"),
        ]
        .into_iter()
        .any(ends)
    };
    let is_derivative = (tight.split_once("/d"))
        .is_some_and(|(above, _)| words(above).any(|word| word.starts_with('d')));
    if has(&["dlog", "dln", "dlg"]) || (is_named && words(&folded).chain(symbol).any(is_logarithm))
    {
        &[Density::PerLogSize]
    } else if symbol.is_some()
        || is_derivative
        || has(&["dndd", "dndr", "dvdd"])
        || LENGTHS.iter().any(is_per)
    {
        &[Density::PerSize]
    } else if is_named && name.contains('%') {
        // A pure number is not per size.
        &[Density::PerLogSize]
    } else if is_named {
        &[Density::PerSize, Density::PerLogSize]
    } else {
        &[]
    }
}
