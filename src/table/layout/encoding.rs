//! Which encoding a file has, and whether it is text at all.

use crate::message::{Refusal, message};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

pub const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";
/// How much is given to the statistical detector, which is slow.
const GUESS_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    Cp932,
    EucJp,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

impl Encoding {
    /// The encoding that people call `name`: `sjis`, `Shift_JIS`, `utf-8`, `latin1` and so on.
    pub fn named(name: &str) -> Option<Self> {
        let name: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        Some(match name.to_ascii_lowercase().as_str() {
            "utf8" | "ascii" => Encoding::Utf8,
            "sjis" | "shiftjis" | "cp932" | "ms932" | "windows31j" => Encoding::Cp932,
            "euc" | "eucjp" => Encoding::EucJp,
            "utf16" | "utf16le" => Encoding::Utf16Le,
            "utf16be" => Encoding::Utf16Be,
            "windows1252" | "cp1252" | "latin1" | "iso88591" => Encoding::Windows1252,
            _ => return None,
        })
    }

    /// Its name in both GNU's and Apple's `iconv`.
    pub fn iconv_name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Cp932 => "CP932",
            Encoding::EucJp => "EUC-JP",
            Encoding::Utf16Le => "UTF-16LE",
            Encoding::Utf16Be => "UTF-16BE",
            Encoding::Windows1252 => "CP1252",
        }
    }

    pub fn is_utf16(self) -> bool {
        matches!(self, Encoding::Utf16Le | Encoding::Utf16Be)
    }

    pub fn codec(self) -> &'static encoding_rs::Encoding {
        match self {
            Encoding::Utf8 => encoding_rs::UTF_8,
            Encoding::Cp932 => encoding_rs::SHIFT_JIS,
            Encoding::EucJp => encoding_rs::EUC_JP,
            Encoding::Utf16Le => encoding_rs::UTF_16LE,
            Encoding::Utf16Be => encoding_rs::UTF_16BE,
            Encoding::Windows1252 => encoding_rs::WINDOWS_1252,
        }
    }

    /// The text of `bytes`, whose last character may be cut short, unless they are malformed.
    fn strictly(self, bytes: &[u8]) -> Option<String> {
        let decode = |cut: usize| {
            let kept = &bytes[..bytes.len().saturating_sub(cut)];
            self.codec().decode_without_bom_handling_and_without_replacement(kept)
        };
        let longest_cut = if bytes.len() < GUESS_BYTES { 0 } else { 3 };
        (0..=longest_cut).find_map(decode).map(Into::into)
    }
}

/// How far an encoding can be trusted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Certainty {
    #[default]
    Sure,
    /// Only ASCII was seen, so the rest of the file decides.
    Open,
    /// Some bytes do not fit, or another encoding fits as well.
    Doubtful,
}

/// The encoding of the start of a file called `name`, or why it is no text.
pub fn detect(name: &str, bytes: &[u8], given: Option<Encoding>) -> Result<(Encoding, Certainty), Refusal> {
    refuse_workbook(name, bytes)?;
    let marked = utf16(bytes);
    if let Some(encoding) = given.filter(|given| marked.is_none() || !given.is_utf16()).or(marked) {
        return Ok((encoding, Certainty::Sure));
    }
    if bytes.contains(&0) {
        return Err(binary(name));
    }
    if bytes.starts_with(UTF8_BOM) {
        return Ok((Encoding::Utf8, Certainty::Sure));
    }
    guess(name, bytes)
}

pub fn binary(name: &str) -> Refusal {
    Refusal::failed(message!(
        "{name} はテキストではありません（NUL バイトを含むバイナリです）。CSV などのテキスト形式で保存し直すか、tr -d '\\000' で NUL を除いてください。",
        "{name} is binary, not text (it holds NUL bytes). Save it as CSV or other text, or strip them with tr -d '\\000'."
    ))
}

fn refuse_workbook(name: &str, bytes: &[u8]) -> Result<(), Refusal> {
    let holds = |part: &[u8]| memchr::memmem::find(bytes, part).is_some();
    let is_zip = bytes.starts_with(b"PK\x03\x04");
    let is_named_so = [".xlsx", ".xlsm", ".ods"].iter().any(|end| name.to_lowercase().ends_with(end));
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") || is_zip && (is_named_so || holds(b"xl/")) {
        return Err(Refusal::failed(message!(
            "{name} は Excel のブックなので読めません。Excel の「名前を付けて保存」で CSV にしてください。",
            "{name} is an Excel workbook, which cannot be read. In Excel, use Save As and choose CSV."
        )));
    }
    if is_zip || bytes.starts_with(b"%PDF-") { Err(binary(name)) } else { Ok(()) }
}

/// UTF-16 shows in its byte-order mark, or in line ends and other ASCII with a NUL on one side.
fn utf16(bytes: &[u8]) -> Option<Encoding> {
    let pairs = bytes.as_chunks::<2>().0;
    if pairs.contains(&[0, 0]) {
        return None;
    }
    let reads_as = |encoding: Encoding, line_end: [u8; 2]| {
        let is_text = |c: char| !c.is_control() || c.is_whitespace();
        pairs.contains(&line_end)
            && bytes.iter().filter(|&&byte| byte == 0).count() * 8 >= pairs.len()
            && encoding.strictly(bytes).is_some_and(|text| text.chars().all(is_text))
    };
    match pairs.first() {
        Some([0xFF, 0xFE]) => Some(Encoding::Utf16Le),
        Some([0xFE, 0xFF]) => Some(Encoding::Utf16Be),
        _ if reads_as(Encoding::Utf16Le, [b'\n', 0]) => Some(Encoding::Utf16Le),
        _ if reads_as(Encoding::Utf16Be, [0, b'\n']) => Some(Encoding::Utf16Be),
        _ => None,
    }
}

/// The encoding of bytes that are ASCII-compatible and start at a character.
pub fn guess(name: &str, bytes: &[u8]) -> Result<(Encoding, Certainty), Refusal> {
    if bytes.is_ascii() {
        return Ok((Encoding::Utf8, Certainty::Open));
    }
    if Encoding::Utf8.strictly(bytes).is_some() {
        return Ok((Encoding::Utf8, Certainty::Sure));
    }
    let start = encoding_rs::Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let bytes = &bytes[start..bytes.len().min(start + GUESS_BYTES)];
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), bad + chunk.invalid().len())
    });
    let japanese = [Encoding::EucJp, Encoding::Cp932].into_iter().find_map(|encoding| {
        encoding.strictly(bytes).filter(|text| is_everyday_japanese(text)).map(|text| (encoding, text))
    });
    match japanese {
        // Korean and Chinese read as EUC-JP come out as common kanji, but with no kana.
        Some((encoding, text))
            if has_japanese_words(&text) && (encoding == Encoding::Cp932 || text.contains(is_kana)) =>
        {
            Ok((encoding, Certainty::Sure))
        }
        _ if good >= bad => Ok((Encoding::Utf8, Certainty::Doubtful)),
        _ => guess_statistically(name, bytes, japanese.map(|(encoding, _)| encoding)),
    }
}

/// Whether nearly all that is not ASCII is kana, common kanji or signs. Other code pages, read as
/// Japanese, come out as rare kanji.
fn is_everyday_japanese(text: &str) -> bool {
    let is_common = |c: &char| {
        let mut buffer = [0; 4];
        let (bytes, _, _) = encoding_rs::SHIFT_JIS.encode(c.encode_utf8(&mut buffer));
        matches!(bytes[0], 0x81..=0x98 | 0xA1..=0xDF)
    };
    let wide: Vec<char> = text.chars().filter(|c| !c.is_ascii()).take(200).collect();
    wide.iter().copied().filter(is_common).count() * 10 >= wide.len() * 8
}

fn is_kana(c: char) -> bool {
    ('ぁ'..='ヶ').contains(&c)
}

/// Western letters and curly quotes read as lone kanji, never as two in a row.
fn has_japanese_words(text: &str) -> bool {
    let is_full_width = |c: char| ('\u{3000}'..='\u{FF5E}').contains(&c);
    let paired =
        text.chars().zip(text.chars().skip(1)).filter(|&(a, b)| is_full_width(a) && is_full_width(b));
    paired.count() * 4 >= text.chars().filter(|c| !c.is_ascii()).count().max(5)
}

fn guess_statistically(
    name: &str,
    bytes: &[u8],
    japanese: Option<Encoding>,
) -> Result<(Encoding, Certainty), Refusal> {
    // Lone signs such as £ and © are half-width katakana in CP932, which come in runs.
    let is_lone = |pair: &[u8]| !matches!(pair, [0x80..=0x9F, _] | [0x80..=0xFF, 0x80..=0xFF]);
    if japanese.is_some() && bytes.windows(2).all(is_lone) && has_western_letters(bytes) {
        return Ok((Encoding::Windows1252, Certainty::Sure));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    let guessed = detector.guess(None, Utf8Detection::Deny).name();
    match (guessed, japanese) {
        ("Shift_JIS", _) => Ok((Encoding::Cp932, Certainty::Sure)),
        ("EUC-JP", _) => Ok((Encoding::EucJp, Certainty::Sure)),
        ("windows-1252", None) => Ok((Encoding::Windows1252, Certainty::Sure)),
        ("windows-1252", Some(_)) if has_western_letters(bytes) => {
            Ok((Encoding::Windows1252, Certainty::Sure))
        }
        (_, Some(encoding)) => Ok((encoding, Certainty::Doubtful)),
        ("windows-1250" | "windows-1254" | "windows-1257" | "ISO-8859-2" | "ISO-8859-4", None) => {
            Ok((Encoding::Windows1252, Certainty::Doubtful))
        }
        _ => Err(Refusal::failed(message!(
            "{name} の文字コードを判別できません（{guessed} のようです）。--encoding で指定するか、UTF-8 に変換してください。",
            "The encoding of {name} is unclear (it looks like {guessed}). Give it with --encoding, or convert the file to UTF-8."
        ))),
    }
}

/// Whether the bytes avoid the signs of Windows-1252 (ƒ, †, ‰…) that begin kana and kanji in CP932,
/// and some stand in a Latin word or before a number. A kanji alone in its cell does neither.
fn has_western_letters(bytes: &[u8]) -> bool {
    let is_in_word = |pair: &[u8]| match *pair {
        [before, 0x80..=0xFF] => before.is_ascii_alphabetic(),
        [0xA0..=0xFF, after] => after.is_ascii_alphanumeric(),
        _ => false,
    };
    bytes.windows(2).any(is_in_word)
        && !bytes.iter().any(|byte| matches!(byte, 0x81..=0x84 | 0x86..=0x89 | 0x8B | 0x8D | 0x8F | 0x90))
}
