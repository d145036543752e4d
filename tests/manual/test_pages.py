"""What `mkdocs build --strict` does not see: it checks the links within the site, and its navigation."""

import re

import click
import pytest

import teilint
from support import ROOT
from teilint.cli import main

FOR_CONTRIBUTORS = {"architecture.md", "performance.md"}
PAGES = sorted((ROOT / "docs").glob("*.md"))
FOR_USERS = [page for page in PAGES if page.name not in FOR_CONTRIBUTORS]
OF_A_CHECKOUT = (
    r"\.\./shared|\b(?:validator|tests|benchmarks)/|(?<![\w-])samples/|\w\.py\b|\bmake (?:test|demo|bench)"
)
# Also words of TEI, of other tools or of English.
NOT_ONLY_OURS = {"Grammar", "Pattern", "Host", "Origin", "Terminal"}

each_users_page = pytest.mark.parametrize("page", FOR_USERS, ids=lambda page: page.name)


@pytest.fixture(scope="module")
def internal_classes():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "validator").rglob("*.py"))
    names = {name for source in sources for name in re.findall(r"^class (\w+)", source, re.MULTILINE)}
    assert "Resolver" in names
    return names - set(teilint.__all__) - NOT_ONLY_OURS


@each_users_page
def test_it_names_nothing_that_a_user_cannot_have(page, internal_classes):
    text = page.read_text(encoding="utf-8")
    assert re.findall(OF_A_CHECKOUT, text) == []
    assert set(re.findall(r"`([A-Z]\w+)[`.(]", text)) & internal_classes == set()


@each_users_page
def test_its_commands_and_options_exist(page):
    context = click.Context(main)
    text = page.read_text(encoding="utf-8")
    blocks = "".join(re.findall(r"^```(?:sh|powershell)?\n(teilint .*?)^```", text, re.DOTALL | re.MULTILINE))
    for line in re.findall(r"`teilint ([a-z][^`]*)`", text) + re.findall(
        r"^teilint (\w[^#\n]*)", blocks, re.M
    ):
        name, *words = re.findall(r"[\w./-]+", line)
        assert name in main.list_commands(context), line
        command = main.get_command(context, name)
        if isinstance(command, click.Group) and words:
            command = command.commands[words[0]]
        options = {
            option for each in command.get_params(context) for option in each.opts + each.secondary_opts
        }
        assert {word for word in words if word.startswith("--")} <= options, line


def test_only_one_page_says_how_to_install():
    advice = re.compile(r"(pipx?|uv tool) install[^`\n]*(teilint|REPOSITORY)")
    telling = {page.name for page in FOR_USERS if advice.search(page.read_text(encoding="utf-8"))}
    assert telling == {"install.md", "ci.md"}  # The second has whole scripts for servers.


def links_in(name):
    text = (ROOT / name).read_text(encoding="utf-8")
    return {ROOT / target for target in re.findall(r"\]\((?!https?:)([^)#]+)", text)}


def test_the_readme_leads_to_every_page_and_no_link_leads_nowhere():
    assert set(PAGES) <= links_in("README.md")
    assert [path for path in links_in("README.md") | links_in("CONTRIBUTING.md") if not path.exists()] == []


@pytest.mark.parametrize("name", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_the_files_that_contributors_are_sent_to_exist(name):
    paths = set(re.findall(r"`([\w/]+(?:/|\.py))`", (ROOT / name).read_text(encoding="utf-8"))) - {
        "site/",
        "dist/",
    }
    folders = (ROOT, ROOT / "validator/teilint", ROOT / "validator/teilint/odd")
    assert paths
    assert [path for path in paths if not any((folder / path).exists() for folder in folders)] == []
