//! Questions about what was done: whether, when, why and how.

use super::command::uncased;
use super::memory::{Span, Time, distinct};
use super::phrase::{Amount, Phrase, is_bare};
use super::reader::{Bare, Reader, Scope};
use super::reply::{Answer, Failure, Outcome, Result, Status};
use super::wording::{Form, in_turn};
use crate::blocks::plan::Purpose;
use crate::blocks::world::Entity;
use crate::message::{Language, Message, message};
use crate::tree::Tree;

/// An action as a sentence describes it.
struct Deed<'t> {
    verb: &'t str,
    object: Phrase,
    target: Option<Phrase>,
    /// Whether it is what was asked for, rather than what the hand did.
    is_request: bool,
}

impl Deed<'_> {
    fn fits(&self, purpose: &Purpose, object: Entity, target: Option<Entity>) -> bool {
        let Some(object) = object.id() else { return false };
        let goes_to = |on: Entity| target.is_none_or(|target| target == on);
        match (self.verb, purpose, self.is_request) {
            ("pick_up" | "handle", Purpose::Grasp(id), false) | ("pick_up", Purpose::PickUp(id), true) => {
                *id == object
            }
            ("put_on" | "put_in" | "put_down", Purpose::Release(id, place), false) => {
                *id == object && goes_to(place.on)
            }
            ("put_aside", Purpose::Grasp(id), false) | ("put_down", Purpose::PutDown(id), true) => {
                *id == object
            }
            ("put_on" | "put_in" | "handle" | "put_aside", Purpose::PutOn(id, on), true) => {
                *id == object && goes_to(*on)
            }
            ("put_on" | "put_in" | "handle", Purpose::Arrange(all), true) => {
                all.iter().any(|&(id, on)| id == object && goes_to(on))
            }
            ("clear_off", Purpose::ClearOff(ids), _)
            | ("stack_up" | "stack_in_order", Purpose::StackUp(ids), _) => ids.contains(&object),
            _ => false,
        }
    }
}

impl Reader<'_> {
    fn deed<'t>(&self, tree: &'t Tree, is_request: bool, scope: Scope) -> Result<Deed<'t>> {
        let (verb, operands) = tree.parts();
        let object = uncased(operands.first().ok_or_else(Failure::senseless)?)?;
        if let ("build", Some(noun)) = (verb, super::stacks::stack_noun(object)) {
            let parts = self.stacks(noun, scope)?.concat().into_iter().map(Entity::Thing).collect();
            return Ok(Deed {
                verb: "stack_up",
                object: Phrase::Of(Amount::AtLeast(1), parts),
                target: None,
                is_request,
            });
        }
        let target = operands.get(1).map(|target| self.phrase(uncased(target)?, scope));
        Ok(Deed { verb, object: self.phrase(object, scope)?, target: target.transpose()?, is_request })
    }

    fn events_in(&self, deed: &Deed, scope: Scope) -> impl Iterator<Item = usize> {
        let Span { from, to } =
            scope.time.map_or(Span { from: 0, to: self.memory.now() }, |time| time.actions);
        let (events, is_request) = (&self.memory.events, deed.is_request);
        (0..events.len()).filter(move |&index| {
            let event = &events[index];
            from <= event.span.from && event.span.to <= to && (!is_request || event.parent.is_none())
        })
    }

    pub fn happened(&self, tree: &Tree, is_request: bool, scope: Scope) -> Result<bool> {
        if let ("and", deeds) = tree.parts() {
            return deeds
                .iter()
                .try_fold(true, |all, deed| Ok(self.happened(deed, is_request, scope)? && all));
        }
        let deed = self.deed(tree, is_request, self.off_topic(scope))?;
        let did = |object, target| {
            Ok(self
                .events_in(&deed, scope)
                .any(|event| deed.fits(&self.memory.events[event].purpose, object, target)))
        };
        deed.object.holds(&mut |object| match &deed.target {
            Some(target) => target.holds(&mut |target| did(object, Some(target))),
            None => did(object, None),
        })
    }

    /// The events that a description fits, earliest first.
    pub fn events(&self, tree: &Tree, is_request: bool, scope: Scope) -> Result<Vec<usize>> {
        let deed = self.deed(tree, is_request, scope)?;
        let objects = deed.object.members();
        let targets = deed
            .target
            .as_ref()
            .map_or(vec![None], |target| target.members().into_iter().map(Some).collect());
        let fits = |&event: &usize| {
            let purpose = &self.memory.events[event].purpose;
            objects.iter().any(|&object| targets.iter().any(|&target| deed.fits(purpose, object, target)))
        };
        Ok(self.events_in(&deed, scope).filter(fits).collect())
    }

    /// The event that is meant: the one being talked about if it fits, else the latest.
    fn event(&self, tree: &Tree, scope: Scope) -> Result<usize> {
        if tree.operator() == "do_that" {
            let nothing_done = message!("まだ何もしていません。", "I haven't done anything yet.");
            return self.focus.event.ok_or(Failure::NeverHappened(nothing_done));
        }
        let events = match self.events(tree, false, scope) {
            // "Why did you move the pyramid?" is clear enough if only one was moved.
            Err(unclear @ Failure::Unclear { .. }) => {
                let events = self.events(tree, false, Scope { bare: Bare::Any, ..scope })?;
                let things = distinct(events.iter().map(|&event| self.memory.events[event].purpose.things()));
                if things.len() > 1 { Err(unclear) } else { Ok(events) }
            }
            other => other,
        }?;
        let in_focus = events.iter().find(|&&event| {
            self.focus.event.is_some_and(|focus| self.restated(event) == self.restated(focus))
        });
        let never =
            || Failure::NeverHappened(message!("そのようなことはしていません。", "I didn't do that."));
        let event = *in_focus.or(events.last()).ok_or_else(never)?;
        let is_whole_move = matches!(tree.operator(), "handle" | "put_aside");
        let parent = self.memory.events[event].parent.filter(|_| is_whole_move);
        Ok(parent.unwrap_or_else(|| self.restated(event)))
    }

    /// A grasp that was all that "pick up" wanted is that goal, and so is a release for "put".
    fn restated(&self, event: usize) -> usize {
        let events = &self.memory.events;
        let restates = |&parent: &usize| {
            matches!(
                (&events[event].purpose, &events[parent].purpose),
                (Purpose::Grasp(_), Purpose::PickUp(_))
                    | (Purpose::Release(..), Purpose::PutOn(..) | Purpose::PutDown(_))
            )
        };
        events[event].parent.filter(restates).unwrap_or(event)
    }

    /// The scope in which `clause` speaks of `time`. "It" in the later of the two is the earlier's subject.
    pub fn at_time(&self, clause: &Tree, time: &Tree, scope: Scope) -> Result<Scope> {
        let now = self.memory.now();
        let span = |from, to| Span { from, to };
        let mut antecedent = scope.antecedent;
        let named = match time.parts() {
            ("ever", []) => Time { actions: span(0, now), states: span(0, now) },
            ("at_last", []) => self.before_last_request(),
            ("previously" | "recently", []) => {
                Time { actions: span(0, now), states: self.before_last_request().states }
            }
            ("at_first", []) => {
                Time { actions: self.memory.done.first().copied().unwrap_or(span(0, 0)), states: span(0, 0) }
            }
            ("back_then", []) => self.focus.time.unwrap_or_else(|| self.before_last_request()),
            (relation, [deed]) => {
                let subject = first_description(clause).and_then(|noun| self.existing(noun, scope).ok());
                let subject = subject.filter(|members| members.len() == 1).map(|members| members[0]);
                let event = self
                    .event(deed, Scope { antecedent: subject, gap: None, bare: Bare::Definite, ..scope })?;
                let (purpose, Span { from, to }) =
                    (&self.memory.events[event].purpose, self.memory.events[event].span);
                if self.language == Language::Japanese && first_description(deed).is_some() {
                    antecedent = purpose.things().first().copied().map(Entity::Thing);
                }
                match relation {
                    "before_doing" => Time { actions: span(0, from), states: span(from, from) },
                    "after_doing" => Time { actions: span(to, now), states: span(to, to) },
                    _ => Time { actions: span(from, to), states: span(from, to) },
                }
            }
            _ => return Err(Failure::senseless()),
        };
        if time.operator() != "ever" {
            self.time_named.set(Some(named));
        }
        Ok(Scope { time: Some(named), antecedent, ..scope })
    }

    fn before_last_request(&self) -> Time {
        let requests = self
            .memory
            .events
            .iter()
            .filter(|event| event.parent.is_none() && event.span.from < event.span.to);
        let actions = requests.map(|event| event.span).next_back().unwrap_or(Span { from: 0, to: 0 });
        Time { actions, states: Span { from: actions.from, to: actions.from } }
    }

    /// A reply that moves the talk to `event`.
    fn turning_to(&self, event: usize, text: Message) -> Outcome {
        let things: Vec<Entity> =
            self.memory.events[event].purpose.things().into_iter().map(Entity::Thing).collect();
        let mut outcome = Outcome::new(Status::Answered, text).about(things.clone());
        outcome.focus.insert(self.focus.clone()).event = Some(event);
        let is_group = matches!(self.memory.events[event].purpose, Purpose::StackUp(_) | Purpose::Arrange(_));
        self.conclude(outcome, if is_group { &things } else { &things[..things.len().min(1)] })
    }

    fn said(&self, event: usize, form: Form) -> Message {
        self.wording().deed(&self.memory.events[event].purpose, form)
    }

    pub fn why(&self, deed: &Tree) -> Result<Outcome> {
        let event = self.restated(self.event(deed, Scope::default())?);
        Ok(match self.memory.events[event].parent {
            None => {
                self.turning_to(event, message!("あなたに頼まれたからです。", "Because you asked me to."))
            }
            Some(parent) => {
                let Message { ja, en } = self.said(parent, Form::Plain);
                self.turning_to(parent, message!("{ja}ためです。", "To {en}."))
            }
        })
    }

    pub fn when(&self, deed: &Tree) -> Result<Outcome> {
        let event = self.event(deed, Scope::default())?;
        let request = self.memory.request_of(event);
        let (Message { ja, en }, span) = (self.said(request, Form::Ongoing), self.memory.events[event].span);
        let text = if request == event {
            let Message { ja, en } = self.said(request, Form::Plain);
            message!("{ja}ように頼まれたときです。", "When you asked me to {en}.")
        } else {
            message!("{ja}ときです。", "While I was {en}.")
        };
        let moment = Span { from: span.from, to: span.from };
        self.time_named.set(Some(Time { actions: self.memory.events[request].span, states: moment }));
        Ok(self.turning_to(event, text))
    }

    pub fn how(&self, deed: &Tree) -> Result<Outcome> {
        let event = self.event(deed, Scope::default())?;
        let Span { from, to } = self.memory.events[event].span;
        let moves: Vec<Purpose> =
            self.memory.moves_through(from..=to).into_iter().map(Purpose::of_move).collect();
        let text = match moves.is_empty() {
            true => message!("何も動かす必要がありませんでした。", "I didn't have to move anything."),
            false => {
                let wording = self.wording();
                let en = in_turn(moves.iter(), wording, Form::Ongoing).en;
                Message::new(in_turn(moves.iter(), wording, Form::Past).ja + "。", format!("By {en}."))
            }
        };
        Ok(self.turning_to(event, text))
    }

    /// The requests that were carried out at `time`.
    pub fn what_done(&self, time: &Tree) -> Result<Outcome> {
        let events = &self.memory.events;
        let all: Vec<usize> = (0..events.len()).filter(|&event| events[event].parent.is_none()).collect();
        let around = |deed: &Tree| {
            let request = self.memory.request_of(self.event(deed, Scope::default())?);
            Ok((
                &all[..all.partition_point(|&other| other < request)],
                &all[all.partition_point(|&other| other <= request)..],
            ))
        };
        let requests = match time.parts() {
            ("ever", []) => all.clone(),
            ("at_first", []) => Vec::from_iter(all.first().copied()),
            ("previously", []) => Vec::from_iter(around(&Tree::nullary("do_that"))?.0.last().copied()),
            ("before_doing", [deed]) => Vec::from_iter(around(deed)?.0.last().copied()),
            ("after_doing", [deed]) => Vec::from_iter(around(deed)?.1.first().copied()),
            ("while_doing", [deed]) => return self.how(deed),
            _ => Vec::from_iter(all.last().copied()),
        };
        let last =
            *requests.last().ok_or(Failure::NeverHappened(message!("何もしていません。", "Nothing.")))?;
        let Message { ja, en } =
            in_turn(requests.iter().map(|&event| &events[event].purpose), self.wording(), Form::Past);
        Ok(self.turning_to(last, message!("{ja}。", "I {en}.")))
    }

    /// The moves that a deed took, or with none, all so far.
    pub fn how_many_moves(&self, deed: Option<&Tree>) -> Result<Outcome> {
        let Span { from, to } = match deed {
            Some(deed) => self.memory.events[self.event(deed, Scope::default())?].span,
            None => Span { from: 0, to: self.memory.now() },
        };
        let count = self.memory.moves_through(from..=to).len();
        Ok(self.conclude(Outcome::answer(Answer::Count(count), message!("{count}手です。", "{count}.")), &[]))
    }

    pub fn how_often(&self, deed: &Tree) -> Result<Outcome> {
        let count = self.events(deed, false, Scope::default())?.len();
        let times = if count == 1 { "time" } else { "times" };
        Ok(self.conclude(
            Outcome::answer(Answer::Count(count), message!("{count}回です。", "{count} {times}.")),
            &[],
        ))
    }

    /// The things that fill the gap of `deed`, once for each time that it was done, earliest first.
    pub fn handlings(&self, noun: &Tree, deed: &Tree, scope: Scope) -> Result<Vec<Entity>> {
        let mut found = Vec::new();
        for thing in self.members(noun, scope)? {
            let events = self.events(deed, false, Scope { gap: Some(thing), ..self.off_topic(scope) })?;
            found.extend(events.into_iter().map(|event| (event, thing)));
        }
        found.sort_unstable();
        Ok(found.into_iter().map(|(_, thing)| thing).collect())
    }
}

/// The first definite description among a clause's own operands.
fn first_description(tree: &Tree) -> Option<&Tree> {
    match tree.parts() {
        ("is", [subject, predicate]) => {
            first_description(subject).or_else(|| first_description(predicate.operands().last()?))
        }
        ("formerly" | "happened" | "not", [inner]) | ("object", [inner]) => first_description(inner),
        (_, [object, ..]) if object.operator() == "object" => first_description(object),
        ("there_is" | "do_that", _) => None,
        _ => Some(tree).filter(|tree| is_bare(tree)),
    }
}
