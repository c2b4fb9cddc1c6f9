"""The manual's links lead somewhere, and its generated passages and examples are up to date."""

import re
from collections import Counter
from urllib.parse import unquote, urlsplit

import pytest
import yaml

from docs.generate.blocks import with_block
from docs.generate.passages import PASSAGES
from lvstates.reproduce.config import validate
from tests.running import ROOT, shipped_config

README = ROOT / "README.md"
DOCS = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [README, ROOT / "examples" / "README.md", *DOCS]

# An inline link or image, the definition of a reference, or an attribute in HTML.
LINK = re.compile(r'\]\(<?([^\s)>]+)|^\[[^\]]+\]: +(\S+)|\b(?:href|src)="([^"]+)"', re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", text_of(page), flags=re.DOTALL | re.MULTILINE)


def links(page):
    """The file and the anchor of each relative link."""
    text = re.sub("`[^`]*`", "", prose(page))
    addresses = [urlsplit("".join(groups)) for groups in LINK.findall(text)]
    return [
        ((page.parent / unquote(address.path or page.name)).resolve(), unquote(address.fragment))
        for address in addresses
        if not address.scheme and not address.netloc
    ]


def anchors(page):
    """The anchors that GitHub gives to a page's headings."""
    headings = re.findall("^#+ +(.*)", prose(page), re.MULTILINE)
    slugs = Counter(re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in headings)
    return {f"{slug}-{k}" if k else slug for slug, count in slugs.items() for k in range(count)}


def broken_links(page):
    return [
        (file, anchor)
        for file, anchor in links(page)
        if not file.exists() or (anchor and file.suffix == ".md" and anchor not in anchors(file))
    ]


def test_broken_links_are_found_and_code_is_not_taken_for_a_link(tmp_path):
    page = tmp_path.resolve() / "page.md"
    page.write_text(
        "## `kind: a`\n[a](#kind-a) [b](page.md#comment) [![c](c.png)](https://example.org/c.md)\n"
        '<img src="d.png"> `x[0](e)`\n```sh\n# comment\nx[0](f)\n```\n[g]: g.md\n'
    )
    found = [(file.name, anchor) for file, anchor in broken_links(page)]
    assert found == [("page.md", "comment"), ("c.png", ""), ("d.png", ""), ("g.md", "")]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_and_anchor_resolves(page):
    assert broken_links(page) == []


def test_every_page_can_be_reached_from_the_readme():
    unreached, waiting = {page.resolve() for page in PAGES if page != README}, [README]
    while waiting:
        found = unreached & {file for file, _ in links(waiting.pop())}
        unreached -= found
        waiting += found
    assert sorted(unreached & {page.resolve() for page in DOCS}) == []


@pytest.mark.parametrize(("file", "name"), PASSAGES)
def test_every_generated_passage_is_up_to_date(file, name):
    page = text_of(ROOT / file)
    # pytest would take minutes to show how two long pages differ.
    fresh = with_block(page, name, PASSAGES[file, name]()) == page
    assert fresh, f"the passage {name} in {file} is stale; run `make docs`"


def test_the_example_of_an_override_is_valid_and_takes_effect():
    page = text_of(ROOT / "docs" / "configuration.md")
    (example,) = re.findall("```yaml\n(.*?)```", page, re.DOTALL)
    configs = validate(shipped_config(yaml.safe_load(example)))
    assert configs["paper"].papers == ["fried2017"]
    assert configs["paper"].fried2017.gamma.sigmas == [0.5, 1, 2, 3, 4, 5, 6, 7, 8]
    assert [configs[scale].fried2017.gamma.matrices for scale in ("quick", "paper")] == [50, 2000]
