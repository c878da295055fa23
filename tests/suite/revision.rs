//! `msy diff --rev`.

use std::process::Command;

use crate::support::{Folder, Output};

const USER: &str = "calculation c { let y = 1000 + x }";

/// With `common/x.msy` at 111 in the commit, and at 222 since.
fn committed(folder: Folder) -> Folder {
    let folder = folder.file("common/x.msy", "let x = 111");

    for arguments in [
        "init",
        "add .",
        "-c user.name=test -c user.email= -c commit.gpgsign=false commit -m first",
    ] {
        Output::of(
            Command::new("git")
                .current_dir(folder.path(""))
                .args(arguments.split(' ')),
        )
        .exits(0);
    }

    folder.file("common/x.msy", "let x = 222")
}

#[track_caller]
fn assert_sees_the_change(output: Output) {
    let text = output.exits(0).stdout.replace(',', "");
    assert!(text.contains("1111") && text.contains("1222"), "{text}");
}

#[test]
fn used_files_come_from_the_revision_too() {
    let folder =
        committed(Folder::new().file("work/main.msy", format!("use \"../common/x.msy\"\n{USER}")));

    assert_sees_the_change(folder.msy(&["diff", "--rev", "HEAD", "work/main.msy"]));
    folder
        .msy(&["diff", "--rev", "nowhere", "work/main.msy"])
        .exits(1)
        .says("no revision `nowhere`");
}

#[test]
fn so_do_those_with_an_absolute_path() {
    let folder = Folder::new();
    let path = folder
        .path("common/x.msy")
        .display()
        .to_string()
        .replace('\\', "/");
    let folder = committed(folder.file("main.msy", format!("use \"{path}\"\n{USER}")));

    assert_sees_the_change(folder.msy(&["diff", "--rev", "HEAD", "main.msy"]));
}

#[cfg(unix)]
#[test]
fn so_do_those_behind_a_symbolic_link() {
    use std::os::unix::fs::symlink;

    let (folder, outside) = (Folder::new(), Folder::new());
    symlink("common/x.msy", folder.path("relative.msy")).unwrap();
    symlink(folder.path("common"), folder.path("absolute")).unwrap();
    symlink(folder.path(""), outside.path("project")).unwrap();

    let through_outside = outside.path("project/common/x.msy").display().to_string();
    let paths = ["relative.msy", "absolute/x.msy", &through_outside];
    let with_user = |folder: Folder, (path, index)| {
        folder.file(&format!("{index}.msy"), format!("use \"{path}\"\n{USER}"))
    };
    let folder = committed(paths.into_iter().zip(0..).fold(folder, with_user));

    for file in ["0.msy", "1.msy", "2.msy"] {
        assert_sees_the_change(folder.msy(&["diff", "--rev", "HEAD", file]));
    }

    assert_sees_the_change(outside.msy(&["diff", "--rev", "HEAD", "project/0.msy"]));
}

#[test]
fn a_file_outside_the_repository_is_named() {
    let outside = Folder::new().file("x.msy", "let x = 111");
    let path = outside
        .path("x.msy")
        .display()
        .to_string()
        .replace('\\', "/");
    let folder = committed(Folder::new().file("main.msy", format!("use \"{path}\"\n{USER}")));

    folder
        .msy(&["diff", "--rev", "HEAD", "main.msy"])
        .exits(0)
        .says("is outside the repository");
}

#[test]
fn a_repository_that_git_refuses_is_told_from_none() {
    let folder = Folder::new().file("main.msy", "calculation c { let y = 1 }");
    let arguments = ["diff", "--rev", "HEAD", "main.msy"];
    folder
        .msy(&arguments)
        .exits(1)
        .says("is not in a git repository");

    // Git's own switch for testing this, with no configuration that could declare the folder safe.
    let folder = committed(folder.file("empty", ""));
    let mut command = folder.command();
    command.env("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1");
    command
        .env("GIT_CONFIG_GLOBAL", folder.path("empty"))
        .env("GIT_CONFIG_NOSYSTEM", "1");

    Output::of(command.args(arguments))
        .exits(1)
        .says("dubious ownership");
}
