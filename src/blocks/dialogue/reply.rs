//! What a sentence comes to: a reply, or the reason why a reading has none.

use super::memory::{Change, Focus};
use crate::blocks::plan::{Task, moves_of};
use crate::blocks::world::Entity;
use crate::message::Message;
use crate::tree::Tree;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Done,
    Answered,
    Impossible,
    Ambiguous,
    NotUnderstood,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Answer {
    Truth(bool),
    Count(usize),
    Length(f64),
    Names(Vec<String>),
}

/// What only the caller can do.
#[derive(Clone, Debug, PartialEq)]
pub enum Errand {
    Save(String),
    Quit,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reply {
    pub status: Status,
    pub text: Message,
    pub answer: Option<Answer>,
    /// The goal trees, which were carried out if the status is `Done`, and are only shown otherwise.
    pub plan: Vec<Task>,
    /// The things that the reply points at.
    pub things: Vec<Entity>,
    /// The reading that was taken.
    pub tree: Option<Tree>,
    pub errand: Option<Errand>,
}

impl Reply {
    pub fn new(status: Status, text: Message) -> Self {
        Reply { status, text, answer: None, plan: Vec::new(), things: Vec::new(), tree: None, errand: None }
    }

    /// The goal trees that were carried out.
    pub fn performed(&self) -> &[Task] {
        if self.status == Status::Done { &self.plan } else { &[] }
    }
}

/// The effect that one reading would have. Nothing changes until a reading is chosen.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub reply: Reply,
    pub change: Change,
    /// What is being talked about afterwards, if that changes.
    pub focus: Option<Focus>,
    /// How many "the"s had to be settled by the phrase around them.
    pub strain: usize,
}

impl Outcome {
    pub fn new(status: Status, text: Message) -> Self {
        Outcome { reply: Reply::new(status, text), change: Change::Nothing, focus: None, strain: 0 }
    }

    pub fn answer(answer: Answer, text: Message) -> Self {
        let mut outcome = Outcome::new(Status::Answered, text);
        outcome.reply.answer = Some(answer);
        outcome
    }

    pub fn changing(change: Change, text: Message) -> Self {
        Outcome { change, ..Outcome::new(Status::Done, text) }
    }

    pub fn about(mut self, things: Vec<Entity>) -> Self {
        self.reply.things = things;
        self
    }

    pub fn is_same_as(&self, other: &Outcome) -> bool {
        let effect = |Outcome { reply, change, .. }: &Outcome| {
            (reply.status, reply.answer.clone(), moves_of(&reply.plan), change.clone())
        };
        effect(self) == effect(other)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// The description fits several things, or a pronoun has nothing to stand for.
    Unclear {
        phrase: Tree,
        candidates: Vec<Entity>,
    },
    Impossible(Message),
    /// The sentence takes for granted an action that never took place.
    NeverHappened(Message),
    NoReferent(Message),
    Senseless(Message),
}

impl Failure {
    /// Whether the reading fits the scene, so that no dearer reading may be taken in its place.
    pub fn fits_scene(&self) -> bool {
        !matches!(self, Failure::NoReferent(_) | Failure::Senseless(_))
    }

    pub fn senseless() -> Self {
        Failure::Senseless(Message::new(
            "その言い方は積み木の世界では解釈できません。",
            "I can't make sense of that here.",
        ))
    }
}

pub type Result<T> = std::result::Result<T, Failure>;
