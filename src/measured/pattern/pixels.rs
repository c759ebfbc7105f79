//! Positions that lie on pixels or lattice sites, and random ones that lie on the same.

use std::collections::HashSet;

use rand::Rng;

use super::crystals::Pattern;
use crate::geometry::window::Window;
use crate::support::random;

/// The two nearest coordinates are taken to lie at most this many steps apart. A finer grid is so much
/// finer than the distances between crystals that it makes no difference.
const MOST_STEPS_APART: usize = 64;

/// Printing with few decimals may scatter the coordinates over this share of a step.
const MOST_SCATTER: f64 = 0.25;

/// Coordinates that were never rounded fit some step with at most this chance.
const BY_CHANCE: f64 = 1e-6;

/// Points that take more of a grid's sites than this have not been rounded to it. It is their own order.
const MOST_FILLED: f64 = 0.5;

impl<const D: usize> Pattern<D> {
    /// For each axis, the spacing of the pixels or lattice sites that the positions lie on, if they do.
    ///
    /// In the [window of a lattice](Window::of_grid), whole numbers have the step 1. In any other window the
    /// step is found from the coordinates, which may have been printed to a fifth of it. Crystals that
    /// take over half of a grid's sites, as the trees of an orchard do, count as ordered and not as
    /// rounded, and have no step. Nor is a grid found that is turned against the window.
    ///
    /// ```
    /// use polynuclear::Seeds;
    /// use polynuclear::pattern::{Pattern, Window};
    ///
    /// let pixels = Seeds::random([100, 100], 50, 1)?;
    /// let microns = pixels.sites().iter().map(|pixel| pixel.map(|index| 0.44 * index as f64));
    /// let pattern = Pattern::new(Window::new([0.0..=44.0, 0.0..=44.0])?, microns, [1.0; 50])?;
    /// assert!(pattern.position_steps()[0].is_some_and(|step| (step - 0.44).abs() < 1e-12));
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    pub fn position_steps(&self) -> [Option<f64>; D] {
        Places::of(self).rulers.map(|ruler| Some(ruler?.step))
    }
}

/// The sites along one axis of the window.
#[derive(Clone, Copy)]
struct Ruler {
    first: f64,
    step: f64,
    count: usize,
}

impl Ruler {
    /// The coarsest that fits the `coordinates`, which lie from `low` to `high`.
    fn fitting(mut coordinates: Vec<f64>, [low, high]: [f64; 2], rounding: f64) -> Option<Self> {
        let points = coordinates.len();
        coordinates.sort_unstable_by(f64::total_cmp);
        coordinates.dedup_by(|later, earlier| *later - *earlier <= rounding);
        let mut gaps: Vec<f64> = coordinates.windows(2).map(|two| two[1] - two[0]).collect();
        gaps.sort_unstable_by(f64::total_cmp);
        let narrowest = *gaps.first()?;
        (1..=MOST_STEPS_APART).find_map(|apart| {
            let rough = common_step(&gaps, narrowest / apart as f64)?;
            let (origin, step, scatter) = straight_line(&coordinates, rough);
            // Any two coordinates fit a step, so they tell only if some point repeats one.
            let chance = match coordinates.len() - 2 {
                0 => f64::from(points == 2),
                further => MOST_STEPS_APART as f64 * scatter.powf(further as f64),
            };
            let reach = MOST_SCATTER * step;
            let first = origin - ((origin - low + reach) / step).floor() * step;
            let count = ((high - first + reach) / step) as usize + 1;
            let fits = scatter <= MOST_SCATTER && chance <= BY_CHANCE && step > rounding;
            fits.then_some(Self { first, step, count })
        })
    }

    fn site(self, coordinate: f64) -> usize {
        (((coordinate - self.first) / self.step).round() as usize).min(self.count - 1)
    }

    fn coordinate(self, site: usize) -> f64 {
        self.first + site as f64 * self.step
    }
}

/// Refines `step` on ever wider `gaps`, unless one of them is far from a multiple of it.
fn common_step(gaps: &[f64], mut step: f64) -> Option<f64> {
    let (mut length, mut steps) = (0.0, 0.0);
    for gap in gaps {
        let multiple = (gap / step).round();
        if (gap / step - multiple).abs() > 1.5 * MOST_SCATTER {
            return None;
        }
        (length, steps) = (length + gap, steps + multiple);
        step = length / steps;
    }
    Some(step)
}

/// The least-squares line through rising `coordinates` against their sites: its origin, its step, and
/// the range of the residuals in steps.
fn straight_line(coordinates: &[f64], rough_step: f64) -> (f64, f64, f64) {
    let mut points = vec![(0.0, 0.0)];
    for two in coordinates.windows(2) {
        let site = points[points.len() - 1].0 + ((two[1] - two[0]) / rough_step).round();
        points.push((site, (two[1] - coordinates[0]) / rough_step - site));
    }
    let mean = |term: &dyn Fn(&(f64, f64)) -> f64| {
        points.iter().map(term).sum::<f64>() / points.len() as f64
    };
    let (middle, level) = (mean(&|point| point.0), mean(&|point| point.1));
    let slope = mean(&|(site, excess)| (site - middle) * (excess - level))
        / mean(&|(site, _)| (site - middle).powi(2));
    let residuals = points.iter().map(|(site, excess)| excess - slope * site);
    let scatter = residuals.clone().fold(0.0, f64::max) - residuals.fold(0.0, f64::min);
    let origin = coordinates[0] + (level - slope * middle) * rough_step;
    (origin, (1.0 + slope) * rough_step, scatter)
}

/// Where a pattern's crystals could have been recorded. An axis without a ruler is continuous.
pub(super) struct Places<'a, const D: usize> {
    pattern: &'a Pattern<D>,
    rulers: [Option<Ruler>; D],
    /// The mixes of odd and even indices that occur. A triangular lattice has only half of them.
    parities: Vec<usize>,
    /// Whether it is unknown how much of the outermost pixels was seen.
    inferred: bool,
}

impl<'a, const D: usize> Places<'a, D> {
    pub fn of(pattern: &'a Pattern<D>) -> Self {
        let (window, positions) = (pattern.window(), pattern.positions());
        let with = |rulers, inferred| Self {
            pattern,
            rulers,
            parities: (0..1 << D).collect(),
            inferred,
        };
        if let Some(rulers) = lattice_rulers(window, positions) {
            return with(rulers, false);
        }
        let ruler = |axis: usize| {
            let coordinates = positions.iter().map(|point| point[axis]).collect();
            let ends = window.ranges()[axis].clone().into_inner().into();
            let mut ruler = Ruler::fitting(coordinates, ends, window.rounding(axis))?;
            // On a periodic axis, a site on the far edge is the first one again.
            let closes = (ruler.count as f64 - 0.5) * ruler.step > window.sides()[axis];
            ruler.count -= usize::from(window.is_periodic()[axis] && closes && ruler.count > 1);
            (ruler.step < pattern.mean_distance()).then_some(ruler)
        };
        let mut places = with(std::array::from_fn(ruler), true);
        places.parities = places.parities_found();
        let along = |ruler: &Option<Ruler>| ruler.map_or(f64::INFINITY, |ruler| ruler.count as f64);
        let used = places.parities.len() as f64 / f64::from(1 << D);
        let sites = used * places.rulers.iter().map(along).product::<f64>();
        if positions.len() as f64 > MOST_FILLED * sites || !places.are_distinct() {
            return with([None; D], true);
        }
        places
    }

    /// The pattern's own positions, moved onto their sites. `None` if there are no sites.
    pub fn snapped(&self) -> Option<Vec<[f64; D]>> {
        let snap = |point: &[f64; D]| {
            std::array::from_fn(|axis| match self.rulers[axis] {
                Some(ruler) => ruler.coordinate(ruler.site(point[axis])),
                None => point[axis],
            })
        };
        let any = self.rulers.iter().any(Option::is_some);
        any.then(|| self.pattern.positions().iter().map(snap).collect())
    }

    /// As many points as the pattern has, at random, and no two on one site.
    pub fn random(&self, rng: &mut impl Rng) -> Vec<[f64; D]> {
        let window = self.pattern.window();
        let (ranges, sides) = (window.ranges(), window.sides());
        let mut taken = HashSet::new();
        // This ends, since the pattern itself shows that there are sites enough.
        let draw = |&own: &[f64; D]| loop {
            let own = self.site(own);
            let site: [usize; D] =
                std::array::from_fn(|axis| self.random_index(axis, own[axis], rng));
            if self.parities.contains(&parity(site)) && (!self.is_discrete() || taken.insert(site))
            {
                break std::array::from_fn(|axis| match self.rulers[axis] {
                    Some(ruler) => ruler.coordinate(site[axis]),
                    None => ranges[axis].end() - random::unit(rng) * sides[axis],
                });
            }
        };
        self.pattern.positions().iter().map(draw).collect()
    }

    /// An outermost pixel may lie in the window wholly, by half or not at all, depending on how positions
    /// were rounded. Keeping as many points there as the pattern has is right in each case.
    fn random_index(&self, axis: usize, own: usize, rng: &mut impl Rng) -> usize {
        match self.rulers[axis] {
            None => 0,
            Some(ruler) if !self.inferred => random::below(rng, ruler.count),
            Some(ruler) if own == 0 || own == ruler.count - 1 => own,
            Some(ruler) => 1 + random::below(rng, ruler.count - 2),
        }
    }

    fn site(&self, point: [f64; D]) -> [usize; D] {
        std::array::from_fn(|axis| self.rulers[axis].map_or(0, |ruler| ruler.site(point[axis])))
    }

    fn sites(&self) -> impl Iterator<Item = [usize; D]> {
        let positions = self.pattern.positions().iter();
        positions.map(|&point| self.site(point))
    }

    fn is_discrete(&self) -> bool {
        self.rulers.iter().all(Option::is_some)
    }

    fn are_distinct(&self) -> bool {
        let mut taken = HashSet::new();
        !self.is_discrete() || self.sites().all(|site| taken.insert(site))
    }

    /// Those of the smallest lattice that holds the points: with any three, it has their sum.
    fn parities_found(&self) -> Vec<usize> {
        let mut found = Vec::new();
        for new in self.sites().map(parity) {
            if found.is_empty() {
                found.push(new);
            } else if !found.contains(&new) {
                let shifted: Vec<_> = found.iter().map(|old| old ^ found[0] ^ new).collect();
                found.extend(shifted);
            }
        }
        found
    }
}

fn parity<const D: usize>(site: [usize; D]) -> usize {
    site.iter().fold(0, |bits, index| 2 * bits + index % 2)
}

/// The sites of a whole lattice, if the window is one and the positions are its sites.
fn lattice_rulers<const D: usize>(
    window: Window<D>,
    positions: &[[f64; D]],
) -> Option<[Option<Ruler>; D]> {
    let of_grid = window.boundaries.is_some() && *window.ranges()[0].start() == -0.5;
    let whole = positions.iter().flatten().all(|along| along.fract() == 0.0);
    let ruler = |side: f64| Ruler {
        first: 0.0,
        step: 1.0,
        count: side as usize,
    };
    (of_grid && whole).then(|| window.sides().map(|side| Some(ruler(side))))
}
