//! The manual's code runs, and its links lead somewhere.

use std::path::{Path, PathBuf};

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = root.join("docs").read_dir().unwrap();
    let paths = docs
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    let pages = paths.filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    pages
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

#[test]
fn every_page_with_code_is_among_the_doctests() {
    for (path, text) in pages() {
        let inclusion = format!("/{}\")]", path.file_name().unwrap().display());
        let is_tested = include_str!("../../src/lib.rs").contains(&inclusion);
        assert_eq!(text.contains("```rust"), is_tested, "{path:?}");
    }
}

/// The names by which links find the headings of a page.
fn anchors(text: &str) -> impl Iterator<Item = String> {
    let headings = text.lines().filter(|line| line.starts_with("##"));
    headings.map(|heading| {
        let words = heading.trim_start_matches('#').trim().replace(' ', "-");
        (words.to_lowercase()).replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    })
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for (path, text) in pages() {
        let links = text.split("](").skip(1);
        for link in links.filter(|link| !link.starts_with("http")) {
            let link = link.split(')').next().unwrap();
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.clone(),
                _ => path.with_file_name(file),
            };
            assert!(target.exists(), "{path:?}: {link}");
            if !anchor.is_empty() {
                let page = std::fs::read_to_string(target).unwrap();
                assert!(
                    anchors(&page).any(|name| name == anchor),
                    "{path:?}: {link}"
                );
            }
        }
    }
}
