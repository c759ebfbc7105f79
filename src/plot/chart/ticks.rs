//! Round numbers along an axis.

use super::axis::Scale;
use super::svg::Text;

pub(super) const FEWEST_INTERVALS: usize = 3;

/// A mark on an axis. Minor ones have no label.
pub(super) struct Tick {
    pub value: f64,
    pub label: Option<Text>,
}

/// Ticks with at most `intervals` between the labelled ones, give or take one.
pub(super) fn ticks(scale: Scale, intervals: usize) -> Vec<Tick> {
    /// A factor of 6 always holds two of 1, 2, 5, 10. Below that a log axis is nearly linear.
    const FEWEST_DECADES: f64 = 0.8;
    let decades = scale.high.log10() - scale.low.log10();
    if scale.log && decades > FEWEST_DECADES {
        logarithmic(scale, decades, intervals)
    } else {
        linear(scale, intervals)
    }
}

/// The widest label, in pixels.
pub(super) fn widest(ticks: &[Tick]) -> f64 {
    ticks
        .iter()
        .flat_map(|tick| &tick.label)
        .map(Text::width)
        .fold(0.0, f64::max)
}

fn linear(scale: Scale, intervals: usize) -> Vec<Tick> {
    let least = (scale.high - scale.low) / intervals as f64;
    let decade = least.log10().floor() as i32;
    let (digit, place) = [(1.0, decade), (2.0, decade), (5.0, decade)]
        .into_iter()
        .find(|&(digit, place)| digit * power_of_ten(place) >= least)
        .unwrap_or((1.0, decade + 1));
    let step = digit * power_of_ten(place);
    let magnitude = scale.high.max(-scale.low).log10().floor() as i32;
    let exponent = if (-3..6).contains(&magnitude) {
        0
    } else {
        magnitude
    };

    let tick = |multiple: i64| {
        let mantissa = multiple as f64 * digit * power_of_ten(place - exponent);
        let digits = format!("{mantissa:.*}", (exponent - place).max(0) as usize);
        let label = match (multiple, exponent) {
            (0, _) => Text::number("0", None),
            (_, 0) => Text::number(&digits, None),
            _ => Text::number(&format!("{digits}×10"), Some(exponent)),
        };
        Tick {
            value: multiple as f64 * step,
            label: Some(label),
        }
    };
    let multiples = (scale.low / step).floor() as i64..=(scale.high / step).ceil() as i64;
    multiples
        .map(tick)
        .filter(|tick| scale.shows(tick.value))
        .collect()
}

fn logarithmic(scale: Scale, decades: f64, intervals: usize) -> Vec<Tick> {
    // By eye: what fits on an axis of the usual size.
    const WRITTEN_IN_FULL: [f64; 2] = [1e-4, 1e5];
    const DECADES_WITH_2_AND_5: f64 = 2.2;
    const MOST_BARE_DECADES: i32 = 5;
    let stride = (decades / (intervals + 1) as f64).ceil() as i32;
    let in_full = scale.low > WRITTEN_IN_FULL[0] && scale.high < WRITTEN_IN_FULL[1];
    let digits = if stride == 1 { 1..=9 } else { 1..=1 };

    let tick = |(place, digit): (i32, u8)| {
        let value = f64::from(digit) * power_of_ten(place);
        let labelled = place % stride == 0
            && (digit == 1 || (decades < DECADES_WITH_2_AND_5 && matches!(digit, 2 | 5)));
        let label = labelled.then(|| match digit {
            _ if in_full => Text::number(&format!("{value:.*}", (-place).max(0) as usize), None),
            1 => Text::number("10", Some(place)),
            _ => Text::number(&format!("{digit}×10"), Some(place)),
        });
        Tick { value, label }
    };
    (scale.low.log10().floor() as i32..=scale.high.log10().ceil() as i32)
        .flat_map(|place| digits.clone().map(move |digit| (place, digit)))
        .map(tick)
        .filter(|tick| {
            scale.shows(tick.value) && (tick.label.is_some() || stride <= MOST_BARE_DECADES)
        })
        .collect()
}

fn power_of_ten(exponent: i32) -> f64 {
    10.0_f64.powf(exponent.into())
}
