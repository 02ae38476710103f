"""A table as LaTeX, Markdown or CSV. Names stay text in each."""

import math
import re

from fsrun.analysis.tables import Table, printable
from fsrun.results.spreadsheets import as_csv

_LONGEST_FLOAT = 40  # rows; a longer table must break across pages
_WIDEST_UPRIGHT = 95  # characters
_LATEX = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "{''}", "`": r"\`{}"},
    # At the start of a row, these would be taken as arguments of the line break before.
    **{"[": "{[}", "]": "{]}", "*": "{*}"},
    **{"×": r"$\times$", "α": r"$\alpha$", "§": r"\S{}", "…": r"\dots{}", "·": r"$\cdot$"},
}
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,graphicx,longtable}
% pdflatex shows a question mark for a character that it lacks; lualatex has more.
\makeatletter\def\UTFviii@undefined@err#1{?}\makeatother
\begin{document}
"""


def _latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", "".join(_LATEX.get(char, char) for char in printable(text)))


def as_latex(table: Table) -> str:
    def line(cells: tuple[str, ...]) -> str:
        texts = (
            re.sub("^-", "$-$", _latex_text(cell)) if column.is_number else _latex_text(cell)
            for column, cell in zip(table.columns, cells, strict=True)
        )
        return " & ".join(texts) + r" \\"

    widths = [max(map(len, [column.title, *column.cells])) for column in table.columns]
    kinds = "".join(
        "r" if column.is_number else "l" if width < 50 else "p{6cm}"
        for column, width in zip(table.columns, widths, strict=True)
    )
    title = re.sub(r"^Table (\d+): (.*)", r"\2 (the thesis's Table \1)", table.title)
    caption = (
        rf"\caption{{{_latex_text(f'{title}. {table.note}'.strip())}}}\label{{tab:{table.name}}}"
    )
    head = [r"\toprule", line(tuple(column.title for column in table.columns)), r"\midrule"]
    body = [*map(line, table.shown_rows()), r"\bottomrule"]
    is_wide = sum(min(width, 50) + 2 for width in widths) > _WIDEST_UPRIGHT
    size = r"\scriptsize\setlength{\tabcolsep}{3pt}" if is_wide else r"\small"
    if table.height > _LONGEST_FLOAT:
        lines = [
            "{" + size,
            rf"\begin{{longtable}}{{{kinds}}}",
            caption + r" \\",
            *head,
            r"\endfirsthead",
        ]
        lines += [*head, r"\endhead", *body, r"\end{longtable}}"]
    else:
        lines = [
            rf"\begin{{table}}[htbp]\centering{size}",
            caption,
            rf"\begin{{tabular}}{{{kinds}}}",
        ]
        lines += [*head, *body, r"\end{tabular}", r"\end{table}"]
    return "\n".join([r"% Needs \usepackage{booktabs,longtable}.", *lines, ""])


def latex_document(tables: list[str], figures: list[str]) -> str:
    """Shows the files of these names together."""
    lines = [rf"\input{{{name}.tex}}\clearpage" for name in tables]
    options = r"width=\linewidth,height=0.95\textheight,keepaspectratio"
    lines += [
        rf"\noindent\includegraphics[{options}]{{{name}.pdf}}\par\bigskip" for name in figures
    ]
    return _PREAMBLE + "\n".join([*lines, r"\end{document}", ""])


def _markdown_text(text: str) -> str:
    return re.sub(r"[\\`*\[\]|~$&]|<(?! )|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))


def as_markdown(table: Table) -> str:
    rows = [tuple(column.title for column in table.columns), *table.shown_rows()]
    lines = [f"| {' | '.join(map(_markdown_text, row))} |" for row in rows]
    lines.insert(
        1, f"|{'|'.join('--:' if column.is_number else '---' for column in table.columns)}|"
    )
    parts = [f"**{_markdown_text(table.title)}**", "\n".join(lines), _markdown_text(table.note)]
    return "\n\n".join(filter(None, parts)) + "\n"


def as_full_csv(table: Table) -> bytes:
    """With all digits. A repeated title, such as "thesis", gets that of the column before it."""
    titles = [column.title for column in table.columns]
    header = [f"{titles[i - 1]} {t}" if titles.count(t) > 1 else t for i, t in enumerate(titles)]
    rows = zip(*(column.values for column in table.columns), strict=True)
    return as_csv(
        [
            header,
            *([None if isinstance(v, float) and math.isnan(v) else v for v in row] for row in rows),
        ]
    )
