"""The same three words in every form of list."""

import json
import struct

A, B, C = WORDS = "石墨烯电池", "云雀助手", "围炉煮茶"
PINYIN = "shi mo xi dian chi", "yun que zhu shou", "wei lu zhu cha"
TONES = "shí mò xī diàn chí", "yún què zhù shǒu", "wéi lú zhǔ chá"
COUNTS, TAGS, KINDS = (30, 5, 12), ("nz", "n", "v"), ("材料", "软件", "材料")


def rows(template, head="", tail=""):
    fields = zip(WORDS, COUNTS, TAGS, PINYIN, TONES, KINDS, strict=True)
    lines = (
        template.format(
            w=w, c=c, t=t, p=p, q=p.replace(" ", "'"), j=p.replace(" ", ""), o=o, k=k, i=i, n=i + 1
        )
        for i, (w, c, t, p, o, k) in enumerate(fields)
    )
    return head + "\n".join(lines) + "\n" + tail


RECORDS = [{"word": w, "count": c, "tag": t} for w, c, t in zip(WORDS, COUNTS, TAGS, strict=True)]
RIME = "# Rime dictionary\n# encoding: utf-8\n---\nname: mine\nversion: '1'\n%s...\n\n"
WITH_BOTH = [
    *map(
        rows,
        ["{w} {t} {c}", "{w},{t},{c}", "{w}/{t} {c}", "{w}|{c}|{t}", "{n},{w},{c},{t}", "{i}\t{w}\t{t}\t{c}"],
    ),
    *map(rows, ["{w}\t{p}\t{c}\t{t}", "{n}. {w} {c} {t}", "{w}/{t}/{c}", "{w},{c},{t},{k}"]),
    rows("{i},{w},{c},{t}", ",word,count,tag\n"),
    rows("{i},{w},{c},{t}", ",0,1,2\n"),
    rows("{i},{i},{w},{c},{t}", ",Unnamed: 0,词语,词频,词性\n"),
    rows("{n},{w},{c},{t}", "领域词表,,,\n,,,\n序号,名称,出现次数,词类\n"),
    rows('"{n}"\t"{w}"\t{c}\t"{t}"', '"word"\t"freq"\t"pos"\n'),
    rows("{i}  {w}   {c}  {t}", "    word  count  tag\n"),
    rows("| {w} | {c} | {t} |", "| 词语 | 词频 | 词性 |\n|---|--:|---|\n"),
    json.dumps(RECORDS),
    json.dumps({"version": 2, "entries": RECORDS}, ensure_ascii=False, indent=1),
    "\n".join(map(json.dumps, RECORDS)),
    json.dumps([list(record.values()) for record in RECORDS]),
    json.dumps({key: [record[key] for record in RECORDS] for key in RECORDS[0]}),
    json.dumps({key: dict(enumerate(record[key] for record in RECORDS)) for key in RECORDS[0]}),
    json.dumps(dict(enumerate(RECORDS))),
    json.dumps(
        {"columns": list(RECORDS[0]), "index": [0, 1, 2], "data": [list(r.values()) for r in RECORDS]}
    ),
    json.dumps({r["word"]: {"freq": r["count"], "pos": r["tag"]} for r in RECORDS}),
    json.dumps({r["word"]: [r["count"], r["tag"]] for r in RECORDS}),
]
WITH_COUNTS = [
    *map(
        rows,
        ["{w}\t{p}\t{c}", "{w}\t{c}\t{p}", "{w}\t{q}'\t{c}", "{q} {w} {c}", "{w} {q} {c}", "{w} {p} {c}"],
    ),
    *map(rows, ["{w},{o},{c}", "{w}:{c}", "{w}： {c}", "{w}={c}", "{c:7} {w}"]),
    *map(rows, ["('{w}', {c})", "{w}({q}) {c}"]),
    rows("{w}\t{p}\t{c}", RIME % ""),
    rows("{w}\t{c}", RIME % "columns:\n  - text  # the word\n  - weight\n"),
    rows("{j}\t{c}\t{w}", RIME % "columns: [code, weight, text]\n"),
    rows("{w}\t{j}\t{c}", "# Rime table\n#@/db_name\tcustom_phrase.txt\n"),
    rows("{p} \t{w}\tc={c} d=0.4 t=9", "# Rime user dictionary\n#@/tick\t9\n", "cuo \t错\tc=-1 d=0 t=9\n"),
    rows("{w},{c}", ",0\n"),
    rows("{c},{w}", "count,名称\n"),
    json.dumps(dict(zip(WORDS, COUNTS, strict=True))),
    repr(list(zip(WORDS, COUNTS, strict=True))),
    f"Counter({dict(zip(WORDS, COUNTS, strict=True))})",
]
WITH_TAGS = [
    *map(rows, ["{w}/{t}", "{w}_{t}", "{w}\t{t}", "{w} {t} a", "{w},{t}", "{w}|{t}", "{w}：{t}"]),
    f"{A}/nz {B}/n {C}/v\n",
    json.dumps(dict(zip(WORDS, TAGS, strict=True))),
]
WITH_KINDS = [
    rows("{w},{k}", "术语,类别\n"),
    rows("{n},{k},{w}", "编号,所属领域,术语\n"),
]
BARE = [
    *(mark.join(WORDS) for mark in ("、", ",", "，", ", ", "；", ";", " ", "　", "|", "\t", "/")),
    *map(rows, ["{w},", "{w}、", "{w}；", '"{w}"', '"{w}",', "'{w}',", "'{w}'", "{w},,", "\t{w}"]),
    *map(
        rows, ["{n}. {w}", "{n}.{w}", "{n}、{w}", "({n}) {w}", "（{n}）{w}", "{n}) {w}", "1. {w}", "{n}\t{w}"]
    ),
    *map(
        rows,
        ["- {w}", "• {w}", "{n}、{w}；", "'{q} {w}", "{w}\t{p}", "{w} {o}", "{w} {p}", "{w},{j}"],
    ),
    *map(
        rows,
        [
            "{j},1={w}",
            "{j}\t{w}\tzh-CN\t",
            "{w} {w} [{p}] /a thing/",
            "A00{n},{w}",
            "{w}\t-{c}.5",
            "{w} -{c}.5",
        ],
    ),
    f"① {A}\n② {B}\n③ {C}\n",
    f"一、{A}\n二、{B}\n三、{C}\n",
    f"{A}、{B}、\n{C}、\n",
    f"{A}、{B},{C}。\n",
    f"1.{A} 2.{B} 3.{C}\n",
    f"材料：{A}、{B}、{C}\n",
    f"# mine\n{A}、{B}、{C}\n",
    rows("{i},{w}", ",0\n"),
    rows("{i},{w}", ",word\n", "3,\n"),
    rows("{n},{w}", "序号,名称\n"),
    rows('"{n}","{w}"', '"","x"\n'),
    rows("{w},{o}", "词语,拼音\n"),
    rows("{w}", RIME % ""),
    rows("{w}\t{p}\t5%", RIME % ""),
    json.dumps(WORDS),
    f"// mine\n{json.dumps(WORDS)}",
    f"```json\n{json.dumps(WORDS)}\n```",
    rows("{w}", "```\n", "```\n"),
    json.dumps({"words": WORDS}, ensure_ascii=False),
    json.dumps({"材料": [A], "其他": [B, C]}),
    json.dumps([{"category": "材料", "words": [A]}, {"category": "其他", "words": [B, C]}]),
    json.dumps(dict(enumerate(WORDS))),
    f"WORDS = {list(WORDS)}\n",
    rows('  "{w}",', "[\n", "]\n"),
]
NONE = (None,) * 3
# Lists that two forms fit, and the choice that reads each.
CHOSEN = [
    *((rows("{w}" + mark + "{k}"), "word,tag", NONE, KINDS) for mark in " ,\t，：→"),
    *((rows("{k}" + mark + "{w}"), "tag,word", NONE, KINDS) for mark in " ,\t："),
    (rows("{n},{w},{k}"), "other,word,tag", NONE, KINDS),
    (rows("{t}\t{w}"), "tag,word", NONE, TAGS),
    (rows("{c} {w}"), "count,word", COUNTS, NONE),
    (rows("{n} {w} {c} {t}"), "numbered", COUNTS, TAGS),
    (f"①{A}\n②{B}\n③{C}\n", "numbered", NONE, NONE),
    (f"{A}、{B}\n{C}\n", "run", NONE, NONE),
    (rows("{w} {c} Drug"), "word,count,tag", COUNTS, ("Drug",) * 3),
    (rows("{w} DRUG"), "word,tag", NONE, ("DRUG",) * 3),
    (f"djrw {A}\nfier {B} {C}\n", "pinyin", NONE, NONE),
    (json.dumps(dict(zip(WORDS, KINDS, strict=True))), "word,tag", NONE, KINDS),
]
FORMS = [
    *((text, COUNTS, TAGS) for text in WITH_BOTH),
    *((text, COUNTS, NONE) for text in WITH_COUNTS),
    *((text, NONE, TAGS) for text in WITH_TAGS),
    *((text, NONE, KINDS) for text in WITH_KINDS),
    *((text, NONE, NONE) for text in BARE),
]


def scel(groups, kind=0x44, padded=False):
    """A Sogou cell dictionary of groups of words that sound alike."""

    def sized(data):
        return struct.pack("<H", len(data)) + data

    head = (b"\x40\x15\0\0%cCS\x01\x01" % kind).ljust(0x120, b"\0")
    head += struct.pack("<II", len(groups), sum(map(len, groups)))
    head = head.ljust(0x1540, b"\0") + struct.pack("<I", 2)
    for index, syllable in enumerate(["a", "zhuang"]):
        head += struct.pack("<H", index) + sized(syllable.encode("utf-16-le"))
    body = b""
    for words in groups:
        body += struct.pack("<H", len(words)) + sized(b"\1\0" * len(words[0]))
        body += b"".join(sized(word.encode("utf-16-le")) + sized(b"\7" + bytes(9)) for word in words)
    return head.ljust({0x44: 0x2628, 0x45: 0x26C4}[kind] * padded, b"\0") + body
