//! Whatever is said, the scene stays one that can stand.

use super::dialogue::Status;
use super::session::Session;
use super::world::{World, scene};
use crate::message::Language;
use proptest::prelude::*;
use proptest::sample::select;
use std::path::Path;

pub struct Talk {
    pub session: Session,
}

impl Talk {
    pub fn in_scene(name: &str) -> Talk {
        Talk { session: Session::new(scene::open(Path::new(name)).unwrap(), Language::English).unwrap() }
    }

    pub fn world(&self) -> &World {
        self.session.dialogue().world()
    }
}

const PHRASES: [&str; 16] = [
    "B1",
    "B2",
    "B3",
    "B4",
    "B5",
    "B6",
    "B7",
    "B10",
    "the box",
    "the table",
    "it",
    "them",
    "a block",
    "every pyramid",
    "both green cubes",
    "the tallest thing on the table",
];
const FRAMES: [&str; 14] = [
    "put X on Y",
    "put X on Y",
    "put X on Y and Y on a cube",
    "put X in the box",
    "pick up X",
    "put down X",
    "clear off X",
    "stack up X and Y",
    "swap X and Y",
    "put X behind Y",
    "put X back",
    "if X is on Y, pick it up",
    "undo",
    "redo",
];

fn sentence() -> impl Strategy<Value = String> {
    (select(&FRAMES[..]), select(&PHRASES[..]), select(&PHRASES[..]))
        .prop_map(|(frame, x, y)| frame.replace('X', x).replace('Y', y))
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(12))]

    #[test]
    fn random_commands_pass_through_no_illegal_state(sentences in prop::collection::vec(sentence(), 40)) {
        let mut talk = Talk::in_scene("winograd");
        for sentence in &sentences {
            let mut world = talk.world().clone();
            let reply = talk.session.respond(sentence);
            prop_assert!(reply.status == Status::Done || world == *talk.world(), "{sentence}");
            for (_, purpose) in reply.performed().iter().flat_map(|task| task.outline()) {
                let Some(step) = purpose.action(&world) else { continue };
                prop_assert!(world.is_clear(step.object), "{sentence}");
                world.set_place(step.object, step.to);
                prop_assert_eq!(world.check(), Ok(()), "{}", sentence);
            }
            prop_assert_eq!(&world, talk.world(), "{}", sentence);
        }
    }
}

#[test]
fn the_examples_on_the_screen_work() {
    for name in ["default", "winograd"] {
        let mut talk = Talk::in_scene(name);
        for example in talk.session.dialogue().wording().examples() {
            let status = talk.session.respond(&example).status;
            assert!(matches!(status, Status::Done | Status::Answered), "{name}: {example}");
        }
    }
}

#[test]
fn completion_offers_what_the_grammar_takes_next() {
    let session = Talk::in_scene("winograd").session;
    let (start, offers) = session.completions("pick up the red pyr");
    assert_eq!((start, offers[0].as_str()), (16, "pyramid"));
    assert!(session.completions("pick up B1").1.contains(&"B10".to_owned()));
    assert!(!session.completions("pick up the wh").1.contains(&"why".to_owned()));
    assert!(session.completions("箱を持ち").1.contains(&"持ち上げる".to_owned()));
}
