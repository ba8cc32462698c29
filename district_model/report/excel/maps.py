"""A map as a native chart, with the same scale on both axes."""

from typing import Any

import numpy as np
from xlsxwriter.chart import Chart as NativeChart
from xlsxwriter.drawing import Drawing
from xlsxwriter.worksheet import Worksheet

from district_model.core.timeline import FloatArray
from district_model.report.canvas import INK, RULE, Map
from district_model.report.excel.book import Book
from district_model.report.excel.charts import FONT, store

HEIGHT = 674  # pixels
EMU = 9525  # in a pixel
KEEPS_ITS_SIZE = 2  # the object_position of a chart
TITLE_HEIGHT, LEGEND_WIDTH, MARGIN = 40, 190, 10  # pixels around the plot


class SheetWithMaps(Worksheet):
    """XlsxWriter ties both corners of a chart to cells, so another font would stretch a map. This ties one."""

    def _prepare_chart(self, *arguments: int) -> None:
        super()._prepare_chart(*arguments)
        self.drawing.__class__ = _Drawing


class _Drawing(Drawing):
    def _write_two_cell_anchor(self, index: int, drawing: Any) -> None:
        if drawing._anchor != KEEPS_ITS_SIZE:
            super()._write_two_cell_anchor(index, drawing)
            return
        self._xml_start_tag("xdr:oneCellAnchor")
        self._write_from(*drawing._dimensions[:4])
        self._xml_empty_tag("xdr:ext", [("cx", drawing._width * EMU), ("cy", drawing._height * EMU)])
        self._write_graphic_frame(index, drawing)
        self._write_client_data()
        self._xml_end_tag("xdr:oneCellAnchor")


def native_map(book: Book, shown: Map, width: int, height: int) -> NativeChart:
    native = book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    origin, pixels = shown.view.mean(axis=0), np.array([width - LEGEND_WIDTH, height - TITLE_HEIGHT]) - MARGIN
    plot = {"x": MARGIN / width, "y": TITLE_HEIGHT / height, "width": pixels[0] / width, "height": pixels[1] / height}

    def add(name: str, points: FloatArray, paint: dict[str, Any]) -> None:
        x, y = ([None if np.isnan(one) else one for one in own] for own in (points - origin).round(1).T.tolist())
        native.add_series({"categories": store(book, name, x)["values"], **store(book, name, y), **paint})

    for lines in shown.lines_with_scale:
        dashes = {"dash_type": "square_dot"} if lines.is_dashed else {}
        line = {"color": lines.colour, "width": lines.width, "transparency": round(100 - 100 * lines.opacity), **dashes}
        add(lines.name, lines.points, {"line": line, "marker": {"type": "none"}})
    for dots in (one for one in shown.dots if len(one.points)):
        marker = {
            "type": "square" if dots.is_square else "circle",
            "size": dots.size,
            "fill": {"color": dots.colour},
            "border": {"color": dots.colour},
        }
        add(dots.name, dots.points, {"line": {"none": True}, "marker": marker})
    reach = pixels / 2 * (np.ptp(shown.view, axis=0) / pixels).max()
    for set_axis, metres in zip((native.set_x_axis, native.set_y_axis), reach.tolist(), strict=True):
        set_axis({"min": -metres, "max": metres, "visible": False, "major_gridlines": {"visible": False}})
    native.set_title({"name": shown.title, "name_font": {"size": 11, "color": INK}})
    native.set_legend({"position": "right", "font": FONT})
    native.set_plotarea({"layout": plot})
    native.set_chartarea({"border": {"color": RULE}})
    native.set_size({"width": width, "height": height})
    native.show_hidden_data()
    return native
