//! Files as people save them give the results of a clean one.

use crate::support::{Folder, assert_close};

const REQUESTS: &str = "fleet pêche { selectivity = 1, f = 1e-2 }\nprojection p { years = 2025..2027, hold effort = 1 }\n";

fn results(stock: impl AsRef<[u8]>, main: impl AsRef<[u8]>) -> String {
    let folder = Folder::new()
        .file("my data/the stock.msy", stock)
        .file("main.msy", main);
    folder
        .msy(&["run", "main.msy", "--format", "csv"])
        .exits(0)
        .stdout
}

#[test]
fn encodings_line_ends_and_typography_change_nothing() {
    let stock = include_str!("../../examples/textbook.msy");
    let main = format!("use \"my data/the stock.msy\"\n{REQUESTS}");
    let clean = results(stock, &main);
    assert!(clean.contains("pêche"));
    let ways: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| {
            text.trim_end()
                .replace('\n', "\r")
                .replace(" = ", "\t=\t")
                .into()
        },
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
        |text| {
            text.replace(" \"", " “")
                .replace('"', "”")
                .replace('-', "−")
                .replace("= ", "=\u{a0}")
                .into()
        },
        |text| {
            text.replace("data/", "data\\")
                .replace("fleet", "FLEET")
                .replace("selectivity", "Selectivity")
                .into()
        },
    ];
    for (index, saved) in ways.iter().enumerate() {
        assert_eq!(results(saved(stock), saved(&main)), clean, "way {index}");
    }
}

fn mean_of(table: &[u8]) -> crate::support::Output {
    let source = "calculation c { let m = mean(column(\"data.csv\", name = \"mortalité\")) }";
    Folder::new()
        .file("main.msy", source)
        .file("data.csv", table)
        .msy(&["run", "main.msy", "--format", "csv"])
}

#[test]
fn a_table_from_a_french_spreadsheet_is_read() {
    let table =
        b"Param\xe8tres, 2024;\r\n;\r\nnom;Mortalit\xe9\r\nmerlu; 0,25 \r\n;\r\nsole;35\xa0%\r\n";
    assert_close(mean_of(table).exits(0).value("quantity=m"), 0.3, 1e-12);
}

#[test]
fn a_cell_that_is_ambiguous_or_no_number_is_named() {
    mean_of("nom;mortalité\nmerlu;1.250\n".as_bytes())
        .exits(1)
        .says("line 2, column `mortalité`");
    mean_of("nom,mortalité\nmerlu,0.2\nsole,NA\n".as_bytes())
        .exits(1)
        .says("line 3");
}
