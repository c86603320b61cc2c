//! Evaluates abstract trees against the scene and the talk so far, and chooses among a sentence's readings.

mod clause;
mod command;
mod memory;
mod noun;
mod phrase;
mod question;
mod reader;
mod recall;
mod reply;
mod request;
mod rewrite;
mod stacks;
mod statement;
mod wording;

use super::world::{Entity, World, color};
use crate::message::{Language, Message, message};
use crate::tree::Tree;
use memory::{Change, Focus, Memory, distinct};
pub use noun::head;
pub use phrase::{is_bare, is_determiner};
use reader::{Bare, Reader, Scope};
use reply::{Answer, Failure, Outcome, Result};
pub use reply::{Errand, Reply, Status};
pub use rewrite::replace;
pub use stacks::stack_noun;
use wording::{Form, describe_noun, in_turn, sentences};
pub use wording::{Wording, color_name};

/// How many candidates a question about which one is meant lists.
const MAX_OFFERED: usize = 12;

/// A tree, and its cost by the grammar.
pub type Reading = (Tree, u32);

/// Says a tree back in both languages.
pub type Paraphrase<'a> = &'a dyn Fn(&Tree) -> Message;

/// A word that no lexicon lists: a name, a scene's own colour, or a defined noun.
pub struct OwnWord<'a> {
    pub text: &'a str,
    pub is_noun: bool,
}

/// A question that was asked back, which the next sentence may answer.
enum Pending {
    Thing {
        tree: Tree,
        phrase: Tree,
        candidates: Vec<Entity>,
    },
    Reading(Vec<Tree>),
    /// A command whose plan was shown, and what was being talked about before that.
    Plan(Tree, Focus),
}

pub struct Dialogue {
    memory: Memory,
    pending: Option<Pending>,
}

struct Attempt {
    /// As it was said, and with "one", defined nouns and the like spelled out.
    said: Tree,
    full: Tree,
    cost: u32,
    result: Result<Outcome>,
}

impl Dialogue {
    pub fn new(world: World) -> Self {
        Dialogue { memory: Memory::new(world), pending: None }
    }

    pub fn world(&self) -> &World {
        self.memory.world()
    }

    pub fn wording(&self) -> Wording<'_> {
        Wording { world: self.world(), names: &self.memory.names }
    }

    pub fn own_words(&self) -> Vec<OwnWord<'_>> {
        let things = self.world().things().iter();
        let colors = things.clone().map(|thing| &thing.color).filter(|word| color::find(word).is_none());
        let names = things
            .map(|thing| &thing.name)
            .chain(colors)
            .chain(self.memory.names.iter().map(|(name, _)| name));
        let names = distinct(names).into_iter().map(|text| OwnWord { text, is_noun: false });
        names.chain(self.memory.nouns.iter().map(|(text, _)| OwnWord { text, is_noun: true })).collect()
    }

    /// Replies to a sentence, given its readings, cheapest first.
    pub fn respond(&mut self, readings: &[Reading], language: Language, paraphrase: Paraphrase) -> Reply {
        let pending = self.pending.take();
        if let Some(Pending::Plan(_, focus)) = &pending
            && readings.iter().any(|(tree, _)| tree.operator() == "go_ahead")
        {
            self.memory.focus = focus.clone();
        }
        let answered = pending
            .and_then(|pending| readings.iter().find_map(|(tree, _)| self.settle(&pending, tree, language)));
        let readings = answered.map_or_else(|| readings.to_vec(), |tree| vec![(tree, 0)]);
        let mut attempts = self.attempt(&readings, language);
        if let Some(rivals) = rivals(&attempts) {
            return self.ask_which_reading(&rivals, paraphrase);
        }
        attempts.sort_by_key(|attempt| match &attempt.result {
            Ok(outcome) => (0, attempt.cost, outcome.strain),
            Err(Failure::Unclear { .. }) => (0, attempt.cost, usize::MAX),
            Err(failure) if failure.fits_scene() => (0, attempt.cost, usize::MAX - 1),
            Err(failure) => (1, attempt.cost, usize::from(matches!(failure, Failure::Senseless(_)))),
        });
        let Some(Attempt { said, full, result, .. }) = attempts.into_iter().next() else {
            return self.refuse(Failure::senseless(), Tree::nullary("gap"));
        };
        let reply = match result {
            Ok(outcome) => self.commit(outcome, &full),
            Err(failure) => self.refuse(failure, full),
        };
        Reply { tree: Some(said), ..reply }
    }

    /// Evaluates readings until the cheapest that fit the scene are known.
    fn attempt(&self, readings: &[Reading], language: Language) -> Vec<Attempt> {
        let mut attempts: Vec<Attempt> = Vec::new();
        let fits = |attempt: &Attempt| attempt.result.as_ref().err().is_none_or(Failure::fits_scene);
        for (tree, cost) in readings {
            if attempts.iter().any(|attempt| attempt.cost < *cost && fits(attempt)) {
                break;
            }
            let said = rewrite::settle_boxes(tree, self.world());
            let expanded = rewrite::expand(&said, &self.memory);
            // "One" is the noun before it if the scene allows, and else any thing.
            let as_thing = rewrite::rename(&expanded, "same_kind", "thing");
            for full in distinct([rewrite::settle_ones(&expanded, self.memory.focus.noun.as_ref()), as_thing])
            {
                let first = attempts.len();
                for full in self.senses(full, language) {
                    let result = self.evaluate(&full, language);
                    attempts.push(Attempt { said: said.clone(), full, cost: *cost, result });
                }
                if attempts[first..].iter().any(fits) {
                    break;
                }
            }
        }
        attempts
    }

    /// When things on several others are counted, "on top of" may mean directly on, or anywhere above.
    fn senses(&self, tree: Tree, language: Language) -> Vec<Tree> {
        let reader = Reader::new(&self.memory, self.world(), &self.memory.focus, language);
        let is_on_several = |part: &Tree| match part.parts() {
            ("on_top_of", [lower]) => reader
                .phrase(lower, Scope { bare: Bare::Any, ..Scope::default() })
                .is_ok_and(|lower| lower.members().len() > 1),
            _ => false,
        };
        if tree.operator() != "how_many" || !tree.any(&is_on_several) {
            return vec![tree];
        }
        ["resting_on", "above"].map(|sense| rewrite::rename(&tree, "on_top_of", sense)).to_vec()
    }

    fn evaluate(&self, tree: &Tree, language: Language) -> Result<Outcome> {
        let reader = Reader::new(&self.memory, self.world(), &self.memory.focus, language);
        let courtesy = |text| Ok(Outcome::new(Status::Answered, text));
        let errand = |errand, text| {
            let mut outcome = Outcome::new(Status::Done, text);
            outcome.reply.errand = Some(errand);
            Ok(outcome)
        };
        match tree.parts() {
            ("whether", [clause]) => reader.whether(clause),
            ("which", [noun, clause]) => reader.which(noun, clause, false),
            ("how_many", [noun, clause]) => reader.which(noun, clause, true),
            ("would_you", [command]) => reader.would_you(command),
            ("where_is", [phrase]) => reader.where_is(phrase, None),
            ("where_was", [phrase, time]) => reader.where_is(phrase, Some(time)),
            ("what_color", [phrase]) => reader.what_color(phrase),
            ("what_shape", [phrase]) => reader.what_shape(phrase),
            ("what_size", [scale, phrase]) => reader.what_size(scale, phrase),
            ("why_done", [deed]) => reader.why(deed),
            ("when_done", [deed]) => reader.when(deed),
            ("how_done", [deed]) => reader.how(deed),
            ("how_often", [deed]) => reader.how_often(deed),
            ("what_name", [phrase]) => reader.what_name(phrase),
            ("what_done", [time]) => reader.what_done(time),
            ("how_many_moves", [deed]) => reader.how_many_moves(Some(deed)),
            ("all_moves", []) => reader.how_many_moves(None),
            ("never_mind", []) => courtesy(message!("わかりました。", "All right.")),
            ("claim", [clause]) => reader.claim(clause),
            ("name_as", [phrase, Tree::Text(name)]) => reader.name_as(phrase, name),
            ("define_noun", [Tree::Text(word), noun]) => reader.define(word, noun),
            ("plan_for", [command]) => reader.show_plan(command),
            ("undo_moves", [count]) => reader.retrace(count, true),
            ("redo_moves", [count]) => reader.retrace(count, false),
            ("reset_scene", []) => Ok(Outcome::changing(
                Change::Reset,
                message!("最初の状態に戻しました。", "Everything is back where it began."),
            )),
            ("save_scene", [Tree::Text(path)]) => {
                errand(Errand::Save(path.clone()), message!("{path}に保存しました。", "Saved as {path}."))
            }
            ("say_goodbye", []) => errand(Errand::Quit, message!("さようなら。", "Goodbye.")),
            ("go_ahead", []) => Err(Failure::Impossible(message!(
                "実行する手順がありません。",
                "There is no plan to carry out."
            ))),
            ("negated_request", _) => Err(Failure::Senseless(message!(
                "何もしません。してほしいことを言ってください。",
                "I will do nothing. Tell me what to do."
            ))),
            ("say_thanks", []) => courtesy(message!("どういたしまして。", "You're welcome!")),
            ("say_hello", []) => courtesy(message!("こんにちは。", "Hello.")),
            ("ask_for_help", []) => courtesy(help()),
            _ if tree.any(&|inner| inner.operator() == "object") && is_command(tree) => {
                reader.carry_out(tree)
            }
            _ => Err(Failure::Senseless(message!(
                "それをどうすればよいかも言ってください。",
                "Tell me what to do with that."
            ))),
        }
    }

    fn commit(&mut self, outcome: Outcome, tree: &Tree) -> Reply {
        let Outcome { mut reply, change, focus, .. } = outcome;
        if let ("plan_for", [command]) = tree.parts() {
            self.pending = Some(Pending::Plan(command.clone(), self.memory.focus.clone()));
        }
        if let Some(focus) = focus {
            self.memory.focus = focus;
        }
        if let Some(noun) = rewrite::first_noun(tree) {
            self.memory.focus.noun = Some(noun.clone());
        }
        self.memory.apply(change, &reply.plan);
        reply.text = sentences([reply.text]);
        reply
    }

    fn refuse(&mut self, failure: Failure, tree: Tree) -> Reply {
        match failure {
            Failure::Impossible(why) | Failure::NoReferent(why) => Reply::new(Status::Impossible, why),
            Failure::Senseless(why) => Reply::new(Status::NotUnderstood, why),
            Failure::NeverHappened(why) => {
                Reply { answer: Some(Answer::Truth(false)), ..Reply::new(Status::Answered, why) }
            }
            Failure::Unclear { candidates, .. } if candidates.is_empty() => Reply::new(
                Status::Ambiguous,
                message!("どれのことかわかりません。", "I don't know what you are referring to."),
            ),
            Failure::Unclear { phrase, candidates } => {
                let noun = if phrase::is_bare(&phrase) {
                    &phrase
                } else {
                    phrase.operands().last().unwrap_or(&phrase)
                };
                let Message { ja, en } = describe_noun(noun::head(noun));
                let options =
                    candidates.iter().map(|&candidate| self.wording().situated(candidate)).collect();
                let text = offer(message!("どの{ja}のことですか。", "Which {en} do you mean?"), options);
                let reply = Reply { things: candidates.clone(), ..Reply::new(Status::Ambiguous, text) };
                self.pending = Some(Pending::Thing { tree, phrase, candidates });
                reply
            }
        }
    }

    fn ask_which_reading(&mut self, rivals: &[(&Tree, &Outcome)], paraphrase: Paraphrase) -> Reply {
        let option = |&(tree, outcome): &(&Tree, &Outcome)| match outcome.reply.plan.as_slice() {
            [] => paraphrase(&rewrite::without_gap_subjects(tree)),
            tasks => in_turn(tasks.iter().map(|task| &task.purpose), self.wording(), Form::Plain),
        };
        let text = offer(
            message!("どちらの意味ですか。", "Which do you mean?"),
            rivals.iter().map(option).collect(),
        );
        self.pending = Some(Pending::Reading(rivals.iter().map(|&(tree, _)| tree.clone()).collect()));
        Reply::new(Status::Ambiguous, text)
    }

    /// The earlier sentence, made clear by `answer`: an option's number, or a description.
    fn settle(&self, pending: &Pending, answer: &Tree, language: Language) -> Option<Tree> {
        let number = match answer.parts() {
            ("choose_option", [number]) => phrase::whole_number(number).ok()?.checked_sub(1),
            _ => None,
        };
        let (tree, phrase, candidates) = match pending {
            Pending::Plan(command, _) => return (answer.operator() == "go_ahead").then(|| command.clone()),
            Pending::Reading(trees) => return trees.get(number?).cloned(),
            Pending::Thing { tree, phrase, candidates } => (tree, phrase, candidates),
        };
        let called = |entity: &Entity| Tree::node("called", vec![Tree::text(self.world().name(*entity))]);
        let chosen = match number {
            Some(index) => called(candidates.get(index)?),
            None => {
                let among =
                    Tree::node("among", vec![Tree::node("or", candidates.iter().map(called).collect())]);
                let answer = rewrite::expand(&rewrite::settle_boxes(answer, self.world()), &self.memory);
                let answer = rewrite::replace(&answer, noun::head(&answer), &narrowed_head(&answer, among));
                let reader = Reader::new(&self.memory, self.world(), &self.memory.focus, language);
                let mut fitting =
                    reader.phrase(&answer, Scope { bare: Bare::Any, ..Scope::default() }).ok()?.members();
                fitting.retain(|entity| candidates.contains(entity));
                match fitting.as_slice() {
                    [] => return None,
                    [only] => called(only),
                    several if answer.operator() == "and" => {
                        Tree::node("and", several.iter().map(called).collect())
                    }
                    several => {
                        Tree::node("among", vec![Tree::node("or", several.iter().map(called).collect())])
                    }
                }
            }
        };
        Some(rewrite::replace(tree, phrase, &chosen))
    }
}

/// In an answer, "one" and もの are the candidates, so that "the big one" compares only those.
fn narrowed_head(answer: &Tree, candidates: Tree) -> Tree {
    let head = noun::head(answer);
    if matches!(head.operator(), "same_kind" | "thing") { candidates } else { head.clone() }
}

fn is_command(tree: &Tree) -> bool {
    match tree.parts() {
        ("and" | "or" | "and_then", parts) => parts.iter().all(is_command),
        ("do_if" | "do_if_else", _) => true,
        (_, operands) => operands.first().is_some_and(|first| first.operator() == "object"),
    }
}

/// The readings that fit equally well and differ in their effect, if there are several.
fn rivals(attempts: &[Attempt]) -> Option<Vec<(&Tree, &Outcome)>> {
    let succeeded = || attempts.iter().filter_map(|attempt| Some((attempt, attempt.result.as_ref().ok()?)));
    let best = succeeded().map(|(attempt, outcome)| (attempt.cost, outcome.strain)).min()?;
    let mut rivals: Vec<(&Tree, &Outcome)> = Vec::new();
    for (attempt, outcome) in succeeded().filter(|(attempt, outcome)| (attempt.cost, outcome.strain) == best)
    {
        if !rivals.iter().any(|(_, other)| other.is_same_as(outcome)) {
            rivals.push((&attempt.full, outcome));
        }
    }
    (rivals.len() > 1).then_some(rivals)
}

fn offer(question: Message, options: Vec<Message>) -> Message {
    let numbered = options
        .iter()
        .take(MAX_OFFERED)
        .zip(1..)
        .map(|(Message { ja, en }, n)| message!("({n}) {ja}", "({n}) {en}"));
    let (ja, en): (Vec<String>, Vec<String>) = numbered.map(|option| (option.ja, option.en)).unzip();
    let rest = if options.len() > MAX_OFFERED { " …" } else { "" };
    Message::new(
        format!("{}{}{rest}", question.ja, ja.join("、")),
        format!("{} {}{rest}", question.en, en.join(", ")),
    )
}

fn help() -> Message {
    message!(
        "持ち上げる、のせる、入れる、置く、片付ける、積み上げる、ができます。何が・どこに・いくつあるか、なぜ・いつ・どうやってしたかにも答えます。「元に戻して」「やり直して」「リセット」も使えます。",
        "I can pick things up, put them on or in others, put them down, clear them off and stack them. Ask me what, which, where and how many, or why, when and how I did something. You can also say undo, redo and reset."
    )
}
