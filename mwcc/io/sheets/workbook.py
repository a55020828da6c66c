"""Opens an .xlsx workbook, and gives each sheet's cells as text. Cost: linear in its unpacked size.

Only what bears on a cell's value is read, so an odd font or print setting does no harm. Libraries
for the format hide merged cells, errors or uncomputed formulas, or insist on those other parts.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice
from xml.etree.ElementTree import Element

from ..decoding import too_large
from ..source import Source
from .archive import Archive, is_true, local_name, refusing_damage
from .cells import Block, CellReader, Uncomputed, place, rich_text, unescaped
from .dates import date_styles

CELL_BYTES = 8
"""What a cell of a table counts toward the size limit, even if it is empty."""

Row = tuple[int, list[str]]
"""A row's number, or its line in a CSV file, and its cells."""


@dataclass(kw_only=True)
class Worksheet(Source):
    """One sheet, parsed on demand. It shares its file's list of doubts."""

    unit = "row"

    title: str
    is_visible: bool
    book: Archive
    part: str
    reader: CellReader
    max_bytes: int
    _merged: set[Block] = field(default_factory=set)
    _uncomputed: dict[Block, str] = field(default_factory=dict)
    """Array formulas without values. Only the first cell of each block holds its formula."""

    def opening(self, count: int) -> list[Row]:
        """The first rows that are not empty."""
        with refusing_damage(self):
            rows = list(islice(self._filled_rows(), count))
        return [(line, _spread(cells, 1 + max(cells))) for line, cells in rows]

    def rows_under(self, header: int, width: int) -> list[Row]:
        """The rows that are not empty, all of one length, which is at least `width`."""
        filled: dict[int, dict[int, str]] = {}
        with refusing_damage(self):
            for line, cells in self._filled_rows():
                if line > header:
                    filled.setdefault(line, {}).update(cells)
        width = max([width, *(1 + max(cells) for cells in filled.values())])
        if CELL_BYTES * width * len(filled) > self.max_bytes:
            raise too_large(self, self.max_bytes)
        lines = sorted(filled)
        rows = [_spread(filled[line], width) for line in lines]
        for block, formula in self._uncomputed.items():
            _fill(lines, rows, block, formula)
        return list(zip(lines, rows, strict=True))

    def fill_merged(
        self, lines: list[int], rows: list[list[str]], amounts: Collection[int]
    ) -> None:
        """Copy each merged cell's value to all that it covers, in rows from `rows_under`.

        That is in doubt in the columns of `amounts`, where it may be meant as their total.
        """
        by_line = dict(zip(lines, rows, strict=True))
        for block in sorted(self._merged):
            first_row = by_line.get(block.top, [])
            if block.left < len(first_row) and (value := first_row[block.left]):
                if block.left in amounts:
                    cause = "the value counts in full for each of these merged cells"
                    self.doubt(cause, f"cells {block}")
                _fill(lines, rows, block, value)

    def merged_over(self, line: int, column: int) -> Block | None:
        """The merged cells that this one is among. They are known after `rows_under`."""
        for block in self._merged:
            if block.top <= line <= block.bottom and block.left <= column <= block.right:
                return block
        return None

    def _filled_rows(self) -> Iterator[tuple[int, dict[int, str]]]:
        """A row or a cell that does not give its place follows the one before it."""
        line = 0
        for name, element in self.book.elements(self.part, "row", "mergeCell"):
            if name == "mergeCell":
                self._merged.add(Block.at(element.get("ref", "")))
                continue
            line = int(float(element.get("r") or line + 1))
            column, texts = -1, {}
            for cell in element.findall(element.tag.removesuffix("row") + "c"):
                reference = cell.get("r")
                line, column = place(reference) if reference else (line, column + 1)
                if text := self.reader.text(cell):
                    texts[column] = text
                if isinstance(text, Uncomputed):
                    for formula in cell.iterfind("{*}f[@t='array'][@ref]"):
                        self._uncomputed[Block.at(formula.attrib["ref"])] = text
            if texts:
                yield line, texts


def open_workbook(source: Source, max_bytes: int) -> list[Worksheet]:
    """The sheets that have cells, as opposed to charts or macros."""
    with refusing_damage(source):
        archive = Archive(source, max_bytes)
        part, book = _main_part(source, archive)
        links = archive.links(part)
        reader = _cell_reader(archive, book, dict(links.values()))
        sheets = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            attributes = {local_name(name): value for name, value in sheet.items()}
            title = unescaped(attributes.get("name", ""))
            if not attributes.get("id"):
                continue  # a module of macros, from an old version of Excel
            if attributes["id"] not in links:
                raise ValueError(f"sheet {title!r} is missing")
            link = links[attributes["id"]]
            if link.kind == "worksheet":
                sheets.append(
                    Worksheet(
                        f"{source.name}, sheet {title!r}",
                        doubts=source.doubts,
                        title=title,
                        is_visible=attributes.get("state", "visible") == "visible",
                        book=archive,
                        part=link.part,
                        reader=reader,
                        max_bytes=max_bytes,
                    )
                )
    return sheets


def _main_part(source: Source, archive: Archive) -> tuple[str, Element]:
    """The part that lists the sheets, and its root."""
    part = dict(archive.links("").values()).get("officeDocument", "xl/workbook.xml")
    if part in archive and not part.endswith(".bin"):
        for _, book in archive.elements(part, "workbook"):
            return part, book
    raise source.error(
        "this is a zip archive, or a workbook such as .ods or .xlsb that is not read; "
        "unpack it, or save it as .xlsx or CSV"
    )


def _cell_reader(archive: Archive, book: Element, parts: dict[str, str]) -> CellReader:
    """`parts` are those that the workbook links to, by kind. Not every workbook has both."""
    strings = parts.get("sharedStrings", "xl/sharedStrings.xml")
    styles = parts.get("styles", "xl/styles.xml")
    shared = archive.elements(strings, "si") if strings in archive else ()
    return CellReader(
        shared_strings=[rich_text(string) for _, string in shared],
        date_styles=date_styles(archive, styles) if styles in archive else set(),
        since_1904=_is_set(book, "workbookPr", "date1904"),
        has_placeholders=_is_set(book, "calcPr", "fullCalcOnLoad"),
    )


def _is_set(book: Element, group: str, setting: str) -> bool:
    return any(is_true(settings.get(setting)) for settings in book.iterfind("{*}" + group))


def _fill(lines: list[int], rows: list[list[str]], block: Block, value: str) -> None:
    for row in rows[bisect_left(lines, block.top) : bisect_right(lines, block.bottom)]:
        for column in range(block.left, min(block.right + 1, len(row))):
            row[column] = value


def _spread(cells: dict[int, str], width: int) -> list[str]:
    return [cells.get(position, "") for position in range(width)]
