"""The output formats in plain Python, on a Segmenter's public calls: references for the compiled writers."""

import json

from fastseg.inner import Inner

_LINE_BREAKS = dict.fromkeys(map(ord, "\t\n\v\f\r\x1c\x1d\x1e\x85\u2028\u2029"), " ")


def to_json(value):
    text = json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace").decode()
    return text.replace("\u2028", r"\u2028").replace("\u2029", r"\u2029").replace("\x85", r"\u0085")


def words(segmenter, text, tags=False, universal=False, search=False):
    if tags or universal:
        return [f"{word}/{tag}" for word, tag in segmenter.tag(text, universal) if not word.isspace()]
    return list(filter(str.strip, segmenter.cut_for_search(text) if search else segmenter.cut(text)))


def objects(segmenter, text, tags=False, universal=False, search=False):
    tokens = segmenter.tokenize_for_search(text) if search else segmenter.tokenize(text)
    found = [token._asdict() for token in tokens]
    if tags or universal:
        for token, (_, tag) in zip(found, segmenter.tag(text, universal), strict=True):
            token["tag"] = tag
    return found


def text_line(segmenter, text, separator=" ", **how):
    found = words(segmenter, text, **how)
    if separator == " ":
        found = ["_".join(word.split()) for word in found]
    return separator.join(found) + "\n"


def json_line(segmenter, text, **how):
    return to_json({"text": text, "tokens": objects(segmenter, text, **how)}) + "\n"


def conllu(segmenter, text, number, tags=False):
    tokens = segmenter.tokenize(text)
    both = zip(segmenter.tag(text, True), segmenter.tag(text), strict=True)
    columns = [f"{upos}\t{'_'.join(xpos.split())}" if tags else "_\t_" for (_, upos), (_, xpos) in both]
    solid = [pair for pair in zip(tokens, columns, strict=True) if not pair[0].text.isspace()]
    starts = {token.start for token, _ in solid if not token.text[0].isspace()}
    rows, rebuilt = [], ""
    for count, (token, column) in enumerate(solid, 1):
        word, touches = " ".join(token.text.split()), token.end in starts
        rows.append(f"{count}\t{word}\t_\t{column}\t_\t_\t_\t_\t{'SpaceAfter=No' if touches else '_'}\n")
        rebuilt += word if touches else word + " "
    state = Inner(segmenter).state()
    line = rebuilt if state["stop_words"] or not state["keep_punctuation"] else text
    comments = f"# sent_id = {number}\n# text = {line.strip().translate(_LINE_BREAKS)}\n"
    return "".join([comments, *rows, "\n"]) if rows else ""
