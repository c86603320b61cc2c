//! Which things a description fits.

use super::memory::distinct;
use super::phrase::whole_number;
use super::reader::{Reader, Scope};
use super::reply::{Failure, Result};
use crate::blocks::world::{Entity, Id, Shape, TOLERANCE, World, color};
use crate::message::message;
use crate::tree::Tree;

/// How far along the range of its kind a thing must be to count as big, tall and so on.
const GRADE_THRESHOLD: f64 = 0.59;

/// A description without its modifiers.
pub fn head(noun: &Tree) -> &Tree {
    match noun.parts() {
        ("graded" | "most" | "described", [_, inner]) | ("such_that" | "apart_from", [inner, _]) => {
            head(inner)
        }
        (name, [inner]) if name == "other" || color::find(name).is_some() => head(inner),
        _ => noun,
    }
}

/// A thing's place on a scale: more is higher.
pub fn measure(scale: &Tree, world: &World, id: Id) -> Result<f64> {
    let (thing, body) = (world.thing(id), world.cuboid(id));
    let [width, depth, height] = thing.size;
    Ok(match scale.operator() {
        "big" => thing.bulk(),
        "small" => -thing.bulk(),
        "tall" => height,
        "short" => -height,
        "wide" => width,
        "narrow" => -width,
        "deep" => depth,
        "shallow" => -depth,
        "long" => width.max(depth).max(height),
        "high_up" => body.max[2],
        "low_down" => -body.min[2],
        "leftward" => -body.min[0],
        "rightward" => body.max[0],
        "frontward" => -body.min[1],
        "backward" => body.max[1],
        _ => return Err(Failure::senseless()),
    })
}

/// Whether the gap stands where the table could: "what supports it?"
pub fn asks_for_support(clause: &Tree) -> bool {
    match clause.parts() {
        ("is", [subject, predicate]) => predicate.members("and").iter().any(|one| match one.parts() {
            ("supporting" | "holding" | "right_under", _) => subject.operator() == "gap",
            ("resting_on" | "on_top_of" | "located_at", [object]) => object.operator() == "gap",
            _ => false,
        }),
        ("happened" | "requested", [deed]) => {
            deed.operands().get(1).is_some_and(|target| target.operands() == [Tree::nullary("gap")])
        }
        ("formerly" | "timed" | "and", parts) => parts.iter().any(asks_for_support),
        _ => false,
    }
}

/// The modifiers of one noun. They apply in this order, whatever the order of the words.
#[derive(Default)]
struct Modifiers<'t> {
    words: Vec<&'t str>,
    grades: Vec<&'t Tree>,
    clauses: Vec<&'t Tree>,
    exceptions: Vec<&'t Tree>,
    is_other: bool,
    superlatives: Vec<&'t Tree>,
}

impl<'t> Modifiers<'t> {
    fn of(noun: &'t Tree) -> Self {
        if std::ptr::eq(head(noun), noun) {
            return Modifiers::default();
        }
        let (name, operands) = noun.parts();
        let is_postfix = matches!(name, "such_that" | "apart_from");
        let (first, last) = (&operands[0], &operands[operands.len() - 1]);
        let mut modifiers = Modifiers::of(if is_postfix { first } else { last });
        match name {
            "graded" => modifiers.grades.push(first),
            "most" => modifiers.superlatives.push(first),
            "such_that" => modifiers.clauses.push(last),
            "apart_from" => modifiers.exceptions.push(last),
            "other" => modifiers.is_other = true,
            _ => modifiers.words.push(first.as_text().unwrap_or(name)),
        }
        modifiers
    }
}

impl Reader<'_> {
    pub fn members(&self, noun: &Tree, scope: Scope) -> Result<Vec<Entity>> {
        let has_pronoun =
            noun.any(&|inner| matches!(inner.operator(), "that_thing" | "those_things" | "other"));
        let antecedent = scope.owner.or(scope.antecedent).filter(|_| has_pronoun);
        let occurrence = (std::ptr::from_ref(noun), scope.state, scope.time, antecedent);
        if let Some(known) = self.known.borrow().get(&occurrence) {
            return Ok(known.clone());
        }
        let inner = Scope { antecedent, owner: None, is_in_description: true, is_modal: false, ..scope };
        let members = self.describe(noun, inner, scope.owner)?;
        self.known.borrow_mut().insert(occurrence, members.clone());
        Ok(members)
    }

    fn describe(&self, noun: &Tree, scope: Scope, contrast: Option<Entity>) -> Result<Vec<Entity>> {
        let (modifiers, world) = (Modifiers::of(noun), self.world_in(scope));
        let mut members = self.kind(head(noun), scope)?;
        if head(noun).operator() == "thing" && modifiers.clauses.iter().any(|clause| asks_for_support(clause))
        {
            members.push(Entity::Table);
        }
        for word in modifiers.words {
            let fitting = self.fitting_word(word)?;
            members.retain(|member| fitting.contains(member));
        }
        for scale in modifiers.grades {
            members = graded(scale, world, &members, head(noun).operator() == "thing")?;
        }
        for clause in modifiers.clauses {
            members = self.satisfying(members, clause, scope)?;
        }
        for exception in modifiers.exceptions {
            let excepted = self.phrase(exception, self.off_topic(scope))?.members();
            members.retain(|member| !excepted.contains(member));
        }
        if modifiers.is_other {
            let mut spoken_of = contrast.iter().chain(&self.focus.singles);
            let this = spoken_of.find(|entity| members.contains(entity)).copied();
            members.retain(|&member| Some(member) != this);
        }
        for scale in modifiers.superlatives {
            members = self.foremost(scale, members, scope)?;
        }
        Ok(members)
    }

    /// Those of `members` that come first on a scale, or second and so on. Equals share a rank.
    fn foremost(&self, scale: &Tree, mut members: Vec<Entity>, scope: Scope) -> Result<Vec<Entity>> {
        let (world, ids) = (self.world_in(scope), members.iter().filter_map(|member| member.id()));
        let measured = match scale.parts() {
            ("ranked", [rank, scale]) => {
                for _ in 1..whole_number(rank)?.min(members.len() + 1) {
                    let ahead = self.foremost(scale, members.clone(), scope)?;
                    members.retain(|member| !ahead.contains(member));
                }
                return self.foremost(scale, members, scope);
            }
            (name @ ("near_to" | "far_from"), [phrase]) => {
                let landmarks: Vec<Id> =
                    self.phrase(phrase, scope)?.members().into_iter().filter_map(Entity::id).collect();
                let distance = |id| {
                    landmarks
                        .iter()
                        .map(|&other| world.cuboid(id).distance(&world.cuboid(other)))
                        .reduce(f64::min)
                };
                let sign = if name == "near_to" { -1.0 } else { 1.0 };
                ids.filter(|id| !landmarks.contains(id))
                    .filter_map(|id| Some((id, sign * distance(id)?)))
                    .collect()
            }
            _ => measured(scale, world, ids)?,
        };
        Ok(at_least(&measured, range(&measured).1 - TOLERANCE))
    }

    /// Those of `candidates` that make `clause` true when they fill its gap.
    pub fn satisfying(&self, candidates: Vec<Entity>, clause: &Tree, scope: Scope) -> Result<Vec<Entity>> {
        let mut found = Vec::new();
        for candidate in candidates {
            if self.holds(clause, Scope { gap: Some(candidate), ..scope })? {
                found.push(candidate);
            }
        }
        Ok(found)
    }

    fn kind(&self, noun: &Tree, scope: Scope) -> Result<Vec<Entity>> {
        let world = self.world_in(scope);
        let things =
            |test: &dyn Fn(Id) -> bool| world.ids().filter(|&id| test(id)).map(Entity::Thing).collect();
        Ok(match noun.parts() {
            ("thing", []) => things(&|_| true),
            ("block", []) => things(&|id| world.thing(id).shape == Shape::Block),
            ("pyramid", []) => things(&|id| world.thing(id).shape == Shape::Pyramid),
            ("box", []) => things(&|id| world.thing(id).shape == Shape::Box),
            ("cube", []) => things(&|id| world.thing(id).is_cube()),
            ("called", [Tree::Text(word)]) => self.fitting_word(word)?,
            ("among", [phrase]) => self.group(phrase, scope)?,
            // 箱の中で is "in the box", and ブロックの中で is "of the blocks".
            ("amid", [phrase]) => match self.group(phrase, scope)?[..] {
                [Entity::Thing(outer)] if world.thing(outer).shape == Shape::Box => {
                    things(&|id| world.is_above(id, outer))
                }
                ref members => members.to_vec(),
            },
            ("first_handled", [noun, deed]) => {
                self.handlings(noun, deed, scope)?.first().copied().into_iter().collect()
            }
            ("last_handled", [noun, deed]) => {
                self.handlings(noun, deed, scope)?.last().copied().into_iter().collect()
            }
            ("support_of", [phrase]) => {
                let supported = self.phrase(phrase, scope)?.members();
                distinct(supported.iter().filter_map(|entity| Some(world.support(entity.id()?))))
            }
            ("or" | "and", nouns) => {
                let each = nouns.iter().map(|noun| self.members(noun, scope)).collect::<Result<Vec<_>>>()?;
                distinct(each.into_iter().flatten())
            }
            ("stack" | "stack_of", _) => {
                return Err(Failure::Senseless(message!(
                    "積み重ねについてできるのは、作ることと、あるか・いくつあるか・どれかに答えることだけです。",
                    "I can only build stacks, find them and count them."
                )));
            }
            _ => return Err(Failure::senseless()),
        })
    }

    /// The things that have this name or this colour.
    fn fitting_word(&self, word: &str) -> Result<Vec<Entity>> {
        let colored = self.world.ids().filter(|&id| color::same(&self.world.thing(id).color, word));
        let found = distinct(colored.chain(self.memory.named(word)).map(Entity::Thing));
        if found.is_empty() && color::find(word).is_none() {
            return Err(Failure::Senseless(message!(
                "「{word}」という言葉は知りません。",
                "I don't know the word \"{word}\"."
            )));
        }
        Ok(found)
    }
}

pub fn measured(scale: &Tree, world: &World, ids: impl Iterator<Item = Id>) -> Result<Vec<(Id, f64)>> {
    ids.map(|id| Ok((id, measure(scale, world, id)?))).collect()
}

fn range(measured: &[(Id, f64)]) -> (f64, f64) {
    measured.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &(_, x)| (low.min(x), high.max(x)))
}

fn at_least(measured: &[(Id, f64)], bound: f64) -> Vec<Entity> {
    measured.iter().filter(|&&(_, value)| value >= bound).map(|&(id, _)| Entity::Thing(id)).collect()
}

/// "Big" compares a thing with the others that the words fit, or where those are all alike, with the
/// others of its shape, and then with everything. Where no noun is said, its shape comes first.
fn graded(scale: &Tree, world: &World, members: &[Entity], is_any_shape: bool) -> Result<Vec<Entity>> {
    let own = measured(scale, world, members.iter().filter_map(|member| member.id()))?;
    let all = measured(scale, world, world.ids())?;
    let passes = |&&(id, value): &&(Id, f64)| {
        let shape = world.thing(id).shape;
        let kin: Vec<_> =
            all.iter().copied().filter(|&(other, _)| world.thing(other).shape == shape).collect();
        let classes = [&own, &kin, &all].map(|class| range(class));
        let mut telling =
            classes[usize::from(is_any_shape)..].iter().filter(|(low, high)| high - low > TOLERANCE);
        telling.next().is_none_or(|(low, high)| value >= low + (high - low) * GRADE_THRESHOLD)
    };
    Ok(own.iter().filter(passes).map(|&(id, _)| Entity::Thing(id)).collect())
}
