//! The colours that have a word in both languages. A scene may use any other as well.

pub struct Color {
    /// The English word, which is also the operator's name.
    pub name: &'static str,
    pub noun_ja: &'static str,
    /// The form that stands before a noun.
    pub modifier_ja: &'static str,
    pub rgb: [u8; 3],
}

const fn color(name: &'static str, noun_ja: &'static str, modifier_ja: &'static str, rgb: [u8; 3]) -> Color {
    Color { name, noun_ja, modifier_ja, rgb }
}

const COLORS: [Color; 14] = [
    color("red", "赤", "赤い", [226, 68, 62]),
    color("green", "緑", "緑の", [62, 180, 96]),
    color("blue", "青", "青い", [62, 122, 235]),
    color("yellow", "黄色", "黄色い", [240, 200, 56]),
    color("white", "白", "白い", [222, 224, 228]),
    color("black", "黒", "黒い", [66, 66, 74]),
    color("orange", "オレンジ色", "オレンジ色の", [242, 142, 44]),
    color("purple", "紫", "紫の", [160, 98, 220]),
    color("pink", "ピンク", "ピンクの", [242, 140, 184]),
    color("brown", "茶色", "茶色い", [156, 102, 58]),
    color("gray", "灰色", "灰色の", [146, 150, 158]),
    color("cyan", "水色", "水色の", [84, 204, 226]),
    color("gold", "金色", "金色の", [212, 172, 58]),
    color("silver", "銀色", "銀色の", [186, 192, 202]),
];

/// The colour that a word of either language names.
pub fn find(word: &str) -> Option<&'static Color> {
    let word = if word.eq_ignore_ascii_case("grey") { "gray" } else { word };
    COLORS.iter().find(|color| {
        color.name.eq_ignore_ascii_case(word)
            || color.modifier_ja == word
            || color.noun_ja.trim_end_matches('色') == word.trim_end_matches('色')
    })
}

pub fn same(one: &str, other: &str) -> bool {
    one.eq_ignore_ascii_case(other) || find(one).zip(find(other)).is_some_and(|(a, b)| a.name == b.name)
}
