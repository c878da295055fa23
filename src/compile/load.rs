//! Reading the file that is run, the files that it uses or takes a stock from, and each `--set`.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::reporter::error;
use super::tree::made_name;
use crate::diagnostic::{Diagnostic, FileId, Sources, Span, Warning};
use crate::input::{self, Files};
use crate::syntax::tree::{BlockKind, Entry, Expression, ExpressionKind, Name, Statement};
use crate::{limits, syntax};

#[derive(Default)]
pub struct Loaded {
    pub sources: Sources,
    pub paths: Vec<(FileId, PathBuf)>,
    /// Every declaration, with those of a used file where its first `use` stands.
    pub entries: Vec<Entry>,
    pub other_files: Vec<OtherFile>,
    /// For the path of each `use stock`, an index into `other_files`.
    pub stock_uses: HashMap<Span, usize>,
    /// Each `--set`.
    pub replacements: Vec<(Name, Expression)>,
    /// False where a file could not be read, so that a name may be missing through no fault of its
    /// user.
    pub complete: bool,
    pub hash: Sha256,
}

/// A file that `use stock` names.
///
/// It and the files that it uses are read afresh, even those that the run uses too. So the place
/// of a name is enough to tell whose it is.
pub struct OtherFile {
    /// Its path, as the first `use stock` has it.
    pub written: String,
    pub files: Vec<FileId>,
    pub entries: Vec<Entry>,
}

impl Loaded {
    /// A path starts from the file that holds it.
    pub fn resolve(&self, written: &str, span: Span) -> PathBuf {
        let holder = self.paths.iter().find(|(own, _)| *own == span.file);

        input::resolve(holder.map_or(Path::new(""), |(_, path)| path), written)
    }

    /// The path of each `use stock` in a scenario, with where it is written.
    fn stock_paths(&self) -> Vec<(String, Span)> {
        let scenarios = self
            .entries
            .iter()
            .filter_map(|entry| match &entry.statement {
                Statement::Block(block) if block.kind == BlockKind::Scenario => Some(block),
                _ => None,
            });

        let mut paths = Vec::new();
        for entry in scenarios.flat_map(|block| &block.entries) {
            if let Statement::UseStock { path, path_span } = &entry.statement {
                paths.push((path.clone(), *path_span));
            }
        }
        paths
    }
}

struct Loader<'a> {
    files: &'a dyn Files,
    loaded: Loaded,
    diagnostics: Vec<Diagnostic>,
    seen: HashSet<PathBuf>,
    /// The files being read, outermost first, each with the `use` that brought it in.
    chain: Vec<(PathBuf, Option<Span>)>,
}

pub fn load(path: &Path, files: &dyn Files, settings: &[String]) -> (Loaded, Vec<Diagnostic>) {
    let loaded = Loaded {
        complete: true,
        ..Loaded::default()
    };

    let mut loader = Loader {
        files,
        loaded,
        diagnostics: Vec::new(),
        seen: HashSet::new(),
        chain: Vec::new(),
    };

    loader.file(path, None);
    loader.other_files();
    for setting in settings {
        loader.replacement(setting);
    }

    (loader.loaded, loader.diagnostics)
}

/// The length goes in too, so that text cannot move from one input to the next unnoticed.
pub fn add_to_hash(hash: &mut Sha256, text: &str) {
    hash.update((text.len() as u64).to_le_bytes());
    hash.update(text);
}

pub fn hexadecimal(hash: Sha256) -> String {
    hash.finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

impl Loader<'_> {
    fn file(&mut self, path: &Path, used_at: Option<Span>) {
        let identity = self.files.identity(path);
        if let Some(span) = used_at
            && !self.may_use(&identity, span)
        {
            return;
        }

        self.seen.insert(identity.clone());
        let Some(file) = self.read(path, used_at) else {
            return;
        };

        let (tree, errors) = syntax::parse(file, &self.loaded.sources.get(file).text);
        for (statement, kind) in syntax::acceptances(&tree, &self.loaded.sources.get(file).text) {
            self.loaded.sources.accept(statement, kind);
        }

        if tree.entries.is_empty() && errors.is_empty() {
            self.report_empty(file, used_at.is_some());
        }

        self.diagnostics.extend(errors);
        self.chain.push((identity, used_at));
        self.take(tree.entries, path, used_at.is_none());
        self.chain.pop();
    }

    fn other_files(&mut self) {
        let mut indices = HashMap::new();

        for (written, span) in self.loaded.stock_paths() {
            let path = self.loaded.resolve(&written, span);
            let identity = self.files.identity(&path);
            let index = indices
                .entry(identity)
                .or_insert_with(|| self.other_file(written, &path, span));

            self.loaded.stock_uses.insert(span, *index);
        }
    }

    /// Returns its index.
    fn other_file(&mut self, written: String, path: &Path, used_at: Span) -> usize {
        let ours = std::mem::take(&mut self.loaded.entries);
        let first = self.loaded.paths.len();

        self.seen.clear();
        self.file(path, Some(used_at));

        let files = self.loaded.paths[first..].iter().map(|&(file, _)| file);
        self.loaded.other_files.push(OtherFile {
            written,
            files: files.collect(),
            entries: std::mem::replace(&mut self.loaded.entries, ours),
        });

        self.loaded.other_files.len() - 1
    }

    fn may_use(&mut self, identity: &Path, span: Span) -> bool {
        if let Some(start) = self.chain.iter().position(|(open, _)| open == identity) {
            self.diagnostics.push(self.cycle(start, span));
            return false;
        }

        if self.seen.contains(identity) {
            return false;
        }

        let limit = limits::USE_DEPTH;
        if self.chain.len() > limit {
            let message =
                format!("files use one another in a chain longer than the limit of {limit}");
            self.give_up(error(message, span, "one too many").help("use them all from one file"));
            return false;
        }

        true
    }

    fn cycle(&self, start: usize, closing: Span) -> Diagnostic {
        let message = "these files use one another in a cycle";
        let mut error = error(message, closing, "this closes the cycle");

        for span in self.chain[start + 1..].iter().filter_map(|&(_, span)| span) {
            error = error.at(span, "part of the cycle");
        }

        error.help("take out this `use`: every file sees the names of all the others")
    }

    fn read(&mut self, path: &Path, used_at: Option<Span>) -> Option<FileId> {
        let name = path.display().to_string();
        let bytes = self.files.read(path).map_err(|error| error.to_string());
        match bytes.and_then(|bytes| input::decode(&bytes)) {
            Ok(decoded) => {
                add_to_hash(&mut self.loaded.hash, &decoded.text);
                let file = self.loaded.sources.add(name, decoded.text);
                self.loaded.paths.push((file, path.to_owned()));
                Some(file)
            }
            Err(cause) => {
                let error = Diagnostic::error(format!("cannot read {name}: {cause}"));
                self.give_up(match used_at {
                    Some(span) => error
                        .at(span, "used here")
                        .help("a path is relative to the file that holds it"),
                    None => error,
                });
                None
            }
        }
    }

    fn take(&mut self, entries: Vec<Entry>, path: &Path, is_run: bool) {
        for entry in entries {
            match entry.statement {
                Statement::Use {
                    path: written,
                    path_span,
                } => {
                    self.file(&input::resolve(path, &written), Some(path_span));
                }
                Statement::Standalone(entries) if is_run => self.take(entries, path, is_run),
                Statement::Standalone(_) => {}
                _ => self.loaded.entries.push(entry),
            }
        }
    }

    fn report_empty(&mut self, file: FileId, is_used: bool) {
        let message = format!("{} is empty", self.loaded.sources.get(file).name);
        let diagnostic = if is_used {
            Diagnostic::warning(Warning::NoEffect, message)
        } else {
            Diagnostic::error(message)
        };

        let help =
            "a file states a stock, its fleets and a request; `msy new` writes one to start from";
        let span = Span {
            file,
            start: 0,
            end: 0,
        };

        self.diagnostics
            .push(diagnostic.at(span, "nothing is declared").help(help));
    }

    fn replacement(&mut self, setting: &str) {
        add_to_hash(&mut self.loaded.hash, setting);
        let Some((name, value)) = setting.split_once('=') else {
            let error = Diagnostic::error(format!("`--set {setting}` gives no value"));
            self.diagnostics
                .push(error.help("write it as in `--set steepness=0.8`"));
            return;
        };

        // The name is blanked for the parser, so that spans point into the whole of what was typed.
        let file = self.loaded.sources.add("--set", setting);
        let span = Span {
            file,
            start: 0,
            end: name.len(),
        };

        let blanked = " ".repeat(name.len() + 1) + value;

        let value = match syntax::parse_expression(file, &blanked) {
            Ok(value) => value,
            Err(errors) => {
                self.diagnostics.extend(errors);
                let kind = ExpressionKind::Broken;
                Expression { kind, span }
            }
        };

        let name = made_name(name.trim().into(), span);
        self.loaded.replacements.push((name, value));
    }

    fn give_up(&mut self, error: Diagnostic) {
        self.loaded.complete = false;
        self.diagnostics.push(error);
    }
}
