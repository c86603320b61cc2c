//! Which script a character belongs to.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    Blank,
    Hiragana,
    Katakana,
    Kanji,
    /// Japanese punctuation and brackets.
    Punctuation,
    /// Latin and other letters, digits and signs.
    Other,
}

pub fn script_of(c: char) -> Script {
    match c {
        _ if c.is_whitespace() => Script::Blank,
        'ぁ'..='ゟ' => Script::Hiragana,
        'ァ'..='ヺ' | 'ー'..='ヿ' | 'ｦ'..='ﾟ' => Script::Katakana,
        '々' | '〆' | '〇' | '㐀'..='鿿' | '豈'..='﫿' | '\u{20000}'..='\u{3ffff}' => Script::Kanji,
        '、'..='〿' | '・' | '｡'..='･' | '，' | '（' | '）' | '？' | '！' | '～' => {
            Script::Punctuation
        }
        _ => Script::Other,
    }
}

/// Whether `c` is kana or kanji.
pub fn is_japanese(c: char) -> bool {
    matches!(script_of(c), Script::Hiragana | Script::Katakana | Script::Kanji)
}

/// ASCII for a full-width letter, digit or sign.
pub fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from_u32(c as u32 - ('！' as u32 - '!' as u32)).unwrap_or(c),
        other => other,
    }
}

/// A letter or digit of a script that separates its words with blanks.
pub fn is_spaced_letter(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && !is_japanese(c)
}
