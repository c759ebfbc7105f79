use ndarray::Array2;
use polynuclear::plot::{Animation, Picture};
use polynuclear::{GrowthModel, Run, Seeds, SquareCml};

use super::drawing::{Rgb, colours, upright};
use super::{FAST, refusal};

fn model() -> SquareCml {
    SquareCml::new(&Seeds::random([40, 30], 3, 1).unwrap(), FAST).unwrap()
}

fn draw(model: &SquareCml) -> polynuclear::Result<Picture> {
    Picture::crystals(model)?.zoom(1)
}

fn frames(gif: &[u8]) -> Vec<Array2<Rgb>> {
    let decode = |frame: gif::Frame| {
        let palette = frame.palette.unwrap();
        let size = [frame.width, frame.height].map(usize::from);
        upright(size, |pixel| {
            palette.as_chunks().0[usize::from(frame.buffer[pixel])]
        })
    };
    gif::Decoder::new(gif)
        .unwrap()
        .into_iter()
        .map(Result::unwrap)
        .map(decode)
        .collect()
}

#[test]
fn each_frame_shows_an_unwatched_run_at_its_step_from_start_to_end() {
    for limit in [2, 3, 12] {
        let mut animation = Animation::new(draw).frame_limit(limit);
        let outcome = Run::new()
            .observer(&mut animation)
            .run(&mut model())
            .unwrap();
        let (steps, frames) = (
            animation.frame_steps(),
            frames(&animation.to_gif().unwrap()),
        );
        assert!((limit / 2 + 1..=limit).contains(&frames.len()), "{steps:?}");
        assert_eq!(
            (steps.len(), steps[0], steps[steps.len() - 1]),
            (frames.len(), 0, outcome.steps)
        );

        let mut unwatched = model();
        for (step, frame) in steps.into_iter().zip(frames) {
            unwatched.advance(step - unwatched.steps());
            assert_eq!(frame, colours(&draw(&unwatched).unwrap()));
        }
    }
}

#[test]
fn frames_spaced_in_time_stay_even_when_they_are_thinned() {
    let mut animation = Animation::new(draw).every(256).frame_limit(6);
    Run::new()
        .step_limit(4096)
        .observer(&mut animation)
        .run(&mut model())
        .unwrap();
    assert_eq!(animation.frame_steps(), [0, 1024, 2048, 3072, 4096]);
}

#[test]
fn an_animation_that_cannot_be_made_says_why() {
    assert!(refusal(Animation::new(draw).to_gif()).contains("observed no run"));

    let mut too_short = Animation::new(draw).frame_limit(1);
    assert!(
        refusal(Run::new().observer(&mut too_short).run(&mut model()))
            .contains("the frame limit is 1")
    );

    let mut swelling =
        Animation::new(|model: &SquareCml| draw(model)?.zoom(1 + model.steps().min(1) as usize));
    assert!(
        refusal(Run::new().observer(&mut swelling).run(&mut model())).contains("the first frame's")
    );
}

#[test]
fn a_feed_between_two_runs_gets_its_frame() {
    let (mut model, mut animation) = (model(), Animation::new(draw).every(10_000));
    for (feed, limit) in [(0.0, 300), (0.0, 600), (0.1, 900)] {
        model.feed(feed).unwrap();
        let run = Run::new().step_limit(limit).observer(&mut animation);
        run.run(&mut model).unwrap();
    }
    assert_eq!(animation.frame_steps(), [0, 300, 600, 600, 900]);
}
