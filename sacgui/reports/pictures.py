"""Every kind of picture that a report can hold."""

from typing import TypeAlias

from sacgui.reports.charts import Bars, Chart
from sacgui.reports.level_map import LevelMap
from sacgui.reports.svg import to_svg
from sacgui.reports.tree import TreePicture
from sacgui.reports.value_map import ValueMap

Picture: TypeAlias = Chart | Bars | TreePicture | LevelMap | ValueMap


def picture_svg(picture: Picture) -> str:
    return picture.to_svg() if isinstance(picture, LevelMap | ValueMap) else to_svg(picture)
