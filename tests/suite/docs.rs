//! The README and the pages of `docs/`, which are held to what the program does.
//!
//! | fence | check |
//! | --- | --- |
//! | `msy` | runs as a file in `examples/`, and exits 0 with no warning |
//! | `output` | is printed by the `msy` block before it |
//! | `msy-fragment` | parses; with a file name after it, it is added to that file for the page's commands |
//! | `console` | its first line, `$ msy …`, exits 0 and prints the rest |
//!
//! In quoted output, a line `...` stands for any lines left out.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::examples::{files_under, folder_with_examples};
use crate::support::{Folder, Output, project_path};

struct Block {
    /// The page and line, for messages.
    place: String,
    kind: String,
    file: Option<String>,
    text: String,
}

fn pages() -> Vec<PathBuf> {
    let top = fs::read_dir(project_path(""))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut pages: Vec<_> = top
        .chain(
            ["docs", "examples"]
                .iter()
                .flat_map(|name| files_under(&project_path(name))),
        )
        .collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages
}

/// The page's fenced blocks, and its other lines.
fn read(page: &Path) -> (Vec<Block>, Vec<String>) {
    let text =
        fs::read_to_string(page).unwrap_or_else(|error| panic!("{}: {error}", page.display()));
    let (mut blocks, mut prose, mut lines) = (Vec::new(), Vec::new(), text.lines().zip(1..));
    while let Some((line, number)) = lines.next() {
        let Some(info) = line.trim_start().strip_prefix("```") else {
            prose.push(line.to_owned());
            continue;
        };
        let mut words = info.split_whitespace().map(String::from);
        let inside = lines.by_ref().take_while(|(line, _)| line.trim() != "```");
        blocks.push(Block {
            place: format!("{}:{number}", page.display()),
            kind: words.next().unwrap_or_default(),
            file: words.next(),
            text: inside.map(|(line, _)| format!("{line}\n")).collect(),
        });
    }
    (blocks, prose)
}

fn prints(printed: &str, quoted: &str) -> bool {
    let printed: Vec<_> = printed.lines().map(str::trim_end).collect();
    let quoted: Vec<_> = quoted.lines().map(str::trim_end).collect();
    let mut runs = quoted
        .split(|&line| line == "...")
        .filter(|run| !run.is_empty());
    let rest = runs.try_fold(&printed[..], |rest, run| {
        rest.windows(run.len())
            .position(|window| window == run)
            .map(|start| &rest[start + run.len()..])
    });
    rest.is_some()
}

/// What is wrong with a run that should exit 0 and print the quoted lines.
fn fault(block: &Block, output: &Output, quoted: &str) -> Option<String> {
    if output.status != 0 {
        return Some(format!(
            "{} exits {}:\n{}",
            block.place, output.status, output.stderr
        ));
    }
    let now = &output.stdout;
    (!prints(now, quoted)).then(|| format!("{} quotes output that is now:\n{now}", block.place))
}

fn faults_of(page: &Path) -> Vec<String> {
    let (folder, mut files, mut last) = (
        folder_with_examples(),
        HashMap::<String, String>::new(),
        None,
    );
    let run_as = |folder: &Folder, command: &[&str], block: &Block| {
        fs::write(folder.path("examples/snippet.msy"), &block.text).unwrap();
        folder.msy(&[command, &["examples/snippet.msy"]].concat())
    };
    let check = |block: &Block| match block.kind.as_str() {
        "msy" => fault(
            block,
            last.insert(run_as(&folder, &["run", "--strict"], block)),
            "",
        ),
        "output" => fault(block, last.as_ref().expect(&block.place), &block.text),
        "msy-fragment" => {
            if let Some(name) = &block.file {
                let text = files.entry(name.clone()).or_default();
                text.push_str(&block.text);
                fs::write(folder.path(name), text).unwrap();
            }
            fault(block, &run_as(&folder, &["fmt"], block), "")
        }
        "console" => {
            let (command, quoted) = block.text.split_once('\n').expect(&block.place);
            let arguments: Vec<_> = command
                .strip_prefix("$ msy ")
                .expect(&block.place)
                .split_whitespace()
                .collect();
            fault(block, &folder.msy(&arguments), quoted)
        }
        _ => None,
    };
    read(page).0.iter().filter_map(check).collect()
}

#[test]
fn every_snippet_runs_and_quoted_output_is_current() {
    let faults: Vec<_> = pages().iter().flat_map(|page| faults_of(page)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_broken_snippet_and_stale_output_are_caught() {
    let page = "```msy\ncalculation c { let x = 6 * 7 }\n```\n```output\nx  43\n```\n\
                ```msy\ncalculation c { let x = y }\n```\n```msy-fragment\nlet x = 1 +\n```\n\
                ```msy-fragment a.msy\ncalculation c { let x = 2 }\n```\n\
                ```console\n$ msy run a.msy --format csv\n...\nc,default,,,,x,,2,,ok\n```\n";
    let folder = Folder::new().file("page.md", page);
    let faults = faults_of(&folder.path("page.md"));
    assert_eq!(faults.len(), 3, "{faults:?}");
    for (fault, place) in faults.iter().zip([
        "page.md:4 quotes",
        "page.md:7 exits 1",
        "page.md:10 exits 1",
    ]) {
        assert!(fault.contains(place), "{fault}");
    }
}

#[test]
fn links_lead_to_files_of_the_project() {
    let mut broken = Vec::new();
    for page in pages() {
        let prose = read(&page).1.join("\n");
        let targets = prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        let missing = targets
            .filter(|target| !target.contains("://") && !page.with_file_name(target).exists());
        broken.extend(missing.map(|target| format!("{}: {target}", page.display())));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readmes_figure_is_what_the_example_draws() {
    let command =
        "run examples/red_snapper/msy_methods.msy --only figure_5 --out docs/yield-curves.svg";
    let folder = folder_with_examples().file("docs/yield-curves.svg", "");
    folder.msy(&command.split(' ').collect::<Vec<_>>()).exits(0);
    let [drawn, kept] = [folder.path("docs"), project_path("docs")].map(|docs| {
        fs::read_to_string(docs.join("yield-curves.svg"))
            .unwrap()
            .replace('\r', "")
    });
    assert!(drawn == kept, "draw it again with: msy {command}");
}
