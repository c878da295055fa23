//! Files as they were at a git revision.

use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::failure::Failure;
use super::paths::folder_of;
use super::{output, terminal};
use crate::input::{self, Disk, Files};
use crate::limits;

pub struct Revision {
    root: PathBuf,
    /// As the user wrote it, and as git resolved it.
    name: String,
    commit: String,
}

impl Revision {
    pub fn find(name: &str, file: &Path) -> Result<Self, Failure> {
        let root = root_of(file)?;

        let commit = format!("{name}^{{commit}}");
        let Ok(commit) = rev_parse(&root, &["--verify", "--end-of-options", &commit])? else {
            return Err(Failure::input(format!("git knows no revision `{name}`")));
        };

        Ok(Self {
            root,
            name: name.into(),
            commit,
        })
    }

    /// The bytes of a file by its path within the repository, or the path that a link there leads
    /// out to.
    fn ask_git(&self, inside: &Path) -> io::Result<Stored> {
        let parts: Vec<_> = inside.iter().map(|part| part.to_string_lossy()).collect();

        let mut child = git(&self.root)
            .args(["cat-file", "--batch", "--follow-symlinks"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let (Some(mut question), Some(answer)) = (child.stdin.take(), child.stdout.take()) else {
            return Err(io::ErrorKind::UnexpectedEof.into());
        };

        // Git ends once both pipes are closed, and is waited for even after an error.
        let asked = writeln!(question, "{}:{}", self.commit, parts.join("/"));
        drop(question);
        let stored = self.read_answer(BufReader::new(answer));
        child.wait()?;

        asked.and(stored)
    }

    /// Where a path leads that passes through a link. Git gives an absolute link's target without
    /// the rest of the path.
    fn beyond_link(&self, inside: &Path) -> io::Result<PathBuf> {
        let (mut link, mut rest) = (PathBuf::new(), inside.iter());

        while let Some(part) = rest.next() {
            link.push(part);

            if let Ok(Stored::Link(target)) = self.ask_git(&link) {
                return Ok(target.join(rest));
            }
        }

        Err(io::ErrorKind::NotFound.into())
    }

    /// `git cat-file` answers with a line `HASH blob SIZE` or `symlink SIZE`, and then the bytes.
    fn read_answer(&self, mut answer: impl BufRead) -> io::Result<Stored> {
        let mut header = String::new();
        answer.read_line(&mut header)?;

        let mut words = header.split_whitespace().rev();
        let size = words.next().and_then(|size| size.parse::<u64>().ok());
        let (Some(size), Some(kind @ ("blob" | "symlink"))) = (size, words.next()) else {
            let message = format!("there is no such file at {}", self.name);
            return Err(io::Error::new(io::ErrorKind::NotFound, message));
        };
        if size > limits::FILE_BYTES {
            return Err(input::too_large());
        }

        let mut bytes = vec![0; size as usize];
        answer.read_exact(&mut bytes)?;

        if kind == "blob" {
            return Ok(Stored::File(bytes));
        }
        let target = String::from_utf8_lossy(&bytes);
        Ok(Stored::Link(self.root.join(&*target)))
    }

    /// Links are followed on the disk until the path enters the repository. Those within it are the
    /// revision's.
    fn locate(&self, path: &Path) -> PathBuf {
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());

        let mut located = PathBuf::new();
        for component in absolute.components() {
            located = input::without_dots(&located.join(component));
            if !located.starts_with(&self.root) {
                located = Disk.identity(&located);
            }
        }
        located
    }
}

enum Stored {
    File(Vec<u8>),
    /// Absolute, or from the top of the repository.
    Link(PathBuf),
}

impl Files for Revision {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut path = self.locate(path);

        for _ in 0..output::LINKS_FOLLOWED {
            // A file outside the repository has no history there.
            let Ok(inside) = path.strip_prefix(&self.root) else {
                terminal::tell(&format!(
                    "{} is outside the repository, so both versions read it as it is now.",
                    path.display()
                ));
                return Disk.read(&path);
            };

            match self.ask_git(inside)? {
                Stored::File(bytes) => return Ok(bytes),
                Stored::Link(_) => path = self.locate(&self.beyond_link(inside)?),
            }
        }

        Err(io::Error::other("its links lead round in a circle"))
    }

    /// Two ways to one working file are taken to have been two ways to one file then.
    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(&self.locate(path))
    }
}

/// Of the repository that holds `file`; or, where that is in none, of the one that holds the file
/// it links to.
fn root_of(file: &Path) -> Result<PathBuf, Failure> {
    let root = match rev_parse(folder_of(file), &["--show-toplevel"])? {
        Ok(root) => root,
        Err(refusal) => rev_parse(folder_of(&Disk.identity(file)), &["--show-toplevel"])?
            .map_err(|_| no_repository(file, &refusal))?,
    };

    Ok(Disk.identity(Path::new(&root)))
}

fn no_repository(file: &Path, refusal: &str) -> Failure {
    let file = file.display();
    if refusal.contains("not a git repository") {
        return Failure::input(format!("{file} is not in a git repository"));
    }

    // Such as "dubious ownership", for which git also says what to do.
    Failure::with_help(
        format!("git will not open the repository that holds {file}"),
        refusal.trim_start_matches("fatal: "),
    )
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    // In English, so that its reasons can be told apart.
    command.arg("-C").arg(folder).env("LC_ALL", "C");
    command
}

/// What git printed, or its reason for refusing.
fn rev_parse(folder: &Path, arguments: &[&str]) -> Result<Result<String, String>, Failure> {
    let output = git(folder).arg("rev-parse").args(arguments).output();
    let output = output.map_err(|error| {
        Failure::input(format!("--rev needs git, which did not start: {error}"))
    })?;
    if output.status.success() {
        Ok(Ok(printed(&output.stdout)))
    } else {
        Ok(Err(printed(&output.stderr)))
    }
}

fn printed(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes)
        .trim_end_matches(['\r', '\n'])
        .to_owned()
}
