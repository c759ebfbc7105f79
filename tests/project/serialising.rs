//! The `serde` feature: what is written reads back, and nothing gets past a constructor.

use std::fmt::Debug;

use polynuclear::sweep::Estimate;
use polynuclear::{
    Boundary, Crystal, Grid, Nucleation, Outcome, Rates, Seeds, Stepping, StopReason,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Also through a format that does not describe itself.
#[track_caller]
fn assert_stored_as<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T, json: &str) {
    assert_eq!(serde_json::to_string(value).unwrap(), json);
    assert_eq!(&serde_json::from_str::<T>(json).unwrap(), value);
    #[cfg(feature = "io")]
    {
        let bytes = postcard::to_stdvec(value).unwrap();
        assert_eq!(&postcard::from_bytes::<T>(&bytes).unwrap(), value);
    }
}

#[track_caller]
fn assert_unreadable<T: DeserializeOwned + Debug>(json: &str, cause: &str) {
    let message = serde_json::from_str::<T>(json).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn each_type_keeps_its_stored_form() {
    let rates = Rates {
        diffusion: 0.2,
        growth: 1e-7,
    };
    assert_stored_as(&rates, r#"{"diffusion":0.2,"growth":1e-7}"#);

    let film = Grid::new([8, 9])
        .unwrap()
        .with_boundaries([Boundary::Wall, Boundary::Periodic]);
    let seeds = Seeds::at(film, [[1, 2], [5, 6]]).unwrap();
    assert_stored_as(
        &seeds.with_sides([3, 1]).unwrap(),
        r#"{"shape":[8,9],"boundaries":["wall","periodic"],"sites":[[1,2],[5,6]],"sides":[3,1]}"#,
    );

    let outcome = Outcome::new(StopReason::SoluteUsedUp, 512);
    assert_stored_as(&outcome, r#"{"reason":"solute_used_up","steps":512}"#);

    let json = r#"{"value":4.0,"low":3.5,"high":4.5}"#;
    let estimate: Estimate = serde_json::from_str(json).unwrap();
    assert_eq!(
        [estimate.value, estimate.low, estimate.high],
        [4.0, 3.5, 4.5]
    );
    assert_stored_as(&estimate, json);

    let mut crystal = Crystal::new(9.5);
    (crystal.seed, crystal.crystal_sites) = (vec![3, 4], 9);
    (crystal.collided, crystal.birth_step) = (true, 7);
    assert_stored_as(
        &crystal,
        r#"{"seed":[3,4],"size":9.5,"crystal_sites":9,"collided":true,"birth_step":7,"dissolution_step":null}"#,
    );

    assert_stored_as(&Stepping::exact(), r#"{"accuracy":null}"#);
    assert_stored_as(&Stepping::leap(), r#"{"accuracy":0.2}"#);
    let law = Nucleation::new(0.001, 2.0, 7).unwrap();
    assert_stored_as(
        &law.with_reference(0.5).unwrap(),
        r#"{"rate":0.001,"order":2.0,"rng_seed":7,"reference":0.5}"#,
    );
}

#[test]
fn what_a_constructor_does_not_ask_for_may_be_left_out() {
    let seeds: Seeds<3> = serde_json::from_str(r#"{"shape":[4,5,6],"sites":[[1,2,3]]}"#).unwrap();
    assert_eq!(seeds, Seeds::at([4, 5, 6], [[1, 2, 3]]).unwrap());
    let crystal: Crystal = serde_json::from_str(r#"{"size":2}"#).unwrap();
    assert_eq!(crystal, Crystal::new(2.0));
}

#[test]
fn reading_refuses_what_a_constructor_would() {
    for (fields, cause) in [
        (r#""shape":[2,9],"sites":[]"#, "from 3 to 2^24"),
        (r#""shape":[9,9,9],"sites":[]"#, "one entry per axis"),
        (r#""shape":[9,9],"sites":[[1,1],[1]]"#, "site of seed 1"),
        (r#""shape":[9,9],"sites":[[9,0]]"#, "must lie inside"),
        (r#""shape":[9,9],"sites":[[1,1],[1,1]]"#, "overlap"),
        (r#""shape":[9,9],"sites":[[1,1]],"sides":[2]"#, "odd"),
        (
            r#""shape":[9,9],"sites":[[1,1]],"sides":[]"#,
            "one side per seed",
        ),
        (
            r#""shape":[9,9],"sites":[[0,4]],"sides":[3],"boundaries":["wall","wall"]"#,
            "cross no wall",
        ),
        (
            r#""shape":[9,9],"sites":[],"boundary":["wall","wall"]"#,
            "unknown field `boundary`",
        ),
    ] {
        assert_unreadable::<Seeds<2>>(&format!("{{{fields}}}"), cause);
    }
    assert_unreadable::<Rates>(r#"{"diffusion":-0.2,"growth":1}"#, "D is -0.2");
    assert_unreadable::<Rates>(r#"{"diffusion":0.2,"growth":-1}"#, "c is -1");
    assert_unreadable::<Stepping>(r#"{"accuracy":2}"#, "accuracy is 2");
    assert_unreadable::<Nucleation>(r#"{"rate":1,"order":-1,"rng_seed":1}"#, "n is -1");
    assert_unreadable::<Nucleation>(
        r#"{"rate":1,"order":1,"rng_seed":1,"reference":0}"#,
        "reference concentration",
    );
    assert_unreadable::<Estimate>(r#"{"value":5,"low":1,"high":2}"#, "from 1 to 2");
    assert_unreadable::<Crystal>(r#"{"collided":true}"#, "missing field `size`");
}

/// JSON cannot even hold one.
#[cfg(feature = "io")]
#[test]
fn a_number_that_is_not_finite_is_refused_in_a_binary_format() {
    fn reads<T: DeserializeOwned>(value: impl Serialize) -> bool {
        postcard::from_bytes::<T>(&postcard::to_stdvec(&value).unwrap()).is_ok()
    }
    for (number, is_valid) in [(2.0, true), (f64::NAN, false), (f64::INFINITY, false)] {
        assert_eq!(reads::<Rates>([0.2, number]), is_valid);
        assert_eq!(reads::<Crystal>(Crystal::new(number)), is_valid);
        assert_eq!(reads::<Estimate>([1.0, 0.5, number]), is_valid);
    }
}

#[test]
fn grids_kinetics_and_distributions_pass_their_constructors() {
    use polynuclear::kinetics::Kinetics;
    use polynuclear::statistics::SizeDistribution;
    let film = Grid::new([8, 9])
        .unwrap()
        .with_boundaries([Boundary::Wall, Boundary::Periodic]);
    assert_stored_as(&film, r#"{"shape":[8,9],"boundaries":["wall","periodic"]}"#);
    assert_stored_as(&Boundary::Wall, r#""wall""#);
    assert_unreadable::<Grid<2>>(r#"{"shape":[8,2]}"#, "from 3");
    assert_unreadable::<Grid<3>>(r#"{"shape":[8,9]}"#, "one entry per axis");

    assert_stored_as(
        &Kinetics::default(),
        r#"{"factors":[0.005,1.0,1.0,1.0,1.0,1.0]}"#,
    );
    assert_unreadable::<Kinetics>(r#"{"factors":[0.1,1.5]}"#, "from 0 to 1");

    assert_stored_as(
        &SizeDistribution::new([2.0, 1.0]).unwrap(),
        r#"{"sizes":[2.0,1.0],"left_out":0}"#,
    );
    let read: SizeDistribution = serde_json::from_str(r#"{"sizes":[2.0],"left_out":3}"#).unwrap();
    assert_eq!(read.left_out(), 3);
    assert_unreadable::<SizeDistribution>(r#"{"sizes":[]}"#, "no sizes");
}

#[test]
fn sweep_results_read_back_whole_and_none_that_no_sweep_gives() {
    use polynuclear::sweep::{Sweep, SweepPoint, SweepResults};
    let model = |rates, rng_seed| {
        polynuclear::VoronoiMeanField::new(&Seeds::random([9, 9], 2, rng_seed)?, rates)
    };
    let rates = |growth| Rates {
        diffusion: 1.0,
        growth,
    };
    // A growth rate of 0 fails.
    let results = Sweep::new([rates(0.5), rates(0.0)], model)
        .replicates(2)
        .run()
        .unwrap();
    assert_eq!(results.failures().count(), 2);
    let json = serde_json::to_string(&results).unwrap();
    assert_stored_as(&results, &json);
    assert_eq!(
        serde_json::from_str::<SweepResults>(&json)
            .unwrap()
            .to_string(),
        results.to_string()
    );
    assert_stored_as(
        &results.points()[0],
        &serde_json::to_string(&results.points()[0]).unwrap(),
    );

    let changed = |old, new| json.replacen(old, new, 1);
    assert_unreadable::<SweepResults>(
        &changed(r#""replicate":1"#, r#""replicate":0"#),
        "each once",
    );
    assert_unreadable::<SweepResults>(&changed("[1.0,0.5]", "[1.0,-0.5]"), "growth rate");
    assert_unreadable::<SweepResults>(&changed("[1.0,0.5]", "[1.0]"), "parameters");
    assert_unreadable::<SweepResults>(&changed(r#""point":1"#, r#""point":7"#), "failed run");
    assert_unreadable::<SweepResults<[f64; 3]>>(&json, "list of names");
    assert_unreadable::<SweepResults>(
        r#"{"names":["diffusion","growth"],"points":[]}"#,
        "list of rates",
    );
    assert_unreadable::<SweepPoint>(r#"{"parameters":[1.0,0.5],"runs":[]}"#, "replicates");

    let named = Sweep::over(["c"], [[0.5]], |[growth], rng_seed| {
        model(rates(growth), rng_seed)
    });
    let named = named.replicates(1).run().unwrap();
    let json = serde_json::to_string(&named).unwrap();
    assert_stored_as(&named, &json);
    assert_unreadable::<SweepResults>(&json, "list of names");
}
