import os

from hypothesis import given
from hypothesis import strategies as st

from teilint.resources.files.file_tree import FileTree

TOP = os.path.abspath(os.sep + "top")
folders = st.lists(st.sampled_from("ab"), max_size=3).map(lambda steps: os.path.join(TOP, *steps))
paths = st.builds(os.path.join, folders, st.sampled_from(["1.xml", "2.xml"]))


@given(st.lists(paths), folders)
def test_folders_follow_the_files_that_come_and_go(toggled, folder):
    tree = FileTree()
    for path in toggled:
        if tree.pop(path, None) is None:
            tree[path] = b"a"
    prefix = os.path.join(folder, "")
    steps = [path[len(prefix) :].partition(os.sep) for path in sorted(tree) if path.startswith(prefix)]
    expected = {name: "folder" if rest else "file" for name, _, rest in steps}
    for spelling in (folder, prefix):
        assert list(tree.entries(spelling).items()) == list(expected.items())
        assert tree.is_folder(spelling) == bool(expected)
