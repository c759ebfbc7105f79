//! A model, and what is done to it on the way.

use std::any::Any;

use polynuclear::kinetics::{InterfaceSite, Kinetics};
use polynuclear::models::{CmlBuilder, LatticeModel};
use polynuclear::ndarray::{ArrayD, Dim, Dimension, indices};
use polynuclear::{
    Boundary, Cml, Feed, Field, Grid, GrowthModel, HexagonalCml, Nucleation, Rates, SeedPointModel,
    Seeds, Stepping,
};

#[derive(Clone, Debug)]
pub struct Protocol {
    /// Each side, and whether it is walled.
    pub axes: Vec<(usize, bool)>,
    pub seeds: usize,
    pub rng_seed: u64,
    pub rates: Rates,
    pub surface: Surface,
    pub habit: Habit,
    pub field: Solute,
    pub supply: f64,
    pub nucleation: Option<Law>,
    /// In the order of their steps.
    pub events: Vec<(u64, Event)>,
    pub steps: u64,
}

#[derive(Clone, Copy, Debug)]
pub enum Surface {
    /// `b` for one, two, and more crystal neighbours, and the side of a lone seed.
    Facets { factors: [f64; 3], side: usize },
    Sinks {
        exponent: u32,
        capillarity: f64,
        /// Seeds start at one to two times this.
        size: f64,
        nucleus_size: f64,
    },
}

/// What only the lattice models have.
#[derive(Clone, Copy, Debug, Default)]
pub struct Habit {
    pub is_triangular: bool,
    pub face_factors: Option<[f64; 6]>,
    /// Whether the seeds are drawn into an image, as bars.
    pub has_image: bool,
    /// A rule of one's own, and the concentration about which it changes.
    pub rule: Option<(Rule, f64)>,
    pub blocked: Option<Region>,
    pub reservoir: Option<(Region, f64)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    /// Slow below the concentration, and for every other crystal.
    Spiral,
    /// In proportion to the excess over it.
    Solubility,
    /// At the full rate above it, and not at all below.
    Threshold,
    /// Ten times as fast below it.
    Poisoned,
    /// Flat sites need a nucleus of a new layer, and the others do not.
    Birth,
}

impl Rule {
    fn factor<const D: usize>(self, site: InterfaceSite<D>, scale: f64) -> f64 {
        let ratio = site.concentration.max(1e-300) / scale;
        site.factor
            * match self {
                Self::Spiral => ratio.tanh() / f64::from(1 + site.label % 2),
                Self::Solubility => (1.0 - ratio.recip()).max(0.0),
                Self::Threshold => f64::from(ratio > 1.0),
                Self::Poisoned => {
                    if ratio > 1.0 {
                        0.1
                    } else {
                        1.0
                    }
                }
                Self::Birth if site.crystal_neighbours == 1 => (-3.0 / ratio).exp(),
                Self::Birth => 1.0,
            }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Region {
    Edge,
    /// All but the disc or ball that fits in the box.
    FarField,
    Spot,
    Scattered,
}

impl Region {
    fn holds(self, site: &[usize], shape: &[usize]) -> bool {
        let offset = |axis: usize| (2 * site[axis] + 1) as f64 / shape[axis] as f64 - 1.0;
        match self {
            Self::Edge => site[0] == 0,
            Self::FarField => {
                (0..shape.len())
                    .map(|axis| offset(axis).powi(2))
                    .sum::<f64>()
                    > 0.85
            }
            Self::Spot => site.iter().all(|&along| along < 2),
            Self::Scattered => site.iter().fold(0, |a, b| (31 * a + b * b + b) % 23) == 0,
        }
    }
}

/// A field with a given mean.
#[derive(Clone, Copy, Debug)]
pub enum Solute {
    Even(f64),
    /// All in the first eighth of axis 0.
    Front(f64),
    /// Half of it in one corner.
    Patch(f64),
    Slope(f64),
    Rough(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Law {
    pub rate: f64,
    pub order: f64,
    pub reference: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Feed(Solute),
    Rates(Rates),
    Supply(f64),
    Reservoir(f64),
    Nucleation(Option<Law>),
}

/// What is seen of a model at one moment.
#[derive(Clone, Debug)]
pub struct Sight {
    pub sizes: Vec<f64>,
    pub collided: Vec<bool>,
    /// Of all crystals together.
    pub perimeter: f64,
    pub solute: f64,
    pub fed: f64,
    pub supplied: f64,
    /// `x + u`, less what was fed.
    pub own_mass: f64,
    pub field: Vec<f64>,
}

impl Solute {
    pub fn on(self, shape: &[usize]) -> ArrayD<f64> {
        let (Self::Even(mean)
        | Self::Front(mean)
        | Self::Patch(mean)
        | Self::Slope(mean)
        | Self::Rough(mean)) = self;
        let mut weights = ArrayD::from_shape_fn(shape, |site| {
            let is_within = |axis: usize, part| site[axis] < shape[axis].div_ceil(part);
            match self {
                Self::Even(_) => 1.0,
                Self::Front(_) => f64::from(is_within(0, 8)),
                Self::Patch(_) => 1.0 + 16.0 * f64::from(is_within(0, 4) && is_within(1, 4)),
                Self::Slope(_) => site[0] as f64,
                Self::Rough(_) => site.slice().iter().fold(7, |a, b| (31 * a + b * b) % 11) as f64,
            }
        });
        weights *= mean / weights.mean().unwrap().max(f64::MIN_POSITIVE);
        weights
    }
}

impl Protocol {
    pub fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.0).collect()
    }

    pub fn nucleates(&self) -> bool {
        let starts = |event: &(u64, Event)| matches!(event.1, Event::Nucleation(Some(_)));
        self.nucleation.is_some() || self.events.iter().any(starts)
    }

    /// Runs replicate number `replicate`, and looks at each of the ascending `moments`.
    pub fn watch(&self, stepping: Stepping, replicate: u64, moments: &[u64]) -> Vec<Sight> {
        let mut model = self.build(stepping, replicate);
        let mut events = self.events.iter().peekable();
        let mut look_at = |&moment: &u64| {
            while let Some((step, event)) = events.next_if(|event| event.0 < moment) {
                model.advance(step - model.steps());
                model.undergo(*event, replicate);
            }
            model.advance(moment - model.steps());
            let crystals = model.crystals();
            Sight {
                sizes: crystals.iter().map(|crystal| crystal.size).collect(),
                collided: crystals.iter().map(|crystal| crystal.collided).collect(),
                perimeter: model.perimeter(),
                solute: model.solute(),
                fed: model.fed(),
                supplied: model.supplied(),
                own_mass: model.total_mass() - model.fed(),
                field: if self.nucleates() {
                    Vec::new()
                } else {
                    model.field()
                },
            }
        };
        moments.iter().map(&mut look_at).collect()
    }

    pub fn build(&self, stepping: Stepping, replicate: u64) -> Box<dyn Subject> {
        match self.axes.len() {
            2 => self.build_in::<2>(stepping, replicate),
            _ => self.build_in::<3>(stepping, replicate),
        }
    }

    fn build_in<const D: usize>(&self, stepping: Stepping, replicate: u64) -> Box<dyn Subject>
    where
        Dim<[usize; D]>: Dimension,
    {
        let boundary = |axis: usize| match self.axes[axis] {
            (_, true) => Boundary::Wall,
            (_, false) => Boundary::Periodic,
        };
        let grid = Grid::<D>::new(std::array::from_fn(|axis| self.axes[axis].0)).unwrap();
        let grid = grid.with_boundaries(std::array::from_fn(boundary));
        let seeds = Seeds::random(grid, self.seeds, self.rng_seed).unwrap();
        let field = self.field.on(&self.shape());
        let mut model: Box<dyn Subject> = match self.surface {
            Surface::Facets { factors, side } => {
                let seeds = seeds.clone().with_sides([side]).unwrap_or(seeds);
                let kinetics = Kinetics::from_factors(&factors).unwrap();
                macro_rules! lattice {
                    ($model:ty, $dimensions:tt, $seeds:expr) => {{
                        let seeds = $seeds;
                        let image = self.image(seeds).into_dimensionality().unwrap();
                        let builder = match self.habit.has_image && !seeds.is_empty() {
                            true => <$model>::builder_from_labels(seeds.grid(), &image, self.rates),
                            false => <$model>::builder(seeds, self.rates),
                        };
                        let builder = self
                            .with_habit::<$dimensions, _>(builder, seeds)
                            .kinetics(kinetics)
                            .stepping(stepping);
                        Box::new(
                            builder
                                .concentration(field)
                                .supply(self.supply)
                                .build()
                                .unwrap(),
                        )
                    }};
                }
                match (&seeds as &dyn Any).downcast_ref::<Seeds<2>>() {
                    Some(flat) if self.habit.is_triangular => lattice!(HexagonalCml, 2, flat),
                    _ => lattice!(Cml<D>, D, &seeds),
                }
            }
            Surface::Sinks {
                exponent,
                capillarity,
                size,
                nucleus_size,
            } => {
                let size_of = |seed| size * (1.0 + seed as f64 / self.seeds as f64);
                let builder = SeedPointModel::builder(&seeds, self.rates)
                    .rate_exponent(exponent)
                    .capillarity(capillarity)
                    .initial_sizes((0..self.seeds).map(size_of))
                    .nucleus_size(nucleus_size)
                    .concentration(field)
                    .supply(self.supply);
                Box::new(builder.stepping(stepping).build().unwrap())
            }
        };
        model.undergo(Event::Nucleation(self.nucleation), replicate);
        model
    }

    /// A bar of three sites at each seed.
    fn image<const D: usize>(&self, seeds: &Seeds<D>) -> ArrayD<usize> {
        let mut image = ArrayD::zeros(self.shape());
        for (label, mut site) in seeds.sites().iter().copied().enumerate() {
            site[1] = site[1].clamp(1, self.axes[1].0 - 2) - 1;
            for _ in 0..3 {
                image[&site[..]] = label + 1;
                site[1] += 1;
            }
        }
        image
    }

    fn with_habit<const D: usize, M: LatticeModel<D>>(
        &self,
        mut builder: CmlBuilder<D, M>,
        seeds: &Seeds<D>,
    ) -> CmlBuilder<D, M>
    where
        Dim<[usize; D]>: Dimension,
    {
        let (habit, shape) = (self.habit, self.shape());
        let mask = |region: Region| {
            let mut mask =
                ArrayD::from_shape_fn(&shape[..], |site| region.holds(site.slice(), &shape));
            // No seed or bar reaches further than two sites.
            for seed in seeds.sites() {
                for offset in indices(&[5; D][..]) {
                    let site: [usize; D] = std::array::from_fn(|axis| {
                        (seed[axis] + shape[axis] + offset[axis] - 2) % shape[axis]
                    });
                    mask[&site[..]] = false;
                }
            }
            mask.into_dimensionality().unwrap()
        };
        if let Some(factors) = habit.face_factors {
            builder = builder.face_factors(&factors[..if habit.is_triangular { 6 } else { 2 * D }]);
        }
        if let Some((rule, scale)) = habit.rule {
            builder = builder.rule(move |site| rule.factor(site, scale));
        }
        let blocked = habit.blocked.map(mask);
        if let Some(blocked) = &blocked {
            builder = builder.blocked(blocked);
        }
        let held = |region| {
            blocked
                .iter()
                .fold(mask(region), |held: Field<bool, D>, blocked| {
                    held & !blocked
                })
        };
        match (habit.reservoir).map(|(region, concentration)| (held(region), concentration)) {
            Some((mask, concentration)) if mask.iter().any(|&is_in| is_in) => {
                builder.reservoir(&mask, concentration)
            }
            _ => builder,
        }
    }
}

pub trait Subject: Feed {
    fn field(&self) -> Vec<f64>;

    fn undergo(&mut self, event: Event, replicate: u64);

    fn perimeter(&self) -> f64 {
        0.0
    }

    fn hold_reservoir_at(&mut self, _concentration: f64) {}
}

macro_rules! undergo {
    () => {
        fn field(&self) -> Vec<f64> {
            self.concentration().into_iter().collect()
        }

        fn undergo(&mut self, event: Event, replicate: u64) {
            let nucleation = |law: Law| {
                let plain = Nucleation::new(law.rate, law.order, replicate).unwrap();
                plain.with_reference(law.reference).unwrap()
            };
            let outcome = match event {
                Event::Feed(solute) => self.feed(solute.on(&self.grid().shape())),
                Event::Rates(rates) => self.set_rates(rates),
                Event::Reservoir(concentration) => return self.hold_reservoir_at(concentration),
                Event::Supply(supply) => self.set_supply(supply),
                Event::Nucleation(law) => self.set_nucleation(law.map(nucleation)),
            };
            outcome.unwrap();
        }
    };
}

impl<const D: usize> Subject for SeedPointModel<D>
where
    Dim<[usize; D]>: Dimension,
{
    undergo!();
}

macro_rules! as_lattice {
    () => {
        undergo!();

        fn perimeter(&self) -> f64 {
            self.shapes()
                .iter()
                .map(|shape| shape.perimeter as f64)
                .sum()
        }

        fn hold_reservoir_at(&mut self, concentration: f64) {
            if self.reservoir().is_some() {
                self.set_reservoir(concentration).unwrap();
            }
        }
    };
}

impl<const D: usize> Subject for Cml<D>
where
    Dim<[usize; D]>: Dimension,
{
    as_lattice!();
}

impl Subject for HexagonalCml {
    as_lattice!();
}
