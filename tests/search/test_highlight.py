import pytest

from fastseg import Segmenter


@pytest.mark.parametrize(
    ("marked", "query"),
    [
        ("冰箱里还有两斤牛[肉]", "肉"),
        ("图书馆举办[环境保护]讲座", "環境保護"),
        ("[保護]好[環境]", "环境 保护"),
        ("这张图在[图书馆]的书里", "图书馆"),
        ("我的[大学]在[北京]", "北京的大学"),
        ("他的[北京的大学]", "北京的大学"),
        ("他[的]书", "的"),
        ("熊猫不是[猫]", "我买了猫"),
        ("[ＡＲＴ] starts, [art]!", "Art"),
        ("买了[iPhone15]，不是150", "iphone 15"),
        ("学[C++]，不学C", "c++"),
        ("𠀀\u200b[图书\u200b馆]\u200b", "图书馆"),
        ("我[❤️]你", "❤"),
        ("[哈哈哈]", "哈哈"),
        ("[2023]0915周会", "2023"),
        ("什么，都没有", "，"),
        ("", "书"),
        ("书", ""),
    ],
)
def test_marks(marked, query):
    text = shown = marked.replace("[", "").replace("]", "")
    for start, end in reversed(Segmenter().highlight(text, query)):
        shown = f"{shown[:start]}[{shown[start:end]}]{shown[end:]}"
    assert shown == marked


def test_only_strings():
    with pytest.raises(TypeError, match="expected a str"):
        Segmenter().highlight(None, "书")
