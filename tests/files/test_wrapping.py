import pytest

from fastseg.files.wrapping import unwrapped


@pytest.mark.parametrize(
    "text",
    [
        "我们要大力发展新能+源汽车，推动产业升+级。/下一段也是这样写的+话。",
        "总则/我们要大力发展新能+源汽车。",
        "一、发展的目标/我们要大力发展新能+源汽车。",
        "主要的任务如下：/（一）发展新能源汽+车和电池；/（二）保护环境。",
        "我们要大力发展新能源/　　下一段有了缩进+的文字。",
        "我们要大力发展新能源//空行之后",
        "去年的收入是20+24万元，增长了+3.5个百分点。",
        "他说：“明天再见吧！”/她没有回答他的问题。",
        "the new energy_vehicles are well-+known.",
        "",
    ],
)
def test_only_lines_that_were_wrapped_are_joined(text):
    """+ is a wrap, _ a wrap at a space, and / the end of a paragraph."""
    lines = text.translate(str.maketrans("+_", "//")).split("/")
    assert list(unwrapped(lines)) == text.replace("+", "").replace("_", " ").split("/")
