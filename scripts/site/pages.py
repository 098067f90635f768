"""Hooks of MkDocs: pages from outside docs/, links that suit the site, and formulas as MathML."""

import html
import posixpath
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from nbconvert import MarkdownExporter

ROOT = Path(__file__).resolve().parents[2]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
ON_SITE = {
    "README.md": "index.md",
    "CHANGELOG.md": "changelog.md",
    "CONTRIBUTING.md": "contributing.md",
    "notebooks/data/README.md": "notebooks/data.md",
    "CITATION.cff": "CITATION.txt",
    "LICENSE": "LICENSE.txt",
    "gibbs/salinity/LICENSE-GSW.txt": "LICENSE-GSW.txt",
} | {f"notebooks/{x.name}": f"notebooks/{x.stem}.md" for x in NOTEBOOKS}
IN_CHECKOUT = {place: source for source, place in ON_SITE.items()}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for source, place in ON_SITE.items():
        path, pictures = ROOT / source, {}
        if path in NOTEBOOKS:  # With the output that it was saved with.
            text, made = MarkdownExporter().from_filename(str(path), {"unique_key": path.stem})
            pictures = made["outputs"]
        else:
            text = path.read_text(encoding="utf-8")
        files.append(File.generated(config, place, content=text))
        for name, picture in pictures.items():
            files.append(File.generated(config, f"notebooks/{name}", content=picture))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Links are written for a checkout."""
    here = page.file.src_uri
    folder = posixpath.dirname(IN_CHECKOUT.get(here, f"docs/{here}"))

    def moved(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(folder, link[2]))
        place = ON_SITE.get(target, target.removeprefix("docs/"))
        return link[1] + posixpath.relpath(place, posixpath.dirname(here) or ".")

    return re.sub(r"(\]\()(?!http)([\w./-]+\.\w+|[./]*LICENSE)(?=[)#])", moved, markdown)


def on_page_content(content: str, **_: object) -> str:
    """Browsers set MathML themselves, so no script need be fetched."""

    def typeset(formula: re.Match[str]) -> str:
        return convert(
            html.unescape(formula[2]), display="block" if formula[1] == "div" else "inline"
        )

    return re.sub(r'(?s)<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', typeset, content)
