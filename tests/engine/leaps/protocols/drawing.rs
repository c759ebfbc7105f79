//! Drawing a protocol.

use polynuclear::rand::rngs::Xoshiro256PlusPlus;
use polynuclear::rand::{Rng, SeedableRng};
use polynuclear::{Rates, Run, Stepping};

use super::running::{Event, Habit, Law, Protocol, Region, Rule, Solute, Surface};

/// Draws from the generator's raw output, which no update of `rand` changes.
struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn happens(&mut self, chance: f64) -> bool {
        self.unit() < chance
    }

    /// Even in the logarithm.
    fn between(&mut self, least: f64, most: f64) -> f64 {
        least * (most / least).powf(self.unit())
    }

    /// Often at the upper end itself, where faults gather.
    fn up_to(&mut self, least: f64, most: f64) -> f64 {
        self.between(least, 3.0 * most).min(most)
    }

    fn count(&mut self, least: usize, most: usize) -> usize {
        self.between(least as f64, most as f64 + 1.0) as usize
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.unit() * choices.len() as f64) as usize]
    }

    fn shape(&mut self) -> Vec<usize> {
        let ranges: &[_] = self.one_of(&[
            &[(3, 12); 2][..],
            &[(3, 8); 3],
            &[(16, 48); 2],
            &[(40, 160); 2],
            &[(10, 32); 3],
            &[(80, 400), (3, 8)],
        ]);
        let side = |&(least, most)| self.count(least, most);
        ranges.iter().map(side).collect()
    }

    fn solute(&mut self, mean: f64) -> Solute {
        use Solute::{Even, Front, Patch, Rough, Slope};
        self.one_of::<fn(f64) -> Solute>(&[Even, Even, Even, Even, Front, Patch, Slope, Rough])(
            mean,
        )
    }

    fn habit(&mut self, is_triangular: bool, b0: f64, u0: f64) -> Habit {
        let regions = [
            Region::Edge,
            Region::FarField,
            Region::Spot,
            Region::Scattered,
        ];
        let [one, other, rest @ ..] = [(); 8].map(|()| (b0 * self.between(0.2, 5.0)).min(1.0));
        let faces = self.one_of(&[
            rest,
            [one, other, one, other, one, other],
            [one, one, other, other, other, other],
        ]);
        let level = u0 * self.between(0.3, 3.0);
        Habit {
            is_triangular,
            face_factors: self.happens(0.6).then_some(faces),
            has_image: self.happens(0.3),
            rule: None,
            blocked: self.happens(0.3).then(|| self.one_of(&regions)),
            reservoir: self
                .happens(0.5)
                .then(|| (self.one_of(&regions), self.one_of(&[u0, level, level, 0.0]))),
        }
    }

    fn surface(&mut self, u0: f64, dimensions: usize, is_faceted: bool) -> Surface {
        if is_faceted || self.happens(0.55) {
            let drawn = self.up_to(5e-4, 1.0);
            let flat = self.one_of(&[0.005, 0.005, drawn, drawn, 1.0]);
            let drawn = self.between(0.01, 1.0);
            return Surface::Facets {
                factors: [flat, self.one_of(&[1.0, 1.0, 1.0, 1.0, flat, drawn]), 1.0],
                side: self.one_of(&[1, 3]),
            };
        }
        let (size, nucleus) = (self.between(0.01, 30.0), self.between(1e-3, 3.0));
        if self.happens(0.4) {
            return Surface::Sinks {
                exponent: 0,
                capillarity: 0.0,
                size: 0.0,
                nucleus_size: self.one_of(&[0.0, nucleus]),
            };
        }
        let capillarity = u0 * size.powf(1.0 / dimensions as f64) * self.between(0.03, 1.5);
        Surface::Sinks {
            exponent: self.one_of(&[0, 1, 2]),
            capillarity: self.one_of(&[0.0, capillarity, capillarity]),
            size,
            nucleus_size: self.one_of(&[nucleus, size]),
        }
    }
}

impl Protocol {
    /// Protocol number `number`, whose exact run takes at most about `updates` site updates.
    pub fn draw(number: u64, updates: u64) -> Self {
        Self::draw_any(number, updates, false, false)
    }

    /// A lattice model with any mix of the triangular lattice, face factors, an image, blocked sites and a reservoir.
    pub fn draw_with_habit(number: u64, updates: u64) -> Self {
        Self::draw_any(number, updates, true, false)
    }

    /// A reservoir that crystals draw on far more slowly than it fills the box.
    pub fn draw_well_fed(number: u64, updates: u64) -> Self {
        let dice = &mut Dice(Xoshiro256PlusPlus::seed_from_u64(!number));
        let mut protocol = Self::draw_with_habit(number, updates);
        let volume: usize = protocol.shape().iter().product();
        let steps = updates / (volume + 200) as u64;
        let regions = [
            Region::Edge,
            Region::FarField,
            Region::Spot,
            Region::Scattered,
        ];
        let level = dice.between(0.01, 0.3);
        protocol.habit.reservoir = Some((dice.one_of(&regions), level));
        protocol.field = Solute::Even(dice.one_of(&[level, level, 0.5 * level, 0.0]));
        protocol.rates.growth = dice.between(1e-3, 0.03);
        protocol.events = vec![(
            steps / 2,
            Event::Reservoir(level * dice.one_of(&[1.0, 1.05, 0.5])),
        )];
        Self {
            steps,
            supply: 0.0,
            nucleation: None,
            seeds: protocol.seeds.max(1),
            ..protocol
        }
    }

    /// A lattice model with a rule of one's own, which may jump. A third have habits too.
    pub fn draw_with_rule(number: u64, updates: u64) -> Self {
        let dice = &mut Dice(Xoshiro256PlusPlus::seed_from_u64(!number));
        let mut protocol = Self::draw_with_habit(number, updates);
        if !number.is_multiple_of(3) {
            protocol.habit = Habit::default();
        }
        let volume: usize = protocol.shape().iter().product();
        let mean = protocol.field.on(&protocol.shape()).sum() / volume as f64
            + 0.3 * protocol.supply * protocol.steps as f64;
        let rule = dice.one_of(&[
            Rule::Spiral,
            Rule::Solubility,
            Rule::Threshold,
            Rule::Poisoned,
            Rule::Birth,
        ]);
        protocol.habit.rule = Some((rule, mean.max(1e-3) * dice.up_to(0.03, 0.95)));
        protocol
    }

    /// A supply that goes on for far longer than the solute stays. A third have habits.
    pub fn draw_steady(number: u64, updates: u64) -> Self {
        Self::draw_any(number, updates, number.is_multiple_of(3), true)
    }

    fn draw_any(number: u64, updates: u64, has_habit: bool, is_steady: bool) -> Self {
        /// What a step costs beside its sites, in site updates.
        const OVERHEAD: usize = 1500;
        let dice = &mut Dice(Xoshiro256PlusPlus::seed_from_u64(number));
        let mut shape = dice.shape();
        let is_triangular = has_habit && shape.len() == 2 && dice.happens(0.6);
        shape[0] += usize::from(is_triangular) * (shape[0] % 2);
        let (volume, dimensions) = (shape.iter().product::<usize>(), shape.len());
        let fastest_diffusion = if is_triangular {
            1.0 / 6.0
        } else {
            0.5 / dimensions as f64
        };
        let draw_rates = |dice: &mut Dice| Rates {
            diffusion: dice.up_to(0.002, fastest_diffusion),
            growth: dice.up_to(1e-3, 1.0),
        };
        let u0 = dice.between(0.01, 0.5);
        let mut protocol = Self {
            axes: shape
                .iter()
                .map(|&side| (side, dice.happens(0.3)))
                .collect(),
            seeds: dice.count(1, (volume / 40).clamp(2, 60)),
            rng_seed: number,
            rates: draw_rates(dice),
            surface: dice.surface(u0, dimensions, has_habit),
            habit: Habit::default(),
            field: dice.solute(u0),
            supply: 0.0,
            nucleation: None,
            events: Vec::new(),
            steps: updates / (volume + OVERHEAD) as u64,
        };

        // Crystals that have the room and the speed to grow branches would be rare by chance.
        if volume > 3000 && dice.happens(0.3) {
            protocol.surface = Surface::Facets {
                factors: [dice.up_to(0.02, 1.0), 1.0, 1.0],
                side: 1,
            };
            (protocol.seeds, protocol.rates.growth) = (1, dice.up_to(0.03, 1.0));
        }
        if let (true, Surface::Facets { factors, .. }) = (has_habit, protocol.surface) {
            protocol.habit = dice.habit(is_triangular, factors[0], u0);
        }
        let nucleates = dice.happens(0.3);
        if nucleates {
            // It runs as an ensemble.
            protocol.steps /= 4;
        }
        if is_steady {
            protocol.rates = Rates {
                diffusion: dice.up_to(0.05, fastest_diffusion),
                growth: dice.up_to(0.1, 1.0),
            };
            (protocol.field, protocol.habit.reservoir) = (Solute::Even(0.0), None);
            if let Surface::Sinks { capillarity, .. } = &mut protocol.surface {
                *capillarity = 0.0;
            }
        }
        let mut pilot = protocol.clone();
        // With a reservoir, the solute is never used up.
        pilot.habit.reservoir = None;
        let mut pilot = pilot.build(Stepping::exact(), 0);
        let run = Run::new().tolerance(0.03).step_limit(protocol.steps);
        let used_up = run.run(&mut pilot).unwrap().steps;
        if !is_steady {
            protocol.steps = protocol.steps.min(used_up + used_up / 2).max(1000);
        }

        let steps = protocol.steps as f64;
        let draw_supply = |dice: &mut Dice| u0 * dice.between(0.1, 3.0) / steps;
        // Under a steady supply, `u` is far below the total that is supplied.
        let typical = if is_steady { 0.01 * u0 } else { u0 };
        let draw_law = |dice: &mut Dice| Law {
            rate: dice.between(10.0, 300.0) / (volume as f64 * steps),
            order: dice.between(0.5, 12.0),
            reference: typical,
        };
        if is_steady || dice.happens(0.25) {
            protocol.supply = draw_supply(dice);
            protocol.field = dice.one_of(&[protocol.field, Solute::Even(0.0)]);
        }
        if nucleates {
            protocol.nucleation = Some(draw_law(dice));
            protocol.seeds = dice.one_of(&[0, protocol.seeds]);
        }
        for _ in 0..dice.one_of(&[0, 0, 0, 1, 3, if is_steady { 0 } else { 30 }]) {
            let (feed, rates) = (u0 * dice.between(1e-3, 0.5), protocol.rates);
            let growth = (rates.growth * dice.between(0.9, 1.1)).min(1.0);
            let choices = [
                Event::Feed(dice.solute(feed)),
                Event::Feed(dice.solute(feed)),
                Event::Rates(draw_rates(dice)),
                Event::Rates(Rates { growth, ..rates }),
                Event::Supply(draw_supply(dice) * dice.one_of(&[0.0, 1.0])),
                Event::Nucleation((nucleates && dice.happens(0.7)).then(|| draw_law(dice))),
            ];
            let step = (dice.unit() * steps) as u64;
            protocol.events.push((step, dice.one_of(&choices)));
        }
        if protocol.habit.reservoir.is_some() {
            for _ in 0..dice.one_of(&[0, 0, 1, 5]) {
                let change = Event::Reservoir(u0 * dice.between(0.3, 3.0));
                protocol.events.push(((dice.unit() * steps) as u64, change));
            }
        }
        if has_habit && dice.happens(0.05) {
            protocol.habit.rule = Some((Rule::Spiral, u0 * dice.between(0.1, 1.0)));
        }
        protocol.events.sort_by_key(|event| event.0);
        protocol
    }
}
