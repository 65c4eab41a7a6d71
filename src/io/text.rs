//! The one place where bytes become text, and where users' text is made safe to print.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The most bytes that a mission, parameter or map YAML file may have.
pub(crate) const MAX_BYTES: u64 = 4 << 20;

/// Reads a text file of at most `limit` bytes, in any encoding that [`decode`] knows.
pub(crate) fn read(path: &Path, limit: u64) -> Result<String, String> {
    let (text, guess) = decode(read_bytes(path, limit)?)?;
    if let Some(guess) = guess {
        log::warn!("{}: {guess}", path.display());
    }
    Ok(text)
}

pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    let file = File::open(path).map_err(|error| format!("cannot be opened: {error}"))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    check_size(size, limit)?;
    // A pipe has no size, so the limit holds for the reading too.
    let mut bytes = Vec::with_capacity(size as usize);
    let read = file.take(limit + 1).read_to_end(&mut bytes);
    check_size(read.map_err(|error| format!("cannot be read: {error}"))? as u64, limit)?;
    Ok(bytes)
}

pub(crate) fn check_size(bytes: u64, limit: u64) -> Result<(), String> {
    if bytes > limit {
        return Err(format!("the file is larger than the limit of {} MiB", limit >> 20));
    }
    Ok(())
}

/// Decodes UTF-8 or UTF-16, or else guesses and says so. Every line then ends in `\n`.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<(String, Option<String>), String> {
    let marked = Encoding::for_bom(&bytes).or(match bytes[..] {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let (mut text, guess) = match marked {
        Some((encoding, mark)) => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            let text = text.ok_or_else(|| format!("the text is not valid {}", encoding.name()))?;
            (text.into_owned(), None)
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => {
                let (text, guess) = guess_encoding(error.as_bytes());
                (text, Some(format!("{guess}; if names look wrong, save it as UTF-8")))
            }
        },
    };
    if text.starts_with("```") {
        return Err("the text is still in its Markdown fence; remove the lines of ```".into());
    }
    if text.starts_with("PK\x03\x04") {
        return Err("this is a workbook or an archive, not text; save the sheet as CSV".into());
    }
    if text.contains('\0') {
        return Err("this is not text in UTF-8 or UTF-16: it holds NUL bytes".into());
    }
    if text.contains('\r') {
        let mut lines = text.split('\r');
        let first = lines.next();
        let rest = lines.map(|line| line.strip_prefix('\n').unwrap_or(line));
        text = first.into_iter().chain(rest).collect::<Vec<_>>().join("\n");
    }
    Ok((text, guess))
}

/// Reads what is not valid UTF-8. A wrong guess spoils only labels, as numbers and keys are ASCII.
fn guess_encoding(bytes: &[u8]) -> (String, &'static str) {
    let sound = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let broken = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty());
    if sound.filter(|character| !character.is_ascii()).count() > 2 * broken.count() {
        return (
            String::from_utf8_lossy(bytes).into(),
            "some bytes are not UTF-8, and were replaced",
        );
    }
    // The bytes that the code page lacks come out as control characters, which YAML forbids.
    let text =
        WINDOWS_1252.decode(bytes).0.replace(|c| matches!(c, '\u{80}'..='\u{9f}'), "\u{fffd}");
    (text, "not UTF-8, so read as Windows-1252")
}

/// Text with its control characters escaped, so that it cannot steer a terminal or forge a line.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let escaped = |c: char| if c.is_control() { c.escape_debug().collect() } else { c.to_string() };
    text.chars().map(escaped).collect::<String>().into()
}

/// Users' text as a message cites it: printable, short and in quotes.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// A word as it is compared: trimmed, in lower case, and with `_` for each space or hyphen.
pub(crate) fn folded(word: &str) -> String {
    ascii_forms(word).trim().to_lowercase().replace([' ', '-'], "_")
}

/// Undoes the full-width forms of East Asian keyboards, and the minus signs of word processors.
pub(crate) fn ascii_forms(text: &str) -> String {
    let plain = |character| match character {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        '\u{2212}' | '\u{2013}' => '-',
        _ => character,
    };
    text.chars().map(plain).collect()
}

/// Whether a word is so near to a known one that it cannot be meant as a word of its own.
pub(crate) fn misspells(word: &str, known: &[&str]) -> bool {
    let word = folded(word);
    known.iter().any(|known| {
        let slips = if known.len() > 6 { 2 } else { 1 };
        word.len().abs_diff(known.len()) <= slips && strsim::osa_distance(&word, known) <= slips
    })
}

/// Says that `word` is no known key, mode or other such `kind` of word, and what would do.
pub(crate) fn unknown(kind: &str, word: &str, known: &[&str]) -> String {
    let slip = known.iter().position(|known| misspells(word, &[known]));
    let suggestion = suggest(word, slip.map_or(known, |at| &known[at..=at]).iter().copied());
    let advice = if word.contains(':') {
        "; a colon needs a space after it".into()
    } else if number(word).is_some() {
        "; write decimals with a point, not a comma".into()
    } else if suggestion.is_empty() {
        format!("; expected one of {}", known.join(", "))
    } else {
        suggestion
    };
    format!("unknown {kind} {}{advice}", quoted(word))
}

/// Reads a number that has a decimal point or none.
pub(crate) fn number(text: &str) -> Option<f64> {
    ascii_forms(text).trim().parse().ok()
}

/// A count with its noun: `1 goal` or `2 goals`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Seconds as minutes and seconds, with hours if there are any: `2:05` or `1:00:09`.
pub(crate) fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// Says that `word` is no number, and why if a decimal comma is the cause.
pub(crate) fn not_a_number(word: &str) -> String {
    let has_comma = number(&word.replace(',', ".")).is_some();
    let hint = if has_comma { "; write decimals with a point" } else { "" };
    format!("{} is not a number{hint}", quoted(word))
}

/// Reads a truth value in any of the spellings of YAML 1.1, or as 0 or 1.
pub(crate) fn truth(text: &str) -> Option<bool> {
    match folded(text).as_str() {
        "true" | "yes" | "y" | "on" | "1" | "1.0" => Some(true),
        "false" | "no" | "n" | "off" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

/// The tail of a message about a misspelt `word`: `; did you mean "weight"?`, or nothing if none
/// of the `known` words is near it.
pub(crate) fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    /// Below this similarity a guess misleads more often than it helps.
    const NEAR: f64 = 0.75;
    // Comparing takes time in proportion to both lengths, and no known word is long.
    let word = word.trim().chars().take(64).collect::<String>().to_lowercase();
    let similarity = |known: &str| {
        let part = word.len() > 3 && known.split('_').any(|part| part == word);
        strsim::jaro_winkler(&word, known).max(if part { NEAR } else { 0.0 })
    };
    known
        .into_iter()
        .map(|known| (similarity(known), known))
        .filter(|&(similarity, _)| similarity >= NEAR)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, known)| format!("; did you mean {known:?}?"))
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let text = "name: Küche\nx: 1\n";
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        let marked = format!("\u{feff}{text}");
        for bytes in [
            text.as_bytes().to_vec(),
            marked.as_bytes().to_vec(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            b"name: K\xfcche\nx: 1\n".to_vec(),
        ] {
            assert_eq!(decode(bytes).unwrap().0, text);
        }
    }

    #[test]
    fn a_guess_keeps_what_it_can() {
        let stray = ["é ü ö ".as_bytes(), b"\xe9"].concat();
        assert_eq!(decode(stray).unwrap().0, "é ü ö \u{fffd}");
        assert_eq!(decode(b"# \x8f\xda".to_vec()).unwrap().0, "# \u{fffd}Ú");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert!(decode(b"```yaml\n".to_vec()).unwrap_err().contains("Markdown"));
        assert!(decode(b"ab\0cd".to_vec()).unwrap_err().contains("NUL"));
        assert!(decode(b"\xff\xfea\0b".to_vec()).unwrap_err().contains("UTF-16LE"));
        assert!(decode(b"PK\x03\x04\0\0".to_vec()).unwrap_err().contains("as CSV"));
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(MAX_BYTES + 1).unwrap();
        assert!(read(file.path(), MAX_BYTES).unwrap_err().contains("limit of 4 MiB"));
    }

    #[test]
    fn cited_text_is_short_and_harmless() {
        assert_eq!(quoted("a\n\x1b[2Jé"), r#""a\n\u{1b}[2Jé""#);
        assert_eq!(quoted(&"é".repeat(99)), format!("{:?}...", "é".repeat(60)));
    }
}
