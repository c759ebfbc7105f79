//! Numbers with units, as in `2.4nm` or `"0.6 mmol/L"`. Each comes out in SI units.

type Parsed = Result<f64, String>;

/// The number and the unit, which must be one of `units` and is given with its worth.
fn parse(text: &str, units: &[(&str, f64)]) -> Parsed {
    let reading = |&(unit, worth): &(&str, f64)| {
        let number: f64 = text.trim().strip_suffix(unit)?.trim().parse().ok()?;
        (number >= 0.0 && number.is_finite()).then_some(number * worth)
    };
    units.iter().find_map(reading).ok_or_else(|| {
        let names: Vec<_> = units.iter().map(|(unit, _)| *unit).collect();
        format!(
            "give a number that is not negative, and one of the units {}",
            names.join(", ")
        )
    })
}

pub fn length(text: &str) -> Parsed {
    parse(
        text,
        &[("m", 1.0), ("mm", 1e-3), ("um", 1e-6), ("nm", 1e-9)],
    )
}

pub fn time(text: &str) -> Parsed {
    parse(
        text,
        &[
            ("ms", 1e-3),
            ("s", 1.0),
            ("min", 60.0),
            ("h", 3600.0),
            ("d", 86_400.0),
        ],
    )
}

pub fn temperature(text: &str) -> Parsed {
    let reading = |(unit, zero): (char, f64)| {
        let number: f64 = text.trim().strip_suffix(unit)?.trim().parse().ok()?;
        Some(number + zero).filter(|kelvin| *kelvin > 0.0 && kelvin.is_finite())
    };
    let kelvin = [('K', 0.0), ('C', 273.15)].into_iter().find_map(reading);
    kelvin.ok_or_else(|| "give a temperature above absolute zero, and one of the units K, C".into())
}

pub fn diffusivity(text: &str) -> Parsed {
    parse(text, &[("m2/s", 1.0), ("cm2/s", 1e-4), ("um2/s", 1e-12)])
}

pub fn velocity(text: &str) -> Parsed {
    parse(
        text,
        &[("m/s", 1.0), ("cm/s", 1e-2), ("um/s", 1e-6), ("nm/s", 1e-9)],
    )
}

pub fn surface_energy(text: &str) -> Parsed {
    parse(text, &[("J/m2", 1.0), ("mJ/m2", 1e-3)])
}

pub fn molar_volume(text: &str) -> Parsed {
    parse(text, &[("m3/mol", 1.0), ("cm3/mol", 1e-6)])
}

pub fn concentration(text: &str) -> Parsed {
    parse(
        text,
        &[
            ("mol/m3", 1.0),
            ("mol/L", 1e3),
            ("mmol/L", 1.0),
            ("umol/L", 1e-3),
        ],
    )
}

pub fn nucleation_rate(text: &str) -> Parsed {
    parse(text, &[("/m3/s", 1.0), ("/cm3/s", 1e6)])
}
