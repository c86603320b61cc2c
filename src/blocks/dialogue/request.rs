//! A whole request: commands in a row, alternatives and conditions. All of it is done, or none.

use super::command::Step;
use super::memory::{Change, Focus};
use super::reader::{Reader, Scope};
use super::reply::{Answer, Failure, Outcome, Result, Status};
use super::wording::{Form, in_turn, sentences};
use crate::blocks::plan::{self, Goal, Purpose, Task};
use crate::blocks::world::{Entity, World};
use crate::message::{Message, message};
use crate::tree::Tree;

/// How many things are tried for "a block" when what follows fails with the first.
const MAX_RETRIES: usize = 24;

/// A request part-way through its planning.
#[derive(Clone)]
struct Progress {
    world: World,
    focus: Focus,
    tasks: Vec<Task>,
    /// The goal of each command so far, and how many moves they took in all.
    goals: Vec<Goal>,
    move_count: usize,
    objects: Vec<Entity>,
    /// The first things that were taken where others would have done.
    chosen: Vec<Entity>,
    remarks: Vec<Message>,
}

impl Reader<'_> {
    pub fn carry_out(&self, command: &Tree) -> Result<Outcome> {
        let Progress { world, focus, tasks, move_count, objects, mut remarks, .. } =
            self.plan(command, Scope::default())?;
        let wording = self.wording();
        if move_count > 0 {
            let Message { ja, en } = in_turn(tasks.iter().map(|task| &task.purpose), wording, Form::Past);
            remarks.push(message!("はい。{ja}。", "OK. I {en}."));
        } else if !tasks.is_empty() {
            remarks.push(message!("すでにそうなっています。", "That is so already."));
        }
        debug_assert_eq!(world.check(), Ok(()));
        let mut outcome = Outcome::changing(Change::Act, sentences(remarks)).about(objects);
        if tasks.is_empty() && !outcome.reply.things.is_empty() {
            let names = outcome.reply.things.iter().map(|&found| self.world.name(found).to_owned());
            outcome.reply.answer = Some(Answer::Names(names.collect()));
        }
        outcome.reply.plan = tasks;
        Ok(Outcome { focus: Some(focus), strain: self.strain.get(), ..outcome })
    }

    /// "Can you …?" is a request if it can be done and is about particular things, and else a question.
    pub fn would_you(&self, command: &Tree) -> Result<Outcome> {
        let is_particular = |part: &Tree| {
            matches!(part.operator(), "object" | "onto" | "into")
                && !matches!(part.operands()[0].parts(), ("some" | "any" | "bare_plural" | "counted", [.., noun]) if noun.operands().is_empty())
        };
        match self.carry_out(command) {
            Ok(outcome) if command.any(&is_particular) => Ok(outcome),
            Ok(_) | Err(Failure::Impossible(_)) => {
                self.whether(&Tree::node("able", vec![Tree::nullary("the_robot"), command.clone()]))
            }
            failure => failure,
        }
    }

    pub fn show_plan(&self, command: &Tree) -> Result<Outcome> {
        let Progress { focus, tasks, mut remarks, objects, .. } = self.plan(command, Scope::default())?;
        let moves: Vec<Purpose> = plan::moves_of(&tasks).into_iter().map(Purpose::placing).collect();
        let Message { ja, en } = in_turn(moves.iter(), self.wording(), Form::Plain);
        remarks.push(match moves.is_empty() {
            true => message!("何も動かす必要はありません。", "I would not have to move anything."),
            false => message!(
                "{ja}、という手順になります。まだ何も動かしていません。",
                "I would {en}. Nothing has been moved."
            ),
        });
        let mut outcome = Outcome::new(Status::Answered, sentences(remarks)).about(objects);
        outcome.reply.plan = tasks;
        Ok(Outcome { focus: Some(focus), strain: self.strain.get(), ..outcome })
    }

    /// Why a command cannot be carried out, if it cannot.
    pub fn hindrance(&self, command: &Tree, scope: Scope) -> Result<Option<Message>> {
        let scope = if scope.is_in_description { scope } else { self.off_topic(scope) };
        match self.plan(command, scope) {
            Ok(progress) => {
                self.mentioned.borrow_mut().extend(progress.objects.iter().filter(|_| scope.gap.is_none()));
                Ok(None)
            }
            Err(Failure::Impossible(why)) => Ok(Some(why)),
            Err(failure) => Err(failure),
        }
    }

    fn plan(&self, command: &Tree, scope: Scope) -> Result<Progress> {
        let mut passed_over = Vec::new();
        let mut first_failure = None;
        for _ in 0..MAX_RETRIES {
            let mut progress = Progress {
                world: self.world.clone(),
                focus: self.focus.clone(),
                tasks: Vec::new(),
                goals: Vec::new(),
                move_count: 0,
                objects: Vec::new(),
                chosen: Vec::new(),
                remarks: Vec::new(),
            };
            let Err(failure) = self.advance(&mut progress, command, scope, &passed_over) else {
                return Ok(progress);
            };
            let may_retry = matches!(failure, Failure::Impossible(_)) && !progress.chosen.is_empty();
            first_failure.get_or_insert(failure);
            if !may_retry {
                break;
            }
            passed_over.push(progress.chosen[0]);
        }
        Err(first_failure.unwrap_or_else(Failure::senseless))
    }

    fn advance(
        &self,
        progress: &mut Progress,
        command: &Tree,
        scope: Scope,
        passed_over: &[Entity],
    ) -> Result<()> {
        match command.parts() {
            (joint @ ("and" | "and_then"), commands) => {
                let start = progress.clone();
                commands
                    .iter()
                    .try_for_each(|command| self.advance(progress, command, scope, passed_over))?;
                if joint == "and" {
                    plan_as_one(&start, progress);
                }
                Ok(())
            }
            ("or", commands) => {
                let attempt = |command| {
                    let mut branch = progress.clone();
                    self.advance(&mut branch, command, scope, passed_over).map(|()| branch)
                };
                let branches = commands.iter().map(attempt);
                let best = branches
                    .min_by_key(|branch| branch.as_ref().map_or(usize::MAX, |branch| branch.move_count));
                *progress = best.ok_or_else(Failure::senseless)??;
                Ok(())
            }
            ("do_if" | "do_if_else", [condition, branches @ ..]) => {
                let is_met = self.test(progress, condition, scope)?;
                match branches.get(usize::from(!is_met)) {
                    Some(branch) => self.advance(progress, branch, scope, passed_over),
                    None => {
                        progress.remarks.push(message!(
                            "条件が成り立たないので、そのままにします。",
                            "That is not the case, so I leave it as it is."
                        ));
                        Ok(())
                    }
                }
            }
            _ => self.take_step(progress, command, scope, passed_over),
        }
    }

    /// Tests a condition, after which "it" is the thing that met it.
    fn test(&self, progress: &mut Progress, condition: &Tree, scope: Scope) -> Result<bool> {
        let reader = Reader::new(self.memory, &progress.world, &progress.focus, self.language);
        let mut verdict = reader.verdict(condition, scope)?;
        // After "if nothing is on the block", "it" is the block whichever way it turns out.
        if condition.operands().first().is_some_and(|subject| subject.operator() == "no_more") {
            verdict.topic.clear();
        }
        let mut focus = progress.focus.clone();
        focus.turn_to(&verdict.topic, &reader.spoken_of(&verdict.topic));
        if let [first, _, ..] = verdict.topic[..] {
            focus.singles.insert(0, first);
        }
        progress.remarks.extend(reader.assumptions.take());
        progress.focus = focus;
        Ok(verdict.is_true)
    }

    fn take_step(
        &self,
        progress: &mut Progress,
        command: &Tree,
        scope: Scope,
        passed_over: &[Entity],
    ) -> Result<()> {
        let reader = Reader::new(self.memory, &progress.world, &progress.focus, self.language);
        let Step { goal, moves, task, objects, was_chosen } = reader.step(command, scope, passed_over)?;
        progress.remarks.extend(reader.assumptions.take());
        if task.is_none() {
            let Message { ja, en } = reader.wording().list(&objects);
            progress.remarks.push(message!("{ja}を見つけました。", "I found {en}."));
        }
        self.strain.set(self.strain.get() + reader.strain.get());
        let supports: Vec<Entity> =
            goal.on.iter().map(|&(_, on)| on).filter(|on| on.id().is_some()).collect();
        progress.focus.turn_to(&objects, &supports);
        moves.iter().for_each(|step| progress.world.set_place(step.object, step.to));
        progress.move_count += moves.len();
        progress.goals.extend(task.is_some().then_some(goal));
        progress.tasks.extend(task);
        if was_chosen && progress.chosen.is_empty() {
            progress.chosen.clone_from(&objects);
        }
        progress.objects = objects;
        Ok(())
    }
}

/// "Put A on B and B on C" wants both in the end. Planned one by one, the second would undo the first.
/// And "take A out and put it on B" needs no stop on the way.
fn plan_as_one(start: &Progress, end: &mut Progress) {
    let goals = &end.goals[start.goals.len()..];
    let mut joint = Goal::default();
    for &(id, on) in goals.iter().flat_map(|goal| &goal.on) {
        joint.on.retain(|&earlier| earlier != (id, Entity::Hand) && earlier != (id, Entity::Table));
        joint.on.push((id, on));
    }
    if goals.len() < 2
        || goals.iter().any(|goal| !goal.clear.is_empty())
        || joint.on.iter().any(|one| one.1 == Entity::Hand)
    {
        return;
    }
    let Ok((_, moves)) = plan::cheapest(&start.world, std::slice::from_ref(&joint)) else { return };
    if joint.is_met(&end.world) && moves.len() >= plan::moves_of(&end.tasks[start.tasks.len()..]).len() {
        return;
    }
    end.world = start.world.clone();
    moves.iter().for_each(|step| end.world.set_place(step.object, step.to));
    end.move_count = start.move_count + moves.len();
    end.tasks.truncate(start.tasks.len());
    end.tasks.push(plan::explain(Purpose::arranging(&joint.on), &start.world, &joint, &moves));
}
