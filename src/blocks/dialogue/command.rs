//! Turns one command into the goals that would satisfy it, and plans the cheapest.

use super::clause::is_placed;
use super::noun::measured;
use super::phrase::{Amount, Phrase, is_bare, nothing_fits};
use super::reader::{Bare, Reader, Scope};
use super::reply::{Failure, Result};
use super::stacks::{orders, orders_of, stack_noun};
use super::wording::describe_noun;
use crate::blocks::plan::{self, Goal, Move, Purpose, Task};
use crate::blocks::world::{Entity, Id, Place, Shape, World};
use crate::message::{Language, Message, message};
use crate::tree::Tree;

/// How many alternative goals one command may have.
const MAX_GOALS: usize = 3000;
/// How many of those may share things out among several supports.
const MAX_SPREADS: usize = 32;

/// A command, planned.
pub struct Step {
    pub goal: Goal,
    pub moves: Vec<Move>,
    /// `None` for "find", which moves nothing.
    pub task: Option<Task>,
    pub objects: Vec<Entity>,
    /// Whether other things would have done as well.
    pub was_chosen: bool,
}

/// One way to satisfy a command.
struct Way {
    purpose: Purpose,
    goal: Goal,
    objects: Vec<Id>,
}

/// The phrase under a case marker.
pub fn uncased(operand: &Tree) -> Result<&Tree> {
    match operand.parts() {
        ("object" | "onto" | "into", [phrase]) => Ok(phrase),
        _ => Err(Failure::senseless()),
    }
}

impl Reader<'_> {
    /// Plans a command. Where it has a choice, it does not take the `passed_over` things.
    pub fn step(&self, command: &Tree, scope: Scope, passed_over: &[Entity]) -> Result<Step> {
        let (verb, operands) = command.parts();
        let object = uncased(operands.first().ok_or_else(Failure::senseless)?)?;
        let planner = Commander { reader: self, scope, passed_over };
        let mut ways = match (verb, operands) {
            ("look_for", [_]) => return planner.look_for(object),
            ("put_on" | "put_in", [_, target]) => planner.put(object, uncased(target)?, verb == "put_in")?,
            ("put_by", [_, place]) => return planner.put_by(object, place),
            ("swap", [_]) => planner.swap(object)?,
            ("stack_by", [_, scale]) => planner.stack_by(object, scale)?,
            ("put_down", [_]) => planner.put_down(object)?,
            ("put_back", [_]) => planner.put_back(object)?,
            ("put_aside", [_]) => planner.put(object, &Tree::nullary("the_table"), false)?,
            ("pick_up", [_]) => planner.each_choice(object, |ids| {
                (Purpose::PickUp(ids[0]), Goal::placing(ids.iter().map(|&id| (id, Entity::Hand)).collect()))
            })?,
            ("clear_off", [_]) => planner.each_choice(object, |ids| {
                (Purpose::ClearOff(ids.to_vec()), Goal { on: Vec::new(), clear: ids.to_vec() })
            })?,
            ("stack_up" | "stack_in_order", [_]) => planner.stack(object, verb == "stack_in_order")?,
            ("build", [_]) => planner.build(object)?,
            ("handle", _) => {
                return Err(Failure::Senseless(message!(
                    "どこへ動かすかも言ってください。",
                    "Tell me where to move it."
                )));
            }
            _ => return Err(Failure::senseless()),
        };
        ways.truncate(MAX_GOALS);
        let goals: Vec<Goal> = ways.iter().map(|way| way.goal.clone()).collect();
        let (index, moves) = plan::cheapest(self.world, &goals)
            .map_err(|obstacle| Failure::Impossible(self.wording().obstacle(obstacle)))?;
        let was_chosen = ways.iter().any(|way| way.objects != ways[index].objects);
        let Way { purpose, goal, objects } = ways.swap_remove(index);
        let task = Some(plan::explain(purpose, self.world, &goal, &moves));
        Ok(Step { goal, moves, task, objects: objects.into_iter().map(Entity::Thing).collect(), was_chosen })
    }
}

struct Commander<'a> {
    reader: &'a Reader<'a>,
    scope: Scope,
    passed_over: &'a [Entity],
}

impl Commander<'_> {
    fn objects(&self, tree: &Tree) -> Result<Phrase> {
        let Commander { reader, scope, .. } = *self;
        match tree.parts() {
            ("that_thing", []) => {
                Ok(Phrase::just(reader.pronoun(tree, scope, &|entity| entity.id().is_some())?))
            }
            ("bare_plural", [noun]) if scope.bare == Bare::Definite => {
                Ok(Phrase::Of(Amount::All, reader.existing(noun, scope)?))
            }
            _ => reader.phrase(tree, scope),
        }
    }

    /// The sets of things that satisfy `phrase`, the easiest to reach first.
    fn choices(&self, phrase: &Phrase, tree: &Tree) -> Result<Vec<Vec<Id>>> {
        let world = self.reader.world;
        let burdens = world.burdens();
        let rank = |entity: Entity| {
            let id = entity.id().filter(|_| !self.passed_over.contains(&entity))?;
            Some(burdens[id] + usize::from(world.held() != Some(id)))
        };
        let mut choices = phrase.choices(&rank);
        choices.retain(|choice| !choice.is_empty());
        if choices.is_empty() {
            return Err(too_few(phrase, tree));
        }
        let movable = |choice: Vec<Entity>| choice.into_iter().map(Entity::id).collect::<Option<Vec<Id>>>();
        let choices: Vec<Vec<Id>> = choices.into_iter().filter_map(movable).collect();
        if choices.is_empty() {
            return Err(Failure::Impossible(message!(
                "テーブルは動かすことも空にすることもできません。",
                "I can neither move the table nor empty it."
            )));
        }
        Ok(choices)
    }

    fn each_choice(&self, object: &Tree, aim: impl Fn(&[Id]) -> (Purpose, Goal)) -> Result<Vec<Way>> {
        let way = |objects: Vec<Id>| {
            let (purpose, goal) = aim(&objects);
            Way { purpose, goal, objects }
        };
        Ok(self.choices(&self.objects(object)?, object)?.into_iter().map(way).collect())
    }

    fn look_for(&self, object: &Tree) -> Result<Step> {
        let phrase = self.reader.phrase(object, self.reader.off_topic(self.scope))?;
        let mut choices = self.choices(&phrase, object)?;
        let was_chosen = choices.len() > 1;
        let objects = choices.swap_remove(0).into_iter().map(Entity::Thing).collect();
        Ok(Step { goal: Goal::default(), moves: Vec::new(), task: None, objects, was_chosen })
    }

    fn put(&self, object: &Tree, target: &Tree, needs_box: bool) -> Result<Vec<Way>> {
        let phrase = self.objects(object).map_err(|failure| match self.targets(target, None, needs_box) {
            // There is no use in asking which thing is meant for a place that does not exist.
            Err(missing @ Failure::NoReferent(_)) if failure.fits_scene() => missing,
            _ => failure,
        })?;
        let choices = self.choices(&phrase, object)?;
        let owner =
            Some(Entity::Thing(choices[0][0])).filter(|_| choices.len() == 1 && choices[0].len() == 1);
        let (targets, takes_all) = self.targets(target, owner, needs_box)?;
        let mut ways = Vec::new();
        let way = |objects: Vec<Id>, supports: &[Entity]| {
            let goal = Goal::placing(objects.iter().copied().zip(supports.iter().copied()).collect());
            Way { purpose: Purpose::arranging(&goal.on), goal, objects }
        };
        // "A pyramid on each cube", "the pyramids on the cubes".
        if takes_all && !phrase.is_definite() {
            let mut pool = phrase.members();
            pool.retain(|member| !targets.contains(member));
            let sets = self.choices(&Phrase::Of(Amount::AtLeast(targets.len()), pool), object)?;
            return Ok(sets
                .iter()
                .flat_map(|set| orders_of(set))
                .take(MAX_GOALS)
                .map(|order| way(order, &targets))
                .collect());
        }
        if takes_all && choices[0].len() == 1 {
            return Err(Failure::Senseless(message!(
                "置く場所は1つにしてください。",
                "Name one place at a time."
            )));
        }
        // "Each pyramid on a block" need not be on the same one.
        if targets.len() > 1 && (takes_all || object.operator() == "every") {
            let spreads = spreads(self.reader.world, &choices[0], &targets);
            ways.extend(spreads.iter().map(|supports| way(choices[0].clone(), supports)));
            if takes_all {
                return Ok(ways);
            }
        }
        for (choice, &on) in choices.iter().flat_map(|choice| targets.iter().map(move |on| (choice, on))) {
            let mut objects = choice.clone();
            // "Put everything in the box" does not mean the box.
            if objects.len() > 1 && matches!(phrase, Phrase::Of(Amount::All, _)) {
                objects.retain(|&id| Entity::Thing(id) != on);
            }
            ways.push(way(objects, &vec![on; choice.len()]));
        }
        Ok(ways)
    }

    /// The supports that a phrase allows, and whether it asks for several at once.
    fn targets(&self, tree: &Tree, owner: Option<Entity>, needs_box: bool) -> Result<(Vec<Entity>, bool)> {
        let (reader, world) = (self.reader, self.reader.world);
        let phrase = match tree.operator() {
            "that_thing" => Phrase::just(reader.pronoun(tree, self.scope, &|entity| Some(entity) != owner)?),
            _ => reader.phrase(tree, Scope { owner, ..self.scope })?,
        };
        let burdens = world.burdens();
        let choices = phrase.choices(&|entity| Some(entity.id().map_or(0, |id| burdens[id])));
        let takes_all = choices.iter().any(|choice| choice.len() != 1);
        if takes_all && !phrase.is_definite() {
            return Err(Failure::Senseless(message!(
                "置く場所は1つにしてください。",
                "Name one place at a time."
            )));
        }
        let mut targets = choices.concat();
        let first = *targets.first().ok_or_else(|| too_few(&phrase, tree))?;
        targets.retain(|&on| !needs_box || world.has_shape(on, Shape::Box));
        if targets.is_empty() {
            let Message { ja, en } = reader.wording().entity(first);
            return Err(Failure::Impossible(message!(
                "{ja}はふたの開いた箱ではないので、中には入れられません。",
                "I can't put anything in {en}: it is not an open box."
            )));
        }
        Ok((targets, takes_all))
    }

    /// Puts a thing on the table, to one side of another.
    fn put_by(&self, object: &Tree, place: &Tree) -> Result<Step> {
        let reader = self.reader;
        let (relation, [landmark]) = place.parts() else { return Err(Failure::senseless()) };
        let sides: &[(usize, bool)] = match relation {
            "left_of" => &[(0, false)],
            "right_of" => &[(0, true)],
            "in_front_of" => &[(1, false)],
            "behind" => &[(1, true)],
            "beside" => &[(0, false), (0, true), (1, false), (1, true)],
            _ => return Err(Failure::senseless()),
        };
        let [id] = self.choices(&self.objects(object)?, object)?[0][..] else {
            return Err(Failure::Senseless(message!(
                "横に置けるのは一度に1つです。",
                "Name one thing at a time to put there."
            )));
        };
        let (thing, objects) = (Entity::Thing(id), vec![Entity::Thing(id)]);
        let other = self.targets(landmark, Some(thing), false)?.0[0];
        let lifting = Goal::placing(vec![(id, Entity::Hand)]);
        let (_, mut moves) = plan::cheapest(reader.world, &[lifting])
            .map_err(|obstacle| Failure::Impossible(reader.wording().obstacle(obstacle)))?;
        let mut world = reader.world.clone();
        moves.iter().for_each(|step| world.set_place(step.object, step.to));
        let is_as_asked = |&to: &Place| {
            let mut after = world.clone();
            after.set_place(id, to);
            is_placed(relation, &after, thing, other) == Ok(true)
        };
        let mut places = sides
            .iter()
            .filter_map(|&(axis, is_beyond)| world.find_space_by(id, other.id()?, axis, is_beyond));
        let no_room = || {
            Failure::Impossible(message!(
                "できません。そこには置く場所がありません。",
                "I can't: there is no room there."
            ))
        };
        let to = places.find(is_as_asked).ok_or_else(no_room)?;
        moves.pop_if(|last| last.to.on == Entity::Hand);
        moves.push(Move { object: id, to });
        // With `clear`, it is never planned anew with other commands, which would lose the side.
        let goal = Goal { on: vec![(id, Entity::Table)], clear: vec![id] };
        let task = Some(plan::explain(Purpose::PutOn(id, Entity::Table), reader.world, &goal, &moves));
        Ok(Step { goal, moves, task, objects, was_chosen: false })
    }

    /// Gives each of two things the other's support.
    fn swap(&self, object: &Tree) -> Result<Vec<Way>> {
        let world = self.reader.world;
        let objects = self.choices(&self.several(object)?, object)?.swap_remove(0);
        let [one, other] = objects[..] else {
            return Err(Failure::Impossible(message!(
                "入れ替える物を2つ言ってください。",
                "Name two things to swap."
            )));
        };
        if world.support(one) == world.support(other) {
            return Err(Failure::Impossible(message!(
                "入れ替えられるのは、別々の物の上にある2つだけです。",
                "I can only swap things that stand on different supports."
            )));
        }
        let place = |id, other| match world.support(other) {
            on if on == Entity::Thing(id) => (id, Entity::Thing(other)),
            on => (id, on),
        };
        let goal = Goal::placing(vec![place(one, other), place(other, one)]);
        Ok(vec![Way { purpose: Purpose::arranging(&goal.on), goal, objects }])
    }

    fn put_down(&self, object: &Tree) -> Result<Vec<Way>> {
        let (reader, world) = (self.reader, self.reader.world);
        let is_pronoun = object.operator() == "that_thing";
        let Some(held) = world.held() else {
            let ways =
                if is_pronoun { Vec::new() } else { self.put(object, &Tree::nullary("the_table"), false)? };
            let nothing_held = message!("何も持っていません。", "I'm not holding anything.");
            return if ways.iter().all(|way| way.goal.is_met(world)) {
                Err(Failure::Impossible(nothing_held))
            } else {
                Ok(ways)
            };
        };
        if !is_pronoun && !reader.group(object, self.scope)?.contains(&Entity::Thing(held)) {
            let Message { ja, en } = reader.wording().thing(held);
            return Err(Failure::Impossible(message!(
                "持っているのは{ja}です。",
                "What I'm holding is {en}."
            )));
        }
        if !is_pronoun && !is_bare(object) {
            return self.put(object, &Tree::nullary("the_table"), false);
        }
        let way = |on| Way {
            purpose: Purpose::PutDown(held),
            goal: Goal::placing(vec![(held, on)]),
            objects: vec![held],
        };
        Ok(plan::supports(world).filter(|&on| on != Entity::Thing(held)).map(way).collect())
    }

    fn put_back(&self, object: &Tree) -> Result<Vec<Way>> {
        let Reader { memory, world, .. } = *self.reader;
        // Part-way through a request, the memory has not seen the latest move yet.
        let home = |id: Id| match memory.world().support(id) {
            on if on != world.support(id) && on != Entity::Hand => on,
            on => memory.former_support(id).unwrap_or(on),
        };
        self.each_choice(object, |ids| {
            let goal = Goal::placing(ids.iter().map(|&id| (id, home(id))).collect());
            (Purpose::arranging(&goal.on), goal)
        })
    }

    /// The object of a verb that needs several. A Japanese noun has no number, and is then plural.
    fn several(&self, object: &Tree) -> Result<Phrase> {
        match self.reader.language {
            Language::Japanese if is_bare(object) => {
                Ok(Phrase::Of(Amount::All, self.reader.existing(object, self.scope)?))
            }
            _ => self.objects(object),
        }
    }

    /// Stacks with the foremost on `scale` at the bottom.
    fn stack_by(&self, object: &Tree, scale: &Tree) -> Result<Vec<Way>> {
        let things = self.choices(&self.several(object)?, object)?.swap_remove(0);
        let mut order = measured(scale, self.reader.world, things.into_iter())?;
        order.sort_by(|a, b| b.1.total_cmp(&a.1));
        self.towers(
            &Phrase::Of(Amount::All, order.into_iter().map(|(id, _)| Entity::Thing(id)).collect()),
            object,
            true,
        )
    }

    fn stack(&self, object: &Tree, is_ordered: bool) -> Result<Vec<Way>> {
        let phrase = self.several(object)?;
        if is_ordered && !(object.operator() == "and" && phrase.is_definite()) {
            return Err(Failure::Senseless(message!(
                "順番を決めて積むときは、下になる物から1つずつ挙げてください。",
                "To stack in order, name the things one by one, from the bottom up."
            )));
        }
        self.towers(&phrase, object, is_ordered)
    }

    fn towers(&self, phrase: &Phrase, tree: &Tree, is_ordered: bool) -> Result<Vec<Way>> {
        let choices = self.choices(phrase, tree)?;
        if choices.iter().any(|choice| choice.len() < 2) {
            return Err(Failure::Impossible(message!(
                "積むには物が2つ以上必要です。",
                "A stack needs at least two things."
            )));
        }
        let orders = choices.iter().flat_map(|choice| match is_ordered {
            true => vec![choice.clone()],
            false => orders(self.reader.world, choice),
        });
        let way = |order: Vec<Id>| Way {
            goal: Goal::tower(&order),
            purpose: Purpose::StackUp(order.clone()),
            objects: order,
        };
        Ok(orders.take(MAX_GOALS).map(way).collect())
    }

    fn build(&self, object: &Tree) -> Result<Vec<Way>> {
        let noun = match object.parts() {
            ("some" | "any", [noun]) => noun,
            ("counted", [count, noun]) if count.as_number() == Some(1.0) => noun,
            _ if is_bare(object) => object,
            _ => {
                return Err(Failure::Senseless(message!(
                    "一度に作れるのは1つです。",
                    "I build one thing at a time."
                )));
            }
        };
        match (stack_noun(noun).map(Tree::parts), noun.parts()) {
            (Some(("stack_of", [parts])), _) => {
                self.towers(&self.reader.parts_of_stack(parts, self.scope)?, parts, false)
            }
            (Some(("stack", [])), _) => {
                let things = self.reader.world.ids().map(Entity::Thing).collect();
                self.towers(&Phrase::Of(Amount::AtLeast(2), things), object, false)
            }
            // A noun defined as "a pyramid on a block".
            (None, ("such_that", [upper, clause])) => match clause.operands().last().map(Tree::parts) {
                Some(("resting_on" | "on_top_of" | "inside", [lower])) if clause.operator() == "is" => {
                    let scope = self.reader.off_topic(self.scope);
                    Commander { scope, ..*self }.put(&Tree::node("some", vec![upper.clone()]), lower, false)
                }
                _ => Err(Failure::senseless()),
            },
            _ => Err(Failure::Impossible(message!(
                "作れるのは、今ある物を積んだものだけです。",
                "I can only build stacks of the things that are here."
            ))),
        }
    }
}

/// Ways to give each thing one of the supports: its own if that is one, and else the emptiest first.
fn spreads(world: &World, things: &[Id], supports: &[Entity]) -> Vec<Vec<Entity>> {
    let burdens = world.burdens();
    things.iter().fold(vec![Vec::new()], |starts, &id| {
        let longer = starts.iter().flat_map(|start: &Vec<Entity>| {
            let mut next = supports.to_vec();
            next.sort_by_cached_key(|&on| {
                let is_roomy =
                    on.id().is_none_or(|lower| world.thing(lower).footprint() >= world.thing(id).footprint());
                let is_kept = things.iter().any(|&other| world.support(other) == on);
                let users = start.iter().filter(|&&used| used == on).count() + usize::from(is_kept);
                (on != world.support(id), users, !is_roomy, on.id().map(|lower| burdens[lower]))
            });
            next.into_iter().map(move |on| [start.as_slice(), &[on]].concat())
        });
        longer.take(MAX_SPREADS).collect()
    })
}

fn too_few(phrase: &Phrase, tree: &Tree) -> Failure {
    match (phrase, tree.parts()) {
        (Phrase::Of(Amount::AtMost(_), _), _) => Failure::senseless(),
        (Phrase::Of(_, members), (_, [.., noun])) if !is_bare(tree) && !members.is_empty() => {
            let (Message { ja, en }, count) = (describe_noun(noun), members.len());
            Failure::Impossible(message!(
                "{ja}は{count}個しかありません。",
                "There are not enough: \"{en}\" fits only {count}."
            ))
        }
        (Phrase::Of(..), (_, [.., noun])) if !is_bare(tree) => nothing_fits(noun),
        (Phrase::Of(..), _) => nothing_fits(tree),
        _ => {
            Failure::NoReferent(message!("必要な物がそろっていません。", "There are not enough such things."))
        }
    }
}
