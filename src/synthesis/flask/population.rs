//! All the crystals, as panels that may overlap, and how those are kept few and smooth.

use std::array::from_fn;

use super::lanes::LANES;
use super::panel::Panel;
use super::tolerances::{FEWEST, NEGLIGIBLE, Tolerances};
use crate::support::sorting::order;
use crate::synthesis::recipe::Class;

pub(super) fn count_of(panels: &[Panel]) -> f64 {
    panels.iter().fold(0.0, |sum, panel| sum + panel.count())
}

pub(super) fn volume_of(panels: &[Panel]) -> f64 {
    panels.iter().fold(0.0, |sum, panel| sum + panel.volume())
}

/// The least and the largest radius.
pub(super) fn range_of(panels: &[Panel]) -> [f64; 2] {
    let ranges = panels.iter().map(Panel::range);
    ranges.fold([f64::INFINITY, 0.0], |[least, most], [low, high]| {
        [least.min(low), most.max(high)]
    })
}

/// By number. It is NaN without crystals.
pub(super) fn mean_radius_of(panels: &[Panel]) -> f64 {
    let sum = panels
        .iter()
        .fold(0.0, |sum, panel| sum + panel.sum_of(|radius| radius));
    sum / count_of(panels)
}

/// The standard deviation of the radii over their mean. It is NaN without crystals.
pub(super) fn spread_of(panels: &[Panel]) -> f64 {
    let mean = mean_radius_of(panels);
    let squares = panels.iter().fold(0.0, |sum, panel| {
        sum + panel.sum_of(|radius| (radius / mean - 1.0).powi(2))
    });
    (squares / count_of(panels)).sqrt()
}

/// The crystals whose radius is at least `least`.
pub(super) fn from_radius(panels: &[Panel], least: f64) -> Vec<Panel> {
    /// What is left of a panel after so many halvings is cut as if it were eight crystals.
    const HALVINGS: u32 = 24;
    let (mut kept, mut open) = (
        Vec::new(),
        Vec::from_iter(panels.iter().map(|&panel| (panel, HALVINGS))),
    );
    while let Some((mut panel, halvings)) = open.pop() {
        let [low, high] = panel.range();
        if low < least && least < high && halvings > 0 && !panel.is_discrete && panel.count() > 0.0
        {
            open.extend(panel.halves().map(|half| (half, halvings - 1)));
            continue;
        }
        panel.counts = from_fn(|lane| {
            if panel.radii[lane] < least {
                0.0
            } else {
                panel.counts[lane]
            }
        });
        kept.extend((panel.count() > 0.0).then_some(panel));
    }
    kept
}

/// `count` seeds per m³.
pub(super) fn seeds(classes: &[Class], count: f64) -> Vec<Panel> {
    let (points, spread): (Vec<&Class>, Vec<&Class>) =
        classes.iter().partition(|class| class.reach == 0.0);
    let discrete = points.chunks(LANES).map(|points| Panel {
        radii: from_fn(|lane| points.get(lane).unwrap_or(&points[0]).centre),
        counts: from_fn(|lane| points.get(lane).map_or(0.0, |class| class.share * count)),
        is_discrete: true,
    });
    let smooth = spread
        .iter()
        .map(|class| Panel::trapezium(class.centre, class.reach, 0.0, class.share * count));
    discrete.chain(smooth).collect()
}

/// For each panel of a tidy list, the crystals in it and after it. Ripening can leave just those, so errors are measured against them.
pub(super) fn counts_from(panels: &[Panel]) -> Vec<f64> {
    let mut counts = vec![0.0; panels.len()];
    let mut above = 0.0;
    for (count, panel) in counts.iter_mut().zip(panels).rev() {
        above += panel.count();
        *count = above;
    }
    counts
}

/// A factor on the tolerance, since a few stray crystals weigh the more in a spread the smaller that is. It is 1 from a spread of 0.1 on.
pub(super) fn narrowness(panels: &[Panel]) -> f64 {
    let sum: f64 = panels
        .iter()
        .map(|panel| panel.sum_of(|radius| radius))
        .sum();
    let squares: f64 = panels
        .iter()
        .map(|panel| panel.sum_of(|radius| radius * radius))
        .sum();
    let squared_spread = squares / sum * (count_of(panels) / sum) - 1.0;
    if squared_spread > 1e-4 {
        (100.0 * squared_spread).min(1.0)
    } else {
        0.01
    }
}

/// Drops what is negligible, merges if there are too many, and sorts by radius.
pub(super) fn tidy(panels: &mut Vec<Panel>, tolerances: &Tolerances) {
    let (count, volume) = (count_of(panels), volume_of(panels));
    panels.retain(|panel| {
        panel.count() > FEWEST.powi(3)
            && (panel.count() > NEGLIGIBLE * count || panel.volume() > NEGLIGIBLE * volume)
    });
    sort(panels);
    while panels.len() > tolerances.most_panels && merge_some(panels) {}
}

fn sort(panels: &mut Vec<Panel>) {
    let keys: Vec<f64> = panels
        .iter()
        .map(|panel| panel.sum_of(|radius| radius) / panel.count())
        .collect();
    *panels = order(keys.len(), &|a, b| keys[a].total_cmp(&keys[b]))
        .into_iter()
        .map(|index| panels[index])
        .collect();
}

/// Merges the tenth of the neighbouring pairs that are narrowest and least in number, and says whether it could merge any.
fn merge_some(panels: &mut Vec<Panel>) -> bool {
    // Midway between the measure of errors now, and that after any ripening.
    let count = count_of(panels);
    let above = counts_from(panels)
        .into_iter()
        .map(|above| (above * count).sqrt());
    // Ripening magnifies what lies next to the largest radius.
    let top = range_of(panels)[1].next_up();
    let cost = |(pair, above): (&[Panel], f64)| {
        let [[first, second], [third, fourth]] = [pair[0].range(), pair[1].range()];
        let (low, high) = (first.min(third), second.max(fourth));
        (pair[0].count() + pair[1].count()) / above * (high - low) / high.min(top - low)
    };
    let costs: Vec<f64> = panels.windows(2).zip(above).map(cost).collect();
    let (before, mut is_taken) = (panels.len(), vec![false; panels.len()]);
    for index in order(costs.len(), &|a, b| costs[a].total_cmp(&costs[b]))
        .into_iter()
        .take(before / 10 + 1)
    {
        if is_taken[index] || is_taken[index + 1] {
            continue;
        }
        if let Some(merged) = Panel::like(&panels[index..=index + 1]) {
            (panels[index], panels[index + 1].counts) = (merged, [0.0; LANES]);
            is_taken[index..=index + 1].fill(true);
        }
    }
    panels.retain(|panel| panel.count() > 0.0);
    panels.len() < before
}
