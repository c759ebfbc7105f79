//! Measurements of the laws of many spheres. The tests make them small, and the benchmark large.

use std::f64::consts::PI;

use polynuclear::round::{Centres, Material};
use polynuclear::statistics::SizeDistribution;
use polynuclear::theory::RipeningLaw;
use polynuclear::{GrowthModel, Result, SphereModel};

/// The side of a cube that `count` spheres of radius 1 fill to this fraction.
pub fn side_for(count: usize, fraction: f64) -> f64 {
    (count as f64 * 4.0 / 3.0 * PI / fraction).cbrt()
}

/// The late stage of ripening: its rate over the classical one for the `law`, and the spread of the radii.
///
/// The radii start from the law's distribution. Both figures are means from the time when `count` has
/// fallen by the factor `from` until it has fallen by `to`. Without a solid `fraction`, the pot is stirred.
pub fn late_stage(
    law: RipeningLaw,
    fraction: Option<f64>,
    count: usize,
    [from, to]: [usize; 2],
    rng_seed: u64,
) -> Result<(f64, f64)> {
    // So little solute, and so short a capillary length, that the classical linear law holds.
    let (solubility, length) = (1e-5, 1e-4);
    let (velocity, classical) = match law {
        RipeningLaw::Wagner => (1e-5, 32.0 / 81.0 * 1e-5 * solubility * length),
        _ => (f64::INFINITY, 4.0 / 9.0 * solubility * length),
    };
    let quantile = |label: usize| {
        let halve = |(low, high): (f64, f64), _| match law.cumulative(low.midpoint(high))
            * count as f64
            > label as f64 + 0.5
        {
            true => (low, low.midpoint(high)),
            false => (low.midpoint(high), high),
        };
        (0..40).fold((0.0, 3.0), halve).1
    };
    let radii: Vec<f64> = (0..count).map(quantile).collect();
    let mean_cube = radii.iter().map(|radius| radius.powi(3)).sum::<f64>() / count as f64;
    let centres = Centres::random(
        [side_for(count, fraction.unwrap_or(0.01) / mean_cube); 3],
        count,
        rng_seed,
    )?;
    let material = Material::new(1.0)?
        .with_attachment_velocity(velocity)?
        .with_solubility(solubility, length)?;
    let builder = SphereModel::builder(&centres, material)
        .radii(radii)
        .concentration(solubility * length.exp());
    let mut model = if fraction.is_some() {
        builder
    } else {
        builder.stirred()
    }
    .build()?;

    let mut samples = Vec::new();
    loop {
        model.advance_to_next_look(u64::MAX);
        let radii = model.radius_distribution()?;
        if radii.len() * to < count {
            break;
        } else if radii.len() * from <= count {
            samples.push([
                model.time(),
                radii.mean().powi(law.power()),
                radii.coefficient_of_variation()?,
            ]);
        }
    }
    let mean = |value: &dyn Fn(&[f64; 3]) -> f64| {
        samples.iter().map(value).sum::<f64>() / samples.len() as f64
    };
    let middle = mean(&|[time, ..]| *time);
    let slope = mean(&|[time, power, _]| (time - middle) * power)
        / mean(&|[time, ..]| (time - middle).powi(2));
    Ok((slope / classical, mean(&|[.., spread]| *spread)))
}

/// The screening length among spheres of radius 1, and the radius `a` of a perfect sink that takes as much as one.
pub fn screening(velocity: f64, fraction: f64) -> (f64, f64) {
    let sink = 1.0 / (1.0 + 1.0 / velocity);
    ((3.0 * fraction * sink).sqrt().recip(), sink)
}

/// How many spheres of radius 1 fill a cube that is so many screening lengths wide.
pub fn count_for(velocity: f64, fraction: f64, lengths: f64) -> usize {
    (lengths * screening(velocity, fraction).0 / side_for(1, fraction)).powi(3) as usize
}

/// The spread of the rates of equal spheres over `sqrt(a / (2 ξ))`, as the mean over layouts.
pub fn spread_of_rates(velocity: f64, fraction: f64, lengths: f64, layouts: u64) -> Result<f64> {
    let (count, (length, sink)) = (
        count_for(velocity, fraction, lengths),
        screening(velocity, fraction),
    );
    let material = Material::new(1.0)?.with_attachment_velocity(velocity)?;
    let spread = over_layouts(layouts, |rng_seed| {
        let builder = SphereModel::builder(
            &Centres::random([side_for(count, fraction); 3], count, rng_seed)?,
            material,
        );
        let rates = builder
            .radii(vec![1.0; count])
            .concentration(1e-3)
            .build()?
            .growth_rates()?;
        SizeDistribution::new(rates)?.coefficient_of_variation()
    })?;
    Ok(spread.mean() / (sink / (2.0 * length)).sqrt())
}

/// The spread of the final volumes of spheres that grow from a radius of 0.1 to about 1, with centres `apart` or more, in each layout.
pub fn spread_of_volumes(
    velocity: f64,
    fraction: f64,
    count: usize,
    apart: f64,
    layouts: u64,
) -> Result<SizeDistribution> {
    let material = Material::new(1.0)?.with_attachment_velocity(velocity)?;
    over_layouts(layouts, |rng_seed| {
        let centres = Centres::spaced([side_for(count, fraction); 3], count, apart, rng_seed)?;
        let mut model = SphereModel::builder(&centres, material)
            .radii(vec![0.1; count])
            .concentration(fraction)
            .build()?;
        polynuclear::Run::new().tolerance(1e-3).run(&mut model)?;
        model.size_distribution_of_all()?.coefficient_of_variation()
    })
}

pub fn over_layouts(
    layouts: u64,
    measure: impl Fn(u64) -> Result<f64>,
) -> Result<SizeDistribution> {
    SizeDistribution::new((1..=layouts).map(measure).collect::<Result<Vec<_>>>()?)
}
