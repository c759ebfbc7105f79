//! The band in which chance keeps a function, at all radii at once.

use rand::rngs::Xoshiro256PlusPlus;

use super::crystals::Pattern;
use super::functions::require_affordable;
use super::permutation::{Level, shuffled};
use super::pixels::Places;
use crate::geometry::neighbours::pairs::Pairs;
use crate::support::error::{Error, Result};
use crate::support::sorting::sort_by;
use crate::support::{parallel, random};

/// Enough for a level of 5%.
const FEWEST_SIMULATIONS: usize = 199;

/// Values that agree to this share differ by rounding, which depends on the unit. They tie.
const TIE: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    RipleyL,
    SizeCorrelation,
}

/// A function of the radius, and a global envelope of what chance would make of it.
///
/// By chance alone, the function leaves the band at *any* of the radii in only `1 - confidence` of all
/// patterns. So choose the radii before you look.
///
/// The simulated curves and the observed one are ordered by extreme rank length (Myllymäki and others,
/// "Global envelope tests for spatial processes", 2017), and the band holds all but the most extreme.
/// There are `10 / (1 - confidence) - 1` simulations, and at least 199.
///
/// ```
/// use polynuclear::pattern::{Pattern, Window};
///
/// let rows = (0..100).map(|place| [(place / 10) as f64 + 0.5, (place % 10) as f64 + 0.5]);
/// let orchard = Pattern::new(Window::new([0.0..=10.0, 0.0..=10.0])?, rows, [1.0; 100])?;
/// let envelope = orchard.ripley_envelope(&[0.5, 0.9], 0.95, 7)?;
/// assert!(envelope.is_significant() && envelope.observed()[1] < envelope.low()[1]);
/// # Ok::<(), polynuclear::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Envelope {
    pub(crate) function: Function,
    radii: Vec<f64>,
    observed: Vec<f64>,
    low: Vec<f64>,
    high: Vec<f64>,
    confidence: f64,
    p_value: f64,
    significant: bool,
}

impl<const D: usize> Pattern<D> {
    /// [Ripley's `L`](Self::ripley_l), against as many points at random positions in the same window.
    ///
    /// If the positions lie on [pixels or lattice sites](Self::position_steps), the random points take
    /// distinct sites of the same grid, which may be triangular. Positions that were printed with few
    /// decimals are first moved onto their sites.
    ///
    /// # Errors
    /// As for [`ripley_l`](Self::ripley_l), counting the pairs of all simulations; or `confidence` is not
    /// from 0.5 to 0.999.
    pub fn ripley_envelope(
        &self,
        radii: &[f64],
        confidence: f64,
        rng_seed: u64,
    ) -> Result<Envelope> {
        let level = Level::new(confidence, FEWEST_SIMULATIONS)?;
        let (sorted, pairs) = self.pairs_within("Ripley's L", radii, 1)?;
        let (window, count) = (self.window(), self.positions().len());
        let places = Places::of(self);
        let pairs_of = |points: Vec<[f64; D]>| Pairs::new(window, &points, sorted.largest());
        let random_pairs = |rng: &mut Xoshiro256PlusPlus| pairs_of(places.random(rng));
        let pairs = places.snapped().map_or(pairs, pairs_of);
        let typical = random_pairs(&mut random::generator(rng_seed));
        require_affordable(typical.candidates() * level.simulations as f64)?;

        let observed = sorted.ripley_l(window, &pairs, count);
        let curves = with_simulations(observed, level, rng_seed, &|rng| {
            sorted.ripley_l(window, &random_pairs(rng), count)
        });
        Ok(Envelope::new(
            Function::RipleyL,
            radii,
            &curves,
            level,
            confidence,
        ))
    }

    /// The [size correlation](Self::size_correlation), against the same sizes shuffled among the same
    /// positions. Radii that hold no pair are left out of the envelope.
    ///
    /// # Errors
    /// As for [`ripley_envelope`](Self::ripley_envelope); or no radius holds a pair, or the sizes are all equal.
    pub fn size_correlation_envelope(
        &self,
        radii: &[f64],
        confidence: f64,
        rng_seed: u64,
    ) -> Result<Envelope> {
        let name = "the size correlation";
        let level = Level::new(confidence, FEWEST_SIMULATIONS)?;
        let (all, pairs) = self.pairs_within(name, radii, level.simulations)?;
        self.require_spread()?;
        let weights = all.sums(&pairs, |pair| pair.weight);
        let occupied = radii.iter().zip(weights).filter(|&(_, sum)| sum > 0.0);
        let (radii, weights): (Vec<f64>, Vec<f64>) = occupied.unzip();
        if radii.is_empty() {
            let radius = all.largest();
            return Err(Error::NoPairs { radius });
        }
        let (sorted, pairs) = self.pairs_within(name, &radii, level.simulations)?;

        let sizes = self.relative_sizes()?;
        let observed = sorted.size_correlation(&pairs, &sizes, &weights);
        let curves = with_simulations(observed, level, rng_seed, &|rng| {
            sorted.size_correlation(&pairs, &shuffled(&sizes, rng), &weights)
        });
        Ok(Envelope::new(
            Function::SizeCorrelation,
            &radii,
            &curves,
            level,
            confidence,
        ))
    }
}

impl Envelope {
    /// The radii.
    pub fn radii(&self) -> &[f64] {
        &self.radii
    }

    /// The pattern's own function at each radius.
    pub fn observed(&self) -> &[f64] {
        &self.observed
    }

    /// The band's lower edge.
    pub fn low(&self) -> &[f64] {
        &self.low
    }

    /// The band's upper edge.
    pub fn high(&self) -> &[f64] {
        &self.high
    }

    /// The confidence that was asked for.
    pub fn confidence(&self) -> f64 {
        self.confidence
    }

    /// The share of all curves, the observed one among them, that are as extreme as it or more.
    pub fn p_value(&self) -> f64 {
        self.p_value
    }

    /// Whether the p-value is at most `1 - confidence`. The function then leaves the band or, where
    /// curves tie, touches its edge.
    pub fn is_significant(&self) -> bool {
        self.significant
    }

    /// The first of the `curves` is the observed one.
    fn new(
        function: Function,
        radii: &[f64],
        curves: &[Vec<f64>],
        level: Level,
        confidence: f64,
    ) -> Self {
        let ranks = sorted_ranks(curves);
        let mut order: Vec<&Vec<usize>> = ranks.iter().collect();
        sort_by(&mut order, Ord::cmp);
        let as_extreme = |curve: usize| order.partition_point(|&other| *other <= ranks[curve]);

        let mut low = vec![f64::INFINITY; radii.len()];
        let mut high = vec![f64::NEG_INFINITY; radii.len()];
        for curve in (0..curves.len()).filter(|&curve| as_extreme(curve) > level.extremes) {
            for (place, &value) in curves[curve].iter().enumerate() {
                low[place] = low[place].min(value);
                high[place] = high[place].max(value);
            }
        }
        Self {
            function,
            radii: radii.to_vec(),
            observed: curves[0].clone(),
            low,
            high,
            confidence,
            p_value: level.p_value(as_extreme(0)),
            significant: as_extreme(0) <= level.extremes,
        }
    }
}

/// The observed curve, and then the simulated ones.
fn with_simulations(
    observed: Vec<f64>,
    level: Level,
    rng_seed: u64,
    simulate: &(dyn Fn(&mut Xoshiro256PlusPlus) -> Vec<f64> + Sync),
) -> Vec<Vec<f64>> {
    let stream = |index: usize| random::generator(random::derive_seed(rng_seed, index as u64));
    let mut curves = parallel::map(level.simulations, 1, &|index| simulate(&mut stream(index)));
    curves.insert(0, observed);
    curves
}

/// For each curve, its ranks from the nearer end at all radii, lowest first. In dictionary order these
/// put the most extreme curve first. Tied values all take their least extreme rank.
fn sorted_ranks(curves: &[Vec<f64>]) -> Vec<Vec<usize>> {
    let mut ranks = vec![Vec::new(); curves.len()];
    for place in 0..curves[0].len() {
        let mut values: Vec<f64> = curves.iter().map(|curve| curve[place]).collect();
        values.sort_unstable_by(f64::total_cmp);
        for (curve, ranks) in curves.iter().zip(&mut ranks) {
            let [low, high] = [1.0 - TIE, 1.0 + TIE].map(|factor| factor * curve[place]);
            let from_below = values.partition_point(|&value| value <= high);
            let from_above = values.len() - values.partition_point(|&value| value < low);
            ranks.push(from_below.min(from_above));
        }
    }
    ranks.iter_mut().for_each(|ranks| ranks.sort_unstable());
    ranks
}
