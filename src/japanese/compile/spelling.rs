//! The keys under which words are looked up, so that every way to write one finds it.

use unicode_normalization::UnicodeNormalization;

const KATAKANA_OFFSET: u32 = 'ア' as u32 - 'あ' as u32;

pub fn is_hiragana(c: char) -> bool {
    ('ぁ'..='ゖ').contains(&c)
}

/// One width, one letter case, and hiragana for katakana.
pub fn fold(text: &str) -> String {
    let to_hiragana = |c: char| match c {
        'ァ'..='ヶ' => char::from_u32(c as u32 - KATAKANA_OFFSET).unwrap_or(c),
        '〜' => '~',
        '−' | '‐' | '–' => '-',
        other => other,
    };
    text.nfkc().flat_map(char::to_lowercase).map(to_hiragana).filter(|c| !c.is_whitespace()).collect()
}

/// Hiragana as romaji can be trusted to give it: without vowel length, and with を, ぢ and づ as
/// they sound. It is written in katakana, which no folded text holds, so that only romaji finds it.
pub fn sound(hiragana: &str) -> String {
    let mut sounds = String::new();
    let mut previous = None;
    for kana in hiragana.chars() {
        let lengthens = matches!(
            (previous.and_then(vowel_of), kana),
            (Some('あ'), 'あ') | (Some('う' | 'お'), 'う') | (Some('え'), 'え') | (Some('お'), 'お')
        );
        if kana == 'ー' || lengthens || (kana == 'ん' && previous == Some('ん')) {
            continue;
        }
        previous = Some(kana);
        let kana = match kana {
            'を' => 'お',
            'ぢ' => 'じ',
            'づ' => 'ず',
            other => other,
        };
        sounds.extend(if is_hiragana(kana) {
            char::from_u32(kana as u32 + KATAKANA_OFFSET)
        } else {
            Some(kana)
        });
    }
    sounds
}

/// Every dictionary key of one spelling: the folded one, and for kana, its sounds.
pub fn keys(spelling: &str) -> Vec<String> {
    let folded = fold(spelling);
    let mut keys = vec![folded.clone()];
    if !folded.is_empty() && folded.chars().all(|c| is_hiragana(c) || c == 'ー') {
        let as_particle = if folded == "へ" { "え".to_owned() } else { folded.replace('は', "わ") };
        keys.extend([folded.clone(), long_i_doubled(&folded), as_particle].map(|kana| sound(&kana)));
        keys.sort();
        keys.dedup();
    }
    keys
}

/// ふぃーるど as `fiirudo` spells it. Unlike other doubled vowels, いい often spans a stem and its
/// ending, so `sound` leaves it alone.
fn long_i_doubled(hiragana: &str) -> String {
    let mut previous = None;
    let double = |kana| {
        let follows_i = previous.replace(kana).and_then(vowel_of) == Some('い');
        if kana == 'ー' && follows_i { 'い' } else { kana }
    };
    hiragana.chars().map(double).collect()
}

fn vowel_of(kana: char) -> Option<char> {
    const ROWS: [&str; 5] = [
        "あかさたなはまやらわがざだばぱぁゃ",
        "いきしちにひみりぎじぢびぴぃ",
        "うくすつぬふむゆるぐずづぶぷぅゅゔ",
        "えけせてねへめれげぜでべぺぇ",
        "おこそとのほもよろをごぞどぼぽぉょ",
    ];
    ROWS.iter().find(|row| row.contains(kana)).and_then(|row| row.chars().next())
}
