//! `diffusion::diffuse` on a user's own array.

use polynuclear::diffusion::diffuse;
use polynuclear::ndarray::{Array, Array2, Array3, Dim, Dimension, IntoDimension, NdIndex, s};
use polynuclear::{Boundary, Field, Grid, GrowthModel, Rates, Seeds, SquareCml};

use crate::common::assert_refused;

fn uneven<const D: usize>(shape: [usize; D]) -> Field<f64, D>
where
    Dim<[usize; D]>: Dimension,
    [usize; D]: IntoDimension<Dim = Dim<[usize; D]>>,
{
    let values = (0..shape.iter().product()).map(|index: usize| (index * index % 17) as f64);
    Array::from_shape_vec(shape, values.collect()).unwrap()
}

fn assert_follows_the_plain_rule<const D: usize>(grid: Grid<D>, sites: &[[usize; D]])
where
    Dim<[usize; D]>: Dimension,
    [usize; D]: IntoDimension<Dim = Dim<[usize; D]>> + NdIndex<Dim<[usize; D]>>,
{
    let mut plain = uneven(grid.shape()) - 5.0;
    let mut fast = plain.clone();
    for _ in 0..40 {
        let old = plain.clone();
        for &site in sites {
            plain[site] += 0.15
                * grid
                    .neighbours(site)
                    .map(|other| old[other] - old[site])
                    .sum::<f64>();
        }
    }
    diffuse(grid, &mut fast, 0.15, 40).unwrap();
    assert!(fast.abs_diff_eq(&plain, 1e-13), "{grid:?}");
}

#[test]
fn it_follows_the_plain_rule_with_and_without_walls() {
    use Boundary::{Periodic, Wall};
    for (shape, walls) in [
        ([3, 3], [Periodic; 2]),
        ([37, 5], [Wall, Periodic]),
        ([9, 131], [Periodic, Wall]),
    ] {
        let sites: Vec<_> = uneven(shape)
            .indexed_iter()
            .map(|(site, _)| site.into())
            .collect();
        assert_follows_the_plain_rule(Grid::new(shape).unwrap().with_boundaries(walls), &sites);
    }
    let sites: Vec<_> = uneven([5, 11, 4])
        .indexed_iter()
        .map(|(site, _)| site.into())
        .collect();
    assert_follows_the_plain_rule(
        Grid::new([5, 11, 4])
            .unwrap()
            .with_boundaries([Wall, Periodic, Wall]),
        &sites,
    );
}

#[test]
fn it_gives_the_bits_of_a_model_without_crystals_in_any_memory_order() {
    let (start, rates) = (
        uneven([20, 30]),
        Rates {
            diffusion: 0.2,
            growth: 1.0,
        },
    );
    let model = SquareCml::builder(&Seeds::none([20, 30]).unwrap(), rates).concentration(&*start);
    let mut model = model.build().unwrap();
    model.advance(100);

    let mut larger = Array3::from_elem((30, 2, 20), 7.0);
    let mut turned = larger.slice_mut(s![.., 1, ..]).reversed_axes();
    turned.assign(&start);
    diffuse([20, 30], &mut turned, 0.2, 37).unwrap();
    diffuse([20, 30], &mut turned, 0.2, 63).unwrap();
    assert_eq!(turned, model.concentration());
    assert!(
        larger
            .slice(s![.., 0, ..])
            .iter()
            .all(|&beside| beside == 7.0)
    );
}

#[test]
fn bad_input_is_named_and_leaves_the_array_alone() {
    let mut u = uneven([4, 5]);
    assert_refused(diffuse([5, 4], &mut u, 0.1, 1), &["[4, 5]", "[5, 4]"]);
    assert_refused(diffuse([4, 5], &mut u, 0.26, 1), &["0.26", "1/4"]);
    assert_refused(
        diffuse([4, 5], &mut u, f64::NAN, 1),
        &["diffusion constant"],
    );
    assert_eq!(u, uneven([4, 5]));
    u[[2, 3]] = f64::NAN;
    assert_refused(diffuse([4, 5], &mut u, 0.1, 1), &["[2, 3]", "NaN"]);
    assert_refused(
        diffuse([0, 5], &mut Array2::zeros((0, 5)), 0.1, 1),
        &["lattice"],
    );
}
