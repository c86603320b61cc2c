//! The context in which one reading of a sentence is evaluated.

use super::memory::{Focus, Memory, Time};
use super::reply::Outcome;
use super::wording::{Wording, sentences};
use crate::blocks::world::{Entity, World};
use crate::message::{Language, Message};
use crate::tree::Tree;
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

/// How a description with no determiner is taken when it fits several things.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bare {
    /// As the one just spoken of. If there is none, ask.
    #[default]
    Definite,
    /// As the one just spoken of, or else any. Japanese has no articles, and its questions mean this.
    SalientOrAny,
    Any,
}

/// What the enclosing phrases have settled.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scope {
    /// The past state that is spoken of, if it is not the present.
    pub state: Option<usize>,
    pub time: Option<Time>,
    pub gap: Option<Entity>,
    /// What "it" stands for here.
    pub antecedent: Option<Entity>,
    /// What "it" stands for inside a description: "narrower than the thing that supports it".
    pub owner: Option<Entity>,
    pub bare: Bare,
    /// Inside a definite description, which may settle an inner one: "the pyramid on the cube".
    pub is_in_definite: bool,
    pub is_in_description: bool,
    /// Relations are asked to be possible, not true.
    pub is_modal: bool,
}

/// A description, by its address, and all that its meaning depends on.
type Occurrence = (*const Tree, Option<usize>, Option<Time>, Option<Entity>);

pub struct Reader<'a> {
    pub memory: &'a Memory,
    /// The present, which is ahead of the memory part-way through a request.
    pub world: &'a World,
    pub focus: &'a Focus,
    pub language: Language,
    /// The definite things of the sentence, outside its descriptions.
    pub mentioned: RefCell<Vec<Entity>>,
    /// Those inside its descriptions.
    pub alluded: RefCell<Vec<Entity>>,
    pub assumptions: RefCell<Vec<Message>>,
    pub strain: Cell<usize>,
    pub time_named: Cell<Option<Time>>,
    /// Keeps nested descriptions from taking exponential time.
    pub known: RefCell<FxHashMap<Occurrence, Vec<Entity>>>,
}

impl<'a> Reader<'a> {
    pub fn new(memory: &'a Memory, world: &'a World, focus: &'a Focus, language: Language) -> Self {
        Reader {
            memory,
            world,
            focus,
            language,
            mentioned: RefCell::default(),
            alluded: RefCell::default(),
            assumptions: RefCell::default(),
            strain: Cell::default(),
            time_named: Cell::default(),
            known: RefCell::default(),
        }
    }

    pub fn world_in(&self, scope: Scope) -> &'a World {
        scope.state.map_or(self.world, |state| &self.memory.states[state])
    }

    pub fn wording(&self) -> Wording<'a> {
        Wording { world: self.world, names: &self.memory.names }
    }

    /// For a phrase that is not the topic of its sentence, where Japanese leaves definiteness open.
    pub fn off_topic(&self, scope: Scope) -> Scope {
        match (self.language, scope.bare) {
            (Language::Japanese, Bare::Definite) => Scope { bare: Bare::Any, ..scope },
            _ => scope,
        }
    }

    pub fn assume(&self, assumption: Message) {
        let mut assumptions = self.assumptions.borrow_mut();
        if !assumptions.contains(&assumption) {
            assumptions.push(assumption);
        }
    }

    /// What "it" may mean besides `topic`. After "is there nothing on the red block?", that is the block.
    pub fn spoken_of(&self, topic: &[Entity]) -> Vec<Entity> {
        let mentioned = self.mentioned.borrow();
        if topic.is_empty() && mentioned.is_empty() {
            self.alluded.borrow().clone()
        } else {
            mentioned.clone()
        }
    }

    /// Adds what was assumed to the reply, and turns the focus to `topic` unless it has been set.
    pub fn conclude(&self, mut outcome: Outcome, topic: &[Entity]) -> Outcome {
        let said = self.assumptions.take().into_iter().chain([outcome.reply.text]);
        outcome.reply.text = sentences(said);
        outcome.strain = self.strain.get();
        let focus = outcome.focus.get_or_insert_with(|| self.focus.clone());
        focus.turn_to(topic, &self.spoken_of(topic));
        focus.recent.extend(&outcome.reply.things);
        focus.time = self.time_named.get().or(focus.time);
        outcome
    }
}
