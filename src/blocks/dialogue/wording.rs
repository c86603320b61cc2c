//! Says things, places, deeds and obstacles in both languages.

use super::noun::head;
use crate::blocks::plan::{self, Goal, Obstacle, Purpose};
use crate::blocks::world::{Entity, Id, Shape, TOLERANCE, Thing, World, color};
use crate::message::{Message, message};
use crate::tree::Tree;

/// A longer list ends with a count of the rest.
const MAX_LISTED: usize = 10;

#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub world: &'a World,
    /// The names that the user gave.
    pub names: &'a [(String, Id)],
}

/// The form of a verb.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Plain,
    Past,
    Ongoing,
    /// Japanese leads on to the next verb with this.
    Linking,
}

/// The forms of a verb, in the order of [`Form`].
type Verb = ([&'static str; 4], [&'static str; 3]);

const PICK_UP: Verb =
    (["持ち上げる", "持ち上げました", "持ち上げていた", "持ち上げ"], ["pick up", "picked up", "picking up"]);
const PUT_ON: Verb = (["のせる", "のせました", "のせていた", "のせ"], ["put", "put", "putting"]);
const PUT_IN: Verb = (["入れる", "入れました", "入れていた", "入れ"], ["put", "put", "putting"]);
const PUT: Verb = (["置く", "置きました", "置いていた", "置き"], ["put", "put", "putting"]);
const PUT_DOWN: Verb = (PUT.0, ["put down", "put down", "putting down"]);
const STACK_UP: Verb = (
    ["積み上げる", "積み上げました", "積み上げていた", "積み上げ"],
    ["stack up", "stacked up", "stacking up"],
);
const CLEAR_OFF: Verb =
    (["片付ける", "片付けました", "片付けていた", "片付け"], ["clear off", "cleared off", "clearing off"]);
const MAKE: Verb = (["空ける", "空けました", "空けていた", "空け"], ["make", "made", "making"]);
const FREE: Verb = (MAKE.0, ["free", "freed", "freeing"]);
const GET_RID_OF: Verb =
    (["どける", "どけました", "どけていた", "どけ"], ["get rid of", "got rid of", "getting rid of"]);
const UNDO: Verb =
    (["元に戻す", "元に戻しました", "元に戻していた", "元に戻し"], ["undo", "undid", "undoing"]);
const REDO: Verb =
    (["やり直す", "やり直しました", "やり直していた", "やり直し"], ["redo", "redid", "redoing"]);
const GRASP: Verb = (["つかむ", "つかみました", "つかんでいた", "つかみ"], ["grasp", "grasped", "grasping"]);
const CARRY: Verb = (["動かす", "動かしました", "動かしていた", "動かし"], ["move", "moved", "moving"]);
const RELEASE: Verb =
    (["はなす", "はなしました", "はなしていた", "はなし"], ["release", "released", "releasing"]);

pub fn color_name(word: &str) -> Message {
    color::find(word).map_or(Message::new(word, word), |color| Message::new(color.noun_ja, color.name))
}

fn colored(word: &str, noun: &Message) -> Message {
    let modifier = color::find(word).map_or(format!("{word}の"), |color| color.modifier_ja.to_owned());
    Message::new(modifier + &noun.ja, format!("{} {}", color_name(word).en, noun.en))
}

pub fn shape_name(shape: Shape, is_cube: bool) -> Message {
    match shape {
        Shape::Block if is_cube => message!("立方体", "cube"),
        Shape::Block => message!("ブロック", "block"),
        Shape::Pyramid => message!("ピラミッド", "pyramid"),
        Shape::Box => message!("箱", "box"),
    }
}

/// A description in short, without an article: its colour and kind, and "like that" for the rest.
pub fn describe_noun(noun: &Tree) -> Message {
    fn colors(noun: &Tree) -> Vec<&str> {
        let own = Some(noun.operator()).filter(|name| color::find(name).is_some());
        let inner = noun.operands().iter().find(|operand| std::ptr::eq(head(operand), head(noun)));
        own.into_iter().chain(inner.map(colors).unwrap_or_default()).collect()
    }
    let kind = match head(noun).parts() {
        ("block", _) => shape_name(Shape::Block, false),
        ("cube", _) => shape_name(Shape::Block, true),
        ("pyramid", _) => shape_name(Shape::Pyramid, false),
        ("box", _) => shape_name(Shape::Box, false),
        ("called", [Tree::Text(name)]) => Message::new(name, name),
        _ => message!("物", "thing"),
    };
    let colors = colors(noun);
    let Message { ja, en } = colors.iter().fold(kind, |noun, color| colored(color, &noun));
    let is_all_said = super::rewrite::size(noun) == colors.len() + 1 || noun.operator() == "called";
    if is_all_said { Message { ja, en } } else { message!("そのような{ja}", "{en} like that") }
}

/// Joins whole sentences, each starting with a capital.
pub fn sentences(each: impl IntoIterator<Item = Message>) -> Message {
    let (ja, en): (Vec<String>, Vec<String>) =
        each.into_iter().map(|one| (one.ja, capitalize(&one.en))).unzip();
    Message::new(ja.concat(), en.join(" "))
}

fn capitalize(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

/// Deeds one after the other, as one clause.
pub fn in_turn<'p>(
    deeds: impl ExactSizeIterator<Item = &'p Purpose>,
    wording: Wording,
    form: Form,
) -> Message {
    let last = deeds.len().saturating_sub(1);
    let said = deeds.enumerate().map(|(index, deed)| {
        (wording.deed(deed, if index == last { form } else { Form::Linking }).ja, wording.deed(deed, form).en)
    });
    let (ja, en): (Vec<String>, Vec<String>) = said.unzip();
    Message::new(ja.join("、"), en.join(", then "))
}

fn conjoin(each: Vec<Message>) -> Message {
    let (ja, mut en): (Vec<String>, Vec<String>) = each.into_iter().map(|one| (one.ja, one.en)).unzip();
    let last = en.pop().unwrap_or_default();
    let en = if en.is_empty() { last } else { format!("{} and {last}", en.join(", ")) };
    Message::new(ja.join(if ja.len() == 2 { "と" } else { "、" }), en)
}

impl Wording<'_> {
    /// The shortest description that fits no other thing.
    pub fn thing(&self, id: Id) -> Message {
        if let Some((name, _)) = self.names.iter().rev().find(|(_, named)| *named == id) {
            return Message::new(name, name);
        }
        let thing = self.world.thing(id);
        let Message { ja, en } = colored(&thing.color, &shape_name(thing.shape, thing.is_cube()));
        let is_alike = |other: &&Thing| {
            other.name != thing.name
                && other.shape == thing.shape
                && color::same(&other.color, &thing.color)
                && (other.is_cube() || !thing.is_cube())
        };
        let leads: Vec<f64> =
            self.world.things().iter().filter(is_alike).map(|other| thing.bulk() - other.bulk()).collect();
        let name = &thing.name;
        match leads[..] {
            [] => message!("{ja}", "the {en}"),
            [lead] if lead > TOLERANCE => message!("大きな{ja}", "the large {en}"),
            [lead] if lead < -TOLERANCE => message!("小さな{ja}", "the small {en}"),
            _ => message!("{ja}{name}", "the {en} {name}"),
        }
    }

    pub fn entity(&self, entity: Entity) -> Message {
        match entity {
            Entity::Thing(id) => self.thing(id),
            Entity::Table => message!("テーブル", "the table"),
            Entity::Hand => message!("私の手", "my hand"),
        }
    }

    /// A thing and where it is, for telling candidates apart.
    pub fn situated(&self, entity: Entity) -> Message {
        let Message { ja, en } = self.entity(entity);
        let Some(id) = entity.id() else { return Message { ja, en } };
        let Message { ja: at_ja, en: at_en } = self.location(self.world.support(id));
        message!("{at_ja}にある{ja}", "{en} {at_en}")
    }

    pub fn location(&self, on: Entity) -> Message {
        let Message { ja, en } = self.entity(on);
        if on == Entity::Hand || self.world.has_shape(on, Shape::Box) {
            message!("{ja}の中", "in {en}")
        } else {
            message!("{ja}の上", "on {en}")
        }
    }

    pub fn list(&self, entities: &[Entity]) -> Message {
        let mut each: Vec<Message> =
            entities.iter().take(MAX_LISTED).map(|&entity| self.entity(entity)).collect();
        let rest = entities.len() - each.len();
        each.extend((rest > 0).then(|| message!("ほか{rest}個", "{rest} more")));
        conjoin(each)
    }

    pub fn deed(&self, purpose: &Purpose, form: Form) -> Message {
        self.deed_with(purpose, form, &|entities| self.list(entities))
    }

    /// A line of the plan, with things by their names.
    pub fn plan_line(&self, purpose: &Purpose) -> Message {
        let named = |&entity: &Entity| match entity {
            Entity::Thing(id) => Message::new(&self.world.thing(id).name, &self.world.thing(id).name),
            _ => self.entity(entity),
        };
        self.deed_with(purpose, Form::Plain, &|entities| conjoin(entities.iter().map(named).collect()))
    }

    fn deed_with(&self, purpose: &Purpose, form: Form, name: &dyn Fn(&[Entity]) -> Message) -> Message {
        let things = |ids: &[Id]| name(&ids.iter().copied().map(Entity::Thing).collect::<Vec<_>>());
        let object = |ids: &[Id]| {
            let Message { ja, en } = things(ids);
            message!("{ja}を", "{en}")
        };
        let with = |ids: &[Id], on: Entity, particle: &str, preposition: &str| {
            let (Message { ja, en }, Message { ja: on_ja, en: on_en }) = (object(ids), name(&[on]));
            message!("{ja}{on_ja}{particle}", "{en} {preposition} {on_en}")
        };
        let placing = |ids: &[Id], on: Entity| match on {
            Entity::Table => (PUT, with(ids, on, "に", "on")),
            _ if self.world.has_shape(on, Shape::Box) => (PUT_IN, with(ids, on, "に", "in")),
            _ => (PUT_ON, with(ids, on, "に", "on")),
        };
        let ((ja_forms, en_forms), Message { ja, en }) = match *purpose {
            Purpose::Arrange(ref all) if all.iter().all(|one| one.1 == all[0].1) => {
                placing(&purpose.things(), all[0].1)
            }
            Purpose::Arrange(ref all) => {
                let each = all.iter().map(|&(id, on)| placing(&[id], on).1).collect::<Vec<_>>();
                let ja = each.iter().map(|one| one.ja.as_str()).collect::<Vec<_>>().join("、");
                (PUT, Message::new(ja, conjoin(each).en))
            }
            Purpose::PutOn(id, on) => placing(&[id], on),
            Purpose::StackUp(ref ids) => (STACK_UP, object(ids)),
            Purpose::PickUp(id) => (PICK_UP, object(&[id])),
            Purpose::PutDown(id) => (PUT_DOWN, object(&[id])),
            Purpose::ClearOff(ref ids) => {
                let (Message { ja, en }, is_box) =
                    (things(ids), self.world.thing(ids[0]).shape == Shape::Box);
                (CLEAR_OFF, Message::new(ja + if is_box { "の中を" } else { "の上を" }, en))
            }
            Purpose::MakeRoom(id, on) => {
                let (Message { ja, en }, Message { ja: on_ja, en: on_en }) = (things(&[id]), name(&[on]));
                let preposition = if self.world.has_shape(on, Shape::Box) { "in" } else { "on" };
                (MAKE, message!("{on_ja}に{ja}の場所を", "room for {en} {preposition} {on_en}"))
            }
            Purpose::FreeHand => (FREE, message!("手を", "my hand")),
            Purpose::GetRidOf(id) => (GET_RID_OF, object(&[id])),
            Purpose::Undo => (UNDO, message!("前の操作を", "the last request")),
            Purpose::Redo => (REDO, message!("取り消した操作を", "what was undone")),
            Purpose::Grasp(id) => (GRASP, object(&[id])),
            Purpose::Carry(id, on) => (CARRY, with(&[id], on, "へ", "to")),
            Purpose::Release(id, _) => (RELEASE, object(&[id])),
        };
        Message::new(
            ja + ja_forms[form as usize],
            format!("{} {en}", en_forms[form as usize % en_forms.len()]),
        )
    }

    /// Sentences that work in this scene, in both languages.
    pub fn examples(&self) -> Vec<String> {
        let world = self.world;
        let is_open = |&lower: &Id| world.is_clear(lower) || world.thing(lower).shape == Shape::Box;
        let pairs = world.ids().flat_map(|upper| {
            let is_roomy =
                move |&lower: &Id| world.thing(lower).footprint() >= world.thing(upper).footprint();
            world.ids().rev().filter(is_open).filter(is_roomy).map(move |lower| (upper, Entity::Thing(lower)))
        });
        let is_telling = |&(upper, on): &(Id, Entity)| {
            world.support(upper) != on && plan::cheapest(world, &[Goal::placing(vec![(upper, on)])]).is_ok()
        };
        let (id, on) = pairs.take(MAX_LISTED).find(is_telling).unwrap_or((0, Entity::Table));
        let mut examples = vec![message!("テーブルの上には何がある？", "what is on the table?")];
        if id < world.things().len() {
            let Message { ja, en } = self.thing(id);
            examples.insert(0, self.deed(&Purpose::PutOn(id, on), Form::Plain));
            examples.push(message!("なぜ{ja}を動かしたの？", "why did you move {en}?"));
        }
        examples.push(message!("元に戻して", "undo"));
        let (ja, en): (Vec<String>, Vec<String>) = examples.into_iter().map(|one| (one.ja, one.en)).unzip();
        [en, ja].concat()
    }

    pub fn obstacle(&self, obstacle: Obstacle) -> Message {
        let Message { ja, en } = match obstacle {
            Obstacle::OnItself(id) | Obstacle::OnPyramid(id) | Obstacle::NowhereToPut(id) => self.thing(id),
            Obstacle::TooBig(id, _) | Obstacle::NoRoom(id, _) => self.thing(id),
            Obstacle::OneHand | Obstacle::Contradiction => Message::default(),
        };
        let Message { ja: at_ja, en: at_en } = match obstacle {
            Obstacle::TooBig(_, on) | Obstacle::NoRoom(_, on) => self.location(on),
            _ => Message::default(),
        };
        let Message { ja, en } = match obstacle {
            Obstacle::OnItself(_) => {
                message!("{ja}をそれ自身の上には置けません", "{en} cannot stand on itself")
            }
            Obstacle::OnPyramid(_) => {
                message!("{ja}の上には何ものせられません", "nothing can stand on a pyramid, such as {en}")
            }
            Obstacle::TooBig(..) => {
                message!("{ja}は大きすぎて{at_ja}に収まりません", "{en} is too big to fit {at_en}")
            }
            Obstacle::NoRoom(..) => {
                message!("{at_ja}に{ja}を置く場所がありません", "there is no room for {en} {at_en}")
            }
            Obstacle::NowhereToPut(_) => {
                message!("{ja}をどける場所がありません", "there is nowhere to put {en}")
            }
            Obstacle::OneHand => message!("手に持てるのは1つだけです", "I can hold only one thing at a time"),
            Obstacle::Contradiction => {
                message!("すべてを同時には満たせません", "that cannot all be so at once")
            }
        };
        message!("できません。{ja}。", "I can't: {en}.")
    }
}
