from random import Random

import numpy as np

from fastseg import Lexicon, Segmenter
from fastseg.compiler.assembly import assemble
from fastseg.compiler.lexicon import Listed, gather
from fastseg.lexicon import container
from fastseg.scoring import score
from fastseg.training.lexicons.gaps import Gaps, Settings, learn_gaps


def test_it_learns_the_words_shown_and_their_class_teaches_the_rest():
    random = Random(1)
    alphabet = [chr(0x5000 + index) for index in range(300)]
    words = sorted({"".join(random.choices(alphabet, k=random.choice([2, 2, 3, 4, 7]))) for _ in range(900)})
    random.shuffle(words)
    shown, unseen = words[:700] + alphabet[:30], words[700:]
    parts = gather(
        Listed(words, np.ones(len(words)), [None] * len(words)), [], (), [], characters=map(ord, alphabet)
    )
    text = Gaps.of(random.choices(shown, k=10) for _ in range(3000))
    nothing = np.zeros(len(words), np.int64)
    weights = learn_gaps(parts, text, [nothing], nothing, Settings(pair_count=1000))
    packed = container.pack(*assemble(parts._replace(gaps=weights)))
    cut = Segmenter(Lexicon(container.Container.from_bytes(packed))).cut
    for vocabulary, least in ((shown, 0.98), (unseen, 0.9)):
        gold = [random.choices(vocabulary, k=10) for _ in range(200)]
        assert score(gold, (cut("".join(sentence)) for sentence in gold)).f1 > least
