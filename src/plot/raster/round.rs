//! Pictures of discs, and of spheres in a section or in projection.

use ndarray::Array2;

use super::picture::{Picture, Subject, USUAL_SIDE};
use crate::growth::GrowthModel;
use crate::models::round::{DiscModel, RoundModel, SphereModel};
use crate::plot::colours::{self, CRYSTALS, WHITE};
use crate::support::error::{Result, require};
use crate::support::sorting::sort_by;

/// The palette is white, and then this many tints of each hue.
const TINTS: usize = 16;
/// How much paler a sphere in projection is in its middle than at its rim.
const SHEEN: f64 = 0.45;

struct Circle {
    centre: [f64; 2],
    radius: f64,
    hue: usize,
}

impl Picture {
    /// Discs to scale: free ones in blues, and collided ones in oranges.
    ///
    /// The box's longer side takes 800 pixels, and a disc smaller than a pixel still tints one.
    ///
    /// ```
    /// use polynuclear::round::{Centres, Material};
    /// use polynuclear::{DiscModel, plot::Picture};
    ///
    /// let model = DiscModel::builder(&Centres::random([2e-6, 1e-6], 9, 1)?, Material::new(1e-11)?).radii([5e-8; 9]).build()?;
    /// assert_eq!(Picture::discs(&model)?.size(), [800, 400]);
    /// # Ok::<(), polynuclear::Error>(())
    /// ```
    ///
    /// # Errors
    /// The model has [stopped](RoundModel#limits).
    pub fn discs(model: &DiscModel) -> Result<Self> {
        Ok(paint(
            model.sides(),
            circles(model)?.into_iter().map(|(circle, _)| circle),
            0.0,
        ))
    }

    /// What the plane at the height `z` cuts from spheres, in the colours of [`discs`](Self::discs).
    ///
    /// # Errors
    /// `z` lies outside the box, or the model has [stopped](RoundModel#limits).
    pub fn sphere_section(model: &SphereModel, z: f64) -> Result<Self> {
        let [width, height, depth] = model.sides();
        let allowed = format!("from 0 to {depth:?}");
        require(
            "the height of the section",
            z,
            (0.0..=depth).contains(&z),
            &allowed,
        )?;
        let cut = |(circle, own): (Circle, f64)| {
            let distance = (own - z).abs().min(depth - (own - z).abs());
            let radius = (circle.radius.powi(2) - distance.powi(2)).sqrt();
            (distance < circle.radius).then_some(Circle { radius, ..circle })
        };
        Ok(paint(
            [width, height],
            circles(model)?.into_iter().filter_map(cut),
            0.0,
        ))
    }

    /// All spheres as seen from above, along `z`, in the colours of [`discs`](Self::discs).
    ///
    /// # Errors
    /// The model has [stopped](RoundModel#limits).
    pub fn sphere_projection(model: &SphereModel) -> Result<Self> {
        let ([width, height, _], mut circles) = (model.sides(), circles(model)?);
        sort_by(&mut circles, |(_, lower), (_, higher)| {
            lower.total_cmp(higher)
        });
        Ok(paint(
            [width, height],
            circles.into_iter().map(|(circle, _)| circle),
            SHEEN,
        ))
    }
}

/// The crystals that have not dissolved, each with its last coordinate.
fn circles<const D: usize>(model: &RoundModel<D>) -> Result<Vec<(Circle, f64)>> {
    model.require_sound()?;
    let all = (0..)
        .zip(model.crystals())
        .zip(model.centres().into_iter().zip(model.radii()));
    let circles = all.map(|((label, crystal), (centre, radius))| {
        let hue = colours::crystal_hue(label, crystal.collided);
        (
            Circle {
                centre: [centre[0], centre[1]],
                radius,
                hue,
            },
            centre[D - 1],
        )
    });
    Ok(circles.filter(|(circle, _)| circle.radius > 0.0).collect())
}

/// Later circles cover earlier ones, and all wrap round the edges.
fn paint(sides: [f64; 2], circles: impl Iterator<Item = Circle>, sheen: f64) -> Picture {
    let pixel = sides[0].max(sides[1]) / USUAL_SIDE as f64;
    let shape = sides.map(|side| ((side / pixel).round() as usize).max(1));
    let mut cells = Array2::zeros(shape);
    for Circle {
        centre,
        radius,
        hue,
    } in circles
    {
        let centre = [0, 1].map(|axis| centre[axis] / sides[axis] * shape[axis] as f64);
        let radius = (radius / pixel).max(0.5);
        let [across, up] = [0, 1].map(|axis| {
            // In a stirred pot, a sphere may be wider than the box.
            let reach = (radius + 0.5).min(shape[axis] as f64 / 2.0);
            let pixels =
                (centre[axis] - reach).floor() as isize..(centre[axis] + reach).ceil() as isize;
            pixels.map(move |at| {
                (
                    at.rem_euclid(shape[axis] as isize) as usize,
                    at as f64 + 0.5 - centre[axis],
                )
            })
        });
        for (i, x) in across {
            for (j, y) in up.clone() {
                let distance = x.hypot(y);
                let cover = (radius + 0.5 - distance).clamp(0.0, 1.0);
                let is_on_white = cells[[i, j]] == 0;
                let shade = 1.0 - sheen * (1.0 - (distance / radius).powi(2)).max(0.0);
                let tint = (shade * if is_on_white { cover } else { cover.round() } * TINTS as f64)
                    .round() as usize;
                if tint > 0 {
                    cells[[i, j]] = (hue * TINTS + tint) as u8;
                }
            }
        }
    }
    let tints = |hue| (1..=TINTS).map(move |tint| WHITE.towards(hue, tint as f64 / TINTS as f64));
    let palette = std::iter::once(WHITE).chain(CRYSTALS.into_iter().flat_map(tints));
    Picture::new(cells, palette.collect(), Subject::Round { sides })
}
