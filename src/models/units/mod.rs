//! Conversion between a lattice's sites and steps, and metres and seconds.
//!
//! [`Units`] gives `c` and `D` from a material's numbers, and turns sizes and step counts back into physical ones.
//! [Spheres and discs](crate::round) need no conversion.

mod sink;

use sink::Sink;

use crate::geometry::tiling::ROW_HEIGHT;
use crate::kinetics::Rates;
use crate::support::error::{
    Error, Result, require, require_amount, require_non_negative, require_positive, require_within,
};

/// How much faster solute spreads on the triangular lattice than on the square one, at the same `D`.
const TRIANGULAR_SPREADING: f64 = 1.5;

/// The `D` that is used unless `c` would pass 1. It is the paper's in 3D, and stable in 2D as well.
pub(crate) const DEFAULT_DIFFUSION: f64 = 0.15;

/// The rates with this `c/D` that take the fewest steps, while `D <= diffusion` and `c <= 1`.
pub(crate) fn rates_at_ratio(ratio: f64, diffusion: f64) -> Rates {
    if ratio * diffusion <= 1.0 {
        Rates {
            diffusion,
            growth: ratio * diffusion,
        }
    } else {
        Rates {
            diffusion: 1.0 / ratio,
            growth: 1.0,
        }
    }
}

/// What a site and a step stand for, on a lattice of `D` dimensions.
///
/// With spacing `h`, diffusivity `D_p`, attachment velocity `k` and a step of duration `dt`, the rates are
///
/// ```text
/// D = D_p dt / h^2,      c = k dt / h,      so that      c/D = k h / D_p
/// ```
///
/// That `c` is the rate of one site's face. Point sinks that stand for whole crystals, as in ripening,
/// need [`for_sinks`](Self::for_sinks). Any consistent units do; these pages say metres and seconds.
///
/// ```
/// use polynuclear::units::Units;
///
/// let units = Units::<3>::new(1e-8, 1e-9, 0.05)?; // 10 nm, 1e-9 m²/s, 5 cm/s
/// assert!((units.rates().ratio() - 0.5).abs() < 1e-12);
/// assert!((units.side(1000.0) / 100e-9 - 1.0).abs() < 1e-12); // 1000 sites are a cube of 100 nm
/// assert_eq!(units.steps(0.003)?, 200_000); // 3 ms
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// For faceted crystals the spacing is no numerical setting to be refined away. It is the thickness of
/// one growth layer, and results depend on it. The concentration needs no conversion: `u0` is the final
/// solid fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units<const D: usize> {
    spacing: f64,
    diffusivity: f64,
    attachment_velocity: f64,
    rates: Rates,
    /// `None` where `c` is a site's.
    sink: Option<Sink>,
    is_triangular: bool,
}

impl<const D: usize> Units<D> {
    /// Units for a spacing in m, a diffusivity in m²/s and an attachment velocity in m/s.
    ///
    /// The step is the longest with `D <= 0.15` and `c <= 1`, so every model accepts the rates.
    ///
    /// # Errors
    /// A value is not from 1e-50 to 1e50.
    pub fn new(spacing: f64, diffusivity: f64, attachment_velocity: f64) -> Result<Self> {
        const { assert!(D == 2 || D == 3, "lattices have 2 or 3 dimensions") };
        require_scale("the spacing", spacing)?;
        require_scale("the diffusivity", diffusivity)?;
        require_scale("the attachment velocity", attachment_velocity)?;
        let rates = rates_at_ratio(
            attachment_velocity * spacing / diffusivity,
            DEFAULT_DIFFUSION,
        );
        Ok(Self {
            spacing,
            diffusivity,
            attachment_velocity,
            rates,
            sink: None,
            is_triangular: false,
        })
    }

    /// Units with the attachment velocity that gives this `c/D`, such as a design search finds.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or the ratio is not positive and finite.
    pub fn from_ratio(spacing: f64, diffusivity: f64, ratio: f64) -> Result<Self> {
        require_positive("the ratio c/D", ratio)?;
        let units = Self::new(spacing, diffusivity, ratio * diffusivity / spacing)?;
        Ok(Self {
            rates: rates_at_ratio(ratio, DEFAULT_DIFFUSION),
            ..units
        })
    }

    /// The same material and spacing, for point sinks that stand for whole cubes (3D) or squares (2D) in
    /// a seed-point model with this [`rate_exponent`](crate::models::SeedPointBuilder::rate_exponent).
    ///
    /// A sink of the typical `side`, in m, then grows or shrinks as fast as the real crystal, whatever the
    /// spacing. The crystal's surface and the diffusion towards it both count. The exponent `m` says how
    /// the rate changes at other sides `L`, so choose it by what limits growth:
    ///
    /// | Limited by | When | `m` | A crystal gains, in a second | `c` tends to |
    /// |---|---|---|---|---|
    /// | the surface | `k L / D_p` is well below 1 | `d - 1` | `2d L^(d-1) k u` | `2d k dt / h` |
    /// | diffusion, in 3D | it is well above 1 | 1 | `8.30 L D_p u` | `8.30 D` |
    /// | diffusion, in 2D | the same | 0 | `2π D_p u / ln(r / (0.59 L))`, with `u` at a distance `r` | |
    ///
    /// For `m > 0`, other sides are right only while `c L^m` is well below `D`. So the spacing is free
    /// here, and a coarser one is more accurate, as long as it resolves the distances between crystals.
    /// Growth limited by diffusion needs crystals far smaller than a site.
    ///
    /// The step is chosen anew, as in [`new`](Self::new), so convert times, supplies and nucleation rates
    /// with the units that this returns.
    ///
    /// ```
    /// use polynuclear::{GrowthModel, SeedPointModel, Seeds, units::Units};
    ///
    /// // A cube of 10 nm, on sites of 100 nm. Each face advances at k u = 1 µm/s.
    /// let units = Units::<3>::new(1e-7, 1e-9, 1e-4)?.for_sinks(2, 10e-9)?;
    /// let mut model = SeedPointModel::builder(&Seeds::at([8, 8, 8], [[0, 0, 0]])?, units.rates())
    ///     .rate_exponent(2)
    ///     .concentration(0.01)
    ///     .initial_sizes([1e-24 / units.size(1.0)])
    ///     .build()?;
    /// model.advance(units.steps(1e-3)?);
    /// assert!((units.side(model.crystals()[0].size) / 12e-9 - 1.0).abs() < 1e-3);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// The exponent is above 2, the side is not from 1e-9 to 1e9 spacings, or the crystal absorbs faster
    /// than diffusion can feed one site. A coarser spacing mends that.
    pub fn for_sinks(self, rate_exponent: u32, side: f64) -> Result<Self> {
        const SIDE: &str = "the side of a typical crystal";
        let (exponent, is_known) = (rate_exponent.into(), rate_exponent <= 2);
        require("the rate exponent m", exponent, is_known, "0, 1 or 2")?;
        let sites = side / self.spacing;
        let is_in_range = (1e-9..=1e9).contains(&sites);
        require(SIDE, side, is_in_range, "from 1e-9 to 1e9 spacings")?;

        let ratio = self.attachment_velocity * self.spacing / self.diffusivity;
        let sink = Sink::matching::<D>(rate_exponent, sites, ratio).ok_or_else(|| {
            let allowed = format!(
                "small enough for diffusion to feed it through one site of {:e}; use a coarser spacing",
                self.spacing
            );
            Error::parameter(SIDE, side, allowed)
        })?;
        Ok(Self {
            rates: sink.fastest_rates(DEFAULT_DIFFUSION),
            sink: Some(sink),
            is_triangular: false,
            ..self
        })
    }

    /// The same system with steps of this duration. `c/D` stays, except [for sinks](Self::for_sinks).
    ///
    /// # Errors
    /// The duration is not positive, or so long that `D` or `c` passes the limit of the lattice models.
    pub fn with_step_duration(self, seconds: f64) -> Result<Self> {
        let stable = 1.0
            / if self.is_triangular {
                6.0
            } else {
                (2 * D) as f64
            };
        let limit = match self.sink {
            Some(sink) => sink.fastest_rates(stable),
            None => rates_at_ratio(self.rates.ratio(), stable),
        };
        let longest = Self {
            rates: limit,
            ..self
        }
        .step_duration();
        // A caller who works out the limit rounds it differently.
        let share = seconds / longest;
        let valid = (1e-100..=1.0 + 1e-12).contains(&share);
        let allowed = format!("above 0 and at most {longest:e}, for stable rates in {D}D");
        require("the duration of a step", seconds, valid, &allowed)?;
        let share = share.min(1.0);
        let diffusion = share * limit.diffusion;
        let growth = match self.sink {
            Some(sink) => sink.growth(diffusion).min(limit.growth),
            None => share * limit.growth,
        };
        Ok(Self {
            rates: Rates { diffusion, growth },
            ..self
        })
    }

    /// The rates to build a model with. For point sinks that stand for whole crystals, first call
    /// [`for_sinks`](Self::for_sinks).
    pub fn rates(&self) -> Rates {
        self.rates
    }

    /// The distance `h` between sites, in m.
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// The diffusivity `D_p`, in m²/s.
    pub fn diffusivity(&self) -> f64 {
        self.diffusivity
    }

    /// The attachment velocity `k`, in m/s. A rough face advances at `k u`, and a flat one more slowly.
    pub fn attachment_velocity(&self) -> f64 {
        self.attachment_velocity
    }

    /// The duration `dt` of one step, in s.
    pub fn step_duration(&self) -> f64 {
        let spreading = if self.is_triangular {
            TRIANGULAR_SPREADING
        } else {
            1.0
        };
        spreading * self.rates.diffusion * self.spacing.powi(2) / self.diffusivity
    }

    /// The time that this many steps take, in s.
    pub fn time(&self, steps: u64) -> f64 {
        steps as f64 * self.step_duration()
    }

    /// The number of steps nearest to this time.
    ///
    /// # Errors
    /// The time is negative, NaN, or 2<sup>64</sup> steps or more.
    pub fn steps(&self, seconds: f64) -> Result<u64> {
        let end = self.time(u64::MAX);
        require(
            "the time",
            seconds,
            (0.0..end).contains(&seconds),
            &format!("from 0 to {end:e}, or 2^64 steps"),
        )?;
        Ok((seconds / self.step_duration()).round() as u64)
    }

    /// A distance of this many sites, in m.
    pub fn length(&self, sites: f64) -> f64 {
        sites * self.spacing
    }

    /// A crystal's size `S`, or a width `W`, as an area in m² (2D) or a volume in m³ (3D).
    pub fn size(&self, size: f64) -> f64 {
        size * self.spacing.powi(D as i32) * if self.is_triangular { ROW_HEIGHT } else { 1.0 }
    }

    /// The side in m of the square (2D) or cube (3D) of size `S`, or on the triangular lattice of the regular hexagon. A
    /// negative size gives a negative side.
    pub fn side(&self, size: f64) -> f64 {
        let size = if self.is_triangular { size / 3.0 } else { size };
        self.length(size.abs().powf(1.0 / D as f64).copysign(size))
    }

    /// The rate `J` per site and step, for [`Nucleation`](crate::Nucleation), from nuclei per second and
    /// m² (2D) or m³ (3D).
    ///
    /// # Errors
    /// The rate is negative or not finite.
    pub fn nucleation_rate(&self, physical_rate: f64) -> Result<f64> {
        require_non_negative("the physical nucleation rate", physical_rate)?;
        require_non_negative(
            "the nucleation rate J",
            physical_rate * self.size(1.0) * self.step_duration(),
        )
    }

    /// The [capillarity](crate::models::SeedPointBuilder::capillarity) `a`, from a [`capillary_length`]
    /// in m and the [`solubility`] of a flat face.
    ///
    /// A sphere of radius `r` is more soluble by the share `capillary_length / r`, and so is a cube of
    /// side `2 r`. A disc has one curvature where a sphere has two, so its share is half of that, and so
    /// is a square's. Hence `a = (d - 1) solubility capillary_length / h`. Give a sphere's length in 2D too.
    ///
    /// ```
    /// use polynuclear::units::{self, Units};
    ///
    /// // 0.1 J/m², 30 cm³/mol and 10 mol/m³, at 300 K.
    /// let length = units::capillary_length(0.1, 30e-6, 300.0)?;
    /// let a = Units::<3>::new(1e-8, 1e-9, 0.05)?.capillarity(length, units::solubility(10.0, 30e-6)?)?;
    /// assert!((length / 2.405e-9 - 1.0).abs() < 1e-3 && (a / 1.443e-4 - 1.0).abs() < 1e-3);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// A value is negative or not finite, or the result is above 1e100.
    pub fn capillarity(&self, capillary_length: f64, solubility: f64) -> Result<f64> {
        require_non_negative("the capillary length", capillary_length)?;
        require_non_negative("the solubility", solubility)?;
        let capillarity = (D - 1) as f64 * solubility * capillary_length / self.spacing;
        require_amount("the capillarity a", capillarity)
    }

    /// The steady supply per site and step, from the solid fraction that is added in a second.
    ///
    /// That is the molar volume times the moles added per m³ and second.
    ///
    /// # Errors
    /// The rate is negative or not finite, or the result is above 1e100.
    pub fn supply(&self, solid_fraction_per_second: f64) -> Result<f64> {
        require_non_negative("the physical supply", solid_fraction_per_second)?;
        let supply = solid_fraction_per_second * self.step_duration();
        require_amount("the supply", supply)
    }
}

impl Units<2> {
    /// The same material and spacing, for a [`HexagonalCml`](crate::HexagonalCml).
    ///
    /// There a site has the area `sqrt(3)/2 h^2`, and one layer of a face is `sqrt(3)/2 h` thick. The rates become
    ///
    /// ```text
    /// D = D_p dt / (1.5 h^2),      c = k dt / (sqrt(3)/2 h),      so that      c/D = sqrt(3) k h / D_p
    /// ```
    ///
    /// The step is chosen anew, as in [`new`](Self::new), so convert times, sizes, supplies and nucleation rates with the
    /// units that this returns.
    #[must_use]
    pub fn on_triangular_lattice(self) -> Self {
        let ratio = self.attachment_velocity * self.spacing / self.diffusivity;
        Self {
            rates: rates_at_ratio(ratio * TRIANGULAR_SPREADING / ROW_HEIGHT, DEFAULT_DIFFUSION),
            sink: None,
            is_triangular: true,
            ..self
        }
    }
}

/// In J/(mol K), by the definition of the SI.
pub(crate) const GAS_CONSTANT: f64 = 8.314_462_618_153_24;

/// A sphere's capillary length `2 γ V_m / (R T)` in m, from the surface energy in J/m², the solid's molar
/// volume in m³/mol and the temperature in K.
///
/// # Errors
/// A value is not from 1e-50 to 1e50.
pub fn capillary_length(surface_energy: f64, molar_volume: f64, temperature: f64) -> Result<f64> {
    require_scale("the surface energy", surface_energy)?;
    require_scale("the molar volume", molar_volume)?;
    require_scale("the temperature", temperature)?;
    Ok(2.0 * surface_energy * molar_volume / (GAS_CONSTANT * temperature))
}

/// A solubility in mol/m³ in the unit of `u`: the solid fraction that it would make, at a molar volume
/// in m³/mol.
///
/// # Errors
/// A value is not from 1e-50 to 1e50.
pub fn solubility(molar_concentration: f64, molar_volume: f64) -> Result<f64> {
    require_scale("the molar concentration", molar_concentration)?;
    require_scale("the molar volume", molar_volume)?;
    Ok(molar_concentration * molar_volume)
}

/// Within this range no product of the three scales overflows or vanishes.
fn require_scale(name: &str, value: f64) -> Result<f64> {
    require_within(name, value, 1e-50..=1e50)
}
