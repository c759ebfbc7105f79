//! A module imports only from the layers below its own, and from the module that defines a name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The first table after `heading`, from the top layer down.
fn layers(heading: &str) -> Vec<Vec<&'static str>> {
    let page = include_str!("../../docs/internals/architecture.md");
    let lines = page.split_once(heading).unwrap().1.lines();
    let table = lines.skip_while(|line| !line.starts_with("| `"));
    let names = |row: &'static str| {
        let first_cell = row.split('|').nth(1).unwrap();
        first_cell.split('`').skip(1).step_by(2).collect()
    };
    table
        .take_while(|line| line.starts_with('|'))
        .map(names)
        .collect()
}

/// What `source` may not import, in a file that lies `depth` modules below the root, within `module`.
fn forbidden_imports(module: &str, depth: usize, source: &str) -> Vec<String> {
    let layers = layers("# Architecture");
    let layer_of = |name: &str| layers.iter().position(|layer| layer.contains(&name));
    let own = layer_of(module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
    let mut forbidden = Vec::new();
    for line in source.lines().filter(|line| !line.trim().starts_with("//")) {
        for path in line.split("crate::").skip(1) {
            let name = path
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
                .unwrap();
            if name != module && layer_of(name).is_none_or(|layer| layer <= own) {
                forbidden.push(format!("crate::{path}"));
            }
        }
        // An indented one may stand in an inner module, which is one deeper.
        let to_root = "super::".repeat(depth + usize::from(line.starts_with(' ')));
        if line.contains(&to_root) {
            forbidden.push(line.into());
        }
    }
    forbidden
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = |path: PathBuf| {
        if path.is_dir() {
            files_under(&path)
        } else {
            vec![path]
        }
    };
    paths.flat_map(files).collect()
}

#[test]
fn no_module_imports_from_above_or_through_the_root() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = files_under(&root);
    assert!(files.len() > 100);
    for path in files.iter().filter(|path| !path.ends_with("lib.rs")) {
        let relative = path.strip_prefix(&root).unwrap().with_extension("");
        let parts = relative.iter().map(|part| part.to_str().unwrap());
        let modules: Vec<&str> = parts.filter(|&part| part != "mod").collect();
        let source = std::fs::read_to_string(path).unwrap();
        let forbidden = forbidden_imports(modules[0], modules.len(), &source);
        assert!(forbidden.is_empty(), "{relative:?} imports {forbidden:?}");
    }
}

#[test]
fn each_kind_of_forbidden_import_is_noticed() {
    for (source, count) in [
        (
            "use crate::geometry::grid::Grid;\nuse crate::growth::Run;\nuse super::Run;",
            0,
        ),
        ("use crate::models::Cml;", 1),
        ("let grid = crate::Grid::new(shape);", 1),
        ("use crate::{Grid, error::Error};", 1),
        ("use super::super::Grid;", 1),
    ] {
        assert_eq!(
            forbidden_imports("growth", 2, source).len(),
            count,
            "{source}"
        );
    }
}

/// The paths that a `use` tree names, such as `a::b` and `a::c` for `a::{b, c}`.
fn paths_in(tree: &str) -> Vec<String> {
    let Some((start, rest)) = tree.split_once('{') else {
        return vec![tree.split(" as ").next().unwrap().trim().into()];
    };
    let mut depth = 0;
    let is_between = |c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    };
    let branches = rest.rsplit_once('}').unwrap().0.split(is_between);
    let paths = branches.flat_map(paths_in).filter(|path| !path.is_empty());
    paths
        .map(|path| format!("{}{path}", start.trim()))
        .collect()
}

/// For each module under `top`, tests aside, the modules with a file of their own that it imports from.
fn imports_under(top: &str) -> BTreeMap<String, BTreeSet<String>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |path: PathBuf| {
        let relative = path.strip_prefix(&root).unwrap().with_extension("");
        let parts = relative.iter().map(|part| part.to_str().unwrap());
        let module: Vec<&str> = parts.filter(|&part| part != "mod").collect();
        (module.join("::"), std::fs::read_to_string(&path).unwrap())
    };
    let mut sources: BTreeMap<_, _> = files_under(&root.join(top)).into_iter().map(read).collect();
    sources.retain(|module, _| !module.contains("tests"));
    let file_of = |module: &str, path: String| {
        let mut parts: Vec<&str> = module.split("::").collect();
        for part in path.split("::") {
            match part {
                "crate" => parts.clear(),
                "super" => drop(parts.pop()),
                _ => parts.push(part),
            }
        }
        let starts = (1..=parts.len()).rev().map(|end| parts[..end].join("::"));
        starts.into_iter().find(|start| sources.contains_key(start))
    };
    let imports_of = |(module, source): (&String, &String)| {
        // An import at the left margin is the file's own, and not that of an inner module.
        let statements = [
            "\nuse ",
            "\npub use ",
            "\npub(crate) use ",
            "\npub(super) use ",
        ]
        .map(|start| source.split(start).skip(1));
        let trees = statements.into_iter().flatten();
        let paths = trees.flat_map(|rest| paths_in(rest.split(';').next().unwrap()));
        let files = paths.filter_map(|path| file_of(module, path));
        (
            module.clone(),
            files.filter(|file| file != module).collect(),
        )
    };
    sources.iter().map(imports_of).collect()
}

/// The modules that lie on a circle of imports, or between two.
fn in_circles(mut imports: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    loop {
        let left = imports.clone();

        imports.retain(|module, sources| {
            sources.iter().any(|source| left.contains_key(source))
                && left.values().any(|sources| sources.contains(module))
        });
        if imports.len() == left.len() {
            return imports.into_keys().collect();
        }
    }
}

#[test]
fn each_part_of_the_engine_imports_only_from_those_below_it() {
    let imports = imports_under("engine");
    assert!(imports["engine::system::pass"].contains("engine::surface"));
    assert_parts_keep_their_layers(imports, "## The engine", 1);
}

#[test]
fn the_linear_algebra_and_round_crystals_keep_their_layers() {
    let imports = imports_under("algebra");
    assert!(imports["algebra::lattice::split"].contains("algebra::mesh"));
    assert_parts_keep_their_layers(imports, "## Linear algebra", 1);
    let imports = imports_under("models/round");
    assert!(imports["models::round::model::state"].contains("models::round::physics"));
    assert_parts_keep_their_layers(imports, "## Round crystals", 2);
}

/// The parts lie `depth` modules below the root.
fn assert_parts_keep_their_layers(
    imports: BTreeMap<String, BTreeSet<String>>,
    heading: &str,
    depth: usize,
) {
    let layers = layers(heading);
    let layer_of = |module: &str| {
        let part = module.split("::").nth(depth)?;
        let layer = layers.iter().position(|layer| layer.contains(&part));
        Some(layer.unwrap_or_else(|| panic!("`{part}` is in no layer")))
    };
    for (module, sources) in imports {
        for source in sources {
            assert!(
                layer_of(&module) <= layer_of(&source),
                "{module} imports {source}"
            );
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut imports = imports_under("");
    assert_eq!(in_circles(imports.clone()), [""; 0]);
    let slab = imports.get_mut("engine::field::slab").unwrap();
    slab.insert("engine::field::schedule".into());
    assert!(!in_circles(imports).is_empty());
}
