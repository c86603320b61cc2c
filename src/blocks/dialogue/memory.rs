//! What the dialogue remembers: every state, every goal, the words taught, and what is being talked about.

use crate::blocks::plan::{Move, Purpose, Task};
use crate::blocks::world::{Entity, Id, World};
use crate::tree::Tree;

const MAX_ANTECEDENTS: usize = 12;

/// A stretch of the past, between two of the remembered states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub from: usize,
    pub to: usize,
}

/// A time that a sentence names. "Before you did it" is all that came earlier for an action, but the
/// moment just before for a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Time {
    pub actions: Span,
    pub states: Span,
}

/// A node of a goal tree that was carried out.
#[derive(Clone, Debug)]
pub struct Event {
    pub purpose: Purpose,
    pub parent: Option<usize>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Focus {
    /// What "it" may stand for, likeliest first.
    pub singles: Vec<Entity>,
    /// What "them" stands for.
    pub group: Vec<Entity>,
    /// The things of the last exchange, which a bare "the" may pick from.
    pub recent: Vec<Entity>,
    /// What "one" stands for.
    pub noun: Option<Tree>,
    /// What "do that" stands for.
    pub event: Option<usize>,
    /// What "then" stands for.
    pub time: Option<Time>,
}

impl Focus {
    /// Moves on to an exchange that is chiefly about `topic`, and also `mentioned` other things.
    pub fn turn_to(&mut self, topic: &[Entity], mentioned: &[Entity]) {
        let single = if topic.len() == 1 { topic } else { &[] };
        let mut latest = [single, mentioned].concat();
        latest.sort_by_key(|entity| entity.id().is_none());
        self.singles = distinct(latest.into_iter().chain(self.singles.iter().copied()));
        self.singles.truncate(MAX_ANTECEDENTS);
        self.recent = distinct(topic.iter().chain(mentioned).copied());
        let things: Vec<Entity> =
            self.recent.iter().copied().filter(|entity| entity.id().is_some()).collect();
        if topic.len() > 1 {
            self.group = topic.to_vec();
        } else if things.len() > 1 {
            self.group = things;
        }
    }
}

pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// What only the user can know: whether a thing is `mine` or `liked`.
#[derive(Clone, Debug, PartialEq)]
pub struct Fact {
    pub predicate: String,
    pub id: Id,
    pub is_true: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Nothing,
    /// Carry out the reply's plan.
    Act,
    Undo(usize),
    Redo(usize),
    Reset,
    Name(String, Id),
    Define(String, Tree),
    Tell(Vec<Fact>),
}

pub struct Memory {
    /// The opening scene, and the state after each grasp and release.
    pub states: Vec<World>,
    pub events: Vec<Event>,
    /// The requests that can be undone, and those that can be redone, the next one last.
    pub done: Vec<Span>,
    pub undone: Vec<Span>,
    pub names: Vec<(String, Id)>,
    pub nouns: Vec<(String, Tree)>,
    facts: Vec<Fact>,
    pub focus: Focus,
}

impl Memory {
    pub fn new(world: World) -> Self {
        Memory {
            facts: Vec::new(),
            states: vec![world],
            events: Vec::new(),
            done: Vec::new(),
            undone: Vec::new(),
            names: Vec::new(),
            nouns: Vec::new(),
            focus: Focus::default(),
        }
    }

    pub fn world(&self) -> &World {
        &self.states[self.now()]
    }

    pub fn now(&self) -> usize {
        self.states.len() - 1
    }

    /// The thing of this name, in any letter case unless that matters in this scene.
    pub fn named(&self, word: &str) -> Option<Id> {
        let own = self.world().things().iter().enumerate().map(|(id, thing)| (thing.name.as_str(), id));
        let mut all = own.chain(self.names.iter().map(|(name, id)| (name.as_str(), *id)));
        let exact = all.clone().find(|(name, _)| *name == word);
        exact.or_else(|| all.find(|(name, _)| name.eq_ignore_ascii_case(word))).map(|(_, id)| id)
    }

    /// The later fact overrides the earlier.
    pub fn is_told(&self, predicate: &str, id: Id) -> bool {
        self.facts
            .iter()
            .rfind(|fact| fact.predicate == predicate && fact.id == id)
            .is_some_and(|fact| fact.is_true)
    }

    pub fn definition(&self, word: &str) -> Option<&Tree> {
        self.nouns.iter().rev().find(|(noun, _)| noun.eq_ignore_ascii_case(word)).map(|(_, tree)| tree)
    }

    /// What a thing stood on before it came to where it is.
    pub fn former_support(&self, id: Id) -> Option<Entity> {
        let (now, earlier) =
            (self.world().support(id), self.states.iter().rev().map(|state| state.support(id)));
        earlier.skip_while(|&on| on == now).find(|&on| on != Entity::Hand)
    }

    /// The request that an event was part of.
    pub fn request_of(&self, event: usize) -> usize {
        std::iter::successors(Some(event), |&event| self.events[event].parent).last().unwrap_or(event)
    }

    /// The moves that lead through these states, one after the other.
    pub fn moves_through(&self, states: impl Iterator<Item = usize> + Clone) -> Vec<Move> {
        let mut moves: Vec<Move> = Vec::new();
        for (from, to) in states.clone().zip(states.skip(1)) {
            let (before, after) = (&self.states[from], &self.states[to]);
            for object in after.ids().filter(|&id| before.support(id) != after.support(id)) {
                moves.pop_if(|last| last.to.on == Entity::Hand);
                moves.push(Move { object, to: after.place(object) });
            }
        }
        moves
    }

    pub fn apply(&mut self, change: Change, plan: &[Task]) {
        match change {
            Change::Nothing => {}
            Change::Act => {
                let span = self.perform(plan);
                if span.from < span.to {
                    self.done.push(span);
                    self.undone.clear();
                }
            }
            Change::Undo(count) => {
                self.perform(plan);
                self.undone.extend(self.done.drain(self.done.len() - count..).rev());
            }
            Change::Redo(count) => {
                self.perform(plan);
                self.done.extend(self.undone.drain(self.undone.len() - count..).rev());
            }
            Change::Reset => {
                let (names, nouns) = (std::mem::take(&mut self.names), std::mem::take(&mut self.nouns));
                *self = Memory { names, nouns, ..Memory::new(self.states[0].clone()) };
            }
            Change::Name(name, id) => self.names.push((name, id)),
            Change::Define(noun, tree) => self.nouns.push((noun, tree)),
            Change::Tell(facts) => self.facts.extend(facts),
        }
    }

    fn perform(&mut self, plan: &[Task]) -> Span {
        let from = self.now();
        for task in plan {
            self.focus.event = Some(self.events.len());
            self.focus.time = None;
            self.record(task, None);
        }
        Span { from, to: self.now() }
    }

    fn record(&mut self, task: &Task, parent: Option<usize>) {
        let (index, from) = (self.events.len(), self.now());
        self.events.push(Event { purpose: task.purpose.clone(), parent, span: Span { from, to: from } });
        if let Some(step) = task.purpose.action(self.world()) {
            let mut next = self.world().clone();
            next.set_place(step.object, step.to);
            self.states.push(next);
        }
        task.parts.iter().for_each(|part| self.record(part, Some(index)));
        self.events[index].span.to = self.now();
    }
}
