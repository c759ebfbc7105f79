//! Numbers as a report shows them.

/// To so many significant digits, with an exponent if it is very large or small.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size @ 1e-3..1e5 => format!(
            "{value:.*}",
            (digits as f64 - 1.0 - size.log10().floor()).max(0.0) as usize
        ),
        _ => format!("{value:.*e}", digits - 1),
    }
}
