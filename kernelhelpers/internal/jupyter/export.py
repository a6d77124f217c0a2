"""Has the Export menu colour Go as Go. GoNB saves an empty pygments_lexer, which nbconvert takes for Python."""

from typing import Callable

from jinja2 import pass_context
from jinja2.runtime import Context


def by_language(highlighter: str) -> Callable[..., str]:
    @pass_context
    def highlight_code(context: Context, *args: object, **options: object) -> str:
        from nbconvert import filters

        info = context["nb"].metadata.get("language_info", {})
        lexer = info.get("pygments_lexer") or info.get("name")
        return getattr(filters, highlighter)(lexer, config=config)(*args, **options)

    return highlight_code


config = get_config()  # noqa: F821 (Jupyter provides get_config)
config.HTMLExporter.filters.update({"highlight_code": by_language("Highlight2HTML")})
config.LatexExporter.filters.update({"highlight_code": by_language("Highlight2Latex")})
