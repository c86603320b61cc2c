//! Answers questions about how things are or were.

use super::clause;
use super::memory::distinct;
use super::noun::{asks_for_support, head};
use super::phrase::{Phrase, is_bare};
use super::reader::{Bare, Reader, Scope};
use super::reply::{Answer, Failure, Outcome, Result};
use super::stacks::stack_noun;
use super::wording::{color_name, sentences, shape_name};
use crate::blocks::world::{Entity, Id, Shape};
use crate::message::{Language, Message, message};
use crate::tree::Tree;

/// Whether a clause is true, and what shows it.
#[derive(Default)]
pub struct Verdict {
    pub is_true: bool,
    /// The things that make it true, or that there are instead.
    pub witnesses: Vec<Entity>,
    /// What "it" or "them" means afterwards.
    pub topic: Vec<Entity>,
    pub event: Option<usize>,
    pub reason: Option<Message>,
}

impl Reader<'_> {
    pub fn whether(&self, clause: &Tree) -> Result<Outcome> {
        let Verdict { is_true, witnesses, topic, event, reason } = self.verdict(clause, Scope::default())?;
        let (Message { ja, en }, count) = (self.wording().list(&witnesses), witnesses.len());
        let text = match (is_true, count) {
            (true, 0) => message!("はい。", "Yes."),
            (true, 1) => message!("はい、{ja}です。", "Yes, {en}."),
            (true, _) => message!("はい、{ja}の{count}個です。", "Yes, {count} of them: {en}."),
            (false, 0) => message!("いいえ。", "No."),
            (false, _) => message!("いいえ、{ja}の{count}個です。", "No, {count}: {en}."),
        };
        let mut outcome =
            Outcome::answer(Answer::Truth(is_true), sentences([text].into_iter().chain(reason)));
        outcome.focus.insert(self.focus.clone()).event = event.or(self.focus.event);
        Ok(self.conclude(outcome.about(witnesses), &topic))
    }

    pub fn verdict(&self, clause: &Tree, scope: Scope) -> Result<Verdict> {
        let mut verdict = Verdict { is_true: self.holds(clause, scope)?, ..Verdict::default() };
        match clause.parts() {
            ("timed", [inner, time]) => return self.verdict(inner, self.at_time(inner, time, scope)?),
            ("formerly", [inner]) => {
                let mut scopes = self.states_in(scope).map(|state| Scope { state: Some(state), ..scope });
                let telling = scopes.find(|&scope| self.holds(inner, scope) == Ok(verdict.is_true));
                return telling.map_or(Ok(verdict), |scope| self.verdict(inner, scope));
            }
            ("is", [subject, predicate]) => self.witness(subject, predicate, scope, &mut verdict)?,
            ("there_is", [phrase]) => {
                verdict.topic = match stack_noun(phrase) {
                    Some(noun) => self.stacks(noun, scope)?.concat().into_iter().map(Entity::Thing).collect(),
                    None if is_bare(phrase) => self.members(phrase, self.off_topic(scope))?,
                    None => self.phrase(phrase, self.off_topic(scope))?.members(),
                };
                verdict.witnesses =
                    verdict.topic.iter().copied().filter(|_| stack_noun(phrase).is_none()).collect();
            }
            ("happened", [deed]) if verdict.is_true => {
                let events = self.events(deed, false, self.off_topic(scope))?;
                verdict.event = events.last().copied();
                let things = events
                    .iter()
                    .flat_map(|&event| self.memory.events[event].purpose.things().into_iter().next());
                verdict.topic = distinct(things.map(Entity::Thing));
                verdict.witnesses.clone_from(&verdict.topic);
            }
            ("able", [agent, command]) if !verdict.is_true => {
                verdict.reason = match agent.operator() {
                    "the_robot" => self.hindrance(command, scope)?,
                    _ => Some(message!("物を動かせるのは私だけです。", "Only I can move things.")),
                };
            }
            _ => {}
        }
        Ok(verdict)
    }

    fn witness(&self, subject: &Tree, predicate: &Tree, scope: Scope, verdict: &mut Verdict) -> Result<()> {
        let phrase = self.subject(subject, predicate, scope)?;
        verdict.topic = phrase.members();
        if !phrase.is_definite() {
            verdict.topic.retain(|&one| self.is(one, predicate, scope) == Ok(true));
            verdict.witnesses.clone_from(&verdict.topic);
        } else if let ([one], true) = (&verdict.topic[..], verdict.is_true && clause::is_relation(predicate))
        {
            let others = self.object(*one, predicate, scope)?;
            if !others.is_definite() {
                verdict.witnesses = others.members();
                verdict.witnesses.retain(|&other| self.relates(*one, predicate, other, scope) == Ok(true));
            }
        }
        Ok(())
    }

    /// "Which", "what" and "how many".
    pub fn which(&self, noun: &Tree, clause: &Tree, is_count: bool) -> Result<Outcome> {
        if stack_noun(noun).is_some() {
            return self.which_stacks(noun, clause, is_count);
        }
        // "What is a steeple?"
        if let ("is", [_, predicate]) = clause.parts()
            && let ("being", [phrase]) = predicate.parts()
            && let Some(stack) = stack_noun(phrase)
        {
            return self.which_stacks(stack, &Tree::node("there_is", vec![Tree::nullary("gap")]), is_count);
        }
        let mut scope = self.asking();
        if is_count && scope.bare == Bare::SalientOrAny {
            scope.bare = Bare::Any;
        }
        let mut candidates = self.members(noun, scope)?;
        if noun.operator() == "thing" && asks_for_support(clause) {
            candidates.push(Entity::Table);
        }
        if candidates.is_empty() {
            // The clause is not tried on anything, and what it takes for granted must still be so.
            self.holds(clause, Scope { gap: Some(Entity::Table), ..scope })?;
        }
        let found = self.satisfying(candidates, clause, scope)?;
        let (list, count) = (self.wording().list(&found), found.len());
        let Message { ja, en } = &list;
        let outcome = match (is_count, count) {
            (true, 0) => Outcome::answer(Answer::Count(0), message!("1つもありません。", "None.")),
            (true, _) => {
                Outcome::answer(Answer::Count(count), message!("{count}個です。{ja}です。", "{count}: {en}."))
            }
            (false, 0) if head(noun).operator() == "thing" => {
                Outcome::answer(self.names(&[]), message!("何もありません。", "Nothing."))
            }
            (false, 0) => Outcome::answer(self.names(&[]), message!("1つもありません。", "None.")),
            (false, _) => Outcome::answer(self.names(&found), message!("{ja}です。", "{en}.")),
        };
        Ok(self.conclude(outcome.about(found.clone()), &found))
    }

    fn which_stacks(&self, noun: &Tree, clause: &Tree, is_count: bool) -> Result<Outcome> {
        if clause.parts() != ("there_is", &[Tree::nullary("gap")][..]) {
            return Err(Failure::senseless());
        }
        let stacks = self.stacks(noun, Scope::default())?;
        let stacks: Vec<Vec<Entity>> =
            stacks.iter().map(|ids| ids.iter().copied().map(Entity::Thing).collect()).collect();
        let (things, count) = (distinct(stacks.concat()), stacks.len());
        let each = stacks.iter().map(|stack| {
            let Message { ja, en } = self.wording().list(stack);
            message!("下から{ja}です。", "From the bottom: {en}.")
        });
        let text = sentences([message!("{count}個あります。", "{count}.")].into_iter().chain(each));
        let answer = if is_count { Answer::Count(count) } else { self.names(&things) };
        Ok(self.conclude(Outcome::answer(answer, text).about(things.clone()), &things))
    }

    pub fn names(&self, entities: &[Entity]) -> Answer {
        Answer::Names(entities.iter().map(|&entity| self.world.name(entity).to_owned()).collect())
    }

    /// The things that a question about colour, shape, size or place asks about.
    fn asked_about(&self, tree: &Tree, scope: Scope) -> Result<Vec<Id>> {
        let phrase: Phrase = self.phrase(tree, scope)?;
        let ids: Vec<Id> = phrase.members().into_iter().filter_map(Entity::id).collect();
        match (ids.is_empty(), phrase.is_definite()) {
            (false, _) => Ok(ids),
            (true, true) => Err(Failure::Impossible(message!(
                "それがわかるのは、テーブルの上の物についてだけです。",
                "I know that only of the things on the table."
            ))),
            (true, false) => Err(super::phrase::nothing_fits(tree.operands().last().unwrap_or(tree))),
        }
    }

    /// Answers with one fact for each thing: alone if there is one thing, else each with its name.
    fn each_thing(&self, ids: &[Id], answer: Answer, past: bool, fact: impl Fn(Id) -> Message) -> Outcome {
        let (is_ja, is_en) = if past { ("でした", "was") } else { ("です", "is") };
        let said = ids.iter().map(|&id| {
            let (Message { ja, en }, Message { ja: name_ja, en: name_en }) =
                (fact(id), self.wording().thing(id));
            match ids.len() {
                1 => message!("{ja}{is_ja}。", "{en}."),
                _ => message!("{name_ja}は{ja}{is_ja}。", "{name_en} {is_en} {en}."),
            }
        });
        let things: Vec<Entity> = ids.iter().copied().map(Entity::Thing).collect();
        self.conclude(Outcome::answer(answer, sentences(said)).about(things.clone()), &things)
    }

    pub fn where_is(&self, tree: &Tree, time: Option<&Tree>) -> Result<Outcome> {
        let scope = time.map_or(Ok(Scope::default()), |time| self.at_time(tree, time, Scope::default()))?;
        if let Some(noun) = stack_noun(tree) {
            return self.which_stacks(noun, &Tree::node("there_is", vec![Tree::nullary("gap")]), false);
        }
        let ids = self.asked_about(tree, scope)?;
        let support = |id: Id| {
            let now = self.world.support(id);
            let mut then = self.states_in(scope).map(|state| self.memory.states[state].support(id));
            match time.map(Tree::operator) {
                None => now,
                Some("previously" | "recently" | "ever") => self.memory.former_support(id).unwrap_or(now),
                Some(_) => then.next().unwrap_or(now),
            }
        };
        let answer = self.names(&distinct(ids.iter().map(|&id| support(id))));
        Ok(self.each_thing(&ids, answer, time.is_some(), |id| self.wording().location(support(id))))
    }

    pub fn what_color(&self, tree: &Tree) -> Result<Outcome> {
        let ids = self.asked_about(tree, Scope::default())?;
        let colors = distinct(ids.iter().map(|&id| self.world.thing(id).color.clone()));
        Ok(self.each_thing(&ids, Answer::Names(colors), false, |id| color_name(&self.world.thing(id).color)))
    }

    pub fn what_name(&self, tree: &Tree) -> Result<Outcome> {
        let ids = self.asked_about(tree, Scope::default())?;
        let things: Vec<Entity> = ids.iter().copied().map(Entity::Thing).collect();
        Ok(self.each_thing(&ids, self.names(&things), false, |id| {
            let given = self.memory.names.iter().rfind(|(_, named)| *named == id);
            let name = given.map_or(&self.world.thing(id).name, |(name, _)| name);
            message!("「{name}」", "\"{name}\"")
        }))
    }

    pub fn what_shape(&self, tree: &Tree) -> Result<Outcome> {
        let ids = self.asked_about(tree, Scope::default())?;
        let shapes = distinct(ids.iter().map(|&id| self.world.thing(id).shape));
        let words = shapes
            .into_iter()
            .map(|shape: Shape| shape_name(shape, false).text(Language::English).to_owned());
        Ok(self.each_thing(&ids, Answer::Names(words.collect()), false, |id| {
            let Message { ja, en } = shape_name(self.world.thing(id).shape, self.world.thing(id).is_cube());
            message!("{ja}", "a {en}")
        }))
    }

    pub fn what_size(&self, scale: &Tree, tree: &Tree) -> Result<Outcome> {
        let ids = self.asked_about(tree, Scope::default())?;
        let axis = ["wide", "deep", "tall"].iter().position(|name| *name == scale.operator());
        let length = axis.filter(|_| ids.len() == 1).map(|axis| self.world.thing(ids[0]).size[axis]);
        let mut outcome = self.each_thing(&ids, Answer::Count(0), false, |id| {
            let [width, depth, height] = self.world.thing(id).size;
            message!("幅{width}、奥行き{depth}、高さ{height}", "{width} wide, {depth} deep and {height} tall")
        });
        outcome.reply.answer = length.map(|length| {
            if length.fract() == 0.0 { Answer::Count(length as usize) } else { Answer::Length(length) }
        });
        Ok(outcome)
    }
}
