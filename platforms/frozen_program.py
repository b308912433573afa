"""A user's program, to be frozen. It reaches each data file and each kind of late import."""

import multiprocessing
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor

import fastseg
import fastseg.jieba

TEXT = "我们在北京学习自然语言处理，花了3.5万元。"


def cut_by_alias(text: str) -> list[str]:
    return __import__("jieba.posseg").lcut(text)


def main(gbk_words: str, model: str) -> None:
    segmenter = fastseg.Segmenter()
    segmenter.load_user_dict(gbk_words)
    fastseg.jieba.install()
    results = [
        pickle.loads(pickle.dumps(segmenter)).tokenize(TEXT),
        segmenter.tag(TEXT),
        segmenter.keywords(TEXT),
        segmenter.entities(TEXT),
        segmenter.highlight(TEXT, segmenter.terms(TEXT)[1]),
        segmenter.count([TEXT]),
        sorted(fastseg.STOP_WORDS),
        segmenter.nbest(TEXT, 2),
        segmenter.cut_batch([TEXT] * 3000, threads=2)[-1],
        fastseg.load_model(model).cut(TEXT),
        __import__("jieba.analyse").analyse.extract_tags(TEXT),
    ]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        results.append(pool.submit(cut_by_alias, TEXT).result())
    print(ascii(results))


if __name__ == "__main__":
    multiprocessing.freeze_support()
    main(*sys.argv[1:])
