"""Encoders with random weights, saved as Hugging Face publishes real ones."""

import pytest

from toy_english import trees

ARCHITECTURES = ("bert", "roberta", "xlm-roberta", "electra", "distilbert")
REAL = "sentence-transformers/all-MiniLM-L6-v2"
_SPECIAL = ["<s>", "<pad>", "</s>", "<unk>"]
_TEXTS = [sentence.text for sentence in trees(200)] + ["猫学生图书馆老师狗看见喜欢找。"]


def _tokenizer(architecture):
    from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

    words = sorted({word.strip(".") for text in _TEXTS[:-1] for word in text.split()})
    letters = sorted(set("".join(_TEXTS)) - {" "})
    if "roberta" not in architecture:
        names = dict.fromkeys([*_SPECIAL, *words, *letters, *(f"##{letter}" for letter in letters)])
        model = models.WordPiece({name: n for n, name in enumerate(names)}, unk_token="<unk>")
        tokenizer = Tokenizer(model)
        tokenizer.normalizer = normalizers.BertNormalizer(lowercase=False)
        tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    elif architecture == "roberta":
        merges = {(f"Ġ{w}"[:n], f"Ġ{w}"[n]): None for w in words for n in range(1, len(w) + 1)}
        alphabet = sorted(pre_tokenizers.ByteLevel.alphabet())
        names = [*_SPECIAL, *alphabet, *map("".join, merges)]
        tokenizer = Tokenizer(models.BPE({name: n for n, name in enumerate(names)}, list(merges)))
        tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
    else:
        names = [*_SPECIAL, "▁", *(f"▁{word}" for word in words), *letters, "图书"]
        tokenizer = Tokenizer(models.Unigram([(name, -1.0) for name in names], unk_id=3))
        tokenizer.pre_tokenizer = pre_tokenizers.Metaspace()
    tokenizer.post_processor = processors.RobertaProcessing(("</s>", 2), ("<s>", 0), True, False)
    return tokenizer


def build(folder, architecture, seed=0, **saving):
    """Its sizes fill no vector register, and one dimension is far larger than the others."""
    torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")
    tokenizer = _tokenizer(architecture)
    sizes = {"electra": {"embedding_size": 28}, "distilbert": {"hidden_dim": 100}}
    config = transformers.AutoConfig.for_model(
        architecture,
        vocab_size=tokenizer.get_vocab_size(),
        hidden_size=60,
        num_hidden_layers=3,
        num_attention_heads=3,
        intermediate_size=100,
        max_position_embeddings=42,
        initializer_range=0.15,
        pad_token_id=1,
        **sizes.get(architecture, {}),
    )
    with torch.random.fork_rng(), torch.no_grad():
        torch.manual_seed(seed)
        model = transformers.AutoModelForMaskedLM.from_config(config)
        for name, weights in model.named_parameters():
            if name.endswith("bias") or "LayerNorm" in name:
                weights += 0.2 * torch.randn_like(weights)
            if name.endswith("LayerNorm.bias"):
                weights[7] += 12
    model.save_pretrained(folder, **saving)
    tokenizer.save(str(folder / "tokenizer.json"))
    return str(folder)


def real(name=REAL):
    """The name of a real encoder. The test is skipped if it cannot be downloaded."""
    from arcloom.convert import ArcloomError
    from arcloom.parser.encoder.location import find_files

    pytest.importorskip("torch")
    try:
        find_files(name)
    except ArcloomError as error:
        pytest.skip(f"this test downloads a model: {error}")
    return name
