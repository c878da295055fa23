use std::path::Path;

use rust_xlsxwriter::{Format, Workbook};

use super::{Cell, Table, read};

fn csv(text: &str) -> Result<Table, String> {
    read(Path::new("table.csv"), text.as_bytes(), None)
}

/// The header and the rows, with text in quotes.
fn shown(table: Table) -> String {
    let cell = |cell: &Cell| match cell {
        Cell::Number(number) => number.to_string(),
        Cell::Text(text) => format!("'{text}'"),
        Cell::Empty => "-".into(),
    };
    let rows = table
        .rows
        .iter()
        .map(|row| row.cells.iter().map(cell).collect::<Vec<_>>().join(" "));
    std::iter::once(table.headers.join(" "))
        .chain(rows)
        .collect::<Vec<_>>()
        .join(" / ")
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for text in [
        "name,m,n\ncod,0.2,1500\nhake,-0.35,2",
        "name;m;n\r\ncod;0,2;1.500\r\nhake;\u{2212}0,35;2\r\n",
        "name\tm\tn\ncod\t20%\t1 500\nhake\t-35 %\t2\n",
        "sep=;\nname;m;n\ncod;0.2;1500\nhake;-0.35;2\n",
        "Life histories, 2024\n\nname;m;n\n;;\ncod;0,2;1500\n\nhake;-0,35;2\n",
        "Life histories,,\n,,\nname,m,n,\ncod,0.2,1500,\nhake,-0.35,2,\n",
        "# from the survey, with notes, of 2024\n name , m , n \n \
         \"cod\" , 2e-1 , \"1,500\"\n hake ,\u{a0}-.35, +2\n",
        "\"\",\"name\",\"m\",\"n\"\n\"1\",\"cod\",0.2,1500\n\"2\",\"hake\",-0.35,2\n",
    ] {
        assert_eq!(
            csv(text).map(shown).as_deref(),
            Ok("name m n / 'cod' 0.2 1500 / 'hake' -0.35 2"),
            "{text}"
        );
    }
}

#[test]
fn a_single_column_keeps_its_decimal_commas() {
    for text in [
        "m\n0,2\n0,35\n",
        "Mortality, by age\nm\n0,2\n0,35\n",
        "Mortality\n\nm\n0.2\n0.35",
    ] {
        assert_eq!(
            csv(text).map(shown).as_deref(),
            Ok("m / 0.2 / 0.35"),
            "{text}"
        );
    }
}

#[test]
fn a_missing_first_value_is_not_taken_for_the_header() {
    assert_eq!(shown(csv("m\nNA\n0.2").unwrap()), "m / 'NA' / 0.2");
}

#[test]
fn lines_are_those_of_the_file() {
    let table = csv("Title\n\na,b\n\"x\ny\",1\n\nz,\n").unwrap();
    assert_eq!(
        table.rows.iter().map(|row| row.line).collect::<Vec<_>>(),
        [4, 7]
    );
    assert_eq!(shown(table), "a b / 'x y' 1 / 'z' -");
}

#[test]
fn what_is_ambiguous_is_refused_with_its_place() {
    for (text, words) in [
        (
            "a;b\nx;1.234\n",
            "`1.234` (line 2, column `b`) could be 1.234 or 1234",
        ),
        ("a,b\nx,\"1,234\"\n", "could be 1.234 or 1234"),
        (
            "a;b\n0.5;0,5\n",
            "`0.5` (line 2, column `a`) has a decimal point",
        ),
        ("a,b\nx,0,2\n", "line 2 has a value in column 3"),
        ("a,b,c\n1,2,3\n4,5\n", "line 3 has 2 of the 3 cells"),
        ("a,A\n1,2\n", "twice"),
        ("a,b\n\"0,5\",1.234\n", "could be 1.234 or 1234"),
        ("a,b\nx,1\ny,2\nTotal,3\n", "line 4 (`Total`) sums up"),
        ("0.1\n0.2\n", "no header"),
        ("a,b\n1,2\n\"x,3\n4,5\n", "line 3 is never closed"),
        ("a,b\n", "no rows"),
        ("\n", "no table"),
    ] {
        let error = csv(text).map(shown).expect_err(text);
        assert!(error.contains(words), "{error}");
    }
}

fn workbook(sheets: &[&str]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for name in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet
            .write(0, 1, "A title")
            .unwrap()
            .write_row(2, 1, ["name", " m ", "k"])
            .unwrap();
        sheet
            .write(3, 1, *name)
            .unwrap()
            .write(3, 2, 0.2)
            .unwrap()
            .write(3, 3, "0,5")
            .unwrap();
        sheet.write(5, 1, "hake").unwrap();
        sheet
            .write_with_format(5, 2, 45413, &Format::new().set_num_format("d-mmm"))
            .unwrap();
    }
    workbook
        .add_worksheet()
        .write(0, 0, "Notes on the survey")
        .unwrap();
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_gives_its_only_sheet_or_the_one_named() {
    let sheet = |sheets, wanted| read(Path::new("book.xlsx"), &workbook(sheets), wanted).map(shown);
    assert_eq!(
        sheet(&["cod"], None).unwrap(),
        "name m k / 'cod' 0.2 0.5 / 'hake' '2024-05-01' -"
    );
    assert!(
        sheet(&["cod", "ling"], Some("LING"))
            .unwrap()
            .contains("'ling'")
    );
    assert!(
        sheet(&["cod", "ling"], None)
            .unwrap_err()
            .contains("several sheets")
    );
    assert!(
        sheet(&["cod", "ling"], Some("lign"))
            .unwrap_err()
            .contains("did you mean \"ling\"")
    );
}
