"""Text as a list of words, as `foreach` and the macro functions see it."""

from lark import Token

from statlasso.language.parser import Builder, Grammar


class _WordsBuilder(Builder):
    def words(self, tokens: list[Token]) -> list[str]:
        return [str(token) for token in tokens]


_GRAMMAR = Grammar("words", ["words"], _WordsBuilder())


def split_words(text: str) -> list[str]:
    """The words of `text`. A quoted string is one word, and keeps its quotes."""
    words: list[str] = _GRAMMAR.parse("words", text) if '"' in text else text.split()
    return words


def first_word(text: str) -> tuple[str, str]:
    """The first word, with any quotes, and the text after it."""
    text = text.strip()
    if not text:
        return "", ""
    word = split_words(text)[0] if text.startswith(('"', '`"')) else text.split(None, 1)[0]
    return word, text[len(word) :].lstrip()


def unquoted(text: str) -> str:
    """`text` without its outer simple or compound quotes, if it has any."""
    if text.startswith('`"'):
        return text[2:].removesuffix("\"'")
    if text.startswith('"'):
        return text[1:].removesuffix('"')
    return text
