"""Mends the Export menu: it colours Go as Go, and its sanitizer keeps figures, tables and headings."""

from typing import Callable

from jinja2 import pass_context
from jinja2.runtime import Context

# What a sanitized export keeps. None of it can run code or lie over the rest of the page.
TAGS = frozenset(
    """a abbr b blockquote br caption cite code col colgroup dd del details div dl dt em figcaption figure h1 h2 h3 h4 h5 h6
    hr i img ins kbd li mark ol p picture pre q s samp small source span strong sub summary sup table tbody td tfoot th
    thead tr u ul var""".split()
)
ATTRIBUTES = frozenset("align alt class colspan height href id media open rowspan src srcset start style title width".split())
STYLES = frozenset(
    """background-color border border-bottom border-collapse border-left border-radius color display font-size font-style
    font-weight height margin margin-top max-width overflow padding text-align white-space width""".split()
)
SCHEMES = frozenset({"http", "https", "mailto", "data"})


def keeps(tag: str, name: str, value: str) -> bool:
    """Tell whether an attribute stays. Only an image may come from a data address, where no script runs."""
    scheme = "".join(c for c in value if c > " ").lower()
    return name in ATTRIBUTES and not (name == "href" and scheme.startswith("data:"))


def clean_html(element: object) -> str:
    """Sanitize with the library that this nbconvert uses itself: turbohtml from 7.18 on, and bleach before."""
    text = element.decode() if isinstance(element, bytes) else str(element)
    try:
        from turbohtml import clean
    except ImportError:
        import bleach
        from bleach.css_sanitizer import CSSSanitizer

        return bleach.clean(text, tags=TAGS, attributes=keeps, protocols=SCHEMES, css_sanitizer=CSSSanitizer(STYLES))
    policy = clean.Policy(
        tags=TAGS,
        attributes={"*": ATTRIBUTES},
        attribute_filter=lambda tag, name, value: value if keeps(tag, name, value) else None,
        url_schemes=SCHEMES,
        css_properties=STYLES,
        remove_with_content=frozenset({"script", "style"}),
    )
    return clean.Sanitizer(policy).sanitize(text)


def by_language(highlighter: str) -> Callable[..., str]:
    """GoNB saves an empty pygments_lexer, which nbconvert takes for Python."""

    @pass_context
    def highlight_code(context: Context, *args: object, **options: object) -> str:
        from nbconvert import filters

        info = context["nb"].metadata.get("language_info", {})
        lexer = info.get("pygments_lexer") or info.get("name")
        return getattr(filters, highlighter)(lexer, config=config)(*args, **options)

    return highlight_code


config = get_config()  # noqa: F821 (Jupyter provides get_config)
config.HTMLExporter.filters.update({"highlight_code": by_language("Highlight2HTML"), "clean_html": clean_html})
config.LatexExporter.filters.update({"highlight_code": by_language("Highlight2Latex")})
