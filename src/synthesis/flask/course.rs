//! A guess at the solute throughout a time step, and what the laws then give.

use std::array::from_fn;
use std::cell::Cell;

use super::lanes::{LANES, Lanes, each};
use super::liquid::Liquid;
use super::panel::Panel;
use super::population::{count_of, volume_of};
use super::radau::{Curve, SHARES, Three};
use super::tolerances::Tolerances;
use crate::geometry::ball;
use crate::models::round::laws::SphereLaw;
use crate::support::error::{Error, Result};
use crate::synthesis::recipe::{Constants, Now, Nucleus, OwnGrowth};

pub(super) struct Course<'a> {
    pub(super) liquid: &'a Liquid<'a>,
    pub(super) tolerances: Tolerances,
    /// How many substeps the stage has taken.
    pub(super) work: &'a Cell<u64>,
    /// `C - C_s` at the three points.
    pub(super) excesses: Three,
    pub(super) solid_fraction: Curve,
    pub(super) excess: Curve,
    law: Law,
    pub(super) alike: Option<Alike>,
    /// Whether a law of one's own seems to ignore the radius.
    pub(super) is_uniform: bool,
}

/// Crystals that all have one radius.
///
/// In a given solution the path of a crystal near its balance is unstable, which would keep the time steps short for ever. But
/// these cannot part, and the solute tells their radius. So their solubility is taken from that, and not from their path.
#[derive(Clone, Copy)]
pub(super) struct Alike {
    /// Per m³ at the start.
    count: f64,
    /// By how much they lower their solubility as they grow, over how much they lower the solute.
    feedback: f64,
}

/// The substance's law of growth throughout a time step.
///
/// It follows parabolas, which ignore the start. A start that is a little off would else swing ever wider.
#[derive(Clone, Copy)]
struct Law {
    excess: Curve,
    solubility: Curve,
    capillary_length: Curve,
    surface_resistance: Curve,
    diffusion_resistance: Curve,
}

impl Law {
    #[inline(always)]
    fn at(&self, share: f64) -> SphereLaw {
        SphereLaw {
            solubility: self.solubility.parabola_at(share),
            capillary_length: self.capillary_length.parabola_at(share),
            surface_resistance: self.surface_resistance.parabola_at(share),
            diffusion_resistance: self.diffusion_resistance.parabola_at(share),
        }
    }

    #[inline(always)]
    fn speeds(&self, shares: &Lanes, radii: &Lanes, factors: &Lanes, speeds: &mut Lanes) {
        for lane in 0..LANES {
            speeds[lane] = self.at(shares[lane]).speed(
                self.excess.parabola_at(shares[lane]),
                radii[lane],
                factors[lane],
            );
        }
    }
}

impl<'a> Course<'a> {
    pub(super) fn new(liquid: &'a Liquid<'a>, tolerances: Tolerances, work: &'a Cell<u64>) -> Self {
        let volume = liquid.recipe.substance().molar_volume;
        let parabola = |value: &dyn Fn(&Constants) -> f64| {
            Curve::parabola(liquid.constants.each_ref().map(value))
        };
        Self {
            liquid,
            tolerances,
            work,
            alike: None,
            is_uniform: false,
            excesses: [0.0; 3],
            solid_fraction: Curve::default(),
            excess: Curve::default(),
            law: Law {
                excess: Curve::default(),
                solubility: parabola(&|at| at.solubility),
                capillary_length: parabola(&|at| at.capillary_length),
                surface_resistance: parabola(&|at| (volume * at.attachment_velocity).recip()),
                diffusion_resistance: parabola(&|at| (volume * at.diffusivity).recip()),
            },
        }
    }

    pub(super) fn set_excesses(&mut self, excesses: Three) {
        let start = self.liquid.start.solute - self.liquid.first.solubility;
        (self.excesses, self.excess, self.law.excess) = (
            excesses,
            Curve::cubic(start, excesses),
            Curve::parabola(excesses),
        );
        if let Some(Alike { count, .. }) = self.alike {
            let (liquid, solutes) = (self.liquid, self.solutes());
            self.law.excess = Curve::parabola(from_fn(|point| {
                let (at, share) = (liquid.constants[point], SHARES[point]);
                let solid = (liquid.solution(share).released - solutes[point]) / liquid.kept(share);
                let radius = ball::radius(
                    3,
                    solid.max(0.0) * liquid.recipe.substance().molar_volume / count,
                );
                excesses[point] - at.solubility * (at.capillary_length / radius).min(100.0).exp_m1()
            }));
        }
    }

    /// Treats the crystals as [`Alike`], if they are, and the solution holds them steady. Call it before the first guess.
    pub(super) fn join_alike(&mut self, panels: &[Panel]) {
        let Some(radius) = panels.first().map(|panel| panel.radii[0]) else {
            return;
        };
        let (at, solid) = (
            self.liquid.first,
            volume_of(panels) / self.liquid.recipe.substance().molar_volume,
        );
        let exponent = at.capillary_length / radius;
        let feedback = at.solubility * exponent.exp() * exponent / (3.0 * solid);
        if self.own_growth().is_none()
            && feedback < 0.98
            && panels.iter().all(|panel| panel.radii == [radius; LANES])
        {
            (self.alike, self.law.capillary_length) = (
                Some(Alike {
                    count: count_of(panels),
                    feedback,
                }),
                Curve::default(),
            );
        }
    }

    /// Goes back to the usual law, as nuclei need.
    pub(super) fn part_alike(&mut self) {
        (self.alike, self.law.capillary_length) = (
            None,
            Curve::parabola(self.liquid.constants.map(|at| at.capillary_length)),
        );
        self.set_excesses(self.excesses);
    }

    pub(super) fn solutes(&self) -> Three {
        from_fn(|point| self.liquid.constants[point].solubility + self.excesses[point])
    }

    pub(super) fn own_growth(&self) -> Option<&OwnGrowth> {
        self.liquid.recipe.written().growth.as_ref()
    }

    /// With the solute `raised` by so much.
    pub(super) fn nucleus(&self, share: f64, raised: f64) -> Result<Nucleus> {
        let Some(births) = &self.liquid.recipe.written().births else {
            return Ok(Nucleus::default());
        };
        let at = self.liquid.constants_at(share);
        let solute = at.solubility + self.excess.at(share) + raised;
        let now = Now::new(
            self.liquid.time(share),
            at.temperature,
            [solute, at.solubility],
            self.solid_fraction.at(share),
        );
        births.at(self.liquid.recipe.substance(), &at, &now)
    }

    /// `dR/dt` of each radius, at its own share of the time step and times its own factor.
    #[inline(always)]
    pub(super) fn speeds(&self, shares: &Lanes, radii: &Lanes, factors: &Lanes) -> Result<Lanes> {
        if let Some(law) = self.own_growth() {
            let speeds = self.own_speeds(law, *shares, *radii, 0.0)?;
            return Ok(each(|lane| speeds[lane] * factors[lane]));
        }
        let mut speeds = [0.0; LANES];
        self.law.speeds(shares, radii, factors, &mut speeds);
        Ok(speeds)
    }

    /// The same for a caller whose time does not matter.
    #[inline(never)]
    pub(super) fn speeds_at(&self, share: f64, radii: &Lanes) -> Result<Lanes> {
        self.speeds(&[share; LANES], radii, &[1.0; LANES])
    }

    /// The derivatives of the speeds by the solute, at one of the three points.
    pub(super) fn responses(&self, point: usize, radii: &Lanes) -> Result<Lanes> {
        let share = SHARES[point];
        let Some(law) = self.own_growth() else {
            let law = self.law.at(share);
            return Ok(radii.map(|radius| {
                self.alike.map_or(1.0, |alike| 1.0 - alike.feedback) / law.resistance(radius)
            }));
        };
        let nudge = self.nudge(point);
        let [low, high] =
            [0.0, nudge].map(|raised| self.own_speeds(law, [share; LANES], *radii, raised));
        let (low, high) = (low?, high?);
        Ok(from_fn(|lane| (high[lane] - low[lane]) / nudge))
    }

    /// A change of the solute that is small, but well above rounding.
    pub(super) fn nudge(&self, point: usize) -> f64 {
        1e-6 * self.excesses[point].abs() + 1e-12 * self.liquid.constants[point].solubility
    }

    #[inline(never)]
    fn own_speeds(
        &self,
        law: &OwnGrowth,
        shares: Lanes,
        radii: Lanes,
        raised: f64,
    ) -> Result<Lanes> {
        let mut speeds = [0.0; LANES];
        for (lane, &share) in shares.iter().enumerate() {
            let solubility = self.law.solubility.at(share);
            let solute = solubility + self.law.excess.at(share) + raised;
            let now = Now::new(
                self.liquid.time(share),
                self.liquid.temperature(share),
                [solute, solubility],
                self.solid_fraction.at(share),
            );
            speeds[lane] = law.0(&now, radii[lane]);
            if speeds[lane].is_nan()
                || (speeds[lane].is_infinite() && (speeds[lane] > 0.0 || radii[lane] > 1e-10))
            {
                let name = format!(
                    "the rate of growth, in m/s, of the radius {:.4e} m {}",
                    radii[lane],
                    now.describe()
                );
                return Err(Error::parameter(name, speeds[lane], "finite"));
            }
            // A law like that of Gibbs and Thomson overflows below the size of an atom.
            speeds[lane] = speeds[lane].clamp(-1e100, 1e100);
        }
        Ok(speeds)
    }
}
