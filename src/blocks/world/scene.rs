//! Scenes as TOML.

use super::layout::{self, Wish};
use super::{Entity, Shape, Thing, World};
use crate::message::{Message, message};
use crate::user::decoded;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::Read;
use std::path::Path;

const FORMAT: u32 = 1;
const MAX_FILE_BYTES: u64 = 16 << 20;
const MAX_THINGS: usize = 500;
const LENGTHS: std::ops::RangeInclusive<f64> = 0.001..=1e6;

/// Opens a scene that comes with nlsh, or else a file.
pub fn open(name: &Path) -> Result<World, Message> {
    let shown = name.display();
    let text = match name.to_str() {
        Some("default") => include_str!("../../../scenes/default.toml").to_owned(),
        Some("winograd") => include_str!("../../../scenes/winograd.toml").to_owned(),
        _ if !name.exists() => {
            return Err(message!(
                "{shown}というファイルはありません。組み込みの場面はdefaultとwinogradです",
                "there is no file {shown}, and the built-in scenes are default and winograd"
            ));
        }
        _ => read_text(name)?,
    };
    read(&text).map_err(|Message { ja, en }| message!("{shown}: {ja}", "{shown}: {en}"))
}

/// A scene's or a script's text, in whichever encoding it was saved.
pub fn read_text(path: &Path) -> Result<String, Message> {
    let (shown, mut bytes) = (path.display(), Vec::new());
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| message!("{shown}を読めません: {error}", "cannot read {shown}: {error}"))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(message!("{shown}が{limit} MBを超えています", "{shown} is larger than {limit} MB"));
    }
    Ok(decoded(&bytes))
}

#[derive(Deserialize)]
struct Version {
    format: Option<u32>,
}

#[derive(Serialize, Deserialize)]
struct Scene {
    format: Option<u32>,
    #[serde(default)]
    table: Table,
    #[serde(default, rename = "object")]
    objects: Vec<Object>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    size: Option<[f64; 2]>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Object {
    name: String,
    shape: Shape,
    #[serde(alias = "colour")]
    color: String,
    size: [f64; 3],
    on: String,
    at: Option<[f64; 2]>,
}

/// Reads a scene, or says why it cannot stand.
pub fn read(text: &str) -> Result<World, Message> {
    let malformed = |error: toml::de::Error| {
        let error = error.to_string();
        let error = error.trim_end();
        message!("書式が正しくありません: {error}", "{error}")
    };
    let format = toml::from_str::<Version>(text).map_err(malformed)?.format.unwrap_or(FORMAT);
    if format != FORMAT {
        return Err(message!(
            "形式{format}は読めません。読めるのは形式{FORMAT}です",
            "it has format {format}, and this nlsh reads format {FORMAT}"
        ));
    }
    let Scene { table, objects, .. } = toml::from_str(text).map_err(malformed)?;
    if !(1..=MAX_THINGS).contains(&objects.len()) {
        return Err(message!(
            "[[object]]は1個以上{MAX_THINGS}個以下にしてください",
            "a scene has from 1 to {MAX_THINGS} [[object]] tables"
        ));
    }
    check_lengths("table", table.size.iter().flatten())?;
    objects.iter().enumerate().try_for_each(|(index, object)| check_object(object, &objects[..index]))?;
    let wishes = objects.iter().map(|object| wish(object, &objects)).collect::<Result<Vec<_>, _>>()?;
    check_no_circle(&objects, &wishes)?;
    let things =
        objects.into_iter().map(|Object { name, shape, color, size, .. }| Thing { name, shape, color, size });
    layout::arrange(things.collect(), &wishes, table.size)
}

pub fn write(world: &World) -> String {
    let objects = world.ids().map(|id| {
        let Thing { name, shape, color, size } = world.thing(id).clone();
        let place = world.place(id);
        let at = (place.on != Entity::Hand).then_some([place.corner[0], place.corner[1]]);
        Object { name, shape, color, size, on: world.name(place.on).to_owned(), at }
    });
    let table = Table { size: Some(world.table()) };
    toml::to_string(&Scene { format: Some(FORMAT), table, objects: objects.collect() })
        .expect("a scene holds only strings, numbers and tables")
}

fn check_lengths<'a>(name: &str, mut lengths: impl Iterator<Item = &'a f64>) -> Result<(), Message> {
    if lengths.all(|length| LENGTHS.contains(length)) {
        return Ok(());
    }
    let (least, most) = (LENGTHS.start(), LENGTHS.end());
    Err(message!(
        "{name}のsizeは{least}以上{most}以下にしてください",
        "the size of {name} must be from {least} to {most}"
    ))
}

fn check_object(object: &Object, earlier: &[Object]) -> Result<(), Message> {
    let name = &object.name;
    let is_label = |text: &str| !text.trim().is_empty() && !text.contains(char::is_control);
    if !is_label(name) || name == "table" || name == "hand" {
        return Err(message!("{name:?}は名前に使えません", "{name:?} cannot be an object's name"));
    }
    if !is_label(&object.color) {
        return Err(message!("{name}のcolorが色の名前ではありません", "the color of {name} is not a word"));
    }
    if earlier.iter().any(|other| other.name == *name) {
        return Err(message!("{name}という名前の物が2つあります", "two objects are named {name}"));
    }
    if !object.at.iter().flatten().all(|coordinate| coordinate.abs() <= *LENGTHS.end()) {
        return Err(message!("{name}のatが範囲外です", "the position of {name} is out of range"));
    }
    check_lengths(name, object.size.iter())
}

fn wish(object: &Object, all: &[Object]) -> Result<Wish, Message> {
    let Object { name, on: support, at, .. } = object;
    let on = match support.as_str() {
        "table" => Entity::Table,
        "hand" => Entity::Hand,
        _ => Entity::Thing(all.iter().position(|other| other.name == *support).ok_or_else(|| {
            message!(
                "{name}の下にあるはずの{support:?}がありません",
                "{name} is on {support:?}, which is not in the scene"
            )
        })?),
    };
    Ok(Wish { on, at: *at })
}

fn check_no_circle(objects: &[Object], wishes: &[Wish]) -> Result<(), Message> {
    for (id, Object { name, .. }) in objects.iter().enumerate() {
        let below = std::iter::successors(wishes[id].on.id(), |&lower| wishes[lower].on.id());
        if below.take(objects.len()).any(|lower| lower == id) {
            return Err(message!(
                "{name}が自分自身の上にのっています（onが循環しています）",
                "{name} rests on itself: the supports form a cycle"
            ));
        }
    }
    Ok(())
}
