//! Draws crystals of other shapes than squares and cubes. `docs/habits.md` explains them.
//!
//! ```text
//! cargo run --release --example habits
//! ```

mod console;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use console::say;
use polynuclear::ndarray::{Array2, s};
use polynuclear::plot::Picture;
use polynuclear::rayon::prelude::*;
use polynuclear::{
    Boundary, CubicCml, Grid, GrowthModel, HexagonalCml, Rates, Result, Seeds, SquareCml, Stepping,
};

/// Slow enough for straight edges.
const SLOW: Rates = Rates {
    diffusion: 0.15,
    growth: 0.1,
};
/// The map's values of `b0`, from left to right, and of the far field's `u`, from the bottom up.
const FLAT_FACTORS: [f64; 4] = [0.05, 0.1, 0.2, 1.0];
const FAR_FIELDS: [f64; 3] = [0.15, 0.3, 0.45];

/// Draws hexagons, triangles, rods, plates, and a map from plates to petals to stars.
#[derive(Parser)]
struct Options {
    /// The folder for the pictures.
    #[arg(long, default_value = "target/habits")]
    out: PathBuf,
    /// Use small lattices.
    #[arg(long)]
    quick: bool,
}

fn report(name: &str, model: &impl GrowthModel, picture: Picture, out: &Path) -> Result<()> {
    let sizes = model.size_distribution_of_all()?;
    let spread = 100.0 * sizes.coefficient_of_variation()?;
    say!(
        "{name}: {} crystals of {:.0} sites, with a spread of {spread:.1}%",
        sizes.len(),
        sizes.mean()
    );
    picture.save(out.join(format!("{name}.png")))
}

fn facets(is_quick: bool, out: &Path) -> Result<()> {
    let (side, count) = if is_quick { (80, 2) } else { (200, 14) };
    let seeds = Seeds::spaced([side, side], count, 38, 3)?;
    for (name, fast) in [("hexagons", 0.002), ("triangles", 0.006)] {
        let builder = HexagonalCml::builder(&seeds, SLOW)
            .face_factors([0.002, fast, 0.002, fast, 0.002, fast]);
        let mut model = builder
            .concentration(0.13)
            .stepping(Stepping::leap())
            .build()?;
        model.finish()?;
        report(name, &model, Picture::hexagons(&model)?, out)?;
    }

    let builder = SquareCml::builder(&seeds, SLOW).face_factors([0.001, 0.001, 0.005, 0.005]);
    let mut rods = builder
        .concentration(0.08)
        .stepping(Stepping::leap())
        .build()?;
    rods.finish()?;
    report("rods", &rods, Picture::crystals(&rods)?, out)?;

    let (side, count) = if is_quick { (24, 1) } else { (60, 9) };
    let builder = CubicCml::builder(&Seeds::spaced([side; 3], count, 20, 2)?, SLOW);
    let builder = builder.face_factors([0.005, 0.005, 0.005, 0.005, 0.001, 0.001]);
    let mut plates = builder
        .concentration(0.03)
        .stepping(Stepping::leap())
        .build()?;
    plates.finish()?;
    report("plates", &plates, Picture::crystals_3d(&plates)?, out)
}

/// One seed inside a round far field, grown until it reaches about two thirds of the way there.
fn snowflake(shape: [usize; 2], b0: f64, far_field: f64) -> Result<HexagonalCml> {
    let (seed, radius) = (shape.map(|side| side / 2), 0.48 * shape[1] as f64);
    let is_far = |(row, column)| {
        let [centre, site] = [seed, [row, column]].map(HexagonalCml::position);
        (site[0] - centre[0]).hypot(site[1] - centre[1]) > radius
    };
    let mut model = HexagonalCml::builder(
        &Seeds::at(shape, [seed])?,
        Rates {
            growth: 1.0,
            ..SLOW
        },
    )
    .flat_factor(b0)
    .concentration(far_field)
    .reservoir(&Array2::from_shape_fn(shape, is_far), far_field)
    .build()?;
    while (model.shapes()[0].extent[1] as f64) < 1.3 * radius {
        model.advance(32);
    }
    Ok(model)
}

/// All snowflakes as one image, which a model can then draw.
fn map(is_quick: bool, out: &Path) -> Result<()> {
    let [rows, columns] = if is_quick { [46, 40] } else { [184, 160] };
    let places: Vec<_> = (0..FLAT_FACTORS.len())
        .flat_map(|across| (0..FAR_FIELDS.len()).map(move |up| (across, up)))
        .collect();
    let grow = |&(across, up): &(usize, usize)| {
        snowflake([rows, columns], FLAT_FACTORS[across], FAR_FIELDS[up])
    };
    let snowflakes: Vec<_> = places.par_iter().map(grow).collect::<Result<_>>()?;

    let shape = [rows * FLAT_FACTORS.len(), columns * FAR_FIELDS.len()];
    let mut image = Array2::<u8>::zeros(shape);
    for ((across, up), model) in places.into_iter().zip(snowflakes) {
        let mut tile = image.slice_mut(s![
            across * rows..(across + 1) * rows,
            up * columns..(up + 1) * columns
        ]);
        tile.assign(&model.order_parameter().mapv(|x| u8::from(x == 1.0)));
    }
    let grid = Grid::new(shape)?.with_boundaries([Boundary::Wall; 2]);
    let picture =
        Picture::hexagons(&HexagonalCml::builder_from_labels(grid, &image, SLOW).build()?)?;
    say!(
        "map: b0 is {FLAT_FACTORS:?} from left to right, and the far field {FAR_FIELDS:?} from the bottom up"
    );
    picture.save(out.join("map.png"))
}

fn gallery(Options { out, quick }: Options) -> Result<(), Box<dyn std::error::Error>> {
    std::fs::create_dir_all(&out).map_err(|cause| format!("{}: {cause}", out.display()))?;
    facets(quick, &out)?;
    map(quick, &out)?;
    say!("pictures are in {}", out.display());
    Ok(())
}

fn main() -> ExitCode {
    console::exit_code(gallery(Options::parse()))
}
