"""Every kind of picture that a report can hold."""

from typing import TypeAlias

from sacgui.reports.charts import Bars, Chart
from sacgui.reports.domain_pictures import DomainPictures
from sacgui.reports.level_map import LevelMap
from sacgui.reports.svg import to_svg
from sacgui.reports.tree import TreePicture
from sacgui.reports.value_map import ValueMap

Picture: TypeAlias = Chart | Bars | TreePicture | LevelMap | ValueMap | DomainPictures


def picture_svg(picture: Picture) -> str:
    if isinstance(picture, LevelMap | ValueMap | DomainPictures):
        return picture.to_svg()
    return to_svg(picture)
