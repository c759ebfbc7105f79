//! How long a list may be, so that an endless iterator is an error and no hang.

use crate::support::error::{Error, Result};

/// As many as the largest table can hold, at two bytes a row. They take 1 GiB as sizes.
pub(crate) const MAX_VALUES: usize = 1 << 27;

/// All `items`, unless there are more than `limit`. `name` is their plural.
pub(crate) fn collect_at_most<T>(
    name: &str,
    items: impl IntoIterator<Item = T>,
    limit: usize,
) -> Result<Vec<T>> {
    let items = items.into_iter();
    // Most endless iterators say that they are, and need not be read at all.
    if items.size_hint().0 <= limit {
        let list: Vec<T> = items.take(limit + 1).collect();
        if list.len() <= limit {
            return Ok(list);
        }
    }
    Err(too_many(name, limit))
}

/// Reads no further than it takes to see that there are more than `most`, for a builder that checks later.
pub(crate) fn up_to<T>(items: impl IntoIterator<Item = T>, most: usize) -> Vec<T> {
    items.into_iter().take(most + 1).collect()
}

fn too_many(name: &str, limit: usize) -> Error {
    Error::parameter(
        format!("the number of {name}"),
        (limit + 1) as f64,
        format!("at most {limit} (counting stopped there)"),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_holds_whether_or_not_the_length_is_known() {
        let hidden = |count| (0..count).filter(|_| true);
        assert_eq!(collect_at_most("items", 0..3, 3).unwrap(), [0, 1, 2]);
        assert_eq!(collect_at_most("items", hidden(3), 3).unwrap(), [0, 1, 2]);
        assert!(collect_at_most("items", 0..4, 3).is_err());
        assert!(collect_at_most("items", hidden(u64::MAX), 3).is_err());
    }
}
