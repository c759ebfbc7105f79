//! A recipe as it was written, within format version 4.

use std::io;

use super::stream::{Decoder, Encoder};
use super::wire::wire;
use crate::support::error::Result;
use crate::synthesis::recipe::{Form, Seeding};
use crate::synthesis::{Births, Dose, Property, Recipe, RecipeBuilder, Substance};

wire!(Dose {
    volume,
    solute,
    precursor
});

// Every struct is taken apart by name, so that a new field cannot be dropped unnoticed.
pub(super) fn put_recipe(out: &mut Encoder<'_>, recipe: &Recipe) -> io::Result<()> {
    let RecipeBuilder {
        substance,
        volume,
        temperatures,
        solute,
        precursor,
        conversion,
        births,
        growth,
        injections,
        pumps,
        seeds,
        overflow,
    } = recipe.written();
    let births = match (births, growth) {
        (None, None) => None,
        (
            &Some(Births {
                rate_factor,
                barrier_factor,
                own: None,
            }),
            None,
        ) => Some([rate_factor, barrier_factor]),
        _ => {
            return Err(io::Error::other(
                "its recipe has a law of one's own, which is a closure and cannot be saved",
            ));
        }
    };
    let Substance {
        molar_volume,
        surface_energy,
        diffusivity,
        solubility,
        attachment_velocity,
    } = substance;
    out.put([*molar_volume, *surface_energy])?;
    for property in [
        Some(diffusivity),
        Some(solubility),
        attachment_velocity.as_ref(),
        conversion.as_ref(),
    ] {
        put_property(out, property)?;
    }
    out.put((*volume, [*solute, *precursor], births, *overflow))?;
    out.slice(temperatures)?;
    out.slice(injections)?;
    out.slice(pumps)?;
    out.put(seeds.len())?;
    seeds.iter().try_for_each(
        |Seeding {
             time,
             count,
             radii,
             edges,
         }| {
            out.put([*time, *count])?;
            out.slice(radii)?;
            out.slice(edges)
        },
    )
}

pub(super) fn get_recipe(input: &mut Decoder<'_>) -> Result<Recipe> {
    let mut substance = Substance::builder()
        .molar_volume(input.get()?)
        .surface_energy(input.get()?);
    (
        substance.diffusivity,
        substance.solubility,
        substance.attachment_velocity,
    ) = (
        get_property(input)?,
        get_property(input)?,
        get_property(input)?,
    );
    let mut written = Recipe::builder(&substance.build()?);
    written.conversion = get_property(input)?;
    let births: Option<[f64; 2]>;
    (
        written.volume,
        [written.solute, written.precursor],
        births,
        written.overflow,
    ) = input.get::<(_, [f64; 2], _, _)>()?;
    written.births = births.map(|[rate, barrier]| {
        Births::classical()
            .rate_factor(rate)
            .barrier_factor(barrier)
    });
    (written.temperatures, written.injections, written.pumps) =
        (input.vec()?, input.vec()?, input.vec()?);
    for _ in 0..input.count(18)? {
        written.seeds.push(Seeding {
            time: input.get()?,
            count: input.get()?,
            radii: input.vec()?,
            edges: input.vec()?,
        });
    }
    written.build()
}

fn put_property(out: &mut Encoder<'_>, property: Option<&Property>) -> io::Result<()> {
    match property.map(|property| &property.0) {
        None => out.put(0_u32),
        Some(&Form::Constant { value }) => out.put((1_u32, value)),
        Some(&Form::Arrhenius {
            value,
            temperature,
            energy,
        }) => out.put((2_u32, [value, temperature, energy])),
        Some(Form::Table { rows }) => out.put(3_u32).and_then(|()| out.slice(rows)),
    }
}

fn get_property(input: &mut Decoder<'_>) -> Result<Option<Property>> {
    Ok(Some(match input.get::<u32>()? {
        0 => return Ok(None),
        1 => input.get::<f64>()?.into(),
        2 => Property::arrhenius(input.get()?, input.get()?, input.get()?),
        3 => Property(Form::Table { rows: input.vec()? }),
        _ => {
            return Err(crate::support::error::Error::other(
                "a property of its recipe has no known form",
            ));
        }
    }))
}
