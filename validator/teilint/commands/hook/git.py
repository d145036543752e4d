"""What a hook needs to know of the commit that it judges."""

import os
import subprocess

from teilint.resources import DISK, Files, Missing, Unavailable
from teilint.resources.files.base import Disk, FileKind, within_limit
from teilint.resources.files.identity import as_in_git

_LINK_OR_SUBMODULE = ("120000", "160000")


def _git(*arguments: str, folder: str | None = None) -> bytes | None:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, stdin=subprocess.DEVNULL, cwd=folder)
    except OSError:
        return None
    return None if done.returncode else done.stdout


def _lines(command: str, *arguments: str, folder: str | None = None) -> list[str]:
    return os.fsdecode(_git(command, "-z", *arguments, folder=folder) or b"").split("\0")[:-1]


def changed_in_git(*, deleted: bool) -> list[str]:
    """The files that the commit deletes or renames away, which pre-commit does not name; or the others."""
    old, new = os.environ.get("PRE_COMMIT_FROM_REF"), os.environ.get("PRE_COMMIT_TO_REF")
    span = ["--end-of-options", f"{old}...{new}"] if old and new else ["--cached"]
    which = "--diff-filter=D" if deleted else "--diff-filter=d"
    return _lines("diff", "--name-only", "--no-renames", "--relative", which, *span)


def files_to_judge() -> Files:
    """Under pre-commit, what git will commit or push. Otherwise, the disk."""
    if not os.environ.get("PRE_COMMIT") or (top := _git("rev-parse", "--show-toplevel")) is None:
        return DISK
    return GitIndex(DISK.real_path(os.fsdecode(top).rstrip("\r\n")), os.environ.get("PRE_COMMIT_TO_REF", ""))


class GitIndex(Disk):
    """The repository at `top` as it is staged, or as `revision` has it.

    What lies outside it is on the disk, and so is what git ignores, such as a schema that is generated.
    A file that git finds unchanged is read from the disk too, which is quicker.
    """

    def __init__(self, top: str, revision: str = "") -> None:
        self._top, self._revision = os.path.join(top, ""), revision
        at = ["--end-of-options", revision] if revision else []
        listed = _lines(*(["ls-tree", "-r", *at] if revision else ["ls-files", "-s"]), folder=top)
        differing = ("diff", "--name-only", "--no-renames", "--ignore-submodules")
        self._differing = {as_in_git(self._top + name) for name in _lines(*differing, *at, folder=top)}
        # git does not look at a file that is marked "assume unchanged" (lower case) or "skip worktree" (S).
        tagged = _lines("ls-files", "-v", folder=top)
        self._differing |= {
            as_in_git(self._top + line[2:]) for line in tagged if line[0] == "S" or line[0].islower()
        }
        # A file that is only announced, with `git add -N`, is listed but will not be committed.
        announced = set(_lines(*differing, "--diff-filter=A", *at, folder=top))
        self._names: dict[str, str] = {}
        self._folders: dict[str, dict[str, FileKind]] = {as_in_git(top): {}}
        self._links_and_submodules: tuple[str, ...] = ()
        for facts, _, name in (line.partition("\t") for line in listed):
            if name in announced:
                continue
            self._names[as_in_git(path := self._top + name)] = name
            is_link_or_submodule = facts.startswith(_LINK_OR_SUBMODULE)
            if is_link_or_submodule:
                self._links_and_submodules += (os.path.join(as_in_git(path), ""),)
            kind: FileKind = "folder" if is_link_or_submodule and DISK.kind(path) == "folder" else "file"
            while as_in_git(path) != as_in_git(top):
                path, entry = os.path.split(path)
                self._folders.setdefault(as_in_git(path), {})[entry] = kind
                kind = "folder"

    def _in_git(self, path: str) -> str | None:
        """The key under which git answers for a path, or None if the disk does."""
        if os.path.basename(path) == ".git":
            return None
        if os.path.join(as_in_git(path), "").startswith(self._links_and_submodules):
            path = self.real_path(path)
        folder = os.path.join(key := as_in_git(path), "")
        top = os.path.join(as_in_git(self._top), "")
        is_ours = folder.startswith(top) and not folder.startswith(self._links_and_submodules)
        return key if is_ours and not self.ignores(path) else None

    def _is_as_on_disk(self, path: str) -> bool:
        if (key := self._in_git(path)) is None:
            return True
        return key in self._names and key not in self._differing and DISK.kind(path) is not None

    def tracks(self, path: str) -> bool:
        return as_in_git(path) in self._names or as_in_git(path) in self._folders

    def ignores(self, path: str) -> bool:
        return (
            not self.tracks(path)
            and DISK.kind(path) is not None
            and bool(_git("check-ignore", path, folder=self._top))
        )

    def differs_on_disk(self, path: str) -> bool:
        return as_in_git(path) in self._differing

    def read(self, path: str, max_bytes: int) -> bytes:
        if (
            self._is_as_on_disk(path)
            or self.kind(path) == "folder"
            or not (self.kind(path) or DISK.kind(path))
        ):
            return super().read(path, max_bytes)
        if (name := self._names.get(self._in_git(path) or "")) is None:
            raise Missing(f"{path} is not in the commit. Add it with `git add`.")
        if (data := _git("cat-file", "--filters", f"{self._revision}:{name}", folder=self._top)) is None:
            raise Unavailable(f"git cannot give {path} as it is in the commit. It may have a merge conflict.")
        return within_limit(path, data, max_bytes)

    def kind(self, path: str) -> FileKind | None:
        if (key := self._in_git(path)) is None:
            return super().kind(path)
        return "folder" if key in self._folders else "file" if key in self._names else None

    def entries(self, folder: str) -> dict[str, FileKind]:
        if (key := self._in_git(folder)) is None:
            return super().entries(folder)
        if key not in self._folders:
            raise Missing(f"The folder {folder} is not in the commit.")
        return dict(sorted(self._folders[key].items()))

    def stamp(self, path: str) -> str | None:
        return super().stamp(path) if self._is_as_on_disk(path) else None
