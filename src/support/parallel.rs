//! The one way onto the threads of the caller's rayon pool.
//!
//! Rayon's own loops are compiled anew for each closure, at some ten kilobytes a time. These take their work
//! behind a pointer, so each is compiled once for a type of item.

/// The threads of the current pool.
pub(crate) fn threads() -> usize {
    rayon::current_num_threads()
}

/// Runs `job` on a thread of the pool, so that the many short loops in it need not wake one each.
pub(crate) fn in_pool(job: &mut (dyn FnMut() + Send)) {
    rayon::scope(|_| job());
}

#[inline(never)]
fn join(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}

/// Cuts `items` into runs of this `length`, and calls `task` with each and the index of its first item.
///
/// A single run stays on the caller's thread.
pub(crate) fn for_runs<T: Send>(
    items: &mut [T],
    length: usize,
    task: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    let is_shared = items.len() > length && threads() > 1;
    halve(items, 0, length, is_shared, task);
}

fn halve<T: Send>(
    items: &mut [T],
    first: usize,
    length: usize,
    is_shared: bool,
    task: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    match items.len().div_ceil(length) {
        0 => {}
        1 => task(first, items),
        runs => {
            let middle = runs / 2 * length;
            let (front, back) = items.split_at_mut(middle);
            let mut front = || halve(front, first, length, is_shared, task);
            let mut back = || halve(back, first + middle, length, is_shared, task);
            if is_shared {
                join(&mut front, &mut back);
            } else {
                front();
                back();
            }
        }
    }
}

/// The length of the runs that share out `count` items, if each run has to set itself up. It is at least `least`.
pub(crate) fn run_length(count: usize, least: usize) -> usize {
    /// A thread that ends early can then still help a slower one.
    const RUNS_PER_THREAD: usize = 8;
    match (count >= 2 * least).then(threads) {
        None | Some(1) => count.max(1),
        Some(threads) => count.div_ceil((RUNS_PER_THREAD * threads).min(count / least)),
    }
}

/// `value` of each index below `count`. A task takes `length` of them.
pub(crate) fn map<T: Send>(
    count: usize,
    length: usize,
    value: &(dyn Fn(usize) -> T + Sync),
) -> Vec<T> {
    let mut values: Vec<Option<T>> = (0..count).map(|_| None).collect();
    for_runs(&mut values, length, &|first, run| {
        for (index, place) in (first..).zip(run) {
            *place = Some(value(index));
        }
    });
    let filled = |value: Option<T>| value.expect("every run was visited");
    values.into_iter().map(filled).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_those_of_a_plain_loop_on_any_number_of_threads() {
        for (threads, count, length) in [(1, 10, 3), (3, 10, 3), (3, 0, 2), (2, 64, 1), (2, 5, 9)] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            let mut found = vec![(0, 0); count];
            pool.build().unwrap().install(|| {
                for_runs(&mut found, length, &|first, run| {
                    run.fill((first, run.len()))
                });
                assert_eq!(map(count, length, &|index| index), Vec::from_iter(0..count));
            });
            let first = |index| index / length * length;
            let plain = (0..count).map(|index| (first(index), length.min(count - first(index))));
            assert_eq!(found, Vec::from_iter(plain));
        }
    }
}
