//! Rows that sum up others are told by their label or their place in the index, and never by their numbers.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{sizes, table};
use crate::common::assert_says;

#[test]
fn a_summary_is_refused_by_its_line() {
    for (text, line) in [
        // The index breaks off, whatever the number.
        ("Grain,Area\n1,10\n2,20\n3,60\nAVG,30\nSTDEV,26.5\n", 5),
        ("Grain,Area\n1,10\n2,20\n3,60\n,90\n", 5),
        ("Grain,Area,\n1,10,\n2,20,\n3,60,\n,30,average\n", 5),
        ("Area,Grain\n10,7\n20,8\n60,9\n17,\n", 5),
        ("Grain,Area\n2,10\n5,20\n9,60\n中央値,21\n", 5),
        ("Grain,Area\ng1,10\ng2,20\ng3,60\nMediane,21\n", 5),
        // A label names a statistic.
        (
            " ,Label,Area\n1,a.tif,10\n2,a.tif,20\n3,a.tif,50\n4,Mittel,26.667\n5,SD,20.817\n",
            5,
        ),
        ("Label,Area\na,10\nb,20\nc,60\nécart,26.5\n", 5),
        ("Label,Area\na,10\nb,20\nc,60\nsuurin,60\n", 5),
        ("Label,Area\nalpha,10\nbeta,20\ngamma,60\nSumme,90\n", 5),
        ("Label,Area\nalpha,10\nbeta,20\ngamma,50\nmoyenne,26.7\n", 5),
        ("Label,Area\na,10\nb,60\nc,20\nMedian,20\n", 5),
        ("Label,Area\na,10\nb,60\nc,20\nAnzahl,3\nMittel,30\n", 5),
        (
            "Phase,Area\nmica,10\npore,60\nmica,25\npore,20\nmediana,22.5\n",
            6,
        ),
        ("Label,Area\na,10\nb,60\nc,20\nDv (50),1\n", 5),
        ("Label,Area\na1,10\nb1,60\n\"D[4,3] µm\",1\n", 4),
        ("Label,Area\nalpha,10\nbeta,60\nn,7\n", 4),
        ("Label,Area\nalpha,10\nbeta,60\nStd. Dev.,7\n", 4),
        ("Label,Area\nalpha,10\nbeta,60\nMean area (µm²),7\n", 4),
        ("Label,Area\nMAX_a.tif,10\nMAX_b.tif,60\nMax,7\n", 4),
        ("Phase,Area\nmica,10\nmica Total,7\npore,60\n", 3),
        // The index breaks, under a word that no list has.
        ("Grain,Area\n1,10\n2,20\n3,60\nJumla,7\n", 5),
        ("Grain,Area\n1,10\n2,20\n3,60\nTop 5,7\n", 5),
        ("Grain,Area\n1,10\n2,20\n3,60\nJumla,7\n1,5\n2,6\n", 5),
        ("Grain,Area\ng1,10\ng2,20\nJumla,7\ng3,60\n", 4),
        // A subtotal.
        ("Grain,Area\n1,10\n2,20\nsum,30\n3,5\n4,7\n", 4),
    ] {
        assert_says(sizes(text), &format!("line {line}"));
        assert_says(sizes(text), "summary");
        assert!(table(text).no_summary().sizes("Area").is_ok());
        assert!(table(text).lines(..line).sizes("Area").is_ok());
    }
}

#[test]
fn a_summary_on_top_is_refused_too() {
    for top in ["Mean", "D50", "Jumla", ""] {
        let text = format!("Grain,Area\n{top},7\n1,10\n2,20\n3,60\n");
        assert_says(sizes(&text), "line 2, column 1");
        let rest = table(&text).omit_lines(2..=2).sizes("Area");
        assert_eq!(rest.unwrap().mean(), 30.0);
    }
}

#[test]
fn the_lines_that_were_read_are_told() {
    let text =
        "Title\nPhase,Area,Note\na,1,\na,2,\"two\nlines\"\nb,3,\n\na,NA,\na,5,\na,6,\na,7,\n";
    let chosen = table(text)
        .keep("Phase", "a")
        .skip_missing()
        .omit_lines(10..=10);
    assert_eq!(chosen.sizes("Area").unwrap().sizes(), [1.0, 2.0, 5.0, 7.0]);
    assert_eq!(chosen.lines_read(), [3..=5, 9..=9, 11..=11]);
}

#[test]
fn rows_that_are_passed_over_do_not_hide_a_summary() {
    let text = "Grain,Area\n1,10\n2,NA\n3,20\n4,60\nStatistics,\n,17\n";
    assert_says(table(text).skip_missing().sizes("Area"), "line 7");
    let text = "Phase,Grain,Area\na,1,10\nb,2,20\nb,3,60\nall,,90\n";
    assert_eq!(
        table(text).keep("Phase", "b").sizes("Area").unwrap().mean(),
        40.0
    );
}

#[test]
fn data_are_read_whatever_their_numbers_and_remarks() {
    for text in [
        "Observer,Area\nAnna,10\nMax,25\nMin,70\n",
        "Observer,Area\nAnna,10\nBen,25\nCem,70\nDora,25\n",
        "Phase,Area\nmica,10\npore,20\nmica,60\npore,30\n",
        "Label,Area\na,1\nb,2\nc,3\n",
        "Area\n1\n2\n3\n4\n10\n",
        "Grain,Area,Note\n1,10,\n2,20,\n3,60,cracked\n",
        "Grain,Area\n1,10\n2,20\n3,60\n3a,31\n",
        "Grain,Area\n1,10\n2,20\n3,60\n,17\n5,40\n",
        "Other,Area\n10,4\n20,5\n60,6\n,8\n",
        "Phase,Area\ngarnet,10\ngarnet,20\nquartz,30\nquartz,7\n",
        "Phase,Area\ngarnet,5\ngarnet,5\nquartz,5\n",
        "Area\n10\n20\n60\n\n31\n",
        "Label,Area\na,0\nb,2\nc,0\nempty,0\n",
        "Area\n10\n11\n12\n14\n47\n",
        "Well,Area\nD9,10\nD10,20\nD11,60\n",
        "Label,Area\nl,10\nm,20\nn,60\n",
        "Age,Area\nfresh,10\n5 min,20\n",
        "Grain,Area,Note\n1,10,\n2,20,count again\n3,60,above average\n",
        "Grain,Area\n,10\n2,20\n3,60\n4,5\n5,6\n",
        "Sample,Area\n1,10\n,11\n2,20\n,21\n3,60\n,61\n",
    ] {
        let rows = text.lines().filter(|line| !line.is_empty()).count() - 1;
        assert_eq!(
            sizes(text).map(|sizes| sizes.len()).ok(),
            Some(rows),
            "{text}"
        );
    }
}

#[test]
fn random_tables_of_grains_raise_no_alarm() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1 + crate::common::fresh_seeds());
    let mut alarms = 0;
    for _ in 0..2000 {
        let mut text = String::from("Grain,Phase,Area,Note\n");
        for grain in 1..rng.random_range(20..100) {
            let phase = ["garnet", "quartz", "mica"][rng.random_range(0..3)];
            let note = if rng.random_bool(0.02) { "cracked" } else { "" };
            text += &format!("{grain},{phase},{},{note}\n", rng.random_range(10..2000));
        }
        alarms += usize::from(sizes(text).is_err());
    }
    assert_eq!(alarms, 0);
}
