//! Random planes through spheres and cubes.

use std::f64::consts::{PI, TAU};

use rand::Rng;

use crate::statistics::SizeDistribution;
use crate::support::error::{Error, Result, require_count};
use crate::support::random;

const MAX_SECTIONS: usize = 1 << 26;

/// The shape of the crystals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Habit {
    /// Spheres.
    Sphere,
    /// Cubes, turned every way.
    Cube,
}

/// The areas of `count` sections, as random planes cut them from crystals of these `volumes`.
///
/// A plane meets a crystal in proportion to its breadth across the plane, so large ones appear more often.
///
/// ```
/// use polynuclear::sections::{self, Habit};
/// use polynuclear::statistics::SizeDistribution;
///
/// // Equal spheres of diameter 1 show a mean diameter of π/4.
/// let volumes = SizeDistribution::new([std::f64::consts::PI / 6.0])?;
/// let apparent = sections::cut(&volumes, Habit::Sphere, 100_000, 7)?.equivalent_diameters(2)?;
/// assert!((apparent.mean() - std::f64::consts::FRAC_PI_4).abs() < 0.003);
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Errors
/// A volume is negative or all are 0, or `count` is not from 1 to 2<sup>26</sup>.
pub fn cut(
    volumes: &SizeDistribution,
    habit: Habit,
    count: usize,
    rng_seed: u64,
) -> Result<SizeDistribution> {
    require_count("the number of sections", count, 1..=MAX_SECTIONS)?;
    require_bodies(volumes)?;
    let lengths: Vec<f64> = volumes.sizes().iter().map(|size| size.cbrt()).collect();
    let mut total = 0.0;
    let accumulate = |length: &f64| {
        total += length;
        total
    };
    let cumulative: Vec<f64> = lengths.iter().map(accumulate).collect();

    let mut rng = random::generator(rng_seed);
    SizeDistribution::new((0..count).map(|_| {
        let drawn = random::unit(&mut rng) * total;
        let length = lengths[cumulative.partition_point(|&below| below < drawn)];
        let area = match habit {
            Habit::Sphere => through_sphere(&mut rng),
            Habit::Cube => through_cube(&mut rng),
        };
        area * length * length
    }))
}

/// The area of a random section of a sphere of volume 1.
fn through_sphere(rng: &mut impl Rng) -> f64 {
    let radius = (0.75 / PI).cbrt();
    let height = 1.0 - random::unit(rng);
    PI * radius * radius * (1.0 - height * height)
}

/// The same for a cube. Planes are drawn through the sphere around it, and 87% of them meet it.
fn through_cube(rng: &mut impl Rng) -> f64 {
    let half_diagonal = 0.75_f64.sqrt();
    loop {
        let (z, angle) = (random::unit(rng), TAU * random::unit(rng));
        let across = (1.0 - z * z).sqrt();
        let mut normal = [across * angle.cos(), across * angle.sin(), z].map(f64::abs);
        normal.sort_unstable_by(f64::total_cmp);
        let half_breadth = normal.iter().sum::<f64>() / 2.0;
        let depth = half_breadth - random::unit(rng) * half_diagonal;
        if depth > 0.0 {
            return cube_section(normal, depth);
        }
    }
}

/// The area of the unit cube's section at `depth` below a corner. The normal's parts rise, from 0 on.
///
/// Seen along the last axis, the section is the strip of the unit square between two lines.
fn cube_section([a, b, c]: [f64; 3], depth: f64) -> f64 {
    // The area of the unit square in which `a x + b y <= level`.
    let square_below = |level: f64| {
        if level <= 0.0 {
            0.0
        } else if level >= a + b {
            1.0
        } else if level < a {
            level * level / (2.0 * a * b)
        } else if level <= b {
            (level - a / 2.0) / b
        } else {
            1.0 - (a + b - level).powi(2) / (2.0 * a * b)
        }
    };
    (square_below(depth) - square_below(depth - c)) / c
}

/// Refuses sizes that no plane can meet.
pub(super) fn require_bodies(sizes: &SizeDistribution) -> Result<()> {
    let (min, max) = (sizes.min(), sizes.max());
    if min < 0.0 {
        return Err(Error::parameter("the smallest size", min, "at least 0"));
    }
    if max == 0.0 {
        return Err(Error::parameter("the largest size", max, "positive"));
    }
    Ok(())
}
