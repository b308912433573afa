"""`python -m fastseg.jieba`: jieba's command, with its flags and its output."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from fastseg import __version__, cli, jieba
from fastseg.files.decoding import read_texts
from fastseg.jieba import posseg


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m fastseg.jieba", description="Cut each line, as `python -m jieba` does."
    )
    add = parser.add_argument
    add("filename", nargs="?", default="-", help="the text (default: standard input)")
    add(
        *("-d", "--delimiter"),
        metavar="DELIM",
        nargs="?",
        default=" / ",
        const=" ",
        help="what parts the words (default: ' / '; the flag alone gives a space)",
    )
    add("-p", "--pos", metavar="DELIM", nargs="?", const="_", help="add each word's tag, after DELIM or _")
    add("-D", "--dict", help="a word list or lexicon in place of the shipped one")
    add("-u", "--user-dict", help="a list of words to add")
    add("-a", "--cut-all", action="store_true", help="give every known word; --pos overrides it")
    add("-n", "--no-hmm", action="store_false", dest="hmm", help="guess no unknown words")
    add("-q", "--quiet", action="store_true", help="accepted; there are no loading messages")
    add("-V", "--version", action="version", version=f"Jieba {jieba.__version__} (fastseg {__version__})")
    return parser


def _run(argv: Sequence[str]) -> None:
    args = _parser().parse_args(argv)
    tokenizer = jieba.Tokenizer()
    tokenizer.initialize(args.dict)
    if args.user_dict:
        tokenizer.load_userdict(args.user_dict)
    tagger = posseg.POSTokenizer(tokenizer)

    def words(line: str) -> list[str]:
        if args.pos:
            return [pair.word + args.pos + pair.flag for pair in tagger.lcut(line, args.hmm)]
        return tokenizer.lcut(line, args.cut_all, args.hmm)

    for text in read_texts(args.filename):
        sys.stdout.write("".join(args.delimiter.join(words(line)) + "\n" for line in text.split("\n")[:-1]))
        sys.stdout.flush()  # a pipe may be a conversation


def main(argv: Sequence[str] | None = None) -> int:
    return cli.main(argv, _run)


if __name__ == "__main__":
    sys.exit(main())
