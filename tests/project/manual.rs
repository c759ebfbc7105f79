//! The manual's code runs, and its links lead somewhere.

use std::path::{Path, PathBuf};

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["docs", "docs/internals"].map(|folder| root.join(folder).read_dir().unwrap());
    let paths = (folders.into_iter().flatten())
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md"), root.join("CHANGELOG.md")]);
    let pages = paths.filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    pages
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

#[test]
fn every_page_with_code_is_among_the_doctests() {
    for (path, text) in pages() {
        let parts = path
            .strip_prefix(env!("CARGO_MANIFEST_DIR"))
            .unwrap()
            .iter();
        let parts = Vec::from_iter(parts.map(|part| part.to_str().unwrap()));
        let inclusion = format!("../{}\")]", parts.join("/"));
        let is_tested = include_str!("../../src/lib.rs").contains(&inclusion);
        assert_eq!(text.contains("```rust"), is_tested, "{path:?}");
    }
}

/// Only rustdoc hides a line that begins with `#`, and adds a missing `main`.
#[test]
fn every_block_of_code_is_a_whole_program_as_it_stands() {
    for (path, text) in pages() {
        for rest in text.split("```rust").skip(1) {
            let code = rest.split("```").next().unwrap();
            assert!(code.contains("\nfn main()"), "{path:?}: {code}");
            assert!(!code.contains("\n# "), "{path:?}: {code}");
        }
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
