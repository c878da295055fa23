//! Bytes to text and back, in the encodings and line ends that people save.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Debug)]
pub struct Decoded {
    /// With `\n` line ends and no byte-order mark.
    pub text: String,
    /// The commonest in the file.
    pub line_end: &'static str,
    pub encoding: &'static Encoding,
    pub byte_order_mark: bool,
}

/// The error completes a sentence such as "cannot read FILE: ".
pub fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    refuse_other_formats(bytes)?;
    let marked = Encoding::for_bom(bytes);
    let (encoding, mark_length) = marked.unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (mut text, malformed) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    if encoding == WINDOWS_1252 {
        refuse_other_code_pages(bytes)?;
    }
    if malformed && encoding == UTF_8 {
        text = with_stray_bytes(&bytes[mark_length..]).into();
    } else if malformed {
        let line = text
            .split('\u{fffd}')
            .next()
            .unwrap_or_default()
            .matches('\n')
            .count()
            + 1;
        return Err(format!(
            "line {line} is not valid {}; save the file again as UTF-8",
            encoding.name()
        ));
    }
    if text.contains('\0') {
        return Err("it is not a text file; save it as plain text in UTF-8".into());
    }
    // Old DOS tools end a file with Ctrl-Z, and some editors add a second mark to the first.
    let text = text
        .trim_end_matches('\u{1a}')
        .trim_start_matches('\u{feff}');
    Ok(Decoded {
        text: with_line_feeds(text),
        line_end: line_end(text),
        encoding,
        byte_order_mark: marked.is_some(),
    })
}

impl Decoded {
    /// Other text, saved the way that this file was.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mark = if self.byte_order_mark { "\u{feff}" } else { "" };
        let text = format!("{mark}{}", text.replace('\n', self.line_end));
        if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.encoding.encode(&text).0.into_owned()
        }
    }
}

fn refuse_other_formats(bytes: &[u8]) -> Result<(), String> {
    let formats: [(&[u8], &str); 7] = [
        (
            b"PK\x03\x04",
            "a workbook, a Word document or a zip archive",
        ),
        (b"\xd0\xcf\x11\xe0", "an Excel or Word document"),
        (b"%PDF-", "a PDF"),
        (b"{\\rtf", "rich text (RTF)"),
        (b"\x1f\x8b", "compressed"),
        (b"\xff\xfe\0\0", "UTF-32"),
        (b"\0\0\xfe\xff", "UTF-32"),
    ];
    match formats.iter().find(|(start, _)| bytes.starts_with(start)) {
        Some((_, format)) => Err(format!("it is {format}; save it as plain text in UTF-8")),
        None => Ok(()),
    }
}

/// Text that is mostly Latin letters and digits has a zero in every other byte of UTF-16.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let mostly_zero = |offset| {
        sample
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
            * 4
            > sample.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if is_mostly_utf_8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Other encodings seldom form a character of several bytes by chance.
fn is_mostly_utf_8(bytes: &[u8]) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        stray += chunk.invalid().len();
    }
    sound >= stray
}

/// UTF-8 into which an older program has pasted some Windows-1252.
fn with_stray_bytes(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|chunk| {
            [
                chunk.valid().into(),
                WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0,
            ]
        })
        .collect()
}

/// No western language has five accented letters running, as Cyrillic or Chinese would seem to.
fn refuse_other_code_pages(bytes: &[u8]) -> Result<(), String> {
    let is_foreign = |run: &[u8]| run.iter().all(|&byte| byte >= 0xb0) && run[0] != run[1];
    let Some(position) = bytes.windows(5).position(is_foreign) else {
        return Ok(());
    };
    let line = bytes[..position]
        .iter()
        .filter(|&&byte| byte == b'\n')
        .count()
        + 1;
    Err(format!(
        "line {line} is in an encoding other than UTF-8, UTF-16 or Windows-1252; save the file \
         again as UTF-8"
    ))
}

fn line_end(text: &str) -> &'static str {
    if !text.contains('\r') {
        return "\n";
    }
    let both = text.matches("\r\n").count();
    let counts = [
        ("\r", text.matches('\r').count() - both),
        ("\n", text.matches('\n').count() - both),
        ("\r\n", both),
    ];
    counts
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .map_or("\n", |(line_end, _)| line_end)
}

/// Unicode's own line separators count too: an editor shows what follows one outside the comment
/// before it.
fn with_line_feeds(text: &str) -> String {
    if text.is_ascii() && !text.contains('\r') {
        return text.into();
    }
    text.replace("\r\n", "\n")
        .replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text_and_is_kept() {
        let saved: [&[u8]; 8] = [
            "pêche\n“a”\n".as_bytes(),
            "\u{feff}pêche\r\n“a”\r\n".as_bytes(),
            "pêche\r“a”\r".as_bytes(),
            b"p\xeache\r\n\x93a\x94\r\n",
            b"\xff\xfep\0\xea\0c\0h\0e\0\n\0\x1c\x20a\0\x1d\x20\n\0",
            b"p\0\xea\0c\0h\0e\0\n\0\x1c\x20a\0\x1d\x20\n\0",
            b"\xfe\xff\0p\0\xea\0c\0h\0e\0\n\x20\x1c\0a\x20\x1d\0\n",
            b"\0p\0\xea\0c\0h\0e\0\n\x20\x1c\0a\x20\x1d\0\n",
        ];
        for bytes in saved {
            let decoded = decode(bytes).unwrap();
            assert_eq!(decoded.text, "pêche\n“a”\n");
            assert_eq!(decoded.encode(&decoded.text), bytes);
        }
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert!(decode(b"%PDF-1.7").unwrap_err().contains("a PDF"));
        assert!(
            decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0")
                .unwrap_err()
                .contains("not a text file")
        );
        assert!(
            decode(b"\xff\xfea\0\n\0\0\xd8")
                .unwrap_err()
                .contains("line 2 is not valid UTF-16")
        );
        assert!(
            decode(&encoding_rs::WINDOWS_1251.encode("a\nтреска").0)
                .unwrap_err()
                .contains("line 2 is in an encoding")
        );
    }

    #[test]
    fn a_stray_byte_does_not_garble_the_rest() {
        assert_eq!(
            decode(b"p\xc3\xaache \xe9t\xc3\xa9").unwrap().text,
            "pêche été"
        );
    }
}
