//! Numbers with units as people type them, such as `2.4nm`, `"0.6 mM"` or `300°C`. Each comes out in SI units.

type Parsed = Result<f64, String>;

/// One spelling for each of the signs that have several.
fn plain(text: &str) -> String {
    // The micro sign and the Greek letter look alike, and so do the sign of the ångström and the letter.
    let signs = [
        ("\u{b5}", "u"),
        ("\u{3bc}", "u"),
        ("\u{212b}", "\u{c5}"),
        ("²", "2"),
        ("³", "3"),
        ("^", ""),
        ("°", ""),
        ("º", ""),
        ("℃", "C"),
        ("/l", "/L"),
        ("ml", "mL"),
    ];
    signs
        .iter()
        .fold(text.trim().into(), |text: String, (sign, spelling)| {
            text.replace(sign, spelling)
        })
}

fn number_in(text: &str, unit: &str) -> Option<f64> {
    plain(text)
        .strip_suffix(unit)?
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// The unit must be one of `units`, which are given with their worth.
fn parse(text: &str, units: &[(&str, f64)]) -> Parsed {
    let reading = |&(unit, worth): &(&str, f64)| {
        Some(number_in(text, unit).filter(|&number| number >= 0.0)? * worth)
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
        &[
            ("m", 1.0),
            ("cm", 1e-2),
            ("mm", 1e-3),
            ("um", 1e-6),
            ("nm", 1e-9),
            ("Å", 1e-10),
            ("A", 1e-10),
        ],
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
    let kelvin = [("K", 0.0), ("C", 273.15)]
        .into_iter()
        .find_map(|(unit, zero)| Some(number_in(text, unit)? + zero));
    let kelvin = kelvin.filter(|&kelvin| kelvin > 0.0);
    kelvin.ok_or_else(|| {
        "give a temperature above absolute zero, and one of the units K, C, °C".into()
    })
}

pub fn diffusivity(text: &str) -> Parsed {
    parse(
        text,
        &[
            ("m2/s", 1.0),
            ("cm2/s", 1e-4),
            ("um2/s", 1e-12),
            ("nm2/s", 1e-18),
        ],
    )
}

pub fn velocity(text: &str) -> Parsed {
    parse(
        text,
        &[
            ("m/s", 1.0),
            ("cm/s", 1e-2),
            ("mm/s", 1e-3),
            ("um/s", 1e-6),
            ("nm/s", 1e-9),
            ("Å/s", 1e-10),
        ],
    )
}

pub fn surface_energy(text: &str) -> Parsed {
    parse(
        text,
        &[
            ("J/m2", 1.0),
            ("mJ/m2", 1e-3),
            ("N/m", 1.0),
            ("mN/m", 1e-3),
            ("erg/cm2", 1e-3),
            ("dyn/cm", 1e-3),
        ],
    )
}

pub fn molar_volume(text: &str) -> Parsed {
    parse(
        text,
        &[
            ("m3/mol", 1.0),
            ("cm3/mol", 1e-6),
            ("mL/mol", 1e-6),
            ("L/mol", 1e-3),
        ],
    )
}

pub fn molar_energy(text: &str) -> Parsed {
    parse(
        text,
        &[
            ("J/mol", 1.0),
            ("kJ/mol", 1e3),
            ("kcal/mol", 4184.0),
            ("eV", 96_485.332),
        ],
    )
}

pub fn concentration(text: &str) -> Parsed {
    parse(
        text,
        &[
            ("mol/m3", 1.0),
            ("mol/L", 1e3),
            ("mmol/L", 1.0),
            ("umol/L", 1e-3),
            ("M", 1e3),
            ("mM", 1.0),
            ("uM", 1e-3),
            ("nM", 1e-6),
        ],
    )
}

pub fn rate(text: &str) -> Parsed {
    parse(
        text,
        &[("/s", 1.0), ("/min", 1.0 / 60.0), ("/h", 1.0 / 3600.0)],
    )
}

pub fn nucleation_rate(text: &str) -> Parsed {
    parse(text, &[("/m3/s", 1.0), ("/cm3/s", 1e6)])
}
