//! Files as they were at a git revision.

use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::{Failure, output, terminal};
use crate::diagnostic::Diagnostic;
use crate::input::{self, Disk, Files};
use crate::limits;

pub struct Revision {
    root: PathBuf,
    /// As the user wrote it, and as git resolved it.
    name: String,
    commit: String,
}

impl Revision {
    /// In the repository that holds `file`; or, where that is in none, in the one that holds the file it links to.
    pub fn find(name: &str, file: &Path) -> Result<Self, Failure> {
        let behind_links = Disk.identity(file);
        let top_of = |file: &Path| rev_parse(output::folder_of(file), &["--show-toplevel"]);

        let root = match top_of(file)? {
            Ok(root) => root,
            Err(refusal) => top_of(&behind_links)?.map_err(|_| no_repository(file, &refusal))?,
        };

        let root = Disk.identity(Path::new(&root));
        let commit = rev_parse(
            &root,
            &[
                "--verify",
                "--end-of-options",
                &format!("{name}^{{commit}}"),
            ],
        )?;
        let commit =
            commit.map_err(|_| Failure::input(format!("git knows no revision `{name}`")))?;

        Ok(Self {
            root,
            name: name.into(),
            commit,
        })
    }

    /// The bytes of a file by its path within the repository, or the path that a link there leads out to.
    fn ask_git(&self, inside: &Path) -> io::Result<Stored> {
        let parts: Vec<_> = inside.iter().map(|part| part.to_string_lossy()).collect();

        let mut command = git(&self.root);
        command
            .args(["cat-file", "--batch", "--follow-symlinks"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn()?;

        let asked = child
            .stdin
            .take()
            .map(|mut question| writeln!(question, "{}:{}", self.commit, parts.join("/")));
        let stored = child
            .stdout
            .take()
            .map(|answer| self.answer(&mut BufReader::new(answer)));
        child.wait()?;

        asked.transpose()?;
        stored.unwrap_or_else(|| Err(io::ErrorKind::UnexpectedEof.into()))
    }

    /// Where a path leads that passes through a link. Git gives an absolute link's target without the rest of the path.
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
    fn answer(&self, answer: &mut impl BufRead) -> io::Result<Stored> {
        let mut header = String::new();
        answer.read_line(&mut header)?;

        let mut words = header.split_whitespace().rev();
        let (Some(Ok(size)), Some(kind @ ("blob" | "symlink"))) =
            (words.next().map(str::parse::<u64>), words.next())
        else {
            return Err(io::Error::new(
                io::ErrorKind::NotFound,
                format!("there is no such file at {}", self.name),
            ));
        };

        if size > limits::FILE_BYTES {
            return Err(input::too_large());
        }

        let mut bytes = vec![0; size as usize];
        answer.read_exact(&mut bytes)?;

        Ok(if kind == "blob" {
            Stored::File(bytes)
        } else {
            Stored::Link(self.root.join(&*String::from_utf8_lossy(&bytes)))
        })
    }

    /// Links are followed on the disk until the path enters the repository. Those within it are the revision's.
    fn locate(&self, path: &Path) -> PathBuf {
        let mut located = PathBuf::new();

        for component in std::path::absolute(path)
            .unwrap_or_else(|_| path.into())
            .components()
        {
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

fn no_repository(file: &Path, refusal: &str) -> Failure {
    if refusal.contains("not a git repository") {
        return Failure::input(format!("{} is not in a git repository", file.display()));
    }

    // Such as "dubious ownership", for which git also says what to do.
    let error = Diagnostic::error(format!(
        "git will not open the repository that holds {}",
        file.display()
    ));
    Failure::of(error.help(refusal.trim_start_matches("fatal: ")))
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
    let text = |bytes: &[u8]| {
        String::from_utf8_lossy(bytes)
            .trim_end_matches(['\r', '\n'])
            .to_owned()
    };

    Ok(if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(text(&output.stderr))
    })
}
